"""The uniform stream that follows R's ``set.seed``.

The generator is that of M. Matsumoto and T. Nishimura, "Mersenne Twister: a 623-dimensionally
equidistributed uniform pseudo-random number generator" (1998), as NumPy provides it.
"""

from collections.abc import Iterator
from itertools import accumulate, chain

import numpy as np
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import DTypeLike, NDArray

_WORDS = 624
_DISCARDED = 51
_WORD = 2**32
# No draw is 0, so that its logarithm exists: R turns a word of 0 into about half a step.
_SMALLEST = float.fromhex("0x1.00000000fffffp-33")


def _scramble(start: int, increment: int) -> NDArray[np.uint32]:
    terms = accumulate(
        range(_DISCARDED + _WORDS), lambda x, _: (69069 * x + increment) % _WORD, initial=start
    )
    return np.array(list(terms)[-_WORDS:], dtype=np.uint32)


# set.seed fills the state with terms of x <- 69069 x + 1 (mod 2^32). Each term is linear in
# the seed, so the whole state takes one multiplication and one addition.
_SLOPES = _scramble(1, 0)
_OFFSETS = _scramble(0, 1)


class _Unseeded(ISeedSequence):
    """Spares NumPy the hashing of a state that is replaced at once."""

    def generate_state(self, n_words: int, dtype: DTypeLike = np.uint32) -> NDArray[np.uint32]:
        return [0] * n_words  # type: ignore[return-value]


def uniforms(seed: int) -> Iterator[float]:
    """What ``runif`` gives after ``set.seed(seed)``, without end."""
    key = _SLOPES * np.uint32(seed % _WORD) + _OFFSETS
    twister = np.random.MT19937(_Unseeded())  # type: ignore[arg-type]  # typed more narrowly than it is
    twister.state = {"bit_generator": "MT19937", "state": {"key": key.tolist(), "pos": _WORDS}}

    def block() -> list[float]:
        draws: list[float] = np.maximum(twister.random_raw(_WORDS) / _WORD, _SMALLEST).tolist()
        return draws

    return chain.from_iterable(iter(block, None))
