"""The public readers of case files."""

import os
from collections.abc import Iterable
from contextlib import suppress
from numbers import Integral
from typing import Unpack

import pandas as pd

from epiport._errors import InputError
from epiport._reading.count_columns import COLUMN_OPTIONS, OnlyRecoveriesError
from epiport._reading.frames import NoCountsError, place_frame
from epiport._reading.lookup import Directory
from epiport._reading.options import Keywords, checked
from epiport._reading.places import Place, build_places
from epiport._reading.records import Records, read_records
from epiport._reading.spelling import fold
from epiport._reading.wording import listed, option, quoted


def read_cases(
    *files: str | os.PathLike[str], place: str | int | None = None, **options: Unpack[Keywords]
) -> pd.DataFrame:
    """One place's cumulative ``confirmed`` and ``deaths``, in persons, indexed by every ``date``.

    Several files may hold different periods, places or measures. ``place`` is a name, such as
    "Itabaiana, SE", or a code; left out, it is the only place or the one that holds the others.
    A day with no report repeats the last total, a falling total is kept, and a count that the
    files do not give is NaN. ``.attrs`` holds ``place``, ``code`` and ``population`` (None when
    unknown), and ``notes``: sentences on the columns used and on every repair.

    For a fit, give ``gaps="empty"``: a day with no report is then NaN, and not taken for a count.

    Whatever is ambiguous raises ``InputError``, naming the option that settles it:

    - ``date_column``, ``cases_column``, ``deaths_column``; ``place_columns``, widest first
    - ``counts``: "cumulative" or "daily"
    - ``holds``: "confirmed" or "deaths" for each file, where a file has one unnamed count
    - ``date_order``: "dmy", "mdy" or "ymd"
    - ``decimal``, ``separator``, ``encoding``, ``sheet``
    - ``repeated_dates``: "largest" or "sum"
    - ``blank_place``: whether a row with no narrower place is the "total" or one more "part"
    """
    query = None if place is None else _query(place)
    reading = _Reading(files, options)
    directory = reading.directory
    return reading.frame(directory.default() if query is None else directory.find(query))


def read_places(
    *files: str | os.PathLike[str],
    places: Iterable[str | int] | None = None,
    **options: Unpack[Keywords],
) -> dict[str, pd.DataFrame]:
    """What ``read_cases`` gives for each of ``places``, from one pass over the files.

    The keys are the names as asked. With ``places`` left out they are the full names of every
    place that has counts, wider places and those inside them alike.
    """
    if places is not None and (isinstance(places, str) or not isinstance(places, Iterable)):
        raise InputError(f"places must be a list of names or codes; got {places!r}")
    queries = None if places is None else [_query(place) for place in places]
    reading = _Reading(files, options)
    if queries is not None:
        return {query: reading.frame(reading.directory.find(query)) for query in queries}
    frames = {}
    for name, place in reading.directory.every().items():
        with suppress(NoCountsError):
            frames[name] = reading.frame(place)
    if not frames:
        raise InputError(f"{listed(map(str, files))}: every count is empty")
    return frames


def _query(place: object) -> str:
    if isinstance(place, bool) or not isinstance(place, str | Integral) or not fold(str(place)):
        raise InputError(f"{option('place')} must be a name or a code; got {place!r}")
    return str(place)


class _Reading:
    """Some files, read once."""

    def __init__(self, paths: tuple[str | os.PathLike[str], ...], keywords: Keywords) -> None:
        if not paths:
            raise InputError("give at least one case file")
        self._options = options = checked(keywords, len(paths))
        self._files: list[Records] = []
        self._notes: list[str] = []
        for path, holds in zip(paths, options.holds or [None] * len(paths), strict=True):
            try:
                self._files.append(read_records(path, options, holds))
            except OnlyRecoveriesError as error:  # a pattern such as time_series_* takes them in
                if not self._files and len(self._notes) == len(paths) - 1:
                    raise
                self._notes.append(f"Left out a file: {error}.")
            else:
                self._notes += self._files[-1].notes
        for measure, keyword in COLUMN_OPTIONS.items():
            name = getattr(options, keyword)
            if name and not any(measure in records.counts for records in self._files):
                unused = (quoted(column) for records in self._files for column in records.unused)
                raise InputError(
                    f"no file has the column {quoted(name)}, which {option(keyword)} names; "
                    f"the unused columns are {listed(unused, 30) or 'none'}"
                )
        self.directory = Directory(build_places(self._files))

    def frame(self, place: Place) -> pd.DataFrame:
        return place_frame(place, self._files, self._options, self._notes)
