"""Any delimited file or workbook as a table of text cells."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from epiport._errors import InputError
from epiport._reading.files import read_text
from epiport._reading.headers import find_header, find_separator, is_tag_row
from epiport._reading.numbers import to_numbers
from epiport._reading.wording import counted, option, quoted

__all__ = ["Table", "read_table", "to_numbers"]

_HEAD_BYTES = 1 << 20
_HEAD_ROWS = 200
_PADDING = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\x1a"


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Every cell as trimmed text ("" when empty), indexed by the row's number in the file.

    Titles, empty rows and empty unnamed columns are left out. A column with no name is called
    "column N", and a repeated name gets " (2)". ``.attrs`` holds ``file`` and ``notes``.
    """
    table = Table(path, encoding=encoding, separator=separator, sheet=sheet)
    cells = table.load(table.names).astype(str)
    cells = cells.drop(columns=[name for name in table.unnamed if (cells[name] == "").all()])
    cells.attrs = {"file": str(path), "notes": table.notes}
    return cells


class Table:
    """A table whose header and first rows are known, and whose columns load on demand."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        encoding: str | None = None,
        separator: str | None = None,
        sheet: str | None = None,
        known: Callable[[str], bool] | None = None,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a file must be given by its path; got {type(path).__name__}")
        self.path = Path(path)
        text = read_text(self.path, encoding, sheet)
        self._utf8, self.notes = text.utf8, text.notes
        head = self._utf8[:_HEAD_BYTES].decode(errors="ignore")
        lines = list(io.StringIO(head, newline=""))
        if len(self._utf8) > _HEAD_BYTES:
            lines.pop()  # cut in the middle
        self._separator = separator or find_separator("".join(lines[:_HEAD_ROWS]))
        rows, ends = self._first_rows(lines)
        if not any(map(any, rows)):
            raise InputError(f"{self.path} is empty")
        at = find_header(rows, known)
        header = rows[at]
        self.title = " ".join(cell for row in rows[:at] for cell in row if cell)
        if self.title:
            self.notes.append(f"Skipped {counted(at, 'row')} above the header.")
        if at + 1 < len(rows) and is_tag_row(rows[at + 1]):
            at += 1
            self.notes.append("Skipped the row of HXL tags under the header.")
        body = [row for row in rows[at + 1 :] if any(row)]
        if not body:
            raise InputError(f"{self.path} has a header but no rows under it")
        self._first_row = at + 2
        self._start = len("".join(lines[: ends[at]]).encode())
        self.names, self.unnamed = _column_names(header, body)
        self.sample = {
            name: [row[i] for row in body if i < len(row) and row[i]]
            for i, name in enumerate(self.names)
        }

    def _first_rows(self, lines: list[str]) -> tuple[list[list[str]], list[int]]:
        """The first rows, and how many lines have been read at the end of each."""
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        rows, ends = [], []
        try:
            for row in islice(reader, _HEAD_ROWS):
                rows.append([cell.strip(_PADDING) for cell in row])
                ends.append(reader.line_num)
        except csv.Error:
            raise InputError(
                f"{self.path}, row {len(rows) + 1}: a quotation mark is never closed, "
                "or the file is not a table"
            ) from None
        return rows, ends

    def load(self, names: Sequence[str]) -> pd.DataFrame:
        """These columns as categorical text, without the rows that are empty in all of them."""
        wanted = list(dict.fromkeys([*names, self.names[-1]]))
        body = memoryview(self._utf8)[self._start :]
        try:
            columns = self._parse(body, wanted)
        except pa.ArrowInvalid:
            columns = self._parse(self._evened(body), wanted)
        cells = pd.DataFrame({name: _trimmed(columns[name]) for name in wanted}, copy=False)
        cells.index = pd.RangeIndex(self._first_row, self._first_row + len(cells), name="row")
        self._check_quotes(cells[self.names[-1]])
        filled = np.zeros(len(cells), bool)
        for name in names:
            filled |= (cells[name] != "").to_numpy()
        cells = cells[list(dict.fromkeys(names))]
        return cells if filled.all() else cells[filled]

    def _parse(self, body: memoryview, names: list[str]) -> Any:
        return pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(body)),
            pyarrow.csv.ReadOptions(column_names=self.names, block_size=1 << 24, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=self._separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=names,
                column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string())),
            ),
        )

    def _evened(self, body: memoryview) -> memoryview:
        """The rows rewritten at the header's width, where that cannot move a cell."""
        width, footnote, number = len(self.names), None, self._first_row
        lines = io.TextIOWrapper(pa.BufferReader(pa.py_buffer(body)), "utf-8", newline="")
        even = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="")
        write = csv.writer(even, delimiter=self._separator).writerow
        needed = max(i for i, name in enumerate(self.names, 1) if name not in self.unnamed)
        rows = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        try:
            for number, row in enumerate(rows, self._first_row):
                if len(row) == width and not footnote:
                    write(row)
                elif not "".join(row).strip(_PADDING):
                    write([])
                elif len(row) >= needed and not "".join(row[width:]).strip(_PADDING):
                    if footnote:
                        raise self._ragged(*footnote)
                    write((row + [""] * width)[:width])
                elif _is_prose(row, width):
                    footnote = footnote or (number, row)
                else:
                    raise self._ragged(number, row)
        except csv.Error:
            raise InputError(
                f"{self.path}, row {number + 1}: a quotation mark is never closed"
            ) from None
        if footnote:
            self.notes.append(f"Skipped the text under the table, from row {footnote[0]}.")
        even.flush()
        return even.detach().getbuffer()

    def _ragged(self, number: int, row: list[str]) -> InputError:
        return InputError(
            f"{self.path}, row {number}: {counted(len(row), 'cell')} where the header has "
            f"{len(self.names)}, in {quoted(self._separator.join(row))}. The file is cut short, "
            f"a cell holds an unquoted {self._separator!r}, or {option('separator')} is needed"
        )

    def _check_quotes(self, last: "pd.Series[str]") -> None:
        """An open quote in the last column swallows the rows below and leaves no ragged row."""
        texts = last.cat.categories
        for text in texts[texts.str.contains("[\r\n]")]:
            if any(s.count(self._separator) >= len(self.names) - 1 for s in text.splitlines()[1:]):
                row = (last == text).idxmax()
                raise InputError(f"{self.path}, row {row}: a quotation mark is never closed")


