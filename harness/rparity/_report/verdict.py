"""A run's summary, worded as the result that users get."""

from collections.abc import Mapping
from typing import NamedTuple

from rparity._compare.comparison import Difference
from rparity._diagnosis.causes import Diagnoses
from rparity._engine.summary import Summary
from rparity._r.branches import Listing
from rparity._report import failures
from rparity._report.result import CheckResult, FailureGroup


class Verdict(NamedTuple):
    """A result, with what only the report shows of it. `scripts` are by file name."""

    result: CheckResult
    worst: Difference | None = None
    marks: Mapping[Listing, set[int]] = {}
    scripts: Mapping[str, str] = {}


def verdict_of(
    summary: Summary, diagnoses: Diagnoses | None = None, scripts: Mapping[str, str] | None = None
) -> Verdict:
    diagnoses, scripts = diagnoses or {}, scripts or {}
    groups = [
        FailureGroup(
            kind=seen.failure.kind,
            summary=failures.symptom(seen),
            count=group.count,
            example=seen.inputs,
            message=failures.message(seen.failure),
            diagnosis=diagnoses.get(seen.symptom, []),
        )
        for group in summary.groups
        if (seen := group.smallest).failure
    ]
    cautions = list(summary.cautions)
    if summary.refused_all:
        lead = "both sides refused every generated example."
        cautions.append(failures.with_last_refusal(lead, summary.refused_all))
    result = CheckResult(
        name=summary.spec.name,
        status=summary.status,
        reference=summary.reference or summary.spec.basis,
        reference_detail=summary.spec.reference_detail or summary.reference_detail,
        examples=summary.examples,
        refused=summary.counts["refused"],
        excused=summary.counts["excused"],
        counterexample=summary.counterexample,
        message=failures.message(summary.failure),
        reason=summary.reason,
        warnings=[*cautions, *summary.warnings],
        missing_packages=summary.missing_packages,
        coverage=summary.coverage,
        r_packages=summary.r_packages,
        notes=[x if isinstance(x, str) else failures.listed(x) for x in summary.notes],
        seconds=summary.seconds,
        diagnosis=diagnoses.get(None, []),
        failures=groups,
        error_quantiles=summary.errors.by_output(),
        _scripts=scripts,
        _difference=summary.worst,
    )
    return Verdict(result, summary.worst, summary.reached.marks, scripts)
