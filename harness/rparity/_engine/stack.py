"""Keeping a port's speed from depending on how deep in the stack it is called.

CPython holds frames in blocks of 16 kB, and frees a block as soon as its first frame returns. Under
pytest and Hypothesis a port runs near the end of a block. If its inner loop calls across that end,
every call maps and unmaps memory, which made a solver twice as slow.
"""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def with_room(work: Callable[[], T]) -> T:
    """Call `work` with about 250 kB free in the block, enough for a thousand ordinary frames."""
    return work()


# A frame of just over 256 kB gets a block of twice that size. Its own part is never touched.
with_room.__code__ = with_room.__code__.replace(co_stacksize=2**15)
