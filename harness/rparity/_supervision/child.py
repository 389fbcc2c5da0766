"""A child, seen from the inside: it does the tasks that its parent sends, one after another."""

import atexit
import contextlib
import faulthandler
import gc
import io
import os
import signal
import sys
import warnings
import weakref
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

from rparity._errors import RecordingError, RUnavailable, SuiteError, described
from rparity._r.session import session
from rparity._supervision.journal import Journal, Lost
from rparity._supervision.portable import portable

SHOW_STACK = signal.SIGUSR2
# These say that a task cannot be done, and reach the caller as they are.
OBSTACLES = (RUnavailable, RecordingError, SuiteError)


def main() -> NoReturn:
    """For a child that is a new Python. Its arguments are descriptors."""
    journal, connection, stack, *output = map(int, sys.argv[1:])
    parent = Connection(connection)
    sys.path[:] = parent.recv()
    serve(lambda: parent.recv()(), Journal(journal), parent, os.getpgrp(), output, stack)


def serve(
    load: Callable[[], Any],
    journal: Journal,
    parent: Connection,
    group: int,
    output: list[int],
    stack: int,
) -> NoReturn:
    """Each reply is an answer and None, or None and an error. The first is that of `load`."""
    status, child = 1, os.getpid()
    try:
        os.setpgid(0, group)
        _disown_the_parents_state()
        faulthandler.enable(stack, all_threads=False)
        faulthandler.register(SHOW_STACK, stack, all_threads=False)

        def attempt(task: Callable[..., Any], *arguments: Any) -> tuple[Any, Exception | None]:
            streams = _open_streams(output)
            try:
                with journal.following_r():
                    return task(*arguments), None
            except OBSTACLES as obstacle:
                return None, obstacle
            except BaseException as error:
                return None, Lost(journal.loss(f"raised {described(error)}"))
            finally:
                if os.getpid() != child:  # a port forked, and its copy has run on to here
                    os._exit(0)
                _flush(streams)

        subject, error = attempt(load)
        parent.send((None, error))
        folder = Path.cwd()
        while request := parent.recv():
            os.chdir(folder)
            task, arguments = request
            answer, error = attempt(task, subject, journal, *arguments)
            parent.send((portable(answer), error))
        session.stop()
        atexit._run_exitfuncs()  # noqa: SLF001
        _save_coverage()
        _flush([x for x in gc.get_objects() if issubclass(type(x), io.IOBase)])
        status = 0
    finally:
        os._exit(status)


def _disown_the_parents_state() -> None:
    """The parent's files and folders are its own to tidy, and its signal handlers to run."""
    gc.freeze()
    with warnings.catch_warnings(action="ignore"):  # or a check would be blamed for unclosed files
        session.stop()
    atexit._clear()  # noqa: SLF001
    weakref.finalize._registry.clear()  # type: ignore[attr-defined]  # noqa: SLF001
    weakref.finalize._registered_with_atexit = False  # type: ignore[attr-defined]  # noqa: SLF001
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    with contextlib.suppress(OSError):  # where memory runs out, Linux is to end us first
        Path("/proc/self/oom_score_adj").write_text("1000")


def _save_coverage() -> None:
    """The port's lines ran here, and `pytest --cov` would otherwise report them as missed."""
    if (coverage := sys.modules.get("coverage")) and (measuring := coverage.Coverage.current()):
        measuring.stop()
        measuring.save()


def _open_streams(output: list[int]) -> list[Any]:
    """Afresh for each task, since the last may have closed or replaced them."""
    if nothing := os.open(os.devnull, os.O_RDONLY):
        os.dup2(nothing, 0)
        os.close(nothing)
    for number, descriptor in enumerate(output, 1):
        os.dup2(descriptor, number)
    streams = [
        open(number, mode, 1, "utf-8", "backslashreplace", closefd=False)  # noqa: SIM115
        for number, mode in enumerate("rww")
    ]
    sys.stdin, sys.stdout, sys.stderr = streams
    return streams


def _flush(files: list[Any]) -> None:
    for file in files:
        with contextlib.suppress(Exception):
            file.flush()
