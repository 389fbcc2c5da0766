"""The table of cumulative counts that every fit takes, checked in one place."""

import datetime
from typing import TypeAlias

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._parameters import suggestion

Date: TypeAlias = str | datetime.date | np.datetime64


def daily_series(data: object, start: Date | None = None) -> pd.DataFrame:
    """`data` with a row for every day from `start` or its first case to its last count, in order.

    The index is named `date`. The columns are floats: `confirmed`, and `deaths` if any is given.
    A day without a count holds NaN, and a total that falls is kept.
    """
    series = _without_repeats(dated(data).sort_index(kind="stable"))
    if start is None:
        return from_first_case(series)
    return from_first_case(series.loc[checked_day(start, "start") :], with_zeros=True)


def checked_day(value: object, argument: str) -> pd.Timestamp:
    if isinstance(value, Date):
        day = pd.to_datetime(value, format="ISO8601", errors="coerce")
        if isinstance(day, pd.Timestamp):
            return day.tz_localize(None).normalize()
    raise InputError(f"{argument} must be a date like 2020-03-18, got {value!r:.60}")


def warn_of_flaws(
    series: pd.DataFrame, *, gaps: str = "left out of the fit", falls: str = "fitted as reported"
) -> None:
    """Warn of days without a count and of totals that fall, and say what is done about each."""
    for name in series:
        warn_of_days(series.index[series[name].isna()], f"{name} has no count", gaps)
        counted = series[name].dropna()
        warn_of_days(counted.index[counted.diff() < 0], f"the total of {name} falls", falls)


def dated(data: object) -> pd.DataFrame:
    """The valid counts of `data`, row for row, indexed by their dates."""
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"data must be a DataFrame of dates and counts, got {type(data).__name__}")
    if not data.columns.is_unique:
        raise InputError(f"data has two columns named {data.columns[data.columns.duplicated()][0]}")
    if "confirmed" not in data:
        hint = suggestion("confirmed", [*map(str, data.columns)], "; is {!r} a misspelling?")
        raise InputError(f"data lacks a column 'confirmed' (cumulative cases){hint}")
    dates = dates_of(data)
    names = [
        "confirmed",
        *(["deaths"] if "deaths" in data and data["deaths"].notna().any() else []),
    ]
    return pd.DataFrame({name: _counts(data[name], dates) for name in names}, index=dates)


def dates_of(data: pd.DataFrame) -> pd.DatetimeIndex:
    """Each row's day, from the column `date` or else the index."""
    given = pd.Index(data["date"]) if "date" in data else data.index
    if isinstance(given, pd.PeriodIndex):
        given = given.to_timestamp()
    if given.inferred_type not in ("datetime64", "datetime", "date", "string", "empty"):
        raise InputError(
            f"data needs dates as its index or in a column 'date', got {given.inferred_type} values"
        )
    # Only ISO text is read: 03/04/2020 could be either of two days.
    dates = pd.DatetimeIndex(pd.to_datetime(given, format="ISO8601", errors="coerce"), name="date")
    if dates.hasnans:
        raise InputError(f"data's dates must be like 2020-03-18, got {given[dates.isna()][0]!r}")
    return dates.tz_localize(None).normalize()


def _counts(column: pd.Series, dates: pd.DatetimeIndex) -> np.ndarray:
    column = column.infer_objects()
    if column.dtype.kind not in "iuf" and column.notna().any():
        raise InputError(f"data[{column.name!r}] must be numeric, got {column.dropna().iloc[0]!r}")
    counts = column.to_numpy(dtype=float, na_value=np.nan)
    if (invalid := (counts < 0) | np.isinf(counts)).any():
        raise InputError(
            f"data[{column.name!r}] must be finite and >= 0, "
            f"got {counts[invalid][0]:g} on {dates[invalid][0]:%Y-%m-%d}"
        )
    return counts


def _without_repeats(series: pd.DataFrame) -> pd.DataFrame:
    repeated = series.index.duplicated()
    if (conflicting := repeated & ~series.reset_index().duplicated().to_numpy()).any():
        raise InputError(
            f"data has different counts for {series.index[conflicting][0]:%Y-%m-%d}; "
            "it must hold one place, with one row a day"
        )
    warn_of_days(series.index[repeated], "the same row is repeated", "counted once")
    return series[~repeated]


def from_first_case(series: pd.DataFrame, *, with_zeros: bool = False) -> pd.DataFrame:
    with_cases = series.index[series["confirmed"] > 0]
    if with_cases.empty:
        raise InputError("data has no day with a confirmed case")
    counted = series["confirmed"].dropna().index
    first, last = counted[0] if with_zeros else with_cases[0], counted[-1]
    early = series.loc[series.index < first, "confirmed"]
    reason = (
        "there is no case yet" if early.notna().any() else "confirmed has no count at the start"
    )
    warn_of_days(early.index, reason, "left out")
    warn_of_days(series.index[series.index > last], "confirmed has no count at the end", "left out")
    return series.reindex(pd.date_range(first, last, name="date"))


def warn_of_days(dates: pd.Index, what: str, treatment: str) -> None:
    """Say `what` was found on these dates, if there are any, and what was done about it."""
    if len(dates):
        warn(f"{what} on {name_days(dates)}: {treatment}")


def name_days(dates: pd.Index) -> str:
    first, last = (f"{date:%Y-%m-%d}" for date in dates[[0, -1]])
    return first if len(dates) == 1 else f"{len(dates)} days between {first} and {last}"
