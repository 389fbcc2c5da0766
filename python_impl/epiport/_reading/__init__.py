"""Reading tables and case files as health offices and spreadsheets write them.

A file passes through ``files`` (bytes to text), ``tables`` (text to cells), ``layout`` (the role
of each column), ``records`` (sorted rows), ``places`` and ``lookup`` (which rows are asked for),
and ``reports``, ``totals`` and ``frames`` (one daily series).
"""

from epiport._reading.cases import read_cases, read_places

__all__ = ["read_cases", "read_places"]
