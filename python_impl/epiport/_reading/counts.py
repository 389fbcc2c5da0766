"""Whether a column of counts is cumulative or daily, and which of several to use."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.count_columns import COLUMN_OPTIONS
from epiport._reading.options import ReadOptions
from epiport._reading.vocabulary import count_name, mentions_running_total
from epiport._text.wording import counted, listed, option, quoted

_ENOUGH_ROWS = 500_000  # to judge a column by; more only cost time
_LONG_RISE = 50  # changes; reported new cases do not rise so many times without a real fall
_NEW = ("daily", "weekly")


@dataclass
class Counts:
    """One count for each row of a long table."""

    column: str
    said: str | None  # the form by its name: cumulative, total, daily, weekly or None
    values: NDArray[np.float64]
    unreadable: NDArray[np.bool_]
    complain: Callable[[int], InputError]  # about the unreadable cell at a position
    notes: list[str] = field(default_factory=list)
    parts: list["Counts"] = field(default_factory=list)  # if it is a sum of columns
    daily: bool = False
    why: str = ""

    @classmethod
    def new(cls, what: str, values: NDArray[np.float64]) -> "Counts":
        """New cases or deaths that were counted here, and not read."""
        return cls(what, "daily", values, np.isnan(values), InputError, daily=True)

    def take(self, rows: NDArray[np.int64]) -> "Counts":
        complain = self.complain
        return replace(
            self,
            values=self.values[rows],
            unreadable=self.unreadable[rows],
            complain=lambda position: complain(int(rows[position])),
            parts=[part.take(rows) for part in self.parts],
        )


@dataclass(frozen=True)
class FormJudge:
    """Decides for one file; ``slots`` numbers each row's series and day, in rising order."""

    path: Path
    series: NDArray[np.int64]
    slots: NDArray[np.int64]
    options: ReadOptions
    by_week: bool
    expects_new: str  # what in the layout suggests new counts rather than totals, if anything

    def settle(self, candidates: dict[str, list[Counts]]) -> dict[str, Counts]:
        chosen = {measure: self._choose(measure, found) for measure, found in candidates.items()}
        for measure, counts in chosen.items():
            if not self.options.form(measure):
                self._check_parts_alike(counts)
        asked = self._asked(chosen)
        forms = {
            m: (asked[m], "option") if m in asked else self._form(counts, candidates[m])
            for m, counts in chosen.items()
        }
        for measure, counts in chosen.items():
            form, counts.why = forms[measure]
            # A short or sparse daily series need never fall, so look at what is around it.
            if form == "rising" and ("daily", "values") in forms.values():
                if measure == "confirmed" or np.count_nonzero(counts.values > 0) > 3:
                    raise self._unlike(counts)
                form = "daily"
            if form == "rising" and counts is next(iter(chosen.values())):
                self._check_rising(counts, ("daily", "name") in forms.values())
            counts.daily = form == "daily"
            if counts.daily and counts.why == "name" and _never_falls(self._changes(counts)):
                counts.notes.append(
                    f"{quoted(counts.column)} is named as daily but never falls; if it is a "
                    f"running total, give {option('counts', 'cumulative')}."
                )
            self._fill_parts(counts)
        if guessed := [m for m, c in chosen.items() if c.why == "values" and not c.daily]:
            chosen[guessed[0]].notes.append(
                f"Took {' and '.join(guessed)} as cumulative, since the values seldom or never "
                f"fall; if they are each day's new counts, give {option('counts', 'daily')}."
            )
        return chosen

    def _asked(self, chosen: dict[str, Counts]) -> dict[str, str]:
        """The forms given. ``counts`` is for the columns whose names leave it open, if any do."""
        asked = {"deaths": self.options.death_counts} if self.options.death_counts else {}
        rest = [measure for measure in chosen if measure not in asked]
        open_ones = [m for m in rest if chosen[m].said in (None, "total")] or rest
        if self.options.counts:
            asked |= dict.fromkeys(open_ones, self.options.counts)
        return asked

    def _check_rising(self, counts: Counts, beside_daily: bool) -> None:
        """New cases rise too while an epidemic grows, so a short rise yields to any other sign."""
        values, changes = self._steps(counts)
        added = self.options.repeated_dates == "sum" or self.series[-1] > self.series[0]
        if added and len(counts.values) > self.series[-1] + 1 and (counts.values == 1).all():
            raise self._unclear(counts, "it is always 1, as if each row were a patient")
        if not len(changes) or np.count_nonzero(changes) >= _LONG_RISE:
            return
        if ((changes < 0) & (values == 0)).any():
            raise self._unclear(counts, "it mostly rises, but also falls back to 0")
        if sign := "the count beside it is daily" if beside_daily else self.expects_new:
            raise self._unclear(counts, f"it seldom or never falls, but {sign}")

    def _check_parts_alike(self, counts: Counts) -> None:
        changes = {part.column: self._changes(part) for part in counts.parts}
        new = [name for name in changes if _by_values(changes[name]) == "daily"]
        totals = [
            name
            for name, steps in changes.items()
            if mentions_running_total(name) or ((steps > 0).sum() > 4 and (steps >= 0).all())
        ]
        if new and totals:
            raise InputError(
                f"{self.path}: cannot add {quoted(new[0])}, which rises and falls, to "
                f"{quoted(totals[0])}, which looks like a running total. Name columns of one "
                f"sort, or say which they both are with {option('counts', 'cumulative|daily')}"
            )

    def _fill_parts(self, counts: Counts) -> None:
        """In a sum of running totals, an empty cell keeps its column's last value."""
        parts = pd.DataFrame(dict(enumerate(part.values for part in counts.parts)))
        if (
            not counts.parts
            or not (holes := parts.isna().any(axis=1) & ~np.isnan(counts.values)).any()
        ):
            return
        if not counts.daily:
            carried = parts.groupby(self.series).ffill().sum(axis=1)
            counts.values = np.where(holes, carried, counts.values)
        counts.notes.append(
            f"Some of the columns added up are empty in {counted(int(holes.sum()), 'row')}, "
            "which was taken to mean nothing new."
        )

    def _choose(self, measure: str, found: list[Counts]) -> Counts:
        found = [counts for counts in found if not np.isnan(counts.values).all()] or found[:1]
        daily = [counts for counts in found if counts.said in _NEW]
        totals = [counts for counts in found if counts.said not in _NEW]
        if len(totals) > 1:
            daily += [c for c in totals if c.said is None and self._is_increase(c, totals)]
            totals = [c for c in totals if not any(c is other for other in daily)]
        wants_daily = self.options.form(measure) == "daily"
        best, *rivals = (daily or totals) if wants_daily else (totals or daily)
        if any(not np.array_equal(best.values, c.values, equal_nan=True) for c in rivals):
            names = listed((quoted(c.column) for c in (best, *rivals)), joint=" or ")
            raise InputError(
                f"{self.path}: the {measure} count can be in {names}; choose with "
                f"{option(COLUMN_OPTIONS[measure])}"
            )
        return best

    def _is_increase(self, counts: Counts, others: list[Counts]) -> bool:
        same_series = np.diff(self.series) == 0
        return _by_values(self._changes(counts)) == "daily" or any(
            np.array_equal(np.diff(other.values)[same_series], counts.values[1:][same_series])
            for other in others
            if other is not counts
        )

    def _form(self, counts: Counts, found: list[Counts]) -> tuple[str, str]:
        """The form and what shows it: the column's name or its values."""
        if counts.said == "weekly":
            days_apart = np.diff(self.slots[~np.isnan(counts.values)])
            if np.count_nonzero((days_apart > 0) & (days_apart < 5)) > len(days_apart) / 4:
                raise InputError(
                    f"{self.path}: {quoted(counts.column)} has a week's count on each day, so its "
                    "sum would count everyone seven times; use a file of daily or total counts"
                )
            return "daily", "name"
        if counts.said in ("cumulative", "daily"):
            return counts.said, "name"
        changes = self._changes(counts)
        form = _by_values(changes)
        # In a table of weeks, "total" is as often the total of the week.
        total = counts.said == "total" and not self.by_week
        if total or any(other.said in _NEW for other in found):
            if form == "daily":
                raise self._unclear(counts, "it is named as a total but often falls")
            return "cumulative", "name"
        said = count_name(counts.column)
        if form is None or (form == "daily" and said and said.weak):
            falls, moves = np.count_nonzero(changes < 0), np.count_nonzero(changes)
            raise self._unclear(counts, f"it falls in {falls:,} of its {moves:,} changes")
        return form, "values"

    def _changes(self, counts: Counts) -> NDArray[np.float64]:
        return self._steps(counts)[1]

    def _steps(self, counts: Counts) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The value on each reported day but a series' first, and its change since the last."""
        rows = np.flatnonzero(~np.isnan(counts.values))[:_ENOUGH_ROWS]
        if not len(rows):
            return np.zeros(0), np.zeros(0)
        firsts = np.flatnonzero(np.diff(self.slots[rows], prepend=-1))
        merge = np.add if self.options.repeated_dates == "sum" else np.maximum
        values = merge.reduceat(counts.values[rows], firsts).astype(np.float64)
        same_series: NDArray[np.bool_] = np.diff(self.series[rows][firsts]) == 0
        return values[1:][same_series], np.diff(values)[same_series]

    def _unlike(self, counts: Counts) -> InputError:
        unclear = self._unclear(counts, "it does not fall, but the count beside it does")
        return InputError(
            f"{unclear}, which applies to both. If the deaths are not counted as the cases are, "
            f"also give {option('death_counts', 'cumulative|daily')}"
        )

    def _unclear(self, counts: Counts, reason: str) -> InputError:
        return InputError(
            f"{self.path}: cannot tell whether {quoted(counts.column)} is cumulative or daily: "
            f"{reason}. Say which with {option('counts', 'cumulative|daily')}"
        )


def _never_falls(changes: NDArray[np.float64]) -> bool:
    return bool(np.count_nonzero(changes) >= 20 and not (changes < 0).any())


def _by_values(changes: NDArray[np.float64]) -> str | None:
    """Corrections to a running total are rare or small; daily counts fall often and far."""
    falls = changes[changes < 0]
    if not len(falls):
        return "rising"
    share = len(falls) / np.count_nonzero(changes)
    depth = -falls.sum() / max(changes[changes > 0].sum(), 1e-9)
    if share <= 0.03 or depth <= 0.02 or (depth <= 0.15 and (share <= 0.15 or len(falls) == 1)):
        return "rising"
    return "daily" if share >= 0.2 and depth >= 0.25 and len(falls) > 1 else None
