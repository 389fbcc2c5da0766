"""The negative binomial likelihood of reported cases about a curve."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from epiport._errors import SolverError
from epiport._fitting.reports import WEEK, Days, Reports
from epiport._fitting.scatter import best_dispersion, deviances
from epiport._fitting.search import Surface
from epiport._parameters import Array

_TINY = 1e-100  # a complex step gives derivatives to full precision
_LOG_RANGE = 300


@dataclass(frozen=True)
class DailyCurve:
    """`log_daily(x, days)` is the log of the new cases on `days`, for `x` from `low` to `high`.

    `x[0]` is added to it. It must broadcast over each `x[i]`, and take complex numbers.
    """

    log_daily: Callable[[Any, Any], Any]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Likelihood(Surface):
    """A day's count has the variance mean + `dispersion`·mean², and days are independent.

    A point `x` holds the curve's parameters, then the log factors of the weekly rhythm. `groups`
    gives the factor of each day of the week, counted from day 0. Factor 0 is not a parameter.
    """

    reports: Reports
    curve: DailyCurve
    groups: tuple[int, ...] = (0,) * WEEK
    dispersion: float = 0.0

    @cached_property
    def bounds(self) -> Array:
        factors = np.full(max(self.groups), 12.0)
        return np.array([[*self.curve.low, *-factors], [*self.curve.high, *factors]])

    def rhythm(self, x: Array, days: Days) -> Array:
        """The factor of each of `days`. A week's factors average 1."""
        week = np.exp(np.append(0, x[len(self.curve.low) :]))[list(self.groups)]
        factors: Array = (week / week.mean())[days % WEEK]
        return factors

    def means(self, x: Array) -> Array:
        days = self.reports.days
        return self.reports.add_up(_exp(self.curve.log_daily(x, days)) * self.rhythm(x, days))

    def variances(self, means: Array) -> Array:
        return means * (1 + self._excess * means)

    def deviance(self, means: Array) -> float:
        return float(np.sum(deviances(self.reports.cases, means, self._excess)))

    def expansion(self, x: Array, held: int | None = None) -> tuple[float, Array, Array]:
        days, y, size = self.reports.days, self.reports.cases, len(self.curve.low)
        logs = self.curve.log_daily((x[:size, None] + 1j * _TINY * np.eye(size)), days[:, None])
        daily, slopes = _exp(logs[:, 0].real), logs.imag / _TINY
        if len(x) > size:
            week = self.rhythm(x, np.arange(WEEK))
            members = np.equal.outer(self.groups, np.arange(1, len(x) - size + 1))
            daily *= week[days % WEEK]
            slopes = np.hstack([slopes, (members - week @ members / WEEK)[days % WEEK]])
        means = self.reports.add_up(daily)
        slopes = self.reports.add_up(daily[:, None] * slopes) / means[:, None]
        damping = 1 + self._excess * means
        weights = means / damping * (1 + self._excess * y) / damping
        return self.deviance(means), (y - means) / damping @ slopes, slopes.T * weights @ slopes

    def with_best_dispersion(self, x: Array) -> tuple["Likelihood", Array]:
        """The curve and the dispersion in turn, until neither moves."""
        found = self
        for _ in range(200):
            x, _ = found.maximum(x)
            dispersion = best_dispersion(self.reports.cases, found.means(x), self.reports.spans)
            if abs(dispersion - found.dispersion) <= 1e-6 * dispersion:
                return found, x
            found = replace(self, dispersion=dispersion)
        raise SolverError("the search for the likeliest curve did not settle")

    @cached_property
    def _excess(self) -> Array:
        """A report that covers several days is a sum, and so varies less."""
        return self.dispersion / self.reports.spans


def _exp(logs: Array) -> Array:
    return np.exp(np.minimum(np.maximum(logs, -_LOG_RANGE), _LOG_RANGE))  # quicker than clip
