"""One case file as rows of series, day and counts, sorted by series and day."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from epiport._errors import InputError
from epiport._reading.counts import Counts, Judge
from epiport._reading.dates import to_dates
from epiport._reading.files import MAX_ROWS
from epiport._reading.layout import WIDE, Layout, find_layout
from epiport._reading.numbers import parse_numbers
from epiport._reading.options import Options
from epiport._reading.spelling import is_total
from epiport._reading.tables import Table
from epiport._reading.vocabulary import count_name, is_known
from epiport._reading.wording import counted, listed, option, quoted

_HEADINGS = "dates in the header"
_NO_DAY = np.iinfo(np.int32).min
_MAX_SERIES = 200_000
_REASONS = {"name": "by its name", "values": "by its values", "option": "as asked"}


@dataclass(eq=False)
class Records:
    path: Path
    layout: Layout
    keys: list[dict[str, str]]  # for each series, its cells in the layout's key columns
    bounds: NDArray[np.int64]  # series i has the rows from bounds[i] up to bounds[i + 1]
    days: NDArray[np.int32]  # since 1970-01-01
    counts: dict[str, Counts]
    population: NDArray[np.float64] | None
    unused: list[str]
    notes: list[str]

    def rows(self, series: int) -> slice:
        return slice(self.bounds[series], self.bounds[series + 1])


def read_records(path: str | os.PathLike[str], options: Options, holds: str | None) -> Records:
    table = Table(
        path,
        encoding=options.encoding,
        separator=options.separator,
        sheet=options.sheet,
        known=is_known,
    )
    layout = find_layout(table, options, holds)
    cells, unused = _load(table, layout)
    file, notes = table.path, [*table.notes, *layout.notes]
    del table  # and with it the file's text, the largest thing in memory

    days, spelling = _days(file, cells, layout, options, notes)
    dated = np.flatnonzero(days != _NO_DAY)
    series = _number_series(file, cells, layout.keys)[dated]
    slots = series * (1 << 20) + (days[dated] - days[dated].min())
    rising = np.argsort(slots, kind="stable")
    order, series, slots = dated[rising], series[rising], slots[rising]
    del dated, rising
    starts = np.flatnonzero(np.diff(series, prepend=-1))

    candidates = {
        measure: found
        for measure, names in layout.counts.items()
        if (found := _candidates(file, cells, order, layout, measure, names, options))
    }
    counts = Judge(file, series, slots, options).settle(candidates)
    notes += [note for column in counts.values() for note in column.notes]
    population = None
    if layout.population:
        try:
            population = _counts(file, cells[layout.population], order, options).values
        except InputError as error:
            notes.append(f"The population was not read: {error}.")
    firsts = cells.iloc[order[starts]]
    key_cells = {name: firsts[name].tolist() for name in layout.keys}
    return Records(
        path=file,
        layout=layout,
        keys=[{name: key_cells[name][i] for name in key_cells} for i in range(len(starts))],
        bounds=np.append(starts, len(order)),
        days=days[order],
        counts=counts,
        population=population,
        unused=unused,
        notes=[_columns_used(file, layout, spelling, counts), *notes],
    )


def _load(table: Table, layout: Layout) -> tuple[pd.DataFrame, list[str]]:
    """The columns that have a role, one row for each date; and the names of the others."""
    labels = [*layout.keys, *filter(None, [layout.kind, layout.population])]
    counts = layout.wide or [name for names in layout.counts.values() for name in names]
    cells = table.load([*layout.dates, *layout.date_parts, *labels, *counts])
    unused = [name for name in table.names if name not in cells]
    if cells.empty:
        raise InputError(f"{table.path} has no dates or counts under its header")
    if layout.date_parts:
        year, month, day = (cells[name].astype(str) for name in layout.date_parts)
        layout.dates = [" + ".join(layout.date_parts)]
        cells[layout.dates[0]] = (year + "-" + month + "-" + day).astype("category")
    if not layout.wide:
        for name in layout.places.values():
            _check_filled_down(table.path, cells[name])
        return cells, unused
    if len(cells) * len(layout.wide) > MAX_ROWS:
        raise InputError(f"{table.path} is over the size limit of {MAX_ROWS:,} counts")
    long = cells[labels].iloc[np.tile(np.arange(len(cells)), len(layout.wide))]
    long[WIDE] = union_categoricals([cells[name] for name in layout.wide])
    headings = pd.Categorical([name.split(" (")[0] for name in layout.wide])
    long[_HEADINGS] = headings.take(np.repeat(np.arange(len(layout.wide)), len(cells)))
    layout.dates = [_HEADINGS]
    return long, unused


def _check_filled_down(file: Path, column: "pd.Series[str]") -> None:
    """A name written once above its block of rows would leave that place with a single day."""
    times = column.value_counts()
    names = times.drop("", errors="ignore")
    if column.iloc[0] and (names <= 1).all() and times.get("", 0) > names.sum():
        raise InputError(
            f"{file}, column {quoted(column.name)}: each place is written once, above empty "
            "cells, as with merged cells; write the place on every row"
        )


def _days(
    file: Path, cells: pd.DataFrame, layout: Layout, options: Options, notes: list[str]
) -> tuple[NDArray[np.int32], str]:
    """Each row's day, and how dates are spelt. Only totals and remarks may go without."""
    readings = []
    for name in layout.dates:
        texts = cells[name].cat.categories.tolist()
        dates, spelling = to_dates(texts, options.date_order, f"{file}, column {quoted(name)}")
        numbers = [_NO_DAY if day is None else np.datetime64(day).astype(int) for day in dates]
        readings.append((np.array(numbers, np.int32)[cells[name].cat.codes], spelling))
    (days, spelling), column = readings[0], layout.dates[0]
    if any(not np.array_equal(days, other) for other, _ in readings[1:]):
        names = listed(map(quoted, layout.dates), joint=" or ")
        raise InputError(f"{file}: the date can be in {names}; choose with {option('date_column')}")
    undated = cells[days == _NO_DAY]
    if undated.empty:
        return days, spelling
    faulty = np.zeros(len(undated), bool)
    for name in {name for names in layout.counts.values() for name in names}:
        faulty |= undated[name].str.match(r"[-+]?\d").to_numpy(bool)
    for name in (column, *layout.keys):
        totals = [text for text in undated[name].unique() if is_total(text)]
        faulty &= ~(undated[name].isin(totals) & undated[column].isin(["", *totals])).to_numpy()
    if faulty.any() or len(undated) == len(cells):
        at = int(faulty.argmax())
        text = undated[column].iloc[at]
        order = f" when read {spelling}" if options.date_order and spelling else ""
        problem = f"{quoted(text)} is not a date{order}" if text else "counts with no date"
        raise InputError(f"{file}, row {undated.index[at]}, column {quoted(column)}: {problem}")
    rows = listed(map(str, undated.index[:9]))
    notes.append(
        f"Skipped {counted(len(undated), 'row')} of totals or remarks with no date: {rows}."
    )
    return days, spelling


