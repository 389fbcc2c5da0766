"""The counts of the period to be fitted, and how many were ill when it began."""

import datetime
import warnings
from typing import TypeAlias

import numpy as np
import pandas as pd

from epiport._errors import DataWarning, InputError, warn
from epiport._fitting.reports import WEEK
from epiport._fitting.series import check_series, dates_of, warn_of_days
from epiport._parameters import Array
from epiport.sirm._rates import chance_of_staying
from epiport.sirm._reconstruction import still_ill

Date: TypeAlias = str | datetime.date | np.datetime64


def select(
    data: pd.DataFrame, start: Date | None, end: Date | None, population: float, gaps: str
) -> tuple[pd.DataFrame, Array]:
    """The period's counts, and the cases (or NaN) of every day up to its end, from the first."""
    falls = "fitted as reported, which pulls down the rates of the weeks around"
    if start is None and end is None:
        whole = counts = check_series(data, gaps=gaps, falls=falls)
    else:
        # Oddities outside the period are not worth a warning.
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            whole = check_series(data)
        counts = check_series(_period(data, whole, start, end), gaps=gaps, falls=falls)
    counts = counts.reindex(columns=["confirmed", "deaths"])
    _refuse_impossible(counts, population)
    unchanged = counts.index[counts["confirmed"].diff() == 0]
    warn_of_days(unchanged, "there is no new case, or no bulletin,", "fitted as reported")
    return counts, whole.loc[: counts.index[-1], "confirmed"].to_numpy()


def _period(
    data: pd.DataFrame, whole: pd.DataFrame, start: Date | None, end: Date | None
) -> pd.DataFrame:
    dates = dates_of(data)
    first, last = _day(start, "start", dates.min()), _day(end, "end", dates.max())
    covered = f"{whole.index[0]:%Y-%m-%d} to {whole.index[-1]:%Y-%m-%d}"
    asked = f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if not (whole.loc[first:last, "confirmed"] > 0).any():
        raise InputError(f"data has no case from start to end ({asked}); it covers {covered}")
    if first < dates.min() or last > dates.max():
        warn(f"the period asked for is {asked}, but the data cover only {covered}")
    return data[(dates >= first) & (dates <= last)]


def without_gaps(counts: Array) -> Array:
    """`counts` with a straight line drawn through each run of NaN."""
    seen = np.flatnonzero(~np.isnan(counts))
    return np.interp(np.arange(len(counts)), seen, counts[seen])


def daily_deaths(counts: pd.DataFrame, confirmed: Array) -> Array:
    """The deaths without gaps. Before their first count they keep its ratio to the cases."""
    deaths = counts["deaths"].to_numpy(copy=True)
    if np.isnan(deaths).all():
        return np.zeros(len(deaths))
    first = np.argmin(np.isnan(deaths))
    deaths[:first] = deaths[first] * np.minimum(confirmed[:first] / max(confirmed[first], 1), 1)
    return without_gaps(deaths)


def active_at_start(history: Array, days: int, tau: float) -> tuple[float, float]:
    """The active cases when the last `days` of `history` begin, and how many of them are a guess.

    The cases before the first row have no dates. They are taken to have come at the pace of the
    first fortnight, which at the start of an epidemic leaves all of them still active.
    """
    before = len(history) - days
    new = np.diff(np.maximum.accumulate(without_gaps(history)))
    undated = _undated(history, tau)
    q = chance_of_staying(tau)
    active = still_ill(np.append(undated, q * new[:before]), q)[-1]
    return float(active), float(undated * q**before if undated < history[0] / 2 else 0)


def active_range(history: Array, days: int, tau: float, alive: float) -> tuple[float, float]:
    """The fewest and most who may have been ill when the last `days` of `history` begin.

    Where the cases before the first row are not all taken as active, the guess may be twice out.
    """
    likely, _ = active_at_start(history, days, tau)
    undated = _undated(history, tau)
    left = chance_of_staying(tau) ** (len(history) - days)
    doubt = np.array([-min(undated / 2, history[0] - undated), min(undated, history[0] - undated)])
    fewest, most = np.maximum(np.minimum(likely + left * doubt, alive), 1).tolist()
    return fewest, most


def _undated(history: Array, tau: float) -> float:
    new = np.diff(np.maximum.accumulate(without_gaps(history)))
    return float(min(history[0], tau * new[: 2 * WEEK].mean()))


def _day(value: object, argument: str, default: pd.Timestamp) -> pd.Timestamp:
    if value is None:
        return default
    if isinstance(value, Date):
        day = pd.to_datetime(value, format="ISO8601", errors="coerce")
        if isinstance(day, pd.Timestamp):
            return day.tz_localize(None).normalize()
    raise InputError(f"{argument} must be a date like 2020-03-18, got {value!r:.60}")


def _refuse_impossible(counts: pd.DataFrame, population: float) -> None:
    if len(counts) <= WEEK:
        raise InputError(f"data must span at least {WEEK + 1} days with cases, got {len(counts)}")
    cases, deaths = counts.max()
    if cases >= population:
        raise InputError(f"population must exceed the {cases:,.0f} cases, got {population:,.0f}")
    if deaths > cases:
        raise InputError(
            f"data must have no more deaths than cases, got {deaths:,.0f} and {cases:,.0f}; "
            "are the columns swapped?"
        )
