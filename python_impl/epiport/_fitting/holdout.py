"""Judging a fit by days that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._fitting.fit import INTERVAL_LEVEL, NOUNS, Fit
from epiport._fitting.reports import WEEK
from epiport._fitting.series import dated
from epiport._parameters import Parameter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DAYS = Parameter("days", "days to hold out", low=1, whole=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Holdout:
    """A fit and its forecast, beside the days that it did not see. `holdout` returns one.

    The three tables have a row for each day held out, and the cumulative `confirmed` and, where
    both the data and the model have them, `deaths`.

    Attributes
    ----------
    fit
        The `Fit` to the days before.
    observed
        The counts that were held out.
    forecast
        The fitted model carried on, as `fit.forecast` gives it.
    baseline
        A simple rule to compare with: each day adds the mean daily increase of the fit's last week.
    """

    fit: Fit
    observed: pd.DataFrame
    forecast: pd.DataFrame
    baseline: pd.DataFrame

    @property
    def errors(self) -> pd.DataFrame:
        """The root mean square errors of the cumulative counts, in persons.

        There is a row for each count. The column `model` scores `forecast`, and the column
        `baseline` scores `baseline`.
        """
        guesses = {"model": self.forecast, "baseline": self.baseline}
        squares = {name: ((guess - self.observed) ** 2).mean() for name, guess in guesses.items()}
        return pd.DataFrame(squares) ** 0.5

    @property
    def prediction_error(self) -> float:
        """The root mean square error of `fit.predict`'s cumulative cases, in persons."""
        predicted = self.fit.__forecaster__().expected(len(self.observed))
        return float(((predicted - self.observed["confirmed"]) ** 2).mean() ** 0.5)

    def summary(self) -> str:
        """Return a text that compares the prediction and the model with the baseline."""
        days, errors = self.observed.index, self.errors
        misses = [("confirmed", "prediction", self.prediction_error)]
        misses += [(name, "model", errors["model"][name]) for name in errors.index]
        lines = [f"Forecast of the {len(days)} days held out, to {days[-1]:%Y-%m-%d} (RMSE):"]
        for name, guess, miss in misses:
            baseline = errors["baseline"][name]
            verdict = "better" if miss < baseline else "worse" if miss > baseline else "no better"
            lines.append(
                f"- {NOUNS[name]}: the {guess} misses by {miss:,.1f}, which is {verdict} than "
                f"carrying last week's\n  increase forward ({baseline:,.1f})."
            )
        lines.append("Quote the prediction. The model is only carried on as if nothing changed.")
        return "\n".join(lines)

    def plot(self, *, level: float = 0.8) -> "Figure":
        """Draw the days held out and some before them, with the prediction, model and baseline.

        Parameters
        ----------
        level
            The level of the prediction's interval and of the range of daily reports (default 0.8).

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which its `savefig` method writes to a file.
        """
        from epiport._plots.fits import plot_fit

        recent = max(3 * len(self.observed), 4 * WEEK)
        names = list(self.observed)
        series = self.fit.series[names].tail(recent)
        forecaster = self.fit.__forecaster__()
        ranges = forecaster.ranges(len(self.observed), INTERVAL_LEVEL.check(level))
        return plot_fit(
            pd.concat([self.fit.data[names].tail(recent), self.observed]),
            series,
            title=f"Hold-out test on the last {len(self.observed)} days",
            forecast=self.forecast,
            ranges=replace(ranges, reports=ranges.reports.tail(recent - 1)),
            baseline=self.baseline,
            log=forecaster.log_scale,
        )


def holdout(fit: Callable[..., Fit], data: pd.DataFrame, days: int, **options: Any) -> Holdout:
    """Test a fit on days that it has not seen: fit without the last days, and forecast them.

    Parameters
    ----------
    fit
        The function that fits: `growth.fit`, `logistic.fit` or `sirm.fit`.
    data
        Dates and cumulative counts, as that function takes them.
    days
        How many of the last days to hold out. The fit must end on a day with a count, so any days
        without one just before these are held out too.
    **options
        Further arguments for `fit`, such as `population`.

    Returns
    -------
    Holdout
        The fit, the days held out, and the errors of the model, the prediction and a baseline.

    Raises
    ------
    InputError
        If no more than a week of data would be left to fit.

    Examples
    --------
    Cases that double every week are better forecast by a growth rate than by the baseline:

    >>> import pandas as pd
    >>> import epiport
    >>> totals = [round(10 * 2 ** (day / 7)) for day in range(35)]
    >>> data = pd.DataFrame({"confirmed": totals}, pd.date_range("2020-03-01", periods=35))
    >>> held = epiport.holdout(epiport.growth.fit, data, 7)
    >>> round(held.prediction_error), round(held.errors.loc["confirmed", "baseline"])
    (1, 40)
    """
    days = _DAYS.check(days)
    counts = dated(data).sort_index()
    dates = counts["confirmed"].dropna().index
    if dates.empty or (dates[-1] - dates[0]).days - days < WEEK:
        raise InputError(f"holding out {days} days must leave more than a week of data to fit")
    cut = dates[dates <= dates[-1] - pd.Timedelta(days=days)][-1]
    days = (dates[-1] - cut).days
    fitted = fit(counts.loc[:cut], **options)
    if (last := fitted.data.index[-1]) != cut or len(fitted.data) <= WEEK:
        raise InputError(
            f"the fit must cover more than a week and end on {cut:%Y-%m-%d}, before the days held "
            f"out, but covers {fitted.data.index[0]:%Y-%m-%d} to {last:%Y-%m-%d}"
        )
    forecast = fitted.forecast(days)
    observed = counts[~counts.index.duplicated()].reindex(forecast.index)
    known = fitted.data.interpolate().fillna(0)
    names = [x for x in NOUNS if x in observed and x in forecast]
    names = [x for x in names if (forecast[x] - observed[x]).notna().any()]
    daily = (known.iloc[-1] - known.iloc[-1 - WEEK]) / WEEK
    ahead = np.arange(1, days + 1)
    baseline = pd.DataFrame(
        {x: known[x].iloc[-1] + daily[x] * ahead for x in names}, forecast.index
    )
    return Holdout(
        fit=fitted, observed=observed[names], forecast=forecast[names], baseline=baseline
    )
