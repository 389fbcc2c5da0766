"""Which disagreements on an input that we made up are listed, instead of failing the check."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.tolerance import Tolerance, by_output
from rparity._engine.observation import Example, Observation
from rparity._engine.rounding import allows_rounding, with_exact_constants
from rparity._engine.summary import NO_ANSWER, NO_MEMORY, Listed
from rparity._errors import ROutOfMemory
from rparity._inputs.leaves import (
    Inputs,
    Place,
    as_array,
    form_of,
    holds_integers,
    leaves,
    row_counts,
)
from rparity._inputs.measures import in_a_line, most_rows, numbers_in
from rparity._inputs.other_kinds import is_of_another_kind, tells_kinds_apart
from rparity._inputs.space import Space
from rparity._sources.explored.probes import Probes

_SLIPS = NameError, ImportError, SyntaxError, SystemExit, MemoryError
# Warnings that blame how we built the input: as R integers, or with lengths that do not fit.
_MISBUILT = re.compile(r"integer overflow|not a (sub-)?multiple")
_MOST_LISTED = 6


class NonfatalFindings:
    """Judges each disagreement, and counts those of each kind with the shortest example."""

    def __init__(self, probes: Probes, space: Space) -> None:
        self.counts: Counter[str] = Counter()
        self.refused_by_port = 0
        self._probes, self._space = probes, space
        self._shortest: dict[str, Listed] = {}
        self._lost_tail = ""
        defaults = {name: x.default for name, x in space.parameters.items() if x.optional}
        self._answered = {form for inputs in [*space.starts, defaults] for form in _forms(inputs)}

    def reason(self, seen: Observation) -> str | None:
        """Why this failure on a made-up input is only listed; None if it fails the check."""
        assert seen.failure is not None
        if seen.outcome == "excused":
            return f"the check's excuse held ({seen.reason})"
        if raised := seen.failure.raised:
            # A chain of ifs with no branch for some option leaves a variable unset: a refusal.
            is_slip = issubclass(raised, _SLIPS) and raised is not UnboundLocalError
            return None if is_slip or self._stumbled(seen) else f"the port raised {raised.__name__}"
        if seen.cause in ("values", "shape"):
            return self._why_it_may_differ(seen)
        if seen.cause == "crash":
            return NO_MEMORY if seen.failure.facts["kind"] is ROutOfMemory else NO_ANSWER
        return {
            "reference-error": "R refused and the port answered",
            "fault": "the results could not be compared",
        }.get(seen.failure.kind)

    def _stumbled(self, seen: Observation) -> bool:
        """Whether the port had an accident on an input of a form that it takes, and R had none."""
        assert seen.failure is not None
        facts, inputs = seen.failure.facts, seen.inputs
        if not facts["is_accident"] or facts["refusal"] is not None or _is_degenerate(inputs):
            return False
        is_an_option = facts["key"] in (repr(x) for x in inputs.values() if np.isscalar(x))
        if is_an_option or self._is_foreign(inputs) or not _forms(inputs) <= self._answered:
            return False
        if not (self._fit_together(inputs) and (said := self._probes.r(inputs))) or said.warned:
            return False
        finite = [np.isfinite(x) for x in numbers_in(said.value).values() if x.size]
        if seen.failure.raised is ZeroDivisionError:  # where R's way is to give NaN or Inf
            return all(x.all() for x in finite)
        return not finite or any(x.any() for x in finite)

    def _fit_together(self, inputs: Inputs) -> bool:
        """Lengths that were equal in every real call still are. Otherwise R may have recycled."""
        sizes, before = _sizes(inputs), [_sizes(start) for start in self._space.starts]
        for one, other in itertools.combinations(sizes, 2):
            is_free = (
                frozenset((one[0], other[0])) in self._space.unpaired and one[1] == other[1] == 0
            )
            ever_unequal = any(x.get(one, x.get(other)) != x.get(other, x.get(one)) for x in before)
            if sizes[one] != sizes[other] and not (is_free or ever_unequal):
                return False
        return True

    def _is_foreign(self, inputs: Inputs) -> bool:
        """A port of a package's function need not take every kind of data that R's does."""
        spec = self._probes.spec
        is_expected = spec.reference.source or spec.reference.code or tells_kinds_apart(spec.port)
        return not is_expected and is_of_another_kind(inputs, self._space)

    def _why_it_may_differ(self, seen: Observation) -> str | None:
        if _is_degenerate(seen.inputs):
            return "the answers differ on an empty or infinite input"
        if any(_MISBUILT.search(text) for answer in seen.r_answers for text in answer.warnings):
            return "the answers differ where R warns of an overflow or of unequal lengths"
        if self._is_foreign(seen.inputs):
            return "the answers differ on a kind of data that the port does not ask about"
        if seen.cause == "values" and self._is_within_rounding(seen):
            return "the answers differ by no more than rounding the input would cause"
        if (exact := with_exact_constants(seen.inputs)) is not None:
            example = Example(exact, "made-up")
            again = self._probes.runner.observe(self._probes.spec, example, count_branches=False)
            if again.outcome in ("agreed", "refused"):
                return "the answers differ on a constant sample, only because its sum is rounded"
        return None

    def _is_within_rounding(self, seen: Observation) -> bool:
        runner, spec = self._probes.runner, self._probes.spec
        tolerance: Any = spec.tolerance_for(seen.inputs)
        if allows_rounding(tolerance):  # so it has been allowed for
            return False
        wider = {
            name: replace(x, rounding=bool(x.rtol or x.atol))
            for name, x in by_output(tolerance).items()
        }
        example = replace(seen.example, results=seen.results)
        again = runner.observe(replace(spec, tolerance=wider), example, count_branches=False)
        return again.outcome == "agreed"

    def add(self, seen: Observation) -> None:
        if seen.outcome == "listed" and seen.failure:
            self.counts[reason := seen.reason] += 1
            self.refused_by_port += int(
                seen.cause == "port-error" and not _is_degenerate(seen.inputs)
            )
            if reason not in self._shortest or most_rows(seen.inputs) < 5:
                new = Listed(reason, 0, in_a_line(seen.inputs), seen.failure)
                old = self._shortest.get(reason, new)
                is_dull = _is_degenerate(seen.inputs)
                self._shortest[reason] = (
                    old if is_dull else min(old, new, key=lambda x: len(x.call))
                )
        elif seen.outcome == "agreed":
            self._answered |= _forms(seen.inputs)
            # An absolute tolerance hides the tail that a port loses in `1 - cdf(x)`.
            worst = seen.pairs[0].comparison and seen.pairs[0].comparison.worst
            tolerance = seen.pairs[0].tolerance
            is_absolute = isinstance(tolerance, Tolerance) and not self._lost_tail
            if is_absolute and worst and worst.port == 0 and 1e-300 < worst.error < 1e-18:
                self._lost_tail = (
                    f"The port gives 0 where R gives {worst.reference:.3g}, which only the "
                    f"absolute tolerance allows. For example, {in_a_line(seen.inputs)}."
                )

    def notes(self) -> Iterator[str | Listed]:
        ranked = self.counts.most_common()
        if self._lost_tail:
            yield self._lost_tail
        for reason, count in ranked[:_MOST_LISTED]:
            yield self._shortest[reason]._replace(times=count)
        if rest := dict(ranked[_MOST_LISTED:]):
            yield f"On {sum(rest.values())} more: {'; '.join(rest)}."


def _is_degenerate(inputs: Inputs) -> bool:
    return 0 in row_counts(inputs).values() or any(
        np.isinf(x).any() or (x.ndim and np.isnan(x).all()) for x in numbers_in(inputs).values()
    )


def _sizes(inputs: Inputs) -> dict[tuple[Place, int], int]:
    """Along each axis of each vector or matrix."""
    arrays = ((place, as_array(leaf)) for place, leaf in leaves(inputs))
    return {(at, i): n for at, x in arrays if x is not None for i, n in enumerate(x.shape)}


def _forms(inputs: Inputs) -> set[tuple[Any, ...]]:
    """What sort of value each argument is."""
    forms: set[tuple[Any, ...]] = set()
    for place, leaf in leaves(inputs):
        is_vector = bool(row_counts(leaf))
        forms.add((place, form_of(leaf), is_vector, is_vector and holds_integers(leaf)))
        if isinstance(leaf, np.ndarray) and leaf.dtype == object and pd.isna(leaf).any():
            forms.add((place, "None among text"))
    return forms
