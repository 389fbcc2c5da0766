"""One place's own rows as one count for each reported day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.addresses import Address
from epiport._reading.options import Options
from epiport._reading.records import Records
from epiport._reading.spelling import fold, is_total
from epiport._reading.wording import listed, option, quoted


class Reports(NamedTuple):
    days: NDArray[np.int32]  # rising
    values: NDArray[np.float64]

    def on(self, days: NDArray[np.int32]) -> NDArray[np.float64]:
        """A running total on other days: the last one reported, and 0 before the first."""
        return np.append(0.0, self.values)[np.searchsorted(self.days, days, side="right")]


@dataclass
class Log:
    """What was done on the way to one place's series."""

    notes: list[str] = field(default_factory=list)
    repeats: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # remedy: days
    files: set[Records] = field(default_factory=set)


def iso(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


def add_up(parts: Sequence[Reports], daily: bool = False) -> Reports:
    if len(parts) == 1:
        return parts[0]
    days, at = np.unique(np.concatenate([part.days for part in parts]), return_inverse=True)
    if daily:
        return Reports(
            days, np.bincount(at, np.concatenate([p.values for p in parts])).astype(float)
        )
    return Reports(days, sum((part.on(days) for part in parts), np.zeros(len(days))))


def running_total(
    rows: list[Address], measure: str, name: str, options: Options, log: Log
) -> Reports | None:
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
        return reports
    return Reports(reports.days, reports.values.cumsum())


def _in_file(
    records: Records, rows: list[Address], measure: str, name: str, options: Options, log: Log
) -> Reports | None:
    counts, columns = records.counts[measure], records.layout.groups
    groups: dict[tuple[str, ...], list[Reports]] = defaultdict(list)
    for row in rows:
        span = records.rows(row.series)
        if counts.unreadable[span].any():
            raise counts.complain(span.start + int(counts.unreadable[span].argmax()))
        if (filled := ~np.isnan(counts.values[span])).any():
            # Only case is folded: "<5" and "5+" are different age groups.
            group = tuple(records.keys[row.series][column].casefold() for column in columns)
            groups[group].append(Reports(records.days[span][filled], counts.values[span][filled]))
    if not groups:
        return None
    what = f"{records.path}: {quoted(counts.column)}{name}"
    series = {
        g: _one_a_day(r, counts.daily, what, records, options, log) for g, r in groups.items()
    }
    for at, column in enumerate(columns):
        if totals := _total_groups(series, at, counts.daily, what, options):
            series = totals
            log.notes.append(f"Used the rows that hold the total over {quoted(column)}.")
        elif len({group[at] for group in series}) > 1:
            log.notes.append(f"Added up the rows split by {quoted(column)}.")
    return add_up(list(series.values()), counts.daily)


def _total_groups(
    series: dict[tuple[str, ...], Reports], at: int, daily: bool, what: str, options: Options
) -> dict[tuple[str, ...], Reports]:
    """The groups that are sums over one column: marked so, or as large as all the others."""
    sizes: dict[str, float] = defaultdict(float)
    for group, reports in series.items():
        sizes[group[at]] += reports.values.sum() if daily else reports.values[-1]
    label = next(filter(is_total, sizes), None)
    for blank in (text for text in sizes if fold(text) in ("", "na", "t", "tot")):
        others = sum(sizes.values()) - sizes[blank]
        if label is not None or not others or options.blank_place == "part":
            continue
        if options.blank_place == "total" or 0.98 * others <= sizes[blank] <= 1.02 * others:
            label = blank
        elif sizes[blank] > 0.9 * others:
            raise InputError(
                f"{what} is {sizes[blank]:.15g} in the rows with no age or sex and {others:.15g} "
                "in the others. Say whether those rows are the total or one more part with "
                f"{option('blank_place', 'total|part')}"
            )
    return {group: reports for group, reports in series.items() if group[at] == label}


def _one_a_day(
    pieces: list[Reports],
    daily: bool,
    what: str,
    file: Records | None,
    options: Options,
    log: Log,
) -> Reports:
    """Settle repeated dates, within one ``file`` or between files."""
    days = np.concatenate([piece.days for piece in pieces])
    values = np.concatenate([piece.values for piece in pieces])
    if (np.diff(days) > 0).all():
        return Reports(days, values)
    order = np.argsort(days, kind="stable")
    days, firsts, times = np.unique(days[order], return_index=True, return_counts=True)
    low, high, total = (f.reduceat(values[order], firsts) for f in (np.minimum, np.maximum, np.add))
    repeated, differ = times > 1, low != high
    if options.repeated_dates == "sum":
        log.repeats["their counts were added"].update(days[repeated])
        return Reports(days, total)
    # A few repeats are slips or corrections. Many mean that the rows are different series.
    few = max(2, len(days) // 10)
    doubtful = differ & (total != high) if daily else differ
    additive = daily or (high == 1).all()  # ones throughout: a row for each patient
    if not doubtful.any() and additive and file and (repeated & (high != 0)).sum() > few:
        doubtful = repeated & (high != 0)
    tolerated = 0 if daily or len(days) <= 2 else few
    if options.repeated_dates is None and doubtful.sum() > tolerated:
        at = int(doubtful.argmax())
        columns = ""
        if file and file.unused:
            columns = (
                f" If a column such as {listed(map(quoted, file.unused), 6)} tells the rows "
                f"apart, name it with {option('place_columns')}."
            )
        raise InputError(
            f"{what} has more than one value on {doubtful.sum():,} of {len(days):,} dates, such as "
            f"{low[at]:.15g} and {high[at]:.15g} on {iso(days[at])}.{columns} To merge them, give "
            f"{option('repeated_dates', 'largest|sum')}"
        )
    log.repeats["equal counts were taken once"].update(days[repeated & ~differ])
    log.repeats["the largest count was kept"].update(days[differ])
    return Reports(days, high)
