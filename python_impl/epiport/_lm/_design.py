"""The model matrix: which columns each term gets, and their names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._lm._evaluation import evaluate
from epiport._lm._formula import Formula
from epiport._lm._functions import numbers, orthogonal_polynomials
from epiport._lm._values import Basis, Factor, Logical, as_factor, used_levels, with_levels
from epiport._parameters import Array

Variable: TypeAlias = Factor | Logical | Basis
Mask: TypeAlias = NDArray[np.bool_]

# Past this, R's own polynomial contrasts are mostly rounding error, which cannot be matched.
_MOST_ORDERED_LEVELS = 20
_MOST_CELLS = 2**30


@dataclass(frozen=True)
class Rows:
    """The model's numbers on the rows of a table that are `complete`."""

    complete: Mask
    matrix: Array
    names: list[str]
    offset: Array


@dataclass(frozen=True)
class Design:
    """What new data must share with the data of the fit, by position of the variable."""

    formula: Formula
    levels: dict[int, Factor]
    learnt: dict[int, dict[str, Any]]

    def rows(self, data: pd.DataFrame) -> Rows:
        positions = range(1, len(self.formula.variables))
        variables = {i: _variable(self.formula, i, data, self.learnt.get(i)) for i in positions}
        for i, variable in variables.items():
            label = self.formula.labels[i]
            if isinstance(variable, Basis) == (i in self.levels):
                kind = "categories" if i in self.levels else "numbers"
                raise InputError(f"newdata must give {label} as {kind}, as the fit's data did")
            if isinstance(variable, Basis):
                continue
            if new := set(used_levels(as_factor(variable))) - set(self.levels[i].levels):
                raise InputError(f"newdata gives {label} levels that the fit lacks: {sorted(new)}")
        return self.assemble(variables, _complete(variables, np.ones(len(data), dtype=bool)))

    def assemble(self, variables: dict[int, Variable], complete: Mask) -> Rows:
        n = int(np.count_nonzero(complete))
        rows = slice(None) if n == len(complete) else complete
        terms = [
            [self._columns(i, variables[i], rows, contrasted) for i, contrasted in term.items()]
            for term in _coding(self.formula, self.levels)
        ]
        first = int(self.formula.intercept)
        width = first + sum(math.prod(map(len, term)) for term in terms)
        if max(n, width) * width > _MOST_CELLS:
            raise InputError(
                f"formula makes {width:,} columns of {n:,} rows, which is too many; "
                "is a column of numbers or of identifiers stored as text?"
            )
        matrix = np.empty((n, width), order="F")
        matrix[:, :first] = 1
        names = ["(Intercept)"] * first
        for term in terms:
            for backwards in product(*term[::-1]):  # the first variable changes fastest
                parts = backwards[::-1]
                matrix[:, len(names)] = reduce(np.multiply, (part.values() for part in parts))
                names.append(":".join(part.name for part in parts))
        offset = np.zeros(n)
        for i in self.formula.offsets:
            offset += self._columns(i, variables[i], rows, False)[0].values()
        return Rows(complete, matrix, names, offset)

    def _columns(self, i: int, variable: Variable, rows: Any, contrasted: bool) -> list["_Column"]:
        label = self.formula.labels[i]
        if isinstance(variable, Basis):
            columns = variable.columns[rows].T
            suffixes = [""] if len(columns) == 1 else range(1, len(columns) + 1)
            return [_Column(f"{label}{s}", x) for s, x in zip(suffixes, columns, strict=True)]
        levels = self.levels[i].levels
        codes = with_levels(as_factor(variable), levels).codes[rows]
        if not (contrasted and self.levels[i].ordered):
            return [_Column(label + name, codes, k) for k, name in enumerate(levels)][contrasted:]
        if len(levels) > _MOST_ORDERED_LEVELS:
            raise InputError(
                f"{label} is ordered, so it may have {_MOST_ORDERED_LEVELS} levels at most, "
                f"got {len(levels)}"
            )
        scores = np.arange(len(levels), dtype=float)
        contrasts = orthogonal_polynomials(scores, len(levels) - 1).columns.T
        degrees = [".L", ".Q", ".C", *(f"^{k}" for k in range(4, len(levels)))]
        return [_Column(label + d, c[codes]) for d, c in zip(degrees, contrasts, strict=False)]


@dataclass
class _Column:
    """Numbers, or the indicator of one `level` among codes, which is made only when needed."""

    name: str
    source: NDArray[Any]
    level: int | None = None

    def values(self) -> Any:
        return self.source if self.level is None else self.source == self.level


def learn_design(formula: Formula, data: pd.DataFrame, usable: Mask) -> tuple[Design, Rows, Array]:
    """The design, its rows and the response, where `usable` is set and nothing is missing."""
    variables = {i: _variable(formula, i, data) for i in range(len(formula.variables))}
    response = variables[0]
    if isinstance(response, Logical):
        response = variables[0] = Basis(response.numbers[:, None])
    if not isinstance(response, Basis) or response.columns.shape[1] > 1:
        raise InputError(f"the response, {formula.labels[0]}, must be one column of numbers")
    complete = _complete(variables, usable)
    if not complete.any():
        raise InputError("data has no row on which every variable of the formula is known")
    levels, learnt = {}, {}
    for i, variable in variables.items():
        if isinstance(variable, Basis):
            learnt[i] = variable.learnt
            continue
        factor = as_factor(variable)
        names = factor.levels
        if isinstance(variable, Factor):  # a logical keeps both levels, whatever occurs
            names = used_levels(Factor(factor.codes[complete], names))
        if len(names) < 2:
            raise InputError(f"{formula.labels[i]} needs two levels or more, got only {names[0]!r}")
        levels[i] = Factor(np.empty(0, np.intp), names, factor.ordered)
    design = Design(formula, levels, learnt)
    with np.errstate(all="ignore"):  # the fit refuses infinite values by name
        return design, design.assemble(variables, complete), response.columns[:, 0][complete]


def _variable(formula: Formula, i: int, data: pd.DataFrame, learnt: Any = None) -> Variable:
    value = evaluate(formula.variables[i], data, learnt)
    if not isinstance(value, Factor | Logical | Basis | str):
        value = Basis(np.reshape(numbers(value), (-1, 1)))
    if isinstance(value, str) or _missing(value).shape != (len(data),):
        raise InputError(f"{formula.labels[i]} must have a value for each row, got a constant")
    return value


def _missing(variable: Variable) -> Any:
    if isinstance(variable, Basis):
        return np.isnan(variable.columns).any(axis=1)
    return variable.codes < 0 if isinstance(variable, Factor) else np.isnan(variable.numbers)


def _complete(variables: dict[int, Variable], usable: Mask) -> Mask:
    return reduce(lambda so_far, variable: so_far & ~_missing(variable), variables.values(), usable)


def _coding(formula: Formula, factors: dict[int, Factor]) -> Sequence[dict[int, bool]]:
    """For each term, whether each variable is coded by contrasts or by all its levels.

    The rule is Chambers and Hastie's (Statistical Models in S, chapter 2): by contrasts when the
    rest of the term lies within an earlier one. With no intercept, the first factor stands for it.
    """
    coding = []
    earlier: list[set[int]] = [set()]
    has_constant = formula.intercept
    for term in formula.terms:
        contrasted = dict.fromkeys(term, False)
        for i in term:
            if i in factors:
                rest = set(term) - {i}
                contrasted[i] = has_constant and any(rest <= other for other in earlier)
                has_constant = True
        coding.append(contrasted)
        earlier.append(set(term))
    return coding
