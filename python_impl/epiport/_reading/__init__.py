"""Reading case files as health offices and spreadsheets write them.

A file's cells pass through ``layout`` (the table's shape and the role of each column),
``long_tables`` (every shape as rows of series, day and counts), ``records`` (those rows sorted, and
judged daily or cumulative), ``places`` and ``lookup`` (which rows are asked for), and ``reports``,
``totals`` and ``frames`` (one daily series).
"""

from epiport._reading.cases import read_cases, read_places

__all__ = ["read_cases", "read_places"]
