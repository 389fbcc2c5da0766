"""Which columns of a table hold the dates, the places and the counts."""

import re
from dataclasses import dataclass, field

from epiport._errors import InputError
from epiport._reading import vocabulary
from epiport._reading.dates import is_date
from epiport._reading.options import Options
from epiport._reading.spelling import fold
from epiport._reading.tables import Table
from epiport._reading.vocabulary import LEVELS, count_name, meanings, measures_mentioned
from epiport._reading.wording import listed, option, quoted

COLUMN_OPTIONS = {"confirmed": "cases_column", "deaths": "deaths_column"}
WIDE = "counts under each date"


class OnlyRecoveriesError(InputError):
    """The file counts recoveries, which must not pass for cases."""


@dataclass
class Layout:
    """Column names by role. Where a role has several candidates, their values decide."""

    dates: list[str] = field(default_factory=list)
    date_parts: list[str] = field(default_factory=list)  # year, month, day
    wide: list[str] = field(default_factory=list)  # one column for each date
    counts: dict[str, list[str]] = field(default_factory=dict)
    kind: str | None = None  # says of each row which measure its count is
    places: dict[str, str] = field(default_factory=dict)  # level: column
    codes: dict[str, str] = field(default_factory=dict)  # column: level, or "" if unknown
    level: str | None = None  # says of each row what sort of place it is
    groups: list[str] = field(default_factory=list)  # age, sex
    population: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def keys(self) -> list[str]:
        """The columns that tell one series from another."""
        level = [self.level] if self.level else []
        return list(dict.fromkeys([*self.places.values(), *self.codes, *level, *self.groups]))


def find_layout(table: Table, options: Options, holds: str | None) -> Layout:
    layout = Layout()
    _find_dates(table, options, layout)
    taken = {*layout.dates, *layout.date_parts, *layout.wide}
    _find_counts(table, [n for n in table.names if n not in taken], options, holds, layout)
    taken |= {layout.kind or "", *(name for names in layout.counts.values() for name in names)}
    free = [name for name in table.names if name not in taken]
    _find_places(table, free, options, layout)
    free = [name for name in free if name not in layout.keys]
    layout.level = next((name for name in free if meanings(name) == {"level"}), None)
    layout.groups = [name for name in free if meanings(name) == {"group"}]
    layout.population = next(filter(vocabulary.is_population, free), None)
    return layout


def _column(table: Table, name: str) -> str | None:
    if name in table.names:
        return name
    return next((other for other in table.names if fold(other) == fold(name)), None)


def _named(table: Table, name: str, keyword: str) -> str:
    if (found := _column(table, name)) is None:
        raise InputError(
            f"{table.path} has no column {quoted(name)}, which {option(keyword)} names; "
            f"it has {listed(map(quoted, table.names), 30)}"
        )
    return found


def _mostly_dates(cells: list[str], numbers: bool) -> bool:
    return bool(cells) and 2 * sum(is_date(cell, numbers) for cell in cells[:20]) >= len(cells[:20])


def _is_numeric(cells: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(r"[-+\d.,\s]+|NA", cell)) for cell in cells) >= len(cells)


def _find_dates(table: Table, options: Options, layout: Layout) -> None:
    if options.date_column is not None:
        layout.dates = [_named(table, options.date_column, "date_column")]
        return
    headed = [name for name in table.names if is_date(name.split(" (")[0], numbers=True)]
    if len(headed) >= 2:
        layout.wide = headed
        between = table.names[table.names.index(headed[0]) : table.names.index(headed[-1])]
        for name in between:
            if name not in headed and name[0].isdigit():
                raise InputError(f"{table.path}: the heading {quoted(name)} is not a date")
        return
    for rank in (0, 1, None):
        layout.dates = [
            name
            for name in table.names
            if vocabulary.date_rank(name) == rank
            and _mostly_dates(table.sample[name], numbers=rank is not None)
        ]
        if layout.dates:
            return
    by_meaning = {meanings(name): name for name in table.names}
    parts = [by_meaning.get(frozenset({part}), "") for part in ("year", "month", "day")]
    if not all(parts):
        seen = (f"{quoted(n)} ({quoted(c[0])})" for n, c in table.sample.items() if c)
        raise InputError(
            f"{table.path}: no column holds dates with a day, a month and a year. The columns, "
            f"with their first values, are {listed(seen, 20)}; name one with "
            f"{option('date_column')}"
        )
    layout.date_parts = parts


