"""Python values as JSON that gives back the same types and the same bits.

What JSON lacks is an object whose first key starts with "$". Reading builds data only, and
gives an `RCode` only where one was written: a dict's own "$" keys are stored in another form.
"""

import contextlib
import datetime as dt
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.extensions import ExtensionArray

from rparity._errors import ConversionError
from rparity._frames import as_arrow, is_sparse, to_polars
from rparity._r.objects import RObject, Step
from rparity._r.time_series import RTimeSeries, timing_of
from rparity._r.vector import NA_REAL, RCode, RList, is_na_real
from rparity._stored.arrow_notation import put_together, taken_apart
from rparity._stored.zone_notation import in_zone, named_zone, zone_fields

_LARGE = 10_000
_apart: ContextVar[dict[str, Any] | None] = ContextVar("apart", default=None)


@contextlib.contextmanager
def large_arrays_in(arrays: dict[str, Any]) -> Iterator[None]:
    """Within this, `encode` puts each large array of numbers there, and `decode` finds it there."""
    token = _apart.set(arrays)
    try:
        yield
    finally:
        _apart.reset(token)


def _is_large(array: Any) -> bool:
    return bool(array.size >= _LARGE and array.dtype in (np.float64, np.int64, np.bool_, complex))


def encode(value: Any) -> Any:
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) is float:
        if math.isfinite(value):
            return value
        return {"$float": "NA" if is_na_real(value) else repr(value)}
    if is_sparse(value):  # one kind of which is a dict
        return _encode_sparse(value)
    if isinstance(value, Mapping):
        if all(type(key) is str and not key.startswith("$") for key in value):
            return {key: encode(item) for key, item in value.items()}
        return {"$dict": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple):
        items = [encode(item) for item in value]
        tag = "$list" if isinstance(value, RList) else "$tuple"
        return items if type(value) is list else {tag: items}
    return _encode_array(value) or _encode_arrow(value) or _encode_scalar(value)


def _encode_array(value: Any) -> dict[str, Any] | None:
    if value is np.ma.masked:
        return {"$missing": "masked"}
    if timing := timing_of(value):
        return {"$ts": encode(np.asarray(value)), **timing}
    if isinstance(value, np.ma.MaskedArray):
        return {"$masked": encode(value.data), "mask": encode(np.ma.getmaskarray(value))}
    if isinstance(value, np.ndarray) and value.dtype.kind == "T":
        missing = {"na_object": value.dtype.na_object} if hasattr(value.dtype, "na_object") else {}
        return {"$strings": encode(value.astype(object)), **encode(missing)}
    if isinstance(value, np.ndarray) and (apart := _apart.get()) is not None and _is_large(value):
        apart[name := f"a{len(apart)}"] = value
        return {"$apart": name}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufcmMOU":
        is_long = value.dtype.type in (np.longdouble, np.clongdouble)
        items = as_list((_as_doubles(value) if is_long else value).ravel())
        return {"$array": str(value.dtype), "shape": list(value.shape), "values": encode(items)}
    if isinstance(value, pd.DataFrame):
        columns = [encode(unlabelled(column)) for _, column in value.items()]
        return {"$frame": encode(value.columns), "index": encode(value.index), "columns": columns}
    if isinstance(value, pd.Series):
        values, index = encode(unlabelled(value)), encode(value.index)
        return {"$series": values, "index": index, "name": encode(value.name)}
    if isinstance(value, pd.RangeIndex):
        labels = range(value.start, value.stop, value.step)
        return {"$index": encode(labels), "name": encode(value.name)}
    if isinstance(value, pd.Index):
        return {"$index": encode(unlabelled(value)), "name": encode(value.name)}
    if isinstance(value, pd.Categorical):
        codes = value.codes.tolist()
        return {"$factor": encode(value.categories), "ordered": bool(value.ordered), "codes": codes}
    return _encode_extension(value) if isinstance(value, ExtensionArray) else None


def _encode_sparse(matrix: Any) -> dict[str, Any]:
    from scipy import sparse

    cells, family = matrix.tocoo(), "array" if isinstance(matrix, sparse.sparray) else "matrix"
    return {
        "$sparse_matrix": f"{matrix.format}_{family}",
        "shape": list(map(int, matrix.shape)),
        "places": [axis.tolist() for axis in cells.coords],
        "values": encode(cells.data),
    }


def _encode_extension(value: Any) -> dict[str, Any]:
    """By the name of its dtype wherever that is enough, since recordings hold digests of it."""
    is_arrow = isinstance(value.dtype, pd.ArrowDtype)
    if not (is_arrow or isinstance(value, pd.arrays.SparseArray | pd.arrays.DatetimeArray)):
        return _encode_by_name(value)
    with contextlib.suppress(Exception):  # pandas and Arrow refuse such names in many ways
        back = decode(by_name := _encode_by_name(value))
        first, second = (zone_fields(getattr(array, "tz", None)) for array in (back, value))
        if back.dtype == value.dtype and first == second and back.equals(value):
            return by_name
    if is_arrow:
        return {"$arrow_backed": encode(pa.array(value))}
    if isinstance(value, pd.arrays.SparseArray):
        return {"$sparse": encode(value.to_dense()), "fill": encode(value.fill_value)}
    return _encode_zoned(pd.DatetimeIndex(value))


