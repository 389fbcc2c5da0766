"""Profile limits of any quantity: its extremes over the curves that are within the allowance."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from epiport._fitting.search import curvature_at
from epiport._fitting.trend import Trend
from epiport._parameters import Array

# A smooth function of a curve's parameters, which broadcasts and takes complex numbers.
Quantity = Callable[[Any], Any]


def extreme(trend: Trend, quantity: Quantity, sign: int, start: Array) -> Array:
    """The point at which `sign`·`quantity` is highest, sought from `start`, which is one of `ends`.

    The search runs in coordinates in which the region is about a unit ball.
    """
    likelihood, (low, high) = trend.likelihood, trend.likelihood.bounds
    axes = np.linalg.inv(np.linalg.cholesky(curvature_at(trend, start) / trend.allowance)).T

    def point(u: Array) -> Array:
        return np.clip(start + axes @ u, low, high)

    def height(u: Array) -> tuple[float, Array]:
        values = sign * quantity(point(u)[:, None] + 1e-100j * axes)
        return values[0].real, values.imag * 1e100

    @cache
    def room(*u: float) -> tuple[Array, Array]:
        x = start + axes @ np.array(u)
        deviance, score, _ = likelihood.expansion(np.clip(x, low, high))
        spare = 1 - (deviance - trend.deviance) / trend.allowance
        slopes = np.vstack([2 * score @ axes / trend.allowance, axes, -axes])
        return np.concatenate([[spare], x - low, high - x]), slopes

    origin = np.zeros(len(start))
    base, gradient = height(origin)
    unit = np.linalg.norm(gradient) or 1

    def loss(u: Array) -> tuple[float, Array]:
        value, gradient = height(u)
        return (base - value) / unit, -gradient / unit

    inside: Any = {"type": "ineq", "fun": lambda u: room(*u)[0], "jac": lambda u: room(*u)[1]}
    found = minimize(loss, origin, jac=True, method="SLSQP", constraints=inside, tol=1e-9)
    return point(found.x) if found.fun < 0 and room(*found.x)[0][0] > -1e-5 else start
