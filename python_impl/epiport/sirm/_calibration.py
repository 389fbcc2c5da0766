"""A contagion rate and a lethality for each week, by least squares on the solved model.

The contagion rates minimise the misfit of the cases, and the lethalities that of the deaths, so
that late or lumpy reports of deaths cannot bend the reproduction number.
"""

import contextlib
import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr_multiply
from scipy.optimize import lsq_linear

from epiport._errors import SolverError
from epiport._fitting.reports import WEEK
from epiport.modelling import Array, equation
from epiport.sirm._counts import without_gaps
from epiport.sirm._equations import Constants, advance, trajectory
from epiport.sirm._reconstruction import still_ill
from epiport.sirm._sensitivity import sensitivities

# Not a cap to be tuned: at this rate cases multiply by 20,000 in a day. It keeps trials finite.
MOST_KAPPA = 10.0
# A change this large from one week to the next costs as much as one typical error in a count.
# It decides the rates only where the counts cannot: in gaps, and with next to no active cases.
_KAPPA_JUMP, _LETHALITY_JUMP = 0.1, 0.5
_MOST_ITERATIONS = 100
# Savings, as shares of the misfit: too small to pursue, and too small to be sure of finding.
_SETTLED, _SOLVER_NOISE = 1e-9, 1e-5
_ANOTHER_MINIMUM = 1e-6  # a smaller saving is the same minimum, reached from another side


@equation
def _typical_error(counts: Array) -> Array:
    """The root of the fortnight's new counts: a quiet spell is heard beside a great wave."""
    new = np.abs(np.diff(counts, prepend=counts[0]))
    return np.sqrt(1 + np.convolve(new, np.ones(2 * WEEK + 1))[WEEK:-WEEK])


@equation
def _residuals(model: Array, counts: Array, error: Array, rates: Array, jump: float) -> Array:
    return np.concatenate([(model - counts) / error, np.diff(rates) / jump])


@dataclass(frozen=True)
class _Target:
    """One cumulative count, and the weekly rate that answers for it."""

    counts: Array
    persons: Array  # what a unit share of S, I, R and M adds to the count
    jump: float
    most: float

    @cached_property
    def seen(self) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.counts))

    @cached_property
    def error(self) -> Array:
        return np.take(_typical_error(without_gaps(self.counts)), self.seen)

    def residuals(self, states: Array, rates: Array) -> Array:
        model = states[self.seen] @ self.persons
        return _residuals(model, self.counts[self.seen], self.error, rates, self.jump)

    def misfit(self, states: Array, rates: Array) -> float:
        return float(np.sum(self.residuals(states, rates) ** 2))

    def step(self, states: Array, rates: Array, response: Array) -> tuple[Array, float]:
        """The best rates within bounds for the linearised model, and the misfit that they save."""
        roughness = np.diff(np.eye(len(rates)), axis=0) / self.jump
        jacobian = np.vstack([self.persons @ response[self.seen] / self.error[:, None], roughness])
        wanted, triangle = qr_multiply(jacobian, -self.residuals(states, rates))
        bounds = -rates, self.most - rates
        move = lsq_linear(triangle.astype(float), wanted, bounds, "bvls", tol=1e-14).x
        saving = wanted @ wanted - np.sum((triangle @ move - wanted) ** 2)
        return np.clip(rates + move, 0, self.most), float(saving)


class _Minimum(NamedTuple):
    rates: Array  # contagion and lethality, by week
    states: Array
    misfits: dict[str, float]


