"""One check's result as plain data: an element of report.json's "checks"."""

import math
from dataclasses import asdict
from typing import Any, TypeAlias

import numpy as np

from rparity._compare.comparison import Curve, Difference
from rparity._errors import ConversionError
from rparity._report import coverage
from rparity._report.result import findings, rests_on
from rparity._report.verdict import Verdict
from rparity._stored.notation import encode

Entry: TypeAlias = dict[str, Any]

_MOST_POINTS = 200
_AS_THEY_ARE = (
    *("name", "status", "reference", "examples", "reference_detail", "refused", "excused"),
    "inputs_tried",
    *("reason", "replay", "warnings", "notes", "missing_packages", "r_packages"),
)


def entry(
    verdict: Verdict, *, blocked: bool = False, port_packages: dict[str, str] | None = None
) -> Entry:
    """`blocked` marks a check that should have run and could not."""
    result, found = verdict.result, findings(verdict.result)
    for finding, group in zip(found["failures"], result.failures, strict=True):
        finding["counterexample"] = _stored(group.example)
    return {
        **{name: getattr(result, name) for name in _AS_THEY_ARE},
        **found,
        "blocked": blocked,
        "outputs": asdict(result.outputs),
        "rests_on": rests_on(result),
        "highlights": list(verdict.highlights),
        "counterexample": _stored(result.counterexample),
        "error_quantiles": {
            output: {scale: {k: _number(x) for k, x in of.items()} for scale, of in errors.items()}
            for output, errors in result.error_quantiles.items()
        },
        "scripts": verdict.scripts,  # once they are written, their paths
        "coverage": result.coverage and coverage.of_check(result.coverage, verdict.marks),
        "port_coverage": result.port_coverage
        and coverage.of_port(result.port_coverage, verdict.port_branches),
        "recorded_with": dict(verdict.recorded_with),
        "port_packages": port_packages or {},
        "seconds": {side: round(seconds, 4) for side, seconds in result.seconds.items()},
        "worst": verdict.worst and _worst(verdict.worst),
    }


def _stored(inputs: dict[str, Any] | None) -> Any:
    try:
        return encode(inputs)
    except ConversionError:  # the text beside it still shows them
        return None


def _worst(difference: Difference) -> dict[str, Any]:
    return {
        "path": difference.path,
        "reference": f"{difference.reference!r:.200}",
        "port": f"{difference.port!r:.200}",
        "error": _number(difference.error),
        "allowance": _number(difference.allowance),
        "ratio": _number(difference.ratio),
        "tolerance": difference.tolerance,
        "curve": difference.curve and _thinned(difference.curve),
    }


def _number(value: float) -> float | None:
    """JSON has no infinity; null stands for it."""
    return float(value) if math.isfinite(value) else None


def _thinned(curve: Curve) -> dict[str, Any]:
    """Evenly spaced points, and always the worst."""
    size = len(curve.reference)
    with np.errstate(all="ignore"):
        excess = np.nan_to_num(np.abs(curve.port - curve.reference) / curve.allowance)
    even = np.linspace(0, size - 1, min(size, _MOST_POINTS)).astype(int)
    kept = np.union1d(even, [excess.argmax()])
    numeric = curve.x.dtype.kind in "iuf"
    series = {
        "x": curve.x if numeric else np.arange(size),
        "reference": curve.reference,
        "port": curve.port,
        "allowance": curve.allowance,
    }
    points = {name: [_number(x) for x in values[kept].real] for name, values in series.items()}
    return {"label": curve.label, "x_label": curve.x_label if numeric else "row", **points}
