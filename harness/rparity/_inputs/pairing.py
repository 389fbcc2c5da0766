"""Which of the port's parameters stands for which of R's arguments."""

import contextlib
import dis
import inspect
import re
import typing
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from types import CodeType, FunctionType, UnionType
from typing import Any

import numpy as np

from rparity._inputs.survey import Argument, Survey

_Kind = inspect.Parameter
_MOST_VISITED = 500
# NumPy's and SciPy's conventions, which share only a position with R's arguments.
_NEVER_BY_POSITION = re.compile(r"axis|dtype|out|keepdims|where|nan_policy|overwrite_.*|copy|rng")


@dataclass(frozen=True)
class PortParameter:
    """A keyword of a check's inputs. `r_name` is None where R gets nothing for it."""

    name: str
    r_name: str | None = None
    optional: bool = True
    default: Any = None
    annotation: type | None = None
    choices: tuple[str, ...] = ()
    by_position: bool = False


@dataclass(frozen=True)
class Signature:
    """The port's named parameters, and whether it takes any others."""

    parameters: tuple[PortParameter, ...]
    positional: tuple[str, ...]  # those that could be given by position
    positional_only: tuple[str, ...]
    any_keyword: bool
    any_positional: bool

    @property
    def rng(self) -> PortParameter | None:
        return next((x for x in self.parameters if x.name == "rng"), None)

    @property
    def takes_seed(self) -> bool:
        return self.any_keyword or any(x.name == "seed" for x in self.parameters)

    def without_rng(self) -> "Signature":
        parameters = tuple(x for x in self.parameters if x.name != "rng")
        positional = tuple(name for name in self.positional if name != "rng")
        return replace(self, parameters=parameters, positional=positional)


@dataclass(frozen=True)
class Renaming:
    """A `to_reference` hook that gives R's names to the port's arguments."""

    names: dict[str, str]

    def __call__(self, inputs: dict[str, Any]) -> dict[str, Any]:
        return {self.names.get(name, name): value for name, value in inputs.items()}


def signature_of(port: Callable[..., Any]) -> Signature:
    try:
        declared = list(inspect.signature(port).parameters.values())
    except (TypeError, ValueError):  # as for some built-in functions
        return Signature((), (), (), any_keyword=False, any_positional=True)
    hints: dict[str, Any] = {}
    with contextlib.suppress(Exception):  # an annotation may be any text
        hints = typing.get_type_hints(port)
    kinds = {x.kind for x in declared}
    named = [x for x in declared if x.kind not in (_Kind.VAR_KEYWORD, _Kind.VAR_POSITIONAL)]
    return Signature(
        tuple(_parameter(x, hints.get(x.name)) for x in named),
        tuple(x.name for x in named if x.kind != _Kind.KEYWORD_ONLY),
        tuple(x.name for x in named if x.kind == _Kind.POSITIONAL_ONLY),
        any_keyword=_Kind.VAR_KEYWORD in kinds,
        any_positional=_Kind.VAR_POSITIONAL in kinds,
    )


def _parameter(declared: inspect.Parameter, hint: Any) -> PortParameter:
    if typing.get_origin(hint) in (typing.Union, UnionType):
        hint = next((x for x in typing.get_args(hint) if x is not type(None)), None)
    literals = typing.get_args(hint) if typing.get_origin(hint) is typing.Literal else ()
    optional = declared.default is not _Kind.empty
    return PortParameter(
        declared.name,
        optional=optional,
        default=declared.default if optional else None,
        annotation=hint if hint in (bool, int, float) else None,
        choices=tuple(x for x in literals if isinstance(x, str)),
    )


def by_keyword(port: Callable[..., Any]) -> Callable[..., Any]:
    """The port itself, unless it takes some arguments only by position, as `math.erf` does."""
    signature = signature_of(port)
    unnamed = signature.any_positional and not (signature.parameters or signature.any_keyword)
    if not (signature.positional_only or unnamed):
        return port

    def call(**inputs: Any) -> Any:
        names = list(inputs) if unnamed else signature.positional_only
        return port(*[inputs.pop(name) for name in names if name in inputs], **inputs)

    return call


