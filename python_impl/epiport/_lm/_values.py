"""The kinds of value that a variable of a formula can have."""

import datetime
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._lm._printing import as_text
from epiport._parameters import Array


@dataclass(frozen=True)
class Logical:
    """1 for TRUE, 0 for FALSE and NaN for NA."""

    numbers: Array


@dataclass(frozen=True)
class Integers:
    """Told apart only because R names the level 100000 of a float column "1e+05"."""

    numbers: Array


@dataclass(frozen=True)
class Time:
    """A count of `unit`s, each that many seconds long: since 1970, unless they are `elapsed`.

    Days since 1970 are R's Date, seconds since then its POSIXct, and elapsed time its difftime.
    `in_doubt` marks a unit that pandas does not record and that R may well have otherwise: that of
    midnights, which could be POSIXct, and of a duration that is not whole days.
    """

    numbers: Array
    unit: float
    elapsed: bool = False
    zone: datetime.tzinfo | None = None
    in_doubt: bool = False


@dataclass(frozen=True)
class Factor:
    """`codes` are positions in `levels`, or -1 for NA. R's character vectors are `text`."""

    codes: NDArray[np.intp]
    levels: tuple[str, ...]
    ordered: bool = False
    text: bool = False


@dataclass(frozen=True)
class Basis:
    """Columns of numbers. Those of `poly` or `scale` reuse on new data what they have `learnt`."""

    columns: Array
    learnt: dict[str, Any] = field(default_factory=dict)
    names: tuple[str, ...] = ()

    @property
    def suffixes(self) -> tuple[str, ...]:
        """R numbers the columns that have no names."""
        return self.names or tuple(map(str, range(1, self.columns.shape[1] + 1)))


Value: TypeAlias = Array | Integers | Logical | Time | Factor | Basis | str

TRUE, FALSE = Logical(np.array(1.0)), Logical(np.array(0.0))


def numbers(value: Value) -> Array:
    if isinstance(value, Integers | Logical | Time):
        return value.numbers
    if isinstance(value, Basis) and value.columns.shape[1] == 1:
        return value.columns[:, 0]
    if isinstance(value, Factor | Basis | str):
        got = "several columns" if isinstance(value, Basis) else "text or categories"
        raise InputError(f"numbers are needed, got {got}")
    return value


def as_factor(value: Array | Integers | Logical | Factor) -> Factor:
    if isinstance(value, Factor):
        return value
    if isinstance(value, Logical):
        return Factor(np.nan_to_num(value.numbers, nan=-1).astype(np.intp), ("FALSE", "TRUE"))
    codes, distinct = pd.factorize(np.atleast_1d(numbers(value)), sort=True)
    if isinstance(value, Integers):
        return Factor(codes, tuple(f"{number + 0.0:.0f}" for number in distinct))
    return merged(Factor(codes, tuple(map(as_text, distinct))))


def merged(factor: Factor) -> Factor:
    """Values that have the same name, as numbers do that agree to 15 digits, are one level."""
    return with_levels(factor, tuple(dict.fromkeys(factor.levels)))


def with_levels(factor: Factor, levels: tuple[str, ...]) -> Factor:
    """The same values coded by other `levels`; a value that is not among them becomes NA."""
    position = {level: code for code, level in enumerate(levels)}
    recoded = np.array([*(position.get(level, -1) for level in factor.levels), -1], dtype=np.intp)
    return Factor(recoded[factor.codes], levels, factor.ordered)


def used_levels(factor: Factor) -> tuple[str, ...]:
    counts = np.bincount(factor.codes + 1, minlength=len(factor.levels) + 1)[1:]
    return tuple(level for level, count in zip(factor.levels, counts, strict=True) if count)
