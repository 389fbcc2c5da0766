"""A run that goes on after a failure: its failures in groups, and the errors of each output."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from rparity._checks.observation import Observation
from rparity._compare.diagnosis import Diagnosis
from rparity._compare.outputs import Output
from rparity._inputs.leaves import fingerprint

Shrink: TypeAlias = Callable[[Observation], Observation]
"""Gives a smaller example with the same symptom."""

_QUANTILES = {"50%": 0.5, "90%": 0.9, "99%": 0.99, "max": 1.0}
_MOST_SHRUNK, _MOST_LABELS = 5, 12
_MOST_CRASHES = 3  # each costs a time-out and a new R


@dataclass(kw_only=True)
class FailureGroup:
    """The examples that failed in the same way, as found in `CheckResult.failures`.

    Attributes
    ----------
    kind
        "values", "shape", "reference-error" (only the reference raised), "port-error",
        "changed-arguments", "crash" (of R), or "fault" (of the check's own code).
    summary
        What they have in common, such as the outputs that differ or the error raised.
    count
        How many there were.
    example, message
        The keyword arguments of the smallest one, and the account of its failure.
    diagnosis
        A list of each `Diagnosis` that fits this group together with the examples that agreed.

    Examples
    --------
    >>> from rparity import Check, RFunction
    >>> examples = [{"x": -1.0}, {"x": 2.0}, {"x": -3.0}]
    >>> check = Check("abs", RFunction("base::abs"), lambda x: x, examples=examples)
    >>> [(group.kind, group.count) for group in check.run(keep_going=True).failures]
    [('values', 2)]
    """

    kind: str
    summary: str
    count: int
    example: dict[str, Any]
    message: str
    diagnosis: list[Diagnosis] = field(default_factory=list)


class Groups:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._smallest: dict[str, tuple[Observation, Shrink | None]] = {}
        self._errors: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self._crashes = 0

    @property
    def can_go_on(self) -> bool:
        return self._crashes < _MOST_CRASHES

    def add(self, seen: Observation, shrink: Shrink | None) -> None:
        worst: dict[str, tuple[float, float]] = {}
        for output in (y for x in seen.outputs if x.is_number and x.is_paired for y in _named(x)):
            if errors := _errors(output):
                worst[output.name] = tuple(np.maximum(errors, worst.get(output.name, errors)))
        for name, errors in worst.items():
            self._errors[name].append(errors)
        if seen.failure is None:
            return
        self.counts[seen.symptom] += 1
        self._crashes += seen.failure.kind == "crash"
        found = seen, None if seen.failure.kind == "crash" else shrink
        self._smallest[seen.symptom] = min(
            self._smallest.get(seen.symptom, found), found, key=lambda x: _size(x[0])
        )

    def ranked(self, *, shrink: bool) -> list[tuple[FailureGroup, Observation]]:
        """The commonest first, each with its smallest example."""
        found = []
        for rank, (symptom, count) in enumerate(self.counts.most_common()):
            seen, smaller = self._smallest[symptom]
            if smaller and shrink and rank < _MOST_SHRUNK:
                seen = smaller(seen)
            assert seen.failure is not None
            kind, message = seen.failure.kind, seen.failure.message
            group = FailureGroup(
                kind=kind, summary=symptom, count=count, example=seen.inputs, message=message
            )
            found.append((group, seen))
        return found

    def quantiles(self) -> dict[str, dict[str, dict[str, float]]]:
        """Over the examples, of each one's largest error in that output."""
        return {
            name: {
                scale: {
                    label: float(np.quantile(values, share, method="inverted_cdf"))
                    for label, share in _QUANTILES.items()
                }
                for scale, values in zip(("absolute", "relative"), np.array(errors).T, strict=True)
            }
            for name, errors in self._errors.items()
        }


def _named(output: Output) -> list[Output]:
    """Each element of a short vector with names, since it can have a tolerance of its own."""
    count = len(output.labels or ())
    return [output.element(i) for i in range(count)] if 1 < count <= _MOST_LABELS else [output]


def _size(seen: Observation) -> int:
    return len(fingerprint(seen.inputs))


def _errors(output: Output) -> tuple[float, float] | None:
    """A value that is missing or infinite on one side is left out: no tolerance would cover it."""
    finite = np.isfinite(output.error) & np.isfinite(output.reference)
    if not finite.any():
        return None
    error, size = output.error[finite], np.abs(output.reference[finite])
    with np.errstate(all="ignore"):
        relative = np.where(error == 0, 0, error / size)
    return float(error.max()), float(relative.max())
