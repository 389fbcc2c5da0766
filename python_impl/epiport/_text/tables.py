"""Any delimited file or workbook as a table of text cells."""

import copy
import csv
import io
import os
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._text.files import MAX_ROWS, read_text
from epiport._text.headers import (
    column_names,
    find_header,
    find_separator,
    is_footnote,
    is_tag_row,
)
from epiport._text.spelling import fold
from epiport._text.wording import counted, listed, option, quoted

STACKED, HEADING = "counts under each heading", "the header"

_HEAD_BYTES = 1 << 20
_HEAD_ROWS = 200
_TAIL_BYTES = 1 << 16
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
    table = Table(path, encoding, separator, sheet)
    cells = table.load(table.names).astype(str)
    cells = cells.drop(columns=[name for name in table.unnamed if (cells[name] == "").all()])
    cells.attrs = {"file": str(path), "notes": table.notes}
    return cells


class Table:
    """A table whose header and first rows are known, and whose columns load on demand."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        encoding: str | None,
        separator: str | None,
        sheet: str | None,
        known: Callable[[str], bool] | None = None,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a file must be given by its path; got {type(path).__name__}")
        self.path = Path(path)
        self.notes: list[str] = []
        self._utf8 = read_text(self.path, encoding, sheet, self.notes)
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
        self.names, self.unnamed = column_names(header, body)
        self.sample = {
            name: [row[i] for row in body if i < len(row) and row[i]]
            for i, name in enumerate(self.names)
        }

    def renamed(self, names: Mapping[str, str]) -> "Table":
        """A copy in which some columns have other names."""
        other = copy.copy(self)
        other.names, other.notes = [names.get(x, x) for x in self.names], [*self.notes]
        other.sample = dict(zip(other.names, self.sample.values(), strict=True))
        return other

    def find(self, name: str) -> str | None:
        """The column of this name, ignoring case and accents if need be."""
        alike = (other for other in self.names if fold(other) == fold(name))
        return name if name in self.names else next(alike, None)

    def named(self, name: str, keyword: str) -> str:
        """The column that the option ``keyword`` names."""
        if (found := self.find(name)) is None:
            raise InputError(
                f"{self.path} has no column {quoted(name)}, which {option(keyword)} names; "
                f"it has {listed(map(quoted, self.names), 30)}"
            )
        return found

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

    def load(
        self, names: Sequence[str], stack: Sequence[str] = (), identifier: str | None = None
    ) -> pd.DataFrame:
        """These columns as categorical text, without the rows that are empty in all of them.

        The columns in ``stack`` go one under the other, as ``STACKED`` beside their ``HEADING``.
        An ``identifier``, whose millions of texts would cost too much, comes as a number for each
        distinct text, and -1 for none.
        """
        last = self.names[-1:] if self._utf8.find(b'"', self._start) >= 0 else []
        wanted = list(dict.fromkeys([*names, *stack, *last]))
        types = dict.fromkeys(wanted, pa.dictionary(pa.int32(), pa.string()))
        types |= {identifier: pa.string()} if identifier else {}
        body = memoryview(self._utf8)[self._start : self._end()]
        try:
            columns, rows = self._parse(body, types)
        except pa.ArrowInvalid:
            try:
                columns, rows = self._parse(self._evened(body), types)
            except pa.ArrowInvalid as error:
                raise InputError(f"{self.path} is not a table ({quoted(error)})") from None
        for name in last:
            self._check_quotes(pd.Series(_trimmed(pc.dictionary_encode(columns[name])), rows))
        cells = pd.DataFrame({name: _trimmed(columns[name]) for name in names}, rows, copy=False)
        if stack:
            if len(rows) * len(stack) > MAX_ROWS:
                raise InputError(f"{self.path} is over the size limit of {MAX_ROWS:,} counts")
            cells = cells.iloc[np.tile(np.arange(len(rows)), len(stack))]
            chunks = [chunk for name in stack for chunk in columns[name].chunks]
            cells[STACKED] = _trimmed(pa.chunked_array(chunks))
        filled = np.logical_or.reduce([(cells[name] != "").to_numpy() for name in cells])
        if identifier:
            cells[identifier] = _numbered(columns[identifier])
            filled |= cells[identifier].to_numpy() >= 0
        if stack:
            cells[HEADING] = pd.Categorical(list(stack)).repeat(len(rows))
        return cells if filled.all() else cells[filled]

    def close(self) -> None:
        """Free the file's text, the largest thing in memory. The header and the sample stay."""
        self._utf8 = bytearray()

    def _end(self) -> int:
        """Where the table ends, and blank lines or footnotes begin."""
        end = len(self._utf8)
        footnotes = 0
        for line in reversed(self._utf8[max(self._start, end - _TAIL_BYTES) :].splitlines(True)):
            whole = line.decode(errors="ignore")
            text, row = whole.strip(_PADDING), next(csv.reader([whole], delimiter=self._separator))
            if text and (text.count('"') % 2 or not is_footnote(row, len(self.names))):
                break
            end -= len(line)
            footnotes += bool(text)
        if footnotes:
            self.notes.append(f"Skipped {counted(footnotes, 'line')} of text under the table.")
        return end

    def _parse(self, body: memoryview, types: dict[str, Any]) -> tuple[Any, "pd.Index[int]"]:
        """The columns as Arrow reads them, and the number of each row."""
        blank: list[int] = []

        def skip_if_blank(row: Any) -> str:
            if row.text.strip(_PADDING + self._separator):
                return "error"
            blank.append(row.number - 1)
            return "skip"

        columns = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(body)),
            pyarrow.csv.ReadOptions(column_names=self.names, block_size=1 << 24, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=self._separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=skip_if_blank,
            ),
            pyarrow.csv.ConvertOptions(include_columns=list(types), column_types=types),
        )
        rows = pd.RangeIndex(len(columns) + len(blank), name="row") + self._first_row
        return columns, rows.delete(blank) if blank else rows

    def _evened(self, body: memoryview) -> memoryview:
        """The rows rewritten at the header's width, where that cannot move a cell."""
        width, number = len(self.names), self._first_row
        lines = io.TextIOWrapper(pa.BufferReader(pa.py_buffer(body)), "utf-8", newline="")
        even = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="")
        write = csv.writer(even, delimiter=self._separator).writerow
        needed = max(i for i, name in enumerate(self.names, 1) if name not in self.unnamed)
        rows = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        try:
            for number, row in enumerate(rows, self._first_row):
                if len(row) == width:
                    write(row)
                elif not "".join(row).strip(_PADDING):
                    write([])
                elif len(row) >= needed and not "".join(row[width:]).strip(_PADDING):
                    write((row + [""] * width)[:width])
                else:
                    raise self._ragged(number, row)
        except csv.Error:
            raise InputError(
                f"{self.path}, row {number + 1}: a quotation mark is never closed"
            ) from None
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


def _trimmed(column: Any) -> pd.Categorical:
    """Trim the distinct values only: millions of rows hold few of them."""
    whole = column.unify_dictionaries().combine_chunks()
    texts = pc.utf8_trim(whole.dictionary, _PADDING)
    # After ", " a quoted cell keeps its quotation marks.
    texts = pc.replace_substring_regex(texts, r'^"([^"]*)"$', r"\1").dictionary_encode()
    codes = texts.indices.to_numpy()[whole.indices.to_numpy()]
    return pd.Categorical.from_codes(codes, pd.Index(texts.dictionary.to_pandas(), dtype=str))


def _numbered(column: Any) -> NDArray[np.int32]:
    texts = pc.utf8_trim(column, _PADDING)
    numbers = texts.combine_chunks().dictionary_encode().indices.to_numpy()
    return np.where(pc.is_in(texts, pa.array(["", "NA"])).to_numpy(), -1, numbers)
