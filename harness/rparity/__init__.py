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
    from rparity._checks.check import Check
    from rparity._checks.known_difference import KnownDifference
    from rparity._checks.property import Property
    from rparity._compare.distribution import Distribution
    from rparity._compare.tolerance import Tolerance
    from rparity._diagnosis.rules import Diagnosis
    from rparity._engine.coverage import Coverage
    from rparity._engine.evidence import Outputs
    from rparity._engine.port_coverage import PortCoverage
    from rparity._r.function import RFunction
    from rparity._r.generator import RGenerator
    from rparity._r.objects import RObject, Step
    from rparity._r.time_series import RTimeSeries
    from rparity._r.vector import RCode, RList
    from rparity._report.result import CheckResult, FailureGroup

# Names load on first use: pytest imports our plugin in every run, with checks or without.
_HOMES = {
    "Check": "_checks.check",
    "CheckResult": "_report.result",
    "Coverage": "_engine.coverage",
    "Diagnosis": "_diagnosis.rules",
    "Distribution": "_compare.distribution",
    "FailureGroup": "_report.result",
    "KnownDifference": "_checks.known_difference",
    "Outputs": "_engine.evidence",
    "PortCoverage": "_engine.port_coverage",
    "Property": "_checks.property",
    "RCode": "_r.vector",
    "RFunction": "_r.function",
    "RGenerator": "_r.generator",
    "RList": "_r.vector",
    "RObject": "_r.objects",
    "Step": "_r.objects",
    "RTimeSeries": "_r.time_series",
    "Tolerance": "_compare.tolerance",
}

__all__ = [
    "Check",
    "CheckResult",
    "ConversionError",
    "Coverage",
    "Diagnosis",
    "Distribution",
    "FailureGroup",
    "KnownDifference",
    "Outputs",
    "PortCoverage",
    "Property",
    "RCode",
    "RCrash",
    "RError",
    "RFunction",
    "RGenerator",
    "RList",
    "RObject",
    "RTimeSeries",
    "RTimeout",
    "RUnavailable",
    "RWarning",
    "RecordingError",
    "Step",
    "Tolerance",
]


def __getattr__(name: str) -> Any:
    if name == "strategies":  # not in __all__, where it would hide Hypothesis's own
        return import_module("rparity.strategies")
    if name not in _HOMES:
        raise AttributeError(f"module 'rparity' has no attribute {name!r}")
    return getattr(import_module(f"rparity.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
