"""Giving one export's real calls to its port, and deciding its status."""

import contextlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import pandas as pd

from rparity._audit.answers import Answered, spec_for
from rparity._audit.gathering import Found
from rparity._checks.configuration import Settled
from rparity._compare.lenient import Aligner
from rparity._compare.parts import lies_in
from rparity._engine.observation import Example, Observation
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._inputs.counterparts import Export
from rparity._inputs.ported import Ported
from rparity._inputs.real_calls import Call
from rparity._phrases import and_more
from rparity._r.objects import RObject, Step, steps_in
from rparity._r.vector import RCode
from rparity._report import failures
from rparity._sources.explored.selection import pairing
from rparity._stored.recordings import Case
from rparity._supervision.journal import Watcher

Status: TypeAlias = Literal["agrees", "known", "inconclusive", "absent", "differs"]

_REFUSED = "the port refuses the call"


class Ports(NamedTuple):
    """The port of each export that has one, and its settings, by the export's `r_name`."""

    functions: Mapping[str, Ported]
    settled: Mapping[str, Settled]


class Judged(NamedTuple):
    """One call. `seen` is its most telling observation, which `spec` made."""

    answered: Answered
    status: Status
    reason: str = ""
    spec: Spec | None = None
    seen: Observation | None = None


@dataclass(frozen=True)
class Judgement:
    status: Status
    reason: str
    calls: list[Judged]
    summary: Summary

    def having(self, status: Status) -> list[Judged]:
        return [call for call in self.calls if call.status == status]


def judge(export: Export, calls: list[Answered], ports: Ports, watcher: Watcher) -> Judgement:
    judged = [_Trial(export, ports, watcher).of(call) for call in calls]
    settled = ports.settled[export.r_name]
    summary = Summary(spec_for(export, settled, ports.functions[export.r_name]), Settings())
    for call in judged:
        if call.seen and call.status != "inconclusive":
            summary.evidence.add(summary.spec, call.seen, call.answered.not_data)
    status, reason = _status(judged, summary)
    if settled.known and status == "differs":
        status, reason = "known", settled.known
    elif settled.known and status == "agrees":
        status, reason = "differs", "no call shows the known difference any more; remove `known`"
    return Judgement(status, reason, judged, summary)


def _status(judged: list[Judged], summary: Summary) -> tuple[Status, str]:
    statuses = Counter(call.status for call in judged)
    reasons = Counter(call.reason for call in judged if call.status == "inconclusive")
    if statuses["differs"]:
        return "differs", next(call.reason for call in judged if call.status == "differs")
    if not statuses["agrees"]:
        return "inconclusive", reasons.most_common(1)[0][0] if reasons else "no real call was found"
    if reasons[_REFUSED] > statuses["agrees"]:
        return "inconclusive", "the port refuses most of the calls"
    if doubt := summary.evidence.doubt(summary.spec):
        why = failures.message(doubt).partition("\n")[0].removesuffix(".")
        return "inconclusive", why[0].lower() + why[1:] if why[1] != " " else why
    if summary.evidence.is_only_echoes():
        return "inconclusive", "R's result is empty or constant, or only repeats an argument"
    return "agrees", ""


