"""The table that a model is fitted to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._fitting.series import dates_of
from epiport._parameters import Array, Parameter, as_numbers, check_times, in_range, suggestion

MOST_ROWS = 10_000
_AHEAD = Parameter("ahead", "how far to go on")
_DAYS_IN = {"hours": 1 / 24, "weeks": 7, "months": 365.25 / 12, "years": 365.25}


@dataclass(frozen=True)
class TimeScale:
    """Turns dates into the model's time, which is 0 on the `first`. Without one, times stay."""

    first: pd.Timestamp | None
    unit: pd.Timedelta

    def times(self, index: Any) -> Array:
        return np.array(index if self.first is None else (index - self.first) / self.unit, float)

    def index(self, times: Array) -> pd.Index:
        if self.first is None:
            return pd.Index(times, name="time")
        return pd.DatetimeIndex(self.first + pd.Index(times) * self.unit, name="date").round("s")

    def after(self, index: pd.Index, ahead: Any) -> Array:
        """The times that `ahead` lists, or those that go on that far at the data's usual step."""
        known = self.times(index)
        if np.ndim(ahead) == 0:
            step = np.median(np.diff(known))
            if (count := np.ceil(_AHEAD.check(ahead) / step - 1e-9)) > MOST_ROWS:
                raise InputError(f"ahead must give at most {MOST_ROWS:,} rows, got {count:.3g}")
            return np.array(known[-1] + step * np.arange(1, count + 1))
        if self.first is not None:
            ahead = self.times(dates_of(pd.DataFrame(index=pd.Index(ahead))))
        listed = np.append(known[-1], as_numbers(ahead, "ahead"))
        return check_times(listed, "the data's last time, followed by ahead,")[1:]


def checked_table(
    data: object, names: Sequence[str], rule: Parameter, time_unit: str
) -> tuple[pd.DataFrame, TimeScale]:
    """The columns `names` as floats, by time or date and in that order. A gap is NaN."""
    if not isinstance(data, pd.DataFrame | Mapping):
        raise InputError(f"data must be a DataFrame or a dict of columns, got {data!r:.60}")
    try:
        table = pd.DataFrame(data).infer_objects()
    except ValueError as error:
        raise InputError(f"data must have columns of one length: {error}") from None
    if not table.columns.is_unique:
        raise InputError(
            f"data has two columns named {table.columns[table.columns.duplicated()][0]}"
        )
    if not 2 <= len(table) <= MOST_ROWS:
        raise InputError(f"data must have from 2 to {MOST_ROWS:,} rows, got {len(table):,}")
    index = _index(table)
    if index.has_duplicates:
        raise InputError(f"data has two rows for {index.name} {said(index[index.duplicated()][0])}")
    columns = {name: _column(table, name, rule, index) for name in names}
    first = index.min() if isinstance(index, pd.DatetimeIndex) else None
    clock = TimeScale(first, pd.Timedelta(days=_DAYS_IN.get(time_unit, 1)))
    return pd.DataFrame(columns, index).sort_index(), clock


def _index(table: pd.DataFrame) -> pd.Index:
    if "time" not in table and "date" not in table and table.index.name != "time":
        if table.index.dtype.kind in "iuf":
            raise InputError(
                "data needs a column 'time', or dates as its index or in a column 'date'"
            )
        return dates_of(table)
    given = table.get("time", table.get("date", table.index))
    if given.dtype.kind not in "iuf" or given.name == "date":
        return dates_of(pd.DataFrame({"date": given}))
    times: Array = given.to_numpy(float, na_value=np.nan)
    if not np.isfinite(times).all():
        raise InputError(f"data's time must be finite, got {times[~np.isfinite(times)][0]}")
    return pd.Index(times, name="time")


def _column(table: pd.DataFrame, name: str, rule: Parameter, index: pd.Index) -> Array:
    if name not in table:
        names = [*map(str, table.columns)]
        hint = suggestion(str(name), names)
        raise InputError(f"data has no column {name!r}; it has {', '.join(names)}{hint}")
    if (present := table[name].dropna()).empty or present.dtype.kind not in "iuf":
        got = "none" if present.empty else repr(present.iloc[0])
        raise InputError(f"data[{name!r}] must have numbers, got {got}")
    values = table[name].to_numpy(float, na_value=np.nan)
    if (invalid := ~np.isnan(values) & ~in_range(rule, values)).any():
        raise InputError(
            f"data[{name!r}] must be {rule.rule}, got {values[invalid][0]:g} at "
            f"{index.name} {said(index[invalid][0])}{rule.meaning}"
        )
    return values


def without_first_incidence(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The first row has no period before it."""
    table, steps = table.copy(), np.diff(table.index)
    for name in names:
        if table[name].iloc[0] > 0:
            warn(
                f"the first row is the start, so its count of {name} is left out; to use it, add "
                "an earlier row with no count"
            )
        table.loc[table.index[0], name] = np.nan
    if names and steps.max() > 1.5 * steps.min():
        warn(
            "the rows are unevenly spaced, and each count of incidence is taken to cover all the "
            "time since the row before; for a period that is missing, add a row with no count"
        )
    return table


def said(time: Any) -> str:
    return f"{time:%Y-%m-%d}" if isinstance(time, pd.Timestamp) else f"{time:g}"
