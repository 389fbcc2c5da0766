"""The table of flows: persons a day from one region to another."""

from typing import Any, Unpack

import numpy as np
import pandas as pd
from scipy import sparse

from epiport._errors import InputError
from epiport._parameters import Array, Parameter
from epiport._text.wording import quoted
from epiport.regional import _columns
from epiport.regional._axis import Axis
from epiport.regional._columns import FileOptions, FilePath, named

_ORIGIN = {"origin", "from", "source", "origem", "origen", "origine"}
_DESTINATION = {"destination", "dest", "to", "target", "destino", "destinazione"}
_AMOUNT = {"flow", "flows", "flux", "fluxo", "flujo", "flusso", "trips", "persons", "people"}
_AMOUNT |= {"pessoas", "count", "travellers", "travelers", "passengers", "commuters"}
_FLOWS = Parameter("flows", "persons a day", ndim=(2,))
_PAIRS = ["origin", "destination", "flow"]


def read_flows(
    path: FilePath, *, decimal: str | None = None, **options: Unpack[FileOptions]
) -> pd.DataFrame:
    r"""Read a file of the persons who move between regions each day, for a model's `flows`.

    The file has a row for each pair, with the columns `origin`, `destination` and `flow`. Or it is
    a matrix, with the origins down its first column and the destinations along its header. Regions
    are given by code or by name.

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
        The pairs or the matrix, as in the file.

    Raises
    ------
    InputError
        If the file has no such table, or a value in it cannot be used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from epiport.regional import read_flows
    >>> _ = Path("flows.csv").write_text("from,to,trips\nNorth,South,12")
    >>> read_flows("flows.csv").to_dict("list")
    {'origin': ['North'], 'destination': ['South'], 'flow': [12.0]}
    """
    return flows_table(_columns.read(path, options), decimal)


def flows_table(given: object, decimal: str | None = None) -> pd.DataFrame:
    table = _columns.as_table(given, "flows")
    origins, destinations = named(table, _ORIGIN), named(table, _DESTINATION)
    if origins and destinations and origins[0] != destinations[0]:
        ends = [origins[0], destinations[0]]
        rest = table.drop(columns=[*origins, *destinations])
        amounts = named(rest, _AMOUNT) or list(rest.columns)
        if len(amounts) != 1:
            raise _columns.lacks(table, "flows", "one column called flow")
        flow = _columns.numbers(table, amounts, _FLOWS, "flows", decimal)[:, 0]
        columns = [*(_columns.labels(table, end, "flows") for end in ends), flow]
        return pd.DataFrame(dict(zip(_PAIRS, columns, strict=True)))
    heading, places = _columns.split_matrix(table)
    if len(places) != len(table):
        raise _columns.lacks(
            table, "flows", "origin, destination and flow, or origins beside a square matrix"
        )
    rows = _columns.labels(table, heading, "flows")
    for row, place in zip(table.index, rows, strict=True):
        if place in table and _columns.as_text(table.at[row, place]) in ("", "-"):
            table.at[row, place] = 0 if table[place].dtype.kind == "f" else "0"
    matrix = _columns.numbers(table, places, _FLOWS, "flows", decimal)
    return pd.DataFrame(matrix, pd.Index(rows, name="origin"), places)


def flows_between(given: Any, places: Axis, population: Array) -> sparse.csr_array:
    """Persons a day, origins by destinations. Those who stay are no flow, and are left out."""
    shape = (len(places), len(places))
    if sparse.issparse(given) or isinstance(given, list | tuple | np.ndarray):
        matrix: Any = given if sparse.issparse(given) else _FLOWS.check(given)
        pairs = sparse.coo_array(matrix)
        if pairs.shape != shape:
            raise InputError(f"flows has shape {pairs.shape} for {len(places)} {places.noun}s")
        if not (allowed := np.isfinite(pairs.data) & (pairs.data >= 0)).all():
            raise InputError(f"flows must be {_FLOWS.rule}, got {pairs.data[~allowed][0]}")
        origin, destination, flow = pairs.row, pairs.col, pairs.data.astype(float)
    else:
        origin, destination, flow = _located(flows_table(given), places)
    moving = (origin != destination) & (flow > 0)
    if (unpeopled := moving & (population[origin] == 0)).any():
        label = places.labels[origin[unpeopled][0]]
        raise InputError(f"flows has persons leaving {quoted(label)}, where nobody lives")
    return sparse.csr_array((flow[moving], (origin[moving], destination[moving])), shape=shape)


def _located(table: pd.DataFrame, places: Axis) -> tuple[Any, Any, Array]:
    if list(table.columns) != _PAIRS:
        rows = np.array(places.find_each(list(table.index), "flows' origins"))
        columns = np.array(places.find_each(list(table.columns), "flows' destinations"))
        return rows.repeat(len(columns)), np.tile(columns, len(rows)), table.to_numpy().ravel()
    ends = []
    for end in _PAIRS[:2]:
        codes, names = pd.factorize(table[end])
        ends.append(np.array([places.find(name, f"flows' {end}") for name in names])[codes])
    if (repeated := pd.Index(ends[0] * len(places) + ends[1]).duplicated()).any():
        origin, destination, _ = table[repeated].iloc[0]
        raise InputError(f"flows has two rows from {quoted(origin)} to {quoted(destination)}")
    return ends[0], ends[1], table["flow"].to_numpy()
