"""Observations drawn under a fitted curve, as running totals and as new counts a day."""

from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from epiport._plots.dates import label_dates
from epiport._plots.style import new_figure, style_panel

_PANELS = {"confirmed": ("cases", "#0072B2"), "deaths": ("deaths", "#D55E00")}
_PREDICTED = "#CC79A7"
_IN_THE_LEGEND = {"Forecast": "Model, if nothing changes"}
# A total that grows by a smaller factor than this is easier to read on a linear axis.
_LOG_RANGE = 3


@dataclass(frozen=True, kw_only=True)
class Ranges:
    """The cases' intervals at one `level`, by date, each with a `low` and a `high`.

    reports: of a day's new cases around the model, in the period fitted.
    total, daily: of the prediction, which is their column `confirmed`.
    measured: whether past errors stand behind the whole of the prediction's interval.
    """

    level: float
    reports: pd.DataFrame
    total: pd.DataFrame
    daily: pd.DataFrame
    measured: bool


def plot_fit(
    data: pd.DataFrame,
    series: pd.DataFrame,
    *,
    title: str,
    forecast: pd.DataFrame | None = None,
    ranges: Ranges | None = None,
    baseline: pd.DataFrame | None = None,
    aside: pd.Series | None = None,
    log: bool = False,
    spare: int = 0,
) -> Figure:
    """The totals of each count that the model's `series` has, and then their daily values.

    The figure's axes are the totals, a row of `spare` ones for the caller, and the daily values.
    The days of a `baseline` are shaded as held out. A forecast that would be only a sliver is drawn
    again in a last row, with the weeks before it. The daily curve lacks the cases `aside`.
    """
    names = [name for name in _PANELS if name in series and series[name].notna().any()]
    rows = len(names) + bool(spare)
    recent = max(3 * len(forecast), 28) if forecast is not None and len(forecast) else len(series)
    is_sliver = len(series) > 3 * recent
    figure = new_figure(title, 11, 1.4 + 2.9 * (rows + is_sliver))
    grid = figure.add_gridspec(rows + is_sliver, 2, wspace=0.04)
    cells = [(row, 0) for row in range(len(names))] + [(rows - 1, x) for x in range(spare)]
    for cell in [*cells, *((row, 1) for row in range(len(names)))]:
        figure.add_subplot(grid[cell], sharex=figure.axes[0] if figure.axes else None)
    drawn = list(zip(names, figure.axes, figure.axes[len(cells) :], repeat(0), strict=False))
    if is_sliver:
        total, daily = (figure.add_subplot(grid[rows, column]) for column in (0, 1))
        total.set_title("The latest weeks and the prediction", loc="left", fontsize="medium")
        drawn.append(("confirmed", total, daily, len(series) - recent))
    for name, total, daily, first in drawn:
        noun, colour = _PANELS[name]
        whole = series[name] if forecast is None else pd.concat([series[name], forecast[name]])
        whole, observed = whole.iloc[first:], data[name].iloc[first:]
        _draw(total, observed, whole, len(series) - first, colour)
        new = whole.diff()
        if aside is not None and name == "confirmed":
            new -= aside.diff().reindex(new.index).fillna(0)
        _draw(daily, per_day(observed), new, len(series) - first, colour)
        if baseline is not None:
            _draw_baseline(total, daily, baseline[name])
        if ranges and name == "confirmed":
            shown = replace(ranges, reports=ranges.reports.loc[whole.index[0] :])
            _draw_ranges(total, daily, shown, data[name].loc[series.index[-1] :].head(1))
        for axes, label in ((total, f"Cumulative {noun}"), (daily, f"New {noun} a day")):
            _scale(axes, log=log, total=axes is total)
            axes.set_ylabel(f"{label} (log scale)" if axes.get_yscale() == "log" else label)
            style_dates(axes)
    figure.align_ylabels()
    add_legend(figure)
    return figure


def per_day(totals: pd.Series) -> pd.Series:
    """Each report's new counts over the days that it covers, dated at the middle one."""
    known = totals.dropna()
    days = known.index.to_series().diff().dt.days.to_numpy()[1:]
    middle = known.index[1:] - pd.to_timedelta((days - 1) / 2, "D")
    return pd.Series(np.diff(known) / days, middle)


def add_legend(figure: Figure) -> None:
    """One legend under all the panels, in place of any earlier one."""
    figure.legends.clear()
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(_IN_THE_LEGEND.get(label, label), handle)
    place: dict[str, Any] = {
        "loc": "outside lower center",
        "ncols": 3,
        "fontsize": "small",
        "frameon": False,
    }
    figure.legend(entries.values(), entries.keys(), **place)


