"""Bifurcation tables: where a forced model settles, for each amplitude of the forcing."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from epiport._engines.system import System
from epiport._errors import InputError, KnownFaultWarning, warn
from epiport.epidynamics._plot import PlotMods
from epiport.modelling import OdeModel, Solution, Values, Variant
from epiport.modelling._help import Particulars

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SAMPLES = 10
SHORTEST = 3650


class Sweep(NamedTuple):
    """How each run of a bifurcation table is made and read."""

    schedule: Any
    variant: Variant
    options: Values
    rows: list[int]
    faults: list[str]


def rows_back(last: float, stride: float) -> list[int]:
    """The 0-based rows of the samples, given the 1-based row of the latest."""
    return [int(last - stride * j) - 1 for j in range(SAMPLES)]


class Bifurcation(Solution):
    def plot(self, states: str | Sequence[str] | None = None) -> "Figure":
        """The sampled values of I, or only the columns `states`, against the amplitude."""
        x_label = f"{self.results.columns[0]}, the amplitude of the forcing"
        y_label = f"I, the {self._labels.meanings['I']}, once a cycle"
        figure = PlotMods(self, states, x_label, y_label, text_size=11)
        figure.suptitle(self._labels.title, parse_math=False)
        return figure


@dataclass(kw_only=True, eq=False, repr=False)
class ForcedModel(OdeModel):
    """A model that returns a bifurcation table when its parameter `amplitude` is a vector.

    The table has a row for each amplitude, and in X1 to X10 the value of I in the last ten cycles,
    latest first. Each run starts where the one before it ended.
    """

    amplitude: str
    sweep: Callable[[Any, Variant, Values], Sweep]
    time_unit: str = "days"

    def _particulars(self) -> Particulars:
        remark = (
            f"A vector for `{self.amplitude}` gives a bifurcation table in place of a time series. "
            f"It has a row for each amplitude, and in `X1` to `X{SAMPLES}` the value of I once in "
            f"each of the last {SAMPLES} cycles, latest first. Each run lasts at least "
            f"{SHORTEST:,} days, and starts where the one before it ended."
        )
        return replace(super()._particulars(), remarks=[remark])

    def _solution(
        self, pars: Mapping[str, Any], init: Mapping[str, Any], table: pd.DataFrame
    ) -> Solution:
        solution = super()._solution(pars, init, table)
        return solution if "time" in table else Bifurcation(**vars(solution))

    def _table(
        self, system: System, schedule: Any, variant: Variant, options: Values
    ) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        amplitudes = np.atleast_1d(system.pars[self.amplitude]).tolist()
        system = copy(system)
        if len(amplitudes) == 1:
            system.pars = {**system.pars, self.amplitude: amplitudes[0]}
            return super()._table(system, schedule, variant, options)
        if options.get("rootfunc") is not None:
            raise InputError(f"a bifurcation table takes no rootfunc; give one {self.amplitude}")
        sweep = self.sweep(schedule, variant, options)
        rows = []
        for amplitude in amplitudes:
            system.pars = {**system.pars, self.amplitude: amplitude}
            _, names, states, _ = self._solve(
                system, sweep.schedule, sweep.variant, sweep.options, event_rows=False
            )
            rows.append([amplitude, *states[sweep.rows, names.index("I")]])
            system.start = states[-1]
        if sweep.faults:
            faults = " and ".join(sweep.faults)
            warn(f"{self.name} {faults}; variant='corrected' does not", KnownFaultWarning)
        columns = [self.amplitude, *(f"X{j + 1}" for j in range(SAMPLES))]
        return pd.DataFrame(rows, columns=columns), None
