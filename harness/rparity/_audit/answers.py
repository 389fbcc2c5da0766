"""R's answers to the real calls of one export. They are all that judging it needs of R."""

import pickle
import time
from dataclasses import dataclass, field, replace
from typing import Any

from rparity._audit.gathering import Found
from rparity._checks.base import spec_of
from rparity._checks.configuration import Settled
from rparity._compare.parts import parts_of
from rparity._compare.tolerance import Tolerance
from rparity._engine.coverage import Reached
from rparity._engine.observation import Example
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._errors import RUnavailable
from rparity._inputs.counterparts import Export
from rparity._r.function import RFunction
from rparity._r.objects import steps_in
from rparity._sources.explored.probes import differences
from rparity._supervision.journal import Watcher

QUICK = 0.1  # seconds, for a call that is worth making many times
_R_SECONDS = 30.0


@dataclass(frozen=True)
class Answered:
    """`obstacle` says why there is nothing to compare. The lists have paths of outputs."""

    call: Found
    answer: Any = None
    error: str | None = None
    nearby: list[Any] | None = None
    obstacle: str = ""
    random: list[str] = field(default_factory=list)
    not_data: list[str] = field(default_factory=list)
    is_quick: bool = False
    random_earlier: list[str] = field(default_factory=list)  # once the earlier steps run again


@dataclass(frozen=True)
class Answers:
    """`branches` are those that each call reached, as numbers below `branch_count`."""

    calls: list[Answered]
    branches: list[list[int]]
    branch_count: int


def spec_for(export: Export, settled: Settled, port: Any) -> Spec:
    reference = RFunction(export.r_name, timeout=_R_SECONDS)
    check = settled.check(export.name, reference, port)
    return replace(spec_of(check), in_scratch=True, lenient=True)


def answers_to(export: Export, calls: list[Found], watcher: Watcher) -> Answers:
    spec = spec_for(export, Settled(), lambda **_: None)
    runner, found, reached = Runner(Settings(), watcher, spec), [], []
    for call in calls:
        try:
            answered, marks = _answered(runner, spec, call)
        except RUnavailable as error:
            answered, marks = Answered(call, obstacle=f"R cannot make the call: {error}"), Reached()
        found.append(answered)
        reached.append(marks)
        if answered.obstacle == _STOPPED:  # each further one would cost as much
            break
    arms = {(x, arm.number): None for each in reached for x in each.marks for arm in x.arms}
    numbers = [
        [i for i, (x, n) in enumerate(arms) if n in each.marks.get(x, ())] for each in reached
    ]
    return Answers(found, numbers, len(arms))


_STOPPED = "R crashed, ran out of memory or took too long"
_NOT_DATA = "R's result is not data, nor a function that an example calls"


def _answered(runner: Runner, spec: Spec, call: Found) -> tuple[Answered, Reached]:
    reached, start = Reached(), time.perf_counter()
    plain = runner.record(replace(spec, tolerance=Tolerance()), Example(call.values, "made-up"))
    is_quick, case = time.perf_counter() - start < QUICK, plain.example.recorded
    if case is None:
        obstacle = _STOPPED if plain.cause == "crash" else _NOT_DATA
        return Answered(call, obstacle=obstacle), reached
    if case.error is not None:
        obstacle = "" if call.raised else "the call does not run outside its example"
        return Answered(call, error=case.error, obstacle=obstacle), reached
    (answer,), other = case.answers, runner.ask_reference(spec, call.values, draw=1)
    for counted in other.r_answers:
        reached.add(counted)
    if answer is None:
        return Answered(call, obstacle="R returns no value, as when it only plots"), reached
    lost = [path for x in other.r_answers for path, attribute in x.lost if not attribute]
    again = (
        runner.record(spec, Example(call.values, "made-up")).example.recorded if is_quick else None
    )
    # Two seeds may well give one answer, where that is a count or a rounded number.
    more = [runner.ask_reference(spec, call.values, draw) for draw in (2, 3) if is_quick]
    others = [x.results.expected for x in (other, *more) if x.results]
    # The examples themselves ran with seed 1.
    anew = runner.ask_reference(spec, call.inputs, 2).results if steps_in(call.inputs) else None
    return Answered(
        call,
        answer,
        nearby=again.nearby if again else None,
        random=sorted({path for x in others for path in _unlike(answer, x)}),
        not_data=[path.removeprefix("result$") for path in lost],
        is_quick=is_quick,
        random_earlier=_unlike(answer, anew.expected) if anew else [],
    ), reached


def _unlike(one: Any, other: Any) -> list[str]:
    """The outputs that another seed has changed."""
    others = {path: read() for path, _, read in parts_of(other)}
    return [
        path
        for path, _, read in parts_of(one)
        if pickle.dumps(value := read()) != pickle.dumps(others.get(path))
        and differences(value, others.get(path)) > differences(value, value)
    ]
