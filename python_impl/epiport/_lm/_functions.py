"""The R functions that a formula may use, under R's names for their arguments."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._lm import _rounding, _times
from epiport._lm._columns import as_texts
from epiport._lm._contrasts import orthogonal_polynomials
from epiport._lm._values import (
    TRUE,
    Basis,
    Factor,
    Integers,
    Logical,
    Time,
    Value,
    as_factor,
    merged,
    numbers,
    used_levels,
    with_levels,
)
from epiport._parameters import Array, check_choice


def single(value: Value, argument: str) -> float:
    """A dict's lone number has become a column, so one with a single value counts."""
    if len(distinct := np.unique(numbers(value))) != 1:
        raise InputError(f"{argument} must be a single value, got a column")
    if isinstance(value, Logical) and np.isnan(distinct[0]):
        raise InputError(f"{argument} cannot be NA")
    return float(distinct[0])


def _poly(x: Value, degree: Any = 1.0, *, raw: Any = None, _steps: Any = None) -> Basis:
    values, highest = np.atleast_1d(numbers(x)), single(degree, "degree")
    if not highest.is_integer() or not 1 <= highest <= 100:
        raise InputError(f"degree must be whole and from 1 to 100, got {highest:g}")
    if raw is not None and single(raw, "raw"):
        return Basis(values[:, None] ** np.arange(1, highest + 1))
    if _steps is not None:
        return orthogonal_polynomials(values, len(_steps) - 1, _steps)
    if not np.isfinite(values).all():
        raise InputError("missing or infinite values are not allowed")
    if highest >= (distinct := len(np.unique(values))):
        raise InputError(f"degree must be under the {distinct} distinct values, got {highest:g}")
    return orthogonal_polynomials(values, int(highest))


def _scale(x: Value, center: Any = TRUE, scale: Any = TRUE, *, _moments: Any = None) -> Basis:
    values = np.atleast_1d(numbers(x))
    if _moments is None:
        known = values[~np.isnan(values)]
        origin = _moment(center, "center", _rounding.centre(known), 0)
        _moments = origin, _moment(scale, "scale", _rounding.spread(known - origin), 1)
    return Basis(((values - _moments[0]) / _moments[1])[:, None], {"_moments": _moments})


def _moment(given: Value, argument: str, if_true: float, if_false: float) -> float:
    number = single(given, argument)
    return (if_true if number else if_false) if isinstance(given, Logical) else number


def _as_factor(x: Value) -> Factor:
    if isinstance(x, str | Basis) or (not isinstance(x, Factor) and not numbers(x).ndim):
        raise InputError("a column of the data is needed")
    return _times.times_as_factor(x) if isinstance(x, Time) else replace(as_factor(x), text=False)


def _factor(x: Value, levels: Any = None, labels: Any = None, *, ordered: Any = None) -> Factor:
    """Unlike `as.factor`, it drops the levels that do not occur."""
    factor = _as_factor(x)
    names = used_levels(factor) if levels is None else _names(levels, "levels")
    if len(set(names)) < len(names):
        raise InputError("a level is given twice")
    factor = with_levels(factor, names)
    if labels is not None:
        if len(renamed := _names(labels, "labels")) != len(names):
            raise InputError(f"labels must be one for each of the levels {list(names)!r:.200}")
        factor = merged(replace(factor, levels=renamed))
    return factor if ordered is None else replace(factor, ordered=bool(single(ordered, "ordered")))


def _names(values: Value, argument: str) -> tuple[str, ...]:
    if isinstance(values, str | Time | Basis):
        raise InputError(f"{argument} must be several texts or numbers, as in c('a', 'b')")
    given = as_factor(values)
    return tuple(given.levels[code] for code in np.atleast_1d(given.codes) if code >= 0)


def _relevel(x: Value, ref: Value) -> Factor:
    if not isinstance(x, Factor) or x.ordered:
        raise InputError("an unordered factor is needed")
    if isinstance(ref, np.ndarray | Integers):
        ref = dict[float, str](enumerate(x.levels, 1)).get(single(ref, "ref"), ref)
    if not isinstance(ref, str) or ref not in x.levels:
        raise InputError(f"ref must be one of {list(x.levels)}, in quotes, or its position")
    return with_levels(x, (ref, *(level for level in x.levels if level != ref)))


def _log(
    library: Callable[[str], Callable[..., Array]], /, x: Value, base: Value | None = None
) -> Any:
    """Bases 2 and 10 have logarithms of their own, which are exact at their powers."""
    natural = library("log")(numbers(x))
    if base is None:
        return natural
    result = natural / library("log")(numbers(base))
    for special in (2, 10):
        if (chosen := numbers(base) == special).any():
            result = np.where(chosen, library(f"log{special}")(numbers(x)), result)
    return result


