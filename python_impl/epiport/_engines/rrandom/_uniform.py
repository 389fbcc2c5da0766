"""The uniform stream that follows R's ``set.seed``.

The generator is that of M. Matsumoto and T. Nishimura, "Mersenne Twister: a 623-dimensionally
equidistributed uniform pseudo-random number generator" (1998), as NumPy provides it.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

_WORDS = 624
_DISCARDED = 51
_WORD = 2**32
# No draw is 0, so that its logarithm exists: R turns a word of 0 into about half a step.
_SMALLEST = float.fromhex("0x1.00000000fffffp-33")


def uniforms(seed: int) -> Iterator[float]:
    """What ``runif`` gives after ``set.seed(seed)``, without end."""
    # set.seed fills the state with terms of x <- 69069 x + 1 (mod 2^32).
    terms = [seed % _WORD]
    for _ in range(_DISCARDED + _WORDS):
        terms.append((69069 * terms[-1] + 1) % _WORD)
    key = np.array(terms[-_WORDS:], dtype=np.uint32)
    twister = np.random.MT19937(0)
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": _WORDS}}

    def block() -> list[float]:
        draws: list[float] = np.maximum(twister.random_raw(_WORDS) / _WORD, _SMALLEST).tolist()
        return draws

    return chain.from_iterable(iter(block, None))
