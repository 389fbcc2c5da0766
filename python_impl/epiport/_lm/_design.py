"""The model matrix: which columns each term gets, and their names."""

import math
import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._lm._contrasts import Contrast, contrasts_of, indicators
from epiport._lm._evaluation import evaluate
from epiport._lm._formula import Formula
from epiport._lm._table import Dataset
from epiport._lm._values import (
    Basis,
    Factor,
    Logical,
    Time,
    as_factor,
    numbers,
    used_levels,
    with_levels,
)
from epiport._parameters import Array

Variable: TypeAlias = Factor | Logical | Basis
Mask: TypeAlias = NDArray[np.bool_]

_MOST_CELLS = 2**30


@dataclass(frozen=True)
class DesignRows:
    """The model's numbers on the `chosen` rows of a table, with NaN where a value is missing.

    `terms` has the position of each column's term in the formula, and -1 for the intercept.
    """

    chosen: Mask
    matrix: Array
    names: list[str]
    terms: NDArray[np.intp]
    offset: Array


@dataclass(frozen=True)
class Design:
    """What new data must share with the data of the fit, by position of the variable."""

    formula: Formula
    levels: dict[int, tuple[str, ...]]
    contrasts: dict[int, list[Contrast]]
    suffixes: dict[int, tuple[str, ...]]
    learnt: dict[int, dict[str, Any]]

    def rows(self, data: Dataset) -> DesignRows:
        """Every row of new data, which need only the variables that some term or offset uses."""
        used = sorted({i for term in self.formula.terms for i in term} | {*self.formula.offsets})
        variables = {i: _variable(self.formula, i, data, self.learnt.get(i)) for i in used}
        for i, variable in variables.items():
            label = self.formula.labels[i]
            if isinstance(variable, Basis) == (i in self.levels):
                kind = "categories" if i in self.levels else self._kind_of_numbers(i, data)
                raise InputError(f"newdata must give {label} as {kind}, as the fit's data did")
            if not isinstance(variable, Basis):
                if new := sorted(set(used_levels(as_factor(variable))) - set(self.levels[i])):
                    raise InputError(_new_levels(label, new, self.levels[i]))
            elif variable.columns.shape[1] != (width := len(self.suffixes[i])):
                raise InputError(f"newdata must give {label} {width} columns, as in the fit")
        return self.assemble(variables, np.ones(len(data), dtype=bool))

    def _kind_of_numbers(self, i: int, data: Dataset) -> str:
        fitted = evaluate(self.formula.variables[i], data.fitted or data)
        if isinstance(fitted, Time):
            return "durations" if fitted.elapsed else "dates or times"
        return "numbers"

    @np.errstate(all="ignore")  # the fit refuses infinite values by name
    def assemble(self, variables: dict[int, Variable], chosen: Mask) -> DesignRows:
        n = int(np.count_nonzero(chosen))
        rows = slice(None) if n == len(chosen) else chosen
        terms = [
            [self._columns(i, variables[i], rows, contrasted) for i, contrasted in term.items()]
            for term in _coding(self.formula, self.levels)
        ]
        first = int(self.formula.intercept)
        widths = [first, *(math.prod(map(len, term)) for term in terms)]
        if max(n, width := sum(widths)) * width > _MOST_CELLS:
            raise InputError(
                f"formula makes {width:,} columns of {n:,} rows, which is too many; "
                "is a column of numbers or of identifiers stored as text?"
            )
        matrix = np.empty((n, width), order="F")
        matrix[:, :first] = 1
        names = ["(Intercept)"] if self.formula.intercept else []
        for term in terms:
            for backwards in product(*term[::-1]):  # the first variable changes fastest
                parts = backwards[::-1]
                matrix[:, len(names)] = reduce(np.multiply, (part.values() for part in parts))
                names.append(":".join(part.name for part in parts))
        offset = np.zeros(n)
        for i in self.formula.offsets:
            offset += self._columns(i, variables[i], rows, False)[0].values()
        return DesignRows(
            chosen, matrix, names, np.repeat(np.arange(-1, len(terms)), widths), offset
        )

    def _columns(self, i: int, variable: Variable, rows: Any, contrasted: bool) -> list["_Column"]:
        label = self.formula.labels[i]
        if isinstance(variable, Basis):
            named = zip(self.suffixes[i], variable.columns[rows].T, strict=True)
            return [_Column(label + suffix, column) for suffix, column in named]
        codes = with_levels(as_factor(variable), self.levels[i]).codes[rows]
        columns = self.contrasts[i] if contrasted else indicators(self.levels[i])
        return [_Column(label + suffix, codes, by_level) for suffix, by_level in columns]


