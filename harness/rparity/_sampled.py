"""The verdict over many examples, which agreement checks and properties reach in the same way."""

import copy
import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from rparity._base import BaseCheck, check_name
from rparity._comparison import Difference
from rparity._distribution import Distribution
from rparity._errors import RecordingError, RForbidden, RUnavailable
from rparity._generation import search
from rparity._outcome import Excused, Failure, Held, Outcome, Refused, described
from rparity._r.function import RFunction
from rparity._result import CheckResult
from rparity._stored.counterexamples import Memory
from rparity._tolerance import Tolerance
from rparity._trial import PASS_THROUGH, Allowance, Inputs, Trial

Examine = Callable[[Inputs], Held | Refused]

_BASES = ("original", "r_scripts", "recorded", "theory", "paper")
_MOST_EXCUSED = 0.05


class _Sides(BaseCheck):
    """The fields that each kind of check declares itself, in the order of its own arguments."""

    reference: Any
    port: Any
    inputs: SearchStrategy[Any] | None
    tolerance: Allowance | Callable[..., Allowance]


@dataclass(kw_only=True, eq=False, repr=False)
class SampledCheck(_Sides):
    examples: Sequence[Mapping[str, Any]] = ()
    to_reference: Callable[[Inputs], Mapping[str, Any]] | None = None
    from_reference: Callable[[Any], Any] | None = None
    from_port: Callable[[Any], Any] | None = None
    excuse: Callable[..., str | None] | None = None
    effort: float = 1.0
    skip: str | None = None

    def _validate(self, functions: Mapping[str, object]) -> None:
        check_name(self.name)
        for argument, function in functions.items():
            if not callable(function):
                raise TypeError(f"{self.name}: {argument} must be callable, got {function!r:.60}")
        if not isinstance(self.inputs, SearchStrategy | None):
            raise TypeError(
                f"{self.name}: inputs must be a Hypothesis strategy of keyword arguments, such as "
                f"st.fixed_dictionaries({{...}}); got {self.inputs!r:.60}"
            )
        self.examples = list(self.examples)
        if not all(isinstance(example, Mapping) for example in self.examples):
            raise TypeError(f"{self.name}: examples must be a list of dicts of keyword arguments")
        if not callable(self.tolerance):
            _check_allowance(self.tolerance)
        if self._basis() not in _BASES:
            raise ValueError(f"{self.name}: basis must be one of {_BASES}, got {self._basis()!r}")
        if not 0 < self.effort < math.inf:
            raise ValueError(f"{self.name}: effort must be positive, got {self.effort!r}")

    def _r_functions(self) -> Iterator[RFunction]:
        return (side for side in (self.reference, self.port) if isinstance(side, RFunction))

    def _allowance(self, inputs: Inputs) -> Allowance:
        if not callable(self.tolerance):
            return self.tolerance
        return _check_allowance(self.tolerance(**copy.deepcopy(inputs)))

    def _arguments(self, inputs: Inputs) -> Inputs:
        """What the reference is called with."""
        return dict(self.to_reference(copy.deepcopy(inputs))) if self.to_reference else inputs

    @abstractmethod
    def _blank(self, trial: Trial) -> CheckResult:
        """A passing result that names the reference in use."""

    @abstractmethod
    def _examine(self, trial: Trial, inputs: Inputs) -> Held | Refused:
        """One example. Raises a `Failure` if it does not hold."""

    def _verdict(self, trial: Trial) -> CheckResult:
        cases = [(dict(x), lambda x: self._examine(trial, x)) for x in self.examples]
        return self._tallied(trial, cases, self.inputs)

    def _tallied(
        self,
        trial: Trial,
        cases: Sequence[tuple[Inputs, Examine]],
        strategy: SearchStrategy[Any] | None,
    ) -> CheckResult:
        settings, tally = trial.settings, _Tally(self._blank(trial))
        memory = self._memory() if strategy is not None and settings.remember else None

        def attempt(inputs: Inputs, examine: Examine | None = None) -> Outcome:
            outcome = self._attempt(inputs, examine or (lambda x: self._examine(trial, x)))
            return tally.count(outcome)

        def fixed(inputs: Inputs, examine: Examine | None = None) -> tuple[Inputs, Failure] | None:
            try:
                outcome = attempt(inputs, examine)
            except UnsatisfiedAssumption:
                return None
            return (inputs, outcome) if isinstance(outcome, Failure) else None

        if memory and (remembered := memory.recall(self.port, trial.warn)) is not None:
            if failed := fixed(remembered):
                failed[1].message += f"\nAn earlier run found this input; it is kept in {memory}"
                return tally.failed(*failed)
            memory.forget()
        for case in cases:
            if failed := fixed(*case):
                return tally.failed(*failed)
        if strategy is not None:
            count = math.ceil(settings.examples * self.effort)
            try:
                failed = search(
                    strategy, attempt, examples=count, seed=settings.seed, shrink=settings.shrink
                )
            except (RUnavailable, RecordingError):
                raise
            except Exception as error:
                return tally.failed(None, Failure("fault", f"The inputs raised {described(error)}"))
            if failed:
                if memory:
                    memory.keep(failed[0], trial.warn)
                return tally.failed(*failed)
        for name in sorted(trial.unused_tolerances or ()):
            trial.warn(f"the tolerance for {name!r} matched no output")
        return tally.finished()

    def _memory(self) -> Memory:
        return Memory(
            self.name, str(self.reference) if isinstance(self.reference, RFunction) else ""
        )

    def _attempt(self, inputs: Inputs, examine: Examine) -> Outcome:
        try:
            try:
                return examine(inputs)
            except Failure as failure:
                if failure.kind == "values" and (reason := self._excuse(inputs)):
                    return Excused(reason)
                return failure
        except PASS_THROUGH:
            raise
        except Exception as error:
            return Failure("fault", f"The check's own code raised {described(error)}")

    def _excuse(self, inputs: Inputs) -> str | None:
        try:
            return self.excuse(**copy.deepcopy(inputs)) if self.excuse else None
        except RForbidden:  # a proof that needs R cannot be had in a replay, so the failure stands
            return None


