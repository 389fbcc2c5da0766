"""Keeling and Rohani, program 3.4: four age classes that move up once a year."""

import math

import numpy as np

from epiport._engines.system import System
from epiport._errors import InputError, KnownFaultWarning, warn
from epiport.epidynamics._stretches import MOST_ROWS, grid, solve_stretches
from epiport.epidynamics._terms import GAMMA, Derivatives, check_groups, program, weighted_sums
from epiport.modelling import Array, OdeModel, Parameter, Values, Variant, equation

_YEAR = 365


@equation
def _four_ages(
    t: float, S: Array, E: Array, I: Array, R: Array,
    beta: Array, sigma: float, gamma: float, mu: Array, nu: Array, n: Array,
) -> Derivatives:  # fmt: skip
    infection = weighted_sums(beta, I) * S
    dS = nu * n[3] - infection - mu * S
    dE = infection - sigma * E - mu * E
    dI = sigma * E - gamma * I - mu * I
    dR = gamma * I - mu * R
    return dS, dE, dI, dR


@equation
def _a_year_older(x1: Array, x2: Array, x3: Array, x4: Array) -> Derivatives:
    """The classes are 6, 4 and 10 years wide, and the last is open."""
    return x1 - x1 / 6, x2 + x1 / 6 - x2 / 4, x3 + x2 / 4 - x3 / 10, x4 + x3 / 10


def _aged(state: Array) -> Array:
    by_age = [state[age::4] for age in range(4)]
    return np.stack(_a_year_older(*by_age), axis=1).reshape(state.shape)


def _school_years(
    system: System, times: Array, variant: Variant, options: Values
) -> tuple[Array, Array]:
    if (span := times[-1] - times[0]) > MOST_ROWS:
        raise InputError(f"time must span at most {MOST_ROWS:.0e} days, got {span:.2e}")
    plan = _original_years(times) if variant == "original" else None
    if plan is None:
        return times, _whole_years(system, times, options)
    years, aged_rows = plan
    reported = np.concatenate(years)
    states = np.empty((len(reported), *system.start.shape))
    size = len(years[0])
    for k, year in enumerate(years):
        start = _aged(states[aged_rows[k - 1]]) if k else system.start
        states[k * size : (k + 1) * size] = system.solve(start, year, options)
    faults = []
    if aged_rows:
        faults.append(f"restarts each year from an earlier day (first, {reported[aged_rows[0]]:g})")
    if reported.shape != times.shape or not np.allclose(reported, times, rtol=1e-12, atol=0):
        faults.append(f"reports {len(reported)} times up to {reported[-1]:g}, not those asked for")
    if faults:
        message = f"SEIR4AgeClasses {' and '.join(faults)}; variant='corrected' does not"
        warn(message, KnownFaultWarning)
    return reported, states


def _original_years(times: Array) -> tuple[list[Array], list[int]] | None:
    """The times of each year and the rows that are aged, or None where the original fails.

    It takes only the first, the second and the last of `times`, and uses the time of a year's end,
    less one, as a 1-based row number.
    """
    first, step = float(times[0]), float(times[1] - times[0])
    if step > _YEAR:
        return None
    if (rows := (times[-1] - first) / step) > MOST_ROWS:
        raise InputError(f"time must give at most {MOST_ROWS:.0e} rows, got {rows:.2e}")
    years: list[Array] = []
    aged_rows: list[int] = []
    while True:
        end = first + _YEAR
        years.append(grid(first, end, step))
        first = end + step
        if first >= times[-1]:
            return years, aged_rows
        aged_rows.append(math.floor(end - 1) - 1)
        if not 0 <= aged_rows[-1] < len(years) * len(years[0]):
            return None


def _whole_years(system: System, times: Array, options: Values) -> Array:
    """Classes move up just after each 365 days from the start."""
    years = np.arange(math.ceil((times[-1] - times[0]) / _YEAR) + 1)
    ends = np.unique(np.minimum(times[0] + _YEAR * years, times[-1]))[1:]
    return solve_stretches(system, [(end, {}) for end in ends], times, options, _aged)


def _check_ages(pars: Values, init: Values) -> tuple[Values, Values]:
    why = "there are four age classes"
    check_groups(pars, "pars", 4, why, beta=2, mu=1, nu=1, n=1)
    check_groups(init, "init", 4, why, S=1, E=1, I=1, R=1)
    return pars, init


SEIR4AgeClasses = OdeModel(
    name="SEIR4AgeClasses",
    summary="SEIR in four age classes that move up once a year",
    source=program("3.4"),
    states=tuple(
        Parameter(state, f"share {meaning} and in each age class", ndim=(1,))
        for state, meaning in zip(
            "SEIR", ("susceptible", "exposed", "infectious", "recovered"), strict=True
        )
    ),
    parameters=(
        Parameter("beta", "daily transmission to the row's class from the column's", ndim=(2,)),
        Parameter("sigma", "rate of becoming infectious, per day"),
        GAMMA,
        Parameter("mu", "death rate of each class, per day", ndim=(1,)),
        Parameter("nu", "births into each class, per adult and day", ndim=(1,)),
        Parameter("n", "share in each class; only the adults' is used", ndim=(1,)),
    ),
    equations=_four_ages,
    prepare=_check_ages,
    time_unit="days",
    course=_school_years,
    variants=(
        "The original restarts each year from the state of day 363, and reports whole years at the "
        "spacing of the first two times. Corrected, the table has the times asked for, and the "
        "classes move up just after each 365 days from the first time."
    ),
    example={
        "pars": {
            "beta": [
                [2.089, 2.089, 2.086, 2.037],
                [2.089, 9.336, 2.086, 2.037],
                [2.086, 2.086, 2.086, 2.037],
                [2.037, 2.037, 2.037, 2.037],
            ],
            "sigma": 0.125,
            "gamma": 0.2,
            "mu": [0, 0, 0, 1 / (55 * 365)],
            "nu": [1 / (55 * 365), 0, 0, 0],
            "n": [6 / 75, 4 / 75, 10 / 75, 55 / 75],
        },
        "init": {
            "S": [0.05, 0.01, 0.01, 0.008],
            "E": [1e-4] * 4,
            "I": [1e-4] * 4,
            "R": [0.0298, 0.04313333, 0.12313333, 0.72513333],
        },
        "time": range(1096),
    },
)
