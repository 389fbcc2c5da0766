"""Sections 3.4 to 3.6: active cases, contagion rate and lethality, read off the counts."""

from itertools import accumulate

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from epiport._errors import InputError
from epiport._fitting.reports import WEEK
from epiport.modelling import Array, Parameter, Variant, equation
from epiport.sirm._equations import Constants, reproduction_number
from epiport.sirm._rates import chance_of_staying

# Fewer active cases than this are none: a ratio to them would be rounding error.
_NOBODY = 1e-6
_ACTIVE = Parameter("active", "persons ill on each day", ndim=(1,))


@equation
def still_ill(entering: Array, q: float) -> Array:
    """A(k) = Σ qⁱ·entering(k − i), section 3.4."""
    return np.array(list(accumulate(entering.tolist(), lambda A, new: q * A + new)))


@equation
def _entering(C: Array, q: float, as_printed: bool) -> Array:
    if as_printed:
        return np.diff(C, prepend=0)
    return q * np.diff(C, prepend=C[0])


@equation
def _slope(windows: Array) -> Array:
    t = np.arange(WEEK) - (WEEK - 1) / 2
    beta: Array = windows @ t / (t @ t)
    return beta


def weekly_slope(active: ArrayLike) -> float:
    """The least-squares slope of a week's active cases (section 3.5).

    Parameters
    ----------
    active
        The persons who are ill on each of seven days in a row.

    Returns
    -------
    float
        The slope, in persons a day.

    Examples
    --------
    >>> from epiport import sirm
    >>> sirm.weekly_slope([10, 13, 16, 19, 22, 25, 28])
    3.0
    """
    week = _ACTIVE.check(active)
    if len(week) != WEEK:
        raise InputError(f"active must have {WEEK} days, got {len(week)}")
    return float(_slope(week))


@equation
def _contagion(beta: Array, A: Array, C: Array, P0: float, mu: float, tau: float) -> Array:
    S = 1 - C / P0
    return (beta / A + mu + 1 / tau) / S  # section 3.5


@equation
def _lethality(new_deaths: Array, A_before: Array, q: float) -> Array:
    s = new_deaths / A_before  # section 3.6
    return s / (1 - q)


@equation
def _leavers(A_before: Array, lethality: Array, q: float) -> tuple[Array, Array]:
    p = (1 - lethality) * (1 - q)
    s = lethality * (1 - q)
    return np.cumsum(p * A_before), np.cumsum(s * A_before)  # section 3.4


def week_opening(days: int) -> np.ndarray:
    """The first day of the week that each day looks at: its own or, near the end, six before."""
    day = np.arange(days)
    return np.where(day + WEEK <= days, day, np.maximum(day - WEEK + 1, 0))


def read_rates(
    confirmed: Array,
    deaths: Array,
    constants: Constants,
    cap: float,
    lethality: float | None,
    variant: Variant,
) -> pd.DataFrame:
    """Every stage, from at least a week of daily totals without gaps."""
    population, tau, mu = constants.population, constants.tau, constants.mu
    as_printed = variant == "original"
    q = chance_of_staying(tau)
    active = still_ill(_entering(confirmed, q, as_printed), q)
    before = np.append(0, active[:-1])

    windows = sliding_window_view(active, WEEK)[week_opening(len(active))]
    slope = _slope(windows)
    level = active if as_printed else windows.mean(axis=1)
    kappa = _within(_contagion(slope, _somebody(level), confirmed, population, mu, tau), cap)

    if lethality is None:
        chances = _within(_lethality(np.diff(deaths, prepend=deaths[0]), _somebody(before), q), 1)
    else:
        chances = np.full(len(active), lethality)
    recovered, dead = _leavers(before, chances, q)
    return pd.DataFrame(
        {
            "active": active,
            "recovered": recovered,
            "dead": dead,
            "slope": slope,
            "kappa": kappa,
            "lethality": chances,
            "r_t": reproduction_number(kappa, 1 - confirmed / population, mu, tau),
        }
    )


def _somebody(active: Array) -> Array:
    return np.where(active > _NOBODY, active, np.nan)


def _within(rate: Array, cap: float) -> Array:
    """`rate` held between 0 and `cap`; 0 where there was nobody to read it from."""
    return np.clip(np.nan_to_num(rate), 0, cap)
