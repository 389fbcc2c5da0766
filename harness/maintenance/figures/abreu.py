"""Abreu, Figures 6 and 7: the exponential fit and the SIR curves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epiparity.abreu.inputs import PAPER, SERIES, TABLE_1
from epiport import growth


def figures() -> dict[str, Figure]:
    """The figures by file stem."""
    fit = growth.fit(SERIES)
    return {"abreu-6-exponential-fit": _exponential(fit), "abreu-7-sir": _sir(fit)}


def _exponential(fit: growth.GrowthFit) -> Figure:
    figure, axes = _blank("Abreu, Figure 6: exponential fit", "Cumulative cases")
    a, b, beta = fit.estimates["estimate"][["a", "growth_rate", "beta"]]
    days = np.linspace(1, 10)
    curve = growth.early_infectious(days, beta=beta, gamma=fit.gamma, i0=a)
    axes.plot(TABLE_1["dias"], TABLE_1["casos"], "o", color="0.5", label="Table 1")
    axes.plot(days, curve, color="#0072B2", label=f"{a:.7g} · exp({b:.7g} t)")
    axes.set(xticks=TABLE_1["dias"], ylim=(0, None))
    axes.legend(frameon=False)
    return figure


def _sir(fit: growth.GrowthFit) -> Figure:
    figure, axes = _blank("Abreu, Figure 7: SIR in a city of 100,000", "Persons")
    shares = fit.sir(PAPER["population"], PAPER["sir"]["days"]).results
    persons = PAPER["population"] * shares.set_index("time")
    axes.plot(persons["S"], color="#0072B2", label="Susceptible")
    axes.plot(persons["I"], color="#D55E00", label="Infectious")
    axes.plot(persons["R"], color="#009E73", label="Recovered")
    day, peak = float(persons["I"].idxmax()), persons["I"].max()
    line = {"arrowstyle": "-", "color": "0.5"}
    axes.annotate(f"{peak:,.0f} on day {day:g}", (day, peak), (72, peak + 6000), arrowprops=line)
    axes.legend(frameon=False, loc="center right")
    return figure


def _blank(title: str, quantity: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.add_subplot(title=title, xlabel="Day", ylabel=quantity)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    return figure, axes
