"""What `epiport fit --verify` calls: the user's own fit, repeated in R."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import pandas as pd

from epiport import InputError
from rparity import CheckResult, RFunction, RUnavailable

_PAPERS = {"growth": "abreu", "logistic": "costa", "sirm": "bezerra"}


def verifier() -> Callable[..., list[dict[str, Any]]]:
    """Refuses at once if R cannot be had, rather than after the first fit."""
    try:
        RFunction("identity", requires=["deSolve"])(x=None)
    except RUnavailable as error:
        raise InputError(f"--verify needs R: {error}") from None
    return _verify


def _verify(model: str, data: pd.DataFrame, options: dict[str, Any]) -> list[dict[str, Any]]:
    checks = import_module(f"epiparity.{_PAPERS[model]}").verify_fit(data, **options)
    results = [check.run() for check in checks]
    return [
        {"passed": x.passed, "worst": _finite(x.worst), "summary": _summary(x)} for x in results
    ]


def _finite(value: float | None) -> float | None:
    return value if value is not None and value < float("inf") else None


def _summary(result: CheckResult) -> str:
    if not result.passed:
        return f"R ({result.reference_detail}) does NOT agree with this fit.\n{result.message}"
    return (
        f"R ({result.reference_detail}) agrees with this fit: "
        f"the largest difference is {result.worst:.2g} of what is allowed."
    )
