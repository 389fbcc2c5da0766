"""The new cases to expect: last week's, growing at a rate that fades.

Holding the last contagion rate, as `forecast` does, predicts no better than a straight line, since
the rate is noisy and does not last. The settings here were chosen on the backtest's tuning half.
"""

import numpy as np

from epiport._fitting.reports import WEEK
from epiport._parameters import Array
from epiport.sirm._counts import without_gaps

_MEMORY = 5 * WEEK
# The share of a week's growth that is left a week later.
_FADING = 0.6
# The latest growth compares this many days with the same days of the week before.
_LATEST = 4
# With this standard error in a week's growth, the latest and the slow growth count equally.
_NOISE = 0.1
# How much of each carries over into the next week.
_OF_LATEST, _OF_SLOW = 0.95, 0.25
# The most weight that the latest growth gets when there are too few reports to tell their noise.
_UNCHECKED = 0.4


def outlook(confirmed: Array, days: int, population: float) -> Array:
    """The new cases on each of the `days` after these daily totals, of which the last is known."""
    recent = without_gaps(confirmed)[-_MEMORY - 1 :]
    new = np.maximum(np.diff(recent), 0)
    reports = int(np.sum(np.diff(confirmed[-2 * WEEK - 1 :]) > 0))
    # A week with next to no cases, straight after a busy one, is more often a lapse in reporting.
    level = max(new[-WEEK:].mean(), new[-2 * WEEK :].mean() / 3)
    weeks = (np.arange(days) + (WEEK + 1) / 2) / WEEK  # since the middle of the last one
    trend = np.exp(_growth(new, reports) * (1 - _FADING**weeks) / (1 - _FADING))
    rise = np.cumsum(level * trend * np.resize(_rhythm(new), days))
    possible: Array = np.diff(np.minimum(rise, population - confirmed[-1]), prepend=0)
    return possible


def _growth(new: Array, reports: int) -> float:
    """The log of next week's cases over last week's. The noisier, the less the latest counts."""
    span = min(WEEK, len(new) // 2)
    slow = _change(new, span, min(2 * WEEK, len(new) - span))
    if len(new) < 2 * WEEK or reports <= WEEK:
        latest = _change(new, span, span)
        noise = (WEEK / span) ** 2 * sum(1 / (1 + new[-2 * span :].reshape(2, -1).sum(axis=1)))
        most = _UNCHECKED
    else:
        latest = _change(new, _LATEST, WEEK)
        table = new[-2 * WEEK :].reshape(2, WEEK)
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        scatter = np.sum((table - expected) ** 2 / np.maximum(expected, 1e-9)) / (WEEK - 1)
        noise = max(scatter, 1) * sum(1 / (1 + table.sum(axis=1)))
        most = 1
    weight = min(_NOISE**2 / (_NOISE**2 + noise), most)
    return float(weight * _OF_LATEST * latest + (1 - weight) * _OF_SLOW * slow)


def _change(new: Array, days: int, lag: int) -> float:
    """The growth per week from the `days` that ended `lag` days ago to the last `days`."""
    now, before = new[-days:].sum(), new[-days - lag : -lag].sum()
    return float(np.log((1 + now) / (1 + before))) * WEEK / lag


def _rhythm(new: Array) -> Array:
    """How each of the next seven weekdays has stood to the mean of the week around it."""
    if len(new) < 3 * WEEK:
        return np.ones(WEEK)
    middle = np.arange(WEEK // 2, len(new) - WEEK // 2)
    weekday = (middle - len(new)) % WEEK
    around = np.convolve(new, np.ones(WEEK) / WEEK, "valid")
    ratios = (1 + np.bincount(weekday, new[middle])) / (1 + np.bincount(weekday, around))
    rhythm: Array = ratios / ratios.mean()
    return rhythm
