"""Rules by which each of the port's numbers follows from the reference's: sign, factor, offset."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from rparity._compare.outputs import Array, distance
from rparity._diagnosis.samples import (
    ENOUGH,
    Sample,
    are_enough,
    are_paired_numbers,
    clearly_apart,
    variety,
)

_CONSTANTS = {
    "ln 10": math.log(10),
    "ln 2": math.log(2),
    "π": math.pi,
    "2π": 2 * math.pi,
    "180/π": 180 / math.pi,
    "√2": math.sqrt(2),
    "√(2π)": math.sqrt(2 * math.pi),
    "e": math.e,
}
# Numerator and denominator, as amounts added to n. None stands for 1.
_RATIOS = [(-1, 0), (0, None), (-1, None), (1, None), (1, 0), (-2, 0), (-2, -1), (-1, 1)]
_POWERS = {1: "{}", 0.5: "√({})", 2: "({})²", 1.5: "({})^1.5"}


def sign(samples: Sequence[Sample]) -> str | None:
    if not _are_telling(samples):
        return None
    if all(s.output.is_like(-s.output.port) for s in samples):
        return "the port's values have the opposite sign"
    apart = (distance(np.abs(s.output.reference), np.abs(s.output.port)) for s in samples)
    if all((x <= s.output.slack).all() for x, s in zip(apart, samples, strict=True)):
        return "the values are equal but for the sign of some"
    return None


def factor(samples: Sequence[Sample]) -> str | None:
    if not _are_telling(samples) or _constant_offset(samples) is not None:
        return None
    reference, port = _apart(samples)
    ratio = (port / reference)[np.abs(reference).argsort()[len(reference) // 2 :]]
    constant = float(np.median(ratio.real))
    by_size = _by_size(samples)
    if variety([port]) >= ENOUGH and _scaled_by(samples, lambda _: constant):
        return f"the port's values are the reference's times {_named(constant)}" + (
            f", which here equals {by_size}" if by_size else ""
        )
    return by_size and f"the port's values are the reference's times {by_size}"


def offset(samples: Sequence[Sample]) -> str | None:
    if not _are_telling(samples) or (amount := _constant_offset(samples)) is None:
        return None
    reference, port = _apart(samples)
    if _scaled_by(samples, lambda _: float(np.median((port / reference).real))):
        return None  # the values lie too close together to tell the two apart
    clause = f"the port's values are the reference's {'plus' if amount > 0 else 'minus'}"
    is_index = amount == -1 and bool((reference == np.round(reference)).all())
    why = ": R counts from 1, and Python from 0" if is_index else ""
    return f"{clause} {abs(amount):.7g}{why}"


def _are_telling(samples: Sequence[Sample]) -> bool:
    return (
        are_paired_numbers(samples)
        and are_enough([s for s in samples if clearly_apart(s.output).any()])
        and variety(_apart(samples)[:1]) >= ENOUGH
    )


def _apart(samples: Sequence[Sample]) -> tuple[Array, Array]:
    """The reference's and the port's numbers that clearly differ."""
    chosen = [(s.output, clearly_apart(s.output)) for s in samples]
    return (
        np.concatenate([x.reference[where] for x, where in chosen]),
        np.concatenate([x.port[where] for x, where in chosen]),
    )


def _constant_offset(samples: Sequence[Sample]) -> float | None:
    reference, port = _apart(samples)
    gaps = (port - reference).real[np.abs(reference).argsort()[: len(reference) // 2 + 1]]
    amount = float(np.median(gaps))
    rounding = 1e-12 * abs(amount)
    errors = ((distance(s.output.reference + amount, s.output.port), s) for s in samples)
    return amount if all((x <= s.output.slack + rounding).all() for x, s in errors) else None


def _scaled_by(samples: Sequence[Sample], factor_of: Callable[[Sample], float]) -> bool:
    """An example has no say where its factor has no value, as n/(n − 1) has none for n = 1."""
    factors = [(s, factor_of(s)) for s in samples]
    defined = [(s, x) for s, x in factors if x and math.isfinite(x)]
    holds = all(s.output.is_like(s.output.port / x) for s, x in defined)
    return holds and are_enough([s for s, _ in defined if clearly_apart(s.output).any()])


def _by_size(samples: Sequence[Sample]) -> str | None:
    sizes = [name for name in samples[0].sizes if all(name in s.sizes for s in samples)]
    ratios = [turned for ratio in _RATIOS for turned in (ratio, ratio[::-1])]
    for size, power, ratio in itertools.product(sizes, _POWERS, ratios):
        if _scaled_by(samples, functools.partial(_size_factor, size, ratio, power)):
            text = "/".join(map(_term, ratio)).removesuffix("/1")
            return f"{_POWERS[power].format(text)}, where n is {size}"
    return None


def _size_factor(size: str, ratio: Sequence[int | None], power: float, sample: Sample) -> float:
    top, bottom = (1 if step is None else sample.sizes[size] + step for step in ratio)
    return float(np.float64(top / bottom) ** power) if min(top, bottom) > 0 else math.nan


def _term(step: int | None) -> str:
    if not step:
        return "1" if step is None else "n"
    return f"(n {'+' if step > 0 else '−'} {abs(step)})"


def _named(constant: float) -> str:
    """The number, and a way of writing it that someone may recognise."""
    size, minus = abs(constant), "−" if constant < 0 else ""
    for name, value in _CONSTANTS.items():
        for spelled, known in ((name, value), (f"1/({name})", 1 / value)):
            if math.isclose(size, known, rel_tol=1e-7):
                return f"{constant:.7g} ({minus}{spelled})"
    is_plain = math.isclose(size, Fraction(size).limit_denominator(1000), rel_tol=1e-9)
    is_short = len(f"{size:.7g}") <= 5 and is_plain
    return f"{constant:.7g}" + ("" if size > 1 or is_short else f" ({minus}1/{1 / size:.7g})")
