"""Who leaves each place and where they go: Ridenti's section 3.3."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from epiport._errors import InputError
from epiport._parameters import as_numbers, check_choice
from epiport.modelling import Array, Parameter, equation

Kernel: TypeAlias = str | Callable[[Array], Array]
Distances: TypeAlias = Callable[[slice], Array]  # km from those places (rows) to all (columns)

SCALE = Parameter("scale", "distance over which the kernel falls, in km", above=True)
EXPONENT = Parameter("exponent", "exponent of the power and gravity kernels", default=2)

_EARTH_RADIUS = 6371.0  # km, the mean
_MOST_PLACES = 30_000  # 7 GB of shares
_BLOCK = 100_000  # shares worked out at a time, so that only the finished matrix is ever whole
_NEGLIGIBLE = 1e-100  # smaller shares lead to subnormal products, which slow BLAS many times
_SPARSE_BELOW = 0.03  # the share of nonzero flows under which a sparse product is the faster


@dataclass(frozen=True)
class Movement:
    """The rate `xi` of leaving each place, and `f[i, j]`, the share of j's leavers bound for i."""

    xi: Array
    f: Any


@equation
def great_circle(lat1: Array, lon1: Array, lat2: Array, lon2: Array) -> Array:
    """Kilometres between points given in radians, by the haversine formula."""
    north = np.sin((lat2 - lat1) / 2)
    east = np.sin((lon2 - lon1) / 2)
    haversine = north**2 + np.cos(lat1) * np.cos(lat2) * east**2
    distance: Array = 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return distance


@equation
def between_cells(row1: Array, column1: Array, row2: Array, column2: Array, area: float) -> Array:
    """Kilometres between the centres of square cells of `area` km²."""
    distance: Array = np.sqrt(area * ((row2 - row1) ** 2 + (column2 - column1) ** 2))
    return distance


# The kernels give log f(d): far from all its neighbours, an island's f would underflow to 0.


@equation
def _exponential(d: Array, scale: float) -> Array:
    return -d / scale


@equation
def _gaussian(d: Array, scale: float) -> Array:
    return -((d / scale) ** 2) / 2


@equation
def _power(d: Array, scale: float, exponent: float) -> Array:
    return -exponent * np.log1p(d / scale)


@equation
def _gravity(d: Array, scale: float, exponent: float, N: Array) -> Array:
    return np.log(N) - exponent * np.log1p(d / scale)


@equation
def _shares(weights: Array) -> Array:
    """(28): each origin's row sums to 1, unless it has nowhere to send anyone."""
    total = weights.sum(axis=1, keepdims=True)
    shares: Array = weights / np.where(total > 0, total, np.inf)
    return shares


_KERNELS: dict[str, tuple[Callable[..., Array], tuple[Parameter, ...]]] = {
    "exponential": (_exponential, (SCALE,)),
    "gaussian": (_gaussian, (SCALE,)),
    "power": (_power, (SCALE, EXPONENT)),
    "gravity": (_gravity, (SCALE, EXPONENT)),
}


def kernel_parameters(kernel: Kernel) -> tuple[Parameter, ...]:
    if callable(kernel):
        return ()
    check_choice(kernel, _KERNELS, "kernel")
    return _KERNELS[kernel][1]


def unused_parameters(kernel: Kernel | None) -> set[str]:
    """The parameters of movement that `kernel` has no use for. None stands for a table of flows."""
    used = set() if kernel is None else {"xi", *(p.name for p in kernel_parameters(kernel))}
    return {"xi", SCALE.name, EXPONENT.name} - used


def by_kernel(
    kernel: Kernel, pars: dict[str, Any], xi: Array, distances: Distances, population: Array
) -> Movement:
    """Movement at the rate `xi`, shared among destinations by a function of their distance."""
    if callable(kernel):
        log_f: Callable[[Array], Array] = partial(_log_of, kernel)
    else:
        function, parameters = _KERNELS[kernel]
        sizes = {"N": population} if kernel == "gravity" else {}
        log_f = partial(function, **{p.name: pars[p.name] for p in parameters}, **sizes)
    count = len(population)
    if count > _MOST_PLACES:
        raise InputError(
            f"a kernel links at most {_MOST_PLACES:,} places, got {count:,}: for more, give flows"
        )
    shares = np.empty((count, count))
    step = max(1, _BLOCK // count)
    for first in range(0, count, step):
        origins = slice(first, first + step)
        with np.errstate(divide="ignore", over="ignore"):
            weights = log_f(distances(origins))
        np.fill_diagonal(weights[:, origins], -np.inf)
        nearest = weights.max(axis=1, keepdims=True)
        weights = np.exp(weights - np.where(nearest > -np.inf, nearest, 0))
        weights[weights < _NEGLIGIBLE] = 0
        shares[origins] = _shares(weights)
    return Movement(xi * shares.any(axis=1), shares.T)


def _log_of(kernel: Callable[[Array], Array], d: Array) -> Array:
    apart = d > 0
    weights = as_numbers(kernel(d), "kernel(distances)")
    if weights.shape != d.shape:
        raise InputError(f"kernel must return a weight for each distance, got {weights!r:.60}")
    if (wrong := ~(np.isfinite(weights) & (weights >= 0)) & apart).any():
        raise InputError(
            f"kernel must be finite and >= 0, got {weights[wrong][0]} at {d[wrong][0]:g} km"
        )
    # Each place is at 0 km from itself, where 1/d is infinite and is never used.
    if (~(np.isfinite(weights) & (weights >= 0))).sum(axis=1).max() > 1:
        raise InputError("kernel must be finite and >= 0 at 0 km, since two places coincide")
    return np.log(np.abs(weights))


def by_flows(flows: sparse.csr_array, population: Array) -> Movement:
    """Movement at the rates per person that give `flows[origin, destination]` at the start."""
    leaving = flows.sum(axis=1)
    xi = leaving / np.where(population > 0, population, np.inf)
    shares = sparse.diags_array(1 / np.where(leaving > 0, leaving, np.inf)) @ flows
    crowded = flows.nnz > _SPARSE_BELOW * len(population) ** 2
    return Movement(xi, (shares.toarray() if crowded else shares).T)
