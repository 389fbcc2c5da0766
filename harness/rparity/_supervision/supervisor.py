"""Giving tasks to a child, and to a new one when it is lost; or doing without, where we must."""

import contextlib
import functools
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, Literal, Self, TypeVar

import numpy as np
from threadpoolctl import threadpool_info

from rparity._errors import SuiteError, described, location
from rparity._supervision.child import OBSTACLES
from rparity._supervision.journal import Journal, Loss, Lost
from rparity._supervision.process import ChildProcess

Answer = TypeVar("Answer")

# A fork has their thread pools without the threads, and would wait for them for ever.
_THREADED = ("polars", "jax", "tensorflow", "torch", "duckdb", "numba.np.ufunc.workqueue")


class Supervisor:
    """Does ``task(subject, journal, *arguments)``, where each child gets `subject` from `load`.

    `start` is "clean" if this process has imported none of the user's code, and `load` can be
    pickled; "fork" otherwise; or "in-process", for debuggers. `name` says in errors what `load`
    loads. What a child prints goes to `sys.stdout` and `sys.stderr` here. Setting `interrupted`
    does to another thread's task what Ctrl-C does to this thread's.
    """

    def __init__(
        self,
        load: Callable[[], Any],
        name: str,
        start: Literal["clean", "fork", "in-process"],
        interrupted: threading.Event | None = None,
    ) -> None:
        self._load, self._name, self.start = load, name, start
        self._interrupted = interrupted or threading.Event()
        self._loaded_here = functools.cache(load)
        self._child: ChildProcess | None = None
        self._unloadable: SuiteError | None = None
        self.warnings: list[str] = []
        """Why the last task had no child, if it should have had one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _started(self) -> ChildProcess | None:
        """The child, if there can be one. Raises `SuiteError` if it does not survive `load`."""
        if self._unloadable:
            raise self._unloadable
        if self._child and not self._child.alive():
            self._discard()
        if self._child or self.start == "in-process":
            return self._child
        if self.start == "fork" and (library := _threaded_library()):
            self.warnings = [
                f"not supervised, since {library} is loaded and its threads do not survive a fork: "
                "a port that exits or crashes would end this process. `rparity verify` has no "
                "such limit."
            ]
            return None
        # A fork starts sooner, but on macOS NumPy's Accelerate does not survive one.
        can_fork = (
            sys.platform != "darwin" and threading.current_thread() is threading.main_thread()
        )
        self._child = ChildProcess(
            self._load, self._interrupted, fork=can_fork or self.start == "fork"
        )
        try:
            with self._discarded_unless_answered():
                self._child.reply()
        except (Lost, SuiteError) as error:
            self._discard()
            why = f"importing {self._name} {error.loss.what}" if isinstance(error, Lost) else error
            self._unloadable = SuiteError(str(why))
            raise self._unloadable from None
        return self._child

    def ask(self, task: Callable[..., Answer], *arguments: Any) -> Answer:
        """Raises `Lost` if the task exits, crashes, runs out of time or raises unexpectedly."""
        if not (child := self._started()):
            return self._here(task, *arguments)
        with self._discarded_unless_answered():
            answer: Answer = child.ask(task, *arguments)
        return answer

    def _here(self, task: Callable[..., Answer], *arguments: Any) -> Answer:
        subject, timed = self._loaded_here(), self.start != "in-process"
        with contextlib.closing(Journal()) as journal, journal.following_r():
            try:
                with _alarm(journal) if timed else contextlib.nullcontext():
                    return task(subject, journal, *arguments)
            except (*OBSTACLES, KeyboardInterrupt):
                raise
            except _Overdue as overdue:
                raise Lost(overdue.loss) from None
            except BaseException as error:
                raise Lost(journal.loss(f"raised {described(error)}")) from error

    @contextlib.contextmanager
    def _discarded_unless_answered(self) -> Iterator[None]:
        try:
            yield
        except OBSTACLES:
            raise
        except BaseException:  # Ctrl-C included: the child may be anywhere in its work
            self._discard()
            raise

    def _discard(self) -> None:
        child, self._child = self._child, None
        if child:
            child.kill()

    def close(self) -> None:
        try:
            if self._child:
                self._child.dismiss()
        finally:
            self._discard()


def _threaded_library() -> str | None:
    if name := next((name for name in _THREADED if name in sys.modules), None):
        return name.partition(".")[0]
    if sys.platform == "darwin" and "accelerate" in str(getattr(np.__config__, "CONFIG", "")):
        return "Accelerate"
    return "GNU OpenMP" if any(x["prefix"] == "libgomp" for x in threadpool_info()) else None


class _Overdue(BaseException):
    def __init__(self, loss: Loss) -> None:
        self.loss = loss


@contextlib.contextmanager
def _alarm(journal: Journal) -> Iterator[None]:
    """Without a child, a signal can still end a loop in Python, unless the signal is taken."""
    free = signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    if not free or threading.current_thread() is not threading.main_thread():
        yield
        return

    def look(_: int, frame: FrameType | None) -> None:
        if journal.overdue():
            stack = traceback.extract_stack(frame)
            loss = journal.overdue(location(stack[depth:]))
            assert loss is not None
            raise _Overdue(loss)

    depth = len(traceback.extract_stack()) - 2
    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, 0.25, 0.25)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
