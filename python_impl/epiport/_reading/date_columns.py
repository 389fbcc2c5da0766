"""Which columns of a table, or which of its headings, date the counts."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from epiport._errors import InputError
from epiport._reading.dates import is_date, with_year
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import date_rank, meanings
from epiport._reading.weeks import names_weeks, names_years, read_week
from epiport._text.tables import HEADING, Table
from epiport._text.wording import listed, option, quoted


@dataclass
class Dating:
    """Where a row's date is written. Of several ``columns`` any will do, if they agree."""

    columns: list[str]
    unit: str = "date"  # or "week", or "day" of the month
    has_year: bool = True  # otherwise it is in the column `year`, or in the option
    year: str | None = None
    month: str | None = None
    across: list[str] = field(default_factory=list)  # the headings that are dates

    @property
    def names(self) -> list[str]:
        """The columns to load, from the year down."""
        own = [] if self.across else self.columns
        return [*filter(None, [self.year, self.month]), *own]


def find_dating(table: Table, names: list[str], options: ReadOptions) -> Dating:
    """How the table is dated, by one of ``names`` or by its header."""
    if options.date_column is not None:
        named = table.named(options.date_column, "date_column")
        if not _mostly(table.sample[named], lambda cell: is_date(cell, numbers=True)):
            if dating := _without_dates(table, [named], options):
                return dating
            _ask_if_weeks(table, table.sample[named], f"the values of {quoted(named)}")
        return Dating([named])
    ranked = {
        rank: [
            name
            for name in names
            if date_rank(name) == rank and holds_dates(table.sample[name], rank is not None)
        ]
        for rank in (0, 1, None)
    }
    # Beside a column of dates, the heading 28079 is a code.
    if not ranked[0] and (across := _across(table, lambda name: is_date(name, numbers=True))):
        return Dating([HEADING], across=across)
    if columns := ranked[0] or ranked[1] or ranked[None]:
        return Dating(columns)
    by_meaning = {meanings(name): name for name in names}
    year, month, day = (by_meaning.get(frozenset({part})) for part in ("year", "month", "day"))
    day = day or (by_meaning.get(frozenset({"date"})) if year else None)  # year, month, date
    if month and day and not _mostly(table.sample[day], _lacks_year):
        return Dating([day], "day", False, year, month)
    if across := _across(table, lambda name: read_week(name, bare=bool(options.weeks)) is not None):
        return Dating([HEADING], "week", _weeks_have_year(across), across=across)
    if dating := _without_dates(table, names, options):
        return dating
    if across := _across(table, _lacks_year):
        return Dating([HEADING], has_year=False, across=across)
    _ask_if_weeks(table, [name for name in table.names if name[:1].isdigit()], "the headings")
    seen = (f"{quoted(n)} ({quoted(c[0])})" for n, c in table.sample.items() if c)
    raise InputError(
        f"{table.path}: no column holds dates or numbered weeks. The columns, with their first "
        f"values, are {listed(seen, 20)}; name one with {option('date_column')}"
    )


def _ask_if_weeks(table: Table, texts: list[str], what: str) -> None:
    """Bare numbers such as 2021_3 can be weeks or months, so only the user can say."""
    if len(texts) > 1 and _mostly(texts, lambda text: read_week(text, bare=True) is not None):
        raise InputError(
            f"{table.path}: {what}, such as {quoted(texts[0])}, are not dates. If they are "
            f"numbered weeks, say which kind with {option('weeks', 'iso|cdc')}"
        )


def holds_dates(cells: list[str], numbers: bool) -> bool:
    return _mostly(cells, lambda cell: is_date(cell, numbers))


def _mostly(cells: list[str], test: Callable[[str], bool]) -> bool:
    return bool(cells) and 2 * sum(map(test, cells[:20])) >= len(cells[:20])


def _lacks_year(text: str) -> bool:
    return not re.fullmatch(r"\d+[.,]\d+", text) and is_date(with_year(text, 2000))


def _across(table: Table, dates: Callable[[str], bool]) -> list[str]:
    headed = [name for name in table.names if dates(name.split(" (")[0])]
    if len(headed) < 2:
        return []
    for name in table.names[table.names.index(headed[0]) : table.names.index(headed[-1])]:
        if name not in headed and name[0].isdigit():
            raise InputError(f"{table.path}: the heading {quoted(name)} is not a date")
    return headed


def _without_dates(table: Table, names: list[str], options: ReadOptions) -> Dating | None:
    """Days with no year, or else numbered weeks."""
    years = [name for name in table.names if names_years(name, table.sample[name])]
    if days := [name for name in names if _holds_days(name, table.sample[name], options)]:
        return Dating(days, has_year=False, year=next(iter(years), None))
    weeks = [name for name in names if _holds_weeks(name, table.sample[name], options)]
    if whole := [name for name in weeks if _weeks_have_year(table.sample[name])]:
        return Dating(whole, "week")
    # In the first days of January, a week's year can differ from the calendar's.
    years.sort(key=lambda name: not re.search("(?i)iso|epi|mmwr|week", name))
    return Dating(weeks, "week", False, next(iter(years), None)) if weeks else None


def _holds_days(name: str, cells: list[str], options: ReadOptions) -> bool:
    """Unless the heading says so, "5-9" is an age group; and Mar-20, Apr-20 are months."""
    numbers = {re.sub(r"\D", "", cell) for cell in cells}
    named = (
        date_rank(name) is not None
        or options.date_column
        or any(map(str.isalpha, "".join(cells[:1])))
    )
    return bool(named) and not len(numbers) == 1 < len(set(cells)) and _mostly(cells, _lacks_year)


def _holds_weeks(name: str, cells: list[str], options: ReadOptions) -> bool:
    bare = names_weeks(name)
    if not bare and (date_rank(name) is not None or options.date_column):
        # 2020-03 is as likely a month, but 2020-13 is not.
        found = filter(None, (read_week(cell, bare=True) for cell in cells))
        bare = bool(options.weeks) or any(year and week > 12 for year, week in found)
    return _mostly(cells, lambda cell: read_week(cell, bare) is not None)


def _weeks_have_year(cells: list[str]) -> bool:
    return _mostly(cells, lambda cell: bool((read_week(cell, bare=True) or [None])[0]))