def paired(signature: Signature, survey: Survey, also: Iterable[str]) -> list[PortParameter]:
    """By name, else by position. `also` names arguments that real calls passed through `...`."""
    declared = [name for name in survey.arguments if name != "..."]
    extra = [name for name in dict.fromkeys(also) if name not in declared]
    dots = sorted(name for name in extra if name.startswith(".."))
    if next(iter(survey.arguments), "...") == "...":  # as in max(..., na.rm)
        slots = [*(dots or ["..1"]), *declared]
    else:
        slots = [*declared, *dots]
    handed_on = ["na.rm"] if "..." in survey.arguments else []
    by_name = {_plain(name): name for name in [*handed_on, *extra, *reversed(declared)]}
    found = [
        replace(x, r_name=x.name if x.name in declared else by_name.get(_plain(x.name)))
        for x in signature.parameters
    ]
    found = [replace(x, r_name=None) if callable(x.default) else x for x in found]
    for i, parameter in enumerate(found):
        if parameter.r_name is None and parameter.name in signature.positional:
            free = [name for name in slots if name not in {x.r_name for x in found}]
            same = slots[i] if i < len(slots) and slots[i] in free else None
            if not parameter.optional:
                same = same or next(iter(free), None)
            elif same and not _is_compatible(parameter, survey[same]):
                same = None
            found[i] = replace(parameter, r_name=same, by_position=same is not None)
    taken = {x.r_name for x in found}
    free = [name for name in dict.fromkeys([*slots, *extra]) if name not in taken]
    if signature.any_keyword:
        found += [PortParameter(keyword_for(name), name) for name in free]
    elif signature.any_positional and not found:
        required = [x for x in free if x.startswith("..") or not survey[x].has_default] or free[:1]
        required = [x for x in required if x in slots]
        for i, name in enumerate(required):
            found.append(PortParameter(keyword_for(name), name, optional=i > 0 and name in dots))
    order = {name: i for i, name in enumerate(slots)}
    return sorted(found, key=lambda x: order.get(x.r_name or "", len(order)))


def keyword_for(r_name: str) -> str:
    return r_name if r_name.startswith("..") else r_name.replace(".", "_")


def _plain(name: str) -> str:
    return name if name.startswith("..") else re.sub(r"[._]", "", name).lower()


def _is_compatible(parameter: PortParameter, argument: Argument) -> bool:
    def sort_of(value: Any) -> str:
        return np.asarray(value).dtype.kind.translate(str.maketrans("iuO", "ffU"))

    if _NEVER_BY_POSITION.fullmatch(parameter.name) or callable(parameter.default):
        return False
    if parameter.default is None or argument.usual is None:
        return parameter.default is None and not isinstance(argument.usual, bool | str)
    return sort_of(parameter.default) == sort_of(argument.usual)


def constants_in(port: Callable[..., Any]) -> tuple[list[float], list[str]]:
    """The numbers and short texts in the port's code."""
    found = dict.fromkeys(x for x in _parts_of(port) if type(x) in (int, float, str))
    numbers = [float(x) for x in found if not isinstance(x, str) and abs(x) < 1e9]
    return numbers, [x for x in found if isinstance(x, str) and re.fullmatch(r"[\w.-]{1,20}", x)]


def names_in(port: Callable[..., Any]) -> set[str]:
    """The functions and attributes that the port's code mentions."""
    return {name for x in _parts_of(port) if isinstance(x, CodeType) for name in x.co_names}


def _parts_of(port: Callable[..., Any]) -> Iterator[Any]:
    """Its code and constants, and those of what it uses from its own module."""
    function = inspect.unwrap(port)
    module = getattr(function, "__globals__", {})
    seen, waiting = set[int](), [function]
    for item in waiting:  # which grows
        if id(item) in seen or len(seen) > _MOST_VISITED:
            continue
        seen.add(id(item))
        yield item
        if isinstance(item, FunctionType) and item.__globals__ is module:
            waiting += [item.__code__, item.__defaults__, item.__kwdefaults__]
        elif isinstance(item, CodeType):
            waiting += [*item.co_consts, *(module[x] for x in item.co_names if x in module)]
            # From Python 3.14 on, small numbers are in the instructions, and slices are constants.
            waiting += [x.arg for x in dis.get_instructions(item) if x.opname == "LOAD_SMALL_INT"]
        elif isinstance(item, slice):
            waiting += [item.start, item.stop]
        elif type(item) in (tuple, list, dict) and len(item) <= 20:
            waiting += [*item, *(item.values() if isinstance(item, dict) else ())]
