"""R vectors as Python values. The table of types is in docs/values.md."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._errors import ConversionError
from rparity._r.vector import NA_INTEGER, SPARSE_CLASS, RList, RVector
from rparity._r.zones import zone_from_r

_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86400, "weeks": 604800}


def from_r(vector: RVector | None, path: str) -> Any:
    """The Python value of `vector`. `path` names it if it has to be refused."""
    if vector is None:
        return None
    if vector.type == "raw":
        if vector.attributes.keys() & {"dim", "names"}:
            raise ConversionError(f"{path} is raw with names or dimensions; use as.integer in R")
        return vector.values.tobytes()
    if "data.frame" in _classes(vector):
        return _frame(vector, path)
    if SPARSE_CLASS in _classes(vector):
        return _sparse(vector, path)
    if vector.type == "list":
        return _list(vector, path)
    values = _values(vector, path)
    names, shape = vector.attribute("names"), vector.attribute("dim")
    if shape is not None:
        labels = [x and x.values for x in vector.attribute("dimnames") or [None] * len(shape)]
        if len(shape) > 1:
            return _array(values, tuple(shape), labels)
        names = labels[0]
    if names is not None:
        return pd.Series(values, index=names)
    return _scalar(values) if len(values) == 1 else values


def _classes(vector: RVector) -> list[str]:
    return vector.attribute("class") or []


def _scalar(values: Any) -> Any:
    """The one element, unless that would lose its type: a factor's levels, or a typed NA."""
    if isinstance(values, pd.Categorical):
        return values
    if isinstance(values, pd.arrays.BooleanArray):
        return pd.NA
    if values.dtype.kind not in "fc" and pd.isna(values[0]):
        return values
    item = values.item() if isinstance(values, np.ndarray) else values[0]
    # NumPy gives a bare count for a date beyond the year 9999.
    return values[0] if values.dtype.kind in "mM" and isinstance(item, int) else item


def _values(vector: RVector, path: str) -> Any:
    """The elements as a flat NumPy array, or a pandas array where NumPy has no NA for them."""
    values, classes = vector.values, _classes(vector)
    if vector.type == "character":
        return np.array(values, dtype=object)
    if "integer64" in classes:
        raise ConversionError(f"{path} is an integer64; convert it with as.numeric in R")
    if "factor" in classes:
        levels = vector.attribute("levels") or []
        if None in levels or len(set(levels)) < len(levels):
            raise ConversionError(f"{path} is a factor with an NA or repeated level")
        codes = np.where(values == NA_INTEGER, 0, values) - 1
        if codes.max(initial=-1) >= len(levels) or codes.min(initial=0) < -1:
            raise ConversionError(f"{path} is a factor with a value that has no level")
        return pd.Categorical.from_codes(codes, pd.Index(levels), ordered="ordered" in classes)
    if {"Date", "POSIXct", "difftime"}.intersection(classes):
        return _times(vector, path)
    if vector.type in ("double", "complex"):
        return _quiet(values)
    missing = values == NA_INTEGER
    if vector.type == "logical":
        truths = values != 0
        return pd.arrays.BooleanArray(truths, missing) if missing.any() else truths
    whole = np.where(missing, 0, values).astype(np.int64)
    return pd.arrays.IntegerArray(whole, missing) if missing.any() else whole


def _quiet(values: NDArray[Any]) -> NDArray[Any]:
    """A copy in which R's NA, a signalling NaN that NumPy would warn of, is a quiet one."""
    values = values.copy()
    values.view(np.uint64)[np.isnan(values.view(np.float64))] |= np.uint64(1 << 51)
    return values


def _times(vector: RVector, path: str) -> Any:
    classes = _classes(vector)
    counts = _values(RVector(vector.type, vector.values), path)
    counts = np.asarray(pd.Series(counts).to_numpy(dtype=float, na_value=np.nan))
    if np.isinf(counts).any():
        raise ConversionError(f"{path} holds an infinite {classes[0]}, which NumPy lacks")
    if "Date" in classes:
        return _counted(np.floor(counts), "M8[D]", path)
    if "difftime" in classes:
        if (units := next(iter(vector.attribute("units") or ()), None)) not in _SECONDS:
            raise ConversionError(f"{path} is a difftime in unknown units, {units!r}")
        seconds = counts * _SECONDS[units]
        return _counted(np.round(seconds * 1e6), "m8[us]", path)
    instants = _counted(np.round(counts * 1e6), "M8[us]", path)
    if zone := (vector.attribute("tzone") or [""])[0]:
        in_utc = pd.DatetimeIndex(instants).tz_localize("UTC")
        return in_utc.tz_convert(zone_from_r(zone, path)).array
    return instants


