"""Dates in their many spellings, with the order of day and month decided once per column."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from epiport._errors import InputError
from epiport._text.spelling import fold
from epiport._text.wording import option, quoted

_MONTH_NAMES = (
    "january janeiro enero gennaio janvier januar janner",
    "february fevereiro febrero febbraio fevrier februar",
    "march marco marzo mars marz mrz",
    "april abril aprile avril",
    "may maio mayo maggio mai",
    "june junho junio giugno juin juni",
    "july julho julio luglio juillet juli",
    "august agosto aout",
    "september setembro septiembre setiembre settembre septembre",
    "october outubro octubre ottobre octobre oktober",
    "november novembro noviembre novembre",
    "december dezembro diciembre dicembre decembre dezember",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # juin or juillet
}
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_TIME = re.compile(r"(?:(?<=\d)T|[\s,]+)\d{1,2}:\d\d.*$", re.IGNORECASE)
# R puts an X before a column name that starts with a digit.
_NUMERIC = re.compile(r"[xX]?(\d{1,4})([-/. _]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_EXCEL_DAY_ZERO, _UNIX_DAY_ZERO = date(1899, 12, 30), date(1970, 1, 1)


def is_date(text: str, numbers: bool = False) -> bool:
    """Whether some order of day and month reads this; ``numbers`` admits day serials."""
    return bool(_readings(text, numbers))


def with_year(text: str, year: object) -> str:
    """A day and month, such as "13.03." or "March 13", completed."""
    return f"{re.sub(r'[-/. ]+', '/', text.strip('. '))}/{year}"


def to_dates(texts: Sequence[str], order: str | None, where: str) -> tuple[list[date | None], str]:
    """Each text's date or None, and a few words on how they were read ("" if plain).

    A time of day and its zone are dropped: the day is the one written.
    """
    readings = [_readings(text, numbers=True) for text in texts]
    open_ones = {t: r for t, r in zip(texts, readings, strict=True) if r and "" not in r}
    if not open_ones:
        serials = any(re.fullmatch(r"\d{5}([.,]\d+)?|\d{9,13}", text) for text in texts)
        return [r.get("") for r in readings], "spreadsheet or Unix time, in UTC" if serials else ""
    if order is None:
        order = _find_order(open_ones, where)
        _check_not_swapped([r[""] for r in readings if "" in r], open_ones, order, where)
    return [r.get("", r.get(order)) for r in readings], ORDERS[order]


def _readings(text: str, numbers: bool) -> dict[str, date]:
    """The date under each order that gives one, or under "" when order does not arise."""
    text = _TIME.sub("", text.strip())
    found: dict[str, date | None] = {}
    if match := _NUMERIC.fullmatch(text) or re.fullmatch(r"(\d{4})()(\d\d)(\d\d)(?:\.0)?", text):
        a, _, b, c = match.groups()
        if len(a) == 4:
            found = {"": _date(a, b, c)}
        else:
            found = {"dmy": _date(c, b, a), "mdy": _date(c, a, b), "ymd": _date(a, b, c)}
    elif re.fullmatch(r"\d{1,13}([.,]\d+)?", text):
        found = {"": _from_serial(float(text.replace(",", "."))) if numbers else None}
    elif len(text) < 50:
        found = _with_month_name(text)
    return {order: day for order, day in found.items() if day}


def _with_month_name(text: str) -> dict[str, date | None]:
    words = re.findall(r"[a-z]+|\d+", fold(text))
    digits = [word for word in words if word.isdigit()]
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    if len(digits) != 2 or not months:
        return {}
    month = str(months[-1])  # an earlier "mar" is martes, Tuesday
    day, year = reversed(digits) if len(digits[0]) == 4 else digits
    usual = _date(year, month, day)
    if re.fullmatch(r"\d\d[-/. ]?[^\W\d]+\.?[-/. ]?\d\d", text):  # 20-Mar-10 may be year first
        return {"dmy": usual, "mdy": usual, "ymd": _date(day, month, year)}
    return {"": usual}


def _from_serial(number: float) -> date | None:
    if 20_000 <= number < 80_000:
        return _EXCEL_DAY_ZERO + timedelta(days=int(number))
    for per_second in (1, 1000):
        if 3e8 <= number / per_second < 4e9:
            return _UNIX_DAY_ZERO + timedelta(seconds=number / per_second)
    return None


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    try:
        return date(full, int(month), int(day)) if 1600 <= full < 2200 else None
    except ValueError:
        return None


def _span(days: list[date]) -> timedelta:
    return max(days) - min(days)


def _find_order(readings: dict[str, dict[str, date]], where: str) -> str:
    fitting = {
        order: [days[order] for days in readings.values()]
        for order in ORDERS
        if all(order in days for days in readings.values())
    }
    advice = f"say which with {option('date_order', 'dmy|mdy|ymd')}"
    if not fitting:
        first, second = (
            quoted(next((text for text, days in readings.items() if order not in days), ""))
            for order in ("dmy", "mdy")
        )
        raise InputError(
            f"{where} mixes spellings: {first} is not day first and {second} is not month "
            "first; write the dates one way"
        )
    # Most of 15/03/20, 16/03/20, ... can be read year first too, but then lie years apart.
    spans = {order: _span(days) for order, days in fitting.items()}
    if "ymd" in spans and any(spans[o] <= spans["ymd"] for o in spans if o != "ymd"):
        del fitting["ymd"]
    order, *others = fitting
    for other in others:
        for text, days in readings.items():
            if days[order] != days[other]:
                raise InputError(
                    f"{where}: the dates can be read {ORDERS[order]} or {ORDERS[other]} "
                    f"({quoted(text)} is {days[order]} or {days[other]}); {advice}"
                )
    return order


def _check_not_swapped(
    plain: list[date], readings: dict[str, dict[str, date]], order: str, where: str
) -> None:
    """A spreadsheet in another locale converts the days up to 12, swapped, and leaves the rest."""
    written = [days[order] for days in readings.values()]
    if plain and all(day.day <= 12 for day in plain) and all(day.day > 12 for day in written):
        swapped = [date(day.year, day.day, day.month) for day in plain]
        if _span(swapped + written) < _span(plain + written):
            raise InputError(
                f"{where} mixes dates such as {max(plain)} with text such as "
                f"{quoted(next(iter(readings)))}: a spreadsheet seems to have swapped day and "
                f"month. Use the original file, or accept them with {option('date_order')}"
            )
