"""The curves, their peaks and their limits. `t` is a number or an array of days from day 0."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epiport._parameters import Array, Parameter
from epiport.logistic import _equations

A = Parameter("a", "growth rate of cases while they are few, per day")
B = Parameter("b", "braking of that growth, per case and day; a/b is the final size")
K0 = Parameter("k0", "deaths per case and day, on day 0")
DECAY = Parameter("decay", "rate at which k falls, per day; if not given, a/2 (equation 6)")
_U0 = Parameter("u0", "cases on day 0")
_V0 = Parameter("v0", "deaths on day 0")
_T = Parameter("t", "days since day 0", ndim=(0, 1, 2, 3))

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
# With b = 0 the curves have no bound, and a value past the largest float is rightly infinite.
_may_overflow = np.errstate(over="ignore", divide="ignore")


class Peak(NamedTuple):
    """When a daily curve is highest, and its persons a day then.

    `day` is 0 for a curve that never rises, and infinite for one that never stops rising.
    """

    day: float
    height: float


@_may_overflow
def cases(t: ArrayLike, *, a: float, b: float, u0: float) -> Any:
    """Cumulative cases u(t), by equation 5."""
    t, (a, b, u0) = _T.check(t), _of_cases(a, b, u0)
    return _equations.cases(t, a, b, u0) if u0 else np.zeros_like(t)[()]


@_may_overflow
def deaths(
    t: ArrayLike, *, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> Any:
    """Cumulative deaths v(t), where k(t) = k₀·exp(−decay·t).

    By default `decay` is a/2, which gives equation 6. `decay=a` is the k(t) of the paper's text.
    """
    days, v0 = _T.check(t), _V0.check(v0)
    a, b, u0, k0, decay = _of_deaths(a, b, u0, k0, decay)
    if not (u0 and k0):
        return v0 + np.zeros_like(days)
    if decay == a / 2:
        return v0 + _equations.arctan_deaths(days, a, b, u0, k0)
    if b == 0:
        return v0 + _equations.exponential_deaths(days, a, u0, k0, decay)
    return v0 + _integrated_deaths(np.asarray(days), a, b, u0, k0, decay)


@_may_overflow
def daily_cases(t: ArrayLike, *, a: float, b: float, u0: float) -> Any:
    """New cases a day, du/dt (equation 2)."""
    t, (a, b, u0) = _T.check(t), _of_cases(a, b, u0)
    return _equations.daily_cases(t, a, b, u0) if u0 else np.zeros_like(t)[()]


@_may_overflow
def daily_deaths(
    t: ArrayLike, *, a: float, b: float, u0: float, k0: float, decay: float | None = None
) -> Any:
    """Deaths a day, dv/dt (equation 4)."""
    t, (a, b, u0, k0, decay) = _T.check(t), _of_deaths(a, b, u0, k0, decay)
    return _equations.daily_deaths(t, a, b, u0, k0, decay) if u0 and k0 else np.zeros_like(t)[()]


def peak_cases(*, a: float, b: float, u0: float) -> Peak:
    """The peak of `daily_cases`, which comes at half the final size."""
    a, b, u0 = _of_cases(a, b, u0)
    day = _equations.slowing_day(a / 2, a, b, u0) if u0 else 0.0
    return Peak(day, float(daily_cases(day, a=a, b=b, u0=u0)) if day < math.inf else math.inf)


def peak_deaths(*, a: float, b: float, u0: float, k0: float, decay: float | None = None) -> Peak:
    """The peak of `daily_deaths`. Under equation 6 it falls on the same day as that of cases."""
    a, b, u0, k0, decay = _of_deaths(a, b, u0, k0, decay)
    day = _equations.slowing_day(decay, a, b, u0) if u0 and k0 else 0.0
    if day == math.inf:
        return Peak(day, k0 * final_cases(a=a, b=b, u0=u0))
    return Peak(day, float(daily_deaths(day, a=a, b=b, u0=u0, k0=k0, decay=decay)))


def final_cases(*, a: float, b: float, u0: float) -> float:
    """The limit of `cases`: a/b, or u₀ if nothing moves."""
    a, b, u0 = _of_cases(a, b, u0)
    return _equations.final_cases(a, b) if u0 and (a or b) else u0


def final_deaths(
    *, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> float:
    """The limit of `deaths`, which is infinite where k falls too slowly to end them."""
    a, b, u0, k0, decay = _of_deaths(a, b, u0, k0, decay)
    if not (u0 and k0):
        return float(_V0.check(v0))
    late_decay = decay if b else decay - a
    if late_decay <= 0:
        return float(_V0.check(v0)) + math.inf
    # After the peak of cases u can at most double, so exp(−50) of the deaths are still to come.
    end = (peak_cases(a=a, b=b, u0=u0).day if b else 0) + 50 / late_decay
    return float(deaths(min(end, 1e300), a=a, b=b, u0=u0, k0=k0, v0=v0, decay=decay))


def _of_cases(a: float, b: float, u0: float) -> tuple[float, float, float]:
    return A.check(a), B.check(b), _U0.check(u0)


def _of_deaths(
    a: float, b: float, u0: float, k0: float, decay: float | None
) -> tuple[float, float, float, float, float]:
    a, b, u0 = _of_cases(a, b, u0)
    return a, b, u0, K0.check(k0), a / 2 if decay is None else DECAY.check(decay)


def _integrated_deaths(t: Array, a: float, b: float, u0: float, k0: float, decay: float) -> Any:
    """v − v₀ by Gauss–Legendre quadrature, as a general decay rate has no elementary solution.

    The panels are even while cases grow, and double in width away from day 0 and from the peak.
    """
    peak = _equations.slowing_day(a / 2, a, b, u0)
    fastest, last = max(a, b * u0, decay), t.max()
    doubling = np.exp2(np.arange(-math.log2(fastest), math.log2(last or 1)))
    even = np.linspace(0, peak, math.ceil(a * peak / 2) + 1)
    edges = np.unique(np.concatenate([even, doubling, peak + doubling, t.ravel()]))
    edges = edges[edges <= last]
    half_widths = np.diff(edges) / 2
    nodes = edges[:-1, None] + half_widths[:, None] * (1 + _NODES)
    panels = half_widths * (_equations.daily_deaths(nodes, a, b, u0, k0, decay) @ _WEIGHTS)
    return np.append(0, np.cumsum(panels))[np.searchsorted(edges, t)]
