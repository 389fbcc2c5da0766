"""Many runs of one model on a shared time grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epiport._parameters import Array, Parameter, check_choice
from epiport._plots.labels import Labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Q = Parameter("q", "probabilities", high=1, ndim=(0, 1))
_BANDS = Parameter("bands", "share of the members in each band", above=True, high=1, ndim=(0, 1))


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble:
    """Many runs of one model, called its members, as ``model.ensemble(...)`` returns them.

    ``runs["I"]`` is one state, with a row for each member and a column for each time, and
    ``len(runs)`` is the number of members.

    Attributes
    ----------
    model
        The name of the model.
    time
        The times, which all members share.
    states
        The names of the states, in the order of `values`.
    values
        An array indexed ``[member, time, state]``.

    Examples
    --------
    >>> from epiport.epidynamics import SIR
    >>> pars = {"beta": [0.2, 0.3, 0.4], "gamma": 0.1}
    >>> runs = SIR.ensemble(pars, {"S": 0.999, "I": 0.001, "R": 0}, range(181))
    >>> runs["I"].max(axis=1).round(2).tolist()
    [0.15, 0.3, 0.4]
    """

    model: str
    time: Array
    states: tuple[str, ...]
    values: Array
    _labels: Labels = field(default_factory=Labels)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, state: str) -> Array:
        """One state: a row for each member, a column for each time."""
        check_choice(state, self.states, "state")
        return self.values[:, :, self.states.index(state)]

    def __repr__(self) -> str:
        return (
            f"<ensemble of {self.model}: {len(self)} members, {len(self.time)} times, "
            f"states {', '.join(self.states)}>"
        )

    def quantiles(self, q: float | Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95)) -> pd.DataFrame:
        """The quantiles of each state over the members, at each time.

        They are taken time by time, so no single member need follow any of the curves.

        Parameters
        ----------
        q
            One probability or several, each from 0 to 1. Default: 0.05, 0.25, 0.5, 0.75 and 0.95.

        Returns
        -------
        pandas.DataFrame
            Indexed by time, with the columns ``(state, q)``: ``table["I", 0.5]`` is the median of
            I.
        """
        levels = np.atleast_1d(_Q.check(q))
        by_time = np.quantile(self.values, levels, axis=0).transpose(1, 2, 0)
        return pd.DataFrame(
            by_time.reshape(len(self.time), -1),
            index=pd.Index(self.time, name="time"),
            columns=pd.MultiIndex.from_product([self.states, levels], names=["state", "q"]),
        )

    def plot(
        self,
        states: str | Sequence[str] | None = None,
        *,
        bands: float | Sequence[float] = (0.5, 0.9),
    ) -> "Figure":
        """Draw a panel for each state, with the median of the members and bands around it.

        Parameters
        ----------
        states
            The name of a state, or a list of them. By default all are drawn.
        bands
            The share of the members that each band holds. Default: 0.5 and 0.9.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with ``savefig("bands.png")``.
        """
        from epiport._plots.panels import plot_bands

        runs = {state: self[state] for state in self._labels.columns(states, self.states)}
        shares = sorted(np.atleast_1d(_BANDS.check(bands)), reverse=True)
        labels = replace(self._labels, title=f"{self.model}, {len(self):,} runs")
        return plot_bands(labels, self.time, runs, shares)
