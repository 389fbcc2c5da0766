"""Calling both sides on one example, and saying what came of it."""

import contextlib
import copy
import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis.errors import UnsatisfiedAssumption

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.containers import broadcast
from rparity._compare.distribution import Distribution, compare_samples, draws, pooled
from rparity._compare.elementwise import compare
from rparity._compare.fields import FieldRaised
from rparity._compare.lenient import Aligner, selected_part
from rparity._compare.outputs import Output, outputs
from rparity._compare.parts import counted_from_zero, without
from rparity._compare.position import by_position, crossed
from rparity._compare.tolerance import WithRounding
from rparity._engine.calls import PASS_THROUGH, Caller, Raised
from rparity._engine.derivatives import named_derivatives
from rparity._engine.failure import Failed, Failure
from rparity._engine.observation import Example, Observation, Pair
from rparity._engine.port_coverage import Jump, PortTracer
from rparity._engine.random_stream import KeptStream, RecordedStream, stream_seed, with_stream
from rparity._engine.rounding import allows_rounding, nudged, rounding_errors
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._errors import RForbidden, RPackageMissing, described
from rparity._inputs.leaves import Inputs
from rparity._inputs.ported import has_objects, taking_objects
from rparity._r.function import RCall, RFunction, resolved
from rparity._r.stream import LiveStream, Stream
from rparity._stored.recordings import Case, Draw
from rparity._supervision.journal import Watcher


class Runner:
    """Makes the observations of one run. It counts nothing: that is for a `Summary`."""

    def __init__(self, settings: Settings, watcher: Watcher, spec: Spec) -> None:
        self.settings, self.watcher = settings, watcher
        self.caller, self.aligner = (
            Caller(watcher),
            Aligner(spec.outputs, spec.ignore, guess=not spec.outputs),
        )
        self.tracer = PortTracer(spec.port)
        self.unjudged: list[Example] = []  # the results that `ask_both` has had

    def observe(self, spec: Spec, example: Example, *, count_branches: bool = True) -> Observation:
        """Call both sides, and compare their results."""
        work = _Attempt.claim if spec.claim else _Attempt.agreement
        seen = _Attempt(self, spec, example, count_branches).observed(work)
        is_suspect = count_branches and seen.failed and seen.cause != "crash"
        if is_suspect and self.caller.disable_counters_if_unsafe():
            return _Attempt(self, spec, example, count_branches).observed(work)
        return seen

    def ask_both(self, spec: Spec, inputs: Inputs) -> Observation:
        """The two results, not compared."""
        seen = _Attempt(self, spec, Example(inputs, "made-up")).observed(_Attempt.both_sides)
        if seen.results:
            self.unjudged.append(replace(seen.example, results=seen.results))
        return seen

    def ask_reference(self, spec: Spec, inputs: Inputs, draw: int = 0) -> Observation:
        """The reference's result alone. Each `draw` has another seed."""
        attempt = _Attempt(self, spec, Example(inputs, "made-up"))
        return attempt.observed(lambda x: x.reference_alone(draw))

    def record(self, spec: Spec, example: Example) -> Observation:
        """The example, with what a replay will need of R."""
        seen = _Attempt(self, spec, example, count_branches=False).observed(_Attempt.recording)
        return replace(seen, r_calls=())

    def sides(self, spec: Spec) -> list[str]:
        """Those that a claim is tested on."""
        sides = ["port"] if spec.port else []
        if spec.reference and not self.settings.replay:
            sides.append("reference")
        if not sides:
            raise RForbidden("it is a claim about R alone, which a replay does not start")
        return sides

    def outputs(self, spec: Spec, results: Pair, tolerance: Any) -> list[Output] | None:
        """Of two results that are no example, so that the run learns nothing from them."""
        with contextlib.suppress(ShapeMismatch, FieldRaised):
            return outputs(*_paired(spec, copy.deepcopy(self.aligner), results), tolerance)
        return None


