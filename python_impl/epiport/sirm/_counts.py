"""The counts of the period to be fitted, and how many were ill when it began."""

import warnings

import numpy as np
import pandas as pd

from epiport._errors import DataWarning, InputError, warn
from epiport._fitting.reports import WEEK
from epiport._fitting.series import (
    Date,
    checked_day,
    daily_series,
    dates_of,
    warn_of_days,
    warn_of_flaws,
)
from epiport._parameters import Array
from epiport.sirm._rates import chance_of_staying
from epiport.sirm._reconstruction import still_ill

_GAPS = {"calibrated": "left out of the fit", "published": "filled in along a straight line"}
_AS_REPORTED = "fitted as reported, which pulls down the rates of the weeks around"
_FEWEST_FOR_A_PACE = 70  # cases in the first week


def select(
    data: pd.DataFrame, start: Date | None, end: Date | None, population: float, method: str
) -> tuple[pd.DataFrame, pd.Series]:
    """The period's counts, and the cases (or NaN) of every day up to its end, from the first."""
    if start is None and end is None:
        whole = counts = daily_series(data)
    else:
        # Oddities outside the period are not worth a warning.
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            whole = daily_series(data)
        counts = daily_series(_period(data, whole, start, end))
    for name in counts:
        is_mended = (name, method) == ("confirmed", "calibrated")
        falls = "taken as a correction" if is_mended else _AS_REPORTED
        warn_of_flaws(counts[[name]], gaps=_GAPS[method], falls=falls)
    counts = counts.reindex(columns=["confirmed", "deaths"])
    _refuse_impossible(counts, population)
    unchanged = counts.index[counts["confirmed"].diff() == 0]
    warn_of_days(unchanged, "there is no new case, or no bulletin,", "fitted as reported")
    return counts, whole.loc[: counts.index[-1], "confirmed"]


def _period(
    data: pd.DataFrame, whole: pd.DataFrame, start: Date | None, end: Date | None
) -> pd.DataFrame:
    dates = dates_of(data)
    first = dates.min() if start is None else checked_day(start, "start")
    last = dates.max() if end is None else checked_day(end, "end")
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
    is_guessed = not history[0] / 2 <= undated <= history[0]
    return float(active), float(undated * q**before if is_guessed else 0)


def active_range(history: Array, days: int, tau: float, alive: float) -> tuple[float, float]:
    """The fewest and most who may have been ill when the last `days` of `history` begin.

    Where the cases before the first row are not all taken as active, the guess may be twice out.
    """
    likely, _ = active_at_start(history, days, tau)
    undated = _undated(history, tau)
    left = chance_of_staying(tau) ** (len(history) - days)
    room = history[0] - undated if undated <= history[0] else np.inf
    doubt = np.array([-min(undated / 2, room), min(undated, room)])
    alive += 2 * uncounted(history, tau)
    fewest, most = np.maximum(np.minimum(likely + left * doubt, alive), 1).tolist()
    return fewest, most


def _undated(history: Array, tau: float) -> float:
    new = np.diff(np.maximum.accumulate(without_gaps(history)))
    return float(min(history[0], tau * new[: 2 * WEEK].mean())) + uncounted(history, tau)


def uncounted(history: Array, tau: float) -> float:
    """The persons who were ill on the first day, beyond its total: the counting began late.

    New cases that start at c a day and grow at the rate r take c / (r + 1/τ) who are ill.
    """
    new = np.diff(np.maximum.accumulate(without_gaps(history)))[: 2 * WEEK]
    if len(new) < WEEK or new[:WEEK].sum() < _FEWEST_FOR_A_PACE:
        return 0.0

    def growth(days: Array) -> float:
        half = len(days) // 2
        ratio = (1 + days[-half:].sum()) / (1 + days[:half].sum())
        return max(float(np.log(ratio)) / (len(days) - half), -0.75 / tau)

    def ill(rate: float) -> float:
        first = new[:WEEK].sum() / np.exp(rate * (np.arange(WEEK) + 0.5)).sum()
        return float(first / (rate + 1 / tau))

    # A first week that grew much faster than the second may well have come from the first total.
    is_late = ill(max(growth(new), growth(new[:WEEK]))) > 2 * history[0]
    return ill(growth(new)) - history[0] if is_late else 0.0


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