@dataclass
class _Column:
    """Numbers, or a factor's codes and a contrast's values, which are applied only when needed."""

    name: str
    source: NDArray[Any]
    by_level: Array | int | None = None

    def values(self) -> Any:
        if self.by_level is None:
            return self.source
        if isinstance(self.by_level, int):
            return np.where(self.source < 0, np.nan, self.source == self.by_level)
        return np.append(self.by_level, np.nan)[self.source]


def learn_design(
    formula: Formula, data: Dataset, usable: Mask, choices: Mapping[int, Any]
) -> tuple[Design, DesignRows, Array]:
    """The design, its rows and the response, where `usable` is set and nothing is missing.

    As in R, variables are computed from all the rows. `choices` are contrasts by variable.
    """
    variables = {i: _variable(formula, i, data) for i in range(len(formula.variables))}
    response = variables[0]
    if isinstance(response, Logical):
        response = variables[0] = Basis(response.numbers[:, None])
    if not isinstance(response, Basis) or response.columns.shape[1] > 1:
        advice = "; fit each column on its own" if isinstance(response, Basis) else ""
        raise InputError(
            f"the response, {formula.labels[0]}, must be one column of numbers{advice}"
        )
    complete = reduce(lambda so_far, x: so_far & ~_missing(x), variables.values(), usable)
    if not complete.any():
        raise InputError("data has no row on which every variable of the formula is known")
    design = Design(formula, {}, {}, {}, {})
    coding = _coding(formula, {i for i, x in variables.items() if not isinstance(x, Basis)})
    for i, variable in variables.items():
        label = formula.labels[i]
        if isinstance(variable, Basis):
            if i in choices:
                raise InputError(f"contrasts are for factors, but {label} is numbers")
            design.learnt[i] = variable.learnt
            design.suffixes[i] = variable.suffixes if variable.columns.shape[1] > 1 else ("",)
            continue
        factor = as_factor(variable)
        names = factor.levels
        if isinstance(variable, Factor):  # a logical keeps both levels, whatever occurs
            names = used_levels(Factor(factor.codes[complete], names))
        if len(names) < 2:
            raise InputError(f"{label} needs two levels or more, got only {names[0]!r}")
        design.levels[i] = names
        if i in choices or any(term.get(i) for term in coding):
            choice = choices.get(i, "contr.poly" if factor.ordered else "contr.treatment")
            design.contrasts[i] = contrasts_of(label, names, choice)
    return design, design.assemble(variables, complete), response.columns[:, 0][complete]


def _variable(formula: Formula, i: int, data: Dataset, learnt: Any = None) -> Variable:
    value = evaluate(formula.variables[i], data, learnt)
    if not isinstance(value, Factor | Logical | Basis | str):
        value = Basis(np.reshape(numbers(value), (-1, 1)))
    shape = () if isinstance(value, str) else _missing(value).shape
    if isinstance(value, str) or shape != (len(data),):
        got = "a constant" if (count := math.prod(shape)) == 1 else f"{count} for {len(data)} rows"
        raise InputError(f"{formula.labels[i]} must have a value for each row, got {got}")
    return value


def _new_levels(label: str, new: list[str], levels: tuple[str, ...]) -> str:
    message = (
        f"newdata gives {label} levels that the fit lacks: {new}. It has {list(levels)!r:.200}"
    )
    if any(re.fullmatch(r"-?[\d.]+e\+\d+", level) for level in (*new, *levels)):
        message += ". As in R, the integer 200000 and the float 2e+05 are different levels"
    return message


def _missing(variable: Variable) -> Any:
    if isinstance(variable, Basis):
        return np.isnan(variable.columns).any(axis=1)
    return variable.codes < 0 if isinstance(variable, Factor) else np.isnan(variable.numbers)


def _coding(formula: Formula, factors: Container[int]) -> Sequence[dict[int, bool]]:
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
