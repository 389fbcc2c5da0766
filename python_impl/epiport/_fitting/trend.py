"""A curve fitted to new cases, with the scatter about it that its intervals must allow for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import fdtrc, nbdtrik, ndtri, stdtrit

from epiport._errors import InputError
from epiport._fitting.likelihood import DailyCurve, Likelihood
from epiport._fitting.reports import WEEK, Days, Reports
from epiport._fitting.scatter import is_proportional
from epiport._fitting.search import LEVEL
from epiport._parameters import Array

_SPARE_REPORTS = 5  # beyond one for each parameter, before a weekly rhythm is tried


@dataclass(frozen=True, eq=False)
class Trend:
    """`x` is the maximum of `likelihood`."""

    likelihood: Likelihood
    x: Array

    def daily(self, days: Array | Days) -> Array:
        """The curve's new cases on `days`, without the weekly rhythm."""
        with np.errstate(over="ignore"):
            found: Array = np.exp(self.likelihood.curve.log_daily(self.x, days))
        return found

    def expected(self, days: Days) -> Array:
        """The cases that should be reported on `days`, with the weekly rhythm."""
        with np.errstate(over="ignore"):
            return self.daily(days) * self.likelihood.rhythm(self.x, days)

    def range_of(self, mean: Array | float, level: float, days: float = 1) -> Array:
        """The limits of a count with the chance `level`, if its `mean` is spread over `days`."""
        excess = max(self.scale, 1) * (1 + self.likelihood.dispersion * mean / days) - 1
        chance = 1 / (1 + np.maximum(excess, 1e-6))
        tails = (1 - level) / 2, (1 + level) / 2
        return np.ceil([nbdtrik(tail, mean * chance / (1 - chance), chance) for tail in tails])

    @property
    def has_rhythm(self) -> bool:
        return any(self.likelihood.groups)

    @cached_property
    def means(self) -> Array:
        return self.likelihood.means(self.x)

    @cached_property
    def deviance(self) -> float:
        return self.likelihood.deviance(self.means)

    @cached_property
    def residuals(self) -> Array:
        """Pearson's, but against a variance of at least 1: a stray case is not a vast error."""
        variances = np.maximum(self.likelihood.variances(self.means), 1)
        return (self.likelihood.reports.cases - self.means) / np.sqrt(variances)

    @cached_property
    def size(self) -> float:
        """How many reports tell of the scatter. One that expects a tenth of a case tells little."""
        return float(np.minimum(self.likelihood.variances(self.means), 1).sum())

    @property
    def df(self) -> float:
        """Of `scale`. Many reports of almost nothing still give a few."""
        return max(self.size - len(self.x), min(len(self.means) - len(self.x), 3))

    @property
    def scale(self) -> float:
        """The factor by which the reports vary more than the likelihood has it."""
        return float(self.residuals @ self.residuals) / self.df

    @cached_property
    def persistence(self) -> float:
        """The correlation of each residual with the next, or 0 if chance could explain it."""
        residuals = self.residuals
        if self.scale < 1 / 2:  # the curve is closer to the counts than chance would put it
            return 0.0
        correlation = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
        return correlation if correlation > 2 / np.sqrt(self.size) else 0.0

    @cached_property
    def allowance(self) -> float:
        """How far the deviance may rise within a 95% interval.

        It is that of an F test, never less than for Poisson counts, and more where residuals come
        in runs, which hold less information than as many independent ones.
        """
        runs = (1 + self.persistence) / (1 - self.persistence)
        tail = (1 + LEVEL) / 2
        return float(runs * max(self.scale * stdtrit(self.df, tail) ** 2, ndtri(tail) ** 2))


def check_reports(reports: Reports, parameters: int) -> None:
    """Refuse reports that leave a curve, or the scatter about it, undetermined."""
    with_cases = np.count_nonzero(reports.cases)
    if len(reports) <= parameters or with_cases < parameters:
        raise InputError(
            f"the counts method needs {parameters + 1} reports after the first, {parameters} of "
            f"them with new cases; got {len(reports)}, and {with_cases} with new cases"
        )


def fit_trend(reports: Reports, curve: DailyCurve, start: Array) -> Trend:
    """The likeliest curve: negative binomial, unless the scatter is clearly quasi-Poisson."""
    trend = _with_any_rhythm(Trend(*Likelihood(reports, curve).with_best_dispersion(start)))
    if dispersion := trend.likelihood.dispersion:
        poisson = replace(trend.likelihood, dispersion=0.0)
        other = Trend(poisson, poisson.maximum(trend.x)[0])
        if is_proportional(reports, other.means, trend.means, dispersion):
            return other
    return trend


def _with_any_rhythm(plain: Trend) -> Trend:
    """A factor for each day of the week is added if an F test at 5% calls for it."""
    groups = _weekday_groups(plain.likelihood.reports)
    factors = max(groups)
    if not factors or plain.size < len(plain.x) + factors + _SPARE_REPORTS:
        return plain
    likelihood = replace(plain.likelihood, groups=groups)
    x, deviance = likelihood.maximum(np.append(plain.x, np.zeros(factors)))
    trial = Trend(likelihood, x)
    scale = trial.scale if likelihood.dispersion else max(trial.scale, 1)
    gain = max(plain.deviance - deviance, 0) / factors
    if fdtrc(factors, trial.df, gain / max(scale, 1e-12)) > 0.05:
        return plain
    return Trend(*likelihood.with_best_dispersion(x))


def _weekday_groups(reports: Reports) -> tuple[int, ...]:
    """A weekday on which cases are seldom reported shares the factor of the next that has them."""
    reported = np.bincount(reports.end[reports.cases > 0] % WEEK, minlength=WEEK) >= 2
    return tuple(int(reported[:day].sum() % max(reported.sum(), 1)) for day in range(WEEK))
