"""Numbered weeks, as in "2020-W13", under the ISO and the CDC conventions."""

import re
from collections.abc import Sequence
from datetime import date

from epiport._errors import InputError
from epiport._reading.options import ReadOptions
from epiport._text.spelling import fold, fold_code, words_of
from epiport._text.wording import option, quoted

_WEEK = r"(?:epi ?)?week|wk|semana|semaine|settimana|(?:kalender|melde)?woche|kw|mw|se|sem"
# Alone, "S1" can be a semester or a site.
_MARK = rf"(?:{_WEEK}|w|s(?=\d\d)) ?"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_SYSTEMS = {
    "iso": "ISO weeks, Monday to Sunday",
    "cdc": "CDC (MMWR) weeks, Sunday to Saturday",
}


def read_week(text: str, bare: bool) -> tuple[int | None, int] | None:
    """The year, if written, and the week. ``bare`` admits "2020-13" and "13", with no "W"."""
    words, mark = fold(fold_code(text)), f"(?:{_MARK})?" if bare else _MARK
    for pattern in (rf"{_YEAR} ?{mark}(?P<week>\d\d?)", rf"{mark}(?P<week>\d\d?)(?: {_YEAR})?"):
        if (match := re.fullmatch(pattern, words)) and int(match["week"]) <= 53:
            return int(match["year"]) if match["year"] else None, int(match["week"])
    return None


def names_weeks(name: str) -> bool:
    words = words_of(name)
    named = re.search(rf"\b(year|iso|mmwr)?({_WEEK})(ofyear|num|no|epi)?\b", words)
    counts = re.search(
        r"day|\bdia\b|jour|case|caso|death|count|total|this|last|current|previous|per\b", words
    )
    return bool(named) and not counts


def names_years(name: str, cells: Sequence[str]) -> bool:
    named = re.search(r"(year|\byr|\bano|\banno|annee|jahr)\b", words_of(name))
    born = re.search(r"birth|nasc|nacim|naiss|geburt", fold(name))
    years = sum(bool(re.fullmatch(_YEAR, fold_code(cell))) for cell in cells)
    return bool(named) and not born and 2 * years > len(cells)


def week_dates(
    texts: Sequence[str], headings: str, options: ReadOptions, where: str
) -> tuple[list[date | None], str]:
    """The day that dates each week, or None for other text, and a note on the convention."""
    from epiweeks import Week, Year

    american = re.search(r"mmwr|cdc|epi ?week|epidemiol|semana|\bsem?\b", words_of(headings))
    system = options.weeks or ("cdc" if american and "iso" not in fold(headings) else "iso")
    other, day = "iso" if system == "cdc" else "cdc", options.week_day or "last"
    dates: list[date | None] = []
    for text in texts:
        year, number = read_week(text, bare=True) or (None, 0)
        if year is None:
            dates.append(None)
        elif 1 <= number <= Year(year, system).totalweeks():
            week = Week(year, number, system)
            dates.append(week.enddate() if day == "last" else week.startdate())
        else:
            exists = 1 <= number <= Year(year, other).totalweeks()
            raise InputError(
                f"{where}: {quoted(text)} is not a week, since {year} has no week {number} among "
                f"{_SYSTEMS[system]}"
                + (
                    f"; give {option('weeks', other)}"
                    if exists
                    else "; correct its year, or add its count to the next week's"
                )
            )
    return dates, (
        f"The weeks were read as {_SYSTEMS[system]}, and each count is dated by its week's {day} "
        f"day; see {option('weeks', 'iso|cdc')} and {option('week_day', 'first|last')}."
    )
