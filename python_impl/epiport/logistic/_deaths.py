"""Equation 4 for the counts method: deaths in proportion to the cases of the fitted wave."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import logsumexp, stdtrit

from epiport._fitting.reports import reports_of
from epiport._fitting.search import LEVEL
from epiport._parameters import Array
from epiport.logistic import _curves
from epiport.logistic._wave import Wave

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False)
class Deaths:
    """k₀ is such that the curve has as many deaths as `counts`, which is Poisson's estimate.

    `x` holds the parameters of `wave`. `decay` is as in `epiport.logistic.deaths`.
    """

    counts: pd.Series
    wave: Wave
    x: Array
    decay: float | None

    def totals(self, days: Array) -> Array:
        """Cumulative deaths, and NaN before their first count."""
        first = self._counted[0]
        with np.errstate(over="ignore"):
            new = np.exp(self.log_k0 + self._log_daily(first, int(days.max(initial=first))))
            totals = self.counts.iloc[first] + np.append(0, np.cumsum(new))
        return np.take(np.append(np.full(first, np.nan), totals), days.astype(int))

    def final(self) -> float:
        """The last count, and the curve's deaths after it."""
        last, x = self._counted[-1], self.x
        return _curves.final_deaths(
            a=np.exp(x[1]),
            b=0 if self.wave.never_slows(x) else np.exp(self.wave.log_b(x)),
            u0=np.exp(self.wave.log_cases(x, last)),
            k0=np.exp(self.log_k0 - self._decay * last),
            v0=self.counts.iloc[last],
            decay=self.decay,
        )

    def k0(self, others: list[Array]) -> Array | float:
        """With limits for the scatter of deaths and for `others`, the extreme curves of cases."""
        if self.wave.only_falls(self.x):
            return math.nan
        reports = reports_of(self.counts)
        total = reports.cases.sum()
        if self.log_k0 == -math.inf or not total or len(reports) < 2:
            return math.exp(self.log_k0)
        logs = self._log_daily(0, len(self.counts))[reports.days - 1]
        misses = reports.cases - total * reports.add_up(np.exp(logs - logsumexp(logs)))
        error = np.sqrt(max(misses @ misses, total)) / total
        by_deaths = stdtrit(len(reports) - 1, (1 + LEVEL) / 2) * error
        shifts = [0, *(replace(self, x=x).log_k0 - self.log_k0 for x in others)]
        low, high = np.hypot(by_deaths, [min(shifts), max(shifts)])
        with np.errstate(over="ignore"):
            return np.exp([self.log_k0, self.log_k0 - low, self.log_k0 + high])

    @cached_property
    def _counted(self) -> list[int]:
        return list(np.flatnonzero(self.counts.notna()))

    @property
    def _decay(self) -> float:
        return float(np.exp(self.x[1]) / 2 if self.decay is None else self.decay)

    @cached_property
    def log_k0(self) -> float:
        first, last = self._counted[0], self._counted[-1]
        rise = self.counts.iloc[last] - self.counts.iloc[first]
        return math.log(rise) - logsumexp(self._log_daily(first, last)) if rise > 0 else -math.inf

    def _log_daily(self, after: int, last: int) -> Array:
        """Of each day's deaths where k₀ = 1, by quadrature: late differences of v(t) would be 0."""
        t = np.arange(after, last)[:, None] + (1 + _NODES) / 2
        logs = self.wave.log_cases(self.x, t) - self._decay * t
        return np.logaddexp.reduce(logs + np.log(_WEIGHTS / 2), axis=1)  # type: ignore[no-any-return]
