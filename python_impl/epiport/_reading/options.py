"""The reader's options, checked once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, TypedDict

from epiport._errors import InputError
from epiport._reading.wording import listed, option, quoted

_CHOICES = {
    "counts": ("cumulative", "daily"),
    "holds": ("confirmed", "deaths"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "separator": (",", ";", "\t", "|", " "),
    "repeated_dates": ("largest", "sum"),
    "blank_place": ("total", "part"),
    "gaps": ("carry", "empty"),
}
_LISTS = ("place_columns", "holds")


class Keywords(TypedDict, total=False):
    """``Options`` as callers give them."""

    date_column: str | None
    cases_column: str | None
    deaths_column: str | None
    place_columns: str | Sequence[str] | None
    counts: str | None
    holds: str | Sequence[str] | None
    date_order: str | None
    decimal: str | None
    separator: str | None
    encoding: str | None
    sheet: str | None
    repeated_dates: str | None
    blank_place: str | None
    gaps: str | None


@dataclass(frozen=True)
class Options:
    date_column: str | None = None
    cases_column: str | None = None
    deaths_column: str | None = None
    place_columns: tuple[str, ...] = ()
    counts: str | None = None
    holds: tuple[str, ...] = ()
    date_order: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    repeated_dates: str | None = None
    blank_place: str | None = None
    gaps: str = "carry"


def checked(keywords: Keywords, files: int) -> Options:
    known = [field.name for field in fields(Options)]
    given: dict[str, Any] = {}
    for name, value in keywords.items():
        if name not in known:
            raise InputError(f"the reader has no option {name!r}; it has {listed(known, 20)}")
        if value is None:
            continue
        several = name in _LISTS and isinstance(value, list | tuple)
        values = tuple(value) if several and isinstance(value, Sequence) else (value,)
        for one in values:
            if not isinstance(one, str):
                raise InputError(f"{option(name)} must be text; got {one!r}")
            if name in _CHOICES and one not in _CHOICES[name]:
                allowed = listed(map(repr, _CHOICES[name]))
                raise InputError(f"{option(name)} must be one of {allowed}; got {quoted(one)}")
        given[name] = values if name in _LISTS else value
    options = Options(**given)
    if options.holds and len(options.holds) != files:
        raise InputError(
            f"{option('holds')} needs one word for each file, in their order; "
            f"got {len(options.holds)} for {files}"
        )
    return options
