"""The vectors and numbers in an example's inputs, under names that a user would write."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.outputs import largest
from rparity._inputs.leaves import Array, Inputs, Place, as_array, leaf_at, leaves, row_counts
from rparity._phrases import first_few


def spelled(place: Place) -> str:
    return str(place[0]) + "".join(f"[{key!r}]" for key in place[1:])


def parts(inputs: Inputs) -> Iterator[tuple[str, Any, Array | None]]:
    """Each scalar, vector or matrix: its name, its value, and that as an array if it can be."""
    for place, leaf in leaves(inputs):
        yield spelled(place), leaf, as_array(leaf)


def numbers_in(value: Any) -> dict[Place, Array]:
    """Each number, and each vector or matrix of numbers."""
    arrays = ((place, as_array(leaf)) for place, leaf in leaves(value))
    return {place: x for place, x in arrays if x is not None and x.dtype.kind == "f"}


def most_rows(inputs: Inputs) -> int:
    return max(row_counts(inputs).values(), default=0)


def lengths(inputs: Inputs) -> dict[str, int]:
    """Under descriptions such as "the length of x"."""
    found = {}
    for place, count in row_counts(inputs).items():
        has_rows = getattr(leaf_at(inputs, place), "ndim", 1) > 1
        found[f"the {'number of rows' if has_rows else 'length'} of {spelled(place)}"] = count
    return found


def sizes(inputs: Inputs) -> dict[str, float]:
    """What a formula's n might be."""
    found: dict[str, float] = dict(lengths(inputs))
    for place, array in numbers_in(inputs).items():
        if array.ndim:
            present = int((~np.isnan(array)).sum())
            found[f"the number of values in {spelled(place)} that are not missing"] = present
        else:
            found[f"the argument {spelled(place)}"] = float(array)
    return found


def largest_input(inputs: Inputs) -> float:
    return max((largest(np.atleast_1d(x)) for x in numbers_in(inputs).values()), default=0.0)


def in_a_line(inputs: Inputs) -> str:
    def short(value: object) -> str:
        if isinstance(value, pd.DataFrame):
            return f"a table of {len(value)} rows"
        value = value.to_dict() if isinstance(value, pd.Series) else value
        if (array := as_array(value)) is None or not array.ndim:
            return " ".join(f"{value!r:.50}".split())
        items = [f"{x:.6g}" if isinstance(x, float) else repr(x) for x in array.flat[:6].tolist()]
        size = f" ({'×'.join(map(str, array.shape))})" if array.size > 5 or array.ndim > 1 else ""
        return f"[{first_few(items, 5)}]{size}"

    return ", ".join(f"{name}={short(value)}" for name, value in inputs.items())