def _encode_by_name(value: Any) -> dict[str, Any]:
    present = [None if pd.isna(x) else x.item() if isinstance(x, np.generic) else x for x in value]
    name = "str" if value.dtype == _text_dtype() else str(value.dtype)
    return {"$pandas": name, "values": encode(present)}


def _text_dtype() -> Any:
    """pandas 3's "str". To an earlier pandas that name means NumPy's, in which None is "None"."""
    try:
        return pd.StringDtype(na_value=np.nan)
    except TypeError:  # pandas 2.2
        return pd.api.types.pandas_dtype("string[pyarrow_numpy]")


def _as_doubles(values: Any) -> Any:
    with np.errstate(over="ignore"):
        doubles = values.astype(complex if values.dtype.kind == "c" else float)
    if not np.array_equal(doubles, values, equal_nan=True):
        raise ConversionError("a longdouble that no double equals cannot be stored")
    return doubles


def _encode_zoned(times: pd.DatetimeIndex) -> dict[str, Any]:
    in_utc, fields = times.tz_convert(None), zone_fields(times.tz)
    if fields["zone"]:
        return {"$zoned": encode(in_utc.to_numpy()), **fields}
    offset, *others = set((times.tz_localize(None) - in_utc).dropna()) or {pd.Timedelta(0)}
    if others:
        raise ConversionError(f"times in {times.tz}, a zone without a name, cannot be stored")
    return {"$zoned": encode(in_utc.to_numpy()), "zone": offset.total_seconds()}


def _encode_arrow(value: Any) -> dict[str, Any] | None:
    if (data := as_arrow(value, "the value")) is None:
        return None
    if isinstance(value, pa.Table | pa.RecordBatch):
        columns = [encode(column.combine_chunks()) for column in data.columns]
        return {"$table": data.column_names, "columns": columns, "batch": data is not value}
    if isinstance(value, pa.Array | pa.ChunkedArray):
        return {"$arrow": encode(taken_apart(data)), "chunked": data is not value}
    if isinstance(data, pa.Table):
        return {"$polars": encode(data), "lazy": hasattr(value, "collect")}
    return {"$polars": encode(data), "name": value.name}


def unlabelled(labelled: Any) -> Any:
    """The array in a Series or an Index: NumPy's if it has one of NumPy's dtypes."""
    return labelled.to_numpy() if isinstance(labelled.dtype, np.dtype) else labelled.array


def as_list(array: Any) -> Any:
    """What gives the array back, with its dtype: times as text, and durations as counts."""
    return array.astype({"M": str, "m": np.int64}.get(array.dtype.kind, array.dtype)).tolist()


def _decimal(text: str) -> Decimal:
    float(text)  # damaged text gets the ValueError that callers expect
    return Decimal(text)


# A tag, with the type that it stands for, what is stored of a value, and the way back.
_SCALARS: dict[str, tuple[type, Callable[[Any], Any], Callable[[Any], Any]]] = {
    "$numpy": (np.generic, np.asarray, lambda array: array[()]),
    "$range": (range, lambda x: [x.start, x.stop, x.step], lambda parts: range(*parts)),
    "$complex": (complex, lambda x: [x.real, x.imag], lambda parts: complex(*parts)),
    "$bytes": (bytes, bytes.hex, bytes.fromhex),
    "$date": (dt.date, dt.date.isoformat, dt.date.fromisoformat),
    "$timedelta": (pd.Timedelta, pd.Timedelta.to_timedelta64, pd.Timedelta),
    "$decimal": (Decimal, str, _decimal),
    "$interval": (pd.Interval, lambda x: [x.left, x.right, x.closed], lambda x: pd.Interval(*x)),
    "$code": (RCode, str, RCode),
    "$step": (Step, lambda x: [x.function, dict(x.arguments)], lambda parts: Step(*parts)),
    "$object": (RObject, lambda x: [x.serialized, x.value], lambda parts: RObject(*parts)),
}


def _encode_scalar(value: Any) -> Any:
    if value is pd.NA or value is pd.NaT:
        return {"$missing": "NA" if value is pd.NA else "NaT"}
    if isinstance(value, dt.datetime):
        tag = "$timestamp" if isinstance(value, pd.Timestamp) else "$datetime"
        return {tag: value.isoformat(), **zone_fields(value.tzinfo)}
    if isinstance(value, pd.Period):
        return {"$period": value.ordinal, "freq": value.freqstr}
    for tag, (kind, content, _) in _SCALARS.items():
        if isinstance(value, kind):
            return {tag: encode(content(value))}
    if isinstance(value, dt.timedelta):
        return {"$duration": [value.days, value.seconds, value.microseconds]}
    # Of a subclass, such as an enum, only the value is kept: reading imports no class.
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int | float):
        return encode(int(value) if isinstance(value, int) else float(value))
    raise ConversionError(f"a value of type {type(value).__name__} cannot be stored")


