"""Normal and exponential deviates from a uniform stream.

The normal quantile is that of M. J. Wichura, "Algorithm AS 241: the percentage points of the
normal distribution" (1988), as Python's `statistics` provides it. The exponential follows
algorithm SA of J. H. Ahrens and U. Dieter, "Computer methods for sampling from the exponential and
normal distributions" (1972).
"""

from collections.abc import Callable
from itertools import accumulate
from math import factorial, floor, log
from statistics import NormalDist
from typing import TypeAlias

Draw: TypeAlias = Callable[[], float]

# SciPy's ndtri is another approximation, and differs from R's in the last bits.
_quantile = NormalDist().inv_cdf
_CELLS = 2.0**27

_LN2 = log(2)
_Q = list(accumulate(_LN2**k / factorial(k) for k in range(1, 17)))


def normal(uniform: Draw) -> float:
    """By inversion. One 32-bit uniform would cut the tails, so a second refines the first."""
    return _quantile((floor(_CELLS * uniform()) + uniform()) / _CELLS)


def exponential(uniform: Draw) -> float:
    """With a mean of 1, by algorithm SA."""
    a = 0.0
    u = 2 * uniform()
    while u <= 1:
        a += _LN2
        u += u
    u -= 1
    if u <= _LN2:
        return a + u
    least = uniform()
    for q in _Q[1:]:
        least = min(least, uniform())
        if u <= q:
            break
    return a + least * _LN2
