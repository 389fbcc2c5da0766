"""Reducing the many containers of Python and pandas to arrays that can be compared."""

import datetime as dt
import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from rparity._frames import is_sparse

_NESTED = (Mapping, list, tuple, range, np.ndarray, pd.Series, pd.DataFrame, ExtensionArray)


def unnamed(value: Any) -> Any:
    """A Series indexed by position is a plain vector."""
    if isinstance(value, pd.Series) and (value.empty or value.index.dtype.kind in "iu"):
        return value.array
    return value


def bare_columns(table: Any) -> list[Any]:
    """A DataFrame's columns, without its index."""
    if set(table.dtypes) == {np.dtype(float)}:  # as most are; a Series for each is slow to make
        return list(table.to_numpy().T)
    return [column.array for _, column in table.items()]


def has_items(value: Any) -> bool:
    return isinstance(value, _NESTED) and getattr(value, "ndim", 1) > 0


def holds_containers(value: Any) -> bool:
    dtype: Any = getattr(value, "dtype", None)
    holds_objects = isinstance(value, list | tuple) or (
        getattr(dtype, "kind", "") == "O" and str(dtype) == "object"  # str() alone is slow
    )
    if not (holds_objects and has_items(value)):
        return False
    kinds = set(map(type, value.flat if isinstance(value, np.ndarray) else value))
    mixed = str in kinds and not kinds.isdisjoint({int, float}) and isinstance(value, list | tuple)
    return mixed or any(issubclass(kind, _NESTED) or hasattr(kind, "toarray") for kind in kinds)


def is_regular(nested: Any) -> bool:
    """Whether nested lists spell an array of numbers."""
    try:
        return np.asarray(nested).dtype.kind in "biufc"
    except (ValueError, TypeError):
        return False


def is_logical(value: Any) -> bool:
    return type(value) is bool or getattr(getattr(value, "dtype", None), "kind", "") == "b"


def plain_array(value: Any) -> NDArray[Any]:
    """Numbers as floats or complex with NaN for missing; anything else as objects with None."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), None, value.data.astype(object))  # type: ignore[call-overload]
    if isinstance(value, pd.Categorical):
        value = value.rename_categories(str)
    array = np.asarray(value.toarray() if is_sparse(value) else value)
    if array.dtype.kind in "biufc":
        return array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    flat = array.flat if array.dtype.kind in "mM" else np.asarray(value, dtype=object).flat
    items = [_element(item) for item in flat]
    if all(
        item is None or isinstance(item, numbers.Complex | Decimal | np.bool_) for item in items
    ):
        kind = complex if any(isinstance(x, complex | np.complexfloating) for x in items) else float
        return np.array([math.nan if x is None else x for x in items], kind).reshape(array.shape)
    return np.fromiter(items, dtype=object).reshape(array.shape)


def _element(item: Any) -> Any:
    if item is None or pd.isna(item) is True or pd.isna(item) is np.True_:
        return None
    if isinstance(item, dt.date | np.datetime64):
        return pd.Timestamp(item)
    return pd.Timedelta(item) if isinstance(item, dt.timedelta | np.timedelta64) else item


def same_element(expected: Any, actual: Any) -> bool:
    return bool(_element(expected) == _element(actual))


def python_scalar(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    return value.item() if isinstance(value, np.generic) else value


def broadcast(scalar: Any, like: Any) -> Any:
    """`scalar` in the shape of `like`."""
    if isinstance(like, Mapping):
        return {name: broadcast(scalar, item) for name, item in like.items()}
    if isinstance(like, pd.DataFrame):
        return pd.DataFrame(scalar, index=like.index, columns=like.columns)
    if isinstance(like, pd.Series):
        return pd.Series(scalar, index=like.index)
    if holds_containers(like):
        return [broadcast(scalar, item) for item in like]
    return np.full(np.shape(like), scalar)
