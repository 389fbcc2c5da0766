"""How the solution responds to each week's rates."""

import math

import numpy as np

from epiport._parameters import Array
from epiport.sirm._equations import Constants

_NUDGE = 1e-150


def sensitivities(
    states: Array, kappa: Array, lethality: Array, week: np.ndarray, constants: Constants
) -> Array:
    """The derivative of the shares by the weekly rates: [day, state, kappa or lethality, week].

    `states` is the solution under the daily rates, and `week` numbers each day's week.
    """
    daily = _over_one_day(states, kappa, lethality, constants)
    total = np.zeros((len(states), 4, 2, week[-1] + 1))
    flat = total.reshape(len(states), 4, -1)
    for day in range(len(states) - 1):
        flat[day + 1] = daily[day, :, :4] @ flat[day]
        total[day + 1, :, :, week[day]] += daily[day, :, 4:]
    return total


def _over_one_day(states: Array, kappa: Array, lethality: Array, constants: Constants) -> Array:
    """The derivative of tomorrow's state by today's state and rates: [day, state, 4 + 2].

    An imaginary nudge carried through Runge–Kutta steps differentiates equation 2.2 itself, with
    no second copy of it to keep right (Squire and Trapp's complex step). All days go at once.
    """
    today = np.column_stack([states, kappa, lethality]).T
    nudged = today[:, None, :] + 1j * _NUDGE * np.eye(6)[:, :, None]
    y, rates = nudged[:4], nudged[4:]

    def f(y: np.ndarray) -> np.ndarray:
        return np.array(constants.derivatives(y, *rates))

    steps = min(math.ceil(5 * (kappa.max() + 1 / constants.tau)), 20)
    h = 1 / steps
    for _ in range(steps):
        a = f(y)
        b = f(y + h / 2 * a)
        c = f(y + h / 2 * b)
        y = y + h / 6 * (a + 2 * b + 2 * c + f(y + h * c))
    derivative: Array = y.imag.transpose(2, 0, 1) / _NUDGE
    return derivative
