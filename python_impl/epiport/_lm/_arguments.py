"""The arguments of `lm` that give a value to each row: weights, a subset and an offset."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._lm._columns import read_column
from epiport._lm._evaluation import evaluate
from epiport._lm._syntax import Name, Node, parse
from epiport._lm._table import Dataset, is_reordering
from epiport._lm._values import Integers, Logical, Value
from epiport._parameters import Array


@dataclass(frozen=True)
class ByRow:
    """`given` is the caller's text, or a copy of the vector. `shown` stands for it in the call."""

    given: str | pd.Series
    shown: Node
    numbers: Array


def by_row(argument: str, given: Any, data: Dataset) -> ByRow:
    """`given` is a column's name, an R expression of the columns, or a vector. NaN is missing."""
    if isinstance(given, str):
        shown = Name(given) if given in data else _expression(argument, given)
        value = evaluate(shown, data)
    else:
        shown, given = Name(argument), _vector(argument, given, data)
        value = read_column(given, repr(argument))
    numbers = _numbers(argument, value)
    if numbers is None or numbers.shape != (len(data),):
        wanted = "True or False" if argument == "subset" else "numbers, one"
        got = given if isinstance(given, str) else given[:5].tolist()
        raise InputError(f"{argument} must be {wanted} for each row, got {got!r:.60}")
    return ByRow(given, shown, numbers)


def check_weights(weights: Array) -> Array:
    if (invalid := (weights < 0) | np.isinf(weights)).any():
        raise InputError(f"weights must be finite and >= 0, got {weights[invalid][0]:g}")
    return weights


def _expression(argument: str, text: str) -> Node:
    try:
        return parse(text)
    except (InputError, RecursionError):
        raise InputError(
            f"{argument} must be a column's name or an R expression, got {text!r:.60}"
        ) from None


def _numbers(argument: str, value: Value) -> Array | None:
    """A subset cannot be row numbers, which R counts from 1 and Python from 0."""
    if argument == "subset":
        return value.numbers if isinstance(value, Logical) else None
    if isinstance(value, Integers):
        return value.numbers
    return value if isinstance(value, np.ndarray) else None


def _vector(argument: str, given: Any, data: Dataset) -> pd.Series:
    try:
        column: pd.Series = pd.Series(given, copy=True)
    except (ValueError, TypeError):
        raise InputError(f"{argument} must be a vector, got {given!r:.60}") from None
    if len(column) != len(data):
        raise InputError(f"{argument} must be one for each of {len(data)} rows, got {len(column)}")
    # R would go by position and pandas by label, so the caller's meaning is in doubt.
    if isinstance(given, pd.Series | dict) and is_reordering(column.index, data.frame.index):
        message = f"{argument} has another index than the data, with its labels in another order"
        if not column.index.equals(pd.RangeIndex(len(data))):
            raise InputError(f"{message}; align it, or pass an array")
        warn(f"{message}, and is paired with them by position as in R")
    return column
