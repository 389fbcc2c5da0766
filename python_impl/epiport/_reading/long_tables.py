"""Every layout as one long table: a row holds a series' counts for one day.

Dates or places across the header are stacked, measures down a column become counts of their own,
and patients are tallied. No later step knows which of these the file was.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading import tallies
from epiport._reading.counts import Counts
from epiport._reading.days import NO_DAY, Calendar
from epiport._reading.layout import Layout
from epiport._reading.measures import read_counts, read_measures
from epiport._reading.options import ReadOptions
from epiport._reading.patients import Patients
from epiport._text.spelling import fold_code, is_total, simplify
from epiport._text.tables import HEADING, Table
from epiport._text.wording import counted, listed, option, quoted

_MAX_SERIES = 200_000
_UNKNOWN_DATES = ("NA", "Unknown", "unknown", "UNKNOWN")
_SLOTS = 1 << 20  # more than the days between any two dates


@dataclass
class LongTable:
    keys: pd.DataFrame  # the cells that tell one series from another
    series: NDArray[np.int64]
    days: NDArray[np.int32]  # since 1970-01-01, or NO_DAY in a row of totals
    counts: dict[str, list[Counts]]  # each measure's candidates
    dated_by: str
    spelling: str
    notes: list[str]
    population: NDArray[np.float64] | None = None

    def slots(self) -> NDArray[np.int64]:
        return _slots(self.series, self.days)


def _slots(series: NDArray[np.int64], days: NDArray[np.int32]) -> NDArray[np.int64]:
    """One number for each series and day, rising with both."""
    return series * _SLOTS + days + _SLOTS // 2


def load(table: Table, layout: Layout, options: ReadOptions) -> pd.DataFrame:
    """The columns that have a role, stacked if need be, in the rows that ``where`` keeps."""
    conditions = {table.named(name, "where"): kept for name, kept in options.where.items()}
    names = [*layout.dating.names, *layout.keys, *filter(None, [layout.kind, layout.population])]
    names += layout.patients.names if layout.patients else []
    names += [] if layout.stacked else [name for own in layout.counts.values() for name in own]
    names = [name for name in (*names, *conditions) if name != HEADING]
    identifier = layout.patients.identifier if layout.patients else None
    cells = table.load(names, layout.stacked, None if identifier in names else identifier)
    if cells.empty:
        raise InputError(f"{table.path} has no dates or counts under its header")
    for name in () if layout.stacked or layout.patients else layout.places.values():
        _check_filled_down(table.path, cells[name])
    if conditions:
        kept = [_matching(table.path, cells[name], values) for name, values in conditions.items()]
        everything, cells = len(cells), cells[np.logical_and.reduce(kept)]
        if cells.empty:
            raise InputError(f"{table.path}: no row meets every {option('where')}")
        table.notes.append(f"Kept {len(cells) / everything:.0%} of the rows, by {option('where')}.")
        cells = cells.copy()
        for name in set(names):
            cells[name] = cells[name].cat.remove_unused_categories()
    return cells


def _check_filled_down(file: Path, column: "pd.Series[str]") -> None:
    """A name written once above its block of rows would leave that place with a single day."""
    times = column.value_counts()
    names = times.drop("", errors="ignore")
    if column.iloc[0] and (names <= 1).all() and times.get("", 0) > names.sum():
        raise InputError(
            f"{file}, column {quoted(column.name)}: each place is written once, above empty "
            "cells, as with merged cells; write the place on every row"
        )


def _matching(file: Path, column: "pd.Series[str]", values: tuple[str, ...]) -> NDArray[np.bool_]:
    spelt = {text: simplify(fold_code(text)) for text in column.cat.categories}
    wanted = [simplify(fold_code(value)) for value in values]
    for value, spelling in zip(values, wanted, strict=True):
        if spelling not in spelt.values():
            raise InputError(
                f"{file}: {quoted(column.name)} is never {quoted(value)}, which {option('where')} "
                f"asks for; it has {listed(map(quoted, spelt), 20)}"
            )
    return column.isin([text for text in spelt if spelt[text] in wanted]).to_numpy()


def lengthen(file: Path, cells: pd.DataFrame, layout: Layout, options: ReadOptions) -> LongTable:
    calendar = Calendar(file, layout.dating, options)
    series = _number_series(file, cells, layout.keys)
    days, written = calendar.row_days(cells, series)
    notes = list(dict.fromkeys(calendar.notes))
    counts = read_measures(file, cells, layout, options)
    long = LongTable(
        cells[layout.keys], series, days, counts, str(written.name), calendar.spelling, notes
    )
    if layout.patients:
        tallies.check_dates(file, written, days, notes)
        return _tallied(file, long, cells, layout, layout.patients, calendar)
    undated = days == NO_DAY
    # A few counts may be of people whose date the office does not know, and says so.
    unknown = undated & written.isin(_UNKNOWN_DATES).to_numpy()
    if 0 < unknown.sum() < len(cells) / 20:
        undated &= ~unknown
        notes.append(
            f"Left out the counts of {counted(int(unknown.sum()), 'row')} whose date is "
            f"{quoted(written[unknown].iloc[0])} (first: row {cells.index[unknown.argmax()]})."
        )
    if undated.any():
        order = (
            f" when read {calendar.spelling}" if options.date_order and calendar.spelling else ""
        )
        _check_undated(file, cells[undated], written[undated], layout, order, bool(undated.all()))
        rows = cells.index[undated].unique()
        some = listed(map(str, rows[:8]))
        notes.append(f"Skipped {counted(len(rows), 'row')} of totals or remarks: row {some}.")
    if layout.population:
        try:
            long.population = read_counts(file, cells[layout.population], options).values
        except InputError as error:
            notes.append(f"The population was not read: {error}.")
    return long


def _tallied(
    file: Path,
    long: LongTable,
    cells: pd.DataFrame,
    layout: Layout,
    patients: Patients,
    calendar: Calendar,
) -> LongTable:
    """From a row for each patient to a row for each series and day."""
    for name in patients.checked:
        tallies.check_all_are_cases(file, cells[name], long.notes)
    once = np.ones(len(cells))
    if patients.identifier:
        once *= tallies.first_rows(cells, layout, patients.identifier, long.days, long.notes)
    events = dict.fromkeys(layout.counts, (long.days, once, "the rows"))
    for measure, (batch,) in long.counts.items():
        if batch.unreadable.any():
            raise batch.complain(int(batch.unreadable.argmax()))
        # A negative batch is one that an earlier edition listed, and is in no other row.
        events[measure] = long.days, np.fmax(batch.values, 0), quoted(batch.column)
    if "deaths" not in events:
        died = tallies.death_days(file, cells, patients, long.days, calendar, long.notes)
        events |= {} if died is None else {"deaths": (died, once, "those who died")}
    sums = {}
    for measure, (days, people, _) in events.items():
        dated = days != NO_DAY
        sums[measure] = pd.Series(people[dated]).groupby(_slots(long.series, days)[dated]).sum()
    tally = pd.DataFrame(sums).fillna(0)
    series, days = np.divmod(tally.index.to_numpy(), _SLOTS)
    firsts = np.unique(long.series, return_index=True)[1]
    return replace(
        long,
        keys=long.keys.iloc[firsts[series]],
        series=series,
        days=(days - _SLOTS // 2).astype(np.int32),
        counts={m: [Counts.new(events[m][2], tally[m].to_numpy(float))] for m in events},
    )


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


def _check_undated(
    file: Path, rows: pd.DataFrame, dates: "pd.Series[str]", layout: Layout, order: str, every: bool
) -> None:
    """Only a row of totals, or one with no count, may go without a date."""
    faulty = np.zeros(len(rows), bool)
    for name in {name for names in layout.counts.values() for name in names}:
        faulty |= rows[name].str.match(r"[-+]?\d").to_numpy(bool)
    for column in (dates, *(rows[name] for name in layout.keys if name != HEADING)):
        totals = [text for text in column.unique() if is_total(text)]
        faulty &= ~(column.isin(totals).to_numpy() & dates.isin(["", *totals]).to_numpy())
    if faulty.any() or every:
        at = int(faulty.argmax())
        text = dates.iloc[at]
        problem = f"{quoted(text)} is not a date{order}" if text else "counts with no date"
        raise InputError(f"{file}, row {rows.index[at]}, column {quoted(dates.name)}: {problem}")
