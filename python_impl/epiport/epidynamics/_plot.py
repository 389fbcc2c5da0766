"""`PlotMods`: the figure of a model's results."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._parameters import check_choice, check_flag
from epiport.modelling import Parameter, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINE_SIZE = Parameter("line_size", "width of lines, or size of points", above=True)
_TEXT_SIZE = Parameter("text_size", "size of axis titles, in points", low=2)


def PlotMods(
    model_out: Solution | pd.DataFrame,
    variables: str | int | Sequence[str | int] | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    legend_title: str = "variable",
    line_size: float = 1,
    text_size: float = 14,
    grid: bool = True,
    bifur: bool = False,
) -> "Figure":
    """Draw the results of any model, with the arguments of EpiDynamics' function of this name.

    Parameters
    ----------
    model_out
        What a model returned, or its table of results.
    variables
        The columns to draw, by name or by number. Numbers count as in R, so that `time` is 1. By
        default all are drawn.
    x_label, y_label
        The titles of the axes. By default they come from the table.
    legend_title
        The title of the legend, which is shown if `grid` is False. Default: ``"variable"``.
    line_size
        The width of lines or the size of points, relative to the default of 1.
    text_size
        The size of the axes' titles, in points. Default: 14.
    grid
        True, the default, gives each column a panel of its own. False draws all in one.
    bifur
        True requires that the results are a bifurcation table. Such a table is drawn as points
        against the amplitude even with the default, False.

    Returns
    -------
    matplotlib.figure.Figure
        Save it with ``savefig("run.png")``.

    Examples
    --------
    >>> from epiport.epidynamics import SIR, PlotMods
    >>> figure = PlotMods(SIR(**SIR.example), variables=["I", "R"])
    >>> [panel.get_ylabel() for panel in figure.axes]
    ['I', 'R']
    """
    from epiport._plots.panels import draw_lines, panels

    table = model_out.results if isinstance(model_out, Solution) else model_out
    if not isinstance(table, pd.DataFrame) or table.shape[1] < 2:
        raise InputError(f"model_out must be a model's solution or table, got {model_out!r:.60}")
    names = [str(name) for name in table.columns]
    points = names[0] != "time" and names[1] == "X1"
    if check_flag(bifur, "bifur") and not points:
        raise InputError(f"bifur=True needs a bifurcation table, got the columns {names}")
    chosen = _chosen(variables, names)
    size, text = _LINE_SIZE.check(line_size), _TEXT_SIZE.check(text_size)
    separate = check_flag(grid, "grid") and not points

    figure, axes = panels(len(chosen) if separate else 1)
    x, columns = table.iloc[:, 0], table.iloc[:, chosen]
    label: dict[str, Any] = {"fontsize": text, "parse_math": False}
    if points:
        axes[0].plot(x, columns, "o", color="C0", markersize=2.5 * size, markeredgewidth=0)
    elif separate:
        for panel, (name, values) in zip(axes, columns.items(), strict=True):
            panel.plot(x, values, linewidth=1.5 * size)
            panel.set_ylabel(str(name), **label)
    else:
        legend = figure.legend(
            draw_lines(axes[0], x, columns, 1.5 * size),
            [names[column] for column in chosen],
            loc="outside right center",
            ncols=1 + (len(chosen) - 1) // 12,
            title=legend_title,
            frameon=False,
        )
        for entry in (legend.get_title(), *legend.get_texts()):
            entry.set(fontsize=0.8 * text, parse_math=False)
    for panel in axes:
        panel.tick_params(labelsize=0.8 * text)
    x_label = names[0] if x_label is None else x_label
    if separate:
        figure.supxlabel(x_label, **label)
        if y_label is not None:
            figure.supylabel(y_label, **label)
    else:
        axes[0].set_xlabel(x_label, **label)
        axes[0].set_ylabel(("I" if points else "value") if y_label is None else y_label, **label)
    return figure


def _chosen(variables: Any, names: list[str]) -> list[int]:
    """The 0-based columns that `variables` asks for."""
    if variables is None:
        return list(range(1, len(names)))
    asked = [variables] if isinstance(variables, str) or np.ndim(variables) == 0 else variables
    number = Parameter("variables", "column number", low=2, high=len(names), whole=True)
    chosen = []
    for variable in asked:
        if isinstance(variable, str):
            check_choice(variable, names[1:], "variables")
            chosen.append(names.index(variable))
        else:
            chosen.append(number.check(variable, "a number in variables (time is column 1)") - 1)
    if not chosen:
        raise InputError("variables must name at least one column, got none")
    return chosen
