"""One place's own rows as one count for each reported day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.addresses import Address
from epiport._reading.options import ReadOptions
from epiport._reading.records import Records
from epiport._reading.strata import covering_groups
from epiport._text.spelling import is_total
from epiport._text.wording import listed, option, quoted


class DatedCounts(NamedTuple):
    days: NDArray[np.int32]  # rising
    values: NDArray[np.float64]

    def on(self, days: NDArray[np.int32]) -> NDArray[np.float64]:
        """A running total on other days: the last one reported, and 0 before the first."""
        return np.append(0.0, self.values)[np.searchsorted(self.days, days, side="right")]

    def running(self) -> "DatedCounts":
        """New counts as a running total."""
        return DatedCounts(self.days, self.values.cumsum())


@dataclass
class Log:
    """What was done on the way to one place's series."""

    notes: list[str] = field(default_factory=list)
    repeats: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # remedy: days
    files: set[Records] = field(default_factory=set)
    may_count_twice: bool = False


def iso(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


def add_up(parts: Sequence[DatedCounts], daily: bool = False) -> DatedCounts:
    if len(parts) == 1:
        return parts[0]
    every = np.concatenate([part.days for part in parts])
    days = np.sort(pd.unique(every))
    if daily:
        new = np.bincount(np.searchsorted(days, every), np.concatenate([p.values for p in parts]))
        return DatedCounts(days, new.astype(float))
    return DatedCounts(days, sum((part.on(days) for part in parts), np.zeros(len(days))))


def running_total(
    rows: list[Address], measure: str, name: str, options: ReadOptions, log: Log
) -> DatedCounts | None:
    """The cumulative count in one place's rows, over every file; None if they have none."""
    by_file: dict[Records, list[Address]] = defaultdict(list)
    for row in rows:
        if measure in row.records.counts:
            by_file[row.records].append(row)
    found = {
        records: reports
        for records, own in by_file.items()
        if (reports := _in_file(records, own, measure, name, options, log)) is not None
    }
    if not found:
        return None
    log.files.update(found)
    files = listed(str(records.path) for records in found)
    daily, *other = {records.counts[measure].daily for records in found}
    if other:
        raise InputError(
            f"{files} give {measure} partly as cumulative and partly as daily counts; read them "
            f"apart, or say which they all are with {option('counts', 'cumulative|daily')}"
        )
    reports = _one_a_day(
        list(found.values()), daily, f"{files}: {measure}{name}", None, options, log
    )
    if not daily:
        if (reports.values < 0).any():
            day = iso(reports.days[np.argmax(reports.values < 0)])
            raise InputError(
                f"{files}: {measure}{name} is negative on {day}, which a running total cannot be; "
                f"correct the cell, or give {option('counts', 'daily')}"
            )
        restarts = 2 * reports.values[1:] < reports.values[:-1]
        if restarts.any() and all(records.layout.dating.unit == "week" for records in found):
            raise InputError(
                f"{files}: the running total of {measure}{name} starts again on "
                f"{iso(reports.days[restarts.argmax() + 1])}; use a column of new counts, or keep "
                f"one year or season with {option('where')}"
            )
        return reports
    return reports.running()


def _in_file(
    records: Records, rows: list[Address], measure: str, name: str, options: ReadOptions, log: Log
) -> DatedCounts | None:
    counts, columns = records.counts[measure], records.layout.groups
    groups: dict[tuple[str, ...], list[DatedCounts]] = defaultdict(list)
    # Only case is folded: "<5" and "5+" are different age groups.
    labelled = {r: tuple(records.keys[r.series][c].casefold() for c in columns) for r in rows}
    # Beside rows for everyone, a small group's count may be withheld, as "<4".
    has_totals = any(
        all(map(is_total, group)) and not np.isnan(counts.values[records.rows(row.series)]).all()
        for row, group in labelled.items()
        if group
    )
    for row, group in labelled.items():
        span = records.rows(row.series)
        if counts.unreadable[span].any():
            if not has_totals or all(map(is_total, group)):
                raise counts.complain(span.start + int(counts.unreadable[span].argmax()))
        elif (filled := ~np.isnan(counts.values[span])).any():
            groups[group].append(
                DatedCounts(records.days[span][filled], counts.values[span][filled])
            )
    if not groups:
        return None
    if records.layout.patients:  # a day with no row is a day with no case, and not a gap
        first, end = records.period
        days, people = map(np.concatenate, zip(*groups[()], strict=True))
        new = np.bincount(days - first, people, end - first).astype(float)
        return DatedCounts(np.arange(first, end, dtype=np.int32), new)
    what = f"{records.path}: {quoted(counts.column)}{name}"
    series = {
        g: _one_a_day(r, counts.daily, what, records, options, log) for g, r in groups.items()
    }
    for at, column in enumerate(columns):
        labels = list(dict.fromkeys(group[at] for group in series))
        if len(labels) > 1:
            parts = {k: [r for g, r in series.items() if g[at] == k] for k in labels}
            sums = {label: add_up(own, counts.daily) for label, own in parts.items()}
            days = np.unique(np.concatenate([reports.days for reports in sums.values()]))
            totals = {k: (r.running() if counts.daily else r).on(days) for k, r in sums.items()}
            periods = {label: (int(r.days[0]), int(r.days[-1])) for label, r in sums.items()}
            kept, note = covering_groups(totals, periods, counts.daily, column, what, options)
            series = {group: reports for group, reports in series.items() if group[at] in kept}
            log.notes.append(note)
    return add_up(list(series.values()), counts.daily)


def _one_a_day(
    pieces: list[DatedCounts],
    daily: bool,
    what: str,
    file: Records | None,
    options: ReadOptions,
    log: Log,
) -> DatedCounts:
    """Settle repeated dates, within one ``file`` or between files."""
    days = np.concatenate([piece.days for piece in pieces])
    values = np.concatenate([piece.values for piece in pieces])
    if (np.diff(days) > 0).all():
        return DatedCounts(days, values)
    order = np.argsort(days, kind="stable")
    days, firsts, times = np.unique(days[order], return_index=True, return_counts=True)
    low, high, total = (f.reduceat(values[order], firsts) for f in (np.minimum, np.maximum, np.add))
    repeated, differ = times > 1, low != high
    # Where the largest of each date's rows is the sum of the others, it is their total.
    telling = repeated & (high > 0)
    with_total = telling.sum() > 2 and np.allclose(2 * high[telling], total[telling], rtol=0.01)
    with_total = with_total and times[telling].max() > 2
    if options.repeated_dates == "sum":
        if with_total:
            raise InputError(
                f"{what}: on each date one row equals the sum of the others, so adding them would "
                f"count everyone twice; give {option('repeated_dates', 'largest')}"
            )
        log.repeats["their counts were added"].update(days[repeated])
        return DatedCounts(days, total)
    # A few repeats are slips or corrections. Many mean that the rows are different series.
    few = max(2, len(days) // 10)
    doubtful = differ & (total != high) if daily else differ
    ones = bool((high == 1).all())  # a row for each patient
    slips = 0 if daily and ones else few
    if not doubtful.any() and (daily or ones) and file and (repeated & (high != 0)).sum() > slips:
        doubtful = repeated & (high != 0)
    tolerated = 0 if daily or len(days) <= 2 else few
    if options.repeated_dates is None and doubtful.sum() > tolerated:
        at = int(doubtful.argmax())
        if with_total or not (differ.any() or ones):
            advice = (
                f"Their sum would count people twice, so give {option('repeated_dates', 'largest')}"
            )
        else:
            # One of three rows that always outweighs the rest may be a total with some unknowns.
            outweighs = times.max() > 2 and (2 * high >= 0.95 * total).all()
            parts = ones or (daily and doubtful.sum() > few and not outweighs)
            advice = _advice_on_repeats(file, bool(parts))
        raise InputError(
            f"{what} has more than one value on {doubtful.sum():,} of {len(days):,} dates, such as "
            f"{low[at]:.15g} and {high[at]:.15g} on {iso(days[at])}. {advice}"
        )
    log.repeats["equal counts were taken once"].update(days[repeated & ~differ])
    log.repeats["the largest count was kept"].update(days[differ])
    return DatedCounts(days, high)


def _advice_on_repeats(file: Records | None, parts: bool) -> str:
    """``parts`` says that the rows cannot be versions of one count."""
    splitting = file.splitting if file else {}
    for name, texts in splitting.items():
        if total := next(filter(is_total, texts), None):
            return f"To keep the rows of totals, give {option('where', f'{name}={total}')}"
    advice = ""
    if splitting:
        advice = (
            f"If a column such as {listed(map(quoted, splitting), 6)} tells the rows apart, name "
            f"it with {option('place_columns')} or keep one of its values with {option('where')}. "
        )
    if parts and file:
        return f"{advice}If the rows count different people, give {option('repeated_dates', 'sum')}"
    return (
        f"{advice}Keep the largest if it is a later version or the total, or add the rows if "
        f"they count different people, with {option('repeated_dates', 'largest|sum')}"
    )
