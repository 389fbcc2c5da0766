"""The columns that stand for a factor beside an intercept, and the polynomials behind some."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._lm._columns import read_matrix
from epiport._lm._values import Basis
from epiport._parameters import Array, check_choice

_KINDS = ("contr.treatment", "contr.SAS", "contr.sum", "contr.helmert", "contr.poly")
# Past this, R's own polynomial contrasts are mostly rounding error, which cannot be matched.
_MOST_ORDERED_LEVELS = 20
_MOST_LEVELS = 2**14  # their square matrix takes 2 GB


class Contrast(NamedTuple):
    """The end of a column's name, and its value at each level or the one level that it marks."""

    suffix: str
    values: Array | int


def indicators(levels: tuple[str, ...]) -> list[Contrast]:
    return [Contrast(level, code) for code, level in enumerate(levels)]


def contrasts_of(label: str, levels: tuple[str, ...], choice: Any) -> list[Contrast]:
    """`choice` is the name of one of R's functions, or a matrix or vector with a row per level."""
    where, n = f"contrasts[{label!r}]", len(levels)
    if not isinstance(choice, str):
        return _given(choice, levels, where)
    check_choice(choice, _KINDS, where)
    if choice in ("contr.treatment", "contr.SAS"):
        return indicators(levels)[1:] if choice == "contr.treatment" else indicators(levels)[:-1]
    if n > (most := _MOST_ORDERED_LEVELS if choice == "contr.poly" else _MOST_LEVELS):
        raise InputError(f"{label} has {choice}, so it may have {most} levels at most, got {n}")
    codes = np.arange(n, dtype=float)
    if choice == "contr.poly":
        degrees = [".L", ".Q", ".C", *(f"^{k}" for k in range(4, n))]
        return list(map(Contrast, degrees, orthogonal_polynomials(codes, n - 1).columns.T))
    if choice == "contr.sum":  # each level against the last
        return [Contrast(str(k), 1.0 * (codes == k - 1) - (codes == n - 1)) for k in range(1, n)]
    # Helmert's: each level against all those before it.
    return [Contrast(str(k), 1.0 * k * (codes == k) - (codes < k)) for k in range(1, n)]


def _given(choice: Any, levels: tuple[str, ...], where: str) -> list[Contrast]:
    try:
        table = pd.DataFrame(choice)
    except (ValueError, TypeError):
        raise InputError(
            f"{where} must be a name such as 'contr.sum', or a matrix, got {choice!r:.60}"
        ) from None
    matrix = read_matrix(table, where)
    if len(table) != len(levels) or not np.isfinite(matrix.columns).all():
        raise InputError(f"{where} must have a row of finite numbers for each of {list(levels)}")
    labels = tuple(map(str, table.index))
    if labels != levels and set(labels) == set(levels):
        raise InputError(f"{where} must have its rows in the order of the levels, {list(levels)}")
    if np.ndim(choice) == 1:
        matrix = _completed(matrix.columns, where)
    return list(map(Contrast, matrix.suffixes, matrix.columns.T))


def _completed(first: Array, where: str) -> Basis:
    """R takes a vector as the first contrast, and adds the rest orthogonal to it and to 1."""
    if not np.ptp(first):
        raise InputError(f"{where} must not be the same at every level")
    Q = np.linalg.qr(np.column_stack([np.ones_like(first), first]), mode="complete").Q
    return Basis(np.column_stack([first, Q[:, 2:]]))


def orthogonal_polynomials(x: Array, degree: int, steps: list[Any] | None = None) -> Basis:
    """Degrees 1 to `degree`, each of unit length and orthogonal over `x` to all lower degrees.

    Arnoldi's recurrence. Given the `steps` of an earlier call, it evaluates those polynomials.
    """
    learning = steps is None
    steps = [(x.mean(), 1 / np.sqrt(len(x)))] if steps is None else steps
    centre, constant = steps[0]
    columns = np.empty((len(x), degree + 1), order="F")
    columns[:, 0] = constant
    for k in range(1, degree + 1):
        raised, lower = (x - centre) * columns[:, k - 1], columns[:, :k]
        if learning:
            overlap = lower.T @ raised
            steps.append((overlap, np.linalg.norm(raised - lower @ overlap)))
        overlap, length = steps[k]
        columns[:, k] = (raised - lower @ overlap) / length
    return Basis(columns[:, 1:], {"_steps": steps})
