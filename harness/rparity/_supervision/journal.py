"""What a child is doing, kept where its parent can still read it after the child has gone."""

import contextlib
import ctypes
import math
import mmap
import os
import pickle
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rparity._r.session import session
from rparity._supervision.portable import portable

_CALL_SECONDS = 60.0
# Drawing and comparing are timed too, and a short limit on the port is not meant for them.
_LEAST_OWN_SECONDS = 10.0
_INPUTS_AT = 4096  # in the journal's file, after the clock


@dataclass(frozen=True)
class Loss:
    """How a task ended without an answer.

    `who` was being called, or is "" for the code between calls. `inputs` stay pickled, since
    loading them may import the user's modules; they are empty between examples.
    """

    what: str
    who: str = ""
    inputs: bytes = b""
    compared: int = 0

    def __str__(self) -> str:
        called = self.who in ("port", "reference", "claim")
        return f"The {self.who if called else 'check'} {self.what}"


class Lost(Exception):
    def __init__(self, loss: Loss) -> None:
        super().__init__(loss)  # which pickling passes to this method again
        self.loss = loss


class _Clock(ctypes.Structure):
    _fields_ = (
        ("deadline", ctypes.c_double),
        ("limit", ctypes.c_double),
        ("size", ctypes.c_int64),
        ("compared", ctypes.c_int64),
        ("who", ctypes.c_char * 32),
    )


class Watcher:
    """Is told what a check is doing. This one, for a check that is not supervised, ignores it."""

    def example(self, inputs: dict[str, Any]) -> None:
        """An example begins."""

    def calling(self, who: str) -> None:
        """`who` is "port", "reference", "claim" or "R". Calls nest, as a claim calls the port."""

    def returned(self) -> None:
        """The latest call is over."""

    def finished(self, *, compared: bool = False) -> None:
        """The example has its outcome, and with `compared` it counts as one that agreed."""


class Journal(Watcher):
    """Each call has its own clock, which stops during the calls it makes."""

    def __init__(self, descriptor: int | None = None) -> None:
        """A child that is no fork is given the `descriptor` of its parent's `file`."""
        self.file = os.fdopen(descriptor, "r+b") if descriptor else tempfile.TemporaryFile()  # noqa: SIM115
        self.file.truncate(_INPUTS_AT)
        self._state = _Clock.from_buffer(mmap.mmap(self.file.fileno(), _INPUTS_AT))
        self._callers: list[tuple[bytes, float, float]] = []
        self._limit = _CALL_SECONDS
        if not descriptor:
            self.rest()

    def rest(self) -> None:
        """Stop the clock and forget the last task."""
        self._callers.clear()
        self._state.size = self._state.compared = 0
        self._start(b"", math.inf, math.inf)

    def begin(self, timeout: float | None) -> None:
        """Start the clock, with `timeout` seconds for each call from now on."""
        self._limit = timeout or _CALL_SECONDS
        self._between_calls()

    def example(self, inputs: dict[str, Any]) -> None:
        self._state.size = 0
        self._between_calls()
        try:
            pickled = pickle.dumps(inputs)
        except Exception:
            pickled = pickle.dumps(portable(inputs))
        self._state.size = os.pwrite(self.file.fileno(), pickled, _INPUTS_AT)

    def finished(self, *, compared: bool = False) -> None:
        self._state.size = 0
        self._state.compared += int(compared)
        self._between_calls()

    def calling(self, who: str) -> None:
        state = self._state
        self._callers.append((state.who, state.limit, state.deadline - time.monotonic()))
        limit = math.inf if who == "R" else self._limit  # R has a limit of its own
        self._start(who.encode(), limit, limit)

    def returned(self) -> None:
        self._start(*self._callers.pop())

    @contextlib.contextmanager
    def following_r(self) -> Iterator[None]:
        """Stop the clock also where the user's own code calls R."""
        before, session.waiting = session.waiting, self._waiting_for_r
        try:
            yield
        finally:
            session.waiting = before

    @contextlib.contextmanager
    def _waiting_for_r(self) -> Iterator[None]:
        self.calling("R")
        try:
            yield
        finally:
            self.returned()

    def _between_calls(self) -> None:
        limit = max(self._limit, _LEAST_OWN_SECONDS)
        self._start(b"", limit, limit)

    def _start(self, who: bytes, limit: float, left: float) -> None:
        state = self._state
        state.deadline, state.limit, state.who = time.monotonic() + left, limit, who

    def overdue(self, where: str = "") -> Loss | None:
        if time.monotonic() <= self._state.deadline:
            return None
        return self.loss(f"gave no answer within {self._state.limit:g} s and was stopped{where}")

    def loss(self, what: str) -> Loss:
        state = self._state
        inputs = os.pread(self.file.fileno(), state.size, _INPUTS_AT)
        return Loss(what, state.who.decode(), inputs, state.compared)

    def close(self) -> None:
        self.file.close()
