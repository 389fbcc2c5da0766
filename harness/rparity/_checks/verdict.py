"""From a check's description to its verdict: compare, diagnose, write scripts, and word it all."""

import contextlib
import pickle
import threading
import time
from dataclasses import replace

from rparity._checks.drift import who_moved
from rparity._compare.distribution import Distribution
from rparity._diagnosis.causes import diagnose
from rparity._engine.failure import Failure
from rparity._engine.notes import Rank
from rparity._engine.port_coverage import port_coverage
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import SHOWS, Spec
from rparity._engine.stack import with_room
from rparity._engine.summary import Summary
from rparity._errors import RecordingError, RForbidden, RUnavailable
from rparity._r.function import RFunction, missing_packages, resolved
from rparity._r.session import without_r
from rparity._report.verdict import Verdict, verdict_of
from rparity._reproduce.scripts import scripts_for
from rparity._sources.choice import run_examples
from rparity._sources.own import memory_of
from rparity._stored import recordings
from rparity._supervision.journal import Loss, Watcher

# Collecting warnings and steering Hypothesis both change the whole process, so checks take turns.
TURN = threading.RLock()


def verify(spec: Spec, settings: Settings, watcher: Watcher) -> Verdict:
    """Raises `RUnavailable` or `RecordingError` if the check cannot run."""
    if spec.skip:
        return _not_run(spec, settings, spec.skip)
    start = time.perf_counter()
    with TURN:
        spec, settings = spec.instead(spec, settings) if spec.instead else (spec, settings)
        runner, summary = Runner(settings, watcher, spec), Summary(spec, settings)
        try:
            with without_r() if settings.replay else contextlib.nullcontext():
                name_the_reference(runner, summary)
                with_room(lambda: run_examples(runner, summary))
                _conclude(runner, summary)
                diagnoses = diagnose(runner, summary) if _can_be_diagnosed(summary) else {}
                scripts = scripts_for(summary, diagnoses)
                _say_who_moved(summary, watcher)
        except RForbidden as reason:
            return _not_run(spec, settings, str(reason))
    summary.seconds = runner.caller.seconds_in_all() | {"total": time.perf_counter() - start}
    return verdict_of(summary, diagnoses, scripts)


def name_the_reference(runner: Runner, summary: Summary) -> None:
    spec, settings = summary.spec, summary.settings
    if not settings.replay:
        absent = (name for function in spec.r_functions for name in missing_packages(function))
        summary.missing_packages = sorted(set(absent))
    if settings.require_original and (missing := summary.missing_packages):
        raise RUnavailable(f"the original is required, but {missing[0]} is not installed in R")
    if spec.claim:
        summary.reference_detail = "on " + " and ".join(map(spec.label, runner.sides(spec)))
    elif isinstance(spec.reference, RFunction) and not settings.replay:
        used = resolved(spec.reference)
        summary.reference = spec.basis if used is spec.reference else used.origin
        summary.reference_detail = str(used)


def _conclude(runner: Runner, summary: Summary) -> None:
    """Settle the status, and say what was assumed and what was reached."""
    spec, aligner = summary.spec, runner.aligner
    summary.note(*aligner.notes(of_guesses=True), rank=Rank.GUESSED)
    summary.note(*aligner.notes(of_guesses=False), rank=Rank.DETAIL)
    summary.note(*summary.omissions.notes())
    for path, name in aligner.doubted.items():
        summary.doubts.append(Failure("unsure-pair", facts={"path": path, "name": name}))
    for name in summary.evidence.unknown_names(spec):
        summary.cautions.append(f"{name!r} is the name of no argument or output that was met")
    summary.weigh_the_evidence()
    if spec.accepted:
        summary.accept_a_difference()
    if summary.examples and not isinstance(spec.port, RFunction | None):
        summary.port_coverage, summary.port_branches = port_coverage(summary.port_jumps)
    summary.r_packages = runner.caller.r_packages()
    if runner.caller.counted:
        summary.coverage = coverage = summary.reached.coverage(runner.caller.counted)
        least = summary.settings.min_coverage
        if summary.status == "passed" and least and coverage.fraction < least:
            summary.status = "failed"
            summary.failure = Failure("low-coverage", facts={"coverage": coverage, "least": least})
    if spec.on_explored:
        summary.spec = replace(spec, outputs=aligner.pairing)
        summary.note(spec.on_explored(summary), rank=Rank.DONE)


def _say_who_moved(summary: Summary, watcher: Watcher) -> None:
    spec, folder, failure = summary.spec, summary.settings.recordings, summary.failure
    if not (summary.status == "failed" and failure and failure.kind in SHOWS and spec.is_recorded):
        return
    if folder and not summary.settings.replay and recordings.exists(folder, spec.name):
        with contextlib.suppress(RecordingError):
            summary.failure = failure.hinted("advice", who_moved(spec, folder, watcher))
            for group in summary.groups[:1]:
                group.smallest = group.smallest.hinted(*summary.failure.hints[-1])


def _can_be_diagnosed(summary: Summary) -> bool:
    is_apt = not (summary.spec.claim or isinstance(summary.spec.tolerance, Distribution))
    return is_apt and summary.status == "failed" and summary.settings.diagnose


def _not_run(spec: Spec, settings: Settings, reason: str) -> Verdict:
    return verdict_of(Summary(spec, settings, status="not-run", reason=reason))


def after_a_loss(spec: Spec, settings: Settings, loss: Loss) -> Verdict:
    """The verdict on a run that never came to its end."""
    summary, failure, inputs = Summary(spec, settings), Failure("lost", str(loss)), None
    summary.counts.update(agreed=loss.compared, failed=1 if loss.inputs else 0)
    was_replayed = settings.replay is not None
    try:
        name_the_reference(Runner(settings, Watcher(), spec), summary)
    except RUnavailable:
        if not spec.instead:  # which may have found it a recording
            raise
        was_replayed = True
    if was_replayed and spec.basis in ("original", "r_scripts") and spec.r_functions:
        summary.reference = "recorded"
    try:
        inputs = pickle.loads(loss.inputs) if loss.inputs else None
    except Exception as error:
        summary.warn(f"the input could not be recovered: {error!r}")
    remembers = settings.remember and not (settings.replay or settings.record)
    if inputs is not None and remembers and spec.inputs is not None:
        (memory := memory_of(spec)).keep(inputs, summary.warn)
        failure = failure.hinted("kept", memory)
    summary.fail(failure, inputs)
    # Writing scripts runs the hooks, which are only known to return if the port was reached.
    with without_r() if was_replayed else contextlib.nullcontext():
        scripts = scripts_for(summary, {}) if spec.has_inputs and loss.who == "port" else {}
    return verdict_of(summary, {}, scripts)
