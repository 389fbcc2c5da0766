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
from epiport._reading.places import PlaceNode, build_places
from epiport._reading.records import Records, read_records
from epiport._reading.reports import Log
from epiport._reading.totals import MEASURES, contributors, total
from epiport._reading.vocabulary import is_known
from epiport._text.spelling import fold
from epiport._text.tables import HEADING
from epiport._text.wording import listed, option, quoted


def read_cases(
    *files: str | os.PathLike[str], place: str | int | None = None, **options: Unpack[Keywords]
) -> pd.DataFrame:
    """Read one place's cumulative cases and deaths, for every day, from case files.

    The columns and the layout are recognised without help where that is safe. Where a file can be
    read in two ways, the error names the option that settles it.

    Parameters
    ----------
    *files
        Paths of CSV files (plain, gzip or zip) or xlsx workbooks. Several files may hold
        different periods, places or measures.
    place
        A name, such as "Itabaiana, SE", or a code; case and accents are ignored. "total" adds up
        the file's places. The default is the only place, or the one that holds all the others.
    **options
        Any of the keywords below. Each is worked out from the file by default.
    gaps
        "carry" (the default) repeats the last total on a day with no report, and "empty" leaves
        NaN there. Use "empty" before a fit, which would take a repeated total for a count.
    layout
        "patients" if each row is one patient, or "places" if each column is one place.
    where
        The rows to keep, as a dict from a column's name to a value or a list of values, such as
        ``{"result": "positive"}``. A row must match in every column named.
    date_column
        The name of the column of dates or numbered weeks.
    date_order
        "dmy", "mdy" or "ymd": how to read a date such as 01/02/03.
    year
        The year of the earliest date, for dates or weeks that are written without one.
    weeks
        "iso" for weeks from Monday to Sunday, or "cdc" for MMWR weeks from Sunday to Saturday.
        The default is "cdc" under a heading such as MMWR week, epiweek, SE or semana, and
        otherwise "iso".
    week_day
        "last" (the default) or "first": the day of a numbered week that dates its count.
    cases_column, deaths_column
        The name of the column, or a list of columns to add up. An empty cell in such a sum
        stands for no new cases. Where the measures run down the rows, give the row's name. In a
        list of patients, `deaths_column` names the outcome or the date of death.
    counts
        "cumulative" for running totals, or "daily" for the new cases of each day or week. It
        applies to the columns whose names leave that open, or to all if there are none.
    death_counts
        The same for the deaths alone, where they are not counted as the cases are.
    holds
        "confirmed" or "deaths", or a list with one of them for each file: what a file holds
        whose only count has no name.
    place_columns
        The name of the column of places, or a list of them from the widest to the narrowest.
    blank_place
        "total" or "part": whether a row with a state but no city, or with no age or sex, is the
        total of the other rows or one more part. Without it, such a row is refused if it is too
        small to be a total (under 90% of the other places) or too large to be a remainder.
    repeated_dates
        "largest" or "sum": how to merge different counts for one place and date. Without it, the
        largest of two running totals is kept on up to two dates or a tenth of all dates, and
        anything more is refused.
    decimal
        The decimal mark, "." or ",".
    separator
        The character between cells: a comma, a semicolon, a tab, a bar or a space.
    encoding
        The text's encoding, such as "cp850". UTF-8, UTF-16 and UTF-32 are recognised, and
        anything else is read as Windows-1252, with a note.
    sheet
        The name of a workbook's sheet, needed if several hold a table.

    Returns
    -------
    pandas.DataFrame
        The columns `confirmed` and `deaths`, in persons, as floats that are NaN where the files
        give no count. The index, `date`, has every day from the first report to the last.
        `attrs` holds `place`, `code` and `population` (each None when unknown), and `notes`, a
        list of sentences on the columns used and on every repair.

    Raises
    ------
    InputError
        If a file cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> from pathlib import Path
    >>> import epiport
    >>> _ = Path("made_up.csv").write_text("date,new cases\\n2020-03-01,2\\n2020-03-03,5\\n")
    >>> epiport.read_cases("made_up.csv")["confirmed"].tolist()
    [2.0, 2.0, 7.0]
    >>> epiport.read_cases("made_up.csv", gaps="empty")["confirmed"].tolist()
    [2.0, nan, 7.0]
    """
    query = None if place is None else _query(place)
    case_files = _CaseFiles(files, options, [] if query is None else [query])
    if query is None:
        return case_files.frame(case_files.directory.default(case_files.adds_up))
    return case_files.frame(case_files.directory.find(query))


