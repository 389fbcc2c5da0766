"""Calling one side: on its own copy of the arguments, timed, and guarded."""

import contextlib
import copy
import inspect
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from hypothesis.errors import HypothesisException

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.elementwise import compare
from rparity._compare.tolerance import Tolerance
from rparity._engine.accidents import is_accident
from rparity._engine.failure import Failed, Failure
from rparity._errors import ConversionError, RCrash, RecordingError, RError, RUnavailable, described
from rparity._inputs.leaves import Inputs
from rparity._inputs.ported import NotPorted
from rparity._r.function import Answer, RCall, RFunction, packages_used
from rparity._r.session import session
from rparity._supervision.journal import Watcher

# These end the check, or are Hypothesis steering; none is an answer from the code under test.
PASS_THROUGH = (Failed, HypothesisException, RUnavailable, RecordingError)
_SLIPS = NameError, AttributeError, ImportError, SyntaxError, SystemExit, MemoryError


class Raised(Exception):
    """One side raised instead of answering. A slip in its code is no refusal of the input."""

    def __init__(self, error: BaseException) -> None:
        super().__init__(f"R: {error}" if isinstance(error, RError) else described(error))
        self.kind, self.is_refusal = type(error), not isinstance(error, _SLIPS)
        self.is_accident = is_accident(error)
        self.not_ported = error if isinstance(error, NotPorted) else None
        self.key = repr(error.args[0]) if isinstance(error, KeyError) and error.args else None


class Caller:
    """Makes every call of a run, and keeps what must outlast one example."""

    def __init__(self, watcher: Watcher) -> None:
        self.counted: RFunction | None = None  # the function whose branches are counted
        self.helpers: dict[str, None] = {}  # the R functions that any call has run
        self._watcher = watcher
        self._used: dict[tuple[str, object], RFunction] = {}
        self._counters_are_safe = True
        self.seconds = {"python": 0.0, "r": 0.0}
        self._r_seconds_elsewhere = -session.seconds

    def gather_in(self, warnings: list[str], r_calls: list[tuple[RCall, Answer | RError]]) -> None:
        """From now on, the warnings and the calls of R go to these lists."""
        self._warnings, self._r_calls = warnings, r_calls

    def python(
        self,
        who: str,
        function: Callable[..., Any],
        inputs: Inputs,
        through: Callable[..., Any] | None = None,
    ) -> Any:
        """The function's answer. Raises `Raised` if it raised, and `Failed` for other faults.

        `through` is given the function and its arguments, and makes the call.
        """
        given = copy.deepcopy(inputs)
        pickled = _pickled(given)
        with self._guarded(who):
            try:
                answer = through(function, given) if through else function(**given)
            except TypeError as error:
                if _has_unknown_keyword(function, inputs):
                    raise Failed(Failure("unknown-keyword", str(error))) from None
                raise
        if pickled and pickled == _pickled(given):  # a quick proof that nothing changed
            return answer
        if changed := [name for name in inputs if not _is_intact(inputs[name], given[name])]:
            raise Failed(Failure("changed-arguments", changed[0]))
        return answer

    def r(self, call: RCall, *, count_branches: bool) -> Any:
        """The same for an R function."""
        function = call.function
        self._used[function.name, function.source or function.code] = function
        if count_branches:
            self.counted = self.counted or function
        ask_again = count_branches and not self._counters_are_safe
        with self._guarded("R"):
            try:
                answer = call.answer(count_branches=count_branches)
            except RCrash:
                raise
            except RError as error:
                if ask_again:
                    return call.answer().value
                if count_branches:
                    self._r_calls.append((call, error))
                raise
            self._r_calls.append((call, answer))
            self.helpers |= dict.fromkeys(listing.name for listing in answer.marks)
            return call.answer().value if ask_again else answer.value

    @contextlib.contextmanager
    def _guarded(self, who: str) -> Iterator[None]:
        self._watcher.calling(who)
        start, r_start = time.perf_counter(), session.seconds
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                yield
        except PASS_THROUGH:
            raise
        except RCrash as crash:
            raise Failed(Failure("crash", str(crash), facts={"kind": type(crash)})) from None
        except ConversionError as error:
            raise Failed(Failure("cannot-cross", str(error))) from None
        except (Exception, SystemExit) as error:
            if who == "R" and not isinstance(error, RError):  # R itself did not refuse anything
                raise Failed(Failure("calling-r", described(error))) from None
            raise Raised(error) from error
        finally:
            self._watcher.returned()
            if who != "claim":  # its time is that of the sides that it calls
                self.seconds["r" if who == "R" else "python"] += time.perf_counter() - start
                self._r_seconds_elsewhere -= session.seconds - r_start
        self._warnings += [f"{x.category.__name__}: {x.message}" for x in caught or ()]

    def disable_counters_if_unsafe(self) -> bool:
        """Run R's calls again without branch counters. If an answer changes, stop trusting them.

        That happens where a function reads its own code, as deparse(substitute(x)) does.
        """
        if self._counters_are_safe and not all(_repeats(*made) for made in self._r_calls):
            self._counters_are_safe = False
            return True
        return False

    def seconds_in_all(self) -> dict[str, float]:
        """R also works outside these calls: it starts, tries other collations, and serves hooks."""
        elsewhere = self._r_seconds_elsewhere + session.seconds
        return self.seconds | {"r": self.seconds["r"] + elsewhere}

    def r_packages(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for function in self._used.values():
            with contextlib.suppress(RCrash):
                found |= packages_used(function)
        return dict(sorted(found.items()))


def _repeats(call: RCall, reply: Answer | RError) -> bool:
    with warnings.catch_warnings(action="ignore"):
        try:
            again = call.answer()
        except RError:
            return isinstance(reply, RError)
        except (RCrash, ConversionError):
            return False
    return isinstance(reply, Answer) and pickle.dumps(again.vector) == pickle.dumps(reply.vector)


def _has_unknown_keyword(function: Callable[..., Any], inputs: Inputs) -> bool:
    """A misspelt input makes both sides raise, which must not pass for agreement."""
    with contextlib.suppress(TypeError, ValueError):  # it has no signature
        signature = inspect.signature(function, follow_wrapped=False)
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


def _is_intact(before: Any, after: Any) -> bool:
    if before is after or ((pickled := _pickled(before)) and pickled == _pickled(after)):
        return True
    try:
        return not compare(before, after, Tolerance()).beyond
    except ShapeMismatch:
        return False
