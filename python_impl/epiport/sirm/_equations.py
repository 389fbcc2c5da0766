"""Equation 2.2, with constant rates or with rates that change from one day to the next."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epiport._engines.solver import integrate
from epiport._errors import InputError
from epiport._parameters import check_named
from epiport.modelling import Array, OdeModel, Parameter, equation

NU = Parameter("nu", "birth rate, per day", high=1)
MU = Parameter("mu", "rate of death from other causes, per day", high=1)
TAU = Parameter("tau", "mean length of an infection, in days", low=1)
POPULATION = Parameter("population", "persons at the start", low=1)
_KAPPA = Parameter("kappa", "contagion rate on each day", ndim=(1,))
_LETHALITY = Parameter("lethality", "chance that an infection ends in death", high=1, ndim=(0, 1))

_TOLERANCE = 1e-11


@equation
def _sirm(
    t: float, S: Any, I: Any, R: Any, M: Any, nu: Any, mu: Any, kappa: Any, rho: Any, lam: Any
) -> tuple[Any, ...]:
    dS = nu * (S + I + R) - mu * S - kappa * S * I  # (2.2)
    dI = -(mu + rho + lam) * I + kappa * S * I
    dR = rho * I - mu * R
    dM = lam * I
    return dS, dI, dR, dM


@equation
def exit_rates(lethality: Any, tau: float) -> tuple[Any, Any]:
    """The rates of recovery and of death, per day, given the chance of dying."""
    rho = (1 - lethality) / tau  # (3.5)
    lam = lethality / tau
    return rho, lam


@equation
def reproduction_number(kappa: Any, S: Any, mu: float, tau: float) -> Any:
    """The paper's R₀(t): infections caused by one case, when a share `S` is susceptible."""
    return kappa * S / (mu + 1 / tau)  # (3.7)


SIRM = OdeModel(
    name="SIRM",
    summary="an epidemic with births, other deaths, and its own dead counted apart",
    source="Bezerra et al., Um modelo epidemiológico aplicado à disseminação da COVID-19, eq. 2.2",
    states=(
        Parameter("S", "susceptible, as a share of the first population"),
        Parameter("I", "infected share"),
        Parameter("R", "recovered share"),
        Parameter("M", "share dead of the disease"),
    ),
    parameters=(
        NU,
        MU,
        Parameter("kappa", "contagion rate, per day"),
        Parameter("rho", "recovery rate, per day"),
        Parameter("lam", "rate of death from the disease (λ), per day"),
    ),
    equations=_sirm,
    time_unit="days",
    default_variant="corrected",
    # One case in Brazil is a share of 5e-9, far below deSolve's default absolute tolerance.
    solver={"rtol": 1e-10, "atol": 1e-18},
    example={
        "pars": {"nu": 3.7844e-5, "mu": 1.6918e-5, "kappa": 0.425, "rho": 0.0614, "lam": 0.01},
        "init": {"S": 1, "I": 1 / 211049527, "R": 0, "M": 0},
        "time": range(181),
    },
)


@dataclass(frozen=True)
class Constants:
    """What stays fixed while the contagion rate and the lethality change."""

    population: float
    tau: float
    nu: float
    mu: float

    @classmethod
    def checked(cls, population: object, tau: object, nu: object, mu: object) -> "Constants":
        return cls(POPULATION.check(population), TAU.check(tau), NU.check(nu), MU.check(mu))

    def derivatives(self, state: Any, kappa: Any, lethality: Any) -> tuple[Any, ...]:
        S, I, R, M = state
        return _sirm(0.0, S, I, R, M, self.nu, self.mu, kappa, *exit_rates(lethality, self.tau))


def advance(state: Array, kappa: float, lethality: float, days: int, constants: Constants) -> Array:
    """The shares S, I, R, M after each of `days` days at constant rates."""
    nu, mu = constants.nu, constants.mu
    rho, lam = exit_rates(lethality, constants.tau)

    def derivatives(t: float, state: Array) -> tuple[float, ...]:
        S, I, R, M = state.tolist()
        return _sirm(t, S, I, R, M, nu, mu, kappa, rho, lam)

    return integrate(
        derivatives,
        state,
        np.arange(days + 1.0),
        rtol=_TOLERANCE,
        # A tiny I can grow into the next wave, so it is never treated as negligible.
        atol=_TOLERANCE * max(state[1], 1e-100),
    )[1:]


def trajectory(start: Array, kappa: Array, lethality: Array, constants: Constants) -> Array:
    """The shares on each day. The solver starts anew at each change of rate, and so misses none."""
    last = len(kappa) - 1
    changes = np.flatnonzero((np.diff(kappa[:last]) != 0) | (np.diff(lethality[:last]) != 0)) + 1
    states = np.tile(start, (last + 1, 1))
    for first, end in pairwise(np.unique([0, *changes, last])):
        rates = float(kappa[first]), float(lethality[first])
        states[first + 1 : end + 1] = advance(states[first], *rates, end - first, constants)
    return states


def tabulate(start: Array, kappa: Array, lethality: Array, constants: Constants) -> pd.DataFrame:
    """The solution in persons, a row a day, from the persons in `start`."""
    shares = trajectory(start / constants.population, kappa, lethality, constants)
    S, I, R, M = shares.T * constants.population
    return pd.DataFrame(
        {
            "confirmed": I + R + M,
            "deaths": M,
            "kappa": kappa,
            "r_t": reproduction_number(kappa, shares[:, 0], constants.mu, constants.tau),
            "susceptible": S,
            "active": I,
            "recovered": R,
            "lethality": lethality,
        }
    )


def solve(
    kappa: ArrayLike,
    lethality: ArrayLike,
    init: Mapping[str, float],
    *,
    population: float,
    tau: float = 14,
    nu: float = 0,
    mu: float = 0,
) -> pd.DataFrame:
    """Solve equation 2.2 under rates that may change every day.

    Each rate holds from its own day until the next. The solver starts anew at each change, so it
    cannot step over one.

    Parameters
    ----------
    kappa
        The contagion rate of each day, per day. If it is a Series, the result has its index.
    lethality
        The chance that an infection ends in death: one number, or one for each day.
    init
        The persons in `S`, `I`, `R` and `M` on the first day, by name.
    population
        The number of inhabitants, P₀.
    tau
        The mean length of an infection, in days (default 14).
    nu, mu
        The rates of birth and of death from other causes, per day (default 0).

    Returns
    -------
    pandas.DataFrame
        A row for each day. `confirmed` and `deaths` are cumulative persons, and `susceptible`,
        `active` and `recovered` are the persons in S, I and R. `kappa` and `lethality` are as
        given, and `r_t` is the reproduction number.

    Examples
    --------
    >>> from epiport import sirm
    >>> init = {"S": 999_500, "I": 500, "R": 0, "M": 0}
    >>> run = sirm.solve([0.16] * 21 + [0.05] * 22, 0.02, init, population=1e6)
    >>> int(run["active"].idxmax())  # the number ill peaks when contagion drops
    21
    """
    constants = Constants.checked(population, tau, nu, mu)
    rates, chances = _KAPPA.check(kappa), _LETHALITY.check(lethality)
    if np.size(chances) not in (1, len(rates)):
        raise InputError(f"lethality must have {len(rates)} values like kappa, got {len(chances)}")
    start = np.array(list(check_named(init, SIRM.states, "init").values()))
    table = tabulate(start, rates, np.full(len(rates), chances), constants)
    return table.set_axis(kappa.index) if isinstance(kappa, pd.Series) else table