def decode(stored: Any) -> Any:
    if isinstance(stored, list):
        return [decode(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    fields = {key: decode(item) for key, item in stored.items()}
    tag = next((key for key in fields if key.startswith("$")), None)
    return fields if tag is None else _DECODERS[tag](fields.pop(tag), **fields)


def _array(dtype: str, shape: list[int], values: list[Any]) -> Any:
    flat = np.fromiter(values, object) if dtype == "object" else np.array(values, dtype=dtype)
    return flat.reshape(shape)


def _strings(values: Any, **missing: Any) -> Any:
    """Objects in NumPy 1, which has no dtype for text of any length."""
    dtype = getattr(np.dtypes, "StringDType", None)
    return values.astype(dtype(**missing)) if dtype else values


def _series(values: Any, index: Any, name: Any = None) -> "pd.Series[Any]":
    return pd.Series(values, index=index, name=name, dtype=values.dtype)


def _frame(names: Any, index: Any, columns: list[Any]) -> pd.DataFrame:
    rows = pd.RangeIndex(len(index))
    frame = pd.DataFrame({j: _series(x, rows) for j, x in enumerate(columns)}, index=rows)
    return frame.set_axis(index).set_axis(names, axis=1)


def _sparse_matrix(kind: str, shape: list[int], places: list[list[int]], values: Any) -> Any:
    from scipy import sparse

    layout, _, family = kind.partition("_")
    build: Any = sparse.coo_array if family == "array" else sparse.coo_matrix
    cells = build((values, tuple(np.array(x, int) for x in places)), shape=tuple(shape))
    return cells.asformat(layout)


def _zoned(in_utc: Any, zone: str | float, library: str | None = None) -> Any:
    if isinstance(zone, str):
        found = named_zone(zone, library)
    else:
        found = dt.timezone(dt.timedelta(seconds=zone))
    return pd.DatetimeIndex(in_utc).tz_localize("UTC").tz_convert(found).array


def _arrow(parts: dict[str, Any], chunked: bool) -> Any:
    return pa.chunked_array([put_together(parts)]) if chunked else put_together(parts)


def _table(names: list[str], columns: list[Any], batch: bool) -> Any:
    return (pa.RecordBatch if batch else pa.Table).from_arrays(columns, names)


def _polars(data: Any, lazy: bool = False, name: str | None = None) -> Any:
    value = to_polars(data)
    if name is not None:
        return value.alias(name)
    return value.lazy() if lazy else value


_DECODERS: dict[str, Callable[..., Any]] = {
    **{tag: read for tag, (_, _, read) in _SCALARS.items()},
    "$apart": lambda name: (_apart.get() or {})[name],
    "$array": _array,
    "$arrow": _arrow,
    "$arrow_backed": pd.arrays.ArrowExtensionArray,
    "$datetime": lambda text, **zone: in_zone(dt.datetime.fromisoformat(text), **zone),
    "$dict": dict,
    "$duration": lambda parts: dt.timedelta(*parts),
    "$factor": lambda levels, ordered, codes: pd.Categorical.from_codes(codes, levels, ordered),
    "$float": lambda text: NA_REAL if text == "NA" else float(text),
    "$frame": _frame,
    "$index": lambda values, name: pd.Index(values, getattr(values, "dtype", None), name=name),
    "$list": RList,
    "$masked": np.ma.masked_array,
    "$missing": {"NA": pd.NA, "NaT": pd.NaT, "masked": np.ma.masked}.__getitem__,
    "$pandas": lambda name, values: pd.array(values, _text_dtype() if name == "str" else name),
    "$period": lambda ordinal, freq: pd.Period(ordinal=ordinal, freq=freq),
    "$polars": _polars,
    "$series": _series,
    "$sparse": lambda values, fill: pd.arrays.SparseArray(values, fill_value=fill),
    "$sparse_matrix": _sparse_matrix,
    "$strings": _strings,
    "$table": _table,
    "$timestamp": lambda text, **zone: in_zone(pd.Timestamp(text), **zone),
    "$ts": RTimeSeries,
    "$tuple": tuple,
    "$zoned": _zoned,
}


def to_text(stored: Any, indent: str = "") -> str:
    """JSON with one vector to a line, so that a diff shows which one changed."""
    compact = json.dumps(stored, ensure_ascii=False, allow_nan=False)
    items = stored.values() if isinstance(stored, dict) else stored
    if len(compact) <= 90 or not isinstance(stored, dict | list) or all(map(_is_leaf, items)):
        return compact
    if isinstance(stored, dict) and "$array" in stored:
        return compact
    inner = indent + " "
    if isinstance(stored, list):
        return "[\n" + ",\n".join(inner + to_text(x, inner) for x in stored) + f"\n{indent}]"
    pairs = (f"{inner}{to_text(key)}: {to_text(item, inner)}" for key, item in stored.items())
    return "{\n" + ",\n".join(pairs) + f"\n{indent}}}"


def _is_leaf(stored: Any) -> bool:
    return not isinstance(stored, dict | list) or "$float" in stored
