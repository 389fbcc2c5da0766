"""Taking a call's arguments apart into scalars, vectors and matrices, and putting them back.

Whatever is changed goes back into the container that it came in: a list stays a list.
"""

import pickle
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._frames import is_sparse
from rparity._r.objects import RObject, Step
from rparity._r.time_series import RTimeSeries, timing_of, with_timing
from rparity._r.vector import NA_REAL, RCode, RList

Inputs: TypeAlias = dict[str, Any]
Place: TypeAlias = tuple[Any, ...]
"""An argument's name, then the keys that lead to a value inside it."""

Array: TypeAlias = NDArray[Any]

_MOST_PARTS = 40


def as_array(leaf: Any) -> Array | None:
    """Numbers as floats, logicals, or text as objects. None for anything else, as for code."""
    if isinstance(leaf, pd.Categorical) or getattr(leaf, "dtype", None) == "category":
        return None
    if isinstance(leaf, pd.Series | pd.api.extensions.ExtensionArray):
        is_number = leaf.dtype.kind in "iuf"
        leaf = leaf.to_numpy(float, na_value=NA_REAL) if is_number else leaf.to_numpy()
    if isinstance(leaf, RList) or not (np.isscalar(leaf) or _is_plain_sequence(leaf)):
        return None
    try:
        array = np.asarray(leaf)
    except ValueError:
        return None
    if array.dtype.kind in "biuf":
        return array if array.dtype.kind == "b" else array.astype(float)
    items = np.asarray(leaf, dtype=object)
    present = _present(items.flat)
    if present and all(isinstance(x, str) and not isinstance(x, RCode) for x in present):
        return items
    if present and all(type(x) in (int, float) for x in present):
        return np.where(pd.isna(items), NA_REAL, items).astype(float)
    return None


def _present(items: Iterable[Any]) -> list[Any]:
    return [x for x in items if not (x is None or (isinstance(x, float) and x != x))]


def _is_plain_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or type(value) in (np.ndarray, RTimeSeries)


def like(leaf: Any, array: Array) -> Any:
    """`array` in the container of `leaf`, and as integers if `leaf` was and it still can be."""
    if array.dtype.kind == "f" and holds_integers(leaf) and is_whole(array, strictly=True):
        array = array.astype(np.int64)
    if array.ndim == 0:
        return array.item()
    if isinstance(leaf, pd.Series):
        index = leaf.index if len(leaf) == len(array) else None
        return pd.Series(array, index=index, name=leaf.name)
    if isinstance(leaf, list | tuple | range):
        return tuple(array.tolist()) if isinstance(leaf, tuple) else array.tolist()
    return with_timing(array, timing_of(leaf))


def holds_integers(leaf: Any) -> bool:
    if isinstance(leaf, list | tuple):
        present = _present(leaf)
        return bool(present) and all(map(holds_integers, present))
    kind = getattr(getattr(leaf, "dtype", None), "kind", "")
    return type(leaf) in (int, range) or kind in ("i", "u")


def is_whole(array: Array, *, strictly: bool = False) -> bool:
    """`strictly` also asks that none is missing or infinite."""
    finite = array[np.isfinite(array)]
    is_complete = finite.size == array.size or not strictly
    return is_complete and bool(np.all((finite == np.round(finite)) & (np.abs(finite) < 2**53)))


def _parts(value: Any) -> dict[Any, Any] | None:
    """The parts of a value that is a collection of things with their own meanings."""
    if isinstance(value, Step):
        return dict(value.arguments)
    if isinstance(value, Mapping) and not is_sparse(value):
        return dict(value)
    if isinstance(value, pd.DataFrame):
        return dict(value.items()) if value.columns.is_unique else None
    if isinstance(value, pd.Series) and value.index.dtype.kind not in "iu":
        is_record = value.index.is_unique and len(value) <= _MOST_PARTS
        return dict(zip(value.index, value.tolist(), strict=True)) if is_record else None
    if isinstance(value, list | tuple) and len(value) <= _MOST_PARTS and as_array(value) is None:
        return dict(enumerate(value)) if any(as_array(x) is not None for x in value) else None
    return None


def leaves(value: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    if (parts := _parts(value)) is None:
        yield place, value
        return
    for key, part in parts.items():
        yield from leaves(part, (*place, key))


def leaf_at(value: Any, place: Place) -> Any:
    for key in place:
        value = value.arguments[key] if isinstance(value, Step) else value[key]
    return value


def replaced(value: Any, place: Place, new: Any) -> Any:
    """A copy of `value` with `new` at `place`."""
    if not place:
        return new
    if isinstance(value, Step):
        return Step(value.function, replaced(value.arguments, place, new))
    key, rest = place[0], place[1:]
    part = replaced(value[key], rest, new) if rest else new
    if isinstance(value, Mapping):
        return {**value, key: part}
    if isinstance(value, pd.Series):
        return pd.Series({**value.to_dict(), key: part}, name=value.name)
    if isinstance(value, pd.DataFrame):
        changed = value.copy()
        changed[key] = part
        return changed
    items = [part if i == key else item for i, item in enumerate(value)]
    return tuple(items) if isinstance(value, tuple) else type(value)(items)


def with_array(inputs: Inputs, place: Place, array: Array) -> Inputs:
    """A copy of `inputs` with `array` at `place`, in the container that was there."""
    changed: Inputs = replaced(inputs, place, like(leaf_at(inputs, place), np.asarray(array)))
    return changed


def row_counts(value: Any, place: Place = ()) -> dict[Place, int]:
    """The length of everything that can be made longer or shorter. A table counts as one."""
    if not isinstance(value, pd.DataFrame) and (parts := _parts(value)) is not None:
        found = (row_counts(part, (*place, key)) for key, part in parts.items())
        return {where: n for counts in found for where, n in counts.items()}
    if isinstance(value, list | tuple) and any(isinstance(x, RCode) for x in value):
        return {}
    tabular = pd.DataFrame | pd.Series | pd.api.extensions.ExtensionArray
    has_rows = isinstance(value, tabular) or (
        _is_plain_sequence(value) and getattr(value, "ndim", 1) > 0
    )
    return {place: len(value)} if has_rows else {}


def taken(value: Any, rows: Array) -> Any:
    """Those rows of a vector, matrix or table."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.iloc[rows].reset_index(drop=True)
    if isinstance(value, list | tuple | range):
        items = [value[i] for i in rows]
        return tuple(items) if isinstance(value, tuple) else items
    return with_timing(value[rows], timing_of(value))


def form_of(value: Any) -> str:
    """What sort of value this is, its size and numbers apart."""
    if (array := as_array(value)) is None:
        return str(value.dtype) if isinstance(value, np.ndarray) else type(value).__name__
    return f"{array.dtype.kind}{max(array.ndim, 1)}"


def fingerprint(inputs: Inputs) -> bytes:
    """The same for equal inputs, whichever objects they happen to share."""
    parts = []
    for place, leaf in leaves(inputs):
        array = as_array(leaf)
        if isinstance(leaf, RObject):
            content = leaf.serialized
        elif is_sparse(leaf):
            cells = leaf.tocoo()
            entries = (x.tolist() for x in (*cells.coords, cells.data))
            content = repr([cells.shape, *entries]).encode()
        elif array is None or array.dtype == object:
            content = repr(list(leaf) if row_counts(leaf) else leaf).encode(errors="replace")
        else:
            content = array.tobytes() + repr(timing_of(leaf) or "").encode()
        parts.append(pickle.dumps((repr(place), array is not None and array.shape)) + content)
    return b"".join(sorted(parts))
