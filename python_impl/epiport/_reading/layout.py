"""The shape of a table, and which of its columns hold the dates, the places and the counts."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from epiport._errors import InputError
from epiport._reading import column_kinds as kinds
from epiport._reading import gazetteer, vocabulary
from epiport._reading.count_columns import find_counts, measure_of_file
from epiport._reading.date_columns import Dating, find_dating
from epiport._reading.dates import is_date
from epiport._reading.options import ReadOptions
from epiport._reading.patients import Patients, find_patients, has_survivors
from epiport._reading.vocabulary import LEVELS, count_name, meanings
from epiport._text.spelling import fold, is_total
from epiport._text.tables import HEADING, Table
from epiport._text.wording import listed, option, quoted


@dataclass
class Layout:
    """Column names by role. Where a role has several candidates, their values decide."""

    dating: Dating
    stacked: list[str] = field(default_factory=list)  # one column for each date, or for each place
    patients: Patients | None = None  # if each row is one
    counts: dict[str, list[str]] = field(default_factory=dict)
    kind: str | None = None  # says of each row which measure its count is
    places: dict[str, str] = field(default_factory=dict)  # level: column
    codes: dict[str, str] = field(default_factory=dict)  # column: level, or "" if unknown
    level: str | None = None  # says of each row what sort of place it is
    groups: list[str] = field(default_factory=list)  # age, sex
    population: str | None = None

    @property
    def keys(self) -> list[str]:
        """The columns that tell one series from another."""
        level = [self.level] if self.level else []
        return list(dict.fromkeys([*self.places.values(), *self.codes, *level, *self.groups]))


def find_layout(
    table: Table, options: ReadOptions, holds: str | None, asked: Collection[str] | None
) -> Layout:
    """``asked`` are the places wanted, which may be headings; None stands for every place."""
    if patients := find_patients(table, options):
        return _list_of_patients(table, patients, options, holds)
    layout = Layout(find_dating(table, table.names, options))
    free = [
        name for name in table.names if name not in (*layout.dating.names, *layout.dating.across)
    ]
    places = [] if layout.dating.across else _places_across(table, free, options, asked)
    layout.stacked = layout.dating.across or places
    free = [name for name in free if name not in places]
    layout.counts, layout.kind = find_counts(table, free, bool(layout.stacked), options, holds)
    taken = {layout.kind, *(name for names in layout.counts.values() for name in names)}
    free = [name for name in free if name not in taken]
    if places:
        layout.places = {"place": HEADING}
        if others := [quoted(name) for name in free if kinds.is_numeric(table.sample[name])]:
            table.notes.append(f"Did not take {listed(others)} for a place.")
    else:
        _find_places(table, free, options, layout)
        free = [name for name in free if name not in layout.keys]
        layout.level = next((name for name in free if _tells_level(table, name)), None)
        layout.population = next(filter(vocabulary.is_population, free), None)
    layout.groups = [name for name in free if kinds.is_group(table, name)]
    return layout


def _list_of_patients(
    table: Table, patients: Patients, options: ReadOptions, holds: str | None
) -> Layout:
    of_everyone = "confirmed" if has_survivors(table, patients) else None
    measure = holds or of_everyone or measure_of_file(table, otherwise="confirmed")
    names = [name for name in table.names if name not in patients.other_dates]
    if died_on := patients.died_on:
        if options.date_column is not None:
            measure = "deaths" if table.find(options.date_column) == died_on else measure
        elif measure == "deaths" or not patients.dates:
            measure = "deaths"
            names = [*(name for name in names if name not in patients.dates), died_on]
    layout = Layout(find_dating(table, names, options), patients=patients)
    layout.counts = patients.batches or {measure: []}
    # Here "name" and "id" are the patient's, and "estado" can be the state of health.
    named = (n for n in names if meanings(n) & LEVELS.keys() and n not in patients.outcomes)
    _find_places(table, list(named), options, layout)
    return layout


def _places_across(
    table: Table, free: list[str], options: ReadOptions, asked: Collection[str] | None
) -> list[str]:
    """The headings that are places, where something shows that they are not measures."""
    wanted = [name for name in free if fold(name) in map(fold, asked or ())]
    names = kinds.place_headings(table, free, wanted)
    if options.layout == "places":
        if not names or options.cases_column or options.deaths_column or options.place_columns:
            raise InputError(
                f"{table.path}: with {option('layout', 'places')} there must be a column of "
                "counts for each place, and no option may name a column of counts or places"
            )
        return names
    named = options.cases_column or options.deaths_column or options.place_columns
    measures = [n for n in free if vocabulary.measures_mentioned(n) or _counts_a_measure(n)]
    if wanted and len(measures) == 1 and is_total(measures[0]):  # "Total cases", beside the places
        measures = []
    if named or measures or len(names) < 2 or any(map(vocabulary.place_level, free)):
        return []
    if asked == [] and any(map(count_name, names)):  # a column "total" is then simply the count
        return []
    states = gazetteer.are_brazilian_states([n for n in names if not is_total(n)], "")
    return names if set(wanted) & set(names) or states or _has_total(table, names) else []


def _counts_a_measure(name: str) -> bool:
    said = count_name(name)
    return bool(said and said.measure)


def _has_total(table: Table, names: list[str]) -> bool:
    """Whether a column such as "ALL" is about the sum of the others."""
    sums = {n: sum(int(c) for c in table.sample[n] if c.isdecimal()) for n in names}
    whole = max((sums[name] for name in names if is_total(name)), default=0)
    return len(names) > 2 and whole > 0 and abs(sum(sums.values()) - 2 * whole) <= 0.05 * whole


def _tells_level(table: Table, name: str) -> bool:
    """In Brazil's dengue files, "nivel" is a level of alert, from 1 to 4."""
    alert = fold(name) == "nivel" and kinds.is_numeric(table.sample[name])
    return meanings(name) == {"level"} and not alert


