"""The kinds of value that a variable of a formula can have, and columns read as them."""

import unicodedata
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._lm._printing import as_text
from epiport._parameters import Array

_PUNCTUATION = "\t\n _-–—,;:!?.'’\"()[]{}@*/\\&#%`^+<=>|~$"


@dataclass(frozen=True)
class Logical:
    """1 for TRUE, 0 for FALSE and NaN for NA."""

    numbers: Array


@dataclass(frozen=True)
class Integers:
    """Told apart only because R names the level 100000 of a float column "1e+05"."""

    numbers: Array


@dataclass(frozen=True)
class Factor:
    """`codes` are positions in `levels`, or -1 for NA."""

    codes: NDArray[np.intp]
    levels: tuple[str, ...]
    ordered: bool = False


@dataclass(frozen=True)
class Basis:
    """The columns of `poly` or `scale`, with what they `learnt` and must reuse on new data."""

    columns: Array
    learnt: dict[str, Any] = field(default_factory=dict)


Value: TypeAlias = Array | Integers | Logical | Factor | Basis | str


def read_column(column: pd.Series) -> Value:
    """Text and categories become a Factor, and dates the days since 1970, as in R."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = tuple(map(_level_name, column.dtype.categories))
        return Factor(np.asarray(column.cat.codes, np.intp), levels, bool(column.dtype.ordered))
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        numbers = np.asarray(column.values, dtype=float)
        return numbers if column.dtype.kind == "f" else Integers(numbers)
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"):
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        if kind == "integer":
            return Integers(numbers)
        return Logical(numbers) if kind == "boolean" else numbers
    if kind == "string":
        codes, texts = pd.factorize(column)
        found = Factor(codes, tuple(texts))
        return with_levels(found, tuple(sorted(found.levels, key=_dictionary_order)))
    if kind in ("datetime64", "datetime", "date"):
        elapsed = pd.DatetimeIndex(column).tz_localize(None) - pd.Timestamp(0)
        days = np.asarray(elapsed / pd.Timedelta(days=1))
        if not (days % 1 > 0).any():
            return days
        kind = "times of day"
    raise InputError(
        f"data[{column.name!r}] must hold numbers, booleans, text, categories or dates, got {kind}"
    )


def as_factor(value: Array | Integers | Logical | Factor) -> Factor:
    if isinstance(value, Factor):
        return value
    if isinstance(value, Logical):
        return Factor(np.nan_to_num(value.numbers, nan=-1).astype(np.intp), ("FALSE", "TRUE"))
    if isinstance(value, Integers):
        codes, numbers = pd.factorize(value.numbers, sort=True)
        return Factor(codes, tuple(f"{number:.0f}" for number in numbers))
    codes, numbers = pd.factorize(value, sort=True)
    # Numbers that agree to 15 digits get the same name, and so are one level.
    names = tuple(map(as_text, numbers))
    return with_levels(Factor(codes, names), tuple(dict.fromkeys(names)))


def with_levels(factor: Factor, levels: tuple[str, ...]) -> Factor:
    """The same values coded by other `levels`; a value that is not among them becomes NA."""
    position = {level: code for code, level in enumerate(levels)}
    recoded = np.array([*(position.get(level, -1) for level in factor.levels), -1], dtype=np.intp)
    return Factor(recoded[factor.codes], levels, factor.ordered)


def used_levels(factor: Factor) -> tuple[str, ...]:
    counts = np.bincount(factor.codes + 1, minlength=len(factor.levels) + 1)[1:]
    return tuple(level for level, count in zip(factor.levels, counts, strict=True) if count)


def _level_name(category: object) -> str:
    if isinstance(category, bool | np.bool_):
        return str(category).upper()
    return as_text(category) if isinstance(category, float) else str(category)


def _dictionary_order(text: str) -> tuple[Any, ...]:
    """How R sorts in an English or Portuguese locale: by letter, then accent, then case."""
    letters: list[tuple[int, str]] = []
    accents: list[str] = []
    for c in unicodedata.normalize("NFKD", text.casefold()):
        if unicodedata.combining(c) and accents:
            accents[-1] += " " if c == "\N{COMBINING ACUTE ACCENT}" else c  # é comes before è
        else:
            letters.append((_PUNCTUATION.index(c) if c in _PUNCTUATION else len(_PUNCTUATION), c))
            accents.append("")
    return letters, accents, [c.isupper() for c in text], text
