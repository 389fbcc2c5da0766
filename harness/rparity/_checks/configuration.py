"""The TOML file in which a user settles findings without code: docs/configuration.md."""

import difflib
import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from rparity._checks.check import Check, is_a_range
from rparity._compare.tolerance import Tolerance
from rparity._errors import SuiteError
from rparity._r.function import RFunction

_LARGEST = 2**20


def _are_names(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(x, str) for x in value)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _is_a_tolerance(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < float("inf")


_NAMES = _are_names, 'a list of names, such as ["x"]'
_TOLERANCE = _is_a_tolerance, "a number of at least 0, such as 1e-6"
_KEYS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "port": (_is_text, "the name of a Python function, in quotes"),
    "zero_based": _NAMES,
    "ignore": _NAMES,
    "outputs": _NAMES,
    "fixed": _NAMES,
    "bounds": (
        lambda value: isinstance(value, dict) and all(map(is_a_range, value.values())),
        "the least and the greatest number for each argument, such as { n = [2, 1000] }",
    ),
    "rtol": _TOLERANCE,
    "atol": _TOLERANCE,
    "known": (_is_text, "the reason for accepting the difference, in quotes"),
}


@dataclass(frozen=True, kw_only=True)
class Settled:
    """What holds for one function."""

    port: str = ""
    zero_based: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    fixed: list[str] = field(default_factory=list)
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    rtol: float = 1e-7
    atol: float = 0.0
    known: str = ""

    def check(self, name: str, reference: RFunction, port: Callable[..., Any]) -> Check:
        tolerance = Tolerance(rtol=self.rtol, atol=self.atol, rounding=bool(self.rtol or self.atol))
        names = {
            x: getattr(self, x) for x in ("zero_based", "ignore", "outputs", "fixed", "bounds")
        }
        return Check(name, reference, port, None, tolerance, **names)


@dataclass(frozen=True)
class Configuration:
    defaults: Mapping[str, Any] = field(default_factory=dict)
    functions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> Self:
        """Raises `SuiteError` at the first mistake."""
        try:
            if path.stat().st_size > _LARGEST:
                raise ValueError("it is larger than 1 MB, so it is no configuration")
            tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
            _require_known(tables, ["defaults", "functions"], "the top level")
            functions = dict(_by_function(_table(tables, "functions")))
            for name, table in {"": _table(tables, "defaults"), **functions}.items():
                _validate(table, f"[functions.{name}]" if name else "[defaults]")
        except OSError as error:
            raise SuiteError(f"cannot read {path}: {error.strerror}") from None
        except UnicodeDecodeError:
            raise SuiteError(f"{path} is not UTF-8; save the file in that encoding") from None
        except ValueError as error:
            raise SuiteError(f"{path}: {error}") from None
        return cls(tables.get("defaults", {}), functions)

    def of(self, function: str) -> Settled:
        """Its own lists and bounds add to the defaults, and its other keys replace them."""
        own = self.functions.get(function) or self.functions.get(function.rpartition(":")[2], {})
        merged = {**self.defaults, **own}
        for key in self.defaults.keys() & own.keys():
            if isinstance(usual := self.defaults[key], list | dict):
                merged[key] = usual + own[key] if isinstance(usual, list) else usual | own[key]
        return Settled(**merged)


def _table(tables: Mapping[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(table := tables.get(name, {}), dict):
        raise ValueError(f"{name} must be a table, with a heading in square brackets")
    return table


def _by_function(tables: Mapping[str, Any], prefix: str = "") -> list[tuple[str, dict[str, Any]]]:
    """R's names have dots, and TOML reads [functions.t.test] as a table inside a table."""
    found = []
    for name in tables:
        table = _table(tables, name)
        inner = {
            key: value
            for key, value in table.items()
            if isinstance(value, dict) and key != "bounds"
        }
        own = {key: value for key, value in table.items() if key not in inner}
        found += [(prefix + name, own)] if own or not inner else []
        found += _by_function(inner, f"{prefix}{name}.")
    return found


def _validate(table: Mapping[str, Any], where: str) -> None:
    _require_known(table, _KEYS, where)
    for key, value in table.items():
        holds, rule = _KEYS[key]
        if not holds(value):
            raise ValueError(f"in {where}, {key} must be {rule}; got {value!r:.60}")


def _require_known(table: Mapping[str, Any], keys: Collection[str], where: str) -> None:
    for key in (key for key in table if key not in keys):
        near = difflib.get_close_matches(key, keys, n=1)
        advice = f"Did you mean {near[0]}?" if near else f"Its keys are {', '.join(keys)}."
        raise ValueError(f"{where} has an unknown key {key!r}. {advice}")
