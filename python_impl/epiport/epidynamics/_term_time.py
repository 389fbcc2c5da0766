"""Keeling and Rohani, program 5.2: transmission that switches between holidays and school terms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epiport._engines.system import System
from epiport._errors import InputError, KnownFaultWarning, warn
from epiport._parameters import check_flag, check_times
from epiport.epidynamics._bifurcation import SAMPLES, SHORTEST, ForcedModel, Sweep, rows_back
from epiport.epidynamics._stretches import MOST_ROWS, grid, solve_stretches
from epiport.epidynamics._terms import GAMMA, MU, SIR_STATES, Derivatives, program
from epiport.modelling import Array, Ensemble, Parameter, Solution, Values, Variant, equation
from epiport.modelling._ode import ENSEMBLE_ATOL, ENSEMBLE_RTOL

_TERM_TIMES = Parameter("term_times", "the first day, then each term's last", ndim=(1,))
_CICLES = Parameter("cicles", "number of cycles", low=1, whole=True)
_FREEZES = "freezes the state for a day between terms and does not keep the mean of β at beta0"


@dataclass(frozen=True)
class _TermCalendar:
    """The terms of one cycle, and how often it repeats."""

    bounds: Array
    cycles: int
    low_first: bool
    warns: bool = True

    def __len__(self) -> int:
        return math.ceil(self.period * self.cycles)

    @property
    def period(self) -> float:
        return float(self.bounds[-1])

    def sign(self, term: int) -> int:
        return -1 if (term % 2 == 0) == self.low_first else 1

    @cached_property
    def original_terms(self) -> list[Array] | None:
        """The days of each term as the original solves them, or None where it fails."""
        if len(self.bounds) < 9:
            return None
        ends = self.bounds[1 : len(self.bounds) // 2 * 2]  # an odd count loses its last term
        firsts = [self.bounds[0], *(ends[:-1] + 1)]
        terms = [grid(first, end) for first, end in zip(firsts, ends, strict=True)]
        return terms if min(map(len, terms)) > 1 else None


@equation
def _in_one_term(
    t: float, S: float, I: float, R: float, beta: float, gamma: float, mu: float
) -> Derivatives:
    return mu - beta * S * I - mu * S, beta * S * I - mu * I - gamma * I, gamma * I - mu * R


@equation
def _original_beta(beta0: float, beta1: float, sign: int, mean: float) -> float:
    return beta0 / mean + beta1 * sign


@equation
def _corrected_beta(beta0: float, beta1: float, sign: int, mean_sign: float) -> float:
    """β₀(1 ± β₁), scaled so that its mean over a cycle is β₀."""
    return beta0 * (1 + beta1 * sign) / (1 + beta1 * mean_sign)


def _original_mean(beta1: Any, calendar: _TermCalendar) -> Any:
    """The mean of 1 ± β₁ at each noon, as if terms 1, 3, 5, 7 and 9, and no others, were low."""
    noons = (grid(1, calendar.period) + 0.5) % calendar.period
    edges = [-1, *calendar.bounds[1:10], math.inf]
    low = np.zeros(len(noons), dtype=bool)
    for term in range(0, 9, 2):
        low |= (edges[term] < noons) & (noons < edges[term + 1])
    factors = 1 + np.multiply.outer(np.where(low, -1, 1), beta1)
    return np.add.accumulate(factors)[-1] / calendar.period


def _terms(
    system: System, calendar: _TermCalendar, variant: Variant, options: Values
) -> tuple[Array, Array]:
    if variant == "corrected" or calendar.original_terms is None:
        return _without_gaps(system, calendar, options)
    beta0, beta1 = system.pars["beta0"], system.pars["beta1"]
    mean = _original_mean(beta1, calendar)
    mean = mean if np.ndim(mean) else float(mean)
    days, rows, state = [], [], system.start
    for cycle in range(calendar.cycles):
        for term, term_days in enumerate(calendar.original_terms):
            days.append(term_days + cycle * calendar.period)
            beta = _original_beta(beta0, beta1, calendar.sign(term), mean)
            rows.append(system.solve(state, days[-1], options, beta=beta))
            state = rows[-1][-1]
    times, states = np.concatenate(days), np.concatenate(rows)
    if calendar.warns and ((states != system.start).any() or (np.diff(times) != 1).any()):
        warn(f"SIRTermTimeForcing {_FREEZES}; variant='corrected' does neither", KnownFaultWarning)
    return times, states


def _without_gaps(system: System, calendar: _TermCalendar, options: Values) -> tuple[Array, Array]:
    """Each term runs from the end of the one before, and the first from the start of the cycle."""
    edges = np.concatenate([[0], calendar.bounds[1:]])
    signs = [calendar.sign(term) for term in range(len(edges) - 1)]
    mean_sign = float(np.diff(edges) @ signs) / calendar.period
    beta0, beta1 = system.pars["beta0"], system.pars["beta1"]
    if len(signs) == 1:
        beta1 = 0  # a single term has nothing to differ from
    changes = [{"beta": _corrected_beta(beta0, beta1, sign, mean_sign)} for sign in signs]
    ends: list[float] = []
    for cycle in range(calendar.cycles):
        ends += [*(edges[1:-1] + cycle * calendar.period), (cycle + 1) * calendar.period]
    times = grid(calendar.bounds[0], ends[-1])
    stretches = zip(ends, changes * calendar.cycles, strict=True)
    return times, solve_stretches(system, stretches, times, options)


def _sweep(calendar: _TermCalendar, variant: Variant, options: Values) -> Sweep:
    """Sample at the end of each of the last ten cycles."""
    period, terms = calendar.period, calendar.original_terms
    if variant == "original" and terms:
        rows = rows_back(max(period * calendar.cycles, SHORTEST), period)
        if rows[-1] >= 0 and rows[0] < sum(map(len, terms)) * calendar.cycles:
            return Sweep(replace(calendar, warns=False), variant, options, rows, [_FREEZES])
    cycles = max(calendar.cycles, SAMPLES, math.ceil(SHORTEST / period))
    rows = rows_back(period * cycles - calendar.bounds[0] + 1, period)
    return Sweep(replace(calendar, cycles=cycles), "corrected", options, rows, [])


def _calendar(term_times: ArrayLike, cicles: int, low_term_first: bool) -> _TermCalendar:
    bounds = _TERM_TIMES.check(check_times(term_times, "term_times"))
    cycles = _CICLES.check(cicles)
    if (size := max(bounds[-1], len(bounds)) * cycles) > MOST_ROWS:
        raise InputError(f"cicles must give at most {MOST_ROWS:.0e} rows, got {size:.2e}")
    return _TermCalendar(bounds, cycles, check_flag(low_term_first, "low_term_first"))


class _TermTimeModel(ForcedModel):
    """A forced model that takes a calendar of terms in place of `time`, and reports each day."""

    def __call__(  # type: ignore[override]
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, Any],
        term_times: ArrayLike,
        cicles: int = 10,
        low_term_first: bool = True,
        *,
        variant: Variant | None = None,
        **solver: Any,
    ) -> Solution:
        """Solve the equations, term by term, and report each day.

        Parameters
        ----------
        term_times
            The first day, and then the last day of each term of one cycle, such as a year. Terms of
            low and of high transmission alternate.
        cicles
            The number of cycles. The spelling is the R package's.
        low_term_first
            Whether the first term is one of low transmission: a holiday.
        """
        return self._run(pars, init, _calendar(term_times, cicles, low_term_first), variant, solver)

    def ensemble(  # type: ignore[override]
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, Any],
        term_times: ArrayLike,
        cicles: int = 10,
        low_term_first: bool = True,
        *,
        variant: Variant | None = None,
        rtol: float = ENSEMBLE_RTOL,
        atol: float = ENSEMBLE_ATOL,
        events: object = None,
        **unknown: object,
    ) -> Ensemble:
        """Solve for many members at once, on one calendar.

        Parameters
        ----------
        term_times, cicles, low_term_first
            The calendar, as for a single run. All members share it.
        """
        calendar = _calendar(term_times, cicles, low_term_first)
        return self._run_members(pars, init, calendar, variant, rtol, atol, events, unknown)

    def _columns_at(
        self, system: System, times: Array, variant: Variant, options: Values
    ) -> Values:
        """For a fit, whose first row is the calendar's first day. Between days it interpolates."""
        from scipy.interpolate import PchipInterpolator  # slow to import

        options = dict(options)
        if "term_times" not in options:
            raise InputError(f"a fit of {self.name} needs term_times, as a run does")
        bounds, low_first = options.pop("term_times"), options.pop("low_term_first", True)
        calendar = _calendar(bounds, options.pop("cicles", 1), low_first)
        days = times - times[0] + calendar.bounds[0]
        calendar = _calendar(bounds, math.ceil(days[-1] / calendar.period), low_first)
        solved, names, states, _ = self._solve(system, calendar, variant, options, event_rows=False)
        solved, rows = np.unique(solved, return_index=True)
        return dict(zip(names, PchipInterpolator(solved, states[rows])(days).T, strict=True))


SIRTermTimeForcing = _TermTimeModel(
    name="SIRTermTimeForcing",
    summary="SIR with births, deaths and higher transmission in school terms",
    source=program("5.2"),
    states=SIR_STATES,
    parameters=(
        Parameter("beta0", "mean transmission rate, per day"),
        Parameter(
            "beta1", "amplitude of the switch; a vector for bifurcations", high=1, ndim=(0, 1)
        ),
        GAMMA,
        MU,
    ),
    equations=_in_one_term,
    course=_terms,
    amplitude="beta1",
    sweep=_sweep,
    variants=(
        "The original freezes the state for a day between terms, and does not keep the mean of β "
        "at beta0. Corrected, a cycle runs from 0 to the last term time, each term starts where "
        "the one before ends, and β is beta0 (1 ± beta1), scaled so that its mean is beta0."
    ),
    example={
        "pars": {"beta0": 17 / 13, "beta1": 0.25, "gamma": 1 / 13, "mu": 1 / (50 * 365)},
        "init": {"S": 1 / 17, "I": 1e-4, "R": 1 - 1 / 17 - 1e-4},
        "term_times": [1, 6, 100, 115, 200, 251, 300, 307, 356, 365],
        "cicles": 10,
    },
)
