"""A run's summary, worded as the result that users get."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rparity._compare.comparison import Difference
from rparity._diagnosis.causes import Diagnoses
from rparity._engine.notes import Rank
from rparity._engine.port_coverage import Branches
from rparity._engine.summary import Summary
from rparity._phrases import first_few
from rparity._r.branches import Listing
from rparity._report import failures
from rparity._report.result import CheckResult, FailureGroup


class Verdict(NamedTuple):
    """A result, with what only the report shows of it. `scripts` are by file name."""

    result: CheckResult
    worst: Difference | None = None
    marks: Mapping[Listing, set[int]] = {}
    scripts: Mapping[str, str] = {}
    highlights: Sequence[str] = ()  # the lines that matter, the most important first
    port_branches: Mapping[str, Branches] = {}
    recorded_with: Mapping[str, str | None] = {}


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
    notes = _notes(summary)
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
        port_coverage=summary.port_coverage,
        r_packages=summary.r_packages,
        notes=list(notes),
        outputs=summary.evidence.outputs(summary.spec),
        inputs_tried=summary.counts.total(),
        seconds=summary.seconds,
        diagnosis=diagnoses.get(None, []),
        failures=groups,
        error_quantiles=summary.errors.by_output(),
        _scripts=scripts,
        _difference=summary.worst,
    )
    highlights = _highlights(result, notes)
    more = highlights, summary.port_branches, summary.recorded_with
    return Verdict(result, summary.worst, summary.reached.marks, scripts, *more)


def _notes(summary: Summary) -> dict[str, Rank]:
    notes = {x if isinstance(x, str) else failures.listed(x): y for x, y in summary.notes.items()}
    for why, paths in {
        "the port does not return it": summary.evidence.absent(summary.spec),
        "the tolerance is larger than its values": summary.evidence.swamped(summary.spec),
    }.items():
        if paths:
            places = first_few((f"result${x}".removesuffix("$") for x in paths), 20)
            notes[f"Not compared, since {why}: {places}."] = Rank.NOT_COMPARED
    return dict(sorted(notes.items(), key=lambda item: item[1]))


def _highlights(result: CheckResult, notes: dict[str, Rank]) -> list[str]:
    lines = {f"Warning: {warning}": Rank.OTHER for warning in result.warnings}
    if result.examples and (coverage := result.coverage):
        lines[f"Coverage: {coverage}"] = Rank.NOT_TRIED if coverage.unreached else Rank.OTHER
    if result.port_coverage and result.port_coverage.unreached:
        lines[f"Port coverage: {result.port_coverage}"] = Rank.NOT_TRIED
    lines |= {f"Note: {note}": rank for note, rank in notes.items() if rank < Rank.DETAIL}
    return sorted(lines, key=lines.__getitem__)
