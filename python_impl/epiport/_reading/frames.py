"""One place's counts as a daily table, with notes on everything that was done to them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.options import ReadOptions
from epiport._reading.places import PlaceNode
from epiport._reading.records import Records
from epiport._reading.reports import DatedCounts, Log, iso
from epiport._reading.totals import MEASURES, contributors, total
from epiport._text.wording import counted, listed, option, quoted

_GAPS = {
    "carry": f"the last total was carried forward (see {option('gaps')})",
    "empty": f"they were left empty (see {option('gaps')})",
}


class NoCountsError(InputError):
    """A place is in the files, but all its cells are empty."""


def place_frame(
    place: PlaceNode, files: Sequence[Records], options: ReadOptions, file_notes: list[str]
) -> pd.DataFrame:
    log = Log()
    parts = contributors(place, options, log)
    found = {m: reports for m in MEASURES if (reports := total(parts, m, options, log)) is not None}
    if not found:
        paths = listed(str(records.path) for records in files)
        raise NoCountsError(f"{paths}: every count for {place.full_name or 'the place'} is empty")
    first = min(reports.days[0] for reports in found.values())
    last = max(reports.days[-1] for reports in found.values())
    days = np.arange(first, last + 1, dtype=np.int32)
    frame = pd.DataFrame(
        {measure: _filled(found.get(measure), days, options.gaps) for measure in MEASURES},
        index=pd.date_range(iso(first), periods=len(days), name="date"),
    )
    name = place.full_name or ("Total" if place.parts else None)
    if place.states_missing:
        name = f"{name} ({27 - place.states_missing} of 27 states)"
    summary = f"{name or 'The series'}: {counted(len(days), 'day')}, {iso(first)} to {iso(last)}"
    if parts != [place]:
        names = listed((quoted(part.name or "no name") for part in parts), 4)
        summary += f", as the sum of {counted(len(parts), 'place')} ({names})"
    notes = [*file_notes, f"{summary}.", *log.notes]
    notes += [f"{r.path.name} has no counts for this place." for r in files if r not in log.files]
    notes += [
        f"{counted(len(repeats), 'date')} came more than once ({_some(sorted(repeats))}); {remedy}."
        for remedy, repeats in log.repeats.items()
        if repeats
    ]
    notes += _gap_notes(found, options.gaps)
    for measure in MEASURES:
        notes += _measure_notes(measure, found.get(measure), first, last)
    if len(more_dead := days[(frame["deaths"] > frame["confirmed"]).to_numpy()]):
        notes.append(
            f"There are more deaths than cases on {counted(len(more_dead), 'day')} "
            f"({_some(more_dead.tolist())}); are the columns swapped, or one of them daily?"
        )
    frame.attrs = {
        "place": name,
        "code": place.codes[0] if place.codes else None,
        "population": _population(parts),
        "notes": list(dict.fromkeys(notes)),
    }
    return frame


def _filled(reports: DatedCounts | None, days: NDArray[np.int32], gaps: str) -> NDArray[np.float64]:
    if reports is None:
        return np.full(len(days), np.nan)
    # A total that is still 0 was 0 before; any other is unknown outside its reports.
    known = ((days >= reports.days[0]) | (reports.values[0] == 0)) & (days <= reports.days[-1])
    if gaps == "empty":
        known &= (days < reports.days[0]) | np.isin(days, reports.days)
    return np.where(known, reports.on(days), np.nan)


def _some(days: Sequence[int]) -> str:
    return listed(map(iso, days[:3])) + (", ..." if len(days) > 3 else "")


def _gap_notes(found: dict[str, DatedCounts], treatment: str) -> list[str]:
    measures_by_gaps: dict[str, list[str]] = {}
    for measure, reports in found.items():
        gaps = np.diff(reports.days) - 1
        if gaps.any():
            at = int(gaps.argmax())
            longest = f"{counted(int(gaps[at]), 'day')} from {iso(reports.days[at] + 1)}"
            text = f"missing on {counted(int(gaps.sum()), 'day')} (longest gap: {longest})"
            measures_by_gaps.setdefault(text, []).append(measure)
    return [
        f"Counts of {' and '.join(measures)} are {text}; {_GAPS[treatment]}."
        for text, measures in measures_by_gaps.items()
    ]


def _measure_notes(measure: str, reports: DatedCounts | None, first: int, last: int) -> list[str]:
    if reports is None:
        return [f"There is no count of {measure}; that column is empty."]
    notes = []
    if reports.days[0] > first and reports.values[0] != 0:
        notes.append(f"Counts of {measure} start on {iso(reports.days[0])}; before, it is empty.")
    if reports.days[-1] < last:
        notes.append(f"Counts of {measure} end on {iso(reports.days[-1])}; after, it is empty.")
    changes = np.diff(reports.values)
    if falls := int(np.count_nonzero(changes < 0)):
        at = int(changes.argmin())
        notes.append(
            f"The total of {measure} falls on {counted(falls, 'day')}, by at most "
            f"{-changes[at]:,.15g} on {iso(reports.days[at + 1])}; kept as reported."
        )
    if (reports.values % 1).any():
        notes.append(f"Counts of {measure} are not all whole numbers; kept as reported.")
    return notes


def _population(parts: list[PlaceNode]) -> int | None:
    """The sum of each part's latest figure; None if a part has none."""
    people = 0
    for part in parts:
        figures = []
        for row in part.rows:
            records, span = row.records, row.records.rows(row.series)
            if records.population is not None:
                known = np.flatnonzero(records.population[span] >= 0)
                figures += [
                    (records.days[span][i], records.population[span][i]) for i in known[-1:]
                ]
        # Beside an age group, a figure may be the group's or the whole place's.
        if not figures or any(row.records.layout.groups for row in part.rows):
            return None
        people += round(max(figures)[1])
    return people or None
