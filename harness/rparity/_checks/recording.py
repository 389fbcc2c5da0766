"""Storing R's answers to a check's inputs, so that it can be replayed without R."""

from dataclasses import replace

from rparity._checks.drift import drift_of
from rparity._checks.verdict import TURN, name_the_reference
from rparity._engine.loop import ended_by_a_failure
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._errors import RecordingError
from rparity._inputs.starts import distinct
from rparity._r.function import ask_about, resolved
from rparity._report import failures, wording
from rparity._report.result import CheckResult
from rparity._report.verdict import Verdict
from rparity._sources.choice import explores
from rparity._sources.explored.search import MadeUpInputs
from rparity._sources.own import memory_of, receiver
from rparity._sources.recorded import cases_to_record, strategy_traits
from rparity._stored import code_used, recordings
from rparity._stored.provenance import port_versions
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
    function = resolved(spec.reference)
    for _ in range(2):  # R is replaced if a call loads a package, and then forgets what it noted
        if function.source:
            ask_about(function, "start_noting_use")
        with ended_by_a_failure(asking):
            cases = cases_to_record(runner, asking)
        use = function.source and ask_about(function, "noted_use")
        if use or asking.failure or not function.source:
            break
    if asking.failure:
        inputs = asking.counterexample
        shown = "" if inputs is None else f"\nInput: {wording.shown(inputs)}"
        raise RecordingError(failures.message(asking.failure) + shown)
    has_strategy = spec.inputs is not None and not spec.known
    recordings.write(
        settings.record,
        spec.name,
        function,
        cases,
        spec.arguments,
        port_packages=port_versions(spec.port),
        seed=settings.seed,
        outputs=None if spec.has_inputs else runner.aligner.pairing,
        code=code_used.described(function.source, use) if function.source and use else None,
        strategy=strategy_traits(spec.inputs) if has_strategy else None,  # type: ignore[arg-type]
    )
    return len(cases)


def check_again(spec: Spec, settings: Settings, watcher: Watcher) -> Verdict:
    """The result has "failed" if an answer has moved, and its `examples` counts those asked."""
    result, folder = (
        CheckResult(name=spec.name, status="passed", reference="recorded"),
        settings.record,
    )
    assert folder is not None
    if spec.skip:
        return Verdict(result)
    with TURN:
        spec = spec.instead(spec, settings)[0] if spec.instead else spec
        if not spec.is_recorded:
            return Verdict(result)
        if at_stake := recordings.original_at_stake(folder, spec.name, spec.reference):
            raise RecordingError(
                f"{at_stake} cannot be checked, since only a stand-in would answer"
            )
        drift = drift_of(spec, folder, watcher)
    if not drift.asked:
        raise recordings.stale(folder, spec.name, "the check now gives R other arguments")
    result.status, result.examples = "failed" if drift.moves else "passed", drift.asked
    result.message, result.reason = str(drift), drift.versions
    return Verdict(result)
