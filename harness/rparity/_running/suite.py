"""A suite and how it is made: by finding the checks in a module or a .py file."""

import functools
import importlib
import importlib.util
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from rparity._checks.base import BaseCheck, spec_of
from rparity._engine.spec import Spec
from rparity._errors import SuiteError, described


@dataclass(frozen=True)
class Suite:
    specs: dict[str, Spec]
    recordings: Path = Path("recordings")

    def __getitem__(self, name: str) -> Spec:
        if name not in self.specs:
            raise SuiteError(
                f"imported again, the suite has no check {name!r}; names must not vary"
            )
        return self.specs[name]


class Recipe(NamedTuple):
    """How to make a suite. Each child process calls `load` afresh, and may get it as a pickle."""

    name: str  # in messages and reports
    load: Callable[[], Suite]
    command: Callable[[str], list[str]]  # what follows `rparity`, to run one check alone
    shows_progress: bool = False  # whether the child's stderr goes to the terminal


def named_suite(name: str, verb: str) -> Recipe:
    load = functools.partial(load_suite, name)
    return Recipe(name, load, lambda check: [verb, name, f"--check={check}"])


def load_suite(name: str) -> Suite:
    module = imported(name)
    try:
        checks = distinct(getattr(module, attribute) for attribute in _attributes(module))
    except SuiteError:
        raise
    except Exception as error:
        raise SuiteError(f"loading the checks of {name} raised {described(error)}") from error
    if not checks:
        raise SuiteError(f"{name} has no checks: define them, or lists of them, at module level")
    return Suite({check.name: spec_of(check) for check in checks}, recordings_folder(module))


def checks_in(value: object, within: tuple[int, ...] = ()) -> list[BaseCheck]:
    """The checks that a module-level value holds: itself, or those in containers at any depth."""
    if isinstance(value, BaseCheck):
        return [value]
    if not isinstance(value, list | tuple | set | frozenset | dict) or id(value) in within:
        return []
    items, within = value.values() if isinstance(value, dict) else value, (*within, id(value))
    found = [check for item in items for check in checks_in(item, within)]
    # Every job must find them in the same order.
    return sorted(found, key=repr) if isinstance(value, set | frozenset) else found


def distinct(values: Iterable[object]) -> list[BaseCheck]:
    by_name: dict[str, BaseCheck] = {}
    for check in (check for value in values for check in checks_in(value)):
        if by_name.setdefault(check.name, check) is not check:
            raise SuiteError(f"two checks are named {check.name!r}; a name must be unique")
    return list(by_name.values())


def recordings_folder(module: ModuleType) -> Path:
    """The module's RPARITY_RECORDINGS, or its package's; else recordings/<its name> beside it."""
    top = sys.modules.get(module.__name__.partition(".")[0])
    for owner in (module, top):
        if (folder := getattr(owner, "RPARITY_RECORDINGS", None)) is not None:
            return Path(folder)
    path = Path(module.__file__ or module.__name__)
    return path.parent / "recordings" / path.stem


def _attributes(module: ModuleType) -> list[str]:
    """In the order of their definition. A leading underscore keeps a check out of the run."""
    return [name for name in dict.fromkeys([*vars(module), *dir(module)]) if name[0] != "_"]


def imported(name: str) -> ModuleType:
    path = Path(name).resolve()
    if name.endswith(".py") and not path.is_file():
        raise SuiteError(f"there is no file {name}")
    try:
        if not name.endswith(".py"):
            sys.path.append(str(Path.cwd()))
            return importlib.import_module(name)
        sys.path.insert(0, str(path.parent))  # so that it can import the port beside it
        alias = path.stem if path.stem not in sys.modules else f"rparity_suite_{path.stem}"
        spec = importlib.util.spec_from_file_location(alias, path)
        assert spec is not None
        assert spec.loader is not None
        module = sys.modules[alias] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise SuiteError(f"{name} is neither a module nor a .py file") from None
        raise SuiteError(f"importing {name} raised {described(error)}") from error
    return module
