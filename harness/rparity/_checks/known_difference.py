"""A failure that is understood, pinned so that it cannot change or vanish unnoticed."""

import copy
import functools
import inspect
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any, Literal

from hypothesis.errors import UnsatisfiedAssumption

from rparity._checks.base import BaseCheck, check_name
from rparity._checks.check import Check
from rparity._checks.generation import are_keywords
from rparity._checks.outcome import Covered, Failure, Held, Refused
from rparity._checks.property import Property
from rparity._checks.result import CheckResult
from rparity._checks.sampling import Examine
from rparity._checks.trial import Inputs, Trial
from rparity._r.function import RFunction

_SHOWS = ("values", "shape", "reference-error", "port-error")


@dataclass(eq=False, repr=False)
class KnownDifference(BaseCheck):
    """A disagreement that you understand and accept, with an example that must keep showing it.

    Its status is "known-difference", which counts as a pass. It fails if the example no longer
    differs, or differs in another way. A `Property` must fail on each of its sides.

    Parameters
    ----------
    name
        Its name in reports.
    check
        A `Check` or a `Property`. To give one check several regions (see `where`), pass here the
        `KnownDifference` that has the region before this one.
    example
        A dict of the keyword arguments that show the difference.
    reason
        What is wrong and on which side. It appears in reports.
    shows
        The kind of difference: "values" (the default), "shape", "reference-error" (only the
        reference raises) or "port-error" (only the port raises).
    at
        Text that the failure's message must contain, such as a column's name.
    size
        A pair of bounds on the largest absolute difference on `example`. The upper bound applies
        to the whole region too.
    where
        A function that takes the inputs as keywords, and is true in the region where the
        difference is accepted. All of the check's inputs are then run as well, so put this in the
        suite in place of the check. Outside the region they must agree, and at least one must.
        Inside it they may differ only as `shows`, `at` and `size` say. By default only `example`
        is run.

    Examples
    --------
    >>> import math
    >>> from rparity import Check, KnownDifference, RFunction
    >>> rounding = Check("round", RFunction("base::round"), lambda x: math.floor(x + 0.5))
    >>> halves = KnownDifference("round/halves", rounding, {"x": 0.5}, reason="R rounds to even")
    >>> halves.run().status
    'known-difference'
    """

    name: str
    check: "Check | Property | KnownDifference"
    example: Mapping[str, Any]
    _: KW_ONLY
    reason: str
    shows: Literal["values", "shape", "reference-error", "port-error"] = "values"
    at: str | None = None
    size: tuple[float, float] | None = None
    where: Callable[..., object] | None = None

    def __post_init__(self) -> None:
        check_name(self.name)
        if not (self.where is None or callable(self.where)):
            raise TypeError(f"{self.name}: where must be a function, got {self.where!r:.60}")
        extends = self.where and isinstance(self.check, KnownDifference) and self.check.where
        if not (extends or isinstance(self.check, Check | Property)):
            raise TypeError(f"{self.name}: check must be a Check or Property, got {self.check!r}")
        if not are_keywords(self.example):
            raise TypeError(f"{self.name}: example must be a dict of keyword arguments")
        if not self.reason.strip():
            raise ValueError(f"{self.name}: a known difference needs a reason")
        if self.shows not in _SHOWS:
            raise ValueError(f"{self.name}: shows must be one of {_SHOWS}, got {self.shows!r}")
        if self.size and self.shows != "values":
            raise ValueError(f"{self.name}: only a difference in values has a size")
        if self.where:
            try:
                inspect.signature(self.where).bind(**self.example)
            except TypeError as error:
                rule = "where must take the inputs as keyword arguments, as the port does"
                raise TypeError(f"{self.name}: {rule}; {error}") from None
        if not self._contains(dict(self.example)):
            raise ValueError(f"{self.name}: the example lies outside the region given by where")
        check = self.check
        if self.where and not (
            self._core.inputs is not None
            or self._core.examples
            or getattr(self._core, "explore", False)
        ):
            raise ValueError(f"{self.name}: a region needs a check with inputs, or explore=True")
        if isinstance(check, Check) and check._is_lenient and not (check.lenient or check.explore):
            self.check = check._with(lenient=False)  # the example is an input that the user wrote
        self.skip, self.timeout = self.check.skip, self.check.timeout
        self.port = self.check.port

    def _basis(self) -> str:
        return self.check._basis()

    def _r_functions(self) -> Iterator[RFunction]:
        return self.check._r_functions()

    def _blank(self, trial: Trial) -> CheckResult:
        return self.check._blank(trial)

    @property
    def _chain(self) -> "list[KnownDifference]":
        return [self, *(self.check._chain if isinstance(self.check, KnownDifference) else ())]

    @property
    def _core(self) -> Check | Property:
        return self.check._core if isinstance(self.check, KnownDifference) else self.check

    def _verdict(self, trial: Trial) -> CheckResult:
        pinned = [known._pinned(trial, self.name, i) for i, known in enumerate(self._chain)]
        result = next((result for result in pinned if not result), pinned[0])
        result.name = self.name
        return self._with_region(trial, result) if result and self.where else result

    def _with_region(self, trial: Trial, pinned: CheckResult) -> CheckResult:
        covered: Counter[str] = Counter()
        errors = [0.0]

        def region(known: KnownDifference, inputs: Inputs, failure: Failure) -> Covered | None:
            is_alike = failure.kind == known.shows and (known.at or "") in failure.message
            error = failure.comparison.largest_error if failure.comparison else 0
            if (
                not is_alike
                or (known.size and error > known.size[1])
                or not known._contains(inputs)
            ):
                return None
            errors.append(error)
            covered[known.name] += 1
            return Covered()

        regions = [functools.partial(region, known) for known in self._chain]
        result = self._core._with(name=self.name, _regions=regions)._verdict(trial)
        if result.status == "not-run":
            return result
        if not result:
            lead = "The known difference does not cover this." * bool(result.counterexample)
            result.message = f"{lead}\n{result.message}".strip()
            return result
        pinned.examples += result.examples
        pinned.refused, pinned.excused = result.refused, result.excused
        pinned.warnings += result.warnings
        pinned.reason = "; and ".join(known.reason for known in reversed(self._chain))
        differed = [f"{covered[self.name]} differed in the known region"]
        differed += [f"{covered[x.name]} in that of {x.name}" for x in self._chain[1:]]
        differed += [f"by up to {max(errors):.3g}"] * any(errors)
        within = f", using up to {100 * result.worst:.2g}% of the tolerance" if result.worst else ""
        trial.note(f"{result.examples} examples agreed{within}, and {', '.join(differed)}.")
        return pinned

    def _contains(self, inputs: Inputs) -> bool:
        return self.where is None or bool(self.where(**copy.deepcopy(inputs)))

    def _pinned(self, trial: Trial, recording: str, position: int) -> CheckResult:
        """The verdict on the example alone, which has that position in the recording."""
        check, example = self._core, dict(self.example)
        result = check._blank(trial)
        examinations: list[Examine]
        if isinstance(check, Property):
            on_side = functools.partial(check._examine_side, trial)
            examinations = [functools.partial(on_side, side) for side in check._sides(trial)]
        elif trial.settings.replay and check._is_recorded():
            cases, result.reference_detail = check._recorded(trial, recording, [example])
            result.reference, examinations = "recorded", [cases[position][1]]
        else:
            examinations = [functools.partial(check._examine, trial)]
        result.name, result.reason, result.status = self.name, self.reason, "known-difference"
        result.examples, result.counterexample = 1, example
        for examine in examinations:
            try:
                outcome = check._attempt(trial, example, examine)
            except UnsatisfiedAssumption:
                outcome = Failure("fault", "assume() discards it.")
            trial.r.compared(failed=True)
            if isinstance(outcome, Failure | Held) and outcome.comparison:
                result._difference = outcome.comparison.worst
            result.message = outcome.message if isinstance(outcome, Failure | Refused) else ""
            if complaint := self._complaint(outcome):
                result.status, result.message = "failed", f"{complaint}\n{result.message}".strip()
                break
        return result

    def _complaint(self, outcome: object) -> str | None:
        if not isinstance(outcome, Failure):
            return "The pinned example no longer shows the difference. If it is mended, remove it."
        if outcome.kind != self.shows:
            return f"The pinned example should differ by {self.shows!r}, but fails in another way:"
        if self.at is not None and self.at not in outcome.message:
            return f"The pinned example should differ at {self.at!r}, but differs elsewhere:"
        if self.size and outcome.comparison:
            (low, high), largest = self.size, outcome.comparison.largest_error
            if not low <= largest <= high:
                return f"The difference should be from {low:g} to {high:g}, but is {largest:g}:"
        return None

    def _store(self, folder: Path, trial: Trial) -> int:
        check, pins = self._core, [dict(known.example) for known in self._chain]
        if isinstance(check, Property):
            return 0
        if not self.where:
            return check._store_cases(folder, trial, self.name, pins, None)
        fixed = [*pins, *map(dict, check.examples)]
        return check._store_cases(folder, trial, self.name, fixed, check.inputs)