class _Trial:
    """The ways of handing one call to the port: with its own earlier results, or with R's."""

    def __init__(self, export: Export, ports: Ports, watcher: Watcher) -> None:
        self._export, self._ports, self._watcher = export, ports, watcher
        self._steps = dict(ports.functions)

    def of(self, answered: Answered) -> Judged:
        call, ignored = answered.call, self._ports.settled[self._export.r_name].ignore
        if answered.obstacle:
            return Judged(answered, "inconclusive", answered.obstacle)
        if any(not lies_in(path, ignored) for path in answered.random):
            return Judged(answered, "inconclusive", "R's answer is random")
        steps = {x: self._status_of(x, call.values[name]) for name, x in _steps(call.inputs)}
        own = self._best(self._export, call.inputs, answered) if steps else None
        if own and own.status == "agrees":
            return own
        given = self._best(self._export, call.values, answered)
        foreign = [name for name, value in call.values.items() if _is_foreign(value)]
        if given.status == "agrees" or not (own or foreign):
            return given
        if any(not lies_in(path, ignored) for path in answered.random_earlier):
            unsure = given._replace(status="inconclusive", reason="an earlier step is random")
            return unsure if foreign else given
        # An earlier result that cannot be compared with R's is not blamed for a wrong value.
        trusted = {"agrees", "inconclusive"} if own and _has_values(own) else {"agrees"}
        culprit = next((step for step, status in steps.items() if status not in trusted), None)
        if own and not culprit:
            return own
        if not foreign:
            return given
        reason = f"its argument {foreign[0]} is an R object that no port has made"
        if culprit:
            reason = f"its input comes from {self._blame(culprit, steps[culprit])}"
        return given._replace(status="inconclusive", reason=reason)

    def _blame(self, step: Step, status: Status) -> str:
        absent = [x for x in [*steps_in(step.arguments), step] if x.function not in self._steps]
        what = {"absent": "is not ported", "differs": "differs"}.get(status, "cannot be compared")
        return f"{(absent[0] if absent else step).function.rpartition(':')[2]}, which {what}"

    def _status_of(self, step: Step, value: object) -> Status:
        """That of the port's earlier result against R's. One that is not data is taken on trust."""
        chain, answer = [*steps_in(step.arguments), step], getattr(value, "value", value)
        if any(x.function not in self._steps for x in chain):
            return "absent"
        for earlier in chain:  # to find how each takes its arguments
            export, inputs = Export(earlier.function, earlier.function), dict(earlier.arguments)
            as_a_call = Answered(Found(inputs, inputs, ""), answer if earlier is step else None)
            judged = self._best(export, inputs, as_a_call)
            if not (judged.spec and judged.seen and judged.seen.results):
                return judged.status
            self._steps[earlier.function] = judged.spec.port
        return "agrees" if answer is None else judged.status

    def _best(self, export: Export, inputs: Call, answered: Answered) -> Judged:
        """The port may want tables with labels, or bare arrays."""
        port, tried = self._ports.functions[export.r_name], list[Judged]()
        ways = [port, replace(port, bare=True)]
        if isinstance(next(iter(inputs.values()), None), int | float):
            ways.append(replace(port, bare=True, vectors=True))
        for way in ways:
            tried.append(found := self._tried(export, way, inputs, answered))
            is_enough = answered.answer is None and found.seen and found.seen.results
            if found.status == "agrees" or is_enough:
                return found
        return min(tried, key=_distance)

    def _tried(self, export: Export, port: Ported, inputs: Call, answered: Answered) -> Judged:
        settled = self._ports.settled[export.r_name]
        spec = replace(spec_for(export, settled, port), steps=dict(self._steps))
        runner, summary = Runner(Settings(), self._watcher, spec), Summary(spec, Settings())
        answers = [] if answered.error is not None else [answered.answer]
        case = Case(inputs, answers, answered.error, nearby=answered.nearby)
        seen = runner.observe(spec, Example(inputs, "made-up", case))
        if seen.results and answered.answer is not None:
            with contextlib.suppress(ValueError, TypeError):
                runner.aligner = Aligner(pairing(summary, [seen.results]), spec.ignore, guess=False)
            seen = runner.observe(spec, replace(seen.example, results=seen.results))
        status, reason = _reading(seen, answered)
        if status == "agrees" and summary.doubts:
            order = and_more(summary.doubts[0].facts["outputs"], 6)
            status, reason = "inconclusive", f"the port's values agree only in the order {order}"
        return Judged(answered, status, reason, spec, seen)


def _reading(seen: Observation, answered: Answered) -> tuple[Status, str]:
    """What an observation says of a call, in words that hold none of its data."""
    if not (failure := seen.failure):
        return "agrees", ""
    if seen.outcome == "refused":
        return "inconclusive", "both sides refuse the call"
    if not_ported := failure.facts.get("not_ported"):
        return "inconclusive", str(not_ported)
    if raised := failure.raised:
        is_slip = issubclass(raised, NameError | SystemExit | MemoryError)
        if failure.facts["is_accident"] or is_slip or answered.call.is_the_users:
            return "differs", f"the port raises {raised.__name__}"
        return "inconclusive", _REFUSED
    if found := failure.mismatch:
        has_outputs = isinstance(answered.answer, dict | pd.DataFrame)
        if has_outputs and (found.what, found.path) == ("names", "result"):
            return "inconclusive", "none of the port's outputs could be paired with R's"
        return "differs", f"the {found.what} differ at {found.path}"
    if failure.cause == "values":
        symptom = failures.symptom(seen)
        return "differs", symptom[0].lower() + symptom[1:]
    return _OTHER_CAUSES.get(failure.cause, ("inconclusive", "the results could not be compared"))


_OTHER_CAUSES: dict[str, tuple[Status, str]] = {
    "reference-error": ("differs", "R refuses the call, and the port answers"),
    "changed-arguments": ("differs", "the port changes its argument"),
}


def _steps(inputs: Call) -> list[tuple[str, Step]]:
    return [(name, value) for name, value in inputs.items() if isinstance(value, Step)]


def _has_values(judged: Judged) -> bool:
    return bool(judged.seen and judged.seen.cause == "values")


def _distance(judged: Judged) -> tuple[bool, bool, bool]:
    """Least for the attempt that came nearest to agreement."""
    is_answered = judged.seen and judged.seen.results
    return judged.status != "agrees", not _has_values(judged), not is_answered


def _is_foreign(value: object) -> bool:
    """Whether the port can be given no more than a likeness of it."""
    if isinstance(value, RObject):
        return value.value is None or isinstance(value.value, dict | list)
    return isinstance(value, RCode)
