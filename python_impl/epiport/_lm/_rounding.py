"""Arithmetic that ends on the same last bit as R's, since a threshold can turn on that bit.

R sums in order and in `long double`, and calls the C library where NumPy has code of its own.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from epiport._parameters import Array

_WHOLE = 2.0**63  # a quotient beyond this leaves no digit for a remainder


def total(x: Any) -> Any:
    return np.cumsum(x, dtype=np.longdouble)[-1] if np.size(x) else np.longdouble(0)


def mean(x: Array) -> Array:
    """The mean, corrected by the mean of what it leaves over."""
    first = total(x) / np.size(x)
    left_over = total(x.astype(np.longdouble) - first) if np.isfinite(first) else 0
    return np.array(first + left_over / np.longdouble(np.size(x)), dtype=float)


def sd(x: Array) -> Any:
    deviations = x.astype(np.longdouble) - mean(x)
    return np.sqrt(np.float64(total(deviations**2) / (np.size(x) - 1)))


def centre(x: Array) -> float:
    """The mean that `scale` uses, which has no correction."""
    return float(total(x) / len(x))


def spread(deviations: Array) -> float:
    """The standard deviation that `scale` uses, which is rounded at other steps than `sd`."""
    return math.sqrt(float(total(deviations**2)) / max(1, len(deviations) - 1))


def quotient_and_remainder(x: Array, y: Array) -> tuple[Array, Array]:
    """`%/%` and `%%`. The remainder is what the rounded quotient leaves, not the exact one."""
    with np.errstate(all="ignore"):
        guess = np.floor(x / y)
        left = x - guess.astype(np.longdouble) * y  # NumPy 1 ignores the width of a lone y
        extra = np.floor(left / y)
        ordinary = np.isfinite(y) & (np.abs(guess) < _WHOLE)
        return (
            np.where(ordinary, guess + extra, np.where(np.isinf(y), x // y, guess)).astype(float),
            np.where(ordinary, left - extra * y, np.mod(x, y)).astype(float),
        )


def by_c_library(name: str) -> Callable[..., Array]:
    """NumPy's function `name`, with its ordinary results taken again from the C library."""
    in_c = math.pow if name == "power" else getattr(math, name)

    def function(*arguments: Array) -> Array:
        result = np.array(getattr(np, name)(*arguments))
        ordinary = np.abs(result) < 1e308  # `math` raises where NumPy gives NaN or overflows
        columns = (x[ordinary].tolist() for x in np.broadcast_arrays(*arguments))
        result[ordinary] = list(map(in_c, *columns))
        return result

    return function