def _counted(counts: NDArray[Any], dtype: str, path: str) -> NDArray[Any]:
    if (np.abs(counts) >= 2**63).any():
        raise ConversionError(f"{path} holds a time beyond the range of NumPy's {np.dtype(dtype)}")
    return counts.astype(dtype)


def _array(values: Any, shape: tuple[int, ...], labels: list[Any]) -> Any:
    if len(shape) == 2 and any(labels):
        rows, columns = shape
        frame = pd.DataFrame({j: values[j * rows : (j + 1) * rows] for j in range(columns)})
        frame = frame.reindex(range(rows))  # rows survive even when there is no column
        return frame.set_axis(labels[0] or range(rows)).set_axis(labels[1] or frame.columns, axis=1)
    if isinstance(values, pd.arrays.IntegerArray | pd.arrays.BooleanArray):
        filled = values.to_numpy(dtype=values.dtype.type, na_value=0)
        return np.ma.masked_array(filled, values.isna()).reshape(shape, order="F")
    return np.asarray(values).reshape(shape, order="F")


def _sparse(vector: RVector, path: str) -> Any:
    from scipy import sparse

    rows, starts, values, shape = (_values(slot, path) for slot in vector.values)
    if not isinstance(values, np.ndarray):  # logical with NA, for which SciPy has no type
        values = values.to_numpy(float, na_value=np.nan)
    return sparse.csc_array((values, rows, starts), shape=tuple(shape.tolist()))


def _list(vector: RVector, path: str) -> Any:
    if "dim" in vector.attributes and len(vector.attribute("dim")) > 1:
        raise ConversionError(f"{path} is a matrix of lists, which cannot come to Python")
    names = vector.attribute("names")
    if (labels := vector.attribute("dimnames")) and labels[0]:  # as tapply and by give them
        names = labels[0].values
    if names is None:
        return RList(from_r(item, f"{path}[[{i}]]") for i, item in enumerate(vector.values, 1))
    names = [name or f"[[{i}]]" for i, name in enumerate(names, 1)]
    if len(set(names)) < len(names):
        raise ConversionError(f"{path} is a list with repeated names: {names!r:.80}")
    pairs = zip(names, vector.values, strict=True)
    return {name: from_r(item, f"{path}${name}") for name, item in pairs}


def _frame(vector: RVector, path: str) -> pd.DataFrame:
    names, rows = vector.attribute("names") or [], vector.attribute("row.names")
    index: pd.Index[Any]
    if rows is None or len(rows) == 0:
        index = pd.RangeIndex(0)
    elif isinstance(rows, list):
        index = pd.Index(rows)
    elif rows[0] == NA_INTEGER:  # R abbreviates 1:n as (NA, ±n)
        index = pd.RangeIndex(abs(rows[1]))
    else:
        index = pd.Index(rows - np.int64(1))
    columns: list[Any] = []
    for name, column in zip(names, vector.values, strict=True):
        if column is None or "data.frame" in _classes(column) or len(column.values) != len(index):
            raise ConversionError(f"{path}${name} is a table inside a data frame's column")
        if column.type == "list":
            cells = _list(RVector("list", column.values), f"{path}${name}")
            columns.append(np.fromiter(cells, dtype=object))
        else:
            values = _values(column, f"{path}${name}")
            is_text = column.type == "character"
            # Before pandas 3, pd.array(values, "str") would turn None into "None".
            columns.append(pd.Series(values, dtype="str").array if is_text else values)
    if columns and all(column.dtype == np.float64 for column in columns):
        return pd.DataFrame(np.array(columns).T, index=index, columns=names, copy=False)
    return pd.DataFrame(dict(enumerate(columns)), index=index).set_axis(names, axis=1)
