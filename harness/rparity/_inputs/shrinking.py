"""Making a failing input shorter and plainer.

Hypothesis shrinks only what its own strategies drew, and these inputs come from R and from
changes to them.
"""

import time
from collections.abc import Callable, Iterator

import numpy as np

from rparity._inputs.leaves import (
    Array,
    Inputs,
    Place,
    as_array,
    fingerprint,
    leaf_at,
    leaves,
    replaced,
    taken,
    with_array,
)
from rparity._inputs.space import Space

_MOST_TRIES = 400
_MOST_SINGLY = 12


def shrunk(inputs: Inputs, space: Space, fails: Callable[[Inputs], bool], seconds: float) -> Inputs:
    shrinker = _Shrinker(inputs, space, fails, seconds)
    for _ in range(3):
        before = shrinker.best
        shrinker.drop_arguments()
        shrinker.drop_rows()
        shrinker.simplify_values()
        if shrinker.best is before:
            break
    return shrinker.best


class _Shrinker:
    def __init__(
        self, inputs: Inputs, space: Space, fails: Callable[[Inputs], bool], seconds: float
    ) -> None:
        self.best, self._space, self._fails = inputs, space, fails
        self._tried = {fingerprint(inputs)}
        self._deadline = time.monotonic() + seconds

    def _take(self, candidate: Inputs) -> bool:
        if len(self._tried) > _MOST_TRIES or time.monotonic() > self._deadline:
            return False
        if (key := fingerprint(candidate)) in self._tried:
            return False
        self._tried.add(key)
        if still_fails := self._fails(candidate):
            self.best = candidate
        return still_fails

    def drop_arguments(self) -> None:
        for name in list(self.best):
            if name != self._space.main and self._space.parameters[name].optional:
                self._take({key: value for key, value in self.best.items() if key != name})

    def drop_rows(self) -> None:
        groups = self._space.groups(self.best)
        looser = [x for x in self._space.groups(self.best, loosely=True) if x not in groups]
        for group in [*looser, *groups]:
            self._shorten(group)

    def _shorten(self, group: list[Place]) -> None:
        def rows() -> int:
            return len(leaf_at(self.best, group[0]))

        def without(start: int, count: int) -> Inputs:
            kept, inputs = np.delete(np.arange(rows()), slice(start, start + count)), self.best
            for place in group:
                old = leaf_at(inputs, place)
                is_square = getattr(old, "shape", None) == (rows(), rows()) and hasattr(old, "flat")
                new = old[kept][:, kept] if is_square else taken(old, kept)
                inputs = replaced(inputs, place, new)
            return inputs

        count = rows() // 2
        while count:
            # Past a threshold of length no deletion helps, so few are tried of each size.
            start, misses = rows() - count, 0
            while start >= 0 and rows() > count and misses < _MOST_SINGLY:
                misses += not self._take(without(start, count))
                start = min(start - count, rows() - count)
            count //= 2

    def simplify_values(self) -> None:
        for place, leaf in list(leaves(self.best)):
            if (array := as_array(leaf)) is None or array.dtype.kind != "f" or not array.size:
                continue
            self._put_first(place, _plainer(array))
            if 1 < array.size <= _MOST_SINGLY:
                for i in range(array.size):
                    self._simplify_element(place, i)

    def _simplify_element(self, place: Place, i: int) -> None:
        array = as_array(leaf_at(self.best, place))
        assert array is not None
        here = np.arange(array.size).reshape(array.shape) == i
        self._put_first(
            place, (np.where(here, x, array) for x in _plainer(np.array(array.flat[i])))
        )

    def _put_first(self, place: Place, arrays: Iterator[Array]) -> None:
        """The first that is of the argument's kind, and with which the input still fails."""
        for array in arrays:
            admitted = self._space.kind(place, array).admits(array)
            if admitted and self._take(with_array(self.best, place, array)):
                return


def _plainer(array: Array) -> Iterator[Array]:
    """Candidates from the plainest on, up to the array itself."""
    finite = np.isfinite(array)
    if array.ndim:
        ranks = np.unique(array, return_inverse=True)[1].reshape(array.shape) + 1.0
        sizes = np.unique(np.abs(array), return_inverse=True)[1].reshape(array.shape) + 1.0
        counted = np.arange(1.0, array.size + 1).reshape(array.shape)
        forms = [counted, counted**2, counted * np.sign(array), ranks, sizes * np.sign(array)]
    else:
        forms = [np.array(0.0), np.array(1.0), np.array(2.0)]
    with np.errstate(all="ignore"):
        forms += [np.round(array), np.round(2 * array) / 2]
        forms += [np.round(array, digits) for digits in (1, 2, 4)]
    for form in forms:
        candidate = np.where(finite, form + 0.0, array) if array.ndim else form + 0.0
        if np.array_equal(candidate, array, equal_nan=True):
            return
        yield candidate
