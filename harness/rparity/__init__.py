"""Check any Python function against any R function, on inputs that Hypothesis generates."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rparity._errors import (
    ConversionError,
    RCrash,
    RecordingError,
    RError,
    RTimeout,
    RUnavailable,
    RWarning,
)

if TYPE_CHECKING:
    from rparity._check import Check
    from rparity._distribution import Distribution
    from rparity._known_difference import KnownDifference
    from rparity._property import Property
    from rparity._r.function import RFunction
    from rparity._r.vector import RList
    from rparity._result import CheckResult
    from rparity._tolerance import Tolerance

# Names load on first use: pytest imports our plugin in every run, with checks or without.
_HOMES = {
    "Check": "_check",
    "CheckResult": "_result",
    "Distribution": "_distribution",
    "KnownDifference": "_known_difference",
    "Property": "_property",
    "RFunction": "_r.function",
    "RList": "_r.vector",
    "Tolerance": "_tolerance",
}

__all__ = [
    "Check",
    "CheckResult",
    "ConversionError",
    "Distribution",
    "KnownDifference",
    "Property",
    "RCrash",
    "RError",
    "RFunction",
    "RList",
    "RTimeout",
    "RUnavailable",
    "RWarning",
    "RecordingError",
    "Tolerance",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rparity' has no attribute {name!r}")
    return getattr(import_module(f"rparity.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
