"""The day of each row of a case file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.date_columns import Dating
from epiport._reading.dates import ORDERS, to_dates, with_year
from epiport._reading.options import ReadOptions
from epiport._reading.weeks import read_week, week_dates
from epiport._text.spelling import fold_code
from epiport._text.wording import listed, option, quoted

NO_DAY = np.iinfo(np.int32).min
_LEAP_YEAR = 2000
_CLEAR_PAUSE = 60  # days without a date, after which a series of under a year must have begun


class Calendar:
    """Reads the dates of one file, and keeps what there is to say about them."""

    def __init__(self, file: Path, dating: Dating, options: ReadOptions) -> None:
        self._file, self._dating, self._options = file, dating, options
        self.spelling = ""  # such as "day first"
        self.notes: list[str] = []

    def row_days(
        self, cells: pd.DataFrame, series: NDArray[np.int64]
    ) -> tuple[NDArray[np.int32], "pd.Series[str]"]:
        """Each row's day since 1970-01-01, or ``NO_DAY``, and the text that it was read from."""
        names = self._dating.columns
        # A column with one date throughout, beside others, is the date of publication.
        names = [name for name in names if len(cells[name].cat.categories) > 1] or names
        written = [self._completed(cells, name, series) for name in names]
        *others, days = (self.days_of(column) for column in reversed(written))
        if any(not np.array_equal(days, other) for other in others):
            raise InputError(
                f"{self._file}: the date can be in {listed(map(quoted, names), joint=' or ')}; "
                f"choose with {option('date_column')}"
            )
        return days, written[0]

    def other_days(self, column: "pd.Series[str]") -> NDArray[np.int32]:
        """A further column of dates, which may be too few to show the order of day and month."""
        order = next((key for key, words in ORDERS.items() if words == self.spelling), None)
        options = replace(self._options, date_order=self._options.date_order or order)
        return Calendar(self._file, Dating([str(column.name)]), options).days_of(column)

    def days_of(self, column: "pd.Series[str]") -> NDArray[np.int32]:
        dates = self._dates(column.cat.categories.tolist(), str(column.name))
        numbers = [NO_DAY if day is None else np.datetime64(day).astype(int) for day in dates]
        return np.array(numbers, np.int32)[column.cat.codes.to_numpy()]

    def _dates(self, texts: Sequence[str], name: str) -> list[date | None]:
        texts = [text.split(" (")[0] for text in texts]  # a repeated heading
        where = f"{self._file}, column {quoted(name)}"
        if self._dating.unit != "week":
            dates, self.spelling = to_dates(texts, self._options.date_order, where)
            return dates
        headings = " ".join([name, *self._dating.across[:1], self._dating.year or ""])
        dates, note = week_dates(texts, headings, self._options, where)
        self.notes.append(note)
        return dates

    def _completed(
        self, cells: pd.DataFrame, name: str, series: NDArray[np.int64]
    ) -> "pd.Series[str]":
        """A column's text, with the month and year that are given elsewhere."""
        dating, column = self._dating, cells[name]
        if dating.has_year:
            return column
        if dating.month:
            column = _joined(cells[dating.month], column, "{}-{}".format)
        if dating.year:
            years = cells[dating.year]
            if dating.unit == "week":
                years = self._years_of_weeks(years, column, series)
        else:
            years = pd.Series(self._years(column, series), column.index, "category")
        return _joined(years, column, self._with_year).rename(" + ".join(dating.names) or name)

    def _years_of_weeks(
        self, years: "pd.Series[str]", weeks: "pd.Series[str]", series: NDArray[np.int64]
    ) -> "pd.Series[str]":
        """A week that spans New Year may be listed under the other year. The order shows it."""
        read = (read_week(text, bare=True) for text in weeks.cat.categories)
        week = np.array([found[1] if found else np.nan for found in read])[weeks.cat.codes]
        year = pd.to_numeric(years.cat.categories.tolist(), errors="coerce")[years.cat.codes]

        def in_order(places: "pd.Series[float]") -> bool:
            steps = places.dropna().groupby(series[places.notna()]).diff().dropna()
            return bool((steps >= 0).all() or (steps <= 0).all())

        place, shift = pd.Series(53 * year + week), np.select([week >= 52, week == 1], [-1, 1])
        if in_order(place):
            return years
        near = place.groupby(series).rolling(5, 1, center=True).median().droplevel(0).sort_index()
        moved = (((place + 53 * shift - near).abs() <= 4) & (shift != 0)).to_numpy()
        if not in_order(place + 53 * shift * moved):
            return years
        self.notes.append("By the order of the rows, a week at New Year belongs to the other year.")
        texts = np.array(years, object)
        texts[moved] = (year + shift)[moved].astype(int).astype(str)
        return pd.Series(texts, years.index, "category")

    def _with_year(self, year: object, text: str) -> str:
        text = text.split(" (")[0]
        if not any(map(str.isdigit, text)):  # empty, or "Total"
            return text.strip("-")
        if not str(year).isdigit():
            return str(year)
        if self._dating.unit == "date":
            return with_year(text, year)
        week = read_week(text, bare=True) if self._dating.unit == "week" else None
        return f"{year}-W{week[1]:02}" if week else f"{year}-{text}"

    def _years(self, column: "pd.Series[str]", series: NDArray[np.int64]) -> NDArray[np.int64]:
        first = self._options.year
        if first is None:
            raise InputError(
                f"{self._file}, column {quoted(column.name)}: the {self._dating.unit}s, such as "
                f"{quoted(column.iloc[0])}, have no year; give that of the earliest with "
                f"{option('year')}"
            )
        texts = [self._with_year(_LEAP_YEAR, text) for text in column.cat.categories]
        if self._dating.unit == "week":
            weeks = (read_week(text, bare=True) for text in texts)
            in_year = [7 * week[1] - 6 if week else 0 for week in weeks]
        else:
            dates = self._dates(texts, str(column.name))
            in_year = [day.timetuple().tm_yday if day else 0 for day in dates]
        days = np.array(in_year)[column.cat.codes.to_numpy()]
        years = np.full(len(days), first)
        if (dated := days > 0).any():
            if (turns := _turns_of_year(days[dated], series[dated])) is None:
                raise InputError(
                    f"{self._file}, column {quoted(column.name)}: the order of the rows does not "
                    "show where each year ends; add a column named year"
                )
            years[dated] += turns
        if years.max() > first:
            self.notes.append(f"The dates were taken to run from {first} into {years.max()}.")
        return years


