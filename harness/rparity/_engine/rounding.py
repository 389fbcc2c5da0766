"""How far rounding alone can move each element of the reference's answer.

The reference is asked again with its inputs moved by 2^-30 of their size. Scaled down, that gives
the effect of 64 roundings. An element that is only noise does not move in step with the inputs, so
it is known by its look instead.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from rparity._compare.distribution import Distribution
from rparity._compare.outputs import Array, Output
from rparity._compare.tolerance import by_output
from rparity._engine.spec import AnyTolerance
from rparity._inputs.leaves import Inputs, is_whole, with_array
from rparity._inputs.measures import numbers_in

_NUDGE, _ROUNDINGS = 2.0**-30, 64 * 2.0**-52
_UNDERFLOW = 1e-300


def allows_rounding(tolerance: AnyTolerance) -> bool:
    is_elementwise = not isinstance(tolerance, Distribution)
    return is_elementwise and any(x.rounding for x in by_output(tolerance).values())  # type: ignore[arg-type]


def nudged(inputs: Inputs) -> Iterator[Inputs]:
    """Equal numbers move alike, so that ties stay.

    Whole numbers may be counts. They move away from zero, and the last time not at all.
    """
    for salt in (1, 2, 3):
        moved = inputs
        for place, array in numbers_in(inputs).items():
            if place == ("seed",) or (salt == 3 and is_whole(array)):
                continue
            with np.errstate(all="ignore"):
                shares = np.sin(1e4 * salt * np.frexp(array)[0] + salt)
                new = array * (1 + _NUDGE * (np.abs(shares) if is_whole(array) else shares))
            moved = with_array(moved, place, np.where(np.isfinite(array), new, array))
        yield moved


def with_exact_constants(inputs: Inputs) -> Inputs | None:
    """The inputs with each constant column cut to 20 bits, so that its sums are exact.

    Three times 0.1 have a variance of 0 or of 1e-34, as the sum happens to round, and no nudge
    shows that. None if there is no such column.
    """
    exact = None
    for place, array in numbers_in(inputs).items():
        if array.ndim and len(array) > 1:
            fractions, exponents = np.frexp(array)
            short = np.ldexp(np.round(fractions * 2**20), exponents - 20)
            is_constant = np.fmin.reduce(array) == np.fmax.reduce(array)
            if (is_cut := is_constant & np.isfinite(array) & (short != array)).any():
                exact = with_array(exact or inputs, place, np.where(is_cut, short, array))
    return exact


def rounding_errors(
    inputs: Inputs, own: Sequence[Output], nearby: Sequence[Output]
) -> dict[str, Array]:
    """By the path of each of the `own` outputs. `nearby` are those for the `nudged` inputs."""
    total = sum(np.abs(x[np.isfinite(x)]).sum() for x in numbers_in(inputs).values())
    most_noise = min(2.0**-44 * max(1.0, total), 1e-6)
    answers: dict[tuple[str, tuple[int, ...]], list[Array]] = {}
    for output in (x for x in nearby if x.is_number):
        answers.setdefault((output.path, output.reference.shape), []).append(output.reference)
    return {
        x.path: _errors(x.reference, answers.get((x.path, x.reference.shape), []), most_noise)
        for x in own
        if x.is_number
    }


@np.errstate(all="ignore")
def _errors(own: Array, nearby: list[Array], most_noise: float) -> Array:
    size = np.abs(own)
    moves = [np.nan_to_num(np.abs(x - own), posinf=0) for x in nearby]
    movement = np.max([np.zeros(own.shape), *moves], axis=0)
    is_wild = movement >= size / 16  # as zero is, too
    is_stuck = (movement == 0) & (size > 1e-20) & (size < _ROUNDINGS)
    noise = np.where(is_wild | is_stuck, np.inf, 64 * np.maximum(_last_bit(size), movement))
    smooth = movement * _ROUNDINGS / _NUDGE
    errors: Array = np.maximum(smooth, np.clip(noise, _UNDERFLOW, most_noise))
    return errors


def _last_bit(size: Array) -> Array:
    """When nearly equal numbers cancel, few bits are left, and the last is their rounding."""
    fractions, exponents = np.frexp(np.nan_to_num(size, posinf=0))
    bits = (fractions * 2.0**53).astype(np.int64)
    last = np.ldexp((bits & -bits).astype(float), exponents - 53)
    return np.where(last >= 2.0**-66, last, 0)
