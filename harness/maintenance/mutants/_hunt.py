"""Running the checks that reach an equation against each of its mutants."""

import contextlib
import copy
import functools
import pickle
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from unittest import mock

from epiparity._kit.sides import AnyCheck
from maintenance.mutants._observation import Calls, calls_during
from maintenance.mutants._operators import Equation, Mutant, mutants_of, name_of
from maintenance.mutants._survivors import explanation
from rparity import Check, CheckResult
from rparity._r.function import Answer, RCall

_PATIENCE = 20  # times the check's own duration, before a mutant counts as hanging


class RedSuite(Exception):
    """A check fails with no mutant in force, so its failing proves nothing."""


class _Hang(BaseException):
    pass


@dataclass(frozen=True)
class Fate:
    function: str
    kind: str
    change: str
    caught_by: str | None
    reason: str | None


class Reach(NamedTuple):
    calls: Calls
    seconds: float


def run_as_verify_does(check: AnyCheck, examples: int = 50) -> CheckResult:
    """With the examples and seed of `make verify`, so that a catch here is a catch there."""
    return check.run(examples, seed=0, shrink=False, remember=False, diagnose=False)


def survey(check: AnyCheck) -> Reach:
    start = time.process_time()
    calls = calls_during(lambda: run_as_verify_does(check, examples=8))
    return Reach(calls, time.process_time() - start)


def hunt(equation: Equation, checks: Sequence[AnyCheck], calls: list[dict[str, Any]]) -> list[Fate]:
    """The fate of each mutant. `checks` come cheapest first."""
    order = sorted(checks, key=lambda check: not isinstance(check, Check))
    fates = []
    with remembering_r():
        for mutant in mutants_of(equation):
            hunter = next((check for check in order if _catches(check, mutant)), None)
            if hunter:  # it is the likeliest to catch the next one too
                order.insert(0, order.pop(order.index(hunter)))
            reason = None if hunter else explanation(mutant, calls)
            caught_by = hunter.name if hunter else None
            fates.append(Fate(name_of(equation), mutant.kind, mutant.change, caught_by, reason))
    return fates


@functools.cache
def _healthy_seconds(check: AnyCheck) -> float:
    if not (result := run_as_verify_does(check)):
        raise RedSuite(str(result))
    return result.seconds["total"]


def _catches(check: AnyCheck, mutant: Mutant) -> bool:
    seconds = _healthy_seconds(check)
    with mutant.in_force():
        return fails_or_hangs(lambda: run_as_verify_does(check).status == "failed", seconds)


def fails_or_hangs(fails: Callable[[], bool], healthy_seconds: float) -> bool:
    """The clock is the processor's, so that a busy machine does not pass for a hang."""

    def give_up(*_: object) -> None:
        raise _Hang

    previous = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, 10 + _PATIENCE * healthy_seconds)
    try:
        return fails()
    except _Hang:
        return True
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


@contextlib.contextmanager
def remembering_r() -> Iterator[None]:
    """A mutant does not change R, which would otherwise be asked the same things for each."""
    answers: dict[bytes, Answer] = {}
    ask = RCall.answer

    def answer(call: RCall, **options: Any) -> Answer:
        if (key := pickle.dumps((call, options))) not in answers:
            answers[key] = ask(call, **options)
        return answers[key]._replace(value=copy.deepcopy(answers[key].value))

    with mock.patch.object(RCall, "answer", answer):
        yield
