"""The two rates that the paper draws for each place, under its cases and deaths."""

import pandas as pd
from matplotlib.figure import Figure

from epiport._plots.fits import add_legend, style_dates

_RATES = {"kappa": "Contagion rate κ(t), per day", "r_t": "Reproduction number R(t)"}
_COLOUR = "#009E73"


def draw_rates(figure: Figure, series: pd.DataFrame, intervals: pd.DataFrame) -> None:
    """Fill the two spare panels of a fit's figure."""
    panels = [axes for axes in figure.axes if not axes.lines]
    for axes, (name, label) in zip(panels, _RATES.items(), strict=True):
        rate, low, high = series[name], intervals[f"{name}_low"], intervals[f"{name}_high"]
        # With a handful of cases the upper limit is far above every estimate, or infinite.
        top = 1.15 * max(rate.max(), min(high.max(), 2 * rate.quantile(0.9)), name == "r_t", 0.01)
        axes.plot(rate, color=_COLOUR, drawstyle="steps-post")
        band = axes.fill_between(rate.index, low, high.clip(upper=top), step="post", lw=0)
        band.set(color=_COLOUR, alpha=0.2, label="95% interval of the rate")
        axes.set(ylabel=label, ylim=(0, top))
        style_dates(axes)
    panels[1].axhline(1, color="0.3", linestyle=":", label="Above 1, active cases grow")
    add_legend(figure)
