"""One sheet of an xlsx workbook as CSV text, so that every table takes the same path."""

import csv
import io
import warnings
from datetime import datetime, time
from pathlib import Path
from typing import IO, Any

from epiport._errors import InputError
from epiport._text.wording import listed, option, quoted

MAX_WORKBOOK_BYTES = 100_000_000


def sheet_as_csv(
    path: Path, file: IO[bytes], unpacked_size: int, sheet: str | None, notes: list[str]
) -> str:
    """The text of the named sheet, or of the only one that holds a table; adds to `notes`."""
    import openpyxl

    if unpacked_size > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"{path} is over the size limit for workbooks, {MAX_WORKBOOK_BYTES / 1e6:g} MB "
            "unpacked; save the sheet as CSV"
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            chosen = _choose(path, book.worksheets, sheet)
            rows = [[_as_text(cell) for cell in row] for row in _rows(chosen)]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML readers raise
        raise InputError(f"{path} is not a readable xlsx workbook ({error})") from None
    for row in rows:
        while row and not row[-1]:
            row.pop()
    width = max(map(len, rows), default=0)
    if width * sum(map(bool, rows)) > MAX_WORKBOOK_BYTES // 4:
        raise InputError(f"{path} is over the size limit for workbooks: it has {width:,} columns")
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerows(row and row + [""] * (width - len(row)) for row in rows)
    if len(book.worksheets) > 1:
        notes.append(f"Read the sheet {quoted(chosen.title)}.")
    return text.getvalue()


def _rows(sheet: Any, most: int | None = None) -> Any:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table
    return sheet.iter_rows(max_row=most, values_only=True)


def _choose(path: Path, sheets: list[Any], name: str | None) -> Any:
    if name is None:
        found = [s for s in sheets if s.sheet_state == "visible" and _holds_table(s)] or sheets
        problem = "has several sheets"
    else:
        found = [s for s in sheets if s.title.strip().casefold() == name.strip().casefold()]
        problem = f"has no sheet {quoted(name)}"
    if len(found) != 1:
        names = listed(quoted(s.title) for s in found or sheets)
        raise InputError(f"{path} {problem}; choose among {names} with {option('sheet')}")
    return found[0]


def _holds_table(sheet: Any) -> bool:
    return sum(sum(cell is not None for cell in row) > 1 for row in _rows(sheet, 100)) > 1


def _as_text(cell: object) -> str:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps the number 1.234 from passing for 1,234.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return "" if cell is None else str(cell)
