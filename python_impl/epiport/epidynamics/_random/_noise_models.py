"""How EpiDynamics' two noise models are called, and how each steps through time."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epiport._engines.events import MAX_EVENTS, check_steps
from epiport._engines.noise import SAME_TIME, Rates, advance, hold_noise, redraw_noise
from epiport._engines.rrandom import Seed, as_stream
from epiport._parameters import check_times
from epiport.epidynamics._random._base import RandomModel
from epiport.epidynamics._stretches import grid
from epiport.epidynamics._terms import check_population
from epiport.modelling import Array, Parameter, Solution, Variant

STEP = Parameter("step", "time for which a draw of the noise is held", above=True)
_TIME = Parameter("time", "when the run ends")
_SEQ_SLACK = 1e-10
_COLON_SLACK = 2**-23


def _colon(first: float, last: float) -> list[float]:
    """R's ``first:last``: whole units from `first`, up or down, as far as `last`."""
    units = int(abs(last - first) + _COLON_SLACK)
    return [first + math.copysign(unit, last - first) for unit in range(units + 1)]


@dataclass(kw_only=True, eq=False, repr=False)
class AdditiveNoise(RandomModel):
    """`equations(X, Y, xi, *parameters)` is the original's; `corrected` also takes `step`."""

    equations: Rates
    corrected: Rates

    def __call__(
        self,
        pars: Mapping[str, float],
        init: Mapping[str, float],
        time: ArrayLike,
        step: float = 1,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
        **solver: Any,
    ) -> Solution:
        """Simulate one run.

        Parameters
        ----------
        step
            The time for which a draw of the noise is held. The original fails unless it is 1, so
            any other value gives the corrected variant.
        method
            The solver, by its name in R's deSolve: ``"lsoda"``, ``"lsodar"``, ``"euler"`` or
            ``"rk4"``. The corrected variant also takes the other methods of the deterministic
            models.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the columns `time`, `X` and `Y`.
        """
        pars, init = self._check(pars, init, variant)
        check_population(init, pars["N"], "pars['N']")
        times, step, normal = check_times(time), STEP.check(step), as_stream(seed).normal
        start, values = list(init.values()), list(pars.values())
        original_answers = step == 1 and abs(times[0] - 1) >= 1 and times[-1] > 0
        if variant == "original" and original_answers:
            first, last = times[[0, -1]].tolist()
            check_steps(max(last, 1) * abs(first - 1), max_events, "step")
            if faults := _additive_faults(pars, times):
                self._warn(faults)
            rows = self._as_original(values, start, times, normal, solver)
            return self._tabulated(pars, init, rows)

        def draw(X: float, Y: float) -> list[float]:
            xi = normal()
            return [xi if Y else 0.0, *values, step]  # noise does not revive an extinct infection

        rows = hold_noise(self.corrected, draw, _give_back, start, times, step, max_events, solver)
        return self._tabulated(pars, init, rows)

    def _as_original(
        self,
        values: list[float],
        state: Sequence[float],
        times: Array,
        normal: Callable[[], float],
        solver: Mapping[str, Any],
    ) -> Array:
        """A row for each unit up to the last time, each solved over R's ``time[1]:1``."""
        span, last = _colon(float(times[0]), 1), float(times[-1])
        rows = np.zeros((math.ceil(last) + 1, 3))
        rows[:, 0] = np.resize(times, len(rows))
        rows[0, 1:] = state
        for row in rows[1 : int(last) + 1]:
            if min(state) <= 0:
                self._warn("reports zeros once a count has reached 0 or less")
                break
            state, finished = redraw_noise(self.equations, normal, values, state, span, solver)
            row[1:] = state
            if not finished:
                self._warn(
                    f"skips part of the step to time {row[0]:g}, where the redrawn noise defeats "
                    "its solver"
                )
        return rows


def _additive_faults(pars: Mapping[str, float], times: Array) -> str:
    present = {
        "has susceptibles die at mu Y, not mu X": pars["mu"] > 0,
        "redraws the noise at each evaluation inside the solver": pars["noise"] > 0,
        "mislabels times other than 0, 1, 2 and so on": (times != np.arange(len(times))).any(),
        "solves backward in time from a start after 1": times[0] > 1,
    }
    return "; ".join(fault for fault, shows in present.items() if shows)


def _give_back(X: float, Y: float) -> tuple[float, float]:
    """Undo the infections, or the negative infections, that took more than a class held."""
    if X < 0:
        return 0.0, max(X + Y, 0.0)
    return (max(X + Y, 0.0), 0.0) if Y < 0 else (X, Y)


@dataclass(kw_only=True, eq=False, repr=False)
class ScaledNoise(RandomModel):
    """`equations(X, Y, xi, *parameters)`, where `xi` is a list of `noises` normal deviates."""

    equations: Rates
    noises: int

    def __call__(
        self,
        pars: Mapping[str, float],
        init: Mapping[str, float],
        time: float,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
        **solver: Any,
    ) -> Solution:
        """Simulate one run.

        Parameters
        ----------
        time
            When the run ends. It starts at 0.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the columns `time`, `X` and `Y`. It has a row for each
            unit of time, and for the start of each `step`.
        """
        pars, init = self._check(pars, init, variant)
        check_population(init, pars["N"], "pars['N']")
        end, step, normal = _TIME.check(time), pars["step"], as_stream(seed).normal
        check_steps(max(end, step) / min(step, 1), max_events, "pars['step']")
        start, values = list(init.values()), list(pars.values())

        def draw(X: float, Y: float) -> list[Any]:
            return [[normal() for _ in range(self.noises)], *values]

        if variant == "original" and step >= 1 and min(start) > 0:
            return self._tabulated(pars, init, self._as_original(draw, start, end, step, solver))
        if end == 0:
            return self._tabulated(pars, init, np.array([[0.0, *start]]))
        times = (np.arange(end / step)[:, None] * step + np.arange(step)).ravel()
        times = np.append(times[times < end - SAME_TIME * min(step, end)], end)
        rows = hold_noise(self.equations, draw, _stop_at_0, start, times, step, max_events, solver)
        return self._tabulated(pars, init, rows)

    def _as_original(
        self,
        draw: Callable[[float, float], list[Any]],
        state: Sequence[float],
        end: float,
        step: float,
        solver: Mapping[str, Any],
    ) -> Array:
        """Each step that opens at or before `end`, solved over its whole units of time only."""
        if abs(step - round(step)) > _SEQ_SLACK:
            self._warn(f"freezes the counts for the last {step % 1:g} of each step")
        t = 0.0
        rows = [[t, *state]]
        crashed = False  # the original fails on the root of a negative rate; we carry on
        while t <= end:
            span = grid(t, t + step).tolist()
            counts, tried_negative = advance(self.equations, draw(*state), state, span, solver)
            crashed |= tried_negative
            if t != rows[-1][0]:
                rows.append([t, *state])
            rows += [
                [time, *(_stop_at_0(*row) if crashed else row)]
                for time, row in zip(span[1:], counts, strict=True)
            ]
            state = rows[-1][1:]
            if min(state) <= 0 and not crashed:
                self._warn("stops at the first count of 0 or less")
                break
            t += step
        return np.array(rows)


def _stop_at_0(X: float, Y: float) -> tuple[float, float]:
    return max(X, 0.0), max(Y, 0.0)
