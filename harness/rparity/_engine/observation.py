"""An example, and all that it showed."""

import re
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from rparity._compare.comparison import Comparison
from rparity._compare.distribution import Distribution
from rparity._compare.outputs import Output, outputs
from rparity._engine.failure import Failure, Hint
from rparity._engine.port_coverage import Jump
from rparity._errors import RError
from rparity._inputs.leaves import Inputs
from rparity._r.branches import Listing
from rparity._r.function import Answer, RCall
from rparity._stored.recordings import Case

_SLIGHT = 1e-6  # of the output's largest value
_NUMBERS = re.compile(r"(?<![A-Za-z_\d])(?<!, line )-?\d[\d.]*(e[+-]?\d+)?")


class Pair(NamedTuple):
    """Two results, after the check's hooks. `side` gave `actual`."""

    expected: Any
    actual: Any
    tolerance: Any = None
    side: str = "port"
    comparison: Comparison | None = None


@dataclass(frozen=True)
class Example:
    """All that is needed to call both sides.

    With `recorded` the reference is not called, and with `results` neither is.
    """

    inputs: Inputs
    origin: Literal["fixed", "remembered", "generated", "made-up"] = "fixed"
    recorded: Case | None = None
    results: Pair | None = None


@dataclass(frozen=True, eq=False)
class Observation:
    """`outcome` says how the example counts, and `failure` what went wrong, even if that is let be.

    agreed      the results are within the tolerance; or, where none were compared, were given
    failed      they are not, or a side did not answer as the other did
    refused     both sides raised an error, which is agreement but compares nothing
    discarded   the user's code called Hypothesis's `assume`
    excused     the check's `excuse` gave the `reason`
    known       it lies in the region of the known difference that `reason` names
    listed      it failed on a made-up input, for a `reason` that does not fail the check

    `results` are as the two sides gave them, and `pairs` as they were compared. `left_out` has the
    paths of the reference's elements that were lost on the way.
    """

    example: Example
    outcome: Literal["agreed", "failed", "refused", "discarded", "excused", "known", "listed"]
    failure: Failure | None = None
    reason: str = ""
    results: Pair | None = None
    pairs: Sequence[Pair] = ()
    left_out: Collection[str] = ()
    r_calls: Sequence[tuple[RCall, Answer | RError]] = ()
    port_jumps: Collection[Jump] = ()
    sides_called: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def inputs(self) -> Inputs:
        return self.example.inputs

    @property
    def failed(self) -> bool:
        return self.outcome == "failed"

    @property
    def cause(self) -> str | None:
        return self.failure.cause if self.failure else None

    @property
    def r_answers(self) -> list[Answer]:
        """Those of the reference, if its branches were counted."""
        return [x for _, x in self.r_calls if isinstance(x, Answer) and x.traits]

    @cached_property
    def branches(self) -> frozenset[tuple[Listing, int]]:
        marks = (item for answer in self.r_answers for item in answer.marks.items())
        return frozenset((listing, arm) for listing, arms in marks for arm in arms)

    @property
    def has_elements(self) -> bool:
        """Whether there are two results, which are compared element by element."""
        return bool(self.pairs) and not isinstance(self.pairs[0].tolerance, Distribution)

    @cached_property
    def outputs(self) -> list[Output]:
        """Empty unless there are two results, with the same names."""
        pairs = self.pairs if self.has_elements else ()
        return [output for pair in pairs for output in outputs(*pair[:3]) or ()]

    @cached_property
    def differences(self) -> tuple[str, tuple[str, ...]] | None:
        """If values differ: in what manner, and in which outputs."""
        if self.cause != "values" or not (differing := [x for x in self.outputs if x.differs]):
            return None
        return _manner(differing), tuple(dict.fromkeys(x.name for x in differing))

    @cached_property
    def symptom(self) -> Hashable:
        """The same for examples that fail alike, whatever their numbers. None if it agreed."""
        if self.differences or not (failure := self.failure):
            return self.differences
        worst, mismatch = failure.comparison and failure.comparison.worst, failure.mismatch
        place = worst.path if worst else f"{mismatch.what} {mismatch.path}" if mismatch else ""
        error = without_numbers(failure.error.partition("\n")[0])[:160]
        return failure.cause, failure.side, without_numbers(place), error

    def hinted(self, hint: Hint, detail: Any = None) -> Self:
        return replace(self, failure=self.failure and self.failure.hinted(hint, detail))


def without_numbers(text: str) -> str:
    return _NUMBERS.sub("…", re.sub(r"\[[\d, ]+\]", "[i]", text))


def _manner(differing: list[Output]) -> str:
    paired = [x for x in differing if x.is_paired]
    if any((np.isnan(x.reference) & ~np.isnan(x.port)).any() for x in paired):
        return "not-missing"
    if any((~np.isnan(x.reference) & np.isnan(x.port)).any() for x in paired):
        return "missing"
    if any(np.isinf(x.error).any() for x in paired):
        return "infinite"
    is_slight = all(x.is_number and x.error.max() <= _SLIGHT * x.scale for x in paired)
    return "slight" if is_slight else "large"
