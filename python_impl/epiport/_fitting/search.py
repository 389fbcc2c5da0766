"""The maximum of a likelihood, and the profile limits of each parameter about it."""

from abc import ABC, abstractmethod
from typing import ClassVar, Protocol

import numpy as np
from scipy.optimize import brentq

from epiport._parameters import Array

LEVEL = 0.95
_LONGEST_STEP = 3


class Surface(ABC):
    """A deviance, which is -2 log-likelihood but for a constant, over a box of points."""

    precision: ClassVar[float] = 1e-11
    """A fall in the deviance that is too small to look for."""

    @property
    @abstractmethod
    def bounds(self) -> Array:
        """The lowest point and the highest."""

    @abstractmethod
    def expansion(self, x: Array, held: int | None = None) -> tuple[float, Array, Array]:
        """The deviance at `x`, and the log-likelihood's gradient and Gauss–Newton curvature.

        Their entries for `held` are not used.
        """

    def maximum(
        self, x: Array, held: int | None = None, precision: float | None = None
    ) -> tuple[Array, float]:
        """The best point near `x` and its deviance, by Marquardt's method. `x[held]` stays."""
        low, high = self.bounds
        x, damping, precision = np.clip(x, low, high), 1e-6, precision or self.precision
        deviance, score, curvature = self.expansion(x, held)
        for _ in range(300):
            free = ~(((x <= low) & (score < 0)) | ((x >= high) & (score > 0)))
            if held is not None:
                free[held] = False
            step = np.zeros(len(x))
            step[free] = _step(score[free], curvature[free][:, free], damping)
            trial = np.clip(x + step, low, high)
            if step @ score < precision:
                return trial, deviance
            found = self.expansion(trial, held)
            if found[0] < deviance:
                x, (deviance, score, curvature), damping = trial, found, damping / 10
            elif step @ score < 100 * precision:  # rounding hides so small a gain
                break
            else:
                damping = max(10 * damping, 1e-4)
        return x, deviance


def _step(score: Array, curvature: Array, damping: float) -> Array:
    """One that is too long is shortened most where the surface is flattest."""
    ridge = 1e-12
    while True:
        damped = curvature + np.diag(damping * curvature.diagonal() + ridge)
        step = np.asarray(np.linalg.solve(damped, score), np.float64)
        if not (length := np.abs(step).max(initial=0)) > _LONGEST_STEP:
            return step
        ridge *= max(length / _LONGEST_STEP, 4)


class Maximum(Protocol):
    """`x` is a maximum of `likelihood`. Within an interval, `deviance` may rise by `allowance`."""

    @property
    def likelihood(self) -> Surface: ...
    @property
    def x(self) -> Array: ...
    @property
    def deviance(self) -> float: ...
    @property
    def allowance(self) -> float: ...


def ends(peak: Maximum, index: int) -> list[Array]:
    """The two points at which parameter `index` is lowest and highest."""
    covariances = np.linalg.inv(curvature_at(peak, peak.x))[index]
    return [_end(peak, index, side, covariances) for side in (0, 1)]


def _end(peak: Maximum, index: int, side: int, covariances: Array) -> Array:
    likelihood, best = peak.likelihood, peak.x[index]
    inside, found = {best: peak.x}, {best: (-1.0, peak.x)}

    def beyond(value: float) -> float:
        """Nearly linear in `value`, and 0 at the limit."""
        if value not in found:
            *earlier, last = (inside[x] for x in sorted(inside, reverse=not side))
            # The others go on as they were going, which matters on a narrow ridge.
            heading = last - earlier[-1] if earlier else covariances
            start = last + heading / heading[index] * (value - last[index])
            start[index] = value
            x, deviance = likelihood.maximum(start, index, 1e3 * likelihood.precision)
            rise = np.clip((deviance - peak.deviance) / peak.allowance, 0, 100)
            found[value] = float(np.sqrt(rise) - 1), x
        if found[value][0] <= 0:
            inside[value] = found[value][1]
        return found[value][0]

    first = (2 * side - 1) * min(np.sqrt(peak.allowance * covariances[index]), 0.25)
    for shortening in (1, 10, 100):
        inner, step = sorted(inside, reverse=not side)[-1], first / shortening
        while beyond(outer := np.clip(inner + step, *likelihood.bounds[:, index])) < 0:
            if outer == likelihood.bounds[side, index]:
                return inside[outer]
            inner, step = outer, 1.5 * step
        limit = brentq(beyond, inner, outer, xtol=1e4 * likelihood.precision * abs(step))
        if abs(beyond(limit)) < 0.01:
            break
        # The profile jumps here. Either the model ends, or a long step has lost the ridge.
        found = {value: found[value] for value in inside}
    return found[limit][1] if limit in found else inside[sorted(inside, reverse=not side)[-1]]


def curvature_at(peak: Maximum, x: Array) -> Array:
    """With a little added, so that a direction of which the data say nothing has a finite width."""
    curvature = peak.likelihood.expansion(x)[2]
    return curvature + np.diag(1e-10 * curvature.diagonal() + peak.allowance / 4)
