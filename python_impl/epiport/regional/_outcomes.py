"""Infections, deaths and peaks, which the classes alone do not give where people move.

They come from solving the run again, with counters for infections and deaths in each stratum. In
the first solution the counters would make every run slower, and would change the solver's steps.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epiport._engines.peaks import has_passed
from epiport._parameters import Array
from epiport.regional import _engine

COUNTERS = ["infections", "deaths"]
SUMMARY = ["population", "peak", "peak_day", "infections", "attack_rate", "deaths"]


class _PeakWatch:
    """What is kept of each output time: the highest I of every sum, and each place's share."""

    def __init__(self) -> None:
        self.highest: dict[str, Array] = {}
        self.when: dict[str, Array] = {}
        self.shares: list[Array] = []

    def __call__(self, time: float, state: Array) -> None:
        self.last = state.copy()
        classes = state[: -len(COUNTERS)]
        for by in _engine.SUMMED:
            I = _engine.sums(classes[-2:-1], _engine.SUMMED[by])[0]
            highest = self.highest.get(by, -np.inf)
            self.when[by] = np.where(highest < I, time, self.when.get(by, time))
            self.highest[by] = np.maximum(I, highest)
        by_place = classes.sum(axis=1)
        everyone = by_place.sum(axis=0)
        self.shares.append(by_place[-2] / np.where(everyone > 0, everyone, np.nan))


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A run that can be repeated. `rates` takes the argument `counting`."""

    rates: Callable[..., _engine.Rates]
    start: Array
    times: Array
    output: str
    options: Mapping[str, Any]

    @property
    def cumulative(self) -> Array:
        """The `COUNTERS`, laid out as the run's output is."""
        return self._solved[0]

    @property
    def shares(self) -> Array:
        """The infectious share, times by places."""
        return np.array(self._solved[1].shares)

    def summary(self, by: str) -> Array:
        """The quantities in `SUMMARY`, by regions, by ages."""
        watch, summed = self._solved[1], _engine.SUMMED[by]
        population = _engine.sums(self.start, summed).sum(axis=0)
        *_, I, _, infections, deaths = _engine.sums(watch.last, summed)
        peak_day = np.where(has_passed(watch.highest[by], I), watch.when[by], np.nan)
        attack_rate = infections / np.where(population > 0, population, np.nan)
        return np.array([population, watch.highest[by], peak_day, infections, attack_rate, deaths])

    @cached_property
    def _solved(self) -> tuple[Array, _PeakWatch]:
        start = np.concatenate([self.start, np.zeros_like(self.start[: len(COUNTERS)])])
        # The steps differ from the first solution's, which may have been just within its limit.
        options = {**self.options, "maxsteps": 10 * self.options["maxsteps"]}
        counted = _engine.solve(
            self.rates(counting=True),
            start,
            self.times,
            _engine.SUMMED[self.output],
            kept=slice(-len(COUNTERS), None),
            watch=(watch := _PeakWatch()),
            **options,
        )
        return counted, watch
