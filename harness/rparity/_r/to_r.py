"""Python values as R vectors. The table of types is in docs/values.md."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from rparity._errors import ConversionError
from rparity._r.vector import NA_INTEGER, NA_REAL, RList, RVector, text

_SCALAR_KINDS = (  # bool is an int and datetime a date, so the order matters
    ((bool, np.bool_), "logical"),
    ((dt.timedelta, np.timedelta64), "duration"),
    ((int, np.integer), "integer"),
    ((float, np.floating), "double"),
    ((complex, np.complexfloating), "complex"),
    (str, "text"),
    (dt.datetime, "instant"),
    (dt.date, "date"),
    (np.datetime64, "datetime64"),
)
_DTYPES = {"logical": "?", "double": "f8", "complex": "c16", "date": "M8[D]", "duration": "m8[us]"}


def to_r(value: object, path: str) -> RVector | None:
    """`value` as R will hold it. `path` names it if it has to be refused."""
    if value is None:
        return None
    if type(value) is float:
        return RVector("double", [value])
    if type(value) is str:
        return _text([value], path)
    if isinstance(value, Mapping):
        items = [to_r(item, f"{path}[{key!r}]") for key, item in value.items()]
        return RVector("list", items, {"names": _names(value, path)})
    if isinstance(value, np.ndarray):
        return _array(value, path)
    if isinstance(value, pd.DataFrame):
        return _frame(value, path)
    if isinstance(value, pd.Series):
        vector = _column(value, path)
        if len(value) and value.index.dtype.kind not in "iu":
            vector.attributes["names"] = _labels(value.index, path)
        return vector
    if isinstance(value, pd.Index | ExtensionArray):
        return _column(pd.Series(value), path)
    if isinstance(value, bytes):
        return RVector("raw", np.frombuffer(value, np.uint8))
    if isinstance(value, RList):
        return _list(value, path)
    if isinstance(value, list | tuple | range):
        return _scalars(value, path) or _list(value, path)
    if scalar := _scalars([value], path):
        return scalar
    raise ConversionError(f"{path} is of type {type(value).__name__}, which cannot go to R")


def _list(items: Iterable[object], path: str) -> RVector:
    return RVector("list", [to_r(item, f"{path}[{i}]") for i, item in enumerate(items)])


def _kind(scalar_type: type) -> str | None:
    return next((kind for types, kind in _SCALAR_KINDS if issubclass(scalar_type, types)), None)


def _scalars(items: Sequence[Any], path: str) -> RVector | None:
    """Like scalars as one vector, with None as NA. None if the items are not alike."""
    missing = np.array([x is None or x is pd.NA or x is pd.NaT for x in items], dtype=bool)
    present = [x for x, absent in zip(items, missing, strict=True) if not absent]
    kinds = {_kind(scalar_type) for scalar_type in set(map(type, present))}
    if "integer" in kinds and kinds <= {"integer", "double"}:
        whole = [int(x) for x in present if isinstance(x, int | np.integer)]
        _refuse_inexact(max(whole, key=abs), path)
        kinds = {"double" if "double" in kinds else "integer"}
    kinds = kinds or {"logical" if items else "double"}
    if len(kinds) > 1 or (kind := kinds.pop()) is None:
        return None
    if kind == "text":
        return _text([None if gone else x for x, gone in zip(items, missing, strict=True)], path)
    if kind == "instant":
        zones = {x.tzinfo for x in present}
        instants = pd.to_datetime(list(items), utc=zones != {None})
        return _instants(instants.tz_convert(present[0].tzinfo) if zones != {None} else instants)
    known = np.array(present, dtype=_DTYPES.get(kind))
    values = np.zeros(len(items), known.dtype)
    values[~missing] = known
    return _flat(values, missing, path)


def _refuse_inexact(largest: int, path: str) -> None:
    if abs(largest) > 2**53:
        raise ConversionError(f"{path} holds {largest}, an integer too large for R to hold exactly")


def _text(values: list[str | None], path: str) -> RVector:
    joined = "".join(filter(None, values))
    if "\0" in joined:
        raise ConversionError(f"{path} holds a NUL character, which R's text cannot")
    try:
        joined.encode()
    except UnicodeEncodeError:
        raise ConversionError(f"{path} holds a lone surrogate, which is not valid text") from None
    return RVector("character", values)


def _names(names: Iterable[Any], path: str) -> RVector:
    for name in (names := list(names)):
        if not isinstance(name, str) or not name:
            raise ConversionError(f"{path} has the name {name!r}; R needs non-empty text")
    return _text(names, path)


def _labels(index: "pd.Index[Any]", path: str) -> RVector:
    if isinstance(index, pd.MultiIndex):
        raise ConversionError(f"{path} has a MultiIndex, which R lacks; reset the index first")
    return _text([None if pd.isna(x) else x for x in index.astype("string")], path)


def _flat(values: NDArray[Any], missing: NDArray[np.bool_] | bool, path: str) -> RVector:
    kind = values.dtype.kind
    if kind == "b":
        return RVector("logical", np.where(missing, NA_INTEGER, values))
    if kind in "iu":
        values = np.where(missing, 0, values)
        largest = max(int(values.max(initial=0)), int(values.min(initial=0)), key=abs)
        if abs(largest) < 2**31:
            return RVector("integer", np.where(missing, NA_INTEGER, values.astype(np.int32)))
        _refuse_inexact(largest, path)
    if kind in "iuf" and values.itemsize <= 8:
        return RVector("double", np.where(missing, NA_REAL, values.astype(np.float64)))
    if kind == "c" and values.itemsize <= 16:
        return RVector("complex", np.where(missing, NA_REAL, values.astype(np.complex128)))
    if kind in "mM":
        values = np.where(missing, np.array("NaT", values.dtype), values)
        return _times(values)
    if kind in "OUT":
        items = np.where(missing, None, values.astype(object)).tolist()  # type: ignore[call-overload]
        if values.dtype.kind != "O" or all(x is None for x in items):
            return _text(items, path)
        return _scalars(items, path) or _list(items, path)
    raise ConversionError(f"{path} has dtype {values.dtype}, which cannot go to R")


def _times(values: NDArray[Any]) -> RVector:
    def counted(elapsed: NDArray[Any], unit: Any) -> NDArray[np.float64]:
        return np.where(np.isnat(values), NA_REAL, elapsed / np.timedelta64(1, unit))

    if values.dtype.kind == "m":
        attributes = {"class": text("difftime"), "units": text("secs")}
        return RVector("double", counted(values, "s"), attributes)
    elapsed = values - np.datetime64("1970-01-01")
    if np.datetime_data(values.dtype)[0] in "YMWD":
        return RVector("double", counted(elapsed, "D"), {"class": text("Date")})
    return RVector("double", counted(elapsed, "s"), {"class": text("POSIXct", "POSIXt")})


def _instants(instants: pd.DatetimeIndex) -> RVector:
    if instants.tz is None:
        return _times(instants.to_numpy())
    vector = _times(instants.tz_convert(None).to_numpy())
    # A fixed offset has no name in R; the instant is the same in UTC.
    vector.attributes["tzone"] = text(getattr(instants.tz, "key", None) or "UTC")
    return vector


def _array(array: NDArray[Any], path: str) -> RVector:
    masked = isinstance(array, np.ma.MaskedArray)
    missing = np.ma.getmaskarray(array).ravel(order="F") if masked else False
    vector = _flat(np.asarray(array).ravel(order="F"), missing, path)
    if array.ndim > 1:
        vector.attributes["dim"] = RVector("integer", array.shape)
    return vector


def _column(column: "pd.Series[Any]", path: str) -> RVector:
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy().astype(np.int32)
        classes = text("ordered", "factor") if dtype.ordered else text("factor")
        attributes = {"levels": _labels(dtype.categories, path), "class": classes}
        return RVector("integer", np.where(codes < 0, NA_INTEGER, codes + 1), attributes)
    if dtype.kind == "M":
        instants = pd.DatetimeIndex(column)
        # pandas has no type for dates: it keeps them as midnights without a zone.
        if instants.tz is None and instants.equals(instants.normalize()):
            return _times(instants.to_numpy().astype("M8[D]"))
        return _instants(instants)
    if isinstance(dtype, np.dtype):
        return _flat(column.to_numpy(), dtype.kind == "O" and column.isna().to_numpy(), path)
    plain: Any = np.dtype(getattr(dtype, "numpy_dtype", object))
    values = column.array.to_numpy(plain, na_value=None if plain.kind in "OU" else plain.type(0))
    return _flat(values, column.isna().to_numpy(), path)


def _frame(frame: pd.DataFrame, path: str) -> RVector:
    names = _names(frame.columns, path)
    columns = [_column(column, f"{path}[{name!r}]") for name, column in frame.items()]
    if not frame.index.is_unique:
        raise ConversionError(f"{path} has repeated row labels, which R forbids; reset the index")
    if frame.index.equals(pd.RangeIndex(len(frame))):
        rows = RVector("integer", [NA_INTEGER, -len(frame)] if len(frame) else [])
    elif frame.index.dtype.kind in "iu" and 0 <= frame.index.min() <= frame.index.max() < 2**31 - 1:
        rows = RVector("integer", frame.index.to_numpy() + 1)
    else:
        rows = _labels(frame.index, path)
    attributes = {"names": names, "class": text("data.frame"), "row.names": rows}
    return RVector("list", columns, attributes)
