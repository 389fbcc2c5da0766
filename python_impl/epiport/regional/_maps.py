"""Maps of the infectious share at a few times."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from epiport._errors import InputError
from epiport._parameters import Array, as_numbers
from epiport._plots.style import new_figure
from epiport.regional._plots import place_names

_PANELS = 6
_COLUMNS = 3
_DECADES = 4  # of the colour scale, below the highest share
_NAMED_REGIONS = 12  # with more, the names would hide the map
_COLOURS = colormaps["YlOrRd"].with_extremes(under="0.85")


def plot_map(
    title: str, solved: Array, shares: Array, regions: pd.DataFrame, times: Sequence[float] | None
) -> Figure:
    """`shares` has a row for each of the `solved` times, and a column for each of the `regions`."""
    shares = np.nan_to_num(shares)
    highest = shares.max() if shares.max() > 0 else 1.0
    norm = LogNorm(highest / 10**_DECADES, highest)
    rows = _while_it_spreads(shares, highest) if times is None else _rows_at(times, solved)
    columns = min(len(rows), _COLUMNS)
    lines = math.ceil(len(rows) / columns)
    figure = new_figure(title, 1.4 + 3.5 * columns, 0.5 + 3.5 * lines)
    for panel, row in enumerate(rows, start=1):
        axes = figure.add_subplot(lines, columns, panel)
        draw = _draw_cells if "row" in regions else _draw_regions
        draw(axes, regions, np.maximum(shares[row], highest / 10 ** (_DECADES + 1)), norm)
        axes.set_title(f"Day {solved[row]:g}", fontsize="medium")
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set_color("0.85")
    figure.colorbar(
        ScalarMappable(norm, _COLOURS),
        ax=figure.axes,
        label="Infectious share of the population",
        format=FuncFormatter(lambda share, _: f"{100 * share:g}%"),
        extend="min",
        shrink=0.7,
    )
    return figure


def _while_it_spreads(shares: Array, highest: float) -> list[int]:
    """Rows evenly spaced over the time in which some place is well up the colour scale."""
    active = np.flatnonzero(shares.max(axis=1) >= highest / 30)
    first, last = (active[0], active[-1]) if len(active) else (0, len(shares) - 1)
    return sorted({round(row) for row in np.linspace(first, last, _PANELS).tolist()})


def _rows_at(times: Sequence[float], solved: Array) -> list[int]:
    wanted = as_numbers(times, "times").ravel()
    matches = np.isclose(wanted[:, np.newaxis], solved, rtol=1e-12, atol=0)
    if not len(wanted) or not matches.any(axis=1).all():
        raise InputError(f"times must be among those the model was solved at, got {times!r:.60}")
    return [int(row) for row in matches.argmax(axis=1)]


def _draw_regions(axes: Axes, regions: pd.DataFrame, shares: Array, norm: LogNorm) -> None:
    """A disc for each region, larger with its population; the small ones are drawn on top."""
    order = np.argsort(-regions["population"].to_numpy())
    population, latitude, longitude = (
        regions[name].to_numpy()[order] for name in ("population", "latitude", "longitude")
    )
    usual_area = min(6000 / len(regions), 150)
    axes.scatter(
        longitude,
        latitude,
        s=usual_area * (0.2 + np.sqrt(population / population.mean())),
        c=shares[order],
        cmap=_COLOURS,
        norm=norm,
        edgecolors="0.4",
        linewidths=0.15,
    )
    if len(regions) <= _NAMED_REGIONS:
        for name, *place in zip(place_names(regions)[order], longitude, latitude, strict=True):
            below: dict[str, Any] = {"xytext": (0, -11), "textcoords": "offset points", "va": "top"}
            axes.annotate(name, tuple(place), ha="center", size="small", parse_math=False, **below)
    axes.margins(0.15 if len(regions) <= _NAMED_REGIONS else 0.05)
    axes.set_aspect(1 / max(math.cos(math.radians(latitude.mean())), 0.1), adjustable="datalim")


def _draw_cells(axes: Axes, cells: pd.DataFrame, shares: Array, norm: LogNorm) -> None:
    image = np.full((cells["row"].max() + 1, cells["column"].max() + 1), np.nan)
    image[cells["row"], cells["column"]] = shares
    axes.imshow(image, cmap=_COLOURS, norm=norm)
