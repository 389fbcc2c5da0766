"""Refusing bad arguments when a strategy is made, and not in the middle of a run."""

import math
from collections.abc import Collection, Sequence
from numbers import Integral, Real
from typing import Any

from rparity._synthetic.numbers import LARGEST, Numbers


def checked_sizes(what: str, fewest: Any, most: Any, usual: int, floor: int = 0) -> tuple[int, int]:
    """The values of min_`what` and max_`what`, of which the second may be left open."""
    for name, size in [(f"min_{what}", fewest), (f"max_{what}", usual if most is None else most)]:
        if isinstance(size, bool) or not isinstance(size, Integral):
            raise TypeError(f"{name} must be a whole number, got {size!r:.60}")
    if fewest < floor:
        raise ValueError(f"min_{what} must be at least {floor}, got {fewest}")
    if most is not None and most < fewest:
        raise ValueError(f"max_{what} must be at least min_{what}, which is {fewest}; got {most}")
    return int(fewest), int(max(usual, 2 * fewest) if most is None else most)


def check_switches(**switches: object) -> None:
    for name, value in switches.items():
        if not isinstance(value, bool):
            raise TypeError(f"{name} must be True or False, got {value!r:.60}")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {tuple(choices)}, got {value!r:.60}")


def checked_names(argument: str, names: object) -> list[str]:
    if isinstance(names, str) or not isinstance(names, Sequence):
        raise TypeError(f"{argument} must be a list of names, got {names!r:.60}")
    return list(names)


def check_distinct(names: Collection[object]) -> None:
    for name in names:
        if not isinstance(name, str) or not name:
            raise TypeError(f"a name must be non-empty text, got {name!r:.60}")
        if list(names).count(name) > 1:
            raise ValueError(f"the name {name!r} is used twice")


def checked_numbers(most: int, low: Any, high: Any, **switches: bool) -> Numbers:
    """What is allowed in a column of up to `most` numbers."""
    check_switches(**switches)
    for name, bound in [("low", low), ("high", high)]:
        if isinstance(bound, bool) or not isinstance(bound, Real):
            raise TypeError(f"{name} must be a number, got {bound!r:.60}")
        if not (math.isinf(bound) or bound == 0 or 1e-100 <= math.fabs(bound) <= 1e12):
            raise ValueError(
                f"{name} must be 0, infinite, or between 1e-100 and 1e12 in size; got {bound}"
            )
    if not low < high:
        raise ValueError(f"low must be below high, got {low} and {high}")
    allowed = Numbers(low=max(float(low), -LARGEST), high=min(float(high), LARGEST), **switches)
    room = allowed.room(allowed.finest())
    between = f"{'whole ' if allowed.integers else ''}numbers between {low} and {high}"
    if room < 1:
        raise ValueError(f"there are no {between}")
    if room < most and not allowed.ties:
        raise ValueError(f"ties=False needs up to {most} {between}, and there are {room}")
    return allowed
