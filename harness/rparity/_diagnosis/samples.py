"""What a rule is tried on, and how much of it is enough."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rparity._compare.outputs import Array, Output

ENOUGH = 5
_CLEARLY = 5  # times the slack


@dataclass(frozen=True)
class Sample:
    """An output of one example. `sizes` are the counts among its inputs, by description."""

    example: int
    output: Output
    sizes: Mapping[str, float]
    largest_input: float


def are_enough(samples: Sequence[Sample]) -> bool:
    answers = {(s.output.reference.tobytes(), s.output.port.tobytes()) for s in samples}
    return min(len(answers), len({s.example for s in samples})) >= ENOUGH


def are_paired_numbers(samples: Sequence[Sample]) -> bool:
    return all(s.output.is_number and s.output.is_paired for s in samples)


def clearly_apart(output: Output) -> Array:
    """Which elements differ by a finite amount that the slack could not hide."""
    return (output.error > _CLEARLY * output.slack) & np.isfinite(output.error)


def variety(arrays: Iterable[Array]) -> int:
    """How many different numbers there are, to three significant digits."""
    values = np.concatenate([np.zeros(0), *(x.real.ravel()[:200] for x in arrays)])
    return len({f"{x:.3g}" for x in values[np.isfinite(values)][:5000]})
