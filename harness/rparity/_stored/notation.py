"""Python values as JSON that gives back the same types and the same bits.

What JSON lacks is an object whose first key starts with "$". Reading builds data only.
"""

import datetime as dt
import json
import math
import zoneinfo
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from rparity._errors import ConversionError
from rparity._r.vector import NA_REAL, RList, is_na_real


def encode(value: Any) -> Any:
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) is float:
        return (
            value
            if math.isfinite(value)
            else {"$float": "NA" if is_na_real(value) else repr(value)}
        )
    if isinstance(value, Mapping):
        if all(type(key) is str and not key.startswith("$") for key in value):
            return {key: encode(item) for key, item in value.items()}
        return {"$dict": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple):
        items = [encode(item) for item in value]
        return (
            items
            if type(value) is list
            else {"$list" if isinstance(value, RList) else "$tuple": items}
        )
    return _encode_array(value) or _encode_scalar(value)


def _encode_array(value: Any) -> dict[str, Any] | None:
    if isinstance(value, np.ma.MaskedArray):
        return {"$masked": encode(value.data), "mask": encode(np.ma.getmaskarray(value))}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufcmMOU":
        flat = value.ravel().astype(str) if value.dtype.kind == "M" else value.ravel()
        items = (flat.astype(np.int64) if flat.dtype.kind == "m" else flat).tolist()
        return {"$array": str(value.dtype), "shape": list(value.shape), "values": encode(items)}
    if isinstance(value, pd.DataFrame):
        columns = [encode(_data(column)) for _, column in value.items()]
        return {"$frame": encode(value.columns), "index": encode(value.index), "columns": columns}
    if isinstance(value, pd.Series):
        return {
            "$series": encode(_data(value)),
            "index": encode(value.index),
            "name": encode(value.name),
        }
    if isinstance(value, pd.RangeIndex):
        return {
            "$index": encode(range(value.start, value.stop, value.step)),
            "name": encode(value.name),
        }
    if isinstance(value, pd.Index):
        return {"$index": encode(_data(value)), "name": encode(value.name)}
    if isinstance(value, pd.Categorical):
        codes = value.codes.tolist()
        return {"$factor": encode(value.categories), "ordered": bool(value.ordered), "codes": codes}
    if isinstance(value, ExtensionArray):
        present = [
            None if pd.isna(x) else x.item() if isinstance(x, np.generic) else x for x in value
        ]
        return {"$pandas": str(value.dtype), "values": encode(present)}
    return None


def _data(labelled: Any) -> Any:
    return labelled.to_numpy() if isinstance(labelled.dtype, np.dtype) else labelled.array


def _encode_scalar(value: Any) -> dict[str, Any]:
    if isinstance(value, np.generic):
        return {"$numpy": encode(np.asarray(value))}
    if value is pd.NA or value is pd.NaT:
        return {"$missing": "NA" if value is pd.NA else "NaT"}
    if isinstance(value, range):
        return {"$range": [value.start, value.stop, value.step]}
    if isinstance(value, complex):
        return {"$complex": [encode(value.real), encode(value.imag)]}
    if isinstance(value, bytes):
        return {"$bytes": value.hex()}
    if isinstance(value, dt.datetime):
        tag = "$timestamp" if isinstance(value, pd.Timestamp) else "$datetime"
        return {tag: value.isoformat(), "zone": getattr(value.tzinfo, "key", None)}
    if isinstance(value, dt.date):
        return {"$date": value.isoformat()}
    if isinstance(value, dt.timedelta):
        return {"$duration": [value.days, value.seconds, value.microseconds]}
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


def _series(values: Any, index: Any, name: Any = None) -> "pd.Series[Any]":
    return pd.Series(values, index=index, name=name, dtype=values.dtype)


def _frame(names: Any, index: Any, columns: list[Any]) -> pd.DataFrame:
    rows = pd.RangeIndex(len(index))
    frame = pd.DataFrame({j: _series(x, rows) for j, x in enumerate(columns)}, index=rows)
    return frame.set_axis(index).set_axis(names, axis=1)


def _in_zone(instant: Any, zone: str | None) -> Any:
    return instant.astimezone(zoneinfo.ZoneInfo(zone)) if zone else instant


_DECODERS: dict[str, Callable[..., Any]] = {
    "$array": _array,
    "$bytes": bytes.fromhex,
    "$complex": lambda parts: complex(*parts),
    "$date": dt.date.fromisoformat,
    "$datetime": lambda text, zone: _in_zone(dt.datetime.fromisoformat(text), zone),
    "$dict": dict,
    "$duration": lambda parts: dt.timedelta(*parts),
    "$factor": lambda levels, ordered, codes: pd.Categorical.from_codes(codes, levels, ordered),
    "$float": lambda text: NA_REAL if text == "NA" else float(text),
    "$frame": _frame,
    "$index": lambda values, name: pd.Index(values, getattr(values, "dtype", None), name=name),
    "$list": RList,
    "$masked": np.ma.masked_array,
    "$missing": {"NA": pd.NA, "NaT": pd.NaT}.__getitem__,
    "$numpy": lambda array: array[()],
    "$pandas": lambda dtype, values: pd.array(values, dtype=dtype),
    "$range": lambda parts: range(*parts),
    "$series": _series,
    "$timestamp": lambda text, zone: _in_zone(pd.Timestamp(text), zone),
    "$tuple": tuple,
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
