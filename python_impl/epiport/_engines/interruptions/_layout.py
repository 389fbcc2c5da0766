"""How events and a user's functions name the states in the solver's flat vector."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._parameters import Array, suggestion


@dataclass(frozen=True, kw_only=True)
class StateLayout:
    """`columns` names each entry of the vector, and `places` finds each state, vectors included.

    `numbered` is what the numbers 1, 2, ... stand for. `members` is true of an ensemble.
    """

    columns: Sequence[str]
    places: Mapping[str, int | slice]
    numbered: Sequence[str]
    never_negative: Collection[str]
    members: bool

    def named(self, state: Array) -> "NamedState":
        """A copy of `state`, for a user's function."""
        named = np.array(state).view(NamedState)
        named.layout = self
        return named

    def place(self, name: str) -> int | slice:
        if name in self.places:
            return self.places[name]
        if name not in self.columns:
            raise InputError(f"y has no {name!r}: {self.choices(name)}")
        return self.columns.index(name)

    def choices(self, name: str) -> str:
        return f"the solved states are {', '.join(self.columns)}{suggestion(name, self.columns)}"

    def may_be_negative(self, column: int) -> bool:
        places = (place for name, place in self.places.items() if name in self.never_negative)
        return not any(np.isin(column, np.r_[place]) for place in places)


class NamedState(np.ndarray[Any, np.dtype[np.float64]]):
    """An array that can also be read and set by a state's name, as R's named vector can."""

    layout: StateLayout | None = None

    def __array_finalize__(self, source: Any) -> None:
        # Not by source.shape, which NumPy 1 changes while it repeats an array.
        layout = source.layout if isinstance(source, NamedState) else None
        if layout and self.shape == (len(layout.columns),):
            self.layout = layout

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[self._place(key)]

    def __setitem__(self, key: Any, value: Any) -> None:
        np.asarray(self)[self._place(key)] = value

    def _place(self, key: Any) -> Any:
        if self.layout and isinstance(key, list) and key and all(isinstance(x, str) for x in key):
            return np.r_[tuple(map(self.layout.place, key))]
        return self.layout.place(key) if self.layout and isinstance(key, str) else key
