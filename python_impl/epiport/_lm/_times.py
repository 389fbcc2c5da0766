"""Dates, times and durations in R's units, and the units of what is computed from them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._lm._printing import as_text
from epiport._lm._values import Factor, Time, Value, merged, numbers

UNITS = {"secs": 1.0, "mins": 60.0, "hours": 3600.0, "days": 86400.0, "weeks": 604800.0}
DAY = UNITS["days"]

_COMPARISONS = ("==", "!=", "<", ">", "<=", ">=", "%in%")
_KEEP_UNITS = "+ - abs c ceiling floor max mean median min pmax pmin"
_WRITTEN = re.compile(r"\d{4}([-/])\d\d?\1\d\d?( \d\d?:\d\d(:\d\d(\.\d+)?)?)?")


def read_times(column: pd.Series, where: str, *, elapsed: bool) -> Time:
    """Whole days without a time zone count in days, and anything else in seconds."""
    try:
        times: Any = (pd.TimedeltaIndex if elapsed else pd.DatetimeIndex)(column.array)
    except (ValueError, TypeError):
        raise InputError(f"{where} must hold times of one zone, or all without one") from None
    if zone := getattr(times, "tz", None):
        times = times.tz_convert(None)
    since = times.to_numpy() if elapsed else times.to_numpy() - np.datetime64(0, "s")
    seconds = Time(since / np.timedelta64(1, "s"), 1.0, elapsed, zone)
    if zone or (seconds.numbers % DAY > 0).any():
        return replace(seconds, in_doubt=elapsed)
    return replace(in_unit(seconds, DAY), in_doubt=not elapsed)


def in_unit(time: Time, unit: float) -> Time:
    return replace(time, numbers=time.numbers * time.unit / unit, unit=unit)


def in_units_of(fitted: Value, new: Time, where: str) -> Time:
    """New data count in the fit's unit, even if they alone would count in another."""
    if not isinstance(fitted, Time) or _kind(fitted) != _kind(new):
        raise InputError(f"{where} must hold {_kind(fitted)}, as in the fit, got {_kind(new)}")
    return replace(in_unit(new, fitted.unit), zone=fitted.zone, in_doubt=fitted.in_doubt)


def time_names(time: Time) -> tuple[str, ...]:
    """As R 4.3 and later name them: a midnight by its date alone."""
    if time.elapsed:
        return tuple(map(as_text, time.numbers))
    seconds = np.floor(time.numbers) * DAY if time.unit == DAY else time.numbers
    if (seconds % 1).any():
        raise InputError("times must be whole seconds to be the levels of a factor")
    clock = pd.to_datetime(seconds.astype(np.int64), unit="s", utc=True).tz_convert(time.zone)
    return tuple(text.removesuffix(" 00:00:00") for text in clock.strftime("%Y-%m-%d %H:%M:%S"))


def times_as_factor(time: Time) -> Factor:
    codes, distinct = pd.factorize(time.numbers, sort=True)
    return merged(Factor(codes, time_names(replace(time, numbers=distinct))))


def written_time(text: str, like: Time) -> Time:
    """A date such as "2021-03-04", or a time of that day, to compare with `like`."""
    if like.zone and str(like.zone).upper() != "UTC":
        raise InputError(
            f"R would read {text!r} in the time zone of its computer, not in {like.zone}; "
            "make the comparison in pandas, or remove the zone"
        )
    moment = pd.to_datetime(text, errors="coerce") if _WRITTEN.fullmatch(text) else pd.NaT
    if like.elapsed or not isinstance(moment, pd.Timestamp):
        wanted = "a number" if like.elapsed else "a date like '2021-03-04'"
        raise InputError(f"{wanted} is needed, got {text!r}")
    seconds = moment.timestamp()
    return replace(like, numbers=np.array(seconds // DAY if like.unit == DAY else seconds))


def with_units(name: str, compute: Callable[[list[Value]], Value], values: list[Value]) -> Value:
    """`compute(values)`, for the function or operator `name` when some value is a `Time`."""
    keeps_units = name in _KEEP_UNITS.split()
    if keeps_units or name in (*_COMPARISONS, "/"):
        given, values = values, _in_one_unit(name, values)
        _warn_of_dates_among_times(given)
    if keeps_units or name in (*_COMPARISONS, "%%", "%/%"):
        _warn_of_bare_numbers(values)
    result, times = compute(values), [x for x in values if isinstance(x, Time)]
    moments = [x for x in times if not x.elapsed]
    if name == "-" and len(moments) == 2:
        return _difference(Time(numbers(result), moments[0].unit, elapsed=True))
    is_scaled = name == "*" or (name == "/" and values[0] is times[0])
    if keeps_units or (is_scaled and len(times) == 1 and not moments):
        in_doubt = any(x.in_doubt for x in moments or times)
        return replace((moments or times)[0], numbers=numbers(result), in_doubt=in_doubt)
    return result


def _warn_of_dates_among_times(values: list[Value]) -> None:
    moments = [x for x in values if isinstance(x, Time) and not x.elapsed]
    if any(x.unit != DAY for x in moments) and any(
        x.unit == DAY and not x.in_doubt for x in moments
    ):
        warn(
            "a date beside a time of day is taken as its midnight, where R may mix up days and "
            "seconds; put as.Date() around the time to work in whole days"
        )


def _warn_of_bare_numbers(values: list[Value]) -> None:
    """0 is the same in every unit."""
    doubtful = [x for x in values if isinstance(x, Time) and x.elapsed and x.in_doubt]
    bare = (numbers(x) for x in values if not isinstance(x, Time | Factor | str))
    if doubtful and any((np.abs(x) > 0).any() for x in bare):
        unit = next(name for name, size in UNITS.items() if size == doubtful[0].unit)
        warn(
            f"a number beside a duration that is not whole days is taken in {unit!r}, where R "
            "would use the difftime's own unit; choose one, as in as.numeric(x, units = 'days')"
        )


def _in_one_unit(name: str, values: list[Value]) -> list[Value]:
    times = [x for x in values if isinstance(x, Time)]
    moments = [x for x in times if not x.elapsed]
    kinds = sorted({_kind(x) for x in times})
    if len(kinds) > 1 and not (name in ("+", "-") and len(moments) == 1):
        raise InputError(f"{' and '.join(kinds)} cannot be combined")
    if len(kinds) > 1:
        unit = moments[0].unit
    elif len({x.unit for x in times}) == 1 or (name in ("pmax", "pmin") and not moments):
        unit = times[0].unit
    else:
        unit = 1.0

    def converted(value: Value) -> Value:
        if isinstance(value, str) and name in _COMPARISONS:
            return written_time(value, times[0])
        if not isinstance(value, Time) or value.unit == unit:
            return value
        value = in_unit(value, unit)
        # A date moves by whole days.
        return replace(value, numbers=np.round(value.numbers)) if moments and unit == DAY else value

    return [converted(value) for value in values]


def _difference(time: Time) -> Time:
    """R gives a difference of times in the largest unit, up to days, that the smallest reaches."""
    sizes = np.abs(time.numbers[np.isfinite(time.numbers)])
    if time.unit == DAY or not sizes.size:
        return time
    return in_unit(time, max((x for x in UNITS.values() if x <= min(sizes.min(), DAY)), default=1))


def _kind(value: Value) -> str:
    if not isinstance(value, Time):
        return "text or categories" if isinstance(value, Factor) else "numbers"
    return "durations" if value.elapsed else f"times {'with' if value.zone else 'without'} a zone"
