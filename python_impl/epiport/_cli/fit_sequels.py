"""What may follow a fit on the command line: its prediction, and the SIR run of a growth fit."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from epiport._cli.fit_requests import Request
from epiport._fitting.fit import Fit, rounded
from epiport._fitting.reports import WEEK
from epiport.growth import GrowthFit

_MOST_ROWS = 12


@dataclass(frozen=True, kw_only=True)
class Sequel:
    """A `table` by date, with the `settings` that JSON gives beside it."""

    name: str
    table: pd.DataFrame
    settings: dict[str, Any]
    text: str
    figure: Figure | None = None


def prediction(fit: Fit, request: Request, days: int, level: float) -> Sequel:
    """Under --end or --holdout the file may have the counts that followed, which are shown too."""
    table = fit.predict(days, level)
    step = 1 if days <= WEEK else WEEK * -(-days // (WEEK * _MOST_ROWS))
    shown = table.iloc[sorted({*range(step - 1, days, step), days - 1})].rename_axis(None)
    shown.insert(0, "new", shown["confirmed"] - fit.data["confirmed"].iloc[-1])
    shown = shown.rename(columns={"confirmed": "total"})
    shown = shown.assign(reported=request.cases["confirmed"]).dropna(axis=1, how="all")
    rows = shown.to_string(float_format=_persons, na_rep="")
    text = (
        f"Predicted cases after {fit.data.index[-1]:%Y-%m-%d}. The total has a chance of "
        f"{100 * level:g}% to lie from low to high.\n{rows}"
    )
    names = {"confirmed": "new", "low": "new_low", "high": "new_high"}
    table = table.join(fit.predict(days, level, daily=True).rename(columns=names))
    return Sequel(name="forecast", table=table, settings={"level": level}, text=text)


def sir_run(fit: GrowthFit, population: float, days: int, infectious: float | None) -> Sequel:
    solution = fit.sir(population, days, infectious=infectious)
    dates = pd.date_range(fit.data.index[0], periods=days + 1, name="date")
    table = population * solution.results[["S", "I", "R"]].set_axis(dates)
    rates = {"beta": fit.estimates["estimate"]["beta"], "gamma": fit.gamma}
    ill, peak, infected = table["I"], table["I"].idxmax(), population - table["S"].iloc[-1]
    lines = [
        f"SIR run in {_persons(population)} people, with beta = {rounded(rates['beta'])} and "
        f"gamma = {rounded(fit.gamma)} held for {days} days:",
        f"- On {dates[0]:%Y-%m-%d}, {_persons(ill.iloc[0])} are infectious and nobody is immune.",
        "- Their number falls from the start."
        if peak == dates[0]
        else "- Their number is still rising at the end."
        if peak == dates[-1]
        else f"- Their number peaks at {_persons(ill.max())} on {peak:%Y-%m-%d}.",
        f"- By {dates[-1]:%Y-%m-%d}, {_persons(infected)} have been infected.",
        "This is a scenario in which nothing changes, and not a prediction.",
    ]
    text, figure = "\n".join(lines), solution.plot()
    return Sequel(name="sir", table=table, settings=rates, text=text, figure=figure)


def _persons(count: float) -> str:
    return f"{count:,.0f}" if count < 1e12 else f"{count:.3g}"