def style_dates(axes: Axes) -> None:
    """Readable dates along the bottom, thousands separated up the side, and a light grid."""
    label_dates(axes)
    huge = axes.get_ylim()[1] >= 1e11
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:.3g}" if huge else "{x:,.12g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    style_panel(axes)


def _draw(axes: Axes, observed: pd.Series, model: pd.Series, fitted: int, colour: str) -> None:
    """The first `fitted` days of `model` are the fit, and the rest its forecast."""
    size = 4 if observed.count() < 100 else 2.5 if observed.count() < 400 else 1.5
    model = model.where(model < 1e100)  # a curve that has overflowed
    axes.plot(observed, "o", color="0.55", markersize=size, label="Data")
    axes.plot(model.iloc[:fitted], color=colour, label="Model")
    if len(model) > fitted:
        # Its dashes go on top, so that both lines show where the prediction is the same.
        axes.plot(model.iloc[fitted - 1 :], "--", color=colour, label="Forecast", zorder=2.1)


def _draw_baseline(total: Axes, daily: Axes, baseline: pd.Series) -> None:
    first, last = date2num(baseline.index[[0, -1]])  # type: ignore[no-untyped-call]
    for axes, line in ((total, baseline), (daily, baseline.diff().bfill())):
        axes.axvspan(first - 0.5, last + 0.5, color="0.95", zorder=0, label="Days held out")
        axes.plot(line, ":", color="black", label="Last week carried forward")


def _draw_ranges(total: Axes, daily: Axes, ranges: Ranges, last: pd.Series) -> None:
    def shade(axes: Axes, table: pd.DataFrame, colour: str, label: str) -> None:
        low, high = table[["low", "high"]].clip(upper=1e100).to_numpy().T
        axes.fill_between(table.index, low, high, color=colour, alpha=0.2, lw=0, label=label)

    share = f"{100 * ranges.level:g}%"
    shade(daily, ranges.reports, _PANELS["confirmed"][1], f"{share} range of daily reports")
    if ranges.total.empty:
        return
    joined = pd.concat([pd.DataFrame(dict.fromkeys(ranges.total, last)), ranges.total])
    label = f"{share} prediction interval" + ("" if ranges.measured else ", untested")
    for axes, table in ((total, joined), (daily, ranges.daily)):
        line = table["confirmed"].where(table["confirmed"] < 1e100)
        axes.plot(line, ".-" if len(line) == 1 else "-", color=_PREDICTED, label="Prediction")
        shade(axes, table, _PREDICTED, label)


def _scale(axes: Axes, *, log: bool, total: bool) -> None:
    """Fit the lines. A wide band or one wild report may run off the scale, and is marked if so."""
    (days, seen), *curves = (np.asarray(line.get_xydata()).T for line in axes.lines)
    drawn = np.concatenate([y for _, y in curves])
    usual = np.nanmax([*drawn, np.quantile(seen[~np.isnan(seen)], 0.95) if len(seen) else 0, 1])
    values = np.concatenate([drawn, seen[seen <= (np.inf if log else 3 * usual)]])
    top = np.nanmax([*values, 1])
    least = max(values[values > 0].min(initial=1e100), 0.1)
    if log and (not total or top > _LOG_RANGE * least):
        top = max(top, min(axes.dataLim.y1, 4 * top))
        bottom, top = min(least / 1.5, top / _LOG_RANGE), top * 1.3
        axes.set_ylim(bottom, top)
        axes.set_yscale("log")
        ratio = top / bottom
        subs = (1,) if ratio > 300 else (1, 2, 5) if ratio > 12 else (1, 1.5, 2, 3, 5, 7)
        axes.yaxis.set_major_locator(LogLocator(subs=subs))
    else:
        least = np.nanmin([*values, top])
        bottom = least if total and top / _LOG_RANGE < least < top else 0
        top = max(top, min(axes.dataLim.y1, top + (top - bottom) / 2))
        bottom, top = bottom - 0.03 * (top - bottom), top + 0.05 * (top - bottom)
        axes.set_ylim(bottom, top)
    if (off := (seen < bottom) | (seen > top)).any():
        edge = np.clip(seen[off], bottom, top)
        label = "Off the scale" if total or seen[off].any() else "No new case"
        axes.scatter(days[off], edge, 14, "0.3", marker="x", lw=1, clip_on=False, label=label)
