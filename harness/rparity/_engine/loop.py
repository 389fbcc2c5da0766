"""The one loop: a source offers examples, the runner observes them, and the summary counts."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace

from rparity._engine.failure import Failed
from rparity._engine.notes import Rank
from rparity._engine.observation import Example, Observation
from rparity._engine.runner import Runner
from rparity._engine.summary import Summary

Attempt = Callable[[Example], Observation]

_MOST_CRASHES = 3  # each costs a time-out and a new R


class Stop(BaseException):
    """No more examples are wanted. Hypothesis does not take it for a failure to shrink."""


class Source(ABC):
    """Where examples come from. It calls the loop back, because Hypothesis cannot be iterated."""

    def __init__(self, runner: Runner, summary: Summary) -> None:
        self.runner, self.summary = runner, summary
        self.spec, self.settings = summary.spec, runner.settings

    @abstractmethod
    def offer(self, attempt: Attempt) -> None:
        """Call `attempt` with each example in turn."""

    @abstractmethod
    def observe(self, example: Example) -> Observation:
        """Have the runner observe it, under this source's rules."""

    @abstractmethod
    def feedback(self, seen: Observation) -> None:
        """Learn from an observation that has been counted."""

    @abstractmethod
    def shrink(self, failed: Observation) -> Observation:
        """The simplest example that fails in the same way."""

    def confirm_and_shrink(self, failed: Observation) -> Observation:
        """A failure that does not repeat cannot be shrunk, and that is the thing to know of it."""
        is_of_the_port = failed.cause in ("values", "shape", "port-error")
        if (
            is_of_the_port
            and self.observe(replace(failed.example, results=None)).outcome == "agreed"
        ):
            return failed.hinted("flaky")
        return self.shrink(failed)


def run(source: Source, summary: Summary) -> None:
    """Raises `Stop` at the first failure, unless the settings say to keep going."""
    crashes = 0

    def attempt(example: Example) -> Observation:
        nonlocal crashes
        seen = source.observe(example)
        summary.add(seen, source.confirm_and_shrink)
        source.feedback(seen)
        if seen.outcome == "agreed":
            source.runner.watcher.finished(compared=True)
        elif seen.failed and not summary.settings.keep_going:
            raise Stop
        elif seen.failed and seen.cause == "crash" and (crashes := crashes + 1) >= _MOST_CRASHES:
            why = "since R kept crashing or taking too long"
            summary.note(f"The run ended early, {why}.", rank=Rank.CUT_SHORT)
            raise Stop
        return seen

    source.offer(attempt)


@contextlib.contextmanager
def ended_by_a_failure(summary: Summary) -> Iterator[None]:
    """Around all the loops of one run. Its failure is then shrunk, and put in the summary."""
    try:
        with contextlib.suppress(Stop):
            yield
        summary.shrink_failures()
    except Failed as failed:  # of the run as a whole
        summary.fail(failed.failure, failed.inputs)
