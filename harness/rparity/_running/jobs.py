"""Sharing a suite's checks among child processes, and showing how far they are."""

import contextlib
import os
import sys
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, ClassVar, Protocol, TypeVar
from unittest import mock

from tqdm import tqdm

from rparity._running.suite import Recipe
from rparity._supervision.supervisor import Supervisor

_CHECKS_WORTH_A_PROCESS = 20


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Item = TypeVar("Item", bound=_Named)
Done = TypeVar("Done")


def cores() -> int:
    return min(8, len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1)


def default_jobs(checks: int) -> int:
    return max(1, min(cores(), checks // _CHECKS_WORTH_A_PROCESS))


def share_out(
    orders: Sequence[Item],
    carry_out: Callable[[Item, Supervisor], Done],
    recipe: Recipe,
    first: Supervisor,
    jobs: int,
    unit: str = "check",
) -> list[Done]:
    """One job goes on with the `first` supervisor. Several have one each, in a thread."""
    waiting, finished, interrupted = iter(orders), dict[str, Done](), threading.Event()

    def work(supervisor: Supervisor) -> None:
        with supervisor:
            for order in waiting:
                finished[order.name] = carry_out(order, supervisor)
                bar.set_postfix_str(order.name, refresh=False)
                bar.update()

    with contextlib.ExitStack() as stack:
        bar = stack.enter_context(ProgressBar(len(orders), unit, disable=recipe.shows_progress))
        if first.start != "in-process":  # where a debugger needs the terminal
            nowhere = stack.enter_context(open(os.devnull, "w"))  # noqa: PTH123
            stack.enter_context(contextlib.redirect_stdout(nowhere))
            stack.enter_context(contextlib.redirect_stderr(sys.stderr if bar.disable else nowhere))
        if jobs == 1 or first.start == "in-process":
            work(first)
        else:
            first.close()
            stack.enter_context(mock.patch.dict(os.environ))
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
            pool = stack.enter_context(ThreadPoolExecutor(jobs))
            stack.callback(interrupted.set)  # Ctrl-C reaches only this thread
            each = (Supervisor(recipe.load, recipe.name, "clean", interrupted) for _ in range(jobs))
            list(pool.map(work, each))
    return [finished[order.name] for order in orders]


class ProgressBar(tqdm):  # type: ignore[type-arg]
    """Shares no thread, lock or line with a bar that a port draws in a fork of this process."""

    monitor_interval = 0
    _lock = threading.RLock()
    _instances: ClassVar[weakref.WeakSet[Any]] = weakref.WeakSet()

    def __init__(self, total: int, unit: str, *, disable: bool = False) -> None:
        # In a log, a bar that redraws itself is noise: there it is drawn now and then.
        pause = 0.1 if sys.stderr.isatty() else 15
        pauses: Any = {"mininterval": pause, "maxinterval": pause, "delay": pause}
        super().__init__(total=total, unit=unit, leave=False, miniters=1, disable=disable, **pauses)
