"""Which columns of a table hold the dates, the places and the counts."""

import re
from dataclasses import dataclass, field

from epiport._errors import InputError
from epiport._reading import vocabulary
from epiport._reading.count_columns import find_counts, near_misses
from epiport._reading.dates import is_date
from epiport._reading.options import Options
from epiport._reading.spelling import fold
from epiport._reading.tables import Table
from epiport._reading.vocabulary import LEVELS, meanings
from epiport._reading.wording import listed, option, quoted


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
    free = [name for name in table.names if name not in taken]
    layout.counts, layout.kind = find_counts(table, free, bool(layout.wide), options, holds)
    layout.notes = near_misses(table, free, layout.counts, options, holds)
    taken |= {layout.kind or "", *(name for names in layout.counts.values() for name in names)}
    free = [name for name in table.names if name not in taken]
    _find_places(table, free, options, layout)
    free = [name for name in free if name not in layout.keys]
    layout.level = next((name for name in free if meanings(name) == {"level"}), None)
    layout.groups = [name for name in free if meanings(name) == {"group"}]
    layout.population = next(filter(vocabulary.is_population, free), None)
    return layout


def _mostly_dates(cells: list[str], numbers: bool) -> bool:
    return bool(cells) and 2 * sum(is_date(cell, numbers) for cell in cells[:20]) >= len(cells[:20])


def _find_dates(table: Table, options: Options, layout: Layout) -> None:
    if options.date_column is not None:
        layout.dates = [table.named(options.date_column, "date_column")]
        return
    headed = [name for name in table.names if is_date(name.split(" (")[0], numbers=True)]
    dated = any(vocabulary.date_rank(name) == 0 for name in table.names)  # 28079 may be a code
    if len(headed) >= 2 and not dated:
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


def _find_places(table: Table, free: list[str], options: Options, layout: Layout) -> None:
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
