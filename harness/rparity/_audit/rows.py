"""One export's result as plain data: an element of parity.json's "exports"."""

from collections import Counter
from dataclasses import asdict
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from rparity._audit.answers import Answers
from rparity._audit.judging import Judged, Judgement, Status
from rparity._engine.settings import Settings
from rparity._engine.summary import Summary
from rparity._inputs.counterparts import Export
from rparity._inputs.real_calls import Call
from rparity._r.objects import THEN, RObject, Step
from rparity._report import failures, wording
from rparity._reproduce.scripts import scripts_for

Row: TypeAlias = dict[str, Any]

WITH_DATA = "message", "input"
"""The keys of a difference that may hold the package's data."""


def empty_row(export: Export, status: Status, reason: str = "", port: str | None = None) -> Row:
    return {
        "name": export.name,
        "status": status,
        "reason": reason,
        "port": port,
        "calls": {"agree": 0, "differ": 0, "inconclusive": 0},
        "inconclusive_calls": {},
        "outputs": {"compared": [], "not_compared": []},
        "coverage": {"reached": 0, "branches": 0},
        "arguments_not_ported": [],
        "difference": None,
        "suggestion": None,
        "explored": None,
    }


def row_of(export: Export, port: str, answers: Answers, found: Judgement) -> Row:
    differing, unsure = found.having("differs"), found.having("inconclusive")
    compared = zip(answers.branches, found.calls, strict=True)
    reached = {n for numbers, call in compared if call.status != "inconclusive" for n in numbers}
    lacking = (x.seen.failure.facts.get("not_ported") for x in unsure if x.seen and x.seen.failure)
    return empty_row(export, found.status, found.reason, port) | {
        "calls": {
            "agree": len(found.having("agrees")),
            "differ": len(differing),
            "inconclusive": len(unsure),
        },
        "inconclusive_calls": dict(Counter(call.reason for call in unsure).most_common()),
        "outputs": asdict(found.summary.evidence.outputs(found.summary.spec)),
        "coverage": {"reached": len(reached), "branches": answers.branch_count},
        "arguments_not_ported": sorted({name for x in lacking if x for name in x.arguments}),
        "difference": _difference(export, differing[0]) if differing else None,
    }


def _difference(export: Export, call: Judged) -> dict[str, Any]:
    assert call.seen is not None
    assert call.spec is not None
    failure, inputs = call.seen.failure, call.seen.inputs
    summary = Summary(call.spec, Settings(), "failed", failure=failure, counterexample=inputs)
    worst = failure and failure.comparison and failure.comparison.worst
    is_finite = worst and np.isfinite(worst.error) and worst.reference
    return {
        "call": outline_of(export.name, inputs),
        "source": call.answered.call.source,
        "relative_error": worst.error / abs(worst.reference) if worst and is_finite else None,
        "diagnosis": [],
        "message": failures.message(failure),
        "input": wording.shown(inputs, most_lines=8),
        "scripts": scripts_for(summary, {}),  # once they are written, their paths
    }


def outline_of(function: str, arguments: Call) -> str:
    """The call, with the kind and size of each argument in place of its value."""

    def outline(value: Any) -> str:
        if isinstance(value, Step):
            return outline_of(value.function.rpartition(":")[2], dict(value.arguments))
        if isinstance(value, RObject):
            return "<object>" if value.value is None else outline(value.value)
        if value is None or isinstance(value, bool):
            return "NULL" if value is None else str(value).upper()
        if shape := getattr(value, "shape", ()):
            kind = "table " if isinstance(value, pd.DataFrame) else ""
            return f"<{kind}{' × '.join(map(str, shape))}{' values' if len(shape) == 1 else ''}>"
        return (
            "<list>"
            if isinstance(value, dict | list)
            else "<text>"
            if isinstance(value, str)
            else "<number>"
        )

    given = (
        outline(x) if name.startswith("..") else f"{name} = {outline(x)}"
        for name, x in arguments.items()
        if name != THEN
    )
    return f"{function}({', '.join(given)})" + (
        outline_of("", arguments[THEN]) if THEN in arguments else ""
    )
