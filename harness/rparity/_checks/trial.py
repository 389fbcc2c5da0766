"""Running each side of one example: on its own copy of the arguments, timed, and guarded."""

import contextlib
import copy
import inspect
import numbers
import pickle
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from hypothesis.errors import HypothesisException

from rparity._checks.observation import Inquiry, Judged, Observation
from rparity._checks.outcome import Failure, Held, shapes_differ, values_differ
from rparity._checks.r_calls import RCalls
from rparity._checks.result import CheckResult
from rparity._compare.comparison import Comparison, ShapeMismatch
from rparity._compare.distribution import Distribution, compare_samples
from rparity._compare.elementwise import compare
from rparity._compare.lenient import Aligner
from rparity._compare.tolerance import Tolerance
from rparity._errors import ConversionError, RCrash, RecordingError, RError, RUnavailable, described
from rparity._r.function import RFunction
from rparity._r.session import session

Inputs: TypeAlias = dict[str, Any]
Allowance: TypeAlias = Tolerance | Distribution | Mapping[str, Tolerance]

# These end the check, or are Hypothesis steering; none is an answer from the code under test.
PASS_THROUGH = (Failure, HypothesisException, RUnavailable, RecordingError)


class Watcher(Protocol):
    """Is told what a check is doing, so that it can say where the check was if it never ends."""

    def example(self, inputs: Inputs) -> None: ...

    def calling(self, who: str) -> None:
        """`who` is "port", "reference", "claim" or "R". Calls nest, as a claim calls the port."""

    def returned(self) -> None: ...

    def finished(self, *, compared: bool) -> None:
        """The example has its outcome."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    examples: int = 100
    seed: int = 0
    replay: Path | None = None
    require_original: bool = False
    shrink: bool = True
    remember: bool = True
    explore: bool = False
    strict: bool = False
    min_coverage: float | None = None
    keep_going: bool = False
    diagnose: bool = True
    watcher: Watcher | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.examples, numbers.Integral) or self.examples < 1:
            raise ValueError(f"examples must be a count of at least 1, got {self.examples!r:.60}")
        if not isinstance(self.seed, numbers.Integral):
            raise TypeError(f"seed must be an integer, got {self.seed!r}")
        if self.min_coverage is not None and not 0 <= self.min_coverage <= 1:
            raise ValueError(f"min_coverage must be from 0 to 1, got {self.min_coverage!r}")
        if self.replay and (self.explore or self.min_coverage is not None):
            raise ValueError("exploring and coverage need live R, which a replay does not start")


class Raised(Exception):
    """One side raised instead of answering."""

    def __init__(self, error: BaseException) -> None:
        super().__init__(f"R: {error}" if isinstance(error, RError) else described(error))
        # A slip in the code is not a refusal of the input.
        slips = NameError, AttributeError, ImportError, SyntaxError, SystemExit, MemoryError
        self.kind = type(error)
        self.is_refusal = not isinstance(error, slips)


@dataclass
class Trial:
    """What one run of a check accumulates beside its outcomes."""

    settings: Settings
    seconds: dict[str, float] = field(default_factory=lambda: {"python": 0.0, "r": 0.0})
    warnings: dict[str, None] = field(default_factory=dict)
    unused_tolerances: set[str] | None = None
    sides_run: set[str] = field(default_factory=set)
    only_missing: dict[str, bool] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    quiet: bool = False  # warnings about inputs that we made up are of no use to anyone
    progress: Callable[[str], None] = lambda message: None
    aligned: Aligner = field(default_factory=Aligner)
    r: RCalls = field(default_factory=RCalls)
    judged: list[Judged] = field(default_factory=list)  # in the example at hand
    inquiry: Inquiry | None = None
    # What the session's clock would show, had R been asked only within the calls of the two sides.
    _r_clock: float = field(default_factory=lambda: session.seconds)

    def begin_example(self) -> None:
        self.r.begin_example()
        self.judged = []

    def observed(self, inputs: Inputs, outcome: Held | Failure) -> Observation:
        """The example at hand, which came to this outcome."""
        marks = (pair for answer in self.r.latest() for pair in answer.marks.items())
        branches = frozenset((listing, arm) for listing, arms in marks for arm in arms)
        failure = outcome if isinstance(outcome, Failure) else None
        return Observation(inputs, failure, self.judged, branches)

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """What is run meanwhile is no part of the example at hand."""
        judged = self.judged
        try:
            with self.r.aside():
                yield
        finally:
            self.judged = judged

    @contextlib.contextmanager
    def unrecorded(self) -> Iterator[None]:
        """What is run meanwhile adds no note or warning to the verdict."""
        saved = self.quiet, dict(self.notes), copy.deepcopy(self.aligned), self.r.counting
        self.quiet = self.r.counting = True
        try:
            yield
        finally:
            self.quiet, self.notes, self.aligned, self.r.counting = saved

    def r_seed(self, draw: int = 0) -> int:
        return (self.settings.seed + draw) % (2**31 - 1)

    def call(self, who: str, function: Callable[..., Any], inputs: Inputs, draw: int = 0) -> Any:
        """The function's answer. Raises `Raised` if it raised, and `Failure` for other faults."""
        in_r = isinstance(function, RFunction)
        given = inputs if in_r else copy.deepcopy(inputs)
        pickled = None if in_r else _pickled(given)
        if watcher := self.settings.watcher:
            watcher.calling("R" if in_r else who)
        start, r_start = time.perf_counter(), session.seconds
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                if isinstance(function, RFunction):  # seeded, so that a verdict repeats
                    answer = self.r.call(who, function._resolved(), given, self.r_seed(draw))
                else:
                    answer = function(**given)
        except PASS_THROUGH:
            raise
        except RCrash as crash:
            raise Failure("crash", str(crash)) from None
        except ConversionError as error:
            raise Failure("fault", f"A value cannot cross: {error}") from None
        except (Exception, SystemExit) as error:
            if in_r and not isinstance(error, RError):  # R itself did not refuse anything
                raise Failure("fault", f"Calling R raised {described(error)}") from None
            if isinstance(error, TypeError) and _has_unknown_keyword(function, inputs):
                message = f"The Python function does not take the check's inputs: {error}"
                raise Failure("fault", message) from None
            raise Raised(error) from error
        finally:
            if watcher:
                watcher.returned()
            if who != "claim":  # its time is that of the sides that it calls
                self.seconds["r" if in_r else "python"] += time.perf_counter() - start
                self._r_clock += session.seconds - r_start
        for warning in caught:
            self.warn(f"{warning.category.__name__}: {warning.message}")
        if in_r or (pickled and pickled == _pickled(given)):  # a quick proof that nothing changed
            return answer
        if changed := [name for name in inputs if not _intact(inputs[name], given[name])]:
            message = (
                f"The Python function changed its argument {changed[0]!r}, which R never does."
            )
            raise Failure("changed-arguments", message)
        return answer

    def conclude(self, result: CheckResult) -> None:
        """Add to a verdict what it did and did not look at."""
        result.warnings += self.warnings
        result.notes += [*self.notes, *self.aligned.notes(), *self.r.notes()]
        result.r_packages = self.r.packages()
        # R also works outside those calls: it starts, tries another collation, and serves hooks.
        self.seconds["r"] += session.seconds - self._r_clock
        result.coverage = coverage = self.r.coverage()
        least = self.settings.min_coverage
        if result.status == "passed" and coverage and least and coverage.fraction < least:
            result.status = "failed"
            shortfall = (
                f"The examples agreed, but reached {coverage.reached} of {coverage.branches} "
                f"branches, less than the {100 * least:g}% asked for. These were never true:"
            )
            result.message = "\n  ".join([shortfall, *coverage.unreached[:10]])

    def note(self, message: str) -> None:
        self.notes[message] = None

    def warn(self, message: str) -> None:
        if len(self.warnings) < 5 and not self.quiet:
            self.warnings[message] = None

    def judge(
        self,
        expected: Any,
        actual: Any,
        allowance: Allowance,
        sides: tuple[str, str],
        *,
        same_size: bool = False,
    ) -> Held:
        """Raises a `Failure` unless `actual` is within the allowance of `expected`.

        `same_size` asks that of random samples too; a sample held to a law need not have it.
        """
        try:
            if isinstance(allowance, Distribution):
                comparison = compare_samples(expected, actual, allowance, same_size=same_size)
            else:
                self.judged.append(Judged(expected, actual, allowance))
                comparison = self._compare(expected, actual, allowance)
        except ShapeMismatch as mismatch:
            raise shapes_differ(mismatch, sides) from None
        if comparison.beyond:
            raise values_differ(comparison, sides)
        if comparison.values:
            so_far = self.only_missing.get(sides[1], True)
            self.only_missing[sides[1]] = so_far and comparison.missing == comparison.values
        return Held(comparison)

    def _compare(
        self, expected: Any, actual: Any, allowance: Tolerance | Mapping[str, Tolerance]
    ) -> Comparison:
        comparison = compare(expected, actual, allowance)
        if isinstance(allowance, Mapping):
            unused = allowance.keys() - comparison.tolerances_used - {"*"}
            known = self.unused_tolerances
            self.unused_tolerances = unused if known is None else known & unused
        return comparison


def _has_unknown_keyword(function: Callable[..., Any], inputs: Inputs) -> bool:
    """A misspelt input makes both sides raise, which must not pass for agreement."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return False
    try:
        signature.bind_partial(**inputs)
    except TypeError:
        return True
    return False


def _pickled(value: Any) -> bytes | None:
    try:
        return pickle.dumps(value)
    except Exception:
        return None


def _intact(before: Any, after: Any) -> bool:
    if before is after or ((pickled := _pickled(before)) and pickled == _pickled(after)):
        return True
    try:
        return not compare(before, after, Tolerance()).beyond
    except ShapeMismatch:
        return False
