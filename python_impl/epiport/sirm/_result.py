"""A fitted SIRM model: its estimates, its forecast and its account in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epiport._fitting.curve_fit import estimates_table
from epiport._fitting.fit import NOUNS, Fit
from epiport._fitting.reports import WEEK
from epiport._parameters import Array
from epiport.sirm._calibration import week_of_each
from epiport.sirm._equations import Constants, tabulate
from epiport.sirm._intervals import Evidence
from epiport.sirm._outlook import outlook
from epiport.sirm._reconstruction import week_opening

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With fewer ill, a week has so few new cases that chance alone moves its rate by a fifth.
_FEW = 50
_RATES = ("kappa", "r_t")
_METHODS = {
    "calibrated": "rates for each week, chosen so that the solved model follows the counts",
    "published": "daily rates read off the counts, as Bezerra et al. did",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SirmFit(Fit):
    """The SIRM model fitted to counts: what `sirm.fit` returns. It is an `epiport.Fit`.

    `forecast` holds the last week's mean rates. `predict` does better without them: it carries on
    the growth of the last weeks' new cases, and lets it fade. `plot` adds panels for the contagion
    rate and the reproduction number.

    Attributes
    ----------
    series
        The solved model by date, with the columns that `solve` gives. It equals
        `solve(series.kappa, series.lethality, init, **pars)`, except that `deaths` and `lethality`
        are NaN if the cases were fitted alone, and that `confirmed` includes `set_aside`.
    set_aside
        By date, the cases of the total that the model does not hold: backlogs so far, less
        corrections, and less any who were ill before the counting began.
    data
        The cumulative counts that were fitted.
    method
        `"calibrated"` or `"published"`.
    pars
        The constants `population`, `tau`, `nu` and `mu`.
    init
        The persons in `S`, `I`, `R` and `M` on the first day.
    stages
        The published method's working by date (sections 3.4 to 3.6): `active`, `recovered`, `dead`,
        `slope`, `kappa`, `lethality` and `r_t`. It is None for the calibrated method.
    misfit
        The sums of squares that the calibrated method minimised, for `confirmed` and `deaths`. It
        is None for the published method.
    cautions
        The reasons to doubt the fit, as a tuple of sentences.

    Examples
    --------
    >>> import pandas as pd
    >>> from epiport import sirm
    >>> kappa = pd.Series([0.16] * 21 + [0.05] * 22, pd.date_range("2020-03-01", periods=43))
    >>> data = sirm.solve(kappa, 0.02, {"S": 999_500, "I": 500, "R": 0, "M": 0}, population=1e6)
    >>> fit = sirm.fit(data[["confirmed", "deaths"]], population=1e6)
    >>> fit.estimates.loc["r_t"].round(2).tolist()  # the last week's, and its 95% interval
    [0.69, 0.65, 0.75]
    """

    method: str
    pars: Mapping[str, float]
    init: Mapping[str, float]
    series: pd.DataFrame
    stages: pd.DataFrame | None
    misfit: Mapping[str, float] | None
    set_aside: pd.Series | None = None
    # The cases from the first row, even before the period; the fewest and most ill at its start.
    _totals: pd.Series | None = None
    _ill: tuple[float, float] | None = None

    _trials = 60

    @property
    def estimates(self) -> pd.DataFrame:
        """The latest values, with the columns `estimate`, `low` and `high`.

        The rows `kappa`, `r_t` and `lethality` are the last week's means, and `active` is the last
        day's number of ill persons. `rmse_confirmed` and `rmse_deaths` are the fit's root mean
        square errors in persons. `kappa` and `r_t` have the last row of `intervals` as limits.
        """
        means, limits = self.series.tail(WEEK).mean(), self._limits(slice(-1, None)).iloc[0]
        values = {
            **{x: [means[x], limits[f"{x}_low"], limits[f"{x}_high"]] for x in _RATES},
            "lethality": means["lethality"],
            "active": self.series["active"].iloc[-1],
            **{f"rmse_{name}": error for name, error in self._rmse.items()},
        }
        return estimates_table(values)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """95% intervals by date: `kappa_low`, `kappa_high`, `r_t_low` and `r_t_high`.

        Each is for the mean over the week that the day's rate was estimated from. It allows for
        chance and for the scatter of the reports, and takes `tau` as known. Where the rate in
        `series` lies outside what that week's counts support, the interval is stretched to it.
        """
        return self._limits(slice(None))

    def _limits(self, rows: slice) -> pd.DataFrame:
        days = len(self.data)
        if self.method == "published":
            first = week_opening(days)
            last = first + WEEK - 1
        else:
            week = week_of_each(days)
            first = WEEK * week
            last = np.where(week == week[-1], days - 1, first + WEEK)
        spans, which = np.unique(np.column_stack([first, last])[rows], axis=0, return_inverse=True)
        limits = np.array([self._evidence.limits(*span) for span in spans])[which.ravel()]
        table = {}
        for name, low, high in zip(_RATES, limits.T[::2], limits.T[1::2], strict=True):
            rates = self.series[name].to_frame().assign(mean=self.series[name])
            rates.loc[rates.index[-1], "mean"] = self.series[name].tail(WEEK).mean()
            spanned = rates.groupby(first)
            table[f"{name}_low"] = np.minimum(spanned.transform("min").min(axis=1)[rows], low)
            table[f"{name}_high"] = np.maximum(spanned.transform("max").max(axis=1)[rows], high)
        return pd.DataFrame(table)

    @cached_property
    def _evidence(self) -> Evidence:
        ill = self._ill or (self.init["I"], self.init["I"])
        steady = self._history[-len(self.data) :]
        return Evidence(
            steady - steady[0] + self.data["confirmed"].iloc[0], ill, Constants(**self.pars)
        )

    @property
    def _reported(self) -> pd.Series:
        return super()._reported if self._totals is None else self._totals

    @property
    def _aside(self) -> pd.Series:
        return super()._aside if self.set_aside is None else self.set_aside

    @property
    def _ceiling(self) -> float:
        return self.pars["population"]

    def _new_cases(self, days: int) -> Array:
        return self._earlier(len(self._history), days)

    def _earlier(self, known: int, days: int) -> Array:
        return outlook(self._history[:known], days, self._ceiling)

    def _ahead(self, days: int) -> pd.DataFrame:
        known = self.series.fillna(0)
        start = known[["susceptible", "active", "recovered", "deaths"]].iloc[-1].to_numpy()
        kappa, lethality = (
            np.append(known[rate].iloc[-1], np.full(days, known[rate].tail(WEEK).mean()))
            for rate in ("kappa", "lethality")
        )
        ahead = tabulate(start, kappa, lethality, Constants(**self.pars)).iloc[1:]
        ahead["confirmed"] += self._aside.iloc[-1]
        return ahead.assign(**dict.fromkeys(self.series.columns[self.series.isna().all()], np.nan))

    def _paragraphs(self) -> list[str]:
        now, low, high = (column for _, column in self.estimates.items())
        trend = "so the number of people ill was " + ("growing" if now["r_t"] > 1 else "shrinking")
        if low["r_t"] <= 1 <= high["r_t"]:
            trend = "so the counts do not show whether the number ill was growing or shrinking"
        doubt = ", too few for these rates to mean much" if now["active"] < _FEW else ""
        return [
            f"SIRM model, {self._period}, population {self.pars['population']:,.0f}, infections "
            f"lasting {self.pars['tau']:g} days. Method: {self.method} ({_METHODS[self.method]}).",
            f"In the last week the contagion rate was {now['kappa']:.3g} a day (95% interval: "
            f"{_range(low['kappa'], high['kappa'], '.3g')}). Each case infected {now['r_t']:.2f} "
            f"others (the reproduction number; {_range(low['r_t'], high['r_t'], '.2f')}), {trend}. "
            f"On the last day about {now['active']:,.0f} were ill{doubt}.",
            "No deaths were given, so the cases were fitted alone."
            if np.isnan(now["lethality"])
            else f"Of the cases that ended in that week, {now['lethality']:.1%} ended in death.",
            f"The model is typically off by {self._errors()}. That is measured on the counts it "
            "was fitted to, and is not forecast skill: rates that may change every week can follow "
            "almost any past. The intervals take the length of an infection as known, and the "
            "share of cases that is confirmed as constant.",
        ]

    def _figure(self, title: str, forecast: pd.DataFrame, level: float, spare: int = 2) -> "Figure":
        from epiport.sirm._plots import draw_rates

        figure = super()._figure(title, forecast, level, spare)
        draw_rates(figure, self.series, self.intervals)
        return figure

    @property
    def _title(self) -> str:
        return f"SIRM model ({self.method})"

    def _errors(self) -> str:
        errors = []
        for name, noun in NOUNS.items():
            if not np.isnan(error := self._rmse[name]):
                final = self.data[name].dropna().iloc[-1]
                share = f" ({error / final:.2%} of the final count)" if final else ""
                errors.append(f"{error:,.{0 if error >= 10 else 1}f} {noun}{share}")
        return " and ".join(errors)


def _range(low: float, high: float, form: str) -> str:
    return f"{low:{form}} to {high:{form}}" if high < np.inf else f"{low:{form}} or more"
