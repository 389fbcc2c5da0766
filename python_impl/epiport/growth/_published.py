"""Abreu's estimate of the transmission rate, from a straight line through log cases."""

import numpy as np
import pandas as pd

from epiport._fitting.curve_fit import check_growth, estimates_table
from epiport._fitting.search import LEVEL
from epiport._lm import LinearModel, lm
from epiport.growth._result import GrowthFit, from_rate


class PublishedGrowth(GrowthFit):
    def _refit(self, data: pd.DataFrame) -> GrowthFit:
        return fit_published(data, self.gamma)


def fit_published(series: pd.DataFrame, gamma: float) -> GrowthFit:
    """Regress log cumulative cases on the day (equation 15)."""
    regression = log_line(series)
    log_a, rate = np.column_stack([regression.coefficients, regression.confint(LEVEL)])
    estimates = {"a": np.exp(log_a), **from_rate(rate, gamma), "r_squared": regression.r_squared}
    cautions = [f"the growth is not exponential: {x}; fit a shorter period" for x in paces(series)]
    if (zeros := series["confirmed"] == 0).any():
        cautions.append(
            f"confirmed is back at 0, which has no logarithm, on {zeros.sum()} days: left out"
        )
    return PublishedGrowth(
        estimates=estimates_table(estimates),
        data=series.mask(zeros),
        cautions=tuple(cautions),
        gamma=gamma,
        regression=regression,
    )


def log_line(series: pd.DataFrame) -> LinearModel:
    points = _points(series)
    check_growth(points["confirmed"], fewest_days=3)
    return lm("log(confirmed) ~ day", points)


def paces(series: pd.DataFrame) -> list[str]:
    """R² stays high on a running total even when its growth rate halves, so look at the halves."""
    points = _points(series)
    if len(points) < 8:
        return []
    middle = len(points) // 2
    early, late = (
        np.polyfit(half["day"], np.log(half["confirmed"]), 1)[0].round(12) + 0.0
        for half in (points.iloc[: middle + 1], points.iloc[middle:])
    )
    if early <= 2 * late and late <= 2 * early:
        return []
    return [
        f"its rate is {early:.2g} a day in the period's first half and {late:.2g} in the second"
    ]


def _points(series: pd.DataFrame) -> pd.DataFrame:
    return series.assign(day=np.arange(1, len(series) + 1))[series["confirmed"] > 0]
