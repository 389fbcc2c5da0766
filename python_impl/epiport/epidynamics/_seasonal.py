"""Keeling and Rohani, chapter 5: rates that follow a sine wave."""

import math
from typing import Any

import numpy as np

from epiport._engines.options import INTERRUPTIONS, SolverOptions, check_options
from epiport.epidynamics._bifurcation import SHORTEST, ForcedModel, Sweep, rows_back
from epiport.epidynamics._stretches import grid
from epiport.epidynamics._terms import (
    BETA,
    DEATHS,
    GAMMA,
    MU,
    SIR_STATES,
    Derivatives,
    check_population,
    program,
)
from epiport.modelling import Array, OdeModel, Parameter, Values, Variant, equation

_YEAR = 365
_YEARLY = 2 * math.pi / _YEAR
_MEASLES_START = {"S": 1 / 17, "I": 1e-4, "R": 1 - 1 / 17 - 1e-4}
_MEAN_TRANSMISSION = Parameter("beta0", "mean transmission rate, per day")
_MEAN_BIRTHS = Parameter("alpha0", "mean birth rate, per head and day")
_FREQUENCY = "angular frequency of the forcing, radians per day"
_SAMPLES_ROWS = (
    "They differ only in a bifurcation table, for which the original samples every 365 rows of "
    "the times, even if those are not days"
)


def _sin(angle: Any) -> Any:
    return math.sin(angle) if isinstance(angle, float) else np.sin(angle)


def _yearly_sweep(times: Array, variant: Variant, options: Values, lag: int = 0) -> Sweep:
    """Sample every 365 days, back from `lag` rows before the one numbered as the last day."""
    rows = rows_back(max(times[-1], SHORTEST) - lag, _YEAR)
    daily = bool(np.allclose(np.diff(times), 1, rtol=1e-9, atol=0))
    if rows[0] < len(times) and (daily or variant == "original"):
        faults = [] if daily else ["samples every 365 rows of `time`, which are not days"]
        return Sweep(times, variant, options, rows, faults)
    days = grid(times[0], max(times[-1], times[0] + SHORTEST))
    return Sweep(days, variant, options, rows_back(len(days) - 1 - lag, _YEAR), [])


def _birth_sweep(times: Array, variant: Variant, options: Values) -> Sweep:
    if times[-1] < SHORTEST:
        times = grid(0, SHORTEST)
    sweep = _yearly_sweep(times, variant, options, lag=1)
    steps = {name: value for name, value in options.items() if name not in INTERRUPTIONS}
    given = vars(check_options(steps, len(SIR_STATES)))
    changed = [
        name for name, value in vars(SolverOptions()).items() if np.any(given[name] != value)
    ]
    changed += [name for name in INTERRUPTIONS if options.get(name) is not None]
    if variant == "original" and changed:
        fault = f"ignores {', '.join(changed)} in a bifurcation table"
        return sweep._replace(options={}, faults=[*sweep.faults, fault])
    return sweep


@equation
def _forced_transmission(
    t: float, S: float, I: float, R: float,
    beta0: float, beta1: float, gamma: float, omega: float, mu: float,
) -> Derivatives:  # fmt: skip
    beta = beta0 * (1 + beta1 * _sin(omega * t))
    dS = mu - beta * S * I - mu * S
    dI = beta * S * I - mu * I - gamma * I
    dR = gamma * I - mu * R
    return dS, dI, dR


SIRSinusoidalForcing = ForcedModel(
    name="SIRSinusoidalForcing",
    summary="SIR with births, deaths and seasonal transmission",
    source=program("5.1"),
    states=SIR_STATES,
    parameters=(
        _MEAN_TRANSMISSION,
        Parameter("beta1", "relative amplitude; a vector for bifurcations", high=1, ndim=(0, 1)),
        GAMMA,
        Parameter("omega", _FREQUENCY),
        MU,
    ),
    equations=_forced_transmission,
    amplitude="beta1",
    sweep=_yearly_sweep,
    variants=f"{_SAMPLES_ROWS}.",
    example={
        "pars": {
            "beta0": 17 / 13,
            "beta1": 0.1,
            "gamma": 1 / 13,
            "omega": _YEARLY,
            "mu": 1 / 18250,
        },
        "init": _MEASLES_START,
        "time": range(3651),
    },
)


