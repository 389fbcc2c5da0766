"""deSolve's table of events: var, time, value, method."""

import math
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from epiport._engines.interruptions._layout import StateLayout
from epiport._errors import InputError
from epiport._parameters import Array, Parameter, suggestion

COLUMNS = ("var", "time", "value", "method")

_METHODS = ("replace", "add", "multiply")  # deSolve numbers them from 1
_TIME = Parameter("time", "when the event happens", low=-math.inf)
_VALUE = Parameter("value", "size of the event", low=-math.inf)
_OVERDRAWN = 1e-6  # of a class; less than this may be the solver's error


class StateChange(NamedTuple):
    """One row of the table. `label` says which, in a message."""

    label: str
    column: int
    time: float
    value: float
    method: str

    def apply(self, state: Array, layout: StateLayout) -> Array:
        before, state = state[self.column], state.copy()
        if self.method == "add":
            state[self.column] += self.value
        else:
            state[self.column] = self.value * (before if self.method == "multiply" else 1)
        overdrawn = self.value < 0 and np.any(state[self.column] < -_OVERDRAWN * abs(before))
        if overdrawn and not layout.may_be_negative(self.column):
            raise InputError(
                f"{self.label} takes {layout.columns[self.column]} to "
                f"{np.min(state[self.column]):.3g} at time {self.time:g}, but it cannot be negative"
            )
        return state


def check_table(given: object, layout: StateLayout) -> list[StateChange]:
    """The rows of a DataFrame, a dict of columns or a list of rows, in the order given."""
    table = _as_frame(given)
    source = table.attrs.get("file", "events")
    for name in COLUMNS if len(table) else ():
        if (count := list(table.columns).count(name)) != 1:
            found = [str(column) for column in table.columns]
            hint = "" if count else suggestion(name, found, "; is {!r} a misspelling?")
            raise InputError(
                f"{source} must have one column each of {', '.join(COLUMNS)}, but has {count} "
                f"called {name!r}{hint}"
            )
    # The rows of a file keep their numbers in it.
    rows = table.index if "file" in table.attrs else range(1, len(table) + 1)
    changes = []
    for row, cells in zip(rows, table.filter(COLUMNS).to_numpy(object).tolist(), strict=True):
        var, time, value, method = cells
        label = f"{source}, row {row}"
        changes.append(
            StateChange(
                label,
                _column(var, layout, label),
                _TIME.check(time, f"{label}: time"),
                _VALUE.check(value, f"{label}: value"),
                _method(method, label),
            )
        )
    return changes


def _as_frame(given: Any) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    if hasattr(given, "to_pandas"):  # polars and pyarrow
        return pd.DataFrame(given.to_pandas())
    if isinstance(given, Mapping):
        # As in R's data.frame, entries pair by position, and a single one stands for all.
        columns = {name: _cells(x) for name, x in given.items()}
        lengths = {name: len(column) for name, column in columns.items()}
        if len(several := set(lengths.values()) - {1}) > 1:
            raise InputError(f"events must have columns of one length, got {lengths}")
        rows = max(several, default=1)
        full = {name: x * rows if len(x) == 1 else x for name, x in columns.items()}
        return pd.DataFrame(full, dtype=object)
    if isinstance(given, list | tuple):
        if all(isinstance(row, Mapping) for row in given):
            return pd.DataFrame(list(given), dtype=object)
        if all(isinstance(row, list | tuple) and len(row) == len(COLUMNS) for row in given):
            return pd.DataFrame(list(given), columns=list(COLUMNS), dtype=object)
    hint = "; read a file with pandas.read_csv" if isinstance(given, str | os.PathLike) else ""
    if callable(given):
        hint = '; give a function as {"func": f, "time": times}'
    raise InputError(
        f"events must be a table of {', '.join(COLUMNS)}: a DataFrame, a dict of columns or a "
        f"list of rows; got {given!r:.60}{hint}"
    )


def _cells(column: Any) -> list[Any]:
    if isinstance(column, Mapping):  # as DataFrame.to_dict gives it
        return list(column.values())
    return list(column) if pd.api.types.is_list_like(column, allow_sets=False) else [column]


def _by_number(cell: object, choices: Any) -> object:
    """The choice that `cell` stands for if it is a number from 1, or else `cell` itself."""
    numbers = {text: x for k, x in enumerate(choices, 1) for text in (f"{k}", f"{k}.0")}
    return numbers.get(str(cell), cell)


def _column(var: object, layout: StateLayout, label: str) -> int:
    name = _by_number(var, layout.numbered)
    if not isinstance(name, str) or name not in layout.columns:
        raise InputError(
            f"{label}: var must be a state's name, or its number from 1; got {name!r:.60}, and "
            + layout.choices(str(name))
        )
    return layout.columns.index(name)


def _method(cell: object, label: str) -> str:
    """As in R, the start of a name will do: "mult"."""
    text = str(_by_number(cell, _METHODS)).lower()
    for method in _METHODS:
        if text and method.startswith(text):
            return method
    raise InputError(
        f"{label}: method must be 'replace', 'add' or 'multiply' (or 1, 2 or 3); got {cell!r:.60}"
    )
