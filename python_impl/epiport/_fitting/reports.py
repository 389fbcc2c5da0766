"""From a running total to the new cases of each report, which is what a likelihood needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._fitting.series import name_days
from epiport._parameters import Array

Days = NDArray[np.intp]

WEEK = 7
_UNLIKELY = np.log(1000)
_BACKLOG_RATIO, _BACKLOG_CASES = 5, 100


@dataclass(frozen=True, eq=False)
class Reports:
    """`cases[i]` came after day `start[i]`, up to day `end[i]`. Day 0 is the first date.

    left_out: the days of the reports that were corrections or backlogs.
    overdue: the last days of the data, if their cases are still to be reported.
    notes: what was done about odd days, for a summary.
    """

    start: Days
    end: Days
    cases: Array
    left_out: Days
    overdue: Days
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.cases)

    @cached_property
    def spans(self) -> Days:
        return self.end - self.start

    @cached_property
    def days(self) -> Days:
        """Every day that a report covers."""
        return np.arange(self.spans.sum()) + np.repeat(self.start + 1 - self._offsets, self.spans)

    def add_up(self, daily: Array) -> Array:
        """A row for each report, from a row for each of `days`."""
        return np.add.reduceat(daily, self._offsets)

    @cached_property
    def _offsets(self) -> Days:
        return np.cumsum(self.spans) - self.spans


def reports_of(totals: pd.Series) -> Reports:
    """`totals` has a row a day, with NaN for no count.

    Its first count is only a starting point, unless it is 0, which tells of that day too.
    """
    counts = totals.to_numpy()
    counted = np.flatnonzero(~np.isnan(counts))
    in_line = counted[~_out_of_line(counts[counted])]
    days = _without_silent_days(in_line, counts[in_line])
    edges = np.append(-1, days) if counts[0] == 0 else days
    start, end, cases = edges[:-1], edges[1:], np.diff(counts[edges.clip(0)])
    falls = cases < 0
    backlogs = _backlogs(end, cases, cases / (end - start))
    treated = {
        "A total that the days around it contradict is taken as missing": (counted, in_line),
        "An unchanged total is taken as a day without a report": (in_line, days),
        "A fall in the total is taken as a correction and left out": (end, end[~falls]),
        "A rise far above the days around it is taken as a backlog and left out": (
            end,
            end[~backlogs],
        ),
    }
    notes = tuple(
        f"{what}, on {name_days(totals.index[np.setdiff1d(before, after)])}."
        for what, (before, after) in treated.items()
        if len(after) < len(before)
    )
    used = ~falls & ~backlogs
    left_out = edges[0] + 1 + np.flatnonzero(np.repeat(~used, end - start))
    overdue = np.arange(days[-1] + 1, len(totals))
    return Reports(start[used], end[used], cases[used], left_out, overdue, notes)


def set_aside(totals: pd.Series) -> pd.Series:
    """By each day, the cases in `totals` that are slips, corrections or backlogs.

    The days of those reports are taken to have had as many new cases as the days around them.
    """
    counted = totals.dropna()
    in_line = counted[~_out_of_line(counted.to_numpy())].reindex(totals.index).interpolate()
    new = in_line.diff()
    usual = new.mask(np.isin(range(len(new)), reports_of(totals).left_out))
    around = usual.rolling(2 * WEEK + 1, 1, center=True).mean().ffill().bfill().fillna(0)
    return (totals - in_line).fillna(0) + (new - usual.fillna(around)).fillna(0).cumsum()


def _out_of_line(totals: Array) -> NDArray[np.bool_]:
    """Either count at a fall, if the total does not fall without it: a slip, soon put right."""
    before, here, after = totals[:-2], totals[1:-1], totals[2:]
    return np.pad((before <= after) & ((here < before) | (here > after)), 1)[: len(totals)]


def _without_silent_days(days: Days, totals: Array) -> Days:
    """A total that stands still and then jumps means that nobody reported in between.

    The test is the chance that, at a steady rate, all the cases of the spell fall at its end.
    """
    kept = np.ones(len(days), dtype=bool)
    last = 0  # where the total last moved
    for i in (np.flatnonzero(np.diff(totals)) + 1).tolist():
        spread = (days[i] - days[last]) / (days[i] - days[i - 1])
        if totals[last] and (totals[i] - totals[last]) * np.log(spread) > _UNLIKELY:
            # If the first count was itself stale, nothing says how many days this batch covers.
            kept[last + bool(last) : i] = False
        last = i
    earlier = np.flatnonzero(kept[:last])
    if len(earlier):
        span, waited = days[last] - days[earlier[-1]], days[-1] - days[last]
        cases = totals[last] - totals[earlier[-1]]
        if waited < WEEK and (waited < span or cases * np.log1p(waited / span) > 2 * _UNLIKELY):
            kept[last + 1 :] = False  # the next report is still to come
    return days[kept]


def _backlogs(end: Days, cases: Array, daily: Array) -> NDArray[np.bool_]:
    """Reports with many times the daily cases of any other within a week.

    Two may hide each other, so it is also enough to be that far above all but one within two weeks.
    """
    found = np.zeros(len(end), dtype=bool)
    for weeks in (1, 2):
        firsts, lasts = np.searchsorted(end, [end - weeks * WEEK, end + weeks * WEEK + 1])
        for i in np.flatnonzero((cases >= _BACKLOG_CASES) & (lasts - firsts >= weeks * WEEK - 1)):
            others = sorted([*daily[firsts[i] : i], *daily[i + 1 : lasts[i]]])
            is_level = weeks == 1 or others[-2] <= 2 * others[-3]  # and not merely fast growth
            found[i] |= is_level and daily[i] > _BACKLOG_RATIO * others[-weeks]
    return found