def _find_counts(
    table: Table, free: list[str], options: Options, holds: str | None, layout: Layout
) -> None:
    said = {name: meaning for name in free if (meaning := count_name(name))}
    layout.kind = next((name for name in free if _names_measures(table, name)), None)
    given = {m: getattr(options, keyword) for m, keyword in COLUMN_OPTIONS.items()}
    # With cases and deaths in separate files, each named column is in only one of them.
    named = {m: found for m, name in given.items() if name and (found := _column(table, name))}
    values = [WIDE] if layout.wide else list(named.values()) or list(said)
    if layout.kind and len(values) == 1:
        layout.counts = dict.fromkeys(COLUMN_OPTIONS, values)
        return
    layout.kind = None
    if layout.wide:
        layout.counts = {holds or _measure_of_file(table): values}
        return
    for measure in COLUMN_OPTIONS:
        found = [n for n in said if said[n].measure == measure and n not in named.values()]
        found = [name for name in found if not said[name].weak] or found
        if found := [named[measure]] if measure in named else [] if given[measure] else found:
            layout.counts[measure] = found
    if not layout.counts:
        for measure, name in given.items():
            if name:
                _named(table, name, COLUMN_OPTIONS[measure])
        column = _only_values(table, free, said)
        layout.counts = {holds or _measure_of_file(table): [column]}
    elif len(layout.counts) == 1 and not named:
        _check_single_measure(table, holds, layout)
    for measure, keyword in COLUMN_OPTIONS.items():
        near = [name for name in free if measure in measures_mentioned(name)]
        near = [name for name in near if all(name not in used for used in layout.counts.values())]
        if near and measure not in layout.counts:
            problem = (
                f"No column is plainly {measure}; to use {listed(map(quoted, near), joint=' or ')}"
                f", give {option(keyword)}"
            )
            if measure == "confirmed" and not named and not holds:
                raise InputError(f"{table.path}: n{problem[1:]}")
            layout.notes.append(f"{problem}.")


def _names_measures(table: Table, name: str) -> bool:
    """Whether a column's cells are words such as "confirmed" and "deaths"."""
    cells = set(table.sample[name])
    measures = [said for cell in cells if (said := count_name(cell)) and said.measure]
    return bool(measures) and ("kind" in meanings(name) or len(measures) == len(cells))


def _only_values(table: Table, free: list[str], said: dict[str, vocabulary.CountName]) -> str:
    """The column of counts in a file whose header does not say what is counted."""
    plain = [name for name in said if said[name].measure is None]
    if len(plain) == 1:
        return plain[0]
    if not plain and said:
        raise OnlyRecoveriesError(f"{table.path} holds recoveries, not cases or deaths")
    numeric = [name for name in free if table.sample[name] and _is_numeric(table.sample[name])]
    raise InputError(
        f"{table.path}: no column is named as cases or deaths. "
        + (
            f"Choose among {listed(map(quoted, numeric), 30)} with {option('cases_column')} "
            f"or {option('deaths_column')}"
            if numeric
            else "A list with one row for each patient must first be counted by date"
        )
    )


def _measure_of_file(table: Table) -> str:
    said = measures_mentioned(table.path.name) or measures_mentioned(table.title)
    if "recovered" in said and "deaths" not in said:
        raise OnlyRecoveriesError(
            f"{table.path} holds recoveries, not cases or deaths, by its name or title; "
            f"if that is wrong, give {option('holds', 'confirmed|deaths')}"
        )
    if len(said) != 1:
        raise InputError(
            f"{table.path} holds one count, and neither its header nor its name says of what; "
            f"give {option('holds', 'confirmed|deaths')}, once for each file"
        )
    return said.pop()


def _check_single_measure(table: Table, holds: str | None, layout: Layout) -> None:
    """Some files of deaths or recoveries call their only count "cases"."""
    ((measure, columns),) = layout.counts.items()
    by_name = measures_mentioned(table.path.name)
    if holds:
        layout.counts = {holds: columns}
    elif measure == "confirmed" and by_name and measure not in by_name:
        raise InputError(
            f"{table.path} is named as {listed(sorted(by_name))}, but its count is called "
            f"{quoted(columns[0])}; give {option('holds', 'confirmed|deaths')}, once for each file"
        )


def _find_places(table: Table, free: list[str], options: Options, layout: Layout) -> None:
    if options.place_columns:
        names = [_named(table, name, "place_columns") for name in options.place_columns]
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
    dates = table.sample[(layout.dates or layout.wide or layout.date_parts)[0]]
    names = [
        name
        for name in free
        if not meanings(name)
        and len(table.sample[name]) >= len(dates)
        and all(map(_reads_as_name, set(table.sample[name])))
    ]
    varying = [name for name in names if len(set(table.sample[name])) > 1]
    if varying:
        repeats = layout.wide or len(set(dates)) < 0.9 * len(dates)
        return varying if repeats and len(varying) == 1 else []
    return names if len(names) == 1 else []


def _reads_as_name(cell: str) -> bool:
    flag = re.fullmatch(r"true|false|yes|no|sim|nao|si|na|covid.*", fold(cell))
    return bool(re.search(r"[^\W\d]{2}", cell)) and not is_date(cell) and not flag
