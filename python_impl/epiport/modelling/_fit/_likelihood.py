"""The likelihood of the data about a model's run."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.random import Generator

from epiport._errors import InputError, SolverError
from epiport._fitting.scatter import best_dispersion, deviances, log_likelihood
from epiport._fitting.search import Surface
from epiport._parameters import Array
from epiport.modelling._fit._observer import Observer
from epiport.modelling._fit._unknowns import Unknowns

FAMILIES = {"poisson": "Poisson", "negbin": "negative binomial", "normal": "normal"}
_LEAST_MEAN = 1e-12  # of a count
_SOLVERS_NOISE = 1e-6  # of the largest value; no scatter is taken to be less


class Misfit(NamedTuple):
    """Of one series. `spread` is the normal's variance, or the counts' multiple of mean².

    `residuals` are the signed roots of each value's deviance. `scores` and `weights` are the slope
    and the curvature of the log-likelihood along each mean.
    """

    log_likelihood: float
    spread: float
    residuals: Array
    scores: Array
    weights: Array


def misfit(family: str, y: Array, means: Array) -> Misfit:
    """At the likeliest spread for these `means`."""
    errors = y - means
    if family == "normal":
        spread = float(max(np.mean(errors**2), (_SOLVERS_NOISE * np.abs(y).max()) ** 2, 1e-200))
        height = -(errors @ errors / spread + len(y) * np.log(2 * np.pi * spread)) / 2
        weights = np.full(len(y), 1 / spread)
        return Misfit(height, spread, errors / np.sqrt(spread), errors * weights, weights)
    spread = best_dispersion(y, means, np.ones(len(y), np.intp)) if family == "negbin" else 0.0
    variances, squares = means * (1 + spread * means), deviances(y, means, spread).clip(0)
    scores = errors / variances
    # As in least squares on the residuals, which leads well from far away.
    weights = np.where(squares > 1e-3, scores**2 / squares.clip(1e-3), 1 / variances)
    residuals = np.sign(errors) * np.sqrt(squares)
    return Misfit(log_likelihood(y, means, spread), spread, residuals, scores, weights)


def simulated(family: str, means: Array, spread: float, rng: Generator) -> Array:
    if family == "normal":
        return rng.normal(means, np.sqrt(spread))
    rates = rng.gamma(1 / spread, means * spread) if spread else means
    return rng.poisson(np.minimum(rates, 1e15)).astype(float)


@dataclass(frozen=True)
class ModelLikelihood(Surface):
    """`observed` has a row for each series and a column for each of `times`, with NaN in a gap."""

    observer: Observer
    unknowns: Unknowns
    family: str
    times: Array
    observed: Array

    precision: ClassVar[float] = 1e-8

    @property
    def bounds(self) -> Array:
        return self.unknowns.bounds

    def means(self, x: Array, times: Array | None = None) -> Array:
        means = self.observer.means(self.unknowns.start(x), self.times if times is None else times)
        if not np.isfinite(means).all():
            raise SolverError("the model gives a value that is not finite")
        return means if self.family == "normal" else np.maximum(means, _LEAST_MEAN)

    def misfits(self, means: Array) -> list[Misfit]:
        seen = ~np.isnan(self.observed)
        series = zip(self.observed, means, seen, strict=True)
        return [misfit(self.family, y[at], mean[at]) for y, mean, at in series]

    def possible_means(self, x: Array) -> Array | None:
        """None where the model refuses these values, or cannot be solved."""
        try:
            return self.means(x)
        except (InputError, SolverError):
            return None

    def deviance(self, x: Array) -> float:
        means = self.possible_means(x)
        return np.inf if means is None else _deviance(self.misfits(means))

    def expansion(self, x: Array, held: int | None = None) -> tuple[float, Array, Array]:
        if (means := self.possible_means(x)) is None:
            return np.inf, np.zeros(len(x)), np.eye(len(x))
        misfits, seen = self.misfits(means), ~np.isnan(self.observed)
        slopes = np.array(
            [0 * means if k == held else self._slope(x, k, means) for k in range(len(x))]
        )[:, seen]
        scores = np.concatenate([m.scores for m in misfits])
        weights = np.concatenate([m.weights for m in misfits])
        return _deviance(misfits), slopes @ scores, slopes * weights @ slopes.T

    def _slope(self, x: Array, k: int, means: Array) -> Array:
        """By the least step whose effect stands clear of the solver's errors."""
        slope = np.zeros_like(means)
        for size in (1e-6, 1e-4, 1e-2):
            step = np.zeros(len(x))
            step[k] = size if x[k] + size <= self.bounds[1, k] else -size
            if (moved := self.possible_means(x + step)) is None:
                break
            slope = (moved - means) / step[k]
            if (np.abs(moved - means).max(axis=1) > 1e-7 * np.abs(means).max(axis=1)).any():
                break
        return slope


def _deviance(misfits: list[Misfit]) -> float:
    return -2 * sum(x.log_likelihood for x in misfits)
