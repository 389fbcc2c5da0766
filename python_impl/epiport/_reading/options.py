"""The reader's options, checked once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, TypedDict

from epiport._errors import InputError
from epiport._text.wording import listed, option, quoted

_CHOICES = {
    "counts": ("cumulative", "daily"),
    "death_counts": ("cumulative", "daily"),
    "holds": ("confirmed", "deaths"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "separator": (",", ";", "\t", "|", " "),
    "repeated_dates": ("largest", "sum"),
    "blank_place": ("total", "part"),
    "gaps": ("carry", "empty"),
    "layout": ("patients", "places"),
    "weeks": ("iso", "cdc"),
    "week_day": ("first", "last"),
}
_LISTS = ("cases_column", "deaths_column", "place_columns", "holds")


class Keywords(TypedDict, total=False):
    """``ReadOptions`` as callers give them."""

    date_column: str | None
    cases_column: str | Sequence[str] | None
    deaths_column: str | Sequence[str] | None
    place_columns: str | Sequence[str] | None
    counts: str | None
    death_counts: str | None
    holds: str | Sequence[str] | None
    date_order: str | None
    decimal: str | None
    separator: str | None
    encoding: str | None
    sheet: str | None
    repeated_dates: str | None
    blank_place: str | None
    gaps: str | None
    layout: str | None
    where: Mapping[str, str | int | Sequence[str | int]] | None
    year: int | None
    weeks: str | None
    week_day: str | None


@dataclass(frozen=True)
class ReadOptions:
    date_column: str | None = None
    cases_column: tuple[str, ...] = ()
    deaths_column: tuple[str, ...] = ()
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
    layout: str | None = None
    where: dict[str, tuple[str, ...]] = field(default_factory=dict)
    year: int | None = None
    weeks: str | None = None
    week_day: str | None = None
    death_counts: str | None = None

    def form(self, measure: str) -> str | None:
        """Whether a measure was said to be cumulative or daily."""
        return (self.death_counts if measure == "deaths" else None) or self.counts


def checked(keywords: Keywords, files: int) -> ReadOptions:
    known = [field.name for field in fields(ReadOptions)]
    given: dict[str, Any] = {}
    for name, value in keywords.items():
        if name not in known:
            raise InputError(f"the reader has no option {name!r}; it has {listed(known, 30)}")
        if value is not None:
            given[name] = _OTHER_TYPES[name](value) if name in _OTHER_TYPES else _text(name, value)
    options = ReadOptions(**given)
    if options.holds and len(options.holds) != files:
        raise InputError(
            f"{option('holds')} needs one word for each file, in their order; "
            f"got {len(options.holds)} for {files}"
        )
    return options


def _several(value: object) -> tuple[object, ...]:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _text(name: str, value: object) -> object:
    values = _several(value) if name in _LISTS else (value,)
    for one in values:
        if not isinstance(one, str):
            raise InputError(f"{option(name)} must be text; got {one!r}")
        if name in _CHOICES and one not in _CHOICES[name]:
            allowed = listed(map(repr, _CHOICES[name]))
            raise InputError(f"{option(name)} must be one of {allowed}; got {quoted(one)}")
    return values if name in _LISTS else value


def _year(value: object) -> object:
    if not isinstance(value, Integral) or not 1600 <= int(value) < 2200:
        raise InputError(f"{option('year')} must be a year such as 2020; got {value!r}")
    return int(value)


def _conditions(value: object) -> object:
    kept = {k: _several(v) for k, v in value.items()} if isinstance(value, Mapping) else {"": ()}
    for column, cells in kept.items():
        if not (isinstance(column, str) and cells) or not all(
            isinstance(cell, str | Integral) for cell in cells
        ):
            raise InputError(
                f"{option('where')} must give each column's name with a value or a list of "
                f"values, as in {{'sex': 'F'}}; got {quoted(value)}"
            )
    return {column: tuple(map(str, cells)) for column, cells in kept.items()}


_OTHER_TYPES = {"year": _year, "where": _conditions}
