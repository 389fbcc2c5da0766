"""An array that R takes for a time series."""

import math
import numbers
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd

from rparity._frames import as_pandas
from rparity._r.vector import NA_REAL


class RTimeSeries(np.ndarray[Any, Any]):
    """A NumPy array that reaches R as a time series, of class `ts`.

    To a port it is an array that also has `frequency`, `start` and `columns`. An array that is
    computed from it and has its shape, such as its logarithm, keeps them. A slice does not.

    Parameters
    ----------
    values
        Numbers: a vector, or a matrix or DataFrame with a column for each series. If they have an
        index of dates, the dates must be evenly spaced.
    frequency
        The number of observations in one unit of time: 12 for months in a year, 7 for days in a
        week. It is read from a pandas index of months, quarters or years, and must be given for
        other dates. Without dates it is 1 by default.
    start
        The time of the first observation: a number, or a unit and a position in it, counted from
        1, such as ``(2020, 3)``. It is read from the same indexes, and is otherwise 1 by default.
    columns
        The names of a matrix's series. By default they are a DataFrame's column names.

    Examples
    --------
    >>> from rparity import RFunction, RTimeSeries
    >>> cases = RTimeSeries([5, 6, 9], frequency=12, start=(2020, 3))
    >>> changes = RFunction("base::diff", attributes=["start"])(cases)
    >>> changes["value"].tolist(), changes["start"].tolist()
    ([1, 3], [2020.0, 4.0])
    """

    frequency: float | None
    start: float
    columns: tuple[str, ...] | None

    def __new__(
        cls,
        values: Any,
        frequency: float | None = None,
        start: float | Sequence[float] | None = None,
        *,
        columns: Sequence[str] | None = None,
    ) -> Self:
        values = as_pandas(values)
        series: Self = _numbers(values).view(cls)
        if isinstance(values, pd.DataFrame) and columns is None:
            columns = list(map(str, values.columns))
        if columns is not None and series.shape[1:] != (len(columns),):
            raise ValueError(f"{len(columns)} columns are named, but the shape is {series.shape}")
        usual, first = _timing(values, needed=frequency is None)
        frequency = usual if frequency is None else frequency
        if not (_is_finite(frequency) and frequency > 0):
            raise ValueError(f"frequency must be a positive number, got {frequency!r}")
        if start is None:
            start = first if frequency == usual else 1
        series.frequency = int(frequency) if frequency == int(frequency) else float(frequency)
        series.start = _time(start, frequency)
        series.columns = None if columns is None else tuple(map(str, columns))
        return series

    def __array_finalize__(self, origin: Any) -> None:
        # The shape is noted, since NumPy 1's `repeat` lends the origin that of its result.
        self._shape: tuple[int, ...] = self.shape
        self.frequency, self.start, self.columns = None, 1.0, None
        if isinstance(origin, RTimeSeries):
            series: RTimeSeries = origin
            if series._shape == series.shape == self.shape:
                self.frequency, self.start = series.frequency, series.start
                self.columns = series.columns

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array.shape == self.shape:
            return super().__array_wrap__(array, context)
        return np.asarray(array)[()]  # a scalar if it has no dimension

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> Any:
        return with_timing, (np.asarray(self), timing_of(self))

    def __repr__(self) -> str:
        values = repr(np.asarray(self))
        if not (timing := timing_of(self)):
            return values
        return f"RTimeSeries({values}, {', '.join(f'{k}={x!r}' for k, x in timing.items())})"


def timing_of(value: Any) -> dict[str, Any]:
    """The keywords that make `value` of its numbers. Empty unless it is a time series."""
    if not isinstance(value, RTimeSeries) or value.frequency is None:
        return {}
    named = {"columns": list(value.columns)} if value.columns else {}
    return {"frequency": value.frequency, "start": value.start, **named}


def with_timing(array: Any, timing: dict[str, Any]) -> Any:
    """`array` as such a time series, if it can be one."""
    if not (timing and array.size and array.ndim in (1, 2) and array.dtype.kind in "biuf"):
        return array
    fits = array.shape[1:] == (len(timing.get("columns", ())),)
    return RTimeSeries(array, **timing | ({} if fits else {"columns": None}))


def _numbers(values: Any) -> Any:
    if isinstance(values, pd.DataFrame) and values.size:
        return np.column_stack([_numbers(column) for _, column in values.items()])
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), NA_REAL, values.data)
    array = np.array(values)
    if array.dtype == object:
        items = np.where(pd.isna(array), NA_REAL, array)
        if all(isinstance(x, numbers.Real) for x in items.flat):
            array = items.astype(float)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"a time series holds real numbers, got {values!r:.80}")
    if array.ndim not in (1, 2) or not array.size:
        raise ValueError(f"a time series is a non-empty vector or matrix, got shape {array.shape}")
    return array


def _timing(values: Any, *, needed: bool) -> tuple[float, float | tuple[int, int]]:
    """The frequency and the start that `values` bring with them."""
    if timing := timing_of(values):
        return timing["frequency"], timing["start"]
    index = getattr(values, "index", None)
    if isinstance(index, pd.PeriodIndex):  # with the one after, so that a lone period has a step
        index = pd.PeriodIndex(index.append(index[-1:] + 1)).to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        return 1, 1
    dates = index.tz_localize(None)
    steps = set(np.diff(dates.year * 12 + dates.month))
    by_month = (len(set(dates.day)) == 1 or dates.is_month_end.all()) and len(steps) == 1
    if by_month and (step := steps.pop()) in (1, 2, 3, 4, 6, 12):
        return 12 // step, (dates[0].year, (dates[0].month - 1) // step + 1)
    is_even = by_month or any(
        x[1:].size == 0 or (x[1:] - x[:-1]).nunique() == 1 for x in (dates, index)
    )
    is_even = is_even or pd.infer_freq(dates) in ("B", "bh")
    if not (is_even and index.is_monotonic_increasing and index.is_unique):
        raise ValueError("the dates are not evenly spaced and rising; sort them, or use .asfreq()")
    if needed:
        raise ValueError("these dates need a frequency, such as 7 for days or 52 for weeks")
    return 1, 1


def _time(start: Any, frequency: float) -> float:
    parts = list(start) if np.ndim(start) == 1 else [start]
    if len(parts) not in (1, 2) or not all(map(_is_finite, parts)):
        raise ValueError(f"start must be a number, or a pair such as (2020, 3), got {start!r}")
    return float(parts[0] + (parts[1] - 1) / frequency if len(parts) == 2 else parts[0])


def _is_finite(number: Any) -> bool:
    return isinstance(number, numbers.Real) and math.isfinite(number)
