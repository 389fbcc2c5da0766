"""The look that all figures share."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure


def new_figure(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(textwrap.fill(title, round(10.5 * width)), parse_math=False)
    return figure


def name_lines(axes: Axes, names: Sequence[str], most: int, **place: Any) -> None:
    """A legend for the lines of `axes`, or for `most` of them at even steps."""
    every = math.ceil(len(names) / most)
    lines = axes.lines[::every]
    # The names are set afterwards, since an older Matplotlib leaves out any that starts with "_".
    legend = axes.legend(lines, [""] * len(lines), frameon=False, fontsize="small", **place)
    for text, name in zip(legend.texts, names[::every], strict=False):
        text.set(text=name, parse_math=False)


def style_panel(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
