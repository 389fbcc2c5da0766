"""The data and the weights of `lm`, checked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._lm._evaluation import evaluate
from epiport._lm._syntax import Name
from epiport._lm._values import Integers, read_column
from epiport._parameters import Array


def as_table(data: object, argument: str) -> pd.DataFrame:
    if isinstance(data, Mapping):
        try:
            data = pd.DataFrame(dict(data))
        except (ValueError, TypeError):
            raise InputError(f"{argument} must have columns that are lists of one length") from None
    if not isinstance(data, pd.DataFrame):
        got = type(data).__name__
        raise InputError(f"{argument} must be a DataFrame or a dict of columns, got {got}")
    if not len(data):
        raise InputError(f"{argument} has no rows")
    return data


def check_weights(weights: object, data: pd.DataFrame) -> Array:
    """A weight for each row of `data`, or NaN where it is missing. None means 1 on every row."""
    if weights is None:
        return np.ones(len(data))
    if isinstance(weights, str):
        values = evaluate(Name(weights), data)
    else:
        values = read_column(_by_row(weights, data))
    if isinstance(values, Integers):
        values = values.numbers
    if not isinstance(values, np.ndarray) or not values.ndim:
        raise InputError(f"weights must be numbers, got {weights!r:.60}")
    if (invalid := (values < 0) | np.isinf(values)).any():
        raise InputError(f"weights must be finite and >= 0, got {values[invalid][0]:g}")
    return values


def _by_row(weights: Any, data: pd.DataFrame) -> pd.Series:
    try:
        column = pd.Series(weights, name="weights")
    except (ValueError, TypeError):
        raise InputError(f"weights must be a vector, got {weights!r:.60}") from None
    if len(column) != len(data):
        raise InputError(f"weights must be one for each of {len(data)} rows, got {len(column)}")
    # R would go by position and pandas by label, so a Series is taken only where both agree.
    labels = column.index
    if not (labels.equals(data.index) or labels.equals(pd.RangeIndex(len(data)))):
        raise InputError("weights has another index than the data; align it, or pass an array")
    return column
