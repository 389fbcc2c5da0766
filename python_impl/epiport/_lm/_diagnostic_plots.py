"""The four figures that R's `plot` draws of a linear model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from epiport._errors import InputError, warn
from epiport._lm._influence import Influence
from epiport._lm._lowess import lowess
from epiport._lm._regression import Regression
from epiport._parameters import Array
from epiport._plots.style import new_figure, style_panel

_NAMED_ROWS = 3
_COOK_LEVELS = (0.5, 1.0)
_GUIDE: dict[str, Any] = {"color": "0.55", "linewidth": 1, "linestyle": ":"}
_STANDARDISED = "Standardised residuals"


def diagnostic_plots(fit: Regression, influence: Influence, title: str) -> Figure:
    """Rows of weight 0 are left out, as are those of leverage 1 from all but the first panel."""
    shown = np.isfinite(influence.standardised)
    if not shown.any():
        raise InputError("the fit is exact, so it has no residuals to plot")
    names = fit.index[fit.counted]
    if not shown.all():
        warn(f"rows of leverage 1 have no standardised residual to plot: {list(names[~shown][:9])}")
    fitted, residuals = fit.fitted[fit.counted], fit.residuals[fit.counted]
    figure = new_figure(title, 9, 7.5)
    first, second, third, fourth = figure.subplots(2, 2).flat

    first.set(title="Residuals vs Fitted", xlabel="Fitted values", ylabel="Residuals")
    _scatter(first, fitted, residuals, names, np.abs(residuals))
    first.axhline(0, **_GUIDE)

    leverage, standardised, _, distance = (x[shown] for x in influence)
    names, sizes = names[shown], np.abs(standardised)
    second.set(title="Normal Q-Q", xlabel="Theoretical quantiles", ylabel=_STANDARDISED)
    _scatter(second, _normal_scores(standardised), standardised, names, sizes, smooth=False)
    quartiles = zip(ndtri([0.25, 0.75]), np.quantile(standardised, [0.25, 0.75]), strict=True)
    second.axline(*quartiles, **_GUIDE)

    third.set(title="Scale-Location", xlabel="Fitted values", ylabel=f"√|{_STANDARDISED}|")
    _scatter(third, fitted[shown], np.sqrt(sizes), names, sizes)
    third.set_ylim(bottom=0)

    fourth.set(title="Residuals vs Leverage", xlabel="Leverage", ylabel=_STANDARDISED)
    _scatter(fourth, leverage, standardised, names, distance, smooth=False)
    fourth.axhline(0, **_GUIDE)
    _cook_contours(fourth, fit.rank, 1.08 * leverage.max() or 1)
    if fourth.get_legend_handles_labels()[0]:  # outside the panel, where it hides no point
        figure.legend(loc="outside lower right", ncols=2, frameon=False, fontsize="small")
    return figure


def _scatter(
    axes: Axes, x: Array, y: Array, names: pd.Index, extremity: Array, smooth: bool = True
) -> None:
    many = len(x) > 2000
    axes.plot(x, y, "o", color="#0072B2", alpha=0.6, markersize=2 if many else 4, rasterized=many)
    if smooth and np.ptp(x) > 1e-10 * np.abs(x).max():
        axes.plot(*lowess(x, y), color="#D55E00", label="_smooth")
    extreme = np.argsort(-extremity, kind="stable")[:_NAMED_ROWS]
    _name_points(axes, x, y, {row: _row_name(names[row]) for row in extreme})
    axes.margins(y=0.08)
    axes.locator_params("x", nbins=6)
    style_panel(axes)


def _row_name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return ", ".join(str(part).removesuffix(" 00:00:00") for part in parts)


def _name_points(axes: Axes, x: Array, y: Array, names: dict[int, str]) -> None:
    """Each name is on the inner side of its point, and moves inwards to clear an earlier one."""
    line, middle = 0.055 * np.ptp(y), (y.min() + y.max()) / 2
    placed: list[tuple[float, float]] = []
    for row in sorted(names, key=lambda row: -abs(y[row] - middle)):
        # In a balanced design, only rounding error tells the leverages apart.
        side, height = (
            -1 if x[row] >= (x.min() + x.max()) / 2 - 1e-9 * np.abs(x).max() else 1,
            y[row],
        )
        for across, taken in placed:
            if abs(across - x[row]) <= 0.025 * len(names[row]) * np.ptp(x):
                clear = taken - np.copysign(line, taken - middle)
                height = clear if abs(height - taken) < line else height
        placed.append((x[row], height))
        axes.annotate(
            names[row],
            (x[row], y[row]),
            xytext=(10 * side, height),
            textcoords=("offset points", "data"),
            arrowprops={
                "arrowstyle": "-",
                "color": "0.55",
                "linewidth": 0.6,
                "relpos": (side < 0, 0.5),
            },
            ha="left" if side > 0 else "right",
            va="center",
            fontsize="small",
            parse_math=False,
        )


def _normal_scores(values: Array) -> Array:
    """The normal quantile for each value's rank; Blom's positions for up to ten values."""
    ranks = np.argsort(np.argsort(values, kind="stable")) + 1
    shift = 3 / 8 if len(values) <= 10 else 1 / 2
    return np.asarray(ndtri((ranks - shift) / (len(values) + 1 - 2 * shift)))


def _cook_contours(axes: Axes, rank: int, widest: float) -> None:
    """Where Cook's distance has each level. Only those that cross the panel are drawn."""
    axes.set(xlim=(0, widest), ylim=axes.get_ylim())
    leverage = np.linspace(0, min(widest, 1), 200)[1:]
    for level, dashes in zip(_COOK_LEVELS, ("--", "-."), strict=True):
        height = np.sqrt(level * rank * (1 - leverage) / leverage)
        if rank and height[-1] < np.abs(axes.get_ylim()).max():
            both = np.r_[leverage, np.nan, leverage], np.r_[height, np.nan, -height]
            axes.plot(*both, dashes, color="0.55", linewidth=1, label=f"Cook's distance {level:g}")
