"""The quantities that Abreu derives, with their arguments checked."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epiport._errors import InputError
from epiport._parameters import Parameter
from epiport.growth import _equations

_ANY = (0, 1)
GAMMA = Parameter("gamma", "recovery rate, per day", above=True)
_GAMMA = replace(GAMMA, ndim=_ANY)
_BETA = Parameter("beta", "transmission rate, per day", ndim=_ANY)
_GROWTH_RATE = Parameter("growth_rate", "slope of log cases, per day", low=-math.inf, ndim=_ANY)
_R0 = Parameter("r0", "basic reproduction number", ndim=_ANY)
_SUSCEPTIBLE = Parameter("susceptible", "susceptible share", high=1, ndim=_ANY)
_RECOVERED = Parameter("recovered", "share that has recovered since the start", high=1, ndim=_ANY)
_S0 = Parameter("s0", "susceptible share at the start", high=1, ndim=_ANY)
_I0 = Parameter("i0", "infectious at the start", above=True, ndim=_ANY)
_T = Parameter("t", "days since the start", ndim=_ANY)


def transmission_rate(growth_rate: ArrayLike, *, gamma: ArrayLike) -> Any:
    """Turn a growth rate into the transmission rate, β = growth_rate + γ (section 4.1).

    Each argument is a number or a vector.

    Parameters
    ----------
    growth_rate
        The slope of log cases, per day. It is negative where cases fall.
    gamma
        The recovery rate, per day: one over the days for which a case is infectious.

    Returns
    -------
    float or numpy.ndarray
        β, per day. A growth rate below −γ would make it negative, and raises `InputError`.

    Examples
    --------
    >>> from epiport import growth
    >>> print(round(growth.transmission_rate(0.197, gamma=0.1), 3))
    0.297
    """
    beta = _equations.transmission_rate(*_checked((_GROWTH_RATE, growth_rate), (_GAMMA, gamma)))
    if np.any(beta < 0):
        raise InputError(
            "growth_rate must be >= -gamma, as cases cannot fall faster than people recover; "
            f"got {growth_rate!r:.60} with gamma {gamma!r:.60}"
        )
    return beta


def reproduction_number(*, beta: ArrayLike, gamma: ArrayLike) -> Any:
    """The basic reproduction number, R₀ = β/γ (equation 9).

    Each argument is a number or a vector.

    Parameters
    ----------
    beta
        The transmission rate, per day.
    gamma
        The recovery rate, per day: one over the days for which a case is infectious.

    Returns
    -------
    float or numpy.ndarray
        How many people one case infects when everyone is susceptible.

    Examples
    --------
    >>> from epiport import growth
    >>> print(growth.reproduction_number(beta=0.5, gamma=0.25))
    2.0
    """
    return _equations.reproduction_number(*_checked((_BETA, beta), (_GAMMA, gamma)))


def effective_reproduction_number(r0: ArrayLike, *, susceptible: ArrayLike) -> Any:
    """The reproduction number when only some are susceptible, S·R₀ (equation 12).

    Each argument is a number or a vector.

    Parameters
    ----------
    r0
        The basic reproduction number.
    susceptible
        The share of the population that is susceptible, from 0 to 1.

    Returns
    -------
    float or numpy.ndarray
        How many people one case infects.

    Examples
    --------
    >>> from epiport import growth
    >>> growth.effective_reproduction_number(3, susceptible=[1, 0.5]).tolist()
    [3.0, 1.5]
    """
    values = _checked((_R0, r0), (_SUSCEPTIBLE, susceptible))
    return _equations.effective_reproduction_number(*values)


def vaccination_threshold(r0: ArrayLike) -> Any:
    """The share to immunise so that cases cannot grow, 1 − 1/R₀ (equation 13).

    The argument is a number or a vector.

    Parameters
    ----------
    r0
        The basic reproduction number.

    Returns
    -------
    float or numpy.ndarray
        A share of the population, which is 0 where R₀ ≤ 1.

    Examples
    --------
    >>> from epiport import growth
    >>> growth.vaccination_threshold([0.8, 2, 4]).tolist()
    [0.0, 0.5, 0.75]
    """
    return _equations.vaccination_threshold(_R0.check(r0))


def remaining_susceptible(recovered: ArrayLike, *, r0: ArrayLike, s0: ArrayLike = 1.0) -> Any:
    """The share still susceptible once a share has recovered, S₀·exp(−R₀·R) (equation 11).

    Each argument is a number or a vector.

    Parameters
    ----------
    recovered
        The share of the population that has recovered since the start, from 0 to 1.
    r0
        The basic reproduction number.
    s0
        The share that was susceptible at the start (default 1).

    Returns
    -------
    float or numpy.ndarray
        A share of the population.

    Examples
    --------
    >>> from epiport import growth
    >>> print(round(growth.remaining_susceptible(0.5, r0=2), 3))
    0.368
    """
    values = _checked((_RECOVERED, recovered), (_R0, r0), (_S0, s0))
    return _equations.remaining_susceptible(*values)


def early_infectious(t: ArrayLike, *, beta: ArrayLike, gamma: ArrayLike, i0: ArrayLike) -> Any:
    """The infectious while almost everyone is susceptible, I₀·exp((β − γ)t) (equation 7).

    Each argument is a number or a vector.

    Parameters
    ----------
    t
        The days since the start.
    beta
        The transmission rate, per day.
    gamma
        The recovery rate, per day: one over the days for which a case is infectious.
    i0
        The infectious at the start, as persons or as a share.

    Returns
    -------
    float or numpy.ndarray
        The infectious on day `t`, in the units of `i0`.

    Examples
    --------
    >>> from epiport import growth
    >>> growth.early_infectious([0, 10], beta=0.3, gamma=0.1, i0=7).round().tolist()
    [7.0, 52.0]
    """
    with np.errstate(over="ignore"):
        values = _checked((_T, t), (_BETA, beta), (_GAMMA, gamma), (_I0, i0))
        return _equations.early_infectious(*values)


def doubling_time(growth_rate: ArrayLike) -> Any:
    """The time that cases take to double, log(2)/growth_rate.

    The argument is a number or a vector.

    Parameters
    ----------
    growth_rate
        The slope of log cases, per day. It is negative where cases fall.

    Returns
    -------
    float or numpy.ndarray
        The time in days, which is infinite where cases do not grow.

    Examples
    --------
    >>> from epiport import growth
    >>> growth.doubling_time([0.1, -0.1]).round(1).tolist()
    [6.9, inf]
    """
    return _equations.doubling_time(_GROWTH_RATE.check(growth_rate))


def _checked(*given: tuple[Parameter, ArrayLike]) -> list[Any]:
    values = {parameter.name: parameter.check(value) for parameter, value in given}
    lengths = {name: np.size(value) for name, value in values.items() if np.size(value) > 1}
    if len(set(lengths.values())) > 1:
        raise InputError(f"vectors must have one length, got {lengths}")
    return list(values.values())
