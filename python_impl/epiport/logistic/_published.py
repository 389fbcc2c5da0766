"""Costa's constants by least squares: a and b from the cases, and then k₀ from the deaths."""

import math
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._fitting.curve_fit import check_growth, estimates_table
from epiport._fitting.search import LEVEL
from epiport._lm import lm
from epiport._lm._inference import t_interval
from epiport._parameters import Array
from epiport.logistic import _curves
from epiport.logistic._result import LogisticFit, doubts, first_counted, with_enough_deaths
from epiport.logistic._search import NearestCurve, nearest_curve


class PublishedLogistic(LogisticFit):
    def _refit(self, data: pd.DataFrame) -> LogisticFit:
        return fit_published(data[["confirmed"]], self.decay, self.free_start)


def fit_published(series: pd.DataFrame, decay: float | None, free_start: bool) -> LogisticFit:
    """The intervals are those of R's `nls`; that of k₀ takes the cases' curve as known."""
    confirmed = series["confirmed"]
    check_growth(confirmed.dropna(), fewest_days=4 + free_start)
    days = np.flatnonzero(confirmed.notna()).astype(float)
    curve = nearest_curve(days, confirmed.dropna().to_numpy(), free_start)
    estimates = _of_cases(curve)
    series, of_deaths = with_enough_deaths(series)
    if "deaths" in series:
        estimates |= _of_deaths(series["deaths"], curve, decay)
    return PublishedLogistic(
        estimates=estimates_table(estimates),
        data=series,
        cautions=(*doubts(confirmed, estimates), *of_deaths),
        decay=decay,
        free_start=free_start,
    )


def _of_cases(curve: NearestCurve) -> dict[str, Any]:
    a, b, u0 = curve.a, curve.b, curve.u0

    def with_limits(value: float, *gradient: float) -> Array:
        """The delta method, with `gradient` by log a, 1/(final size) and log u₀."""
        used = np.array(gradient[: len(curve.covariance)])
        error = np.sqrt(max(used @ curve.covariance @ used, 0))
        return np.maximum([value, *t_interval(value, error, curve.df, LEVEL)], 0)

    peak = _curves.peak_cases(a=a, b=b, u0=u0)
    peak_day: Any = peak.day
    if 0 < peak.day < math.inf:
        room = a - b * u0
        peak_day = with_limits(peak.day, -peak.day, -a / (b * room), -1 / room)
    # The interval is that of the reciprocal, which is open above when b may be 0.
    with np.errstate(divide="ignore"):
        final_cases = 1 / with_limits(b / a, 0, 1, 0)[[0, 2, 1]]
    return {
        "a": with_limits(a, a, 0, 0),
        "b": with_limits(b, b, a, 0),
        "u0": with_limits(u0, 0, 0, u0) if len(curve.covariance) > 2 else u0,
        "final_cases": final_cases,
        "peak_day": peak_day,
        "peak_daily_cases": peak.height,
    }


def _of_deaths(deaths: pd.Series, curve: NearestCurve, decay: float | None) -> dict[str, Any]:
    """Given the cases' curve, deaths since their first count are proportional to k₀."""
    pars: dict[str, Any] = {"a": curve.a, "b": curve.b, "u0": curve.u0, "v0": 0, "decay": decay}
    first_day, first_count = first_counted(deaths)
    per_k0 = _curves.deaths(np.arange(len(deaths)), k0=1, **pars)
    points = {"rise": deaths.to_numpy() - first_count, "per_k0": per_k0 - per_k0[first_day]}
    line = lm("rise ~ 0 + per_k0", points)
    if not line.rank:
        raise InputError("the model's deaths end before their first count: lower decay")
    k0 = np.maximum([line.coefficients.iloc[0], *line.confint(LEVEL).iloc[0]], 0)
    still_to_come = _curves.final_deaths(k0=k0[0], **pars) - k0[0] * per_k0[first_day]
    return {"k0": k0, "final_deaths": first_count + still_to_come}
