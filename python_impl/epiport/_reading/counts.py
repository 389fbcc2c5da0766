"""Whether a column of counts is cumulative or daily, and which of several to use."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.count_columns import COLUMN_OPTIONS
from epiport._reading.options import Options
from epiport._reading.vocabulary import count_name
from epiport._reading.wording import listed, option, quoted

_ENOUGH_ROWS = 500_000  # to judge a column by; more only cost time


@dataclass
class Counts:
    """One column, in rows sorted by series and day."""

    column: str
    said: str | None  # the form by its name: cumulative, total, daily or None
    values: NDArray[np.float64]
    unreadable: NDArray[np.bool_]
    complain: Callable[[int], InputError]  # about the unreadable cell at a position
    notes: list[str] = field(default_factory=list)
    daily: bool = False
    why: str = ""


@dataclass(frozen=True)
class Judge:
    """Decides for one file; ``slots`` numbers each row's series and day, in rising order."""

    path: Path
    series: NDArray[np.int64]
    slots: NDArray[np.int64]
    options: Options

    def settle(self, candidates: dict[str, list[Counts]]) -> dict[str, Counts]:
        chosen = {measure: self._choose(measure, found) for measure, found in candidates.items()}
        # The option is for the columns whose names leave it open, if there are any.
        open_ones = [m for m in chosen if chosen[m].said in (None, "total")] or list(chosen)
        asked = self.options.counts
        forms = {
            m: (asked, "option") if asked and m in open_ones else self._form(counts, candidates[m])
            for m, counts in chosen.items()
        }
        for measure, counts in chosen.items():
            form, counts.why = forms[measure]
            # A short or sparse daily series need never fall, so look at the column beside it.
            if form == "rising" and ("daily", "values") in forms.values():
                if measure == "confirmed" or np.count_nonzero(counts.values > 0) > 3:
                    raise self._unclear(counts, "it does not fall, but the count beside it does")
                form = "daily"
            counts.daily = form == "daily"
            if counts.daily and counts.why == "name" and _never_falls(self._changes(counts)):
                counts.notes.append(
                    f"{quoted(counts.column)} is named as daily but never falls; if it is a "
                    f"running total, give {option('counts', 'cumulative')}."
                )
        if guessed := [m for m, c in chosen.items() if c.why == "values" and not c.daily]:
            chosen[guessed[0]].notes.append(
                f"Took {' and '.join(guessed)} as cumulative, since the values seldom or never "
                f"fall; if they are each day's new counts, give {option('counts', 'daily')}."
            )
        return chosen

    def _choose(self, measure: str, found: list[Counts]) -> Counts:
        found = [counts for counts in found if not np.isnan(counts.values).all()] or found[:1]
        daily = [counts for counts in found if counts.said == "daily"]
        totals = [counts for counts in found if counts.said != "daily"]
        if len(totals) > 1:
            daily += [c for c in totals if c.said is None and self._is_increase(c, totals)]
            totals = [c for c in totals if not any(c is other for other in daily)]
        best, *rivals = (daily or totals) if self.options.counts == "daily" else (totals or daily)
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
        if counts.said in ("cumulative", "daily"):
            return counts.said, "name"
        changes = self._changes(counts)
        form = _by_values(changes)
        if counts.said == "total" or any(other.said == "daily" for other in found):
            if form == "daily" and np.count_nonzero(changes < 0) >= 5:
                raise self._unclear(counts, "it is named as a total but often falls")
            return "cumulative", "name"
        said = count_name(counts.column)
        if form is None or (form == "daily" and said and said.weak):
            falls, moves = np.count_nonzero(changes < 0), np.count_nonzero(changes)
            raise self._unclear(counts, f"it falls in {falls:,} of its {moves:,} changes")
        return form, "values"

    def _changes(self, counts: Counts) -> NDArray[np.float64]:
        """From each reported day to the next, within each series."""
        rows = np.flatnonzero(~np.isnan(counts.values))[:_ENOUGH_ROWS]
        if not len(rows):
            return np.zeros(0)
        firsts = np.flatnonzero(np.diff(self.slots[rows], prepend=-1))
        merge = np.add if self.options.repeated_dates == "sum" else np.maximum
        values = merge.reduceat(counts.values[rows], firsts)
        same_series: NDArray[np.bool_] = np.diff(self.series[rows][firsts]) == 0
        return np.diff(values).astype(np.float64)[same_series]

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