def _check_allowance(allowance: Any) -> Allowance:
    by_name = isinstance(allowance, Mapping) and all(
        isinstance(item, Tolerance) for item in allowance.values()
    )
    if not (by_name or isinstance(allowance, Tolerance | Distribution)):
        raise TypeError(
            "tolerance must be a Tolerance, a dict of them by output, or a Distribution; "
            f"got {allowance!r:.60}"
        )
    return allowance  # type: ignore[no-any-return]


@dataclass
class _Tally:
    result: CheckResult
    values: int = 0
    closed: bool = False
    last_refusal: str = ""
    excuses: Counter[str] = field(default_factory=Counter)

    def count(self, outcome: Outcome) -> Outcome:
        result = self.result
        if self.closed:  # what follows the first failure is shrinking
            return outcome
        if isinstance(outcome, Refused):
            result.refused += 1
            self.last_refusal = f" The last refusal: {outcome.message}"
        elif isinstance(outcome, Excused):
            result.excused += 1
            self.excuses[outcome.reason] += 1
        else:
            result.examples += 1
            self.closed = isinstance(outcome, Failure)
        if isinstance(outcome, Held):
            self.values += outcome.comparison.values
            result._difference = worse(result._difference, outcome.comparison.worst)
        return outcome

    def failed(self, inputs: Inputs | None, failure: Failure) -> CheckResult:
        result = self.result
        result.status, result.counterexample, result.message = "failed", inputs, failure.message
        result._difference = failure.comparison.worst if failure.comparison else None
        return result

    def finished(self) -> CheckResult:
        result = self.result
        result.warnings += [f"excused {n}: {reason}" for reason, n in self.excuses.most_common(5)]
        if not self.values:
            why = "every result was empty" if result.examples else "no example reached both sides"
            message = f"Nothing was compared: {why} ({result.refused} refused by both)."
            return self.failed(None, Failure("fault", message + self.last_refusal))
        if result.excused > max(1, _MOST_EXCUSED * (result.examples + result.excused)):
            message = f"{result.excused} examples were excused, more than {_MOST_EXCUSED:.0%}."
            return self.failed(None, Failure("fault", message))
        return result


def worse(held: Difference | None, new: Difference | None) -> Difference | None:
    """The larger of two differences; between equals, the one with more to draw."""

    def rank(difference: Difference) -> tuple[float, int]:
        return difference.ratio, len(
            set(difference.curve.reference[:200])
        ) if difference.curve else 0

    if held is None or new is None:
        return held or new
    return held if held.ratio > new.ratio else max(held, new, key=rank)
