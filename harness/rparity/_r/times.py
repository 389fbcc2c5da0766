"""Dates, times and durations as R's Date, POSIXct and difftime."""

import contextlib
import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._errors import ConversionError
from rparity._r.vector import NA_REAL, RVector, text
from rparity._r.zones import zone_for_r


def times_from_array(values: NDArray[Any], path: str) -> RVector:
    """From datetime64 or timedelta64, of any unit."""
    kind, (unit, _) = values.dtype.kind, np.datetime_data(values.dtype)
    missing = np.isnat(values)

    def counted(elapsed: NDArray[Any], per: int) -> NDArray[np.float64]:
        return np.where(missing, NA_REAL, elapsed.astype(np.int64) / per)

    if kind == "M" and unit in ("Y", "M", "W", "D", "generic"):
        return RVector("double", counted(values.astype("M8[D]"), 1), {"class": text("Date")})
    if unit in ("Y", "M", "generic") and not missing.all():
        raise ConversionError(f"{path} has dtype {values.dtype}, which is no number of seconds")
    microseconds = in_microseconds(values, path)
    if kind == "m":
        attributes = {"class": text("difftime"), "units": text("secs")}
    else:
        attributes = {"class": text("POSIXct", "POSIXt")}
    return RVector("double", counted(microseconds, 10**6), attributes)


def in_microseconds(values: NDArray[Any], path: str) -> NDArray[Any]:
    with contextlib.suppress(OverflowError):  # before 2.5, NumPy wraps around in silence instead
        microseconds = values.astype(f"{values.dtype.kind}8[us]")
        if np.array_equal(microseconds.astype(values.dtype), values, equal_nan=True):
            return microseconds
    raise ConversionError(
        f"{path} holds a time that is finer than a microsecond, or beyond 290,000 years; "
        "round it first"
    )


def times_from_index(instants: pd.DatetimeIndex, path: str) -> RVector:
    if instants.tz is None:
        return times_from_array(instants.to_numpy(), path)
    vector = times_from_array(instants.tz_convert(None).to_numpy(), path)
    known = list(instants.dropna().to_pydatetime()) or [dt.datetime.fromtimestamp(1e9, instants.tz)]
    vector.attributes["tzone"] = text(zone_for_r(known, path))
    return vector


def times_from_scalars(items: Sequence[Any], path: str) -> RVector:
    """From datetimes or from durations, of Python, pandas or NumPy. None is NA."""
    known = [x for x in items if x is not None]
    aware = [x for x in known if isinstance(x, dt.datetime) and x.utcoffset() is not None]
    if 0 < len(aware) < len(known):
        raise ConversionError(f"{path} mixes times with a zone and without; R's vector has one")
    # One by one, since a common unit for all could overflow.
    each = [None if x is None else times_from_array(np.array([_numpy(x)]), path) for x in items]
    values = [NA_REAL if vector is None else vector.values[0] for vector in each]
    attributes = next(filter(None, each)).attributes
    if aware:
        attributes["tzone"] = text(zone_for_r(aware, path))
    return RVector("double", values, attributes)


def _numpy(time: Any) -> Any:
    if isinstance(time, pd.Timestamp | pd.Timedelta):
        return time.to_numpy()
    if isinstance(time, dt.datetime):
        offset = time.utcoffset() or dt.timedelta()
        return np.datetime64(time.replace(tzinfo=None), "us") - np.timedelta64(offset)
    if isinstance(time, dt.timedelta):
        count = time // dt.timedelta(microseconds=1)
        return np.timedelta64(count, "us") if abs(count) < 2**63 else np.timedelta64(time.days, "D")
    return time
