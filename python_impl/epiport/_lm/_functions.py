"""The R functions and operators that a formula may use, under R's names for their arguments."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._lm._values import Basis, Factor, Integers, Logical, Value, as_factor, with_levels
from epiport._parameters import Array


def numbers(value: Value) -> Array:
    if isinstance(value, Integers | Logical):
        return value.numbers
    if isinstance(value, Basis) and value.columns.shape[1] == 1:
        return value.columns[:, 0]
    if isinstance(value, Factor | Basis | str):
        got = "several columns" if isinstance(value, Basis) else "text or categories"
        raise InputError(f"numbers are needed, got {got}")
    return value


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


def _poly(x: Value, degree: Any = 1.0, *, raw: Any = None, _steps: Any = None) -> Basis:
    values, highest = np.atleast_1d(numbers(x)), _single(degree, "degree")
    if not highest.is_integer() or not 1 <= highest <= 100:
        raise InputError(f"degree must be whole and from 1 to 100, got {highest:g}")
    if raw is not None and _single(raw, "raw"):
        return Basis(values[:, None] ** np.arange(1, highest + 1))
    if _steps is None and not np.isfinite(values).all():
        raise InputError("missing or infinite values are not allowed")
    if _steps is None and highest >= (distinct := len(np.unique(values))):
        raise InputError(f"degree must be under the {distinct} distinct values, got {highest:g}")
    return orthogonal_polynomials(values, int(highest), _steps)


def _scale(x: Value, *, _moments: Any = None) -> Basis:
    values = np.atleast_1d(numbers(x))
    known = values[~np.isnan(values)]
    mean, deviation = _moments or (_mean(known), _sd(known))
    return Basis(((values - mean) / deviation)[:, None], {"_moments": (mean, deviation)})


def _mean(x: Array) -> Any:
    return np.sum(x) / np.size(x)


def _sd(x: Array) -> Any:
    return np.sqrt(np.sum((x - _mean(x)) ** 2) / (np.size(x) - 1))


def _factor(x: Value) -> Factor:
    if isinstance(x, str | Basis) or (not isinstance(x, Factor) and not numbers(x).ndim):
        raise InputError("a column of the data is needed")
    return as_factor(x)


def _relevel(x: Value, ref: Value) -> Factor:
    if not isinstance(x, Factor) or x.ordered:
        raise InputError("an unordered factor is needed")
    if not isinstance(ref, str) or ref not in x.levels:
        raise InputError(f"ref must be one of {list(x.levels)}, in quotes")
    return with_levels(x, (ref, *(level for level in x.levels if level != ref)))


def _log(x: Value, base: Value | None = None) -> Array:
    return np.log(numbers(x)) if base is None else np.log(numbers(x)) / np.log(numbers(base))


def _ifelse(test: Value, yes: Value, no: Value) -> Value:
    condition = numbers(test)
    chosen = np.where(np.isnan(condition), np.nan, np.where(condition, numbers(yes), numbers(no)))
    return Logical(chosen) if isinstance(yes, Logical) and isinstance(no, Logical) else chosen


def _comparison(compare: np.ufunc) -> Callable[[Value, Value], Logical]:
    def comparison(x: Value, y: Value) -> Logical:
        if isinstance(x, Factor) and isinstance(y, str) and compare in (np.equal, np.not_equal):
            by_level = [*(compare(level == y, True) for level in x.levels), np.nan]
            return Logical(np.array(by_level, dtype=float)[x.codes])
        left, right = numbers(x), numbers(y)
        return Logical(np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right)))

    return comparison


def _not(x: Value) -> Logical:
    return Logical(1 - np.abs(np.sign(numbers(x))))


def _and(x: Value, y: Value) -> Logical:
    left, right = np.sign(numbers(x)), np.sign(numbers(y))
    return Logical(np.where((left == 0) | (right == 0), 0.0, np.abs(left * right)))


def _single(value: Value, argument: str) -> float:
    if np.ndim(number := numbers(value)):
        raise InputError(f"{argument} must be a single value, got a column")
    return float(number)


def _of_one(function: Callable[[Array], Any]) -> Callable[..., Any]:
    return lambda x: function(numbers(x))


def _of_two(function: np.ufunc) -> Callable[..., Any]:
    return lambda x, y, /: function(numbers(x), numbers(y))


_ELEMENTWISE = "abs cos exp expm1 floor log10 log1p log2 sin sqrt tan"

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _of_one(getattr(np, name)) for name in _ELEMENTWISE.split()},
    "I": lambda x: x,
    "as.factor": _factor,
    "as.numeric": _of_one(np.asarray),
    "ceiling": _of_one(np.ceil),
    "factor": _factor,
    "ifelse": _ifelse,
    "log": _log,
    "max": _of_one(np.max),
    "mean": _of_one(_mean),
    "min": _of_one(np.min),
    "offset": _of_one(np.asarray),
    "ordered": lambda x: replace(_factor(x), ordered=True),
    "pmax": _of_two(np.maximum),
    "pmin": _of_two(np.minimum),
    "poly": _poly,
    "relevel": _relevel,
    "scale": _scale,
    "sd": _of_one(_sd),
}

OPERATORS: dict[tuple[str, int], Callable[..., Any]] = {
    ("(", 1): lambda x: x,
    ("+", 1): _of_one(np.positive),
    ("-", 1): _of_one(np.negative),
    ("!", 1): _not,
    ("+", 2): _of_two(np.add),
    ("-", 2): _of_two(np.subtract),
    ("*", 2): _of_two(np.multiply),
    ("/", 2): _of_two(np.divide),
    ("^", 2): _of_two(np.power),
    ("%%", 2): _of_two(np.mod),
    ("%/%", 2): _of_two(np.floor_divide),
    ("==", 2): _comparison(np.equal),
    ("!=", 2): _comparison(np.not_equal),
    ("<", 2): _comparison(np.less),
    (">", 2): _comparison(np.greater),
    ("<=", 2): _comparison(np.less_equal),
    (">=", 2): _comparison(np.greater_equal),
    ("&", 2): _and,
    ("|", 2): lambda x, y: _not(_and(_not(x), _not(y))),
}
