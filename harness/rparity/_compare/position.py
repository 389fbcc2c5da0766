"""Pairing two results by position, whatever their names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.containers import has_items, holds_containers, is_regular, unnamed
from rparity._compare.fields import fields_of
from rparity._frames import as_pandas


def by_position(reference: Any, port: Any) -> Any:
    """`port` with the names of `reference`, and with its axes of length one.

    What does not fit comes back as it is, for the comparison to report.
    """
    reference, port = unnamed(as_pandas(reference)), as_pandas(port)
    if isinstance(reference, pd.DataFrame):
        return _as_table(reference, port)
    if isinstance(reference, Mapping) or holds_containers(reference):
        own = list(reference.values() if isinstance(reference, Mapping) else reference)
        parts = _parts(port)
        if len(own) == 1 and (parts is None or len(parts) != 1):
            parts = [port]
        if parts is None or len(parts) != len(own):
            return port
        items = [by_position(*pair) for pair in zip(own, parts, strict=True)]
        return dict(zip(reference, items, strict=True)) if isinstance(reference, Mapping) else items
    values = _shaped(_bare(port), np.shape(reference))
    if isinstance(reference, pd.Series) and np.shape(values) == reference.shape:
        return pd.Series(values, index=reference.index)
    return values


def crossed(reference: Any, port: Any) -> tuple[Any, Any] | None:
    """R's name and the port's for one position, where the other side has one of them elsewhere."""
    for ours, theirs in zip(_names(reference), _names(as_pandas(port)), strict=False):
        for name, other in zip(ours, theirs, strict=False):
            if name != other and (name in theirs or other in ours):
                return name, other
    if isinstance(reference, Mapping):
        pairs = zip(reference.values(), _parts(port) or (), strict=False)
        return next(filter(None, (crossed(*pair) for pair in pairs)), None)
    return None


def _names(value: Any) -> list[list[str]]:
    """Of its elements or columns, and then of its rows."""
    if isinstance(value, pd.DataFrame | pd.Series):
        axes: list[Any] = value.axes[::-1]
    else:
        axes = [fields_of(value) or ()]
    return [[name for name in axis if isinstance(name, str)] for axis in axes]


def _parts(value: Any) -> list[Any] | None:
    if isinstance(value, pd.DataFrame):
        return [column.array for _, column in value.items()]
    if has_items(value) and not isinstance(value, Mapping):
        return list(value)
    fields = fields_of(value)
    return None if fields is None else list(fields.values())


def _as_table(reference: pd.DataFrame, port: Any) -> Any:
    """A dict or a tuple holds columns. An array or a list holds rows, as it does in NumPy."""
    columns = _parts(port) if isinstance(port, Mapping | pd.DataFrame | tuple) else None
    if columns is None or len(columns) != reference.shape[1]:
        cells = _shaped(_bare(port), reference.shape)
        if not (isinstance(cells, np.ndarray) and cells.shape == reference.shape):
            return port
        columns = list(cells.T)
    columns = [_shaped(_bare(column), (len(reference),)) for column in columns]
    if any(getattr(column, "shape", None) != (len(reference),) for column in columns):
        return port
    table = pd.DataFrame(dict(enumerate(columns)), index=reference.index)
    return table.set_axis(reference.columns, axis=1)


def _bare(value: Any) -> Any:
    if isinstance(value, pd.Series):
        return value.array
    if isinstance(value, pd.DataFrame):
        return value.to_numpy()
    if hasattr(value, "toarray") or isinstance(value, np.ndarray):
        return value
    if isinstance(value, Mapping) or not has_items(value):
        value = _parts(value) or value
    if isinstance(value, list | tuple | range):
        return np.asarray(value) if is_regular(value) else _objects(value)
    return value


def _objects(items: Any) -> Any:
    try:
        return np.array(items, dtype=object)
    except ValueError:  # arrays of unlike shapes
        return items


def _shaped(values: Any, shape: tuple[int, ...]) -> Any:
    own = getattr(values, "shape", None if has_items(values) else ())
    if own is None or own == shape or [n for n in own if n != 1] != [n for n in shape if n != 1]:
        return values
    return np.asanyarray(values).reshape(shape)
