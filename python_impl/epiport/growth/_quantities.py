"""The quantities that Abreu derives. Each takes numbers or vectors, and returns the same."""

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
    """β, per day, from the slope of log cases and the recovery rate (section 4.1)."""
    beta = _equations.transmission_rate(*_checked((_GROWTH_RATE, growth_rate), (_GAMMA, gamma)))
    if np.any(beta < 0):
        raise InputError(
            "growth_rate must be >= -gamma, as cases cannot fall faster than people recover; "
            f"got {growth_rate!r:.60} with gamma {gamma!r:.60}"
        )
    return beta


def reproduction_number(*, beta: ArrayLike, gamma: ArrayLike) -> Any:
    """R₀: how many people one case infects when everyone is susceptible (equation 9)."""
    return _equations.reproduction_number(*_checked((_BETA, beta), (_GAMMA, gamma)))


def effective_reproduction_number(r0: ArrayLike, *, susceptible: ArrayLike) -> Any:
    """How many people one case infects when only a share is `susceptible` (equation 12)."""
    values = _checked((_R0, r0), (_SUSCEPTIBLE, susceptible))
    return _equations.effective_reproduction_number(*values)


def vaccination_threshold(r0: ArrayLike) -> Any:
    """The share to immunise so that cases cannot grow; 0 where R₀ ≤ 1 (equation 13)."""
    return _equations.vaccination_threshold(_R0.check(r0))


def remaining_susceptible(recovered: ArrayLike, *, r0: ArrayLike, s0: ArrayLike = 1.0) -> Any:
    """The susceptible share once a share has `recovered` since it was `s0` (equation 11)."""
    values = _checked((_RECOVERED, recovered), (_R0, r0), (_S0, s0))
    return _equations.remaining_susceptible(*values)


def early_infectious(t: ArrayLike, *, beta: ArrayLike, gamma: ArrayLike, i0: ArrayLike) -> Any:
    """The infectious on day `t`, in the units of `i0`, while S is still near 1 (equation 7)."""
    with np.errstate(over="ignore"):
        values = _checked((_T, t), (_BETA, beta), (_GAMMA, gamma), (_I0, i0))
        return _equations.early_infectious(*values)


def doubling_time(growth_rate: ArrayLike) -> Any:
    """Days for cases to double; infinite where they do not grow."""
    return _equations.doubling_time(_GROWTH_RATE.check(growth_rate))


def _checked(*given: tuple[Parameter, ArrayLike]) -> list[Any]:
    values = {parameter.name: parameter.check(value) for parameter, value in given}
    lengths = {name: np.size(value) for name, value in values.items() if np.size(value) > 1}
    if len(set(lengths.values())) > 1:
        raise InputError(f"vectors must have one length, got {lengths}")
    return list(values.values())