@equation
def _forced_births(
    t: float, S: float, I: float, R: float,
    beta: float, alpha0: float, alpha1: float, w: float, mu: float, gamma: float,
) -> Derivatives:  # fmt: skip
    births = alpha0 * (1 + alpha1 * _sin(w * t))
    dS = births - beta * S * I - mu * S
    dI = beta * S * I - gamma * I - mu * I
    dR = gamma * I - mu * R
    return dS, dI, dR


SIRSinusoidalBirth = ForcedModel(
    name="SIRSinusoidalBirth",
    summary="SIR with seasonal births",
    source=program("5.3"),
    states=SIR_STATES,
    parameters=(
        BETA,
        _MEAN_BIRTHS,
        Parameter("alpha1", "relative amplitude; a vector for bifurcations", high=1, ndim=(0, 1)),
        Parameter("w", _FREQUENCY),
        DEATHS,
        GAMMA,
    ),
    equations=_forced_births,
    amplitude="alpha1",
    sweep=_birth_sweep,
    variants=f"{_SAMPLES_ROWS}, and ignores the solver's options.",
    example={
        "pars": {
            "beta": 17 / 13,
            "alpha0": 1 / 18250,
            "alpha1": 0.25,
            "w": _YEARLY,
            "mu": 1 / 18250,
            "gamma": 1 / 13,
        },
        "init": _MEASLES_START,
        "time": range(3651),
    },
)


@equation
def _rabbits(
    t: float, X: float, Y: float, N: float,
    beta0: float, beta1: float, alpha0: float, alpha1: float, w: float,
    gamma: float, mu: float, m: float, K: float,
) -> Derivatives:  # fmt: skip
    season = _sin(w * t)
    alpha = alpha0 * (1 + alpha1 * season)
    beta = beta0 * (1 + beta1 * season)
    dX = alpha * N - beta * X * Y - (mu + N / K) * X
    dY = beta * X * Y - (gamma + m + mu + N / K) * Y
    dN = (alpha - mu - N / K) * N - m * Y
    return dX, dY, dN


def _check_rabbits(pars: Values, init: Values) -> tuple[Values, Values]:
    check_population(init, init["N"], "init['N']")
    return pars, init


SISinusoidalTransmBrith = OdeModel(
    name="SISinusoidalTransmBrith",
    summary="rabbit haemorrhagic disease, with seasonal transmission and births",
    source=program("5.4"),
    states=(
        Parameter("X", "number susceptible"),
        Parameter("Y", "number infectious"),
        Parameter("N", "size of the population"),
    ),
    parameters=(
        _MEAN_TRANSMISSION,
        Parameter("beta1", "relative amplitude of transmission", high=1),
        _MEAN_BIRTHS,
        Parameter("alpha1", "relative amplitude of births", high=1),
        Parameter("w", _FREQUENCY),
        GAMMA,
        DEATHS,
        Parameter("m", "rate of death from the disease, per day"),
        Parameter("K", "scale of crowding, which adds N/K to the death rate", above=True),
    ),
    equations=_rabbits,
    prepare=_check_rabbits,
    time_unit="days",
    example={
        "pars": {
            "beta0": 0.936, "beta1": 0.1, "alpha0": 0.02, "alpha1": 0.1, "w": _YEARLY,
            "gamma": 0.025, "mu": 0.01, "m": 0.475, "K": 10000,
        },
        "init": {"X": 0.5, "Y": 0.01, "N": 0.6},
        "time": range(1096),
    },
)  # fmt: skip
