"""Which names are public, and so belong in the API reference."""

import functools
import inspect
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any, NoReturn

_PACKAGES = ("rparity", "epiport")
_PROPERTIES = (property, functools.cached_property)


def modules() -> Iterator[ModuleType]:
    """The two packages, and their modules that have no underscore."""
    for package in map(import_module, _PACKAGES):
        yield package
        for found in iter_modules(package.__path__):
            if not found.name.startswith("_"):
                yield import_module(f"{package.__name__}.{found.name}")


def exported(module: ModuleType) -> dict[str, Any]:
    return {name: getattr(module, name) for name in module.__all__}


def is_ours(thing: object) -> bool:
    """False for a constant, and for another library's type under a name of ours."""
    return str(getattr(thing, "__module__", "")).partition(".")[0] in _PACKAGES


def members(kind: type) -> dict[str, Any]:
    """A class's public methods and properties, with those that it inherits from ours."""
    found: dict[str, Any] = {}
    for base in filter(is_ours, reversed(kind.__mro__)):
        found |= vars(base)
    return {
        name: member
        for name, member in found.items()
        if not name.startswith("_")
        and (isinstance(member, _PROPERTIES) or inspect.isroutine(member))
        and _result(member) is not NoReturn  # it only refuses, in place of an inherited method
    }


def returned_classes() -> dict[type, ModuleType]:
    """Classes that no module exports but a public call returns, each with that call's module."""
    waiting = [(x, module) for module in modules() for x in exported(module).values() if is_ours(x)]
    known = {thing for thing, _ in waiting if inspect.isclass(thing)}
    found = {}
    for thing, module in waiting:  # the list grows as classes are found
        for kind in _returned_by(thing):
            if kind not in known and not kind.__name__.startswith("_"):
                known.add(kind)
                found[kind] = module
                waiting.append((kind, module))
    return found


def _result(function: object) -> Any:
    return getattr(function, "__annotations__", {}).get("return")


def _returned_by(thing: Any) -> Iterator[type]:
    if inspect.isfunction(thing):
        functions = [thing]
    else:
        kind: Any = thing if inspect.isclass(thing) else type(thing)
        functions = [*members(kind).values(), kind.__call__]
    for function in filter(inspect.isfunction, functions):
        if isinstance(result := _result(function), str):
            result = vars(sys.modules[function.__module__]).get(re.split(r"\W", result)[0])
        if inspect.isclass(result) and is_ours(result):
            yield result
