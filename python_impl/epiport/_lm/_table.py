"""The data of a fit or of a prediction: columns that are found by name and paired by position."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._lm._columns import read_column, read_matrix
from epiport._lm._times import in_units_of
from epiport._lm._values import Factor, Logical, Time, Value

# From pandas 3 on, a shallow copy is protected from changes to its source.
_SHARES_CHANGES = int(pd.__version__.partition(".")[0]) < 3


@dataclass(frozen=True)
class Dataset:
    """`frame` has a column for each name; one of the `matrices` only holds its place there.

    New data are read in the units of time of the table that was `fitted`.
    """

    argument: str
    frame: pd.DataFrame
    matrices: dict[str, pd.DataFrame] = field(default_factory=dict)
    fitted: "Dataset | None" = None

    def __len__(self) -> int:
        return len(self.frame)

    def __contains__(self, name: str) -> bool:
        return name in self.frame.columns

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.frame.columns)

    def value(self, name: str) -> Value:
        where = f"{self.argument}[{name!r}]"
        column = self.frame[name]
        if isinstance(column, pd.DataFrame):
            raise InputError(f"{self.argument} has more than one column named {name!r}")
        if name in self.matrices:
            return read_matrix(self.matrices[name], where)
        value = read_column(column, where)
        if not (self.fitted and name in self.fitted):
            return value
        if column.isna().all():  # pandas may not know what kind of value is missing
            return _all_missing(self.fitted.value(name), len(self))
        if isinstance(value, Time):
            return in_units_of(self.fitted.value(name), value, where)
        return value


def as_table(data: object, argument: str, fitted: Dataset | None = None) -> Dataset:
    """Later changes to `data` do not reach the table."""
    if isinstance(data, Dataset):
        return data
    if isinstance(data, pd.DataFrame):
        table = Dataset(argument, data.copy(deep=_SHARES_CHANGES))
    elif isinstance(data, Mapping):
        table = _from_columns(data, argument)
    else:
        got = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}"
        raise InputError(
            f"{argument} must be a DataFrame of pandas or a dict of columns, "
            f"got {got.removeprefix('builtins.')}"
        )
    if not len(table):
        raise InputError(f"{argument} has no rows")
    if not all(isinstance(label, str) for label in table.frame.columns):
        table.frame.columns = pd.Index(map(_as_name, table.frame.columns))
    return replace(table, fitted=fitted)


def is_reordering(labels: pd.Index, others: pd.Index) -> bool:
    """Whether pandas would pair the same rows in another way than their positions do."""
    return not labels.equals(others) and set(labels) == set(others)


def _all_missing(like: Value, rows: int) -> Value:
    if isinstance(like, Factor):
        return replace(like, codes=np.full(rows, -1))
    gaps = np.full(rows, np.nan)
    return replace(like, numbers=gaps) if isinstance(like, Logical | Time) else gaps


def _as_name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return ".".join(filter(None, map(str, parts)))


def _from_columns(data: Mapping[Any, Any], argument: str) -> Dataset:
    """Rows keep their labels if all the columns that have labels agree on them."""
    columns, matrices, indexes = {}, {}, []
    try:
        for label, given in data.items():
            column = pd.Series(dict(given)) if isinstance(given, Mapping) else given
            if isinstance(column, pd.Series | pd.DataFrame):
                indexes.append(column.index)
                column = column.reset_index(drop=True)
            if getattr(column, "ndim", 1) == 2:
                matrices[_as_name(label)] = pd.DataFrame(column, copy=True)
                column = np.zeros(len(column))
            # A Series is passed as a bare array, whose length pandas checks instead of padding it.
            columns[label] = column.array if isinstance(column, pd.Series) else column
        one_row = all(map(pd.api.types.is_scalar, columns.values()))
        frame = pd.DataFrame([columns] if columns and one_row else columns)
    except (ValueError, TypeError):
        raise InputError(f"{argument} must have columns that are lists of one length") from None
    if indexes and all(index.equals(indexes[0]) for index in indexes):
        frame.index = indexes[0]
    elif any(is_reordering(index, indexes[0]) for index in indexes):
        warn(
            f"the columns of {argument} have the same row labels in different orders, and are "
            "paired by position as in R; pass a DataFrame to pair them by label"
        )
    return Dataset(argument, frame, matrices)
