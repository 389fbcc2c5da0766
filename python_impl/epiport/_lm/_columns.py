"""What each kind of pandas column would be in R."""

import datetime
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._lm._printing import as_text
from epiport._lm._times import read_times, time_names
from epiport._lm._values import Basis, Factor, Integers, Logical, Value, merged, with_levels

_PUNCTUATION = "\t\n _-–—,;:!?.'’\"()[]{}@*/\\&#%`^+<=>|~$"
# In R's order: á à ă â ǎ å ä ő ã ż ø ç ą ā ł. Any other accent comes after these.
_ACCENTS = (
    "\u0301\u0300\u0306\u0302\u030c\u030a\u0308\u030b\u0303\u0307\u0338\u0327\u0328\u0304\u0335"
)
# Unicode does not decompose these. Some sort as letters with an accent, and the rest as letters of
# their own, each just after a plain one.
_AS_ACCENTED = str.maketrans(
    {"ø": "o\u0338", "ł": "l\u0335", "đ": "d\u0335", "ħ": "h\u0335"}
    | {"ð": "d\u0336", "æ": "a\u0336e", "œ": "o\u0336e"}
)
_OWN_LETTERS = "bɓ dɖɗ eǝəɛ fƒ gɣ iıɨ kƙ nɲŋ oɔ qĸ tŧ uʉ vʋ yƴ"
_PLACES = {c: run[: i + 1] for run in _OWN_LETTERS.split() for i, c in enumerate(run)}
_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")
_TIMES = ("datetime64", "datetime", "date", "timedelta64", "timedelta")


def read_column(column: pd.Series, where: str) -> Value:
    """`where` names the column in an error."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        numbers = np.asarray(column.values, dtype=float)
        return numbers if column.dtype.kind == "f" else Integers(numbers)
    if hasattr(getattr(column.dtype, "pyarrow_dtype", None), "index_type"):  # Arrow's categories
        column = column.array.__arrow_array__().to_pandas()
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = _level_names(column.dtype.categories, where)
        codes = np.array(column.cat.codes, np.intp)
        return merged(Factor(codes, levels, bool(column.dtype.ordered)))
    known = column.dropna() if column.dtype == object else column  # None, NaN, NA and NaT alike
    kind = pd.api.types.infer_dtype(known)
    if kind in _NUMBERS:
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        if kind == "integer":
            return Integers(numbers)
        return Logical(numbers) if kind == "boolean" else numbers
    if kind == "string":
        codes, texts = pd.factorize(column)
        return as_texts(Factor(codes, tuple(texts)))
    if kind in _TIMES:
        time = read_times(column, where, elapsed=kind.startswith("timedelta"))
        return replace(time, in_doubt=False) if kind == "date" else time
    raise InputError(
        f"{where} must hold numbers, booleans, text, categories, dates, times or durations, "
        f"got {kind}"
    )


def as_texts(found: Factor) -> Factor:
    """The same values as text, whose levels are in R's order."""
    return replace(
        with_levels(found, tuple(sorted({*found.levels}, key=_dictionary_order))), text=True
    )


def read_matrix(matrix: pd.DataFrame, where: str) -> Basis:
    """Columns that pandas numbered from 0 have no names, so R numbers them from 1."""
    if matrix.empty or any(dtype.kind not in "iuf" for dtype in matrix.dtypes):
        raise InputError(f"{where} is a matrix, so it must hold numbers")
    numbered = matrix.columns.equals(pd.RangeIndex(matrix.shape[1]))
    names = () if numbered else tuple(map(str, matrix.columns))
    return Basis(matrix.to_numpy(dtype=float, na_value=np.nan), names=names)


def _level_names(categories: pd.Index, where: str) -> tuple[str, ...]:
    if len(categories) and isinstance(categories[0], datetime.date | datetime.timedelta):
        elapsed = isinstance(categories[0], datetime.timedelta)
        return time_names(read_times(pd.Series(categories), where, elapsed=elapsed))
    return tuple(map(_level_name, categories))


def _level_name(category: object) -> str:
    if isinstance(category, bool | np.bool_):
        return str(category).upper()
    return as_text(float(category)) if isinstance(category, float | np.floating) else str(category)


def _dictionary_order(text: str) -> tuple[Any, ...]:
    """How R sorts in an English or Portuguese locale: by letter, then accent, then case."""
    letters: list[tuple[int, str]] = []
    accents: list[list[int]] = []
    folded = text.lower().replace("ß", "s\u0336s").casefold()
    for c in unicodedata.normalize("NFKD", folded).translate(_AS_ACCENTED):
        if unicodedata.combining(c) and accents:
            accents[-1].append(_ACCENTS.index(c) if c in _ACCENTS else ord(c))
        else:
            rank = _PUNCTUATION.index(c) if c in _PUNCTUATION else len(_PUNCTUATION)
            letters.append((rank, _PLACES.get(c, c)))
            accents.append([])
    return letters, accents, [c.isupper() for c in text], text
