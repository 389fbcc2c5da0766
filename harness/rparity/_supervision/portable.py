"""Pickling what must leave a child, even where a part of it cannot be pickled."""

import copy
import dataclasses
import pickle
from typing import Any


@dataclasses.dataclass(frozen=True, repr=False)
class Unpicklable:
    """Stands for a value that could not leave its child, and prints as that value did."""

    text: str

    def __repr__(self) -> str:
        return self.text


def portable(value: Any) -> Any:
    """`value`, with its text in the place of each part that does not survive pickling."""
    try:
        pickle.loads(pickle.dumps(value))
    except Exception:
        pass
    else:
        return value
    try:
        return _by_parts(value)
    except Exception:
        return Unpicklable(object.__repr__(value))


def _by_parts(value: Any) -> Any:
    if type(value) is dict:
        return {portable(key): portable(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(portable, value))
    if dataclasses.is_dataclass(value) and type(value).__module__.startswith("rparity."):
        copied = copy.copy(value)
        vars(copied).update(portable(vars(value)))
        return copied
    return Unpicklable(repr(value))