def _column_names(header: list[str], body: list[list[str]]) -> tuple[list[str], list[str]]:
    """A distinct name for each column, and which of them were made up."""
    named = max(i for i, cell in enumerate(header, 1) if cell)
    usual = Counter(map(len, body)).most_common(1)[0][0]
    # The header and the rows may differ by a separator at the end of the line.
    only_padding = usual >= named and not any(any(row[len(header) :]) for row in body)
    width = usual if only_padding else len(header)
    names, unnamed = [], []
    seen: Counter[str] = Counter()
    for i, cell in enumerate((header + [""] * width)[:width], 1):
        name = base = cell or f"column {i}"
        while seen[name]:
            seen[base] += 1
            name = f"{base} ({seen[base]})"
        seen[name] += 1
        names.append(name)
        if not cell:
            unnamed.append(name)
    return names, unnamed


def _is_prose(row: list[str], width: int) -> bool:
    """Whether a row of the wrong width can be a footnote, rather than data cut short."""
    first = row[0].strip()
    wordy = " " in first and len(row) < width and not any(c.strip()[:1].isdigit() for c in row)
    marked = first.startswith(("#", "*")) or re.match(r"[^\W\d][^\d]*:", first) is not None
    return wordy or marked


def _trimmed(column: Any) -> pd.Categorical:
    """Trim the distinct values only: millions of rows hold few of them."""
    whole = column.unify_dictionaries().combine_chunks()
    texts = pc.utf8_trim(whole.dictionary, _PADDING)
    # After ", " a quoted cell keeps its quotation marks.
    texts = pc.replace_substring_regex(texts, r'^"([^"]*)"$', r"\1").dictionary_encode()
    codes = texts.indices.to_numpy()[whole.indices.to_numpy()]
    return pd.Categorical.from_codes(codes, pd.Index(texts.dictionary.to_pandas(), dtype=str))
