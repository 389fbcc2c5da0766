"""Keeping BLAS's threads out of the way of each other, and of other programs.

A BLAS thread spins while it waits for another. If that one has lost its core, as happens on a busy
machine, a product of a millisecond takes many.
"""

import functools
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that it can be found)
from threadpoolctl import ThreadpoolController

from epiport._parameters import Array

_LEAST_WORK = 4_000_000  # multiplications for a thread: ten times the cost of waking it
_FEW_ROWS = 16  # with fewer rows, a product takes as long as reading the other matrix does
_BLOCK = 8  # columns that BLAS works on at once; a part that ends within a block is slower
_PATIENCE = 20  # time lost by sharing is followed by this many times as much of working alone

_TEAM: ContextVar["_Team | None"] = ContextVar("team", default=None)


def one_thread_pool() -> AbstractContextManager[object]:
    """Hold SciPy's BLAS to one thread, for work in which NumPy and SciPy take turns.

    Each wheel has a BLAS of its own, whose idle threads spin against the other's busy ones.
    On two cores that makes such work several times slower.
    """
    limit: AbstractContextManager[object] = _scipys_pools().limit(limits=1)
    return limit


@contextmanager
def sleeping_threads() -> Iterator[None]:
    """Hold every BLAS to one thread, and let `product` use threads that sleep while they wait.

    There are as many of those as BLAS would have used, so OPENBLAS_NUM_THREADS still applies.
    """
    with _LIMIT as count, ThreadPoolExecutor(max(count - 1, 1)) as helpers:
        token = _TEAM.set(_Team(helpers, count))
        try:
            yield
        finally:
            _TEAM.reset(token)


def product(left: Array, right: Any) -> Array:
    """``left @ right``, shared among the `sleeping_threads` if it is dense and large enough.

    The parts are the same whichever thread takes them, so the result does not depend on timing.
    """
    team = _TEAM.get()
    work = max(len(left), _FEW_ROWS) * right.size if isinstance(right, np.ndarray) else 0
    if team is None or (count := min(team.size, work // _LEAST_WORK)) < 2:
        whole: Array = left @ right
        return whole
    out = np.empty((len(left), right.shape[1]))
    errors = np.geterr()  # each thread has its own

    def multiply(columns: slice) -> None:
        with np.errstate(**errors):
            np.matmul(left, right[:, columns], out=out[:, columns])

    width = _BLOCK * math.ceil(right.shape[1] / count / _BLOCK)
    team.share(multiply, [slice(k, k + width) for k in range(0, right.shape[1], width)])
    return out


@dataclass
class _Team:
    """The caller and its `helpers`, `size` threads in all, for parts that are all alike."""

    helpers: ThreadPoolExecutor
    size: int
    _fastest_part: float = math.inf
    _alone_until: float = -math.inf

    def share(self, do: Callable[[slice], None], parts: Sequence[slice]) -> None:
        start = perf_counter()
        if start < self._alone_until:
            for part in parts:
                do(part)
            return
        offered = [(self.helpers.submit(do, part), part) for part in parts[1:]]
        do(parts[0])
        self._fastest_part = min(self._fastest_part, perf_counter() - start)
        for job, part in reversed(offered):
            if job.cancel():  # no core was free to start it
                do(part)
            else:
                job.result()
        # A helper that loses its core halfway through keeps the caller waiting.
        lost = (end := perf_counter()) - start - len(parts) * self._fastest_part
        self._alone_until = end + _PATIENCE * lost


class _Limit:
    """One thread for every BLAS, until the last of any overlapping runs has ended."""

    def __init__(self) -> None:
        self._lock, self._undo = threading.Lock(), ExitStack()
        self._users, self._threads = 0, 1

    def __enter__(self) -> int:
        """The number of threads that BLAS had."""
        with self._lock:
            if not self._users:
                self._threads = max((pool["num_threads"] for pool in _pools().info()), default=1)
                self._undo.enter_context(_pools().limit(limits=1))
            self._users += 1
            return self._threads

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo.close()


_LIMIT = _Limit()


@functools.cache
def _pools() -> Any:
    return ThreadpoolController().select(user_api="blas")


@functools.cache
def _scipys_pools() -> Any:
    paths = [pool["filepath"] for pool in _pools().info()]
    own = [path for path in paths if {"scipy", "scipy.libs"} & set(Path(path).parts)]
    return _pools().select(filepath=own)
