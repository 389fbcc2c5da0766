"""Digests of inputs, by which a recording tells that R would still get the same arguments.

The same code builds other dtypes in pandas 2 and pandas 3: text is `object` or `str`, times count
nanoseconds or microseconds, and zones come from pytz or zoneinfo. R gets the same from both, so a
digest is taken of one spelling for all of them.
"""

import contextlib
import json
from typing import Any

import numpy as np
import pandas as pd

from rparity._errors import ConversionError
from rparity._r.times import in_microseconds
from rparity._r.zones import name_of
from rparity._stored.files import checksum
from rparity._stored.notation import decode, encode


def fingerprint(inputs: dict[str, Any]) -> str:
    return _to_nine_digits(_respelled(encode(inputs)))


def has_fingerprint(inputs: dict[str, Any], recorded: str) -> bool:
    """Earlier recordings hold a digest of the inputs as they were spelled, and still count."""
    stored = encode(inputs)
    return recorded == _to_nine_digits(stored) or recorded == _to_nine_digits(_respelled(stored))


def _to_nine_digits(stored: Any) -> str:
    """Inputs computed on another machine may differ in their last bits."""
    return checksum(json.loads(json.dumps(stored), parse_float=lambda x: f"{float(x):.9g}"))[:12]


def _respelled(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_respelled(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    fields = {key: _respelled(item) for key, item in stored.items()}
    match fields:
        case {"$frame": _, "columns": columns}:
            return fields | {"columns": [_column(column) for column in columns]}
        case {"$series": values}:
            return fields | {"$series": _column(values)}
        case {"$index": labels}:
            return fields | {"$index": _labels(labels)}
        case {"$timedelta": duration}:
            return {"$timedelta": {"$numpy": _times(np.asarray(decode(duration)))}}
        case {"$timestamp": _} | {"$datetime": _}:
            fields.pop("library", None)
        case {"$strings": texts}:  # which NumPy 1 reads back as objects
            return texts
        case {"type": "decimal", "digits": [32 | 64, *digits]}:  # and an older pyarrow widens
            return fields | {"digits": [128, *digits]}
    return fields


def _column(stored: dict[str, Any]) -> Any:
    dtype = stored.get("$array") or stored.get("$pandas", "")
    if dtype == "object" and pd.api.types.infer_dtype(decode(stored)) == "string":
        texts = [x if isinstance(x, str) else None for x in stored["values"]]
        return {"$pandas": "str", "values": texts}
    if "$zoned" not in stored and not dtype.startswith(("datetime64", "timedelta64")):
        return stored
    times = decode(stored)
    if (zone := getattr(times, "tz", None)) is None:
        return _times(np.asarray(times))
    return {"$zoned": _times(times.tz_convert(None).to_numpy()), "zone": name_of(zone) or str(zone)}


def _labels(stored: dict[str, Any]) -> Any:
    """pandas 3 keeps a RangeIndex through many operations after which pandas 2 lists the rows."""
    if "$range" not in stored and stored.get("$array") != "int64":
        return _column(stored)
    rows = np.asarray(decode(stored), np.int64)
    counted = range(len(rows))
    return encode(counted if np.array_equal(rows, counted) else rows)


def _times(times: Any) -> Any:
    with contextlib.suppress(ConversionError):  # they are finer than a microsecond, or too far off
        times = in_microseconds(times, "the value")
    return encode(times)
