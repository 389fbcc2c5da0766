"""A model's worked example as a doctest, with its values written out so that they can be edited."""

import inspect
import keyword
import math
import sys
from collections.abc import Iterator, Mapping, Sequence, Sized
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from epiport._parameters import Parameter, in_range

WIDTH = 88
_LONGEST = 330  # characters of a value that is written out
_FACTORS = [0.8, 0.9, 1]


def variable(model: Any) -> str:
    """What the model is called in code."""
    name = str(model.name)
    return name if name.isidentifier() and not keyword.iskeyword(name) else "model"


def call_lines(function: str, arguments: Sequence[str]) -> list[str]:
    return _bracketed(f"{function}(", arguments, ")")


def example(model: Any, method: str, signature: inspect.Signature, columns: Sequence[str]) -> str:
    """Empty if the declaration has none. Nothing is solved here, so `help()` is always quick."""
    if not model.example:
        return ""
    name, taken = variable(model), signature.parameters
    given = {x: value for x, value in model.example.items() if x in taken or method == "__call__"}
    given |= {x: dict(given[x]) for x in ("pars", "init") if hasattr(given.get(x), "keys")}
    if model.variants and "variant" in taken and taken["variant"].default == "original":
        given.setdefault("variant", "corrected")  # the other would warn of its fault
    statements = [[f"from {module} import {name}"] for module in _exporters(model)]
    arguments: list[str] = []
    for argument, value in given.items():
        code = literal(value, whole := f'{name}.example["{argument}"]')
        if argument in ("pars", "init") or len(code) > 40:
            statements.append(_assignment(argument, value, whole))
            code = argument
        in_place = list(taken)[: len(arguments) + 1] == [*arguments, code]
        arguments.append(code if in_place else f"{argument}={code}")
    if method == "__call__":
        statements.append(call_lines(f"run = {name}", arguments))
        statements.append(["list(run.results)" if columns else "table = run.results"])
        printed = [str(["time", *columns])] if columns else []
    else:
        members = 1
        if "replicates" in taken:
            arguments.append(f"replicates={(members := 100)}")
        elif varied := _varied(model.parameters, given.get("pars", {})):
            statements.append([varied])
            members = len(_FACTORS)
        if "np." in statements[-1][0]:
            statements.insert(0, ["import numpy as np"])
        statements += [call_lines(f"runs = {name}.{method}", arguments), ["len(runs)"]]
        printed = [str(members)]
    return "\n".join([*(">>> " + "\n... ".join(lines) for lines in statements), *printed])


def _exporters(model: Any) -> Iterator[str]:
    """The public module of epiport that has this model, unless it is a user's."""
    for name, module in list(sys.modules.items()):
        public = name.startswith("epiport.") and name.count(".") == 1 and "._" not in name
        if public and vars(module).get(model.name) is model:
            yield name


def _varied(parameters: Sequence[Parameter], pars: Mapping[str, Any]) -> str:
    """A statement that gives one parameter a value for each member, within its range."""
    for p in sorted(parameters, key=lambda p: min(p.ndim)):
        value, target = pars.get(p.name), f'pars["{p.name}"]'
        if p.whole or value is None or not np.any(value):
            continue
        if in_range(p, values := np.multiply.outer(_FACTORS, np.asarray(value))).all():
            if values.ndim == 1:
                return f"{target} = [factor * {target} for factor in {_FACTORS}]"
            return f"{target} = np.multiply.outer({_FACTORS}, {target})"
    return ""


def _assignment(name: str, value: object, whole: str) -> list[str]:
    if isinstance(value, Mapping) and (name in ("pars", "init") or literal(value, "")):
        items = []
        for key, item in value.items():
            code = literal(item, f"{whole}[{key!r}]")
            if code.startswith("[[") and len(code) > WIDTH / 2:  # a matrix, a row to a line
                code = "[" + "".join(f"\n        {_code(row)}," for row in item) + "\n    ]"
            items.append(f"{literal(key, repr(key))}: {code}")
        return "\n".join(_bracketed(f"{name} = {{", items, "}")).splitlines()
    return [f"{name} = {literal(value, whole)}"]


def literal(value: object, otherwise: str) -> str:
    """Code for `value` if it is short plain data, or else `otherwise`."""
    try:
        return code if len(code := _code(value)) <= _LONGEST else otherwise
    except TypeError:
        return otherwise


def _code(value: object) -> str:
    if isinstance(value, Sized) and not isinstance(value, range) and len(value) > _LONGEST:
        raise TypeError
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_code(k)}: {_code(x)}" for k, x in value.items()) + "}"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(_code, value)) + (",)" if len(value) == 1 else ")")
    if isinstance(value, list):
        items = [_code(item) for item in value]
        if len(items) > 3 and len(set(items)) == 1 and isinstance(value[0], Real):
            return f"[{items[0]}] * {len(items)}"
        return "[" + ", ".join(items) + "]"
    if isinstance(value, str):
        return repr(value) if '"' in value or "'" in value else f'"{repr(value)[1:-1]}"'
    if isinstance(value, range):
        return repr(value).replace("(0, ", "(", value.step == 1)
    if value is None or isinstance(value, int):
        return repr(value)
    if isinstance(value, Real) and math.isfinite(value):
        return _number(float(value))
    raise TypeError


def _number(value: float) -> str:
    """1 / 7 is easier to read, and to change, than its seventeen digits."""
    if float(short := f"{value:.10g}") == float(f"{value:.15g}"):
        return short
    fraction = Fraction(value).limit_denominator(100_000)
    return str(fraction).replace("/", " / ") if float(fraction) == value else repr(value)


def _bracketed(opening: str, items: Sequence[str], closing: str) -> list[str]:
    line = opening + ", ".join(items) + closing
    if len(line) <= WIDTH - 4 and "\n" not in line:
        return [line]
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) + 2 <= WIDTH - 4:
            lines[-1] += f" {item},"
        else:
            lines.append(f"    {item},")
    return [opening, *lines, closing]
