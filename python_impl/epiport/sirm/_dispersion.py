"""How the reports scatter around a stretch of days, once their weekly rhythm is allowed for."""

from typing import NamedTuple

import numpy as np

from epiport._fitting.reports import WEEK
from epiport._parameters import Array

# The weeks that are looked at when there are several reports in each, and when there are not.
_WEEKS, _SPARSE_WEEKS = 5, 9
_FEWEST_DF = 5
_ROUNDS = 12


class Scatter(NamedTuple):
    """The variance of the stretch's new cases over their mean, on `df` degrees of freedom.

    `rhythm` is the factor by which busy weekdays, falling early or late in it, change its cases.
    """

    ratio: float = 1
    df: float = np.inf
    rhythm: float = 1


def scatter_near(confirmed: Array, exposure: Array, first: int, last: int) -> Scatter:
    """`confirmed` has the daily totals or NaN, and `exposure` what a κ of 1 would add to each."""
    reports = np.flatnonzero(~np.isnan(confirmed))
    day, new = reports[1:], np.maximum(np.diff(confirmed[reports]), 0)
    exposed = np.maximum(np.add.reduceat(exposure, reports[:-1]), 1e-9)
    week = (day - first - 1) // WEEK

    near, row = _nearest(week, _WEEKS)
    weekday = day[near] % WEEK
    # A week or a weekday without cases has nothing to scatter.
    used = (np.bincount(row, new[near])[row] > 0) & (np.bincount(weekday, new[near])[weekday] > 0)
    near, row, weekday = near[used], row[used], weekday[used]
    if (df := len(near) - len(set(row)) - len(set(weekday)) + 1) >= _FEWEST_DF:
        expected, alpha = _negative_binomial(new[near], exposed[near], row, weekday)
        inside = (day[near] > first) & (day[near] <= last)
        if not inside.any():
            return Scatter(1, df)
        mean, days = expected[inside], np.diff(reports)[near[inside]]
        level = mean @ mean / mean.sum()
        # In a lull the scatter may not shrink as fast as a negative binomial's: go half way.
        level = np.sqrt(level * max(level, expected.mean()))
        rates = mean / exposed[near[inside]]
        rhythm = np.average(rates, weights=exposed[near[inside]]) / np.average(rates, weights=days)
        return Scatter(1 + alpha * level, df, rhythm)

    near, row = _nearest(week, _SPARSE_WEEKS)
    if row[-1] < 3:
        return _between_neighbours(new[near], exposed[near])
    return _between_neighbours(*(np.bincount(row, x[near]).astype(float) for x in (new, exposed)))


def _nearest(week: np.ndarray, weeks: int) -> tuple[np.ndarray, np.ndarray]:
    """The reports of the `weeks` nearest to week 0 that have any, and their weeks numbered anew."""
    found = np.unique(week)
    chosen = np.sort(found[np.argsort(np.abs(found), kind="stable")[:weeks]])
    near = np.flatnonzero(np.isin(week, chosen))
    return near, np.searchsorted(chosen, week[near])


def _negative_binomial(new: Array, exposed: Array, *groups: np.ndarray) -> tuple[Array, float]:
    """The means m under a factor for each of `groups`, and α in the variance m + α·m²."""
    mean, alpha = exposed, 0.0
    for _ in range(_ROUNDS):
        for group in groups:
            weight = 1 / (1 + alpha * mean)
            seen, fitted = (np.bincount(group, weight * x)[group] for x in (new, mean))
            mean = mean * seen / fitted
        weight = 1 / (1 + alpha * mean)
        # Each factor takes up a share of a report's residual, which leaves this much.
        left = np.prod([1 - weight * mean / np.bincount(x, weight * mean)[x] for x in groups], 0)
        excess = weight**2 @ ((new - mean) ** 2 - left * mean)
        alpha = max(float(excess / (left @ (weight * mean) ** 2)), 0)
    return mean, alpha


def _between_neighbours(new: Array, exposed: Array) -> Scatter:
    """From each rate's step to the next, where a true change in κ passes for scatter too."""
    pooled = (new[1:] + new[:-1]) / (exposed[1:] + exposed[:-1])
    variance = pooled * (1 / exposed[1:] + 1 / exposed[:-1])
    if not (used := variance > 0).any():
        return Scatter()
    squares = np.diff(new / exposed)[used] ** 2 / variance[used]
    # Neighbouring steps share a count, which costs a third of the degrees of freedom.
    return Scatter(float(squares.mean()), (2 * len(squares) + 1) / 3)
