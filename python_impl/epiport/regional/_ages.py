"""The table of ages: how many persons each age group holds, in one place or in several."""

import re
from typing import Unpack

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._parameters import Array, Parameter
from epiport._text.ages import years
from epiport._text.spelling import simplify
from epiport._text.wording import listed, quoted
from epiport.regional import _age_groups, _columns
from epiport.regional._columns import FileOptions, FilePath, named

_AGE = {"age", "ages", "agegroup", "idade", "faixa", "etaria", "edad", "eta"}
_NOT_A_GROUP = {"year", "ano", "anno", "date", "data", "fecha", "total", "totale"}
_PLACE = {"place", "label", "state", "uf", "estado", "region", "name", "nome", "code", "codigo"}
_PLACE |= {"cod", "id", "ibge", "fips", "country", "municipio", "municipality"}
_PERSONS = Parameter("persons", "a number of persons")


def read_ages(
    path: FilePath, *, decimal: str | None = None, **options: Unpack[FileOptions]
) -> pd.DataFrame:
    r"""Read a file of persons by age, for a model's `ages`.

    The file has a column for each age group and a row for each place. Or it has a row for each
    group (and place), with the groups under a heading such as "age". Groups are written like "0-4",
    "80+" or "5 a 9 anos". Groups that state no years, like "children", must come youngest first.

    Parameters
    ----------
    path
        A CSV file, plain or compressed, or an xlsx workbook.
    decimal
        The decimal mark, "." or ",". Detected by default.
    **options
        `encoding` (such as "cp850"), `separator` (such as ";") and `sheet` (a workbook's sheet, by
        name). Each is detected by default.

    Returns
    -------
    pandas.DataFrame
        A column for each age group, youngest first, and a row for each place.

    Raises
    ------
    InputError
        If the file has no such table, or a value in it cannot be used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from epiport.regional import read_ages
    >>> _ = Path("ages.csv").write_text("age,population\n20+,720\n0-19,280")
    >>> read_ages("ages.csv").to_dict("list")
    {'0-19': [280.0], '20+': [720.0]}
    """
    return ages_table(_columns.read(path, options), decimal, sort=True)


def ages_table(given: object, decimal: str | None = None, *, sort: bool = False) -> pd.DataFrame:
    """A table in memory is not sorted, since parameters may follow its order by position."""
    if isinstance(given, pd.Series):
        given = given.to_frame().T.reset_index(drop=True)
    elif isinstance(given, dict) and given and all(map(np.isscalar, given.values())):
        given = pd.DataFrame([given])
    table = _columns.as_table(given, "ages")
    headings = [name for name in named(table, _AGE) if not re.search(r"\d", name)]
    wide = any(map(years, table.columns))
    ages = _from_rows(table, headings[0], decimal) if headings and not wide else None
    ages = _from_columns(table, decimal) if ages is None else ages
    where = _columns.source(table, "ages")
    _columns.check_distinct(list(ages.columns), where)
    if sort:
        ages = ages[_age_groups.youngest_first(list(ages.columns))]
    _age_groups.edges(list(ages.columns), where)
    return ages


def _from_columns(table: pd.DataFrame, decimal: str | None) -> pd.DataFrame:
    stated = [name for name in table.columns if years(name)]
    ignored = [n for n in named(table, _NOT_A_GROUP | _columns.POPULATION) if n not in stated]
    rest = [name for name in table.columns if name not in stated and name not in ignored]
    places = [name for name in rest if name in named(table, _PLACE) or _has_letters(table, name)]
    others = [name for name in rest if name not in places]
    if stated and others:
        raise InputError(
            f"{_columns.source(table, 'ages')}: the column {quoted(others[0])} is neither a place"
            ' nor an age group like "5-9" or "80+"'
        )
    if not (groups := stated or others):
        raise _columns.lacks(table, "ages", 'a column for each age group, like "5-9"')
    persons = _columns.numbers(table, groups, _PERSONS, "ages", decimal, counts=True)
    if not places:
        return pd.DataFrame(persons, columns=groups)
    names = _columns.labels(table, max(places, key=lambda name: table[name].nunique()), "ages")
    _columns.check_distinct(names, _columns.source(table, "ages"))
    return pd.DataFrame(persons, pd.Index(names, name="place"), groups)