def week_of_each(days: int) -> np.ndarray:
    """Weeks count from the first day. Days left over join the last whole week."""
    return np.minimum(np.arange(days) // WEEK, (days - 1) // WEEK - 1)


def calibrate(
    confirmed: Array, deaths: Array, start: Array, constants: Constants, lethality: float | None
) -> tuple[Array, Array, dict[str, float]]:
    """Each day's contagion rate and lethality, and the misfit left in each count.

    Counts may hold NaN. `start` has the persons in S, I, R and M. A given `lethality` is kept.
    """
    start = start / constants.population
    week = week_of_each(len(confirmed))
    I, R, M = constants.population * np.eye(4)[1:]
    targets = {"confirmed": _Target(confirmed, I + R + M, _KAPPA_JUMP, MOST_KAPPA)}
    if lethality is None:
        targets["deaths"] = _Target(deaths, M, _LETHALITY_JUMP, 1.0)
        lethality = min(np.nanmax(deaths) / np.nanmax(confirmed), 1.0)
    descend = partial(_descend, targets, start, week, constants, lethality)
    best = descend(_first_guess(without_gaps(confirmed), start, lethality, week, constants))

    # Once the ill have died out no rate changes the misfit, so this may be only a local minimum.
    if (best.states @ I).min() < 1 - 1e-9:
        for kappa in _steady_guesses(confirmed, start, constants):
            with contextlib.suppress(SolverError):
                other = descend(np.full_like(best.rates[0], kappa))
                if other.misfits["confirmed"] < (1 - _ANOTHER_MINIMUM) * best.misfits["confirmed"]:
                    best = other
    return best.rates[0, week], best.rates[1, week], best.misfits


def _descend(
    targets: dict[str, _Target],
    start: Array,
    week: np.ndarray,
    constants: Constants,
    lethality: float,
    kappa: Array,
) -> _Minimum:
    """The local minimum below one `lethality` and these weekly contagion rates."""
    rates = np.array([kappa, np.full_like(kappa, lethality)])
    states = trajectory(start, rates[0, week], rates[1, week], constants)

    # Gauss–Newton, with the bounds inside each step. An early rate scales all that follows, so a
    # good step is one whose parts cancel; clipping it, or a trust region, would undo that.
    for _ in range(_MOST_ITERATIONS):
        before, misfits, stuck = rates, {}, False
        for i, (name, target) in enumerate(targets.items()):
            responses = sensitivities(states, rates[0, week], rates[1, week], week, constants)
            goal, saving = target.step(states, rates[i], responses[:, :, i])
            misfits[name] = misfit = target.misfit(states, rates[i])
            if saving <= _SETTLED * (1 + misfit):
                continue
            trial = rates.copy()
            for share in 0.5 ** np.arange(20):
                trial[i] = (1 - share) * rates[i] + share * goal
                solution = trajectory(start, trial[0, week], trial[1, week], constants)
                if target.misfit(solution, trial[i]) < misfit - 0.1 * share * saving:
                    rates, states = trial, solution
                    break
            else:
                stuck |= saving > _SOLVER_NOISE * (1 + misfit)
        if rates is before:
            if stuck:
                break
            return _Minimum(rates, states, misfits)
    raise SolverError(
        "the weekly rates did not settle: look for a wild count in the data, a gap of months, or a "
        "population that is too close to the number of cases"
    )


def _rate_for(growth: float, S: float, constants: Constants) -> float:
    """The contagion rate, within its bounds, at which the active cases have this daily `growth`."""
    return min(max((growth + constants.mu + 1 / constants.tau) / max(S, 1e-3), 0), MOST_KAPPA)


def _steady_guesses(confirmed: Array, start: Array, constants: Constants) -> list[float]:
    """Constant rates at which the active cases stay about level, or grow as the counts do."""
    rise = (np.nanmax(confirmed) - np.nanmin(confirmed)) / constants.population
    growth = math.log1p(rise / start[1]) / len(confirmed)
    return [1 / constants.tau, _rate_for(growth, start[0], constants)]


def _first_guess(
    confirmed: Array, start: Array, lethality: float, week: np.ndarray, constants: Constants
) -> Array:
    """Week by week, the rate that steers the model to the active cases that the counts imply."""
    q = math.exp(-1 / constants.tau)
    new = np.diff(np.maximum.accumulate(confirmed)) / constants.population
    active = still_ill(np.append(start[1], math.sqrt(q) * new), q)
    active = np.maximum(active, 0.01 / constants.population)
    state, day, kappa = start, 0, []
    for days in np.bincount(week[:-1]).tolist():
        growth = math.log(active[day + days] / state[1]) / days
        S = state[0] - new[day : day + days].sum() / 2
        kappa.append(_rate_for(growth, S, constants))
        state, day = advance(state, kappa[-1], lethality, days, constants)[-1], day + days
    return np.array(kappa)
