"""The model's value for each cell of the data."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType

import numpy as np

from epiport._engines.system import Values
from epiport._errors import InputError
from epiport._parameters import Array, suggestion
from epiport.modelling._fit._unknowns import Start, numbered

Solve = Callable[[Values, Values, Array], Values]
"""From the parameters, the start and the times to each column of a run."""

_FUNCTIONS = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "sin": np.sin, "cos": np.cos}
_ARITHMETIC = (ast.Expression, ast.BinOp, ast.UnaryOp, ast.Name, ast.Load, ast.Constant, ast.Call)
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.USub)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def checked_formula(text: object, label: str) -> str:
    if isinstance(text, str) and _compiled(text.strip()):
        return text.strip()
    raise InputError(
        f"{label} must be a state's name, or arithmetic such as 'beta * S * I' with "
        f"+ - * / ** and {', '.join(_FUNCTIONS)}; got {text!r:.60}"
    )


@lru_cache
def _compiled(formula: str) -> CodeType | None:
    """Only arithmetic gets through, so that running it can do nothing else."""
    try:
        tree = ast.parse(formula, mode="eval")
    except (SyntaxError, ValueError, RecursionError):
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            node.value = float(str(node.value))  # whose powers overflow, and do not fill memory
        elif isinstance(node, ast.Constant) or not isinstance(node, _ARITHMETIC + _OPERATORS):
            return None
    return compile(tree, formula, "eval")


@dataclass(frozen=True)
class Observer:
    """`formulas` are by series, and those of `incidence` are added up since the row before.

    That is done by Gauss's rule, on steps of at most `step`. `groups` names the vector states.
    """

    solve: Solve
    formulas: Mapping[str, str]
    incidence: tuple[str, ...]
    groups: tuple[str, ...]
    step: float

    def means(self, start: Start, rows: Array) -> Array:
        """A row for each series and a column for each of `rows`."""
        times, at_rows, found = (
            rows,
            np.arange(len(rows)),
            np.zeros((len(self.formulas), len(rows))),
        )
        if self.incidence:
            pieces = np.ceil(np.diff(rows) / self.step).astype(int)
            first = np.append(0, np.cumsum(pieces))
            edges = np.interp(np.arange(first[-1] + 1), first, rows)
            widths = np.diff(edges)[:, None]
            times = np.append(edges[:-1, None] + widths * np.append(0, (_NODES + 1) / 2), rows[-1])
            weights, at_rows = (
                (widths * np.append(0, _WEIGHTS / 2)).ravel(),
                first * (len(_NODES) + 1),
            )
        columns = self.solve(start.pars, start.init, times)
        names = self._names(start.pars, columns) | {"time": times}
        for series, (name, formula) in zip(found, self.formulas.items(), strict=True):
            values = start.scale[name] * _evaluated(formula, names) + np.zeros(len(times))
            if name not in self.incidence:
                series[:] = values[at_rows]
            elif formula in columns.keys() | self.groups:
                series[1:] = _change(values[at_rows], formula)
            else:
                series[1:] = np.add.reduceat(values[:-1] * weights, at_rows[:-1])
        return found

    def _names(self, pars: Values, columns: Values) -> Values:
        names = {
            x: np.asarray(value)[at]
            for name, value in pars.items()
            for x, at in numbered(name, value).items()
        }
        for name in self.groups:
            parts = numbered(name, range(len(columns)))
            names[name] = sum(columns[x] for x in parts if x in columns)
        return names | columns


def _evaluated(formula: str, names: Values) -> Array:
    code = _compiled(formula)
    assert code is not None
    for name in code.co_names:
        if name not in names and name not in _FUNCTIONS:
            raise InputError(
                f"{formula!r} names {name!r}, but the model has "
                f"{', '.join(names)}{suggestion(name, names)}"
            )
    try:
        with np.errstate(all="ignore"):
            return np.asarray(eval(code, {"__builtins__": {}}, _FUNCTIONS | names), float)
    except (TypeError, ArithmeticError) as error:
        raise InputError(f"{formula!r} cannot be worked out: {error}") from None


def _change(values: Array, state: str) -> Array:
    steps: Array = np.diff(values) * np.sign(values[-1] - values[0])
    if steps.min() < -1e-6 * np.abs(values).max():
        raise InputError(
            f"{state} both rises and falls, so its change is no incidence; give the rate of new "
            "cases, such as 'beta * S * I'"
        )
    return np.abs(steps)
