"""R's operators, as they work inside `I()` or another function of a formula."""

from collections.abc import Callable
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._lm._functions import of_one, of_two, single
from epiport._lm._rounding import by_c_library, quotient_and_remainder
from epiport._lm._values import (
    Basis,
    Factor,
    Integers,
    Logical,
    Time,
    Value,
    as_factor,
    numbers,
    with_levels,
)
from epiport._parameters import Array

_LONGEST_SEQUENCE = 10**7


def _comparison(compare: np.ufunc) -> Callable[[Value, Value], Logical]:
    def comparison(x: Value, y: Value) -> Logical:
        left, right = _comparable(x, y, in_order=compare not in (np.equal, np.not_equal))
        return Logical(np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right)))

    return comparison


def _among(x: Value, y: Value) -> Logical:
    """Never NA: a missing value is among the values only if one of them is missing."""
    left, right = _comparable(x, y, in_order=False)
    return Logical(np.array(np.isin(left, right) | (np.isnan(left) & np.isnan(right).any()), float))


def _comparable(x: Value, y: Value, *, in_order: bool) -> list[Array]:
    """Both sides as numbers. Beside a factor, R takes any value as the name of a level."""
    factors = [side for side in (x, y) if isinstance(side, Factor)]
    if not factors:
        return [numbers(x), numbers(y)]
    sides = [_as_levels(x), _as_levels(y)]
    levels = tuple(dict.fromkeys(level for side in (*factors, *sides) for level in side.levels))
    if in_order and not all(factor.ordered for factor in factors):
        raise InputError("text and unordered categories have no order; use == or %in%")
    if in_order and any(factor.levels != levels for factor in factors):
        raise InputError(f"both sides must have the levels {list(factors[0].levels)}")
    codes = (with_levels(side, levels).codes for side in sides)
    return [np.where(side < 0, np.nan, side) for side in codes]


def _as_levels(value: Value) -> Factor:
    if isinstance(value, str):
        return Factor(np.array(0), (value,))
    if isinstance(value, Time | Basis):
        raise InputError("text or categories cannot be compared with times or a matrix")
    return as_factor(value)


def _sequence(x: Value, y: Value) -> Integers:
    first, last = single(x, "the start"), single(y, "the end")
    if not (first.is_integer() and last.is_integer() and abs(last - first) < _LONGEST_SEQUENCE):
        raise InputError(f"the ends must be whole numbers under {_LONGEST_SEQUENCE:,} apart")
    step = 1 if first <= last else -1
    return Integers(np.arange(first, last + step, step))


def _not(x: Value) -> Logical:
    return Logical(1 - np.abs(np.sign(numbers(x))))


def _and(x: Value, y: Value) -> Logical:
    left, right = np.sign(numbers(x)), np.sign(numbers(y))
    return Logical(np.where((left == 0) | (right == 0), 0.0, np.abs(left * right)))


def _power(x: Array, y: Array) -> Array:
    return np.where(y == 2, x * x, by_c_library("power")(x, y))


TO_THE_LAST_BIT = {("^", 2): of_two(_power)}

OPERATORS: dict[tuple[str, int], Callable[..., Any]] = {
    ("(", 1): lambda x: x,
    ("+", 1): of_one(np.positive),
    ("-", 1): of_one(np.negative),
    ("!", 1): _not,
    ("+", 2): of_two(np.add),
    ("-", 2): of_two(np.subtract),
    ("*", 2): of_two(np.multiply),
    ("/", 2): of_two(np.divide),
    ("^", 2): of_two(np.power),
    ("%%", 2): of_two(lambda x, y: quotient_and_remainder(x, y)[1]),
    ("%/%", 2): of_two(lambda x, y: quotient_and_remainder(x, y)[0]),
    ("%in%", 2): _among,
    (":", 2): _sequence,
    ("==", 2): _comparison(np.equal),
    ("!=", 2): _comparison(np.not_equal),
    ("<", 2): _comparison(np.less),
    (">", 2): _comparison(np.greater),
    ("<=", 2): _comparison(np.less_equal),
    (">=", 2): _comparison(np.greater_equal),
    ("&", 2): _and,
    ("|", 2): lambda x, y: _not(_and(_not(x), _not(y))),
}
