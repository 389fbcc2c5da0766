"""The table of regions: what they are called, how many live there and where they lie."""

import re
from typing import Any, Unpack

import pandas as pd

from epiport._errors import InputError
from epiport._parameters import Parameter
from epiport._text.spelling import simplify
from epiport._text.wording import listed, option, quoted
from epiport.regional import _columns
from epiport.regional._axis import Axis
from epiport.regional._columns import FileOptions, FilePath, named, words

_CODE = {"code", "codigo", "codice", "cod", "cd", "id", "ibge", "geocode", "fips", "istat"}
_NAME = {"name", "nome", "nombre", "nm", "denominazione"}
_PLACE = {"region", "regiao", "microregion", "microrregiao", "municipality", "municipio", "city"}
_PLACE |= {"cidade", "ciudad", "comune", "county", "district", "place", "label", "country"}
_STATE = {"state", "uf", "estado", "province", "provincia", "regione"}
_POPULATION = Parameter("population", "a population")
_COORDINATES = (
    (Parameter("latitude", "a latitude in degrees", low=-90, high=90), {"lat", "latitud"}),
    (
        Parameter("longitude", "a longitude in degrees", low=-180, high=360),
        {"lon", "lng", "long", "longitud"},
    ),
)


def read_regions(
    path: FilePath,
    *,
    population: str | None = None,
    decimal: str | None = None,
    **options: Unpack[FileOptions],
) -> pd.DataFrame:
    r"""Read a file with a row for each region, for a model's `regions`.

    The file needs a population, and may have a code, a name, a state, a latitude and a longitude.
    The columns are recognised by their usual English, Portuguese, Spanish or Italian names.

    Parameters
    ----------
    path
        A CSV file, plain or compressed, or an xlsx workbook.
    population
        The name of the column of populations. By default it is found, and of several years the
        latest is taken.
    decimal
        The decimal mark, "." or ",". Detected by default.
    **options
        `encoding` (such as "cp850"), `separator` (such as ";") and `sheet` (a workbook's sheet, by
        name). Each is detected by default.

    Returns
    -------
    pandas.DataFrame
        The column `population`, and those of `code`, `name`, `state`, `latitude` and `longitude`
        that the file has.

    Raises
    ------
    InputError
        If the file has no such table, or a value in it cannot be used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from epiport.regional import read_regions
    >>> _ = Path("regions.csv").write_text("city,pop2010,pop2020\nNorth,900,950\nSouth,400,380")
    >>> read_regions("regions.csv").to_dict("list")
    {'name': ['North', 'South'], 'population': [950.0, 380.0]}
    """
    return regions_table(_columns.read(path, options), population, decimal)


def regions_table(
    given: object, population: str | None = None, decimal: str | None = None
) -> pd.DataFrame:
    table = _columns.as_table(given, "regions")
    population = population or _population_column(table)
    if population not in table.columns:
        raise _columns.lacks(table, "regions", f"the column {quoted(population)}")
    columns: dict[str, Any] = {
        role: _columns.labels(table, column, "regions")
        for role, column in _naming_columns(table, population).items()
    }
    where = _columns.source(table, "regions")
    if any(simplify(text) in _columns.TOTAL for texts in columns.values() for text in texts):
        raise InputError(f"{where} has a row of totals, which would count everyone twice")
    columns["population"] = _columns.numbers(
        table, [population], _POPULATION, "regions", decimal, counts=True
    )[:, 0]
    for rule, spellings in _COORDINATES:
        found = named(table, {rule.name, f"{rule.name[:-1]}ine", *spellings})
        if len(found) > 1:
            raise InputError(f"{where} has several {rule.name}s: {listed(map(quoted, found))}")
        if found:
            # No angle has thousands, so its one mark is the decimal mark.
            comma = any("," in cell for cell in table[found[0]].tolist() if isinstance(cell, str))
            mark = decimal or ("," if comma else ".")
            columns[rule.name] = _columns.numbers(table, found, rule, "regions", mark)[:, 0]
    regions = pd.DataFrame(columns)
    _columns.check_distinct(_identifiers(regions), where)
    return regions


def _population_column(table: pd.DataFrame) -> str:
    found = named(table, _columns.POPULATION)
    if not found:
        raise _columns.lacks(table, "regions", "a column called population")
    plain = [name for name in found if len(words(name)) == 1]
    if len(found) == 1 or len(plain) == 1:
        return (plain or found)[0]
    undated = {re.sub(r"(19|20)\d\d", "", " ".join(words(name))) for name in found}
    if len(undated) == 1:
        return max(found, key=words)
    raise InputError(
        f"{_columns.source(table, 'regions')} has several populations"
        f" ({listed(map(quoted, found))}): choose one with {option('population')}"
    )


def _naming_columns(table: pd.DataFrame, population: str) -> dict[str, str]:
    """A municipality's table names its microregion too: its own column is the most varied."""
    codes = [name for name in named(table, _CODE) if name not in named(table, _NAME)]
    others = table.columns.difference([*codes, population], sort=False)
    states = [name for name in named(table, _STATE) if name in others]
    names = [name for name in named(table, _NAME | _PLACE) if name in others and name not in states]
    candidates = {"code": codes, "name": names, "state": states}
    if not (codes or names):
        # A table of states, or one whose names stand under a heading of its own.
        candidates["name"] = states or [name for name in others if _is_text(table[name])][:1]

    def fineness(name: str) -> tuple[int, ...]:
        # Where two columns vary alike: a code extends its parent's, and a parent's name says so.
        longest = max(len(str(cell)) for cell in table[name].tolist()) if name in codes else 0
        return table[name].nunique(), longest, -len(words(name))

    return {role: max(found, key=fineness) for role, found in candidates.items() if found}


def _is_text(column: "pd.Series[Any]") -> bool:
    return all(isinstance(cell, str) and re.search(r"[^\W\d_]", cell) for cell in column.tolist())


def _identifiers(regions: pd.DataFrame) -> list[str]:
    """The code, or else the name, with its state where names repeat, or else the row's number."""
    if "code" in regions:
        return regions["code"].tolist()
    if "name" not in regions:
        return [str(k + 1) for k in range(len(regions))]
    if "state" in regions and regions["name"].map(simplify).duplicated().any():
        return (regions["name"] + ", " + regions["state"]).tolist()
    return regions["name"].tolist()


def regions_axis(regions: pd.DataFrame) -> Axis:
    """A region answers to its code, its name, and its name with its state ("Itabaiana, SE")."""
    keys = {"region": _identifiers(regions)}
    aliases = []
    if "name" in regions:
        if "state" in regions:
            aliases.append((regions["name"] + ", " + regions["state"]).tolist())
        aliases.append(regions["name"].tolist())
        if "code" in regions:
            keys["name"] = aliases[-1]
    return Axis("region", keys["region"], keys, aliases)
