"""The data as a matrix, a table, a factor and so on, where R's code asks whether they are one."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from rparity._inputs.leaves import Array, Inputs, as_array, form_of
from rparity._inputs.pairing import names_in
from rparity._inputs.space import Space


def _matrix(x: Array) -> Array:
    return x if x.ndim == 2 else np.column_stack([x, np.roll(x, 1)[::-1]])


def _letters(x: Array) -> Array:
    ranks = np.unique(x.ravel(), return_inverse=True)[1]
    return np.array(list("abc"), object)[ranks % 3]


_BY_QUESTION: dict[str, Callable[[Array], Any]] = {
    "is.matrix": _matrix,
    "is.array": _matrix,
    "is.data.frame": lambda x: pd.DataFrame(_matrix(x)).add_prefix("v"),
    "is.vector": lambda x: x if x.ndim == 1 else x[:, 0].copy(),
    "is.logical": lambda x: x > np.median(x),
    "is.character": _letters,
    "is.factor": lambda x: pd.Categorical(_letters(x)),
    "is.complex": lambda x: x + 1j * np.roll(x, 1),
}
_PYTHONS_QUESTIONS = {"ndim", "atleast_2d", "isinstance", "iscomplexobj"}


def other_kinds(base: Inputs, space: Space) -> Iterator[Inputs]:
    """`base` with one of its vectors or matrices of numbers as each kind that R asks about."""
    for name, value in base.items():
        array = as_array(value)
        if array is None or array.dtype.kind != "f" or array.ndim not in (1, 2) or not array.size:
            continue
        uses = space.argument(name).uses
        # A vector is what is left when the code has asked for a matrix.
        for question in [*uses, *(["is.vector"] if "is.matrix" in uses else [])]:
            if question in _BY_QUESTION:
                yield base | {name: _BY_QUESTION[question](array)}


def is_of_another_kind(inputs: Inputs, space: Space) -> bool:
    """Whether some argument is of a kind that only `other_kinds` has given it."""
    return any(
        isinstance(value, np.ndarray | pd.DataFrame | pd.Categorical)
        and form_of(value) not in {form_of(x.value) for x in space.candidates.get(name, ())}
        for name, value in inputs.items()
    )


def tells_kinds_apart(port: Callable[..., Any]) -> bool:
    return not _PYTHONS_QUESTIONS.isdisjoint(names_in(port))
