"""An axis of dates whose labels never run into each other, whatever its length and width."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import get_epoch
from matplotlib.ticker import Formatter, Locator

from epiport._parameters import Array

# The spacings to choose from: NumPy's unit, and how many of them.
_STEPS = [
    *(("D", n) for n in (1, 2, 7, 14)),
    *(("M", n) for n in (1, 2, 3, 6)),
    *(("Y", n) for n in (1, 2, 5, 10, 20, 50, 100, 1000)),
]
_DAYS = {"D": 1, "M": 28, "Y": 365}
# The room that a label needs, in multiples of the font's size.
_ROOM = {"D": 4.5, "M": 3.5, "Y": 3.5}
_MOST = 9
_FIRST_MONDAY = 4  # of 1970, from which NumPy counts


class _Ticks(Locator):
    """Evenly spaced days, Mondays, months or years, chosen anew each time the axis is drawn."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes

    def __call__(self) -> Array:  # type: ignore[override]
        left, right = sorted(self._axes.get_xlim())
        # Matplotlib counts one tick for every three times the font's size.
        width = 3 * max(self._axes.xaxis.get_tick_space(), 1)
        fitting = (
            (unit, n)
            for unit, n in _STEPS
            if (right - left) / (n * _DAYS[unit]) <= min(width / _ROOM[unit], _MOST)
        )
        unit, step = next(fitting, _STEPS[-1])
        first, last = (_day(x).astype(f"M8[{unit}]") for x in (left, right))
        every = np.arange(first.astype(int), last.astype(int) + 1)
        offset = {"D": _FIRST_MONDAY, "M": 0, "Y": -1970}[unit]
        chosen = every[(every - offset) % step == 0].astype(first.dtype)
        ticks: Array = (chosen - _day(0)) / np.timedelta64(1, "D")
        inside = ticks[(ticks >= left) & (ticks <= right)]
        return inside if len(inside) else np.round([(left + right) / 2])


class _TickLabels(Formatter):
    """As little as tells the ticks apart, with the year under the first and where it changes."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return str(_day(x))

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        dates = pd.DatetimeIndex([_day(x) for x in values])
        if len(dates) > 1 and dates.is_year_start.all():
            return [f"{date:%Y}" for date in dates]
        form = "%b" if len(dates) > 1 and dates.is_month_start.all() else "%d %b"
        opens = np.diff(dates.year, prepend=0) != 0
        return [
            f"{x:{form}}\n{x:%Y}" if new else f"{x:{form}}"
            for x, new in zip(dates, opens, strict=True)
        ]


def _day(x: float) -> np.datetime64:
    """The date at a position along the axis."""
    epoch: str = get_epoch()  # type: ignore[no-untyped-call]
    day: np.datetime64 = np.datetime64(epoch[:10]) + np.timedelta64(int(np.floor(x)), "D")
    return day


def label_dates(axes: Axes) -> None:
    axes.xaxis.set_major_locator(_Ticks(axes))
    axes.xaxis.set_major_formatter(_TickLabels())
