"""The curves, their peaks and their limits, with their arguments checked."""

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
    """The highest point of a daily curve: what `peak_cases` and `peak_deaths` return.

    Attributes
    ----------
    day
        The days from day 0 to the peak. It is 0 for a curve that never rises, and infinite for one
        that never stops rising.
    height
        The persons a day at the peak.

    Examples
    --------
    >>> from epiport import logistic
    >>> day, height = logistic.peak_cases(a=0.135, b=7.5e-7, u0=428)
    >>> round(day), round(height)
    (45, 6075)
    """

    day: float
    height: float


@_may_overflow
def cases(t: ArrayLike, *, a: float, b: float, u0: float) -> Any:
    """The cumulative cases u(t) (equation 5).

    Parameters
    ----------
    t
        The days since day 0, as a number or an array.
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.

    Returns
    -------
    float or numpy.ndarray
        Persons, in the shape of `t`.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428}
    >>> logistic.cases([0, 30, 60], **paper).round().tolist()
    [428.0, 21661.0, 159666.0]
    """
    t, (a, b, u0) = _T.check(t), _of_cases(a, b, u0)
    return _equations.cases(t, a, b, u0) if u0 else np.zeros_like(t)[()]


@_may_overflow
def deaths(
    t: ArrayLike, *, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> Any:
    """The cumulative deaths v(t), which solve equation 4.

    Parameters
    ----------
    t
        The days since day 0, as a number or an array.
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.
    k0
        The deaths per case and day, on day 0.
    v0
        The cumulative deaths on day 0.
    decay
        The rate per day at which the deaths per case fall: k(t) = k₀·exp(−decay·t). The default,
        a/2, gives equation 6. `decay=a` is the k(t) of the paper's text.

    Returns
    -------
    float or numpy.ndarray
        Persons, in the shape of `t`.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428, "k0": 0.07}
    >>> logistic.deaths([0, 30, 60], **paper, v0=4).round().tolist()
    [4.0, 2788.0, 10751.0]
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
    """The new cases a day, du/dt (equation 2).

    Parameters
    ----------
    t
        The days since day 0, as a number or an array.
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.

    Returns
    -------
    float or numpy.ndarray
        Persons a day, in the shape of `t`.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428}
    >>> logistic.daily_cases([0, 30, 60], **paper).round().tolist()
    [58.0, 2572.0, 2435.0]
    """
    t, (a, b, u0) = _T.check(t), _of_cases(a, b, u0)
    return _equations.daily_cases(t, a, b, u0) if u0 else np.zeros_like(t)[()]


@_may_overflow
def daily_deaths(
    t: ArrayLike, *, a: float, b: float, u0: float, k0: float, decay: float | None = None
) -> Any:
    """The deaths a day, dv/dt (equation 4).

    Parameters
    ----------
    t
        The days since day 0, as a number or an array.
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.
    k0
        The deaths per case and day, on day 0.
    decay
        The rate per day at which the deaths per case fall: k(t) = k₀·exp(−decay·t). The default,
        a/2, gives equation 6. `decay=a` is the k(t) of the paper's text.

    Returns
    -------
    float or numpy.ndarray
        Persons a day, in the shape of `t`.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428, "k0": 0.07}
    >>> logistic.daily_deaths([0, 30, 60], **paper).round().tolist()
    [30.0, 200.0, 195.0]
    """
    t, (a, b, u0, k0, decay) = _T.check(t), _of_deaths(a, b, u0, k0, decay)
    return _equations.daily_deaths(t, a, b, u0, k0, decay) if u0 and k0 else np.zeros_like(t)[()]


def peak_cases(*, a: float, b: float, u0: float) -> Peak:
    """The peak of `daily_cases`, which comes at half the final size.

    Parameters
    ----------
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.

    Returns
    -------
    Peak
        Its `day`, and its `height` in cases a day.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428}
    >>> round(logistic.peak_cases(**paper).day, 1)
    44.7
    """
    a, b, u0 = _of_cases(a, b, u0)
    day = _equations.slowing_day(a / 2, a, b, u0) if u0 else 0.0
    return Peak(day, float(daily_cases(day, a=a, b=b, u0=u0)) if day < math.inf else math.inf)


def peak_deaths(*, a: float, b: float, u0: float, k0: float, decay: float | None = None) -> Peak:
    """The peak of `daily_deaths`. With the default `decay` it falls on the day that cases peak.

    Parameters
    ----------
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.
    k0
        The deaths per case and day, on day 0.
    decay
        The rate per day at which the deaths per case fall: k(t) = k₀·exp(−decay·t). The default,
        a/2, gives equation 6. `decay=a` is the k(t) of the paper's text.

    Returns
    -------
    Peak
        Its `day`, and its `height` in deaths a day.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428, "k0": 0.07}
    >>> round(logistic.peak_deaths(**paper).height)
    308
    """
    a, b, u0, k0, decay = _of_deaths(a, b, u0, k0, decay)
    day = _equations.slowing_day(decay, a, b, u0) if u0 and k0 else 0.0
    if day == math.inf:
        return Peak(day, k0 * final_cases(a=a, b=b, u0=u0))
    return Peak(day, float(daily_deaths(day, a=a, b=b, u0=u0, k0=k0, decay=decay)))


def final_cases(*, a: float, b: float, u0: float) -> float:
    """The final size of the epidemic: the limit of `cases`.

    Parameters
    ----------
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.

    Returns
    -------
    float
        a/b persons. It is infinite if only `b` is 0, and `u0` if the cases never change.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428}
    >>> round(logistic.final_cases(**paper))
    180000
    """
    a, b, u0 = _of_cases(a, b, u0)
    return _equations.final_cases(a, b) if u0 and (a or b) else u0


def final_deaths(
    *, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> float:
    """The deaths at the end of the epidemic: the limit of `deaths`.

    Parameters
    ----------
    a
        The growth rate of cases while they are few, per day.
    b
        How much each case slows that growth, per day. The final size is a/b.
    u0
        The cumulative cases on day 0.
    k0
        The deaths per case and day, on day 0.
    v0
        The cumulative deaths on day 0.
    decay
        The rate per day at which the deaths per case fall: k(t) = k₀·exp(−decay·t). The default,
        a/2, gives equation 6. `decay=a` is the k(t) of the paper's text.

    Returns
    -------
    float
        Persons. It is infinite where k(t) falls too slowly for the deaths to end.

    Examples
    --------
    >>> from epiport import logistic
    >>> paper = {"a": 0.135, "b": 7.5e-7, "u0": 428, "k0": 0.07}
    >>> round(logistic.final_deaths(**paper, v0=4))
    13874
    """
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
