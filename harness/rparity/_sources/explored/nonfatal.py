"""Which disagreements on an input that we made up are listed, instead of failing the check."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from rparity._compare.tolerance import Tolerance
from rparity._engine.observation import Observation
from rparity._engine.summary import NO_ANSWER, Listed
from rparity._inputs.leaves import Inputs, as_array, row_counts
from rparity._inputs.measures import most_rows, numbers_in
from rparity._phrases import first_few
from rparity._sources.explored.probes import Probes

_SLIPS = NameError, ImportError, SyntaxError, SystemExit, MemoryError
# Warnings that blame how we built the input: as R integers, or with lengths that do not fit.
_MISBUILT = re.compile(r"integer overflow|not a (sub-)?multiple")
_MOST_LISTED = 6


def nonfatal_reason(seen: Observation, probes: Probes) -> str | None:
    """Why this failure on a made-up input is only listed; None if it fails the check."""
    assert seen.failure is not None
    if seen.outcome == "excused":
        return f"the check's excuse held ({seen.reason})"
    if raised := seen.failure.raised:
        # A chain of ifs with no branch for some option leaves a variable unset: a refusal.
        is_slip = issubclass(raised, _SLIPS) and raised is not UnboundLocalError
        return None if is_slip else f"the port raised {raised.__name__}"
    if seen.cause in ("values", "shape"):
        return _why_it_may_differ(seen, probes)
    return {
        "reference-error": "R refused and the port answered",
        "crash": NO_ANSWER,
        "fault": "the results could not be compared",
    }.get(seen.failure.kind)


def _why_it_may_differ(seen: Observation, probes: Probes) -> str | None:
    if _is_degenerate(seen.inputs):
        return "the answers differ on an empty or infinite input"
    if any(_MISBUILT.search(text) for answer in seen.r_answers for text in answer.warnings):
        return "the answers differ where R warns of an overflow or of unequal lengths"
    pair = seen.pairs[0]
    error = pair.comparison.largest_error if pair.comparison else np.inf
    is_exact = pair.tolerance == Tolerance()
    if not is_exact and np.isfinite(error) and error <= probes.rounding_error(seen.inputs):
        return "the answers differ by no more than rounding the input would cause"
    return None


def _is_degenerate(inputs: Inputs) -> bool:
    return 0 in row_counts(inputs).values() or any(
        np.isinf(x).any() or (x.ndim and np.isnan(x).all()) for x in numbers_in(inputs).values()
    )


class NonfatalFindings:
    """How often each kind of disagreement was let be, with its shortest example."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._shortest: dict[str, Listed] = {}
        self._lost_tail = ""

    def add(self, seen: Observation) -> None:
        if seen.outcome == "listed" and seen.failure:
            self.counts[reason := seen.reason] += 1
            if reason not in self._shortest or most_rows(seen.inputs) < 5:
                new = Listed(reason, 0, _in_a_line(seen.inputs), seen.failure)
                old = self._shortest.get(reason, new)
                self._shortest[reason] = min(old, new, key=lambda x: len(x.call))
        elif seen.outcome == "agreed" and not self._lost_tail:
            # An absolute tolerance hides the tail that a port loses in `1 - cdf(x)`.
            worst = seen.pairs[0].comparison and seen.pairs[0].comparison.worst
            if worst and worst.port == 0 and 1e-300 < worst.error < 1e-18:
                self._lost_tail = (
                    f"The port gives 0 where R gives {worst.reference:.3g}, which only the "
                    f"absolute tolerance allows. For example, {_in_a_line(seen.inputs)}."
                )

    def notes(self) -> Iterator[str | Listed]:
        ranked = self.counts.most_common()
        for reason, count in ranked[:_MOST_LISTED]:
            yield self._shortest[reason]._replace(times=count)
        if rest := dict(ranked[_MOST_LISTED:]):
            yield f"On {sum(rest.values())} more: {'; '.join(rest)}."
        if self._lost_tail:
            yield self._lost_tail


def _in_a_line(inputs: Inputs) -> str:
    def short(value: object) -> str:
        if isinstance(value, pd.DataFrame):
            return f"a table of {len(value)} rows"
        value = value.to_dict() if isinstance(value, pd.Series) else value
        if (array := as_array(value)) is None or not array.ndim:
            return " ".join(f"{value!r:.50}".split())
        items = [f"{x:.6g}" if isinstance(x, float) else repr(x) for x in array.flat[:6].tolist()]
        size = f" ({'×'.join(map(str, array.shape))})" if array.size > 5 or array.ndim > 1 else ""
        return f"[{first_few(items, 5)}]{size}"

    return ", ".join(f"{name}={short(value)}" for name, value in inputs.items())
