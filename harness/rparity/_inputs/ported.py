"""Calling a Python function with the arguments that its counterpart in R was given."""

import keyword
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rparity._compare.parts import counted_from_zero
from rparity._inputs.pairing import signature_of
from rparity._r.objects import THEN, RObject, Step


class NotPorted(NotImplementedError):
    """The port has no place for some arguments of the call, or needs others."""

    def __init__(self, problem: str, arguments: Collection[str] = ()) -> None:
        super().__init__(problem, arguments)
        self.arguments = arguments

    def __str__(self) -> str:
        return str(self.args[0])


class Method(NamedTuple):
    """Stands for whichever method of its first argument has one of these names."""

    names: tuple[str, ...]
    typical: Any  # the one in the likeliest class


class Binding(NamedTuple):
    function: Callable[..., Any]
    args: list[Any]
    kwargs: dict[str, Any]


@dataclass(frozen=True)
class Ported:
    """Takes R's names.

    With `bare`, the function gets arrays without labels, lists of text, and NaN for a lone NA.
    With `vectors`, a first argument that is one number comes as an array, as it is in R.
    """

    function: Callable[..., Any] | Method
    zero_based: Collection[str] = ()
    bare: bool = False
    vectors: bool = False
    name: str = ""  # its path within its module

    def __call__(self, /, **arguments: Any) -> Any:
        function, args, kwargs = self.bound(arguments)
        return function(*args, **kwargs)

    def bound(self, arguments: Mapping[str, Any]) -> Binding:
        given = {name: self._handed(name, value) for name, value in arguments.items()}
        for first in list(given)[:1] if self.vectors else ():
            given[first] = np.atleast_1d(given[first])
        if not isinstance(self.function, Method):
            return _bound(self.function, given)
        owner = given.pop(next(iter(given), ""), None)
        if not (name := next((x for x in self.function.names if hasattr(owner, x)), None)):
            raise NotPorted(f"the port's {type(owner).__name__} has no {self.function.names[0]}")
        found = getattr(owner, name)
        return _bound(found if callable(found) else lambda: found, given, first_is_data=False)

    def _handed(self, name: str, value: Any) -> Any:
        if type(value) is float and value.is_integer() and abs(value) < 2**31:
            value = int(value)  # R writes 3 for a count too
        if self.bare and value is pd.NA:
            value = np.nan
        if self.bare and isinstance(value, pd.arrays.IntegerArray):
            value = value.to_numpy(float, na_value=np.nan)
        if self.bare and isinstance(value, pd.Series | pd.DataFrame):
            value = value.to_numpy()
        if self.bare and isinstance(value, np.ndarray) and value.dtype == object:
            value = value.tolist()
        if spelling(name) in map(spelling, self.zero_based):
            value = counted_from_zero(value, [name], name)
            is_whole = (
                isinstance(value, np.ndarray) and value.dtype.kind == "f" and not any(value % 1)
            )
            return value.astype(int) if is_whole else value
        return value


def spelling(name: str) -> str:
    """The same for lmFit, lm.fit and lm_fit."""
    return re.sub(r"[._]", "", name).lower() if name[:2] != ".." else name


def _bound(
    function: Callable[..., Any], given: dict[str, Any], *, first_is_data: bool = True
) -> Binding:
    """By name. What is left goes by position, to the first parameter and to required ones."""
    signature = signature_of(function)
    names = [x.name for x in signature.parameters]
    by_spelling = {spelling(name): name for name in reversed(names)}
    kwargs, left = {}, {}
    for name, value in given.items():
        own = name if name in names else by_spelling.get(spelling(name))
        if own and own not in kwargs:
            kwargs[own] = value
        else:
            left[name] = value
    unnamed = [name for name in left if name.startswith("..")]
    first = next(iter(given), None) if first_is_data else None
    for i, parameter in enumerate(
        x for x in signature.parameters if x.name in signature.positional
    ):
        if parameter.name in kwargs or not left:
            continue
        if not parameter.optional or (i == 0 and first in left):
            kwargs[parameter.name] = left.pop(next(iter(left)))
        elif waiting := [x for x in unnamed if x in left and not signature.any_positional]:
            kwargs[parameter.name] = left.pop(waiting[0])
    loose = [x for x in left if x in unnamed or x == first or not (names or signature.any_keyword)]
    rest = [left.pop(name) for name in loose] if signature.any_positional else []
    if signature.any_keyword:
        kwargs |= {_keyword(x): left.pop(x) for x in list(left) if x not in unnamed}
    if left:
        raise NotPorted(f"the port has no argument {', '.join(left)}", list(left))
    if needed := [x.name for x in signature.parameters if not (x.optional or x.name in kwargs)]:
        raise NotPorted(f"the port needs {', '.join(needed)}, which the call does not give")
    defaults = {x.name: x.default for x in signature.parameters}
    in_order = signature.positional if rest else signature.positional_only
    return Binding(function, [*(kwargs.pop(x, defaults[x]) for x in in_order), *rest], kwargs)


def _keyword(r_name: str) -> str:
    return r_name.replace(".", "_") + ("_" if keyword.iskeyword(r_name) else "")


def for_the_port(value: Any, steps: Mapping[str, Ported]) -> Any:
    """The port's own result for a `Step`, and the plain value of an `RObject`."""
    if isinstance(value, RObject):
        return value.value
    if not isinstance(value, Step):
        return value
    if value.function not in steps:
        raise NotPorted(f"the input is made by {value.function}, for which steps has no port")
    given = {name: for_the_port(x, steps) for name, x in value.arguments.items()}
    return steps[value.function](**given)


def has_objects(inputs: Mapping[str, Any]) -> bool:
    return THEN in inputs or any(isinstance(x, Step | RObject) for x in inputs.values())


def taking_objects(port: Callable[..., Any], steps: Mapping[str, Ported]) -> Callable[..., Any]:
    """The port, for inputs that hold objects or say how to call the function that it returns."""

    def call(**inputs: Any) -> Any:
        then = inputs.pop(THEN, None)
        result = port(**{name: for_the_port(x, steps) for name, x in inputs.items()})
        if then is None:
            return result
        return Ported(result)(**{name: for_the_port(x, steps) for name, x in then.items()})

    return call
