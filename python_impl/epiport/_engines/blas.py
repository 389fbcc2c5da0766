"""Keeping BLAS's threads out of the way of each other, and of other programs.

A BLAS thread spins while it waits for another. If that one has lost its core, as happens on a busy
machine, a product of a millisecond takes many.
"""

import functools
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

import numpy as np
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that it can be found)
from threadpoolctl import ThreadpoolController

from epiport._parameters import Array

_LEAST_WORK = 50_000_000  # multiplications for a thread, beside which starting it costs little
_BLOCK = 8  # columns that BLAS works on at once; a part that ends within a block is slower


class _OneThread:
    """Holds every BLAS to one thread, until the last of any overlapping runs has ended."""

    def __init__(self) -> None:
        self._lock, self._undo, self._users = threading.Lock(), ExitStack(), 0
        self.replaced = 1  # the threads that BLAS would be using, which OPENBLAS_NUM_THREADS sets

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self.replaced = max((pool["num_threads"] for pool in _pools().info()), default=1)
                self._undo.enter_context(_pools().limit(limits=1))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self.replaced = 1
                self._undo.close()


ONE_THREAD = _OneThread()


def product(left: Array, right: Any) -> Array:
    """``left @ right``. Under `ONE_THREAD`, threads that do not spin share a large dense one."""
    work = len(left) * right.size if isinstance(right, np.ndarray) else 0
    if (count := min(ONE_THREAD.replaced, work // _LEAST_WORK)) < 2:
        whole: Array = left @ right
        return whole
    width = _BLOCK * math.ceil(right.shape[1] / count / _BLOCK)
    errors = np.geterr()  # each thread has its own

    def multiply(first: int) -> Any:
        with np.errstate(**errors):
            return np.matmul(left, right[:, first : first + width])

    with ThreadPoolExecutor(count) as threads:
        return np.hstack(list(threads.map(multiply, range(0, right.shape[1], width))))


@functools.cache
def _pools() -> Any:
    return ThreadpoolController().select(user_api="blas")
