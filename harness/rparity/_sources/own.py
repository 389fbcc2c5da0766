"""A check's own inputs: the one that last failed, the fixed or recorded, then the generated."""

import contextlib
import functools
import math
import random
import time
from collections.abc import Callable, Hashable, Iterable, Iterator

from hypothesis.errors import Flaky

from rparity._engine.failure import Failed, Failure
from rparity._engine.loop import Attempt, Source, Stop, run
from rparity._engine.observation import Example, Observation
from rparity._engine.runner import Runner
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._inputs.leaves import Inputs
from rparity._r.function import RFunction
from rparity._sources.generated import generate
from rparity._stored.counterexamples import Memory

_FOR_A_CAUSE, _DRAWING_SECONDS = 400, 5.0
_FEW_FAILURES, _MOST_NEARBY = 10, 150


class OwnInputs(Source):
    """`fixed` take the place of the check's inputs. `on_counted` is told of each observation."""

    def __init__(
        self,
        runner: Runner,
        summary: Summary,
        fixed: Iterable[Example] | None = None,
        on_counted: Callable[[Observation], None] = lambda seen: None,
    ) -> None:
        super().__init__(runner, summary)
        self._strategy = self.spec.inputs if fixed is None else None
        self._fixed = list(map(Example, self.spec.examples) if fixed is None else fixed)
        self._count = math.ceil(self.settings.examples * self.spec.effort)
        remembers = self._strategy is not None and self.settings.remember
        self._memory = memory_of(self.spec) if remembers else None
        self._on_counted = on_counted
        self._history: list[tuple[str, Hashable]] = []  # of the generated: outcome and symptom
        self._nearby: list[Inputs] = []  # failures, and what shrinking tried

    def compare(self) -> None:
        """Run them all, and see that they were enough."""
        self.summary.more_examples = self.summary.more_examples or self._more_examples
        run(self, self.summary)
        for warning in self.summary.omissions.warnings():
            self.summary.warn(warning)
        self.summary.require_enough(has_strategy=self._strategy is not None)
        for side in self.runner.sides(self.spec) if self.spec.claim else ():
            if side not in self.summary.sides_called and not self.summary.counts["failed"]:
                raise Failed(Failure("side-not-run", side=self.spec.label(side)))

    def offer(self, attempt: Attempt) -> None:
        def outcome_of(inputs: Inputs) -> str:
            seen = attempt(Example(inputs, "generated"))
            return "agreed" if seen.failed else seen.outcome  # the run goes on, so shrink nothing

        memory = self._memory
        inputs = memory.recall(receiver(self.spec), self.summary.warn) if memory else None
        if memory and inputs is not None and not attempt(Example(inputs, "remembered")).failed:
            memory.forget()
        for example in self._fixed:
            attempt(example)
        self._generate(outcome_of, self._count)

    def observe(self, example: Example) -> Observation:
        seen = self.runner.observe(self.spec, example)
        return seen.hinted("remembered", self._memory) if example.origin == "remembered" else seen

    def feedback(self, seen: Observation) -> None:
        if seen.example.origin == "generated":
            self._history.append((seen.outcome, self._symptom(seen)))
        if seen.failed:
            self._nearby.append(seen.inputs)
        self._on_counted(seen)

    def shrink(self, failed: Observation) -> Observation:
        if failed.example.origin != "generated":
            return failed
        if self.settings.shrink and failed.cause != "crash":
            failed = self._shrunk(failed)
        if self._memory:
            self._memory.keep(failed.inputs, self.summary.warn)
            self._memory = None  # the first to be shrunk is the commonest, and the one to keep
        return failed

    def _symptom(self, seen: Observation) -> Hashable:
        """Unless the run keeps going, one failure is as good as another."""
        return seen.symptom if seen.failed and self.settings.keep_going else None

    def _shrunk(self, smallest: Observation) -> Observation:
        """The same seed draws the same inputs again, whose outcomes are known up to the failure."""
        wanted = "failed", self._symptom(smallest)
        known = iter(self._history[: self._history.index(wanted) + 1])
        deadline = math.inf

        def outcome_of(inputs: Inputs) -> str:
            nonlocal smallest, deadline
            if not (found := next(known, None)):
                deadline = min(deadline, time.monotonic() + 2 * self.settings.patience)
                example = Example(inputs, "generated")
                seen = self.runner.observe(self.spec, example, count_branches=False)
                # Each try at shrinking a hang or a crash would cost a time-out and a new R.
                if (seen.failed and seen.cause == "crash") or time.monotonic() > deadline:
                    raise Stop
                if (found := (seen.outcome, self._symptom(seen))) == wanted:
                    smallest = seen
                if found == wanted or not self.settings.keep_going:
                    self._nearby.append(inputs)
            return "agreed" if found[0] == "failed" and found != wanted else found[0]

        try:
            with contextlib.suppress(Stop):
                self._generate(outcome_of, self._count)
        except Failed as error:
            if issubclass(error.failure.raised or Exception, Flaky):
                return smallest.hinted("flaky")
        return smallest

    def _generate(self, outcome_of: Callable[[Inputs], str], count: int) -> None:
        if self._strategy is not None:
            seed, warn = self.settings.seed, self.summary.warn
            generate(self._strategy, outcome_of, examples=count, seed=seed, warn=warn)

    def _more_examples(self) -> Iterator[Observation]:
        """Where a failure is rare, the inputs around it are all the evidence that there is."""
        examples, failures = self._fixed, 0
        if self._strategy is not None:
            shown = [self.summary.counterexample, *(x.smallest.inputs for x in self.summary.groups)]
            examples = [*examples, *(Example(x) for x in [*shown, *self._drawn()] if x is not None)]
        for seen in map(self.observe, examples):
            failures += int(seen.failed)
            yield seen
        if failures < _FEW_FAILURES and self._strategy is not None:
            nearby = self._nearby[:: 1 + len(self._nearby) // _MOST_NEARBY]
            yield from map(self.observe, map(Example, nearby))

    def _drawn(self) -> list[Inputs]:
        """Shuffled, since Hypothesis opens with its simplest inputs."""
        drawn, deadline = [], time.monotonic() + _DRAWING_SECONDS

        def take(inputs: Inputs) -> str:
            drawn.append(inputs)
            self.runner.watcher.finished()
            if time.monotonic() > deadline:
                raise Stop
            return "agreed"

        with contextlib.suppress(Stop, Failed):
            self._generate(take, _FOR_A_CAUSE)
        random.Random(self.settings.seed).shuffle(drawn)
        return drawn


def memory_of(spec: Spec) -> Memory:
    return Memory(spec.name, str(spec.reference) if isinstance(spec.reference, RFunction) else "")


def receiver(spec: Spec) -> Callable[..., object]:
    """A function with the signature that the check's inputs must fit."""
    if spec.claim:
        return functools.partial(spec.claim, None)
    return (lambda **_: None) if spec.signature.rng or spec.to_port else spec.port_by_keyword
