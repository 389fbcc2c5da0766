"""The value of a formula's variable on a table of data."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from epiport._errors import InputError, warn
from epiport._lm import _functions, _operators
from epiport._lm._syntax import CallNode, Name, Node, deparse
from epiport._lm._table import Dataset
from epiport._lm._times import with_units
from epiport._lm._values import FALSE, TRUE, Basis, Integers, Logical, Time, Value, numbers
from epiport._parameters import suggestion

_CONSTANTS: dict[str, Value] = {
    "TRUE": TRUE,
    "T": TRUE,
    "FALSE": FALSE,
    "F": FALSE,
    "NA": Logical(np.array(np.nan)),
    "pi": np.array(np.pi),
}
# The last bit of their arguments can change the result by a whole step.
_STEPS = {
    *("==", "!=", "<", ">", "<=", ">=", "!", "&", "|", "%%", "%/%", "%in%"),
    *("floor", "ceiling", "as.integer", "ifelse", "factor", "as.factor", "ordered"),
}
_KEEP_INTEGERS = {"+", "-", "*", "%%", "%/%", "abs", "c", "ifelse", "max", "min", "pmax", "pmin"}
_INSTEAD = {
    "C": "pass contrasts= to lm instead",
    "cbind": "fit each response on its own, or give each predictor its own term",
    "cut": "add a column made by pandas.cut, with .cat.as_unordered() for R's coefficients",
}


def evaluate(
    node: Node, data: Dataset, learnt: Mapping[str, Any] | None = None, *, exact: bool = False
) -> Value:
    """`learnt` is what the outermost function kept from the data of the fit.

    `exact` asks for R's last bit, which is slower.
    """
    if isinstance(node, Name):
        return _look_up(node.text, data)
    if not isinstance(node, CallNode):
        return node if isinstance(node, str) else np.array(node)
    name = node.function.removeprefix("stats::").removeprefix("base::")
    function = _function(name, len(node.arguments), exact)
    values = [evaluate(x, data, exact=exact or name in _STEPS) for x in node.arguments]
    # R reuses the fit's poly() and scale() only where they are outermost.
    values = [replace(x, learnt={}) if isinstance(x, Basis) else x for x in values]
    keywords = [keyword.replace(".", "_") for keyword in node.keywords or [""] * len(values)]

    def compute(values: list[Value]) -> Any:
        given = list(zip(keywords, values, strict=True))
        named = {keyword: value for keyword, value in given if keyword}
        unnamed = [value for keyword, value in given if not keyword]
        if len(named) + len(unnamed) < len(values):
            raise InputError("an argument is given twice")
        return function(*unnamed, **named, **(learnt or {}))

    invalid: list[str] = []
    try:
        with np.errstate(all="ignore", invalid="call", call=lambda kind, _: invalid.append(kind)):
            has_times = any(isinstance(value, Time) for value in values)
            result: Value = with_units(name, compute, values) if has_times else compute(values)
    except TypeError:
        accepted = [x for x in inspect.signature(function).parameters if x[0] != "_"]
        listed = ", ".join(accepted).replace("_", ".")
        raise InputError(f"in {deparse(node)}, the arguments supported are {listed}") from None
    except InputError as error:
        raise InputError(f"in {deparse(node)}, {error}") from None
    except ValueError:
        raise InputError(f"in {deparse(node)}, the vectors must have one length") from None
    if invalid:
        warn(f"{deparse(node)} is undefined on some rows, which count as missing")
    stays_whole = name in _KEEP_INTEGERS and not isinstance(result, Logical)
    if stays_whole and all(isinstance(value, Integers | Logical) for value in values):
        return Integers(numbers(result))
    return result


def _function(name: str, arguments: int, exact: bool) -> Callable[..., Any]:
    functions, operators = _functions.FUNCTIONS, _operators.OPERATORS
    if exact:
        functions = functions | _functions.TO_THE_LAST_BIT
        operators = operators | _operators.TO_THE_LAST_BIT
    if function := functions.get(name) or operators.get((name, arguments)):
        return function
    listed = ", ".join(sorted(functions, key=str.lower))
    advice = _INSTEAD.get(name, f"compute a column instead. The functions are {listed}")
    raise InputError(f"formula uses {name!r}, which is not supported there: {advice}")


def _look_up(name: str, data: Dataset) -> Value:
    if name in data:
        return data.value(name)
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    raise InputError(f"{data.argument} has no column {name!r}{suggestion(name, data.names)}")
