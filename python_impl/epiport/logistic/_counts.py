"""Costa's constants by the counts method: one wave of new cases, on top of any earlier total."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from epiport._fitting.count_fit import CountFit, strays
from epiport._fitting.curve_fit import check_growth, estimates_table
from epiport._fitting.profile import Quantity, extreme
from epiport._fitting.reports import reports_of
from epiport._fitting.search import LEVEL, ends
from epiport._fitting.trend import Trend
from epiport._parameters import Array
from epiport.logistic._deaths import Deaths
from epiport.logistic._result import LogisticFit, doubts, with_enough_deaths
from epiport.logistic._wave import Wave

_DAYS_TO_COME = 150 * 7


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LogisticByCounts(CountFit, LogisticFit):
    _deaths: Deaths | None

    def _trend_of(self, confirmed: pd.Series) -> Trend:
        return Wave(len(confirmed) - 1).fit(reports_of(confirmed))

    def _counts(self, days: Array) -> dict[str, Array]:
        cases = super()._counts(days)
        return cases | {"deaths": self._deaths.totals(days)} if self._deaths else cases


def fit_counts(series: pd.DataFrame, decay: float | None, free_start: bool) -> LogisticFit:
    confirmed = series["confirmed"]
    check_growth(confirmed.dropna(), fewest_days=4)
    wave = Wave(len(series) - 1)
    trend = wave.fit(reports_of(confirmed))
    outline = [*ends(trend, 1), *ends(trend, 2)]
    estimates = _of_cases(wave, trend, outline, confirmed.iloc[-1])
    series, of_deaths = with_enough_deaths(series)
    deaths = Deaths(series["deaths"], wave, trend.x, decay) if "deaths" in series else None
    if deaths:
        estimates |= {"k0": deaths.k0(outline), "final_deaths": deaths.final()}
    misfit = strays(trend, "one logistic wave", "choose a period that holds a single wave")
    return LogisticByCounts(
        estimates=estimates_table(estimates),
        data=series,
        cautions=(*misfit, *doubts(confirmed, estimates), *of_deaths),
        decay=decay,
        free_start=free_start,
        _trend=trend,
        _deaths=deaths,
    )


@np.errstate(over="ignore")
def _of_cases(wave: Wave, trend: Trend, outline: list[Array], seen: float) -> dict[str, Any]:
    """`outline` holds the curves with the lowest and highest a, then share of the final size."""

    def with_limits(quantity: Quantity, if_rising: float | None, if_falling: float | None) -> Array:
        """The two last arguments are its values where the peak is infinitely far away, if any."""

        def value(x: Array) -> float:
            far = if_rising if wave.never_slows(x) else if_falling if wave.only_falls(x) else None
            return float(quantity(x)) if far is None else far

        limits = []
        for sign in (-1, 1):
            x = max(outline, key=lambda x: sign * value(x))
            if math.isfinite(value(x)):
                x = extreme(trend, quantity, sign, x)
            limits.append(value(x))
        return np.array([value(trend.x), *limits])

    x, inf = trend.x, math.inf
    peak_day = np.maximum(with_limits(wave.peak_day, inf, -inf), 0)
    b = np.exp(with_limits(wave.log_b, -inf, -inf))
    u0 = np.exp(with_limits(wave.log_cases, None, inf))
    reported_until = wave.last - len(trend.likelihood.reports.overdue)
    to_come = np.exp(with_limits(partial(wave.log_to_come, day=reported_until), inf, None))
    if 0 < peak_day[0] < inf:
        height = np.exp(x[1] + wave.log_size(x)) / 4
    else:
        height = peak_day[0] or trend.daily(np.array(0.5))
    return {
        "a": np.exp([point[1] for point in (x, *outline[:2])]),
        # A decline says nothing of how large the wave was before it.
        "b": math.nan if wave.only_falls(x) else b,
        "u0": math.nan if wave.only_falls(x) else u0,
        "final_cases": seen + _with_chance(to_come, wave, trend),
        "peak_day": peak_day,
        "peak_daily_cases": height,
    }


def _with_chance(to_come: Array, wave: Wave, trend: Trend) -> Array:
    """Widens the limits of the expected cases to come into limits of those that will be counted.

    The two errors are independent, so their squares add; on a log scale, as both are skewed.
    """
    if not 1e-9 < to_come[0] < 1e12:
        return to_come
    # Where few days are left to matter, so does the day of the week on which they begin.
    days = wave.last - len(trend.likelihood.reports.overdue) + 1 + np.arange(_DAYS_TO_COME)
    to_come = to_come * trend.expected(days).sum() / trend.daily(days).sum()
    expected = to_come[0]
    # Over the days to come, the sum of squares of the daily cases is this share of expected².
    left = expected / np.exp(wave.log_size(trend.x))
    concentration = min(np.exp(trend.x[1]) * (1 / 2 - left / 3), 1)
    by_chance = trend.range_of(expected, LEVEL, days=1 / concentration)
    centre = np.log1p(expected)
    widths = np.hypot(np.log1p(to_come[1:]) - centre, np.log1p(by_chance) - centre)
    return np.maximum([expected, *np.expm1(centre + [-1, 1] * widths)], 0)
