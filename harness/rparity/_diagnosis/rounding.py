"""Rules by which one side has lost digits."""

from collections.abc import Sequence

import numpy as np

from rparity._compare.outputs import Array, distance
from rparity._diagnosis.samples import ENOUGH, Sample, are_paired_numbers, variety
from rparity._phrases import counted

_MOST_DIGITS = 12


def lost_tail(samples: Sequence[Sample]) -> str | None:
    """Only small values are wrong, each by about the rounding of a number near 1."""
    if not are_paired_numbers(samples):
        return None
    wrong = [(x, x.error > x.allowance) for x in (s.output for s in samples)]
    reference = np.concatenate([x.reference[where] for x, where in wrong])
    port = np.concatenate([x.port[where] for x, where in wrong])
    lost = np.abs(reference[port == 0])
    if distance(reference, port).max() > 1e-15 or variety([lost[lost < 1e-18]]) < 2:
        return None
    return (
        f"the port loses the tail: it gives 0 for values as large as {lost.max():.2g}, and few "
        "right digits just above that, as subtracting from 1 does"
    )


def last_digits(samples: Sequence[Sample]) -> str | None:
    if not _are_small(samples, usually=1e-13, at_most=1e-11, of_inputs=1e-14):
        return None
    wrong = [(x, x.error > x.allowance) for x in (s.output for s in samples) if x.differs]
    worst = [(x.error[where] / np.abs(x.reference[where])).max() for x, where in wrong]
    if np.median(worst) > 1e-9:  # small beside other elements, but not beside their own
        return None
    return (
        f"the values differ only in their last digits, typically by {_typical(samples):.1g} of "
        "their size, as sums taken in another order do. The tolerance should allow for that"
    )


def single_precision(samples: Sequence[Sample]) -> str | None:
    if not _are_small(samples, usually=1e-5, at_most=1e-3, of_inputs=1e-5):
        return None
    ports = [s.output.port.real for s in samples]
    if variety(ports) < ENOUGH or any(distance(x, x.astype(np.float32)).any() for x in ports):
        return None
    return (
        "the port's values are in single precision (float32), and typically differ by "
        f"{_typical(samples):.1g} of their size"
    )


def rounded(samples: Sequence[Sample]) -> str | None:
    if not are_paired_numbers(samples):
        return None
    sides = [(s.output.reference.ravel(), s.output.port.ravel()) for s in samples]
    reference, port = (np.concatenate(side) for side in zip(*sides, strict=True))
    if np.iscomplexobj(reference + port):
        return None
    slack = np.concatenate([(s.output.slack - s.output.allowance).ravel() for s in samples])
    if how := _rounding(reference, port, slack):
        return f"the port's values are the reference's {how}"
    if how := _rounding(port, reference, slack):
        return f"the reference's values are the port's {how}"
    return None


def _rounding(exact: Array, short: Array, slack: Array) -> str | None:
    """How `short` comes from `exact`, if by rounding."""
    finite = np.isfinite(exact)
    if distance(exact, short)[~finite].any() or variety([short[short != exact]]) < ENOUGH:
        return None
    exact, short, slack = exact[finite], short[finite], slack[finite]
    leading = np.floor(np.log10(np.where(exact == 0, 1, np.abs(exact))))
    units = {"whole numbers": np.ones_like(exact)}
    for n in range(1, _MOST_DIGITS + 1):
        units[counted(n, "decimal")] = np.full_like(exact, 10.0**-n)
    for n in range(1, _MOST_DIGITS + 1):
        units[counted(n, "significant digit")] = np.maximum(10 ** (leading - n + 1), 1e-300)
    for name, unit in units.items():
        if not _are_multiples(short, unit).all() or (~_are_multiples(exact, unit)).sum() < ENOUGH:
            continue
        moved = short - exact
        middles = {"": 0, " down": -0.5, " up": 0.5, " towards zero": -0.5 * np.sign(exact)}
        for way, middle in middles.items():
            if (np.abs(moved - middle * unit) <= unit / 2 + slack).all():
                return f"rounded{way} to {name}"
    return None


def _are_multiples(values: Array, unit: Array) -> Array:
    counts = values / unit
    return np.abs(counts - np.round(counts)) <= 1e-15 * np.abs(counts) + 1e-9


def _typical(samples: Sequence[Sample]) -> float:
    differing = (s.output for s in samples if s.output.differs)
    return float(np.median([x.error.max() / np.float64(x.scale) for x in differing]))


def _are_small(samples: Sequence[Sample], usually: float, at_most: float, of_inputs: float) -> bool:
    """Where large inputs or their squares cancel, the error is small only beside those."""

    def bound(s: Sample) -> float:
        cancelled = np.float64(max(s.largest_input, 1)) ** 2 if s.largest_input else 0
        return float(max(at_most * s.output.scale, of_inputs * cancelled, 1e-300))

    return (
        are_paired_numbers(samples)
        and all(np.isfinite(s.output.error).all() for s in samples)
        and all(s.output.error.max(initial=0) <= bound(s) for s in samples)
        and _typical(samples) <= usually
    )