def read_places(
    *files: str | os.PathLike[str],
    places: Iterable[str | int] | None = None,
    **options: Unpack[Keywords],
) -> dict[str, pd.DataFrame]:
    """Read several places' cumulative cases and deaths in one pass over the files.

    Parameters
    ----------
    *files
        Paths of case files, as for `read_cases`.
    places
        A list of names or codes. The default is every place that has counts, both the wider
        places and those inside them, so the results must not be added up.
    **options
        Any of the keywords of `read_cases`, such as `gaps` and `date_order`.

    Returns
    -------
    dict
        For each place, the table that `read_cases` returns. The keys are the names as they were
        asked for, or else the places' full names.

    Raises
    ------
    InputError
        If a file cannot be read, or a name matches no place or several.

    Examples
    --------
    >>> from pathlib import Path
    >>> import epiport
    >>> rows = ["date,city,cases", "2020-03-01,Northport,2", "2020-03-01,Lakeside,5"]
    >>> _ = Path("made_up.csv").write_text("\\n".join(rows))
    >>> for name, cases in epiport.read_places("made_up.csv").items():
    ...     print(name, cases["confirmed"].tolist())
    Northport [2.0]
    Lakeside [5.0]
    """
    if places is not None and (isinstance(places, str) or not isinstance(places, Iterable)):
        raise InputError(f"places must be a list of names or codes; got {places!r}")
    queries = None if places is None else [_query(place) for place in places]
    case_files = _CaseFiles(files, options, queries)
    if queries is not None:
        return {query: case_files.frame(case_files.directory.find(query)) for query in queries}
    frames = {}
    for name, place in case_files.directory.every().items():
        with suppress(NoCountsError):
            frames[name] = case_files.frame(place)
    if not frames:
        raise InputError(f"{listed(map(str, files))}: every count is empty")
    return frames


def _query(place: object) -> str:
    if isinstance(place, bool) or not isinstance(place, str | Integral) or not fold(str(place)):
        raise InputError(f"{option('place')} must be a name or a code; got {place!r}")
    return str(place)


class _CaseFiles:
    """Some files, read once for the places ``asked``, or for all if that is None."""

    def __init__(
        self, paths: tuple[str | os.PathLike[str], ...], keywords: Keywords, asked: list[str] | None
    ) -> None:
        if not paths:
            raise InputError("give at least one case file")
        self._options = options = checked(keywords, len(paths))
        self._files: list[Records] = []
        self._notes: list[str] = []
        for path, holds in zip(paths, options.holds or [None] * len(paths), strict=True):
            try:
                parts = read_records(path, options, holds, asked)
            except OnlyRecoveriesError as error:  # a pattern such as time_series_* takes them in
                if not self._files and len(self._notes) == len(paths) - 1:
                    raise
                self._notes.append(f"Left out a file: {error}.")
            else:
                self._files += parts
                self._notes += [note for part in parts for note in part.notes]
        self._check_options_were_used()
        self._check_for_missing_measures()
        self.directory = Directory(build_places(self._files))

    def frame(self, place: PlaceNode) -> pd.DataFrame:
        return place_frame(place, self._files, self._options, self._notes)

    def adds_up(self, place: PlaceNode) -> bool:
        """Whether the sum of a place's parts shows no sign of counting anyone twice."""
        columns = [name for records in self._files for name in records.layout.places.values()]
        if not all(is_known(name) or name == HEADING for name in columns):
            return False  # an unknown heading can be of diseases, or of ways to split the cases
        log = Log()
        try:
            for measure in MEASURES:
                total(contributors(place, self._options, log), measure, self._options, log)
        except InputError:
            return False
        return not log.may_count_twice

    def _check_options_were_used(self) -> None:
        found = {fold(name) for records in self._files for name in records.headings}
        for keyword in COLUMN_OPTIONS.values():
            for name in getattr(self._options, keyword):
                if fold(name) not in found:
                    unused = (quoted(name) for records in self._files for name in records.unused)
                    raise InputError(
                        f"no file has the column {quoted(name)}, which {option(keyword)} names; "
                        f"the unused columns are {listed(unused, 30) or 'none'}"
                    )
        datings = [records.layout.dating for records in self._files]
        if self._options.year and all(dating.has_year or dating.year for dating in datings):
            raise InputError(f"the dates have their years; leave out {option('year')}")
        for keyword in ("weeks", "week_day"):
            if getattr(self._options, keyword) and all(d.unit != "week" for d in datings):
                raise InputError(f"the dates are not numbered weeks; leave out {option(keyword)}")

    def _check_for_missing_measures(self) -> None:
        """Deaths alone are read only if they were asked for, or nothing can be the cases."""
        asked = self._options.deaths_column or self._options.holds
        for measure in MEASURES:
            if any(measure in records.counts for records in self._files):
                continue
            for records in (r for r in self._files if measure in r.advice):
                advice = records.advice[measure]
                if measure == "confirmed" and not asked and not records.only_deaths:
                    raise InputError(
                        f"{records.path}: there are deaths, but no column is plainly the cases; "
                        f"{advice}. To read the deaths alone, name them with "
                        + option("deaths_column")
                    )
                self._notes.append(f"No column is plainly {measure}; {advice}.")