def _from_rows(table: pd.DataFrame, heading: str, decimal: str | None) -> pd.DataFrame:
    where = _columns.source(table, "ages")
    table = table[
        [simplify(g) not in _columns.TOTAL for g in _columns.labels(table, heading, "ages")]
    ]
    groups = _columns.labels(table, heading, "ages")
    rest = [name for name in table.columns if name != heading]
    places = [name for name in rest if name in named(table, _PLACE) or _has_letters(table, name)]
    dates = named(table, _NOT_A_GROUP - _columns.TOTAL)
    counts = [name for name in rest if name not in places and name not in dates]
    counts = [name for name in counts if name in named(table, _columns.POPULATION)] or counts
    if len(counts) != 1 and (places or not counts or named(table, _columns.POPULATION)):
        raise _columns.lacks(table, "ages", "one column called population")
    persons = _columns.numbers(table, counts, _PERSONS, "ages", decimal, counts=True)
    if not places:
        return pd.DataFrame(persons.T, pd.Index(counts, name="place"), groups)
    names = _columns.labels(table, max(places, key=lambda name: table[name].nunique()), "ages")
    _columns.check_distinct([f"{p}, {g}" for p, g in zip(names, groups, strict=True)], where)
    ages = pd.Series(persons[:, 0], [names, groups]).unstack()
    ages = ages.loc[list(dict.fromkeys(names)), list(dict.fromkeys(groups))]
    if len(gaps := np.argwhere(ages.isna().to_numpy())):
        place, group = ages.index[gaps[0, 0]], ages.columns[gaps[0, 1]]
        raise InputError(f"{where} has no row for {quoted(place)}, ages {quoted(group)}")
    return ages.rename_axis("place")


def _has_letters(table: pd.DataFrame, column: str) -> bool:
    cells = table[column].tolist()
    return all(isinstance(cell, str) and re.search(r"[^\W\d_eE]", cell) for cell in cells)


def everyone(ages: pd.DataFrame) -> Array:
    """Persons by age in all the table's places. A row of totals is not added to its parts."""
    stated = np.array([simplify(str(place)) in _columns.TOTAL for place in ages.index])
    parts = ages.to_numpy()[~stated]
    total = parts.sum(axis=0)
    sums_the_rest = np.isclose(2 * parts, total, rtol=5e-3, atol=0).all(axis=1) & (len(parts) > 2)
    persons: Array = next(iter([*parts[sums_the_rest], *ages.to_numpy()[stated]]), total)
    return persons


def split_by_age(regions: pd.DataFrame, ages: pd.DataFrame) -> Array:
    """Persons, ages by regions: each population in the proportions of its row of `ages`."""
    counts = _rows_for(regions, ages).T
    total = counts.sum(axis=0)
    population = regions["population"].to_numpy()
    if (empty := (total == 0) & (population > 0)).any():
        raise InputError(f"ages holds nobody for row {np.argmax(empty) + 1} of regions")
    persons: Array = population * counts / np.where(total > 0, total, 1)
    return persons


def _rows_for(regions: pd.DataFrame, ages: pd.DataFrame) -> Array:
    counts = ages.to_numpy()
    if len(ages) == 1:
        return counts
    if ages.index.name != "place":
        if len(ages) != len(regions):
            raise InputError(
                f"ages has {len(ages)} rows for {len(regions)} regions: give it one row, a row"
                " for each region, or a column of the regions' codes, names or states"
            )
        return counts
    row_of = {simplify(place): k for k, place in enumerate(ages.index)}
    missing = []
    for key in ("code", "name", "state"):
        names = regions[key].tolist() if key in regions else []
        rows = [row_of.get(simplify(name), -1) for name in names]
        if rows and min(rows) >= 0:
            return counts[rows]
        if rows and max(rows) >= 0:
            missing = [name for name, row in zip(names, rows, strict=True) if row < 0]
    if missing:
        raise InputError(f"ages has no row for {listed(map(quoted, dict.fromkeys(missing)))}")
    warn(
        f"no place in ages ({listed(map(quoted, ages.index), most=3)}) is a region's code, name or"
        " state, so every region takes the age structure of the whole table"
    )
    return everyone(ages)[np.newaxis]
