"""A suite and how it is made: by finding the checks in a module or a .py file."""

import functools
import importlib
import importlib.util
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from rparity._checks.base import BaseCheck, spec_of
from rparity._engine.spec import Spec
from rparity._errors import SuiteError, described

_IMPORTS_US = re.compile(rb"\b(from|import) rparity\b")
_folders: set[Path] = set()  # of the files imported so far


@dataclass(frozen=True)
class Suite:
    """By each check's name: its spec and, if it is from a module, that and its recordings."""

    specs: dict[str, Spec]
    homes: dict[str, tuple[str, Path]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Spec:
        if name not in self.specs:
            raise SuiteError(
                f"imported again, the suite has no check {name!r}; names must not vary"
            )
        return self.specs[name]


class Recipe(NamedTuple):
    """How to make a suite. Each child process calls `load` afresh, and may get it as a pickle."""

    name: str  # in messages and reports
    load: Callable[[], Any]
    command: Callable[[str], list[str]]  # what follows `rparity`, to run one check alone
    shows_progress: bool = False  # whether the child's stderr goes to the terminal


def named_suites(names: Sequence[str], verb: str) -> Recipe:
    load = functools.partial(load_suites, names)
    return Recipe(" ".join(names), load, lambda check: [verb, *names, f"--check={check}"])


def load_suites(names: Sequence[str]) -> Suite:
    """Each is a module, a file or a folder. A name that two files use gets the file's too."""
    found: dict[int, tuple[BaseCheck, str, Path]] = {}
    by_file: dict[Path, list[tuple[BaseCheck, str, Path]]] = {}
    for name in names:
        files = _suites_in(Path(name)) if is_a_folder(name) else [name]
        for file in (x for x in files if Path(x).resolve() not in by_file):
            by_file[Path(file).resolve()] = _checks_of(file)
        if not (checks := [x for file in files for x in by_file[Path(file).resolve()]]):
            raise SuiteError(
                f"{name} has no checks: define them, or lists of them, at module level"
            )
        found |= {id(x[0]): x for x in checks if id(x[0]) not in found}
    uses, suite = Counter(check.name for check, _, _ in found.values()), Suite({})
    for check, file, recordings in found.values():
        key = check.name if uses[check.name] == 1 else f"{file}::{check.name}"
        suite.specs[key], suite.homes[key] = spec_of(check), (file, recordings)
    return suite


def is_a_folder(name: str) -> bool:
    """A package's name stands for the package."""
    return Path(name).is_dir() and not (name.isidentifier() and Path(name, "__init__.py").exists())


def _suites_in(folder: Path) -> list[str]:
    """The files that import rparity, other than what it has written for a failure."""
    found = []
    for path in sorted(folder.iterdir()):
        if path.is_dir() and not (path.name[0] in "._" or (path / "pyvenv.cfg").exists()):
            found += [] if path.is_symlink() or path.name == "build" else _suites_in(path)
        elif path.suffix == ".py" and path.name[0] != "_":
            code = path.read_bytes()
            if _IMPORTS_US.search(code) and not code.startswith(b"# Written by rparity,"):
                found.append(str(path))
    return found


def _checks_of(name: str) -> list[tuple[BaseCheck, str, Path]]:
    module = imported(name)
    try:
        checks = distinct(getattr(module, attribute) for attribute in _attributes(module))
    except SuiteError:
        raise
    except Exception as error:
        raise SuiteError(f"loading the checks of {name} raised {described(error)}") from error
    return [(check, name, recordings_folder(module)) for check in checks]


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


def _forget_namesakes(folder: Path) -> None:
    """Two suites may each have a ports.py beside them, and each must get its own."""
    for name in (x.stem for x in folder.iterdir() if x.suffix == ".py"):
        file = getattr(sys.modules.get(name), "__file__", None)
        if file and Path(file).resolve().parent in _folders - {folder}:
            del sys.modules[name]
    _folders.add(folder)


def imported(name: str) -> ModuleType:
    path = Path(name).resolve()
    if name.endswith(".py") and not path.is_file():
        raise SuiteError(f"there is no file {name}")
    try:
        if not name.endswith(".py"):
            sys.path.append(str(Path.cwd()))
            return importlib.import_module(name)
        sys.path.insert(0, str(path.parent))  # so that it can import the port beside it
        _forget_namesakes(path.parent)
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
