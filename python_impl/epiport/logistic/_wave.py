"""Equation 5 as a wave of new cases, in parameters that suit a search.

They are the log of the wave's cases within the period, log a, and the share of its final size that
it has reached, averaged over the period. A share of 0 is unchecked growth and a share of 1 is
exponential decline, so both are plain bounds rather than a peak infinitely far away.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epiport._fitting.likelihood import DailyCurve
from epiport._fitting.reports import Reports
from epiport._fitting.trend import Trend, check_reports, fit_trend
from epiport._parameters import Array

_EDGE = 1e-8
_FASTEST = 10.0  # per day


@dataclass(frozen=True)
class Wave:
    """The wave over days 0 to `last`. Each method takes its parameters, real or complex."""

    last: int

    def fit(self, reports: Reports) -> Trend:
        check_reports(reports, parameters=3)
        low, high = (-50, np.log(0.01 / self.last), _EDGE), (60, np.log(_FASTEST), 1 - _EDGE)
        return fit_trend(reports, DailyCurve(self.log_daily, low, high), self._start(reports))

    def log_daily(self, x: Any, days: Any) -> Any:
        a, z = np.exp(x[1]), self._logit(x)
        return x[0] - _log_rise(z, a * self.last) + _log_rise(z + a * (days - 1), a)

    def log_size(self, x: Any) -> Any:
        """Of the whole wave, a/b."""
        return x[0] - _log_rise(self._logit(x), np.exp(x[1]) * self.last)

    def log_b(self, x: Any) -> Any:
        return x[1] - self.log_size(x)

    def log_cases(self, x: Any, days: Any = 0) -> Any:
        """Of the wave's cases up to `days`, u(t)."""
        return self.log_size(x) - _softplus(-self._logit(x) - np.exp(x[1]) * days)

    def log_to_come(self, x: Any, day: int) -> Any:
        """Of the wave's cases after `day`."""
        return self.log_size(x) - _softplus(self._logit(x) + np.exp(x[1]) * day)

    def peak_day(self, x: Any) -> Any:
        return -self._logit(x) / np.exp(x[1])

    @staticmethod
    def never_slows(x: Array) -> bool:
        return bool(x[2] < 2 * _EDGE)

    @staticmethod
    def only_falls(x: Array) -> bool:
        return bool(x[2] > 1 - 2 * _EDGE)

    def _logit(self, x: Any) -> Any:
        """Of the share of the final size on day 0."""
        whole = np.exp(x[1]) * self.last
        after, before = whole * x[2], whole * (1 - x[2])
        return np.log(-np.expm1(-after)) - np.log(-np.expm1(-before)) - before

    def _start(self, reports: Reports) -> Array:
        """The best point of a grid, for Poisson counts."""
        rates = np.linspace(np.log(1 / self.last), np.log(2), 15)
        grid = np.reshape(np.meshgrid(0.0, rates, np.linspace(0.02, 0.98, 25)), (3, -1))
        shares = reports.add_up(np.exp(self.log_daily(grid, reports.days[:, None]))) + 1e-300
        best = np.argmax(reports.cases @ np.log(shares / shares.sum(axis=0)))
        return np.append(np.log(reports.cases.sum()), grid[1:, best])


def _log_rise(z: Any, step: Any) -> Any:
    """log(expit(z + step) − expit(z)), without the subtraction."""
    return np.log(-np.expm1(-step)) - _softplus(z) - _softplus(-z - step)


def _softplus(z: Any) -> Any:
    """log(1 + exp(z)), which NumPy and SciPy offer for real numbers only."""
    positive = z * (np.real(z) > 0)
    return positive + np.log1p(np.exp(z - 2 * positive))
