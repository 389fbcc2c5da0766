"""Which installed distributions a port comes from, and their versions."""

import contextlib
import dis
import functools
import importlib.util
import json
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any
from urllib.parse import unquote, urlparse

_IMPORT = dis.opmap["IMPORT_NAME"]
_DATA = {type(None), bool, int, float, str}
_LARGEST_TABLE = 1000  # a larger container holds data, not functions


def port_versions(port: object) -> dict[str, str]:
    """The distribution that defines `port`; for the user's own code, also those that it names."""
    modules: set[str] = set()
    seen: dict[int, object] = {}
    waiting = [port]
    while waiting:
        if id(value := waiting.pop()) in seen or type(value) in _DATA:
            continue
        seen[id(value)] = value
        # Looking at a proxy or a lazy module runs its code, which must not cost the verdict.
        with contextlib.suppress(Exception):
            module = _module_of(value)
            if module.partition(".")[0] != "rparity":
                modules.add(module)
                waiting += _wrapped(value)
                if _is_own(module) or _is_local(value):
                    waiting += _named(value, modules)
    return dict(sorted(filter(None, map(_distribution, modules))))


def _module_of(value: object) -> str:
    if isinstance(value, ModuleType):
        return value.__name__
    if type(value).__name__ == "ufunc" and not hasattr(value, "__module__"):
        name = getattr(value, "__name__", "")  # SciPy's do not say where they are from
        homes = (x for x in list(sys.modules) if _contents(x).get(name) is value)
        return next((x for x in homes if not _is_own(x)), "numpy")
    return str(getattr(value, "__module__", None) or type(value).__module__)


def _contents(module: str) -> dict[str, Any]:
    """Empty unless it has been imported. Asking a lazy module for an attribute would run it."""
    return getattr(sys.modules.get(module), "__dict__", {})


def _is_local(value: object) -> bool:
    """A lambda or a nested function, which is glue even in an installed suite."""
    return isinstance(value, FunctionType) and "<" in value.__code__.co_qualname


def _wrapped(value: object) -> list[object]:
    if isinstance(value, functools.partial):
        return [value.func, *filter(callable, [*value.args, *value.keywords.values()])]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, list | tuple | dict) and len(value) <= _LARGEST_TABLE:
        return list(filter(callable, value.values() if isinstance(value, dict) else value))
    try:
        attributes = object.__getattribute__(value, "__dict__")  # runs none of a proxy's code
    except AttributeError:
        return []
    # As functools.wraps and numpy.vectorize keep it.
    return [attributes.get("__wrapped__"), attributes.get("pyfunc")]


def _named(value: object, modules: set[str]) -> list[object]:
    """What a function, class or object refers to. Modules that it imports go to `modules`."""
    if isinstance(value, ModuleType):
        return []
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, type):
        return [*value.__bases__, *vars(value).values()]
    if not isinstance(value, FunctionType):
        return [type(value), *getattr(value, "__dict__", {}).values()]
    names, imported = _names_and_imports(value.__code__)
    found = [value.__globals__[name] for name in names if name in value.__globals__]
    found += [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
    for cell in value.__closure__ or ():
        with contextlib.suppress(ValueError):  # not yet assigned
            found.append(cell.cell_contents)
    modules |= imported
    found += [sys.modules.get(name) for name in imported]
    for module in found:  # grows, so that `package.module.function` is followed to its end
        if isinstance(module, ModuleType) and _is_own(module.__name__):
            members = [vars(module)[name] for name in names if name in vars(module)]
            found += [x for x in members if not any(x is known for known in found)]
    return found


@functools.lru_cache(maxsize=10_000)  # the checks of a suite share most of their code
def _names_and_imports(function: CodeType) -> tuple[set[str], set[str]]:
    codes = list(nested_code(function))
    importing = (code for code in codes if _IMPORT in code.co_code[::2])  # disassembly is slow
    steps = (step for code in importing for step in dis.get_instructions(code))
    imported = {step.argval for step in steps if step.opcode == _IMPORT}
    return {name for code in codes for name in code.co_names}, imported


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


@functools.cache
def _is_own(module: str) -> bool:
    """Neither Python's nor from an ordinary installation, so no version pins what it does."""
    return module.partition(".")[0] not in sys.stdlib_module_names and not _installed(module)


@functools.cache
def _distribution(module: str) -> tuple[str, str] | None:
    if module.partition(".")[0] in sys.stdlib_module_names or not (file := _file(module)):
        return None
    editable = (found for folder, found in _editable() if file.is_relative_to(folder))
    return _installed(module) or next(editable, None)


def _file(module: str) -> Path | None:
    if not (file := _contents(module).get("__file__")):
        with contextlib.suppress(ImportError, ValueError):
            spec = importlib.util.find_spec(module.partition(".")[0])
            file = spec and spec.origin
    return Path(file).resolve() if file else None


@functools.cache
def _installed(module: str) -> tuple[str, str] | None:
    file = _file(module)
    for found, site, listed in _installations():
        if file and file.is_relative_to(site):  # a file of the user's may have a package's name
            path = file.relative_to(site).as_posix()
            if f"\n{path}," in listed or f"\n{module.partition('.')[0]}\n" in listed:
                return found.name, found.version
    return None


@functools.cache
def _installations() -> list[tuple[metadata.Distribution, Path, str]]:
    """Each with its folder, and as text its files or else its packages: parsing takes a second."""
    return [
        (found, Path(str(found.locate_file(""))).resolve(), f"\n{listed}\n")
        for found in metadata.distributions()
        if (listed := found.read_text("RECORD") or found.read_text("top_level.txt"))
    ]


@functools.cache
def _editable() -> list[tuple[Path, tuple[str, str]]]:
    """The folder of each editable installation, the innermost first."""
    projects = []
    for found in metadata.distributions():
        with contextlib.suppress(ValueError, KeyError):
            origin = json.loads(found.read_text("direct_url.json") or "{}")
            if origin["dir_info"]["editable"]:
                folder = Path(unquote(urlparse(origin["url"]).path)).resolve()
                projects.append((folder, (found.name, found.version)))
    return sorted(projects, reverse=True)
