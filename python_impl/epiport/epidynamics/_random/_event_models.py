"""How EpiDynamics' event-driven models are called, and how each lays out its table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epiport._engines.events import MAX_EVENTS, Process, check_steps
from epiport._engines.gillespie import simulate
from epiport._engines.rrandom import Draws, RRandom, Seed, as_generator, as_stream
from epiport._engines.tau_leap import leap_many, leap_one
from epiport._errors import InputError, UnusedParameterWarning, warn
from epiport.epidynamics._random._base import RandomModel
from epiport.modelling import Array, Ensemble, Parameter, Solution, Values, Variant

_TIME = Parameter("time", "when the run ends")
_END_TIME = Parameter("end_time", "when the run ends")
_REPLICATES = Parameter("replicates", "number of independent runs", low=1, whole=True)
_MOST_VALUES = 250_000_000  # 2 GB


@dataclass(kw_only=True, eq=False, repr=False)
class _EventModel(RandomModel):
    process: Process

    @property
    def _classes(self) -> tuple[str, ...]:
        return self.process.classes


class ExactSIS(_EventModel):
    """One class, and two rows an event: before it and after, so that it plots as steps."""

    def __call__(
        self,
        pars: Mapping[str, float],
        init: float | Mapping[str, float],
        end_time: float,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
    ) -> Solution:
        """Simulate one run.

        Each event is simulated, by Gillespie's direct method. The run keeps the event that passes
        the end, and stops early if no event can happen.

        Parameters
        ----------
        init
            The number infectious at time 0, at most N: a number, or a dict of this state.
        end_time
            When the run ends. It starts at 0.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the columns `time` and `Y`. Each event has two rows,
            one before it and one after, so that the table plots as steps.
        """
        if not hasattr(init, "keys"):
            init = {"Y": self.states[0].check(init, "init")}
        pars, init = self._check(pars, init, variant)
        if init["Y"] > pars["N"]:
            raise InputError(f"init must be <= pars['N'], which is {pars['N']}; got {init['Y']}")
        end, uniform = _END_TIME.check(end_time), as_stream(seed).uniform
        events = simulate(self.process, pars, [init["Y"]], end, uniform, max_events)
        twice = np.repeat(events, 2, axis=0)
        rows = np.column_stack([twice[1:, 0], twice[:-1, 1]])
        if variant == "original" and init["Y"]:
            self._warn(f"reports Y = 0 in the first row, not {init['Y']}")
            rows[0, 1] = 0
        return self._tabulated(pars, init, rows)


class ExactSIR(_EventModel):
    """Classes X, Y and Z, started from X, Y and their total N; one row an event."""

    def __call__(
        self,
        pars: Mapping[str, float],
        init: Mapping[str, float],
        time: float,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
    ) -> Solution:
        """Simulate one run.

        Each event is simulated, by Gillespie's direct method. The run keeps the event that passes
        the end, and stops early if no event can happen. The rates use the current population,
        X + Y + Z, so births are not constant and the population can die out.

        Parameters
        ----------
        init
            The counts at time 0, as a dict. Those of N who are in neither X nor Y have recovered.
        time
            When the run ends. It starts at 0.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the columns `time`, `X`, `Y` and `Z`, and a row for
            the start and for each event.
        """
        pars, init = self._check(pars, init, variant)
        X, Y, N = init.values()
        if X + Y > N:
            raise InputError(f"init['N'] must be >= X + Y, which is {X + Y}; got {N}")
        end, uniform = _TIME.check(time), as_stream(seed).uniform
        rows = simulate(self.process, pars, [X, Y, N - X - Y], end, uniform, max_events)
        last_time, last_counts = rows[-1, 0], rows[-1, 1:]
        if variant == "original" and last_time < end and last_counts.any():
            self._warn("adds an infection at time inf once no event can happen")
            uniform(), uniform()  # the original spends two draws on it
            rows = np.vstack([rows, [math.inf, *(last_counts + self.process.changes[0])]])
        return self._tabulated(pars, init, rows)


class LeapingSIR(_EventModel):
    """Classes X, Y and Z, with a row every `tau`."""

    def __call__(
        self,
        pars: Mapping[str, float],
        init: Mapping[str, float],
        end_time: float,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
    ) -> Solution:
        """Simulate one run.

        Time advances in leaps, and the number of events of each kind in a leap is drawn from a
        Poisson distribution.

        Parameters
        ----------
        end_time
            When the run ends. It starts at 0.

        Returns
        -------
        Solution
            Its `results` is a DataFrame with the columns `time`, `X`, `Y` and `Z`, and a row every
            `tau`.
        """
        pars, init = self._check(pars, init, variant)
        times, leap = self._plan(pars, init, end_time, variant, max_events)
        counts = self._run(pars, init, leap, len(times), as_stream(seed))
        return self._tabulated(pars, init, np.column_stack([times, counts]))

    def ensemble(
        self,
        pars: Mapping[str, float],
        init: Mapping[str, float],
        end_time: float,
        replicates: int = 1000,
        *,
        seed: Seed = None,
        variant: Variant = "original",
        max_events: int = MAX_EVENTS,
    ) -> Ensemble:
        """Simulate many independent runs of one set of values.

        Parameters
        ----------
        end_time
            When the runs end. They start at 0.
        replicates
            The number of runs. The result may take up to 2 GB.
        seed
            A whole number or a NumPy `Generator`, with which the runs have R's distribution but not
            its draws. ``RRandom(n)`` gives the very runs of a loop in R after ``set.seed(n)``, but
            only at the speed of a loop. By default each call differs.

        Returns
        -------
        Ensemble
            ``runs["Y"]`` has a row for each run and a column for each time. `quantiles()` and
            `plot()` summarise the runs.
        """
        pars, init = self._check(pars, init, variant)
        replicates = _REPLICATES.check(replicates)
        times, leap = self._plan(pars, init, end_time, variant, max_events)
        if replicates > (most := _MOST_VALUES // (len(times) * len(init))):
            raise InputError(
                f"replicates must be <= {most:,} for {len(times):,} times, which keeps the result "
                f"under 2 GB; got {replicates:,}"
            )
        if isinstance(seed, RRandom):
            stream = as_stream(seed)
            values = np.array(
                [self._run(pars, init, leap, len(times), stream) for _ in range(replicates)]
            )
        else:
            start, rng = list(init.values()), as_generator(seed)
            values = leap_many(self.process, pars, start, leap, len(times) - 1, replicates, rng)
        return Ensemble(self.name, times, self.process.classes, values, self._labels)

    def _run(self, pars: Values, init: Values, leap: float, rows: int, stream: Draws) -> Array:
        # The original makes one leap more than it reports, and the next call's draws follow it.
        return leap_one(self.process, pars, list(init.values()), leap, rows, stream.poisson)[:-1]

    def _plan(
        self, pars: Values, init: Values, end_time: float, variant: Variant, max_events: int
    ) -> tuple[Array, float]:
        """The rows' times, and the length of the leap between two of them."""
        end, tau = _END_TIME.check(end_time), pars["tau"]
        leaps = np.floor(end / tau + 1e-10)  # the slack of R's seq(), so that 0.3 / 0.1 is 3
        check_steps(leaps, max_events, "pars['tau']")
        if not math.isclose(total := sum(init.values()), pars["N"]):
            message = (
                f"pars['N'] = {pars['N']:g} is not used: the population is X + Y + Z = {total:g}"
            )
            warn(message, UnusedParameterWarning)
        times = np.minimum(np.arange(leaps + 1) * tau, end)
        if variant == "corrected":
            return times, tau
        moving = any(self.process.rates(*init.values(), *self.process.arguments(pars)))
        if tau != 1 and leaps and moving:
            self._warn(f"leaps by 1 and labels each leap as tau = {tau:g}")
        return times, 1.0
