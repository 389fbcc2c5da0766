"""The growth rate by the counts method: if the total is exponential, so are the new cases."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epiport._fitting.count_fit import CountFit, strays
from epiport._fitting.curve_fit import estimates_table
from epiport._fitting.likelihood import DailyCurve
from epiport._fitting.reports import reports_of
from epiport._fitting.search import ends
from epiport._fitting.trend import Trend, check_reports, fit_trend
from epiport.growth import _equations
from epiport.growth._published import log_line
from epiport.growth._result import GrowthFit, from_rate

_FASTEST = 10.0  # per day


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GrowthByCounts(CountFit, GrowthFit):
    def _trend_of(self, confirmed: pd.Series) -> Trend:
        return exponential_trend(confirmed)

    @property
    def _first_infectious(self) -> float:
        """New cases a day are β·I. A running total would count those who have long recovered."""
        return float(self._trend.daily(np.array(0.5))) / (self._estimate("beta") or self.gamma)

    def _findings(self) -> list[str]:
        rate, low, high = self._row("growth_rate")
        if low <= 0 <= high:
            pace = "The data do not show whether new cases are rising or falling."
        elif rate > 0:
            pace = f"New cases double every {self._quote('doubling_time', ' days')}."
        else:
            pace = f"New cases are falling, and halve every {self._quote('halving_time', ' days')}."
        findings = [
            f"The growth rate of new cases is {self._quote('growth_rate', ' a day')}.",
            pace,
            *self._transmission(),
        ]
        if low > 0:
            immune = self._quote("vaccination_threshold", "%", 100)
            findings.append(
                f"To stop the growth, {immune} of those now susceptible would have to be immune."
            )
        return findings


def fit_counts(series: pd.DataFrame, gamma: float) -> GrowthFit:
    regression = log_line(series)
    trend = exponential_trend(series["confirmed"])
    rate = np.array([x[1] for x in (trend.x, *ends(trend, 1))])
    rate[np.abs(rate) < 1e-12] = 0
    with np.errstate(divide="ignore"):
        # The first date is the paper's day 1, and a·exp(rate·day) rises by this much on day 0.
        a = trend.daily(np.array(-1.0)) / -np.expm1(-rate[0])
    estimates = {
        "a": a if rate[0] else np.nan,
        **from_rate(rate, gamma),
        "r_squared": _explained(trend),
        "halving_time": _equations.doubling_time(-rate),
    }
    cautions = strays(trend, "one exponential curve", "fit a shorter period")
    if rate[0] < -gamma:
        cautions.append(
            f"new cases fall faster than people recover (gamma = {gamma:.3g} a day), which the SIR "
            "model does not allow, so beta and R are given as 0; gamma is probably higher"
        )
    return GrowthByCounts(
        estimates=estimates_table(estimates),
        data=series,
        cautions=tuple(cautions),
        gamma=gamma,
        regression=regression,
        _trend=trend,
    )


def exponential_trend(confirmed: pd.Series) -> Trend:
    reports = reports_of(confirmed)
    check_reports(reports, parameters=2)
    centre = np.average(reports.end, weights=reports.cases)
    curve = DailyCurve(
        lambda x, days: x[0] + x[1] * (days - centre), (-50, -_FASTEST), (60, _FASTEST)
    )
    level = np.log(reports.cases.sum() / len(reports.days))
    return fit_trend(reports, curve, np.array([level, 0]))


def _explained(trend: Trend) -> float:
    """The share of the deviance of constant new cases that the growth rate removes."""
    _, constant = trend.likelihood.maximum(trend.x * (np.arange(len(trend.x)) != 1), held=1)
    return max(1 - trend.deviance / constant, 0) if constant > 1e-9 else 0
