"""Columns of numbers that look measured: rounded, skewed, correlated, with ties, outliers and NA.

The first of each list of choices is the one that Hypothesis shrinks towards.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rparity._r.vector import NA_REAL
from rparity._synthetic.rows import Rows

LARGEST = 1e15  # whole numbers are exact up to here, with room to spare

_RANGES = ((0, 10), (-10, 10), (-3, 3), (0, 1), (0, 100), (-1000, 1000), (100, 110), (-0.01, 0.01))
_STEPS_PER_UNIT = (1, 2, 10, 100, 10**9, 10**9)
_SHAPES = ("even", "bell", "bell", "skewed")
_DEPENDENCES = (0, 0, 0.5, 0.8, -0.6)
# The share of values that repeat another: None for none, and 0 for just one.
_TIES = (None, None, None, 0, 0.3, 0.9)


@dataclass(frozen=True, kw_only=True)
class Numbers:
    """What the user allows."""

    low: float = -LARGEST
    high: float = LARGEST
    integers: bool = False
    ties: bool
    na: bool
    outliers: bool

    def finest(self) -> float:
        """The most steps per unit that keep neighbours apart at the bound nearest to zero."""
        nearest = max(self.low, -self.high, min(self.high - self.low, 1))
        return 1 if self.integers else 10.0 ** max(0, math.floor(math.log10(1e14 / nearest)))

    def steps(self, per_unit: float) -> tuple[int, int]:
        """The lowest and the highest number allowed, counted in steps from zero."""
        low, high = (min(max(x * per_unit, -LARGEST), LARGEST) for x in (self.low, self.high))
        return math.ceil(low), math.floor(high)

    def room(self, per_unit: float) -> int:
        first, last = self.steps(per_unit)
        return last - first + 1


def with_na(values: NDArray[Any], missing: NDArray[np.bool_]) -> NDArray[np.float64]:
    return np.where(missing, NA_REAL, values)


def numbers_for(rows: Rows, allowed: Numbers, columns: int = 1) -> NDArray[np.float64]:
    """A matrix without NA. A column has ties only in the examples that are meant to have them."""
    ties = rows.pick(_TIES) if allowed.ties else None
    outlying = rows.rare("outliers", allowed.outliers, columns)
    start, end = _usual_range(rows, allowed, bool(outlying.any()))
    values = start + (end - start) * _shares(rows, columns)
    if outlying.any():
        distance = (end - start) * 10 ** (1 + 2 * rows.uniform("distance", columns))
        room_below = start - allowed.low > end - start
        room_above = allowed.high - end > end - start
        below = room_below & ((rows.uniform("side", columns) < 0.3) | (not room_above))
        values = np.where(outlying, np.where(below, start - distance, end + distance), values)
    per_unit = rows.pick(_STEPS_PER_UNIT) * _unit_steps(end - start)
    values = _rounded(values, allowed, min(per_unit, allowed.finest()))
    return values if ties is None else _tied(values, rows, ties)


def _usual_range(rows: Rows, allowed: Numbers, has_outliers: bool) -> tuple[float, float]:
    start, end = rows.pick(_RANGES)
    low, high = allowed.low, allowed.high
    width = max(end - start, 5) if allowed.integers else end - start
    if low > -LARGEST and high < LARGEST:
        margin = (high - low) * 0.48 if has_outliers else 0  # the bounds are the outliers then
        return low + margin, high - margin
    start = min(max(start, low), high - width)
    return start, start + width


def _unit_steps(width: float) -> float:
    """How finely to divide a unit so that the coarsest rounding leaves several values."""
    return 10.0 ** max(0, math.ceil(math.log10(5 / width))) if width else 1


def _shares(rows: Rows, columns: int) -> NDArray[np.float64]:
    """Numbers between 0 and 1, whose columns may depend on the first."""
    shares = rows.uniform("value", columns)
    shape = rows.pick(_SHAPES)
    if shape == "bell":
        shares = (shares + rows.uniform("second", columns) + rows.uniform("third", columns)) / 3
    elif shape == "skewed":
        shares = shares * shares * shares
    if columns > 1:
        weight = rows.pick(_DEPENDENCES)
        first = shares[:, :1] if weight > 0 else 1 - shares[:, :1]
        shares[:, 1:] += abs(weight) * (first - shares[:, 1:])
    return shares


def _rounded(values: NDArray[Any], allowed: Numbers, per_unit: float) -> NDArray[np.float64]:
    """Rounded and within the bounds. Equal values in a column are moved apart if there is room."""
    count = len(values)
    while allowed.room(per_unit) < count and per_unit < allowed.finest():
        per_unit = min(per_unit * 10, allowed.finest())
    first, last = allowed.steps(per_unit)
    steps = np.clip(np.round(values * per_unit), first, last).astype(np.int64)
    if allowed.room(per_unit) >= count:
        order = np.argsort(values, axis=0, kind="stable")
        rank = np.arange(count)[:, None]
        pushed_up = np.maximum.accumulate(np.take_along_axis(steps, order, 0) - rank) + rank
        np.put_along_axis(steps, order, np.minimum(pushed_up, last - rank[::-1]), 0)
    return np.asarray(steps / per_unit).clip(allowed.low, allowed.high)


def _tied(values: NDArray[Any], rows: Rows, share: float) -> NDArray[np.float64]:
    """In each column, at least one value is replaced by one of a few that stay."""
    if len(values) < 2:
        return values
    tied = values.copy()
    for column in range(values.shape[1]):
        order = np.argsort(rows.uniform(f"ties {column}")[:, 0])
        count = max(1, min(int(share * len(values)), len(values) - 3))
        copies, kept = order[:count], order[count:]
        sources = rows.uniform(f"source {column}")[copies, 0] * len(kept)
        tied[copies, column] = values[kept[sources.astype(int)], column]
    return tied
