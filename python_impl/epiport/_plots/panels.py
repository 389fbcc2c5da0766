"""Figures with one panel for each state of a model."""

import math
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import ScalarFormatter

from epiport._parameters import Array
from epiport._plots.dates import label_dates
from epiport._plots.labels import Labels
from epiport._plots.style import name_lines, new_figure, style_panel

_MOST_ROWS = 4
_MOST_NAMED = 8  # groups in a legend
_LEGEND_WIDTH = 50  # characters


def panels(count: int, title: str = "") -> tuple[Figure, list[Axes]]:
    """`count` panels on one time axis, filled column by column."""
    columns = math.ceil(count / _MOST_ROWS)
    rows = math.ceil(count / columns)
    figure = new_figure(title, 4.5 + 3.5 * columns, 2.8 + 1.5 * rows)
    grid = figure.add_gridspec(rows, columns)
    axes: list[Axes] = []
    for k in range(count):
        column, row = divmod(k, rows)
        panel = figure.add_subplot(grid[row, column], sharex=axes[0] if axes else None)
        panel.tick_params(labelbottom=row == rows - 1 or k == count - 1)
        style_panel(panel)
        axes.append(panel)
    return figure, axes


def draw_lines(
    panel: Axes, x: pd.Series, columns: pd.DataFrame, width: float = 1.5
) -> list[Line2D]:
    if (count := columns.shape[1]) > 10:  # the default colours would repeat
        panel.set_prop_cycle(color=colormaps["turbo"](np.linspace(0, 1, count)))
    return panel.plot(x, columns, linewidth=width)


def plot_run(labels: Labels, results: pd.DataFrame, chosen: Sequence[str]) -> Figure:
    """The `chosen` columns against time. The groups of a vector share a panel."""
    states = list(dict.fromkeys(map(labels.state_of, chosen)))
    figure, axes = _named_panels(labels, states)
    for panel, state in zip(axes, states, strict=True):
        names = [name for name in chosen if labels.state_of(name) == state]
        for line in draw_lines(panel, results["time"], results[names]):
            line.set_drawstyle("steps-post" if labels.steps else "default")
        if names != [state]:
            name_lines(panel, names, _MOST_NAMED, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def plot_scenarios(
    labels: Labels,
    runs: Mapping[str, pd.DataFrame],
    first: str,
    peaks: Sequence[tuple[float, float]],
) -> Figure:
    """A line for each of the named `runs` in every panel. The `first` has a dot at each peak."""
    columns = next(iter(runs.values())).columns
    states = [first, *(name for name in columns if name not in ("time", first))]
    figure, axes = _named_panels(labels, states)
    many = colormaps["turbo"](np.linspace(0.05, 0.95, len(runs)))
    for k, (run, peak) in enumerate(zip(runs.values(), peaks, strict=True)):
        colour = f"C{k}" if len(runs) <= 10 else many[k]
        drawstyle = "steps-post" if labels.steps else "default"
        for panel, state in zip(axes, states, strict=True):
            panel.plot(run["time"], run[state], color=colour, drawstyle=drawstyle)
        axes[0].scatter(*peak, color=colour, s=20, zorder=3)
    legend = figure.legend(
        axes[0].lines,
        [textwrap.fill(name, _LEGEND_WIDTH) for name in runs],
        loc="outside right center",
        title="Scenario",
        frameon=False,
        fontsize="small",
    )
    for text in legend.texts:
        text.set_parse_math(False)
    box = legend.get_window_extent().transformed(figure.dpi_scale_trans.inverted())
    width, height = figure.get_size_inches()
    figure.set_size_inches(width + box.width, max(height, box.height + 1))
    return figure


def plot_bands(
    labels: Labels, time: Array, runs: Mapping[str, Array], shares: Sequence[float]
) -> Figure:
    """The median of each state's runs over central bands; `shares` has the widest first."""
    figure, axes = _named_panels(labels, list(runs))
    for panel, values in zip(axes, runs.values(), strict=True):
        for rank, share in enumerate(shares, start=1):
            low, high = np.quantile(values, [0.5 - share / 2, 0.5 + share / 2], axis=0)
            label = f"central {100 * share:.4g}%"
            alpha = 0.4 * rank / len(shares)
            panel.fill_between(time, low, high, color="C0", alpha=alpha, lw=0, label=label)
        panel.plot(time, np.median(values, axis=0), color="navy", label="median")
    axes[0].legend(frameon=False)
    return figure


def plot_observed(labels: Labels, data: pd.DataFrame, band: pd.DataFrame, level: float) -> Figure:
    """Each column of `data` under the model. `band` has that, and its limits as _low and _high."""
    figure, axes = _named_panels(labels, list(data.columns))
    for panel, name in zip(axes, data, strict=True):
        low, high, label = band[f"{name}_low"], band[f"{name}_high"], f"{100 * level:g}% range"
        panel.fill_between(band.index, low, high, color="C0", alpha=0.2, lw=0, label=label)
        panel.plot(band[name].loc[: data.index[-1]], color="C0", label="Model")
        if band.index[-1] > data.index[-1]:
            panel.plot(band[name].loc[data.index[-1] :], "--", color="C0", label="Prediction")
        panel.plot(
            data[name], "o", color="0.3", markersize=4 if len(data) < 100 else 2, label="Data"
        )
        if isinstance(data.index, pd.DatetimeIndex):
            label_dates(panel)
            figure.supxlabel("")
    axes[0].legend(frameon=False)
    return figure


class _InFull(ScalarFormatter):
    """Thousands of persons in full, and not as multiples of 1e6."""

    _in_full = False

    def format_ticks(self, values: list[float]) -> list[str]:
        self._in_full = 1e4 <= max(map(abs, values), default=0) < 1e11
        return [f"{x:,.12g}" for x in values] if self._in_full else super().format_ticks(values)

    def get_offset(self) -> str:
        return "" if self._in_full else super().get_offset()


def _named_panels(labels: Labels, states: Sequence[str]) -> tuple[Figure, list[Axes]]:
    figure, axes = panels(len(states), labels.title)
    for panel, state in zip(axes, states, strict=True):
        panel.set_ylabel(labels.axis(state), parse_math=False)
        panel.yaxis.set_major_formatter(_InFull())
    figure.supxlabel(labels.time, fontsize="medium", parse_math=False)
    return figure, axes
