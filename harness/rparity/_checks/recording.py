"""Storing R's answers to a check's inputs, so that it can be replayed without R."""

from dataclasses import replace

from rparity._checks.verdict import TURN, name_the_reference
from rparity._engine.loop import ended_by_a_failure
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._errors import RecordingError
from rparity._inputs.starts import distinct
from rparity._r.function import resolved
from rparity._report import failures, wording
from rparity._report.result import CheckResult
from rparity._report.verdict import Verdict
from rparity._sources.choice import explores
from rparity._sources.explored.search import MadeUpInputs
from rparity._sources.own import memory_of, receiver
from rparity._sources.recorded import cases_to_record
from rparity._stored import recordings
from rparity._supervision.journal import Watcher


def record(spec: Spec, settings: Settings, watcher: Watcher) -> Verdict:
    """The result's `examples` counts the answers stored: 0 if a replay needs none."""
    result = CheckResult(name=spec.name, status="passed", reference="recorded")
    if spec.skip:
        return Verdict(result)
    with TURN:
        spec, settings = spec.instead(spec, settings) if spec.instead else (spec, settings)
        runner, summary = Runner(settings, watcher, spec), Summary(spec, settings)
        name_the_reference(runner, summary)
        result.missing_packages = summary.missing_packages
        result.notes = _originals_replaced(summary)
        if spec.is_recorded:
            result.examples = _store(runner, summary)
    return Verdict(result)


def _originals_replaced(summary: Summary) -> list[str]:
    """A note on each. Raises `RecordingError` unless the settings allow it."""
    spec, settings, notes = summary.spec, summary.settings, []
    assert settings.record is not None
    for function in spec.r_functions:
        if not (at_stake := recordings.original_at_stake(settings.record, spec.name, function)):
            continue
        if not settings.replace_originals:
            missing = " and ".join(summary.missing_packages)
            cure = f"Install {missing} in R, or pass" if missing else "Pass"
            raise RecordingError(
                f"{at_stake} is kept, since only the stand-in {resolved(function)} would "
                f"answer now. {cure} --replace-originals to overwrite it."
            )
        notes.append(f"{at_stake} is replaced by that of the stand-in {resolved(function)}.")
    return notes


def _store(runner: Runner, summary: Summary) -> int:
    spec, settings = summary.spec, summary.settings
    assert settings.record is not None
    fixed = [*(known.example for known in spec.known), *spec.examples]
    if not spec.known and spec.inputs is not None and settings.remember:
        remembered = memory_of(spec).recall(receiver(spec), summary.warn)
        fixed += [] if remembered is None else [remembered]
    if not spec.known and explores(summary):
        with ended_by_a_failure(summary):
            (search := MadeUpInputs(runner, summary)).compare()
        if summary.failure and summary.counterexample is None:
            raise RecordingError(failures.message(summary.failure))
        if summary.doubts:
            raise RecordingError(failures.message(summary.doubts[0]))
        fixed = distinct([*fixed, *search.worth_keeping()])
    asking = Summary(replace(summary.spec, examples=fixed, effort=1, known=()), settings)
    with ended_by_a_failure(asking):
        cases = cases_to_record(runner, asking)
    if asking.failure:
        inputs = asking.counterexample
        shown = "" if inputs is None else f"\nInput: {wording.shown(inputs)}"
        raise RecordingError(failures.message(asking.failure) + shown)
    function = resolved(spec.reference)
    pairing = {} if spec.has_inputs else runner.aligner.pairing
    recordings.write(
        settings.record, spec.name, function, cases, spec.arguments, spec.port, pairing
    )
    return len(cases)
