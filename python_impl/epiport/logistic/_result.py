"""A fitted logistic curve: its values, its findings in words, and the doubts about it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epiport._fitting.curve_fit import CurveFit
from epiport._fitting.fit import rounded
from epiport._parameters import Array
from epiport.logistic import _curves

_OPEN = "the data do not pin down the final size"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LogisticFit(CurveFit):
    """Costa's curves fitted to one wave: what `logistic.fit` returns. It is an `epiport.Fit`.

    Day 0 is the first date. The counts method adds a constant to the curves, for earlier waves.

    Attributes
    ----------
    estimates
        The columns `estimate`, `low` and `high`, in the rows `a`, `b`, `u0`, `final_cases`,
        `peak_day` and `peak_daily_cases`. With deaths there are also `k0` and `final_deaths`.
        `peak_daily_cases` and `final_deaths` have no interval.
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
    decay, free_start
        As given to `fit`.

    Notes
    -----
    The published method's limits for `a`, `b` and `u0` come from the standard errors that R's `nls`
    gives, and are cut at 0. Those of `peak_day` and of 1/`final_cases` come from the delta method.
    Those of `k0` take the curve of cases as known.

    In the counts method, `a`, `b` and `u0` describe this wave alone, while `final_cases` includes
    earlier waves. `peak_day` is 0 if the peak came before the period, and `b`, `u0` and `k0` are
    NaN if only the wave's tail is seen. `k0` gives the curve as many deaths as were counted.

    Examples
    --------
    >>> import pandas as pd
    >>> from epiport import logistic
    >>> totals = logistic.cases(range(90), a=0.135, b=7.5e-7, u0=428).round()
    >>> data = pd.DataFrame({"confirmed": totals}, pd.date_range("2020-03-18", periods=90))
    >>> fit = logistic.fit(data, method="counts")
    >>> round(float(fit.estimates.loc["peak_day", "estimate"]), 1)
    44.7
    """

    decay: float | None
    free_start: bool = False

    _title = "Logistic curve"

    def _counts(self, days: Array) -> dict[str, Array]:
        # A forecast of no days has no curve to evaluate, but keeps its columns.
        if not len(days):
            return dict.fromkeys(self.data.columns, days)
        shape = {name: self._estimate(name) for name in ("a", "b", "u0")}
        curves = {"confirmed": _curves.cases(days, **shape)}
        if "deaths" in self.data:
            first_day, first_count = first_counted(self.data["deaths"])
            pars: dict[str, Any] = {"k0": self._estimate("k0"), "v0": 0, "decay": self.decay}
            since = _curves.deaths(days, **shape, **pars) - _curves.deaths(
                first_day, **shape, **pars
            )
            curves["deaths"] = np.where(days < first_day, np.nan, first_count + since)
        return curves

    def _main_findings(self) -> list[str]:
        if self._estimate("final_cases") < math.inf:
            return [
                f"The curve levels off at {self._quote('final_cases', ' cases')}.",
                self._peak(),
            ]
        finding = "Growth has not slowed (b = 0), so the curve has no peak and no end."
        if self.method == "counts":
            least = self.estimates["low"]["final_cases"]
            finding += f" The final size is {rounded(least)} cases or more."
        return [finding]

    def _findings(self) -> list[str]:
        rate = self._quote("a", " a day")
        findings = [
            f"New cases fall throughout, at the rate (a) of {rate}."
            if math.isnan(self._estimate("b"))
            else f"While cases are few, their growth rate (a) is {rate}."
        ]
        if self._estimate("b") > 0:
            findings.append(f"Growth slows as cases add up, with b = {self._quote('b')}.")
        findings += self._main_findings()
        if "deaths" in self.data:
            if not math.isnan(self._estimate("k0")):
                findings.append(f"Deaths per case and day (k0) start at {self._quote('k0')}.")
            if self._estimate("final_deaths") < math.inf:
                findings.append(f"Deaths level off at {self._quote('final_deaths')}.")
        return findings

    def _peak(self) -> str:
        day, height = self._estimate("peak_day"), rounded(self._estimate("peak_daily_cases"))
        if day == 0:
            return f"New cases were already past their peak on the first day, at {height} a day."
        date = self.data.index[0] + pd.Timedelta(days=round(min(day, 36_500)))
        when = f"near {date:%Y-%m-%d}" if day < 36_500 else "over a century later"
        return f"New cases peak at {height} a day {when}, on day {self._quote('peak_day')}."


def first_counted(counts: pd.Series) -> tuple[int, float]:
    day = int(np.argmax(counts.notna()))
    return day, float(counts.iloc[day])


def with_enough_deaths(series: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """`series` without deaths that are too few to fit, and a caution if there were such."""
    if "deaths" in series and series["deaths"].count() < 3:
        caution = "deaths are not fitted, as they are counted on fewer than three days"
        return series.drop(columns="deaths"), [caution]
    return series, []


def doubts(confirmed: pd.Series, estimates: dict[str, Any]) -> list[str]:
    """A narrow interval is not enough: a curve fitted before the peak is confidently wrong."""
    final, low, high = estimates["final_cases"]
    if confirmed.iloc[-1] > 1.05 * final:
        last = rounded(confirmed.iloc[-1])
        return [f"{_OPEN}: the last count, {last}, is already above the curve's {rounded(final)}"]
    if high == math.inf:
        return [f"{_OPEN}: they are consistent with growth that never slows"]
    rises = confirmed.interpolate().diff(min(7, len(confirmed) // 3)).dropna()
    if rises.iloc[-1] > rises.max() / 2:
        return [f"{_OPEN}: new cases have not yet fallen to half of their highest level"]
    if high > 1.5 * low:
        return [f"{_OPEN}: its interval runs from {rounded(low)} to {rounded(high)}"]
    if low < (1 - 1e-9) * confirmed.iloc[-1]:
        return [f"{_OPEN}: its interval reaches below the last count, to {rounded(low)}"]
    return []
