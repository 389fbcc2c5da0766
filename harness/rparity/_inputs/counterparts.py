"""Which of a Python module's functions, classes and methods stands for which of R's exports."""

import contextlib
import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import Any, NamedTuple

from rparity._inputs.ported import Method, spelling

_NOT_THE_LIBRARY = re.compile(
    r"(^|\.)(__main__|tests?|test_\w+|conftest|setup|examples?|docs?)(\.|$)"
)


class Export(NamedTuple):
    """`r_name` finds it in R, as "rpart:::predict.rpart" does. `generic` is an S3 method's."""

    name: str
    r_name: str
    generic: str = ""


class Counterpart(NamedTuple):
    """`name` is its path within the module."""

    name: str
    function: Any


def public_names(module: ModuleType, *, deep: bool = True) -> dict[str, Any]:
    """Its callables by their paths: its own first, then those of the modules inside it."""
    found: dict[str, Any] = {}
    package = module.__name__.partition(".")[0]
    for inner in [module, *(_modules_inside(module) if deep else ())]:
        prefix = inner.__name__.removeprefix(module.__name__).lstrip(".")
        declared = getattr(inner, "__all__", None)
        for name in (x for x in dict.fromkeys([*(declared or ()), *dir(inner)]) if x[0] != "_"):
            with contextlib.suppress(Exception):  # a lazy name may need what is not installed
                value = getattr(inner, name)
                home = _package(value)
                is_imported = home != package and (inner is not module or inspect.isclass(value))
                if callable(value) and (name in (declared or ()) or not is_imported):
                    found[f"{prefix}.{name}".lstrip(".")] = value
    return found


def _package(value: Any) -> str:
    return str(getattr(value, "__module__", "")).partition(".")[0]


def _modules_inside(module: ModuleType) -> Iterator[ModuleType]:
    for found in pkgutil.iter_modules(getattr(module, "__path__", ()), f"{module.__name__}."):
        if not _NOT_THE_LIBRARY.search(found.name.removeprefix(module.__name__)):
            try:
                inner = importlib.import_module(found.name)
            except (Exception, SystemExit):  # it may need what is not installed
                continue
            yield from (inner, *_modules_inside(inner))


def counterparts(exports: Sequence[Export], names: dict[str, Any]) -> dict[str, Counterpart]:
    """By the export's name. A Python name goes to the exports that spell it most closely."""
    found: dict[str, Counterpart] = {}
    for spelled in (str, _in_snake_case, spelling):
        taken = {x.name.rpartition(".")[2] for x in found.values()}
        free = {path: path.rpartition(".")[2] for path in reversed(names)}
        paths = {
            spelling(x) if spelled is spelling else x: at
            for at, x in free.items()
            if x not in taken
        }
        for export in exports:
            if export.name not in found and (path := paths.get(spelled(export.name))):
                found[export.name] = Counterpart(path, names[path])
    classes = {path: x for path, x in names.items() if inspect.isclass(x)}
    for export in (x for x in exports if x.name not in found):
        if other := _by_generic(export, names) or _as_a_method(export, classes):
            found[export.name] = other
    return found


def _in_snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z\d])(?=[A-Z])|[.]", "_", name).lower()


def _by_generic(export: Export, names: dict[str, Any]) -> Counterpart | None:
    """One Python function may serve for all the methods of a generic."""
    same = (x for x in names if spelling(x.rpartition(".")[2]) == spelling(export.generic))
    return Counterpart(path, names[path]) if export.generic and (path := next(same, "")) else None


def _as_a_method(export: Export, classes: dict[str, type]) -> Counterpart | None:
    wanted, r_class = spelling(export.generic or export.name), export.name[len(export.generic) :]
    found = [
        (path, name)
        for path, kind in classes.items()
        for base in kind.__mro__
        for name in vars(base)
        if name[0] != "_" and spelling(name) == wanted and _package(base) == _package(kind)
    ]
    if not found:
        return None
    path, name = min(found, key=lambda x: spelling(r_class) not in spelling(x[0]))
    spellings = tuple(dict.fromkeys([name, *(x for _, x in found)]))
    return Counterpart(f"{path}.{name}", Method(spellings, getattr(classes[path], name)))