def _number_series(file: Path, cells: pd.DataFrame, keys: list[str]) -> NDArray[np.int64]:
    series = np.zeros(len(cells), np.int64)
    for name in keys:
        column = cells[name].cat
        series, distinct = pd.factorize(series * len(column.categories) + column.codes.to_numpy())
        if len(distinct) > _MAX_SERIES:
            raise InputError(
                f"{file} is over the size limit of {_MAX_SERIES:,} series, counting by "
                f"{listed(map(quoted, keys))}"
            )
    return series


def _candidates(
    file: Path,
    cells: pd.DataFrame,
    order: NDArray[np.int64],
    layout: Layout,
    measure: str,
    names: list[str],
    options: Options,
) -> list[Counts]:
    found = [_counts(file, cells[name], order, options, cells.get(_HEADINGS)) for name in names]
    if layout.kind is None:
        return found
    (every,), kinds = found, cells[layout.kind].cat
    said = [count_name(text) for text in kinds.categories]
    found = []
    for meaning in dict.fromkeys(m for m in said if m and m.measure == measure):
        rows = np.array([other == meaning for other in said])[kinds.codes.to_numpy()[order]]
        found.append(
            replace(
                every,
                column=f"{every.column} where {layout.kind} is {kinds.categories[said.index(meaning)]}",
                said=meaning.form or every.said,
                values=np.where(rows, every.values, np.nan),
                unreadable=every.unreadable & rows,
            )
        )
    return found


def _counts(
    file: Path,
    column: "pd.Series[str]",
    order: NDArray[np.int64],
    options: Options,
    headings: "pd.Series[str] | None" = None,
) -> Counts:
    name, texts, codes = str(column.name), column.cat.categories, column.cat.codes.to_numpy()

    def locate(at: int) -> str:
        heading = name if headings is None else headings.iloc[at]
        return f"{file}, row {column.index[at]}, column {quoted(heading)}"

    def complain(position: int) -> InputError:
        at = order[position]
        mark = f" with the decimal mark {options.decimal!r}" if options.decimal else ""
        return InputError(f"{locate(at)}: {quoted(column.iloc[at])} is not a number{mark}")

    numbers = parse_numbers(
        texts, options.decimal, True, lambda t: locate(int(np.argmax(codes == t)))
    )
    said, in_order = count_name(name), codes[order]
    values, unreadable = numbers.values[in_order], numbers.unreadable[in_order]
    counts = Counts(name, said.form if said else None, values, unreadable, complain)
    if numbers.thousands:
        counts.notes.append(
            f"In {quoted(name)}, {numbers.thousands!r} was read as a thousands separator, since "
            f"counts are whole; see {option('decimal')}."
        )
    return counts


def _columns_used(file: Path, layout: Layout, spelling: str, counts: dict[str, Counts]) -> str:
    dates = "the header" if layout.wide else quoted(layout.dates[0])
    parts = [f"dates from {dates}" + (f" ({spelling})" if spelling else "")]
    if layout.places:
        parts.append(f"places from {listed(map(quoted, layout.places.values()))}")
    for measure, column in counts.items():
        source = f"the {column.column}" if layout.wide else quoted(column.column)
        form = "daily, added up" if column.daily else "cumulative"
        parts.append(f"{measure} from {source} ({form}, {_REASONS[column.why]})")
    if layout.population:
        parts.append(f"population from {quoted(layout.population)}")
    return f"{file.name}: {'; '.join(parts)}."
