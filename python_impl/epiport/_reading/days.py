"""The day of each row of a case file."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.dates import to_dates
from epiport._reading.layout import Layout
from epiport._reading.options import Options
from epiport._reading.spelling import is_total
from epiport._reading.tables import HEADING
from epiport._reading.wording import counted, listed, option, quoted

NO_DAY = np.iinfo(np.int32).min


def row_days(
    file: Path, cells: pd.DataFrame, layout: Layout, options: Options, notes: list[str]
) -> tuple[NDArray[np.int32], str]:
    """Each row's day, since 1970-01-01, and a few words on where the dates came from."""
    readings = []
    columns = _date_columns(cells, layout)
    for name, column in columns.items():
        texts = [text.split(" (")[0] for text in column.cat.categories]  # a repeated heading
        dates, spelling = to_dates(texts, options.date_order, f"{file}, column {quoted(name)}")
        numbers = [NO_DAY if day is None else np.datetime64(day).astype(int) for day in dates]
        readings.append((np.array(numbers, np.int32)[column.cat.codes], spelling))
    (days, spelling), name = readings[0], next(iter(columns))
    if any(not np.array_equal(days, other) for other, _ in readings[1:]):
        names = listed(map(quoted, layout.dates), joint=" or ")
        raise InputError(f"{file}: the date can be in {names}; choose with {option('date_column')}")
    if (undated := days == NO_DAY).any():
        order = f" when read {spelling}" if options.date_order and spelling else ""
        dates_written = columns[name][undated].rename(name)
        _check_undated(file, cells[undated], dates_written, layout, order, bool(undated.all()))
        rows = listed(map(str, cells.index[undated][:8]))
        notes.append(f"Skipped {counted(undated.sum(), 'row')} of totals or remarks: row {rows}.")
    source = "the header" if layout.wide else quoted(name)
    return days, f"{source} ({spelling})" if spelling else source


def _date_columns(cells: pd.DataFrame, layout: Layout) -> dict[str, "pd.Series[Any]"]:
    if layout.date_parts:
        year, month, day = (cells[name].astype(str) for name in layout.date_parts)
        return {" + ".join(layout.date_parts): (year + "-" + month + "-" + day).astype("category")}
    return {name: cells[name] for name in layout.dates or [HEADING]}


def _check_undated(
    file: Path, rows: pd.DataFrame, dates: "pd.Series[str]", layout: Layout, order: str, every: bool
) -> None:
    """Only a row of totals, or one with no count, may go without a date."""
    faulty = np.zeros(len(rows), bool)
    for name in {name for names in layout.counts.values() for name in names}:
        faulty |= rows[name].str.match(r"[-+]?\d").to_numpy(bool)
    for column in (dates, *(rows[name] for name in layout.keys)):
        totals = [text for text in column.unique() if is_total(text)]
        faulty &= ~(column.isin(totals).to_numpy() & dates.isin(["", *totals]).to_numpy())
    if faulty.any() or every:
        at = int(faulty.argmax())
        text = dates.iloc[at]
        problem = f"{quoted(text)} is not a date{order}" if text else "counts with no date"
        raise InputError(f"{file}, row {rows.index[at]}, column {quoted(dates.name)}: {problem}")
