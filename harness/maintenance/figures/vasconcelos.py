"""Vasconcelos's two scenarios, as published and corrected, and what lies between them."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from epiport import isolation

_CLASSES = {
    "S": ("Susceptible", "#0072B2"),
    "I": ("Infectious", "#D55E00"),
    "R": ("Recovered", "#009E73"),
    "O": ("Dead", "black"),
}
_EXAMPLE = isolation.SIRIsolation.example
_N = _EXAMPLE["pars"]["N"]


def figures() -> dict[str, Figure]:
    drawn = {"vasconcelos-scenarios": _scenarios(), "vasconcelos-levels": _levels()}
    for figure in drawn.values():
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(color="0.92")
            axes.margins(x=0)
            axes.set_ylim(bottom=0)
    return drawn


def _scenarios() -> Figure:
    figure = Figure(figsize=(10, 7), layout="constrained")
    figure.suptitle("Vasconcelos: COVID-19 in Pernambuco, without and with isolation")
    grid = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=(3, 2))
    for row, variant in zip(grid, ("original", "corrected"), strict=True):
        for axes, A in zip(row, (0, 0.22), strict=True):
            pars, time = {**_EXAMPLE["pars"], "A": A}, np.linspace(0, 90, 361)
            run = isolation.SIRIsolation(pars, _EXAMPLE["init"], time, variant=variant)  # type: ignore[arg-type]
            shares = run.results[list(_CLASSES)] / _N
            for name, (label, colour) in _CLASSES.items():
                axes.plot(time, shares[name], color=colour, label=label)
            axes.plot(time, shares.sum(axis=1), "--", color="0.5", label="Total")
            reading = "As published" if variant == "original" else "Corrected"
            axes.set_title(f"{reading}, A = {A:g}", fontsize="medium")
        row[0].set_ylabel("Share of the population")
        row[0].yaxis.set_major_formatter(PercentFormatter(xmax=1))
    for axes in grid[1]:
        axes.set_xlabel("Day")
    grid[0, 0].legend(frameon=False, loc="upper left")
    return figure


def _levels() -> Figure:
    table = isolation.compare(np.linspace(0, 0.55, 23), days=730)
    figure = Figure(figsize=(10, 4), layout="constrained")
    figure.suptitle("Vasconcelos, corrected: two years at each level of isolation")
    when, size = figure.subplots(1, 2)
    when.plot(table["A"], table["peak_day"], color="#D55E00")
    when.set(xlabel="Isolation, A", ylabel="Day of the peak")
    size.plot(table["A"], table["infected"] / _N, color="#0072B2", label="Ever infected")
    size.plot(table["A"], table["peak_infectious"] / _N, color="#D55E00", label="At the peak")
    size.plot(table["A"], table["deaths"] / _N, color="black", label="Dead")
    size.set(xlabel="Isolation, A", ylabel="Share of the population")
    size.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    size.legend(frameon=False)
    return figure
