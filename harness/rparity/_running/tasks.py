"""What a child process is asked to do with a suite.

Its answers are plain data, so that the process that asks never has to import the user's code.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rparity._checks.recording import check_again, record
from rparity._checks.verdict import after_a_loss, verify
from rparity._engine.settings import Settings
from rparity._errors import RecordingError, RUnavailable, SuiteError
from rparity._printable import printable
from rparity._r.function import with_fallbacks
from rparity._r.session import session
from rparity._report.entry import Entry, entry
from rparity._report.result import CheckResult
from rparity._report.verdict import Verdict
from rparity._running.suite import Suite
from rparity._stored.provenance import port_versions
from rparity._supervision.journal import Journal, Loss, Lost
from rparity._supervision.supervisor import Supervisor


class Outline(NamedTuple):
    """A suite as seen from outside: each check's declared kind of reference, by name."""

    bases: dict[str, str]
    homes: dict[str, tuple[str, Path]]


@dataclass(frozen=True)
class Order:
    """One check to verify or record. `replay` is the command that repeats it."""

    key: str
    name: str
    basis: str
    settings: Settings
    replay: str


class Finished(NamedTuple):
    """`text` is what pytest and JUnit show: the failure, or the reason."""

    entry: Entry
    text: str


def outline(suite: Suite, _: Journal) -> Outline:
    return Outline({name: spec.basis for name, spec in suite.specs.items()}, suite.homes)


def r_versions(suite: Suite, _: Journal) -> dict[str, str | None]:
    """Also the proof that R starts, before any time goes into checks."""
    sides = (side for spec in suite.specs.values() for side in spec.r_functions)
    needed = {name for side in sides for x in with_fallbacks(side) for name in x.requires}
    versions = session.versions(sorted(needed))
    # R's own packages have R's version, which says nothing new.
    return {name: v for name, v in versions.items() if name == "R" or v != versions["R"]}


def carry_out(order: Order, supervisor: Supervisor) -> Finished:
    """Always a verdict, whatever becomes of the child."""
    try:
        return supervisor.ask(_reach_verdict, order)
    except (RUnavailable, RecordingError, SuiteError) as obstacle:  # never a pass, nor a skip
        why = str(obstacle)
        result = CheckResult(name=order.name, status="not-run", reference=order.basis, reason=why)
        text = printable(f"{order.name} cannot run: {why}")
        return Finished(entry(Verdict(result), blocked=True), text)
    except Lost as lost:
        loss = lost.loss
    try:
        return supervisor.ask(_explain_loss, order, loss)
    except (RUnavailable, SuiteError, Lost):  # the check has failed all the same
        why = str(loss)
        result = CheckResult(name=order.name, status="failed", reference=order.basis, message=why)
        return _finished(Verdict(result), order, {})


def _reach_verdict(suite: Suite, journal: Journal, order: Order) -> Finished:
    spec = suite[order.key]
    packages = port_versions(spec.port)
    journal.begin(spec.timeout)
    work = (
        check_again if order.settings.check_again else record if order.settings.record else verify
    )
    verdict = work(spec, order.settings, journal)
    journal.begin(None)
    return _finished(verdict, order, packages)


def _explain_loss(suite: Suite, _: Journal, order: Order, loss: Loss) -> Finished:
    spec = suite[order.key]
    return _finished(after_a_loss(spec, order.settings, loss), order, port_versions(spec.port))


def _finished(verdict: Verdict, order: Order, packages: dict[str, str]) -> Finished:
    result, text = verdict.result, verdict.result.reason
    result.name = order.name
    if result.status in ("failed", "inconclusive"):
        result.replay = order.replay
        text = str(result)
    return Finished(entry(verdict, port_packages=packages), printable(text))
