"""A fitted growth rate: what follows from it, in words and as an SIR run."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._fitting.curve_fit import CurveFit
from epiport._fitting.fit import rounded
from epiport._lm import LinearModel
from epiport._parameters import Array, Parameter
from epiport.epidynamics import SIR
from epiport.growth import _equations
from epiport.modelling import Solution

_POPULATION = Parameter("population", "persons", above=True)
_INFECTIOUS = Parameter("infectious", "persons infectious at the start", above=True)
_DAYS = Parameter("days", "days to run", low=1, high=36_500, whole=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GrowthFit(CurveFit):
    """An exponential curve fitted to cases: what `growth.fit` returns. It is an `epiport.Fit`.

    The curve is a·exp(growth_rate·day), with day 1 the first date. The counts method adds a
    constant to it, so `a` is negative where new cases fall.

    Attributes
    ----------
    estimates
        The columns `estimate`, `low` and `high`, in these rows: `a`; `growth_rate` and `beta`, per
        day; `doubling_time`, in days; `r0`, which later in an epidemic is the period's effective
        reproduction number; `vaccination_threshold`, a share; and `r_squared`. The counts method
        adds `halving_time`, and its `r_squared` is the share of deviance that the rate explains.
    data, series
        The cumulative counts that were fitted, and the curve on the same dates. The counts method
        scales its curve to join the first count to the last, with a step at each report left out.
    method
        `"published"` or `"counts"`. The limits in `estimates` are those of 95% intervals only for
        the counts method. The published method's are nominal, and far too narrow.
    reason
        Why the published method was passed over, if no method was named; otherwise None.
    by_counts
        Beside a published fit, the counts method's fit if there is one; otherwise None.
    cautions
        The reasons to doubt the fit, as a tuple of sentences.
    gamma
        The recovery rate per day, as given to `fit`. The intervals take it as known.
    regression
        The paper's `epiport.lm` fit of log cases on the day, whichever the method.

    Examples
    --------
    >>> import pandas as pd
    >>> from epiport import growth
    >>> dates = pd.date_range("2020-03-01", periods=10)
    >>> data = pd.DataFrame({"confirmed": [7, 9, 13, 16, 17, 21, 26, 30, 36, 46]}, dates)
    >>> fit = growth.fit(data)
    >>> fit.by_counts.estimates.loc["growth_rate"].round(2).tolist()  # with its 95% limits
    [0.18, 0.05, 0.31]
    >>> int(fit.sir(population=100_000).results["I"].idxmax())  # the day of the peak
    52
    """

    gamma: float
    regression: LinearModel

    _title = "Exponential growth"
    _log_scale = True

    def sir(
        self, population: float, days: int = 180, *, infectious: float | None = None
    ) -> Solution:
        """Run the SIR model with the fitted β and γ from the first date, as Abreu does.

        Parameters
        ----------
        population
            The persons who are susceptible or infectious on that date.
        days
            How many days to run (default 180).
        infectious
            The persons infectious on that date. By default the published method takes the first
            count, as the paper does, and the counts method takes its new cases divided by β.

        Returns
        -------
        Solution
            The run of `epidynamics.SIR`, whose `results` hold shares of the population by day.
        """
        population, days = _POPULATION.check(population), _DAYS.check(days)
        infectious = self._first_infectious if infectious is None else _INFECTIOUS.check(infectious)
        if infectious > population:
            raise InputError(
                f"population must be at least the {rounded(infectious)} persons who are infectious "
                f"at the start, got {rounded(population)}"
            )
        share = infectious / population
        pars = {"beta": self._estimate("beta"), "gamma": self.gamma}
        return SIR(pars, {"S": 1 - share, "I": share, "R": 0}, range(days + 1))

    @property
    def _first_infectious(self) -> float:
        return float(self.data["confirmed"].iloc[0])

    def _counts(self, days: Array) -> dict[str, Array]:
        a, b = self._estimate("a"), self._estimate("growth_rate")
        with np.errstate(over="ignore"):
            return {"confirmed": _equations.exponential(days + 1, a, b)}

    def _main_findings(self) -> list[str]:
        return [
            f"The growth rate is {self._quote('growth_rate', ' a day')}.",
            f"Each case infects {self._quote('r0', ' others')}.",
        ]

    def _findings(self) -> list[str]:
        grows = self._estimate("growth_rate") > 0
        return [
            f"The growth rate is {self._quote('growth_rate', ' a day')}.",
            f"Cases double every {self._quote('doubling_time', ' days')}."
            if grows
            else "Cases are not growing.",
            *self._transmission(),
            f"To stop the growth, {self._quote('vaccination_threshold', '%', 100)} of people "
            "would have to be immune.",
            f"A straight line explains {self._quote('r_squared', '%', 100)} of the variation in "
            "log cases (R-squared).",
        ]

    def _transmission(self) -> list[str]:
        return [
            f"If a case is infectious for {rounded(1 / self.gamma)} days, the transmission rate "
            f"(beta) is {self._quote('beta', ' a day')}.",
            f"Each case then infects {self._quote('r0', ' others')}. This is R0, provided that "
            "almost everyone is still susceptible, and otherwise the period's effective R.",
        ]


def from_rate(rate: Array, gamma: float) -> dict[str, Any]:
    """Each quantity is monotone in the growth rate, so the rate's limits give its limits."""
    beta = np.maximum(_equations.transmission_rate(rate, gamma), 0)
    r0 = _equations.reproduction_number(beta, gamma)
    return {
        "growth_rate": rate,
        "doubling_time": _equations.doubling_time(rate[[0, 2, 1]]),
        "beta": beta,
        "r0": r0,
        "vaccination_threshold": _equations.vaccination_threshold(r0),
    }
