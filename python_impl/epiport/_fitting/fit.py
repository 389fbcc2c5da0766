"""What every fit offers, whichever the model."""

import textwrap
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from epiport._errors import DataWarning, InputError, SolverError, warn
from epiport._fitting.band import scatter_band
from epiport._fitting.prediction import Record, expected_totals, past_predictions, vagueness
from epiport._fitting.reports import set_aside
from epiport._parameters import Array, Parameter, check_flag

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from epiport._plots.fits import Ranges

NOUNS = {"confirmed": "cases", "deaths": "deaths"}
_DAYS = Parameter("days", "days to forecast", high=36_500, whole=True)
INTERVAL_LEVEL = Parameter(
    "level", "chance that the interval holds", high=1, above=True, below=True
)


class Forecaster(NamedTuple):
    """What a hold-out test needs of a fit, beyond what users see."""

    expected: Callable[[int], Array]
    ranges: Callable[[int, float], "Ranges"]
    log_scale: bool


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fit(ABC):
    """A model fitted to cumulative counts: what `growth.fit`, `logistic.fit` and `sirm.fit` return.

    All three take a DataFrame with dates (as its index or in a column `date`) and a cumulative
    column `confirmed`, such as `read_cases` gives. The fit begins on the first day with a case.
    Earlier days, days without a count and totals that fall each give a `DataWarning` that says what
    was done about them.

    Attributes
    ----------
    data
        The counts that were fitted, with a row for every date and NaN where there is no count.
    series
        The fitted model on the same dates.
    estimates
        A row for each quantity, with the columns `estimate`, `low` and `high`. The limits are those
        of a 95% interval, or NaN where there is none. The published methods of `growth` and
        `logistic` give nominal limits instead, which are far too narrow.
    method
        The name of the method that was used.
    cautions
        The reasons to doubt the fit, as a tuple of sentences. Each is also a `DataWarning`.

    Examples
    --------
    >>> import pandas as pd
    >>> import epiport
    >>> dates = pd.date_range("2020-03-01", periods=40)
    >>> data = pd.DataFrame({"confirmed": range(10, 401, 10), "deaths": 0}, dates)
    >>> fit = epiport.sirm.fit(data, population=100_000, active=10)
    >>> isinstance(fit, epiport.Fit)
    True
    >>> fit.predict(3)["confirmed"].round().tolist()
    [410.0, 420.0, 430.0]
    """

    data: pd.DataFrame
    cautions: tuple[str, ...] = ()

    if TYPE_CHECKING:  # a subclass may store each of these or compute it

        @property
        def series(self) -> pd.DataFrame: ...
        @property
        def estimates(self) -> pd.DataFrame: ...
        @property
        def method(self) -> str: ...

    def __post_init__(self) -> None:
        for caution in self.cautions:
            warn(caution)

    def __repr__(self) -> str:
        return f"<{self._heading}>\n{self.estimates.to_string(float_format=rounded)}"

    def __forecaster__(self) -> Forecaster:
        return Forecaster(self._expected, self._ranges, self._log_scale)

    def forecast(self, days: int) -> pd.DataFrame:
        """Carry the fitted model on past the data, as if nothing changed.

        This is a scenario. For the cases to expect, use `predict`.

        Parameters
        ----------
        days
            How many days to go on after the last date of `data`.

        Returns
        -------
        pandas.DataFrame
            A row for each of those dates, with the columns of `series`.
        """
        days = _DAYS.check(days)
        return self._ahead(days).set_axis(self._dates_ahead(days))

    def predict(self, days: int, level: float = 0.8, *, daily: bool = False) -> pd.DataFrame:
        """Predict the cumulative cases of the coming days, with an interval.

        Unlike `forecast`, the prediction starts from the last count and never falls. Its interval
        comes from the errors that the same method makes on earlier days of the data. A
        `DataWarning` says when there are too few of those, or the interval is very wide.

        Parameters
        ----------
        days
            How many days to predict after the last date of `data`.
        level
            The chance that a day's count falls inside the interval, between 0 and 1 (default 0.8).
        daily
            True predicts each day's new cases in place of the total.

        Returns
        -------
        pandas.DataFrame
            By date: the predicted cases `confirmed`, and their limits `low` and `high`.
        """
        days, level = _DAYS.check(days), INTERVAL_LEVEL.check(level)
        table, doubt = self._predicted(days, level, daily=check_flag(daily, "daily"))
        if doubt := doubt or (None if daily else vagueness(table, self._history)):
            warn(doubt)
        return table

    def summary(self) -> str:
        """Return a text that gives the estimates and the cautions in plain words."""
        *findings, caveat = self._paragraphs()
        cautions = [f"Caution: {caution}." for caution in self.cautions]
        lines = ("\n\n".join([*findings, *cautions, caveat])).split("\n")
        return "\n".join(
            textwrap.fill(line, 88, subsequent_indent="  " if line.startswith("- ") else "")
            for line in lines
        )

    def plot(
        self,
        days: int | None = None,
        *,
        forecast: int | None = None,
        title: str | None = None,
        level: float = 0.8,
    ) -> "Figure":
        """Draw the data and the model, as running totals and as new counts a day.

        Parameters
        ----------
        days
            How many days of `forecast` and `predict` to draw after the data (default none).
        forecast
            Another name for `days`.
        title
            A title in place of the fit's name and period.
        level
            The level of the prediction's interval and of the range of daily reports (default 0.8).

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which its `savefig` method writes to a file.
        """
        if days is None:
            days = _DAYS.check(0 if forecast is None else forecast, "forecast")
        elif forecast is not None:
            raise InputError(f"give days or forecast, not both; got {days!r} and {forecast!r}")
        return self._figure(
            self._heading if title is None else title,
            self.forecast(days),
            INTERVAL_LEVEL.check(level),
        )

    @property
    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _ahead(self, days: int) -> pd.DataFrame:
        """A row for each of the `days` after the data."""

    @abstractmethod
    def _paragraphs(self) -> list[str]:
        """The summary without the cautions. The last paragraph gives the method's limits."""

    # A model may override the next four, which `predict` and `plot` are built on.

    @property
    def _log_scale(self) -> bool:
        """Whether cases are drawn on a logarithmic axis."""
        return False

    def _refit(self, data: pd.DataFrame) -> "Fit | None":
        """The same model, method and options fitted to `data`, the first rows of `self.data`.

        `predict` calls it some 20 times to learn the method's errors. Its warnings are dropped, and
        it may raise `InputError` or `SolverError`. With None, the intervals have a default width.
        """
        return None

    def _new_cases(self, days: int) -> Array:
        """The cases expected on each of the `days` after the data: by default the model's own."""
        total = np.append(self.series["confirmed"].iloc[-1], self._ahead(days)["confirmed"])
        with np.errstate(invalid="ignore"):  # a curve that has overflowed
            new = np.diff(total)
        return np.where(np.isnan(new), np.inf, np.maximum(new, 0))

    def _daily_band(self, level: float) -> pd.DataFrame | None:
        """`low` and `high` by date of `data`: the range of a day's reported new cases, or NaN.

        With None, the figure estimates it from the scatter of the counts around the model.
        """
        return None

    # The four below serve a model whose predictions need no refit.

    _trials: ClassVar[int] = 20

    @property
    def _reported(self) -> pd.Series:
        """The daily totals that predictions are tried on, up to the last day of the data."""
        return self.data["confirmed"]

    @property
    def _aside(self) -> pd.Series:
        """By date, the part of the model's total that was taken over from the reports."""
        return pd.Series(0.0, self.data.index)

    @property
    def _ceiling(self) -> float:
        """The most cases that there can be."""
        return np.inf

    def _earlier(self, known: int, days: int) -> Array | None:
        """What `_new_cases` would have given with only the first `known` days of `_history`."""
        try:
            with warnings.catch_warnings(action="ignore", category=DataWarning):
                if (refitted := self._refit(self.data.iloc[:known])) is None:
                    return None
                fit: Fit = refitted
                return fit._new_cases(days)
        except (InputError, SolverError):
            return None

    @cached_property
    def _history(self) -> Array:
        """`_reported`, as if its corrections and backlogs had come before its first day."""
        aside = set_aside(self._reported)
        return np.array(self._reported + (aside.iloc[-1] - aside))

    @cached_property
    def _past(self) -> dict[int, Array]:
        return past_predictions(self._history, self._earlier, self._trials)

    def _expected(self, days: int) -> Array:
        """The totals that `predict` gives, without the refits that its interval needs."""
        return expected_totals(self._history, self._new_cases(days), self._ceiling)

    def _predicted(
        self, days: int, level: float, *, daily: bool = False
    ) -> tuple[pd.DataFrame, str | None]:
        """The prediction, and what to say of its interval."""
        record = Record.of(self._history, self._past if days else {}, daily=daily)
        table = record.around(self._history, self._new_cases(days), level, self._ceiling)
        return table.set_axis(self._dates_ahead(days)), record.doubt(days)

    def _dates_ahead(self, days: int) -> pd.DatetimeIndex:
        return pd.date_range(self.data.index[-1], periods=days + 1, name="date")[1:]

    def _ranges(self, days: int, level: float) -> "Ranges":
        from epiport._plots.fits import Ranges

        cases = self.data["confirmed"]
        # A report that covers several days scatters less than one day's would.
        reports = self._daily_band(level) if cases.count() > len(cases) / 2 else None
        if reports is None:
            reports = scatter_band(
                cases - self._aside, self.series["confirmed"] - self._aside, level
            )
        (total, doubt), (daily, _) = (self._predicted(days, level, daily=x) for x in (False, True))
        return Ranges(level=level, reports=reports, total=total, daily=daily, measured=not doubt)

    def _figure(self, title: str, forecast: pd.DataFrame, level: float, spare: int = 0) -> "Figure":
        from epiport._plots.fits import plot_fit

        return plot_fit(
            self.data,
            self.series,
            title=title,
            forecast=forecast,
            aside=self._aside,
            ranges=self._ranges(len(forecast), level),
            log=self._log_scale,
            spare=spare,
        )

    @property
    def _heading(self) -> str:
        return f"{self._title}, {self._period}"

    @property
    def _period(self) -> str:
        return f"{self.data.index[0]:%Y-%m-%d} to {self.data.index[-1]:%Y-%m-%d}"

    @property
    def _rmse(self) -> pd.Series:
        return ((self.series[self.data.columns] - self.data) ** 2).mean() ** 0.5


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
