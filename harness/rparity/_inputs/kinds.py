"""The numbers that an argument may be given: those of the kind that it has had."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from rparity._inputs.leaves import Array, is_whole
from rparity._inputs.survey import Argument

_PROBABILITY = re.compile(r"p|pv|p.?val(ue)?s?|probs?|probabilit(y|ies)|alpha|(conf.)?level")
_WIDEST = 1e9


@dataclass(frozen=True)
class Kind:
    """`is_data` is true of the function's main input, which gets wilder values than a setting."""

    seen: list[Array]
    whole: bool
    low: float
    high: float
    is_data: bool
    constants: list[float]  # those that the code compares it with, or else any that it has
    options: list[float]  # if there are any, it takes no other value

    @property
    def is_unit(self) -> bool:
        return self.low >= 0 and self.high <= 1 and not self.whole

    def of_either_sign(self) -> "Kind":
        return replace(self, low=-self.high)

    def within(self, low: float, high: float) -> "Kind":
        constants, options = (
            [x for x in xs if low <= x <= high] for xs in (self.constants, self.options)
        )
        low, high = max(low, min(-_WIDEST, high)), min(high, max(_WIDEST, low))
        if self.whole and math.ceil(low) <= math.floor(high):
            low, high = math.ceil(low), math.floor(high)
        return replace(self, low=low, high=high, constants=[low, high, *constants], options=options)

    @property
    def limits(self) -> str:
        """What a user might not expect to have been left untried. R's own options are not that."""
        if self.options:
            return "0 and 1" if self.options == [0, 1] else ""
        if self.is_unit:
            return "numbers from 0 to 1"
        sign = "" if self.low < 0 else "positive " if self.low > 0 else "non-negative "
        return f"{sign}{'whole ' if self.whole else ''}numbers" if sign or self.whole else ""

    def admits(self, array: Array) -> bool:
        finite = array[np.isfinite(array)]
        if self.options:
            return bool(np.isin(finite, self.options).all())
        inside = bool(np.all((self.low <= finite) & (finite <= self.high)))
        return inside and (is_whole(finite) or not self.whole)


@np.errstate(all="ignore")
def kind_of(
    seen: list[Array], argument: Argument, *, is_data: bool, is_real: bool, numbers: list[float]
) -> Kind:
    """`is_real` says that it need not be whole, whatever was seen. `numbers` are the function's."""
    values = np.concatenate([array.ravel() for array in seen])
    values = values[np.isfinite(values)]
    values = values if values.size else np.ones(1)
    own = np.array(argument.numbers, float)
    is_vector = any(array.ndim for array in seen)
    # A count may well be compared with 1e-7, to see that it is one.
    whole = is_whole(values) and is_whole(own[np.abs(own) > 1e-4]) and not is_real
    options = [x for x in argument.options if not isinstance(x, str)]
    if whole and len(options) > 1 and not (is_data or is_vector):
        known = np.concatenate([options, values, own[own > 0]])
        has_gaps = max(options) - min(options) >= len(options)
        closed = set(known) if has_gaps else np.arange(known.min(), known.max() + 1)
        if len(closed) <= 20:
            choices = sorted(map(float, closed))
            return Kind(seen, True, choices[0], choices[-1], False, [], choices)
    if whole and is_vector and len(values) > 3 and set(values) == {0, 1}:  # yes and no
        return Kind(seen, True, 0, 1, is_data, [], [0.0, 1.0])
    values = np.concatenate([values, argument.equals])  # as good as seen: R has a case for each
    if whole:
        low, high = _whole_range(values, own, is_data=is_data, is_vector=is_vector)
    else:
        low, high = _real_range(values, own, argument.name, is_data=is_data, is_vector=is_vector)
    if not (is_data or is_vector or argument.is_count):
        if "added" in argument.uses and "scaled" not in argument.uses and high > 1:
            low = -high  # a shift goes either way
        elif argument.has_default and argument.default is None and high > 1:
            low = min(low, 0)  # which a port's `if limit:` takes for a limit not given
    constants = [x for x in dict.fromkeys([*argument.numbers, *numbers]) if low <= x <= high]
    return Kind(seen, whole, low, high, is_data, list(map(float, constants[:30])), [])


def is_a_probability(name: str) -> bool:
    return bool(_PROBABILITY.fullmatch(name.lower()))


def _whole_range(
    values: Array, own: Array, *, is_data: bool, is_vector: bool
) -> tuple[float, float]:
    usual = (10_000 if is_vector else 100) if is_data else (10 if is_vector else 30)
    high = int(max(usual, 2 * min(np.abs(values).max(), _WIDEST), *(own[own < 1e4] + 1)))
    if values.min() < 0 or (own < 0).any():
        return -high, high
    if not values.any():  # as `digits = 0`, which says nothing of its sign
        return -2, high
    return (0 if is_data or values.min() == 0 else 1), high


def _real_range(
    values: Array, own: Array, name: str, *, is_data: bool, is_vector: bool
) -> tuple[float, float]:
    known = np.concatenate([values, own])
    is_named_so = is_a_probability(name)
    if known.min() >= 0 and known.max() <= 1 and (is_named_so or not is_whole(known)):
        if not is_data:
            # A level of exactly 0 or 1 is degenerate, unless someone has asked for it.
            zero, one = (is_vector or end in values for end in (0, 1))
            least, most = min(1e-3, values.min() / 100), max(0.999, values.max())
            return (0 if zero else least), (1 if one else most)
        if is_named_so or (len(set(values)) >= 5 and not own.size):
            return 0, 1
    if is_data:
        return -_WIDEST, _WIDEST
    high = min(max(100, 10 * np.abs(values).max()), _WIDEST)
    high = max(high, *(2 * np.abs(own[np.abs(own) < _WIDEST])), 0)
    if known.min() < 0 or not values.any():
        return -high, high
    return min(values.min(), 1) / 100, high
