"""What a run of a population in strata returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._parameters import check_choice
from epiport.modelling import Array, Solution
from epiport.regional._axis import Axis
from epiport.regional._outcomes import COUNTERS, SUMMARY, Outcomes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Output: TypeAlias = Literal["total", "region", "age", "all"]


@dataclass(frozen=True, kw_only=True)
class RegionalSolution(Solution):
    """A run of a model with regions, cells or age groups.

    The first use of `summary` or `cumulative` solves the model a second time, to count infections
    and deaths, and takes a little longer than the run did.

    Attributes
    ----------
    model
        The model's name.
    pars
        The checked parameters. A rate that varies is an array of regions by ages.
    init
        The persons in each class at the start, as arrays of regions by ages.
    results
        A DataFrame of the persons in each class, with rows by time, then region, then age. After
        `time` come the labels that the run's `output` kept: `region` and `name`, or a cell's `row`
        and `column`, and `age`.
    regions
        A DataFrame with a row for each region or cell, in the order of the results. None for a
        model without places.
    roots
        Always None, since these models take no `rootfunc`.

    Examples
    --------
    >>> from epiport.regional import SEIRRegions
    >>> run = SEIRRegions(**SEIRRegions.example)  # six synthetic regions
    >>> by_region = run.summary("region").set_index("region")
    >>> print(by_region.loc[["Capital", "Island"], "peak_day"].tolist())
    [99.0, 138.0]
    """

    regions: pd.DataFrame | None
    _axes: Mapping[str, Axis] = field(default_factory=dict, repr=False, compare=False)
    _outcomes: Outcomes | None = field(default=None, repr=False, compare=False)

    def summary(self, by: Output = "total") -> pd.DataFrame:
        """The peak, the attack rate and the deaths, whatever `output` the run kept.

        Parameters
        ----------
        by
            "total" (the default) for one row, "region" for a row for each region or cell, "age"
            for each age group, or "all" for each age group of each region.

        Returns
        -------
        pandas.DataFrame
            The labels of each row, and these columns:

            - `population`: persons at the start.
            - `peak`: the most persons infectious at any of the run's times.
            - `peak_day`: that time. It is NaN if the number has not fallen by the end of the run,
              as in a place where it is still rising or where nobody was infected.
            - `infections`: new infections during the run, counted where they happen.
            - `attack_rate`: infections over population. It can exceed 1 where births or arrivals
              add many people, and is NaN where nobody lived.
            - `deaths`: deaths from the disease during the run, counted where they happen.
        """
        axes = chosen_axes(self._axes, by, "by")
        values = self._repeatable().summary(by)
        return tabulate(values, SUMMARY, np.zeros(1), axes).drop(columns="time")

    @property
    def cumulative(self) -> pd.DataFrame:
        """The rows of `results`, with the `infections` and the `deaths` from the disease so far."""
        outcomes = self._repeatable()
        axes = chosen_axes(self._axes, outcomes.output, "output")
        return tabulate(outcomes.cumulative.copy(), COUNTERS, outcomes.times, axes)

    def plot(self, states: str | Sequence[str] | None = None) -> "Figure":
        """Draw the classes' totals, and I by region and by age if the run's `output` kept them.

        Parameters
        ----------
        states
            The class or classes to draw, such as "I". By default, all of them.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with its `savefig`.
        """
        from epiport.regional._plots import plot_curves

        chosen = self._labels.columns(states, list(self.init))
        return plot_curves(self._labels, self.results, chosen, self.regions)

    def plot_map(self, times: Sequence[float] | None = None) -> "Figure":
        """Map the infectious share of each region or cell at a few times.

        Parameters
        ----------
        times
            Days among those of the run, one for each panel. By default, six that span the epidemic.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with its `savefig`.

        Raises
        ------
        InputError
            If the model has no places, or the regions have no latitude and longitude.
        """
        from epiport.regional._maps import plot_map
        from epiport.regional._plots import by_place, prevalence

        if self.regions is None:
            raise InputError(f"a map needs regions or cells, and {self.model} has none")
        if "row" not in self.regions and not {"latitude", "longitude"} <= set(self.regions):
            raise InputError("a map needs the regions' latitude and longitude")
        kept = by_place(self.results)
        shares = prevalence(self.results, summed=2) if kept else self._repeatable().shares
        return plot_map(self.model, self.results["time"].unique(), shares, self.regions, times)

    def _repeatable(self) -> Outcomes:
        if self._outcomes is None:
            raise InputError("this solution holds only its table: run the model again")
        return self._outcomes


def chosen_axes(axes: Mapping[str, Axis], choice: str, argument: str) -> list[Axis]:
    """The axes that an `Output` does not sum over."""
    check_choice(choice, ["total", *axes, "all"], argument)
    return [axis for name, axis in axes.items() if choice in (name, "all")]


def tabulate(out: Array, classes: list[str], times: Array, axes: list[Axis]) -> pd.DataFrame:
    """`out` (classes by times by the `axes`) as a table that shares its memory."""
    sizes = [len(times), *map(len, axes)]

    def spread(values: Any, position: int) -> Any:
        repeated = np.repeat(values, math.prod(sizes[position + 1 :]))
        return np.tile(repeated, math.prod(sizes[:position])) if position else repeated

    columns = {"time": spread(times, 0)}
    for position, axis in enumerate(axes, start=1):
        for name, values in axis.keys.items():
            if isinstance(values[0], str):
                once = pd.Categorical(names := [*map(str, values)], list(dict.fromkeys(names)))
                columns[name] = pd.Categorical.from_codes(
                    spread(once.codes, position), dtype=once.dtype, validate=False
                )
            else:
                columns[name] = spread(np.array(values, dtype=np.int32), position)
    columns.update(zip(classes, out.reshape(len(classes), -1), strict=True))
    return pd.DataFrame(columns, copy=False)
