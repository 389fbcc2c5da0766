"""One case file as rows of series, day and counts, sorted by series and day."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from epiport._reading import column_kinds as kinds
from epiport._reading.count_columns import COLUMN_OPTIONS, near_misses, subject_of
from epiport._reading.counts import Counts, FormJudge
from epiport._reading.days import NO_DAY
from epiport._reading.layout import Layout, find_layout
from epiport._reading.long_tables import LongTable, lengthen, load
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import (
    count_name,
    is_known,
    measures_mentioned,
    mentions_new_counts,
    place_level,
)
from epiport._text.spelling import words_of
from epiport._text.tables import HEADING, STACKED, Table
from epiport._text.wording import listed, option, quoted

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
    headings: list[str]  # of the columns, and of the rows that name a measure
    unused: list[str]
    splitting: dict[str, list[str]]  # unused columns of text that varies, with some of it
    only_deaths: bool  # by the file's name or title
    advice: dict[str, str]  # on unused columns or rows that might hold a measure
    notes: list[str]

    @cached_property
    def period(self) -> tuple[int, int]:
        """The file's first day, and the day after its last."""
        return int(self.days.min()), int(self.days.max()) + 1

    def rows(self, series: int) -> slice:
        return slice(self.bounds[series], self.bounds[series + 1])


def read_records(
    path: str | os.PathLike[str],
    options: ReadOptions,
    holds: str | None,
    asked: Collection[str] | None,
) -> list[Records]:
    """The file, or a part of it for each place ``asked`` if its headings name them."""
    table = Table(path, options.encoding, options.separator, options.sheet, known=is_known)
    own = {place: _headings_of(place, table.names) for place in asked or ()}
    is_settled = options.cases_column or options.deaths_column or options.place_columns
    if is_settled or any(map(place_level, table.names)) or not (own and all(own.values())):
        return [_records(table, options, holds, asked)]
    parts = []
    for place, headings in own.items():
        others = {name: f"{name} elsewhere" for name in table.names if count_name(name)}
        part = table.renamed(others | headings)
        part.notes.append(f"Took {listed(map(quoted, headings))} to be of {place}.")
        parts.append(records := _records(part, options, holds, []))
        records.layout.places = {"place": HEADING}
        records.keys = [key | {HEADING: place} for key in records.keys]
    return parts


def _headings_of(place: str, names: list[str]) -> dict[str, str]:
    """Each heading such as "Cases_Northland", and what is left of it without the place."""
    rests = {x: f" {words_of(x)} ".replace(f" {words_of(place)} ", " ").strip() for x in names}
    return {
        name: rest
        for name, rest in rests.items()
        if not count_name(name) and (said := count_name(rest)) and said.measure
    }


def _records(
    table: Table, options: ReadOptions, holds: str | None, asked: Collection[str] | None
) -> Records:
    layout = find_layout(table, options, holds, asked)
    cells = load(table, layout, options)
    table.close()
    long = lengthen(table.path, cells, layout, options)
    unused = [name for name in table.names if name not in {*cells.columns, *layout.stacked}]
    measures = cells[layout.kind].cat.categories.tolist() if layout.kind else []
    del cells

    dated = np.flatnonzero(long.days != NO_DAY)
    slots = long.slots()[dated]
    rising = np.argsort(slots, kind="stable")
    order, slots = dated[rising], slots[rising]
    series = long.series[order]
    del dated, rising
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    found = {m: [counts.take(order) for counts in long.counts.pop(m)] for m in list(long.counts)}
    by_week = layout.dating.unit == "week"
    judge = FormJudge(
        table.path, series, slots, options, by_week, _sign_of_new_counts(table, by_week)
    )
    counts = {m: own for m, (own,) in found.items()} if layout.patients else judge.settle(found)
    firsts = long.keys.iloc[order[starts]]
    key_cells = {name: firsts[name].tolist() for name in layout.keys}
    return Records(
        path=table.path,
        layout=layout,
        keys=[{name: key_cells[name][i] for name in key_cells} for i in range(len(starts))],
        bounds=np.append(starts, len(order)),
        days=long.days[order],
        counts=counts,
        population=None if long.population is None else long.population[order],
        headings=[*table.names, *measures],
        unused=unused,
        splitting={name: texts for name in unused if (texts := kinds.categories(table, name))},
        only_deaths=subject_of(table) == {"deaths"},
        advice={
            measure: advice
            for measure in ({} if layout.patients else COLUMN_OPTIONS)
            if (advice := near_misses(table, unused, measures, measure))
        },
        notes=[
            _columns_used(table.path, layout, long, counts),
            *table.notes,
            *_other_kinds(table, unused, counts),
            *long.notes,
            *(note for column in counts.values() for note in column.notes),
        ],
    )


def _other_kinds(table: Table, unused: list[str], counts: dict[str, Counts]) -> Iterator[str]:
    """Beside "PCR-confirmed cases", a file may have the cases found in other ways."""
    for measure, column in counts.items():
        said = count_name(column.column)
        near = [n for n in unused if measures_mentioned(n) == {measure} and not count_name(n)]
        if said and said.qualified and (near := [n for n in near if kinds.could_count(table, n)]):
            yield (
                f"{listed(map(quoted, near))} was not added to {quoted(column.column)}; to add up "
                f"columns, name each with {option(COLUMN_OPTIONS[measure])}."
            )


def _sign_of_new_counts(table: Table, by_week: bool) -> str:
    if by_week:
        return "tables of weeks usually hold each week's new counts"
    if table.find("dateRep"):
        return "the headings are those of ECDC's files of daily counts"
    if mentions_new_counts(f"{table.path.stem} - - {table.title}"):
        return "the file's name or title speaks of new counts"
    return ""


def _columns_used(file: Path, layout: Layout, long: LongTable, counts: dict[str, Counts]) -> str:
    def source(name: str) -> str:
        return name if name == HEADING else quoted(name)

    parts = [f"dates from {source(long.dated_by)}{f' ({long.spelling})' if long.spelling else ''}"]
    if layout.places:
        parts.append(f"places from {listed(map(source, layout.places.values()))}")
    for measure, column in counts.items():
        if layout.patients:
            parts.append(f"{measure} by counting {column.column}")
            continue
        origin = " + ".join(quoted(part.column) for part in column.parts or [column])
        if column.column == STACKED:
            origin = f"the counts under each {'date' if layout.dating.across else 'place'}"
        new = "weekly" if layout.dating.unit == "week" or column.said == "weekly" else "daily"
        form = f"{new}, added up" if column.daily else "cumulative"
        parts.append(f"{measure} from {origin} ({form}, {_REASONS[column.why]})")
    if layout.population:
        parts.append(f"population from {quoted(layout.population)}")
    return f"{file.name}: {'; '.join(parts)}."