def _joined(
    first: "pd.Series[Any]", second: "pd.Series[str]", join: Callable[[str, str], str]
) -> "pd.Series[str]":
    """Two categorical columns as one, joining each distinct pair only once."""
    left, right = ([fold_code(str(t)) for t in c.cat.categories] for c in (first, second))
    pairs = first.cat.codes.to_numpy(np.int64) * len(right) + second.cat.codes.to_numpy()
    codes, distinct = pd.factorize(pairs)
    texts = pd.Categorical([join(left[p // len(right)], right[p % len(right)]) for p in distinct])
    return pd.Series(texts[codes], second.index, name=second.name)


def _turns_of_year(days: NDArray[np.int64], series: NDArray[np.int64]) -> NDArray[np.int64] | None:
    """How many New Years precede each day of the year; None if the rows do not show it."""
    order = np.argsort(series, kind="stable")
    same = np.diff(series[order]) == 0
    steps = np.where(same, np.diff(days[order]), 0)
    forward = np.count_nonzero((steps + 183) % 366 > 183) >= np.count_nonzero(steps) / 2
    if not forward:
        order, same, steps = order[::-1], same[::-1], -steps[::-1]
    starts = np.flatnonzero(np.append(True, ~same))
    if ((steps >= 0) | (steps < -183)).all() and len(set(days[order][starts])) == 1:
        # Every series is in order and begins on the same day.
        passed = np.append(0, np.cumsum(steps < 0))
        turns = np.empty_like(days)
        turns[order] = passed - np.repeat(passed[starts], np.diff(starts, append=len(days)))
        return turns
    distinct = np.unique(days)
    pauses = np.diff(distinct, prepend=distinct[-1] - 366)
    if np.count_nonzero(pauses >= _CLEAR_PAUSE) == 1 or pauses.max() > 183:
        return np.where(days < distinct[pauses.argmax()], 1, 0)
    return None
