"""The logistic curve nearest to a series of counts, by least squares.

The search moves in log a, in the largest count's share of the final size, and in log u₀. These are
of like size, and unchecked growth is the plain bound share = 0 rather than an infinite final size.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from epiport._errors import SolverError
from epiport._parameters import Array
from epiport.logistic import _equations

_FASTEST = 10.0  # per day: a rise by a factor of 22,000 between two counts is a jump, not a curve
_STARTS = 3


@dataclass(frozen=True)
class NearestCurve:
    """`covariance` is that of log a, 1/(final size) and, if it was fitted, log u₀."""

    a: float
    b: float
    u0: float
    covariance: Array
    df: int


class _Problem:
    def __init__(self, days: Array, counts: Array) -> None:
        self.days, self.scale = days, counts.max()
        self.shares = counts / self.scale

    def parameters(self, x: Any) -> tuple[Any, Any, Any]:
        a = np.exp(x[0])
        return a, a * x[1], np.exp(x[2]) if len(x) > 2 else self.shares[0]

    def residuals(self, x: Any) -> Any:
        return _equations.cases(self.days, *self.parameters(x)) - self.shares

    def jacobian(self, x: Array) -> Array:
        a, b, u0 = self.parameters(x)
        by_log_a, by_b, by_log_u0 = _equations.sensitivities(self.days, a, b, u0)
        return np.column_stack([by_log_a, a * by_b, by_log_u0][: len(x)])

    def starts(self, free_start: bool) -> list[Array]:
        """The best few points of a grid: several waves of cases can make several minima."""
        axes = [
            np.linspace(np.log(0.05 * -np.log(self.shares[0]) / self.days[-1]), np.log(3), 40),
            np.array([0.01, 0.2, 0.5, 0.8, 1, 1.3, 2]),
        ]
        if free_start:
            axes.append(np.log([self.shares[0], 1e-12, 1e-6, 1e-3, 0.02, 0.2]))
        grid = np.reshape(np.meshgrid(*axes), (len(axes), -1))
        some = slice(None, None, 1 + len(self.days) // 200)
        curves = _equations.cases(self.days[some], *self.parameters(grid[:, :, None]))
        misfit = np.sum((curves - self.shares[some]) ** 2, axis=1)
        return list(grid.T[np.argsort(misfit)[:_STARTS]])


@np.errstate(all="ignore")  # a trial step may overflow; the search then takes a shorter one
def nearest_curve(days: Array, counts: Array, free_start: bool) -> NearestCurve:
    """`days` start at 0, and the first of `counts` is positive and not the largest."""
    problem = _Problem(days, counts)
    starts = problem.starts(free_start)
    low, high = np.array([[-40, 0, -300], [np.log(_FASTEST), np.inf, 10]])[:, : len(starts[0])]
    found = [
        least_squares(
            problem.residuals, x, problem.jacobian, (low, high), ftol=1e-15, xtol=1e-12, gtol=None
        )
        for x in starts
    ]
    x = _polished(problem, min(found, key=lambda result: result.cost).x)
    residuals, jacobian = problem.residuals(x), problem.jacobian(x)
    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    at_limit = np.isclose(x, high, atol=1e-3).any() or (free_start and x[2] < low[2] + 1)
    if at_limit or strengths[-1] < 1e-9 * strengths[0] or not _is_minimum(problem, x):
        raise SolverError(
            "no one logistic curve fits these counts best: they move in a jump or two rather than "
            "along a curve. Choose a period in which the total rises on several days"
        )
    df = len(days) - len(x)
    root = directions.T / strengths
    root[1] /= problem.scale
    a, b, u0 = problem.parameters(x)
    u0 = u0 * problem.scale if free_start else counts[0]
    return NearestCurve(a, b / problem.scale, u0, root @ root.T * (residuals @ residuals) / df, df)


def _step(problem: _Problem, x: Array) -> Array:
    """The Gauss–Newton step, stopped at share = 0 if it would cross it."""
    jacobian, residuals = problem.jacobian(x), problem.residuals(x)
    step: Array = np.linalg.lstsq(jacobian, -residuals, rcond=None)[0]
    if x[1] + step[1] < 0:
        wanted = x[1] * jacobian[:, 1] - residuals
        others = np.linalg.lstsq(np.delete(jacobian, 1, 1), wanted, rcond=None)[0]
        step = np.insert(others, 1, -x[1])
    return step


def _polished(problem: _Problem, x: Array) -> Array:
    """The search stops when the sum of squares does, with half the digits, and never on a bound."""
    step = _step(problem, x)
    for _ in range(30):
        if not 0 < np.abs(step).max() < 1e-3:
            break
        following = _step(problem, x + step)
        if np.abs(following).max() >= np.abs(step).max() and x[1] + step[1] > 0:
            break
        x, step = x + step, following
    return x


def _is_minimum(problem: _Problem, x: Array) -> bool:
    """Bates and Watts's test: one more step would move the curve by a sliver of the misfit."""
    moved = np.linalg.norm(problem.jacobian(x) @ _step(problem, x))
    return bool(moved <= 1e-5 * np.linalg.norm(problem.residuals(x)) + 1e-12)