def _ifelse(test: Value, yes: Value, no: Value) -> Value:
    condition = numbers(test)
    if isinstance(yes, str) and isinstance(no, str) and condition.ndim:
        return as_texts(Factor(np.where(np.isnan(condition), -1, condition == 0), (yes, no)))
    if not condition.ndim and (numbers(yes).ndim or numbers(no).ndim):
        raise InputError("the test must be a column, since R gives one value for each of its own")
    chosen = np.where(np.isnan(condition), np.nan, np.where(condition, numbers(yes), numbers(no)))
    return Logical(chosen) if isinstance(yes, Logical) and isinstance(no, Logical) else chosen


def _combine(*values: Value) -> Value:
    if texts := tuple(dict.fromkeys(x for x in values if isinstance(x, str))):
        if not all(isinstance(x, str) for x in values):
            raise InputError("the values must be all text or all numbers")
        return Factor(np.array([texts.index(x) for x in values]), tuple(texts), text=True)
    joined = np.hstack([numbers(x) for x in values])
    return Logical(joined) if all(isinstance(x, Logical) for x in values) else joined


def _as_numeric(x: Value, *, units: Any = None) -> Array:
    if isinstance(x, Factor) and x.text:
        raise InputError(
            "text is not converted: use pandas.to_numeric on the column, or put factor() around "
            "it to number its levels"
        )
    if units is None:
        return np.where(x.codes < 0, np.nan, x.codes + 1) if isinstance(x, Factor) else numbers(x)
    if not (isinstance(x, Time) and x.elapsed):
        raise InputError("only a duration has units")
    check_choice(units, _times.UNITS, "units")
    return x.numbers * (x.unit / _times.UNITS[units])


def _as_integer(x: Value) -> Integers:
    whole = np.trunc(_as_numeric(x))
    if (np.abs(whole) >= 2**31).any():
        raise InputError("some values are too large for R's integers; use floor()")
    return Integers(whole + 0.0)  # an integer has no -0


def _as_date(x: Value) -> Time:
    date = Time(np.array(np.nan), _times.DAY)
    if isinstance(x, str):
        return _times.written_time(x, date)
    if isinstance(x, Factor):
        days = [_times.written_time(level, date).numbers for level in x.levels]
        return replace(date, numbers=np.array([*days, np.nan])[x.codes])
    if not isinstance(x, Time) or x.elapsed:
        raise InputError("text or times are needed")
    return replace(date, numbers=np.floor(_times.in_unit(x, _times.DAY).numbers))  # in UTC, as R


def _is_na(x: Value) -> Logical:
    return Logical(np.array(x.codes < 0 if isinstance(x, Factor) else np.isnan(numbers(x)), float))


def _summary(function: Callable[[Array], Any]) -> Callable[..., Any]:
    def summary(x: Value, *, na_rm: Value | None = None) -> Array:
        values = np.atleast_1d(numbers(x))
        if na_rm is not None and single(na_rm, "na.rm"):
            values = values[~np.isnan(values)]
        return np.asarray(function(values) if len(values) else np.nan)

    return summary


def of_one(function: Callable[[Array], Any]) -> Callable[..., Any]:
    return lambda x: function(numbers(x))


def of_two(function: Callable[[Array, Array], Any]) -> Callable[..., Any]:
    return lambda x, y, /: function(numbers(x), numbers(y))


def _transcendental(library: Callable[[str], Any]) -> dict[str, Callable[..., Any]]:
    names = ("cos", "exp", "expm1", "log10", "log1p", "log2", "sin", "tan")
    return {"log": partial(_log, library), **{name: of_one(library(name)) for name in names}}


TO_THE_LAST_BIT = _transcendental(_rounding.by_c_library)

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **_transcendental(partial(getattr, np)),
    "I": lambda x: x,
    "abs": of_one(np.abs),
    "as.Date": _as_date,
    "as.factor": _as_factor,
    "as.integer": _as_integer,
    "as.numeric": _as_numeric,
    "c": _combine,
    "ceiling": of_one(np.ceil),
    "factor": _factor,
    "floor": of_one(np.floor),
    "ifelse": _ifelse,
    "is.na": _is_na,
    "max": _summary(np.max),
    "mean": _summary(_rounding.mean),
    "median": _summary(np.median),
    "min": _summary(np.min),
    "offset": of_one(np.asarray),
    "ordered": lambda x, levels=None, labels=None: _factor(x, levels, labels, ordered=TRUE),
    "pmax": of_two(np.maximum),
    "pmin": of_two(np.minimum),
    "poly": _poly,
    "relevel": _relevel,
    "scale": _scale,
    "sd": _summary(_rounding.sd),
    "sqrt": of_one(np.sqrt),
}
