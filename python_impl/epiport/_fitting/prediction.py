"""Intervals for the cases to come, from how far the same method has missed before.

An error is the log of the ratio of reported to predicted new cases, added up from the day of the
prediction. The settings here were chosen on the backtest's tuning half.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from epiport._fitting.reports import WEEK
from epiport._parameters import Array
from epiport._text.wording import counted

# The new cases that a method expects on each of `days` days, given only the first `known` days.
Predictor = Callable[[int, int], Array | None]

# How far ahead the past predictions go, and how long ago the oldest was made, in days.
_HORIZON, _OLDEST = 56, 180
# A mean of fewer errors than this says too little.
_FEWEST = 5
# An error over the mean size of those before it follows Student's t, with these degrees of freedom.
_TAILS = 3
# The mean error where none is known: about 1 is usual in mid-epidemic, and 5 in the first days.
_DEFAULT = 3.0
# The share of a predicted change from last week's pace that adds to the error.
_LEAP = 0.3
# Large errors made in a wave say little about the chance in a count of two or three.
_MOST_CHANCE = 1.5
# A fortnight's interval that is this many times as wide as the last week's cases says little.
_VAGUE = 10


def past_predictions(counts: Array, earlier: Predictor, trials: int) -> dict[int, Array]:
    """The new cases that `earlier` expected after each of up to `trials` days of these totals."""
    made = {day: earlier(day + 1, _HORIZON) for day in _origins(counts, trials).tolist()}
    return {day: new for day, new in made.items() if new is not None}


def expected_totals(counts: Array, new: Array, ceiling: float) -> Array:
    """The totals on the days after `counts`, if each brings its `new` cases."""
    return float(counts[-1]) + _rise(new, ceiling - counts[-1], daily=False)


def vagueness(totals: pd.DataFrame, counts: Array) -> str | None:
    """What to say of an interval for `totals` that is many times as wide as the recent cases."""
    known = pd.Series(counts).interpolate().to_numpy()[-WEEK - 1 :]
    week, width = max(known[-1] - known[0], 0), (totals["high"] - totals["low"]).to_numpy()
    if not (width > _VAGUE * max(week, 1) * max(len(totals) / (2 * WEEK), 1)).any():
        return None
    return (
        f"the prediction's interval spans {width.max():,.0f} cases, against {week:,.0f} in the "
        "last week, because this method has lately missed by large factors on these data: the "
        "reports are few or irregular, or their trend is changing fast"
    )


@dataclass(frozen=True)
class Record:
    """A method's mean error at 1, 2, ... days ahead, in units of `_usual`; it may be empty.

    With `daily`, it is that of each day's own cases and not of their sum.
    """

    sizes: Array
    daily: bool

    @classmethod
    def of(cls, counts: Array, past: dict[int, Array], *, daily: bool = False) -> "Record":
        """From running totals, and the `past_predictions` made on them."""
        origins = np.array(list(past))
        reported = np.diff(pd.Series(counts).interpolate())
        errors = np.full((len(origins), _HORIZON), np.nan)
        for row, (day, new) in enumerate(past.items()):
            seen = (reported[day:] if daily else counts[day + 1 :] - counts[day])[:_HORIZON]
            rise = _rise(new[: len(seen)], np.inf, daily)
            # A total that has fallen was revised, which says nothing about the method.
            miss = np.log1p(np.where(seen < 0, np.nan, seen)) - np.log1p(rise)
            errors[row, : len(seen)] = np.abs(miss) / np.hypot(
                *_usual(rise, counts[: day + 1], daily)
            )
        known = ~np.isnan(errors)
        if not len(ahead := np.flatnonzero(known.sum(axis=0) >= _FEWEST)):
            return cls(np.empty(0), daily)
        # Each origin stands for the days around it, and the newer its error the more it counts.
        age = len(counts) - 2 - origins[:, None] - ahead
        weights = known[:, ahead] * np.gradient(origins)[:, None]
        weights = weights / (1 + np.maximum(age, 0) / (2 * WEEK)) ** 1.5
        sizes = np.average(np.nan_to_num(errors[:, ahead]), axis=0, weights=weights)
        return cls(np.interp(np.arange(ahead[-1] + 1), ahead, sizes), daily)

    def doubt(self, days: int) -> str | None:
        """What to say of an interval for `days` that past errors do not reach."""
        if days <= (reach := len(self.sizes)):
            return None
        if not reach:
            return (
                "there is too little history to measure this method's errors: the prediction's "
                "interval has a default width, and its coverage is unknown"
            )
        return (
            f"this method's past errors reach only {counted(reach, 'day')} ahead: beyond "
            "that, the prediction's interval is extrapolated"
        )

    def around(self, counts: Array, new: Array, level: float, ceiling: float) -> pd.DataFrame:
        """The `new` cases of each coming day, or the total after them, with limits."""
        room = ceiling - counts[-1]
        rise = _rise(new, room, self.daily)
        drift, chance = _usual(rise, counts, self.daily)
        sizes = self._extended(len(rise))
        size = np.hypot(sizes * drift, np.minimum(sizes, _MOST_CHANCE) * chance)
        width = np.maximum(
            special.stdtrit(_TAILS, (1 + level) / 2) * size,
            special.ndtri((1 + level) / 2) * chance,  # Poisson noise at the least
        )
        with np.errstate(over="ignore"):
            low, high = ((1 + rise) * np.exp(sign * width) - 1 for sign in (-1, 1))
        rises = pd.DataFrame({"confirmed": rise, "low": low, "high": high}).clip(0, room)
        return rises if self.daily else rises.cummax() + float(counts[-1])

    def _extended(self, days: int) -> Array:
        """Past its reach, the last mean error rises towards the default."""
        reach = len(self.sizes)
        last = self.sizes[-1] if reach else _DEFAULT
        beyond = last + max(_DEFAULT - last, 0) * (1 - reach / np.arange(reach + 1, days + 1))
        return np.append(self.sizes[:days], beyond)


def _origins(counts: Array, trials: int) -> np.ndarray:
    """Earlier days that have a count and a week before them, closer together towards the end."""
    days = np.flatnonzero(~np.isnan(counts))[:-1]
    days = days[days >= max(WEEK, len(counts) - _OLDEST)]
    if len(days) <= trials:
        return days
    # One step back for each trial, and the rest of the way in steps that grow.
    spare = np.linspace(0, 1, trials) ** 2 * (len(days) - trials)
    chosen: np.ndarray = days[-1 - np.arange(trials) - spare.round().astype(int)]
    return chosen[::-1]


def _rise(new: Array, room: float, daily: bool) -> Array:
    """Kept finite, so that a curve which has overflowed still has an error."""
    with np.errstate(over="ignore"):
        return np.minimum(new if daily else np.cumsum(new), min(room, 1e300))


def _usual(rise: Array, counts: Array, daily: bool) -> tuple[Array, Array]:
    """The drift, which grows with the days and with the leap from last week; and Poisson noise."""
    days = np.arange(1, len(rise) + 1)
    seen = np.flatnonzero(~np.isnan(counts))
    before = seen[seen < len(counts) - WEEK].max(initial=0)
    pace = max(counts[-1] - counts[before], 0) / max(len(counts) - 1 - before, 1)
    leap = np.log1p(rise) - np.log1p(pace if daily else pace * days)
    return np.sqrt(0.005 * (WEEK + days) + (_LEAP * leap) ** 2), 1 / np.sqrt(1 + rise)
