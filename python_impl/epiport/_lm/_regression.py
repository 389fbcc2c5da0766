"""The work of `lm`: its arguments read, its rows chosen and its least squares solved."""

import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._lm._arguments import by_row, check_weights
from epiport._lm._design import Mask, learn_design
from epiport._lm._formula import Formula, read_formula
from epiport._lm._least_squares import solve, triangle_of
from epiport._lm._syntax import CallNode, Name, Node, deparse
from epiport._lm._table import Dataset
from epiport._parameters import Array, suggestion


class Regression:
    """The numbers from which every result of a fit is made. Arrays have the rows that it uses."""

    def __init__(self, text: str, data: Dataset, contrasts: Any, **by_rows: Any) -> None:
        """`by_rows` are the subset, the weights and the offset, each None where it is not given."""
        self.text, self.data, self.contrasts = text, data, deepcopy(_checked(contrasts))
        self.formula = read_formula(text, data.names if "." in text else ())
        self.given = {name: by_row(name, x, data) for name, x in by_rows.items() if x is not None}
        # As in R, a row whose place in the subset is unknown counts as one with a missing value.
        wanted = self._column("subset", 1) != 0
        if not wanted.any():
            raise InputError("subset must be True on some row, got none")
        usable: Mask = wanted.copy()
        for argument in self.given.values():
            usable &= ~np.isnan(argument.numbers)
        choices = {variable_named(x, self.formula): self.contrasts[x] for x in self.contrasts}
        self.design, self.rows, self.response = learn_design(self.formula, data, usable, choices)
        chosen = self.rows.chosen
        if "offset" in self.given:
            offset = self.rows.offset + self.given["offset"].numbers[chosen]
            self.rows = replace(self.rows, offset=offset)
        self.weights = check_weights(self._column("weights", 1)[chosen])
        self.counted = self.weights > 0
        if not self.counted.any():
            raise InputError("weights must be positive on some complete row, got all 0")
        X, y = self.weighted()
        self.triangle = self._triangle(X, y)
        self.solution = solve(X, y, self.triangle)
        self.rank = len(self.solution.kept)
        self.omitted = int(np.count_nonzero(wanted)) - len(self.response)
        self.df = len(y) - self.rank
        self.residual_sum = self.solution.residual_sum if self.df else 0.0
        self.sigma = math.sqrt(self.residual_sum / (self.df or math.nan))

    def weighted(self) -> tuple[Array, Array]:
        """The columns, and the response less the offset, as an unweighted problem."""
        with np.errstate(all="ignore"):
            X, y = self.rows.matrix, self.response - self.rows.offset
            if "weights" not in self.given:
                return X, y
            rows = slice(None) if self.counted.all() else self.counted
            roots = np.sqrt(self.weights[rows])
            return X[rows] * roots[:, None], y[rows] * roots

    @cached_property
    def index(self) -> pd.Index:
        return self.data.frame.index[self.rows.chosen]

    @cached_property
    def fitted(self) -> Array:
        every = np.zeros(len(self.rows.names))
        every[self.solution.kept] = self.solution.coefficients
        with np.errstate(invalid="ignore"):  # a row of weight 0 may hold infinite values
            return self.rows.matrix @ every + self.rows.offset

    @property
    def residuals(self) -> Array:
        with np.errstate(invalid="ignore"):
            return self.response - self.fitted

    @property
    def is_exact(self) -> bool:
        return bool(self.sigma < 1e-15 * np.sqrt(np.mean(self.fitted[self.counted] ** 2)))

    @property
    def call(self) -> CallNode:
        """As R would show it, but for the data, which have no name."""
        shown = {"formula": self.formula.tree} | {x: self.given[x].shown for x in self.given}
        if self.contrasts:
            shown["contrasts"] = _listed(self.contrasts)
        order = [x for x in ("formula", "subset", "weights", "contrasts", "offset") if x in shown]
        return CallNode("lm", tuple(shown[x] for x in order), tuple(order))

    def _column(self, argument: str, default: float) -> Array:
        given = self.given.get(argument)
        return given.numbers if given else np.full(len(self.data), default, dtype=float)

    def _triangle(self, X: Array, y: Array) -> Array:
        if np.isfinite(triangle := triangle_of(X, y)).all():
            return triangle
        finite_offset = np.isfinite(self.rows.offset[self.counted]).all()
        names = [*self.rows.names, self.formula.labels[0] if finite_offset else "the offset"]
        worst = np.nan_to_num(np.abs(np.column_stack([X, y])), nan=np.inf).max(axis=0).argmax()
        raise InputError(f"{names[worst]} must be finite, but is infinite on some row")


def variable_names(formula: Formula) -> dict[str, int]:
    """The position of each variable under its label and, for a column, under its bare name."""
    bare = {x.text: i for i, x in enumerate(formula.variables) if isinstance(x, Name)}
    return {label: i for i, label in enumerate(formula.labels)} | bare


def variable_named(name: str, formula: Formula) -> int:
    if name not in (names := variable_names(formula)):
        hint = suggestion(name, [*names])
        raise InputError(f"contrasts names {name!r}, which is not in the formula{hint}")
    return names[name]


def _checked(contrasts: object) -> dict[str, Any]:
    if not isinstance(contrasts, Mapping | None):
        raise InputError(
            f"contrasts must be a dict like {{'g': 'contr.sum'}}, got {contrasts!r:.60}"
        )
    return {str(name): choice for name, choice in (contrasts or {}).items()}


def _listed(contrasts: Mapping[str, Any]) -> Node:
    if not all(isinstance(choice, str) for choice in contrasts.values()):
        return Name("contrasts")
    names = tuple(deparse(Name(name.replace("`", ""))) for name in contrasts)
    return CallNode("list", tuple(contrasts.values()), names)