def _paired(spec: Spec, aligner: Aligner, results: Pair) -> tuple[Any, Any]:
    """Both results in one form, as far as the check allows."""
    expected, actual = results[:2]
    if spec.names == "position":
        actual = by_position(expected, actual)
    elif spec.lenient:
        if len(spec.selected) == 1 and not spec.from_port:
            actual = selected_part(spec.selected[0], expected, actual)
        expected, actual = aligner(expected, actual)
    if spec.ignore:
        return without(expected, spec.ignore), without(actual, spec.ignore)
    return expected, actual


class _Attempt:
    """One example while it runs. Each piece of work raises `Failed` unless the example holds."""

    def __init__(
        self, runner: Runner, spec: Spec, example: Example, count_branches: bool = True
    ) -> None:
        self.runner, self.spec, self.example, self.inputs = runner, spec, example, example.inputs
        self.count_branches = count_branches
        self.results = example.results
        self.pairs: list[Pair] = []
        self.notes: list[str] = []
        self.port_jumps: set[Jump] = set()
        self.sides_called: list[str] = []
        self.warnings: list[str] = []
        self.r_calls: list[Any] = []
        runner.caller.gather_in(self.warnings, self.r_calls)

    def observed(self, work: Callable[["_Attempt"], object]) -> Observation:
        self.runner.watcher.example(self.inputs)
        try:
            verdict = self._verdict(work)
        except UnsatisfiedAssumption:
            verdict = "discarded", Failure("discarded"), ""
        except RPackageMissing as missing:
            if self.example.origin != "made-up":  # for which only some option may need it
                raise
            verdict = "failed", Failure("package-missing", str(missing)), ""
        except PASS_THROUGH:
            raise
        except Exception as error:
            verdict = "failed", Failure("hook-fault", described(error)), ""
        self.runner.watcher.finished()
        return Observation(
            self.example,
            *verdict,
            results=self.results,
            pairs=tuple(self.pairs),
            left_out=self.runner.aligner.left_out if self.pairs else (),
            r_calls=tuple(self.r_calls),
            port_jumps=self.port_jumps,
            sides_called=tuple(self.sides_called),
            warnings=tuple(self.warnings),
            notes=tuple(self.notes),
        )

    def _verdict(self, work: Callable[["_Attempt"], object]) -> tuple[Any, Failure | None, str]:
        """The outcome, the failure and the reason, as an `Observation` has them."""
        try:
            work(self)
        except Failed as failed:
            failure = failed.failure
        except ShapeMismatch as mismatch:
            failure = Failure("shape", mismatch=mismatch)
        except FieldRaised as error:
            failure = _port_error(Raised(error.__cause__ or error), None)
        else:
            return "agreed", None, ""
        if failure.cause == "both-refused":
            return "refused", failure, ""
        for known in self.spec.known:
            if known.covers(self.inputs, failure):
                return "known", failure, known.name
        # A proof that needs R cannot be had in a replay, so there the failure stands.
        with contextlib.suppress(RForbidden):
            excuse = self.spec.excuse if failure.cause == "values" else None
            if excuse and (reason := excuse(**copy.deepcopy(self.inputs))):
                return "excused", failure, reason
        return "failed", failure, ""

    @functools.cached_property
    def tolerance(self) -> Any:
        return self.spec.tolerance_for(self.inputs)

    def agreement(self) -> None:
        results = self.results or self.both_sides()
        if self.spec.names == "position":
            self.notes.append(
                "The results were paired by position, so their names were not compared."
            )
            if names := crossed(*results[:2]):
                swap = f"by position, the port's {names[1]!r} was compared with {names[0]!r}"
                self.warnings.append(swap)
        paired = _paired(self.spec, self.runner.aligner, results)
        try:
            self._compare(*paired)
        except Failed as failed:
            found = failed.failure.comparison
            if not (found and found.largest_error < np.inf and allows_rounding(self.tolerance)):
                raise
            self.pairs.clear()
            self.tolerance = WithRounding(self.tolerance, self._rounding(paired, results.actual))
            self._compare(*paired)

    def _rounding(self, paired: tuple[Any, Any], actual: Any) -> dict[str, Any]:
        recorded, nearby = self.example.recorded, list[Output]()
        for answer in (recorded.nearby or ()) if recorded else self._nearby_answers():
            with contextlib.suppress(Exception):  # a hook need not take what R says of those
                results = self._results([answer], None)._replace(actual=actual)
                nearby += self.runner.outputs(self.spec, results, self.tolerance) or ()
        return rounding_errors(self.inputs, outputs(*paired, self.tolerance) or (), nearby)

    def _nearby_answers(self) -> list[Any]:
        """Asked by attempts of their own, so that their warnings and branches do not count."""
        found = []
        for inputs in nudged(self.inputs):
            asking = _Attempt(self.runner, self.spec, Example(inputs), count_branches=False)
            with contextlib.suppress(Exception):
                found += asking.reference_case().answers
        self.runner.caller.gather_in(self.warnings, self.r_calls)
        return found

    def both_sides(self) -> Pair:
        case = self.example.recorded or self.reference_case()
        try:
            answers = self._port_answers(case)
        except Raised as raised:
            raise Failed(_port_error(raised, case.error)) from None
        if case.error is not None:
            raise Failed(Failure("reference-error", case.error, {"port": f"{answers[0]!r:.300}"}))
        self.results = self._results(case.answers, answers)
        return self.results

    def _results(self, of_reference: list[Any], of_port: list[Any] | None) -> Pair:
        spec = self.spec
        expected = self._result(of_reference, spec.from_reference)
        actual = of_port and self._result(of_port, spec.from_port)
        if spec.zero_based:
            is_all = spec.name_of_whole in spec.zero_based
            expected = counted_from_zero(expected, ["result"] if is_all else spec.zero_based)
        if spec.states:
            expected, actual = named_derivatives(self.inputs[spec.states], expected, actual)
        return Pair(expected, actual)

    def reference_alone(self, first_draw: int) -> None:
        if (case := self.reference_case(first_draw)).error is None:
            self.results = self._results(case.answers, None)

    def recording(self) -> None:
        case, kept = self.reference_case(), list[Draw]()
        if case.error is None and allows_rounding(self.tolerance):
            case = case._replace(nearby=self._nearby_answers())
        if self.spec.takes_r_stream(self.inputs):
            with contextlib.suppress(Raised):
                self._port_answers(case, kept)
        self.example = replace(self.example, recorded=case._replace(stream=kept))
        if case.error is not None:
            raise Failed(Failure("both-refused", facts={"refusal": case.error}))

    def claim(self) -> None:
        assert self.spec.claim is not None
        for side in self.runner.sides(self.spec):
            label, run = self.spec.label(side), functools.partial(self._run_for_claim, side)
            try:
                claim = functools.partial(self.spec.claim, run)
                claimed = self.runner.caller.python("claim", claim, self.inputs)
            except Raised as raised:
                raise Failed(Failure("claim-fault", str(raised), side=label)) from None
            if not (isinstance(claimed, tuple) and len(claimed) == 2):
                raise TypeError(f"a claim must return (observed, expected), got {claimed!r:.60}")
            observed, expected = claimed
            if np.isscalar(expected):
                expected = broadcast(expected, observed)
            self._compare(expected, observed, label)

    def _run_for_claim(self, side: str, /, **inputs: Any) -> Any:
        self.sides_called.append(side)
        spec, is_port = self.spec, side == "port"
        try:
            given = inputs if is_port else spec.arguments(inputs)
            answer = self._call(side, getattr(spec, side), given)
        except Raised as raised:
            cause: Any = f"{side}-error"
            raise Failed(Failure(cause, str(raised), side=spec.label(side))) from None
        hook = spec.from_port if is_port else spec.from_reference
        return hook(answer) if hook else answer

    def _compare(self, expected: Any, actual: Any, side: str = "") -> None:
        pair = Pair(expected, actual, self.tolerance, side or "port")
        self.pairs.append(pair)
        try:
            if isinstance(self.tolerance, Distribution):
                # A sample that a claim holds to a law need not have the size of the law's.
                comparison = compare_samples(expected, actual, self.tolerance, same_size=not side)
            else:
                comparison = compare(expected, actual, self.tolerance)
        except ShapeMismatch as mismatch:
            raise Failed(Failure("shape", side=side, mismatch=mismatch)) from None
        self.pairs[-1] = pair._replace(comparison=comparison)
        if comparison.beyond:
            raise Failed(Failure("values", side=side, comparison=comparison))

    def reference_case(self, first_draw: int = 0) -> Case:
        spec, arguments = self.spec, self.spec.arguments(self.inputs)
        try:
            answers = [
                self._call("reference", spec.reference, _reseeded(arguments, i), first_draw + i)
                for i in range(draws(self.tolerance))
            ]
        except Raised as raised:
            if not raised.is_refusal:
                raise Failed(Failure("reference-fault", str(raised))) from None
            return Case(self.inputs, [], str(raised))
        return Case(self.inputs, answers)

    def _port_answers(self, case: Case, kept: list[Draw] | None = None) -> list[Any]:
        """`kept` gathers what the port draws from R."""
        spec, answers = self.spec, []
        recorded = None if case.stream is None else RecordedStream(spec.name, iter(case.stream))
        for i in range(draws(self.tolerance)):
            port = spec.port_by_keyword
            if spec.takes_r_stream(self.inputs):
                self.notes.append("The port drew its random numbers from R's stream, through rng.")
                seed = stream_seed(spec, self.runner.settings, self.inputs, i)
                stream: Stream = recorded or LiveStream(seed, spec.reference)
                if kept is not None:
                    stream = KeptStream(seed, spec.reference, kept)
                port = with_stream(spec, stream)
            if has_objects(self.inputs):
                port = taking_objects(port, spec.steps)
            answers.append(
                self._call("port", port, spec.port_arguments(_reseeded(self.inputs, i)), i)
            )
        return answers

    def _call(self, side: str, function: Any, inputs: Inputs, draw: int = 0) -> Any:
        caller, spec = self.runner.caller, self.spec
        if not isinstance(function, RFunction):
            through = functools.partial(self.runner.tracer.call, found=self.port_jumps)
            is_traced = side == "port" and self.count_branches
            return caller.python(side, function, inputs, through if is_traced else None)
        seed, is_reference = self.runner.settings.r_seed(draw), side == "reference"
        in_scratch = spec.in_scratch and is_reference
        call = RCall(resolved(function), inputs, (), seed, spec.lenient, in_scratch)
        return caller.r(call, count_branches=self.count_branches and is_reference)

    def _result(self, answers: list[Any], hook: Callable[[Any], Any] | None) -> Any:
        """One answer, or the sample that a `Distribution` makes of many."""
        answers = list(map(hook, answers)) if hook else answers
        return pooled(answers) if getattr(self.tolerance, "draws", None) else answers[0]


def _port_error(raised: Raised, refusal: str | None) -> Failure:
    """`refusal` is the reference's error, if it raised one too."""
    cause: Any = "both-refused" if refusal is not None and raised.is_refusal else "port-error"
    facts: dict[str, Any] = {
        "refusal": refusal,
        "is_accident": raised.is_accident,
        "key": raised.key,
    }
    facts["not_ported"] = raised.not_ported
    return Failure(cause, str(raised), facts, raised=raised.kind)


def _reseeded(inputs: Inputs, draw: int) -> Inputs:
    return inputs | {"seed": inputs["seed"] + draw} if draw and "seed" in inputs else inputs
