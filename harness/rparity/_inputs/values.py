"""Values of a given kind that tend to tell a port from its reference."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from rparity._inputs.kinds import Kind
from rparity._inputs.leaves import Array
from rparity._r.vector import NA_REAL

Item = TypeVar("Item")
Motif = Callable[[Array, Kind, Generator], Array]

_COUNTS = (1, 2, 3, 0, 4, 5, 7, 10, -1, -2, 20, 50, 100)
_REALS = (0.5, 2.5, 0, 1, -0.5, -1.5, -1, 1.5, 2, 0.25, 0.1, 3, -2.5, 10)
_TAILS = (-40, 40, -9, 9, -750, 750, 1e-10, -1e-10, 1e6, -1e6)
_SHARES = (0.5, 0.25, 0.1, 0, 1, 0.75, 0.9, 0.2, 0.05, 0.99, 1e-3, 1e-10, 1 - 1e-10)
WORDS = ("apple", "Banana", "two words", " padded ", "", "a1", "10", "9", "é", "x.y", "A-b_c")


def pick(rng: Generator, items: Sequence[Item]) -> Item:
    return items[int(rng.integers(len(items)))]


def special_numbers(kind: Kind, rows: int = 0) -> list[float]:
    """Thresholds and their neighbours first. `rows` is the length of the data beside a count."""
    if kind.options:
        return kind.options
    near: list[float] = []
    usual: list[float]
    for constant in kind.constants:
        step = 1 if kind.whole else max(abs(constant), 0.1) / 64
        near += [constant, constant + step, constant - step]
    if kind.whole:
        usual = [*_COUNTS, *([rows - 1, rows, rows + 1, rows // 2] if rows > 1 else [])]
        near = [x for x in near if x == round(x)]
    else:
        usual = [*_SHARES] if kind.is_unit else [*_REALS, *_TAILS]
    candidates = map(float, dict.fromkeys([*near[:9], *usual, *near[9:]]))
    return [x for x in candidates if kind.low <= x <= kind.high]


@np.errstate(all="ignore")
def fresh(kind: Kind, size: int, rng: Generator) -> Array:
    """Ordinary values, all different where the kind has room for that."""
    if kind.options:
        return rng.choice(kind.options, size)
    model = pick(rng, kind.seen).ravel()
    model = model[np.isfinite(model)]
    if kind.whole:
        reach = max(3 * size, 10, *np.minimum(np.abs(model), 1000)) if kind.is_data else None
        top = int(max(1, min(kind.high, reach or max(5, 2 * model.max(initial=0)))))
        sizes = rng.choice(min(top, 10**6), size, replace=size > top) + 1.0
        is_signed = kind.low < 0 and kind.is_data
        return sizes * rng.choice([-1, 1, 1], size) if is_signed else sizes
    if kind.is_unit:
        return np.clip(rng.random(size) ** pick(rng, (1, 1, 3)), kind.low, kind.high)
    model = model[np.abs(model) < 1e9]
    centre = float(np.mean(model)) if model.size else 1.0
    spread = float(np.std(model)) if model.size > 1 else abs(centre)
    if kind.is_data and rng.random() < 0.3:  # far from 0, a test's p-value is 0 whatever the bug
        return rng.normal(pick(rng, (0, 0, 0.3)), 1, size)
    if spread < 1e-6 * max(1, abs(centre)):
        centre, spread = (centre if abs(centre) > 1e-6 and not kind.is_data else 0.5), 1.0
    values = rng.normal(centre, spread, size)
    # Data that were positive mostly stay so, since they may have to be.
    was_positive = model.size > 0 and model.min() > 0 and rng.random() < 0.7
    return np.clip(np.abs(values) if was_positive or kind.low >= 0 else values, kind.low, kind.high)


def varied_number(value: float, kind: Kind, rows: int, rng: Generator) -> float:
    chance = rng.random()
    if chance < 0.5 and (special := special_numbers(kind, rows)):
        return pick(rng, special)
    if chance < 0.53 and kind.is_data and not kind.whole:
        return NA_REAL
    if chance < 0.7 and np.isfinite(value) and not kind.options:
        moved = value + pick(rng, (-1, 1)) if kind.whole else value * pick(rng, (0.1, 0.5, 2, 10))
        return float(np.clip(moved, kind.low, kind.high))
    return float(fresh(kind, 1, rng)[0])


def _some(size: int, rng: Generator) -> Array:
    return rng.choice(size, pick(rng, (1, 1, 2, 1 + size // 4)))


def _put(x: Array, where: Array | int, values: Array | float) -> Array:
    x = x.copy()
    x[where] = values
    return x


def _one_tie(x: Array, kind: Kind, rng: Generator) -> Array:
    return _put(x, int(rng.integers(len(x))), pick(rng, list(x)) * pick(rng, (1, 1, 1, -1)))


def _special(x: Array, kind: Kind, rng: Generator) -> Array:
    where = _some(len(x), rng)
    return _put(x, where, rng.choice(special_numbers(kind) or [0.0], len(where)))


def _outlier(x: Array, kind: Kind, rng: Generator) -> Array:
    size = 1 + np.abs(x[np.isfinite(x)]).max(initial=0)
    return _put(x, int(rng.integers(len(x))), size * pick(rng, (-100, 10, 100)))


def _small_whole(x: Array, kind: Kind, rng: Generator) -> Array:
    return rng.integers(max(-3, int(np.ceil(kind.low))), 6, len(x)).astype(float)


MOTIFS: dict[str, Motif] = {
    "fresh": lambda x, kind, rng: fresh(kind, len(x), rng),
    "ties": lambda x, kind, rng: rng.choice(rng.choice(x, max(2, len(x) // 2)), len(x)),
    "missing": lambda x, kind, rng: _put(x, _some(len(x), rng), NA_REAL),
    "halves": lambda x, kind, rng: rng.integers(-6 if kind.low < 0 else 0, 8, len(x)) + 0.5,
    "special": _special,
    "zero": lambda x, kind, rng: _put(x, _some(len(x), rng), 0),
    "small whole": _small_whole,
    "missing first": lambda x, kind, rng: _put(x, 0, NA_REAL),
    "missing last": lambda x, kind, rng: _put(x, -1, NA_REAL),
    "complete": lambda x, kind, rng: np.where(np.isfinite(x), x, fresh(kind, len(x), rng)),
    "negated": lambda x, kind, rng: -x,
    "one tie": _one_tie,
    "outlier": _outlier,
    "sorted": lambda x, kind, rng: np.sort(x),
    "descending": lambda x, kind, rng: np.sort(x)[::-1],
    "shuffled": lambda x, kind, rng: rng.permutation(x),
    "constant": lambda x, kind, rng: np.full(len(x), pick(rng, (0.5, 1.0, 2.0, 0.0))),
    "tails": lambda x, kind, rng: rng.choice(_SHARES if kind.is_unit else _TAILS[:6], len(x)) * 1.0,
    "rounded": lambda x, kind, rng: np.round(x, pick(rng, (0, 1, 2))),
    "larger": lambda x, kind, rng: x * pick(rng, (10, 1e3, 1e6)),
    "smaller": lambda x, kind, rng: x / pick(rng, (10, 1e3, 1e6)),
    "shifted": lambda x, kind, rng: x + pick(rng, (-1000, -3, 3, 1000)),
    "infinite": lambda x, kind, rng: _put(x, _some(len(x), rng), pick(rng, (np.inf, -np.inf))),
}


@np.errstate(all="ignore")
def with_motif(array: Array, motif: str, kind: Kind, rng: Generator) -> Array | None:
    """The array after that change, or None if it would no longer be of its kind."""
    if not array.size or (motif == "infinite" and (kind.whole or kind.is_unit)):
        return None
    changed = MOTIFS[motif](array.ravel(), kind, rng).reshape(array.shape)
    changed = symmetric_like(array, changed)
    return changed if np.isfinite(changed).any() and kind.admits(changed) else None


def both_tails(array: Array, kind: Kind) -> list[Array]:
    """Arrays like this one, with values far out on either side, as far as its kind allows."""
    far = _SHARES[-2:] if kind.is_unit else (40, -40, 750, -9, 9)
    inside = np.clip(far, kind.low, kind.high).astype(float)
    return (
        [np.resize(inside, array.shape)]
        if array.size > 1
        else [np.full(array.shape, x) for x in inside[:2]]
    )


def symmetric_like(old: Array, new: Array) -> Array:
    """`new`, with its lower triangle mirrored if `old` is a symmetric matrix."""
    is_symmetric = old.ndim == 2 and len(old) > 1 and np.array_equal(old, old.T, equal_nan=True)
    return np.where(np.tri(len(new), dtype=bool), new, new.T) if is_symmetric else new