def _find_places(table: Table, free: list[str], options: ReadOptions, layout: Layout) -> None:
    if options.place_columns:
        names = [table.named(name, "place_columns") for name in options.place_columns]
        levels = [vocabulary.place_level(name) or "place" for name in names]
        if levels != [level for level in LEVELS if level in levels]:
            levels = [f"level {depth}" for depth in range(1, len(names) + 1)]
        layout.places = dict(zip(levels, names, strict=True))
    else:
        for name in free:
            if level := vocabulary.place_level(name):
                if level in layout.places:  # as with "state" and "state_name"
                    layout.codes[name] = level
                else:
                    layout.places[level] = name
    for name in free:
        if (level := vocabulary.code_level(name)) is None or name in layout.keys:
            continue
        if level in layout.places or (not level and not _numbers_rows(table, name)):
            layout.codes[name] = level
        elif level and not options.place_columns and _stands_for_names(level, layout):
            layout.places[level] = name
    if not layout.places and (unnamed := list(layout.codes) or _by_values(table, free, layout)):
        layout.places = {"place": unnamed[0]}


def _numbers_rows(table: Table, name: str) -> bool:
    cells = table.sample[name]
    return fold(name) == "id" and len(set(cells)) == len(cells)


def _stands_for_names(level: str, layout: Layout) -> bool:
    """A region's code beside countries is a continent's; beside "place", a code is the place's."""
    return not layout.places or level not in ("region", "country", "place")


def _by_values(table: Table, free: list[str], layout: Layout) -> list[str]:
    """The one unrecognised column of names that tells rows of a date apart, or never changes."""
    dates = table.sample[(layout.stacked or layout.dating.columns)[0]]
    names = [
        name
        for name in free
        if not meanings(name)
        and len(table.sample[name]) >= len(dates)
        and all(map(_reads_as_name, set(table.sample[name])))
    ]
    varying = [name for name in names if len(set(table.sample[name])) > 1]
    if varying:
        repeats = layout.stacked or len(set(dates)) < 0.9 * len(dates)
        return varying if repeats and len(varying) == 1 else []
    return names if len(names) == 1 else []


def _reads_as_name(cell: str) -> bool:
    flag = re.fullmatch(r"true|false|yes|no|sim|nao|si|na|covid.*", fold(cell))
    return bool(re.search(r"[^\W\d]{2}", cell)) and not is_date(cell) and not flag
