"""What fitting a model to data returns."""

import textwrap
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from epiport._fitting.fit import INTERVAL_LEVEL, rounded
from epiport._parameters import Array
from epiport._plots.labels import Labels
from epiport.modelling._fit._data import TimeScale
from epiport.modelling._fit._likelihood import FAMILIES, simulated
from epiport.modelling._fit._search import Optimum

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REFITS, _DRAWS = 100, 40
_SMOOTH = 100  # points in a curve, at least


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ModelFit:
    """A model fitted to data, as ``model.fit(...)`` returns it.

    Attributes
    ----------
    model, family
        The names of the model and of the distribution of the errors.
    estimates
        A row for each quantity, with the columns `estimate`, `low` and `high`. The limits are those
        of a 95% profile-likelihood interval, and infinite where the data set none.
    pars, init
        All the parameters and starting states, estimated or fixed, as a run takes them.
    spread
        By series: the standard deviation of normal errors, or the negative binomial's size, as in
        R's `dnbinom`. It is empty for Poisson errors.
    log_likelihood, aic
        The log-likelihood at the estimates, and Akaike's criterion, which counts `spread` too. Of
        two fits to the same data, that with the lower `aic` is the better.
    data
        The observed series that were fitted, by time or date, with NaN in a gap.
    series
        The model's values for them.
    cautions
        The reasons to doubt the fit, as a tuple of sentences. Each is also a `DataWarning`.

    Examples
    --------
    >>> from epiport.epidynamics import SIS
    >>> data = {"time": [0, 5, 10, 15, 20], "ill": [10, 28, 65, 150, 270]}
    >>> fit = SIS.fit(
    ...     data,
    ...     observe={"ill": "I"},
    ...     estimate={"beta": 0.5},
    ...     pars={"gamma": 0.1},
    ...     init={"S": 0.99, "I": 0.01},
    ...     scale=1000,
    ... )
    >>> round(fit.pars["beta"], 1)
    0.3
    >>> list(fit.predict(10).columns)
    ['ill', 'ill_low', 'ill_high']
    """

    model: str
    family: str
    estimates: pd.DataFrame
    pars: Mapping[str, Any]
    init: Mapping[str, Any]
    spread: Mapping[str, float]
    log_likelihood: float
    aic: float
    data: pd.DataFrame
    series: pd.DataFrame
    cautions: tuple[str, ...]
    _optimum: Optimum
    _clock: TimeScale
    _labels: Labels

    def __repr__(self) -> str:
        return f"<{self._heading}>\n{self.estimates.to_string(float_format=rounded)}"

    def summary(self) -> str:
        """Return a text that gives the estimates, the likelihood and the cautions."""
        what = "Standard deviation" if self.family == "normal" else "Negative binomial size"
        lines = [f"{what} of {name}: {rounded(x)}." for name, x in self.spread.items()]
        lines += [f"Log-likelihood {self.log_likelihood:.2f}, AIC {self.aic:.2f}."]
        return "\n\n".join(
            [
                f"{self._heading}. The intervals are 95% profile-likelihood intervals.",
                self.estimates.rename_axis(None).to_string(float_format=rounded),
                "\n".join(lines),
                *(textwrap.fill(f"Caution: {caution}.", 88) for caution in self.cautions),
            ]
        )

    def predict(self, ahead: Any, level: float = 0.8) -> pd.DataFrame:
        """Predict what will be observed after the data, if the model stays right.

        The interval allows for the errors of observation and for those of the estimates. The latter
        come from fitting the model again to 100 sets of data simulated from it.

        Parameters
        ----------
        ahead
            How far to go on in the model's time, at the usual step between the data's rows. Or a
            list of later times or dates.
        level
            The chance that an observation falls inside its interval (default 0.8).

        Returns
        -------
        pandas.DataFrame
            By time or date. For a series `cases` it has `cases`, `cases_low` and `cases_high`.
        """
        later = self._clock.after(self.data.index, ahead)
        table = self._band(np.append(self._optimum.likelihood.times, later), level)
        return table.iloc[len(self.data) :]

    def plot(self, ahead: Any = 0, *, level: float = 0.8) -> "Figure":
        """Draw each series with the model, and the band in which observations should fall.

        Parameters
        ----------
        ahead, level
            As for `predict`. By default nothing is drawn after the data.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with ``savefig("fit.png")``.
        """
        from epiport._plots.panels import plot_observed

        likelihood = self._optimum.likelihood
        rows = np.append(likelihood.times, self._clock.after(self.data.index, ahead))
        if not (incidence := likelihood.observer.incidence):
            parts = -(-_SMOOTH // len(rows))
            rows = np.interp(np.arange((len(rows) - 1) * parts + 1) / parts, range(len(rows)), rows)
        band = self._band(rows, level)
        band.loc[band.index[0], [x + end for x in incidence for end in ("", "_low", "_high")]] = (
            np.nan
        )
        return plot_observed(replace(self._labels, title=self._heading), self.data, band, level)

    @property
    def _heading(self) -> str:
        count = self.data.count().sum()
        return f"{self.model} fitted to {count} values, with {FAMILIES[self.family]} errors"

    @cached_property
    def _refitted(self) -> list[Array]:
        """The estimates from data that are simulated from the fit."""
        likelihood, best, rng = self._optimum.likelihood, self._optimum.x, np.random.default_rng(0)
        means, found = likelihood.means(best), []
        spreads = [x.spread for x in likelihood.misfits(means)]
        for _ in range(_REFITS):
            drawn = [simulated(self.family, *x, rng) for x in zip(means, spreads, strict=True)]
            other = replace(likelihood, observed=drawn + 0 * likelihood.observed)
            found.append(other.maximum(best, precision=0.05)[0])
        return found

    def _band(self, times: Array, level: float) -> pd.DataFrame:
        tails = 0.5 + np.array([-0.5, 0.5]) * INTERVAL_LEVEL.check(level)
        likelihood, rng, table = (
            self._optimum.likelihood,
            np.random.default_rng(0),
            dict[str, Array](),
        )
        with warnings.catch_warnings(action="ignore"):  # the fit has given them
            best = likelihood.means(self._optimum.x, times)
            runs = np.array([likelihood.means(x, times) for x in self._refitted])
            misfits = likelihood.misfits(likelihood.means(self._optimum.x))
        for k, name in enumerate(likelihood.observer.formulas):
            drawn = simulated(self.family, runs[:, k].repeat(_DRAWS, 0), misfits[k].spread, rng)
            low, high = np.quantile(drawn, tails, axis=0)
            table |= {name: best[k], f"{name}_low": low, f"{name}_high": high}
        return pd.DataFrame(table, self._clock.index(times))
