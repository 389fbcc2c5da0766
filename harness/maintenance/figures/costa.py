"""Costa, Figures 1 to 6: the curves over the data, and the forecasts of cases and deaths."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, DayLocator
from matplotlib.figure import Figure

from epiparity._kit.locations import without_data
from epiparity.costa.inputs import PAPER, ministry_series
from epiport import logistic

_FORECASTS = {
    "cases": ("Figure 3: cumulative cases", "#0072B2"),
    "daily_cases": ("Figure 4: new cases a day", "#0072B2"),
    "deaths": ("Figure 5: cumulative deaths", "#D55E00"),
    "daily_deaths": ("Figure 6: deaths a day", "#D55E00"),
}


def figures() -> dict[str, Figure]:
    """The figures by file stem. Figures 1 and 2 are drawn only given the real data."""
    drawn = {"costa-3-to-6-forecasts": _forecasts()}
    return drawn if without_data() else {"costa-1-2-fit": _over_the_data(), **drawn}


def _curves(**changes: float) -> pd.DataFrame:
    example = logistic.logistic.example
    table = logistic.logistic(example["pars"] | changes, example["init"], example["time"]).results
    return table.set_index(pd.date_range(PAPER["first_day"], periods=len(table)))


def _over_the_data() -> Figure:
    data = ministry_series().rename(columns={"confirmed": "cases"})
    printed = _curves().loc[data.index]
    figure = Figure(figsize=(11, 4), layout="constrained")
    figure.suptitle("Costa, Figures 1 and 2: the paper's constants over the Ministry's counts")
    for axes, name in zip(figure.subplots(1, 2), ("cases", "deaths"), strict=True):
        axes.plot(data[name], "o", color="0.6", markersize=4, label="Data")
        axes.plot(printed[name], color=_FORECASTS[name][1], label="Model")
        axes.legend(frameon=False)
        _finish(axes, f"Cumulative {name}", [1, 11, 21])
    return figure


def _forecasts() -> Figure:
    printed, stated = _curves(), _curves(decay=PAPER["constants"]["a"])
    figure = Figure(figsize=(11, 7), layout="constrained")
    figure.suptitle("Costa: Brazil's epidemic, by the paper's constants")
    for axes, name in zip(figure.subplots(2, 2).flat, _FORECASTS, strict=True):
        title, colour = _FORECASTS[name]
        axes.plot(printed[name], color=colour, label="Equation 6")
        if "deaths" in name:
            axes.plot(stated[name], "--", color="0.4", label="k(t) as the text states it")
            axes.legend(frameon=False)
        _finish(axes, title, [1])
    return figure


def _finish(axes: Axes, title: str, days_of_month: list[int]) -> None:
    axes.set(title=title, xlabel="2020", ylim=(0, None))
    axes.xaxis.set_major_locator(DayLocator(days_of_month))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(DateFormatter("%d %b"))  # type: ignore[no-untyped-call]
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
