"""One child, seen from its parent: a task goes in, and an answer comes out or `Lost` is raised."""

import contextlib
import dataclasses
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Pipe, wait
from threading import Event
from typing import Any

from rparity._errors import location
from rparity._supervision.child import SHOW_STACK, serve
from rparity._supervision.journal import Journal, Loss, Lost
from rparity._supervision.relay import Relay

_LOAD_SECONDS = 600.0
_PARTING_SECONDS = 5.0
# Leads the child's process group, and ends all of it once its input closes, which our own death
# also brings about. A thread in the child could not, while a port holds the interpreter's lock.
_GUARD = ["/bin/sh", "-c", "read line; kill -s KILL 0"]

_guards: set["subprocess.Popen[bytes]"] = set()


class ChildProcess:
    """Calls `load` once, and hands what it gives to every task.

    It is a fork of this process, or else a new Python, to which `load` is pickled.
    """

    def __init__(self, load: Callable[[], Any], interrupted: Event, *, fork: bool) -> None:
        self._interrupted = interrupted
        self._journal = Journal()
        self._journal.begin(_LOAD_SECONDS)
        self._stack = tempfile.TemporaryFile()  # noqa: SIM115
        self._connection, theirs = Pipe()
        (out, their_out), (err, their_err) = os.pipe(), os.pipe()
        self._output = {out: Relay("stdout"), err: Relay("stderr")}
        self._stderr = self._output[err]
        self._status: int | None = None
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
        _guards.add(self._guard)
        # A signal just after the fork would send the child on through the parent's code.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
        try:
            output, stack = [their_out, their_err], self._stack.fileno()
            if fork:
                # It warns of threads, which the supervisor has considered.
                with warnings.catch_warnings(action="ignore"):
                    self._pid = os.fork()
            else:
                self._pid = self._spawn(
                    [self._journal.file.fileno(), theirs.fileno(), stack, *output]
                )
                self._connection.send(sys.path)
                self._connection.send(load)
            if not self._pid:
                self._connection.close()
                serve(load, self._journal, theirs, self._guard.pid, output, stack)
        finally:
            theirs.close()
            os.close(their_out)
            os.close(their_err)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _spawn(self, descriptors: list[int]) -> int:
        code = f"from {serve.__module__} import main; main()"
        command = [sys.executable, "-P", "-c", code, *map(str, descriptors)]
        started = subprocess.Popen(
            command, stderr=descriptors[-1], pass_fds=descriptors, process_group=self._guard.pid
        )
        started.returncode = 0  # we wait for it ourselves, as for a fork
        return started.pid

    def ask(self, task: Callable[..., Any], *arguments: Any) -> Any:
        self._journal.rest()
        self._journal.begin(None)
        for relay in self._output.values():
            relay.begin()
        with contextlib.suppress(OSError):  # if it has died, `reply` says how
            self._connection.send((task, arguments))
        return self.reply()

    def reply(self) -> Any:
        listening = [self._connection]
        while True:
            ended = not self.alive()  # its pipe is no proof: a child of a port may hold it open
            ready = wait([*listening, *self._output], 0.1 if listening and not ended else 0.01)
            self._pass_on_output()
            if self._connection in ready:
                try:
                    answer, error = self._connection.recv()
                except (EOFError, OSError):
                    listening.clear()
                    continue
                if error:
                    raise error
                return answer
            if self._interrupted.is_set():
                raise KeyboardInterrupt
            if ended:
                raise Lost(self._journal.loss(self._cause() + self._where() + self._last_words()))
            if loss := self._journal.overdue():
                raise Lost(self._located(loss))

    def alive(self) -> bool:
        if self._status is None:
            ended, status = os.waitpid(self._pid, os.WNOHANG)
            self._status = os.waitstatus_to_exitcode(status) if ended else None
        return self._status is None

    def _pass_on_output(self) -> None:
        for descriptor in wait(list(self._output), 0):
            assert isinstance(descriptor, int)
            if not (printed := os.read(descriptor, 1 << 16)):
                del self._output[descriptor]
                os.close(descriptor)
            else:
                self._output[descriptor].pass_on(printed)

    def _cause(self) -> str:
        assert self._status is not None
        if self._status >= 0:
            return f"ended the process with exit status {self._status}"
        if self._status == -signal.SIGKILL:
            return "was killed, as happens when memory runs out"
        return f"crashed with signal {-self._status}, {signal.strsignal(-self._status)}"

    def _last_words(self) -> str:
        """Compiled code often says why it gives up, just before it does."""
        line = self._stderr.last_line
        return f"\nThe last line on stderr: {line}" if line else ""

    def _located(self, loss: Loss) -> Loss:
        """With the line at which the child is stuck."""
        os.kill(self._pid, SHOW_STACK)
        time.sleep(0.2)
        advice = "\nIf it needs longer, give the check a larger timeout=."
        return dataclasses.replace(loss, what=loss.what + self._where() + advice)

    def _where(self) -> str:
        dump = os.pread(self._stack.fileno(), 1 << 16, 0).decode(errors="replace")
        lines = re.findall(r'^  File "(.*)", line (\d+) in (.*)$', dump, re.MULTILINE)
        frames = [traceback.FrameSummary(file, int(line), name) for file, line, name in lines]
        # Beyond `serve` lie the frames of the parent, as they were at the fork.
        ours = (i for i, x in enumerate(frames) if x.filename == serve.__code__.co_filename)
        return location(frames[: next(ours, len(frames))][::-1])

    def dismiss(self) -> None:
        """Give it time to stop R and to run the exit handlers of what it has loaded."""
        with contextlib.suppress(OSError):
            self._connection.send(None)
        deadline = time.monotonic() + _PARTING_SECONDS
        while self.alive() and time.monotonic() < deadline:
            time.sleep(0.005)
            self._pass_on_output()

    def kill(self) -> None:
        """End it, and every process that it started."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        if self.alive():  # it may not have joined the group yet, or have left it
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
        _guards.discard(self._guard)
        self._guard.communicate()
        for file in (self._connection, self._journal, self._stack):
            file.close()
        for descriptor in self._output:
            os.close(descriptor)


def _release_guards() -> None:
    """In a forked child, whose copy of a guard's input would keep it open."""
    for guard in _guards:
        assert guard.stdin is not None
        guard.stdin.close()


os.register_at_fork(after_in_child=_release_guards)
