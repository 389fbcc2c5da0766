"""Rules by which the port has the reference's values in other places."""

from collections.abc import Sequence

import numpy as np

from rparity._compare.outputs import Array, Output, distance
from rparity._diagnosis.samples import Sample, are_enough, variety
from rparity._phrases import counted

_FARTHEST = 24
_VARIED = 3  # with fewer different values, a reversal is also a shift


def transposed(samples: Sequence[Sample]) -> str | None:
    holds = all(s.output.port.ndim > 1 and s.output.is_like(s.output.port.T) for s in samples)
    return "the port's matrix is transposed" if holds and _are_telling(samples) else None


def order(samples: Sequence[Sample]) -> str | None:
    outputs = [s.output for s in samples]
    if not (all(x.is_paired for x in outputs) and _are_telling(samples)):
        return None
    if all(x.is_like(x.port[::-1]) for x in outputs):
        return "the port has the same values in reverse order"
    by_column = (x.port.ravel().reshape(x.port.shape, order="F") for x in outputs)
    by_row = (x.port.ravel("F").reshape(x.port.shape) for x in outputs)
    if any(all(map(Output.is_like, outputs, refilled)) for refilled in (by_column, by_row)):
        return "the port has the same values in another order: one side fills its matrix by row"
    # Any two rankings hold the same numbers.
    if all(x.is_number and _is_ranking(x.reference) for x in outputs):
        return None
    if all(_are_near(x, np.sort(x.reference, None), np.sort(x.port, None)) for x in outputs):
        return "the port has the same values in another order"
    return None


def shifted(samples: Sequence[Sample]) -> str | None:
    if any(s.output.reference.shape[1:] != s.output.port.shape[1:] for s in samples):
        return None
    for direction, word in ((1, "later"), (-1, "earlier")):
        steps = range(direction, direction * (_FARTHEST + 1), direction)
        for step in steps[:3]:
            if _are_shifted(samples, [step] * len(samples)):
                return f"the port has the same values {counted(abs(step), 'place')} {word}"
        # A moving window's shift goes with its width.
        each = [_own_shift(s.output, steps) for s in samples]
        if None not in each and _are_shifted(samples, [step or 0 for step in each]):
            sizes = [abs(step) for step in each if step]
            least, most = min(sizes), max(sizes)
            places = f"{least} to {most}" if least < most else str(most)
            return f"the port has the same values {places} places {word}"
    return None


def _are_shifted(samples: Sequence[Sample], steps: Sequence[int]) -> bool:
    pairs = list(zip(samples, steps, strict=True))
    if not all(_are_near(s.output, *_overlap(s.output, step)) for s, step in pairs):
        return False
    varied = [s for s, step in pairs if step and variety(_overlap(s.output, step)[:1]) >= _VARIED]
    return are_enough([s for s in varied if s.output.differs])


def _own_shift(output: Output, steps: Sequence[int]) -> int | None:
    if not output.differs:
        return 0
    within = steps[: max(len(output.reference), len(output.port), 2) - 1]
    return next((step for step in within if _are_near(output, *_overlap(output, step))), None)


def _overlap(output: Output, step: int) -> tuple[Array, Array]:
    reference, port = output.reference[max(0, -step) :], output.port[max(0, step) :]
    return reference[: len(port)], port[: len(reference)]


def _are_near(output: Output, reference: Array, port: Array) -> bool:
    return bool((distance(reference, port) <= output.slack.max(initial=0)).all())


def _are_telling(samples: Sequence[Sample]) -> bool:
    unlike = (s for s in samples if not s.output.is_like(s.output.port))
    return are_enough([s for s in unlike if variety([s.output.reference]) >= _VARIED])


def _is_ranking(values: Array) -> bool:
    return np.array_equal(np.sort(values, None), np.arange(1, values.size + 1))
