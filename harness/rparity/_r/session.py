"""The R that this process shares: started on first use, reused, and replaced when it dies."""

import atexit
import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any, NamedTuple

from rparity._errors import ConversionError, RError, RForbidden, RPackageMissing
from rparity._r.from_r import from_r
from rparity._r.memory import MemoryLimit
from rparity._r.process import START_SECONDS, Worker
from rparity._r.serialization import serialize, unserialize
from rparity._r.to_r import to_r
from rparity._r.vector import RVector, text

_forbidden: ContextVar[bool] = ContextVar("forbidden", default=False)


class Reply(NamedTuple):
    value: RVector | None
    warnings: list[str]


class Formals(NamedTuple):
    """A function's arguments: with those of all its S3 methods, and with the default's alone."""

    of_any_method: list[str]
    own: list[str]


class Session:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        # Entered whenever we wait for R, so that a supervisor does not charge that to the port.
        self.waiting: Callable[[], contextlib.AbstractContextManager[None]] = contextlib.nullcontext
        self.seconds = 0.0  # spent waiting for R, so far
        self._worker: Worker | None = None
        self._formals: dict[str, Formals] = {}
        self._versions: dict[str, str | None] = {}
        self._preload: dict[str, str | None] = {}  # a package, and whose function loaded it

    def versions(self, packages: Iterable[str] = ()) -> dict[str, str | None]:
        """The version of R and of each package; None for one that is not installed."""
        wanted = ["R", *packages]
        with self.lock:
            self._refuse_if_forbidden()
            if unknown := [name for name in wanted if name not in self._versions]:
                request = {"operation": text("versions"), "packages": text(*unknown)}
                found = from_r(self.ask(request, START_SECONDS).value, "versions")
                self._versions |= {name: found.get(name) for name in unknown}
            return {name: self._versions[name] for name in wanted}

    def loaded_versions(self) -> dict[str, str | None]:
        """The version of R and of every package that it has loaded, other than its own."""
        with self.lock:
            loaded = self.ask({"operation": text("namespaces")}, START_SECONDS).value
            return self.versions(sorted(loaded.values if loaded else []))

    def loaded_by(self, key: str) -> list[str]:
        """The packages that the function under `key` loaded in workers that were then given up."""
        return [name for name, loader in self._preload.items() if loader == key]

    def load(self, key: str, request: Mapping[str, Any], timeout: float) -> Formals:
        """Make a function callable under `key`, once per worker. Gives its formal arguments."""
        with self.lock, self.waiting():
            self._running()
            while key not in self._formals:  # loading may call for a new worker, once per package
                packages = [*self._preload, *request["packages"]]
                fields = {**request, "operation": "load", "key": key, "packages": packages}
                reply = self.ask({k: to_r(v, k) for k, v in fields.items()}, max(timeout, 30))
                if self._worker:
                    self._formals[key] = Formals(*from_r(reply.value, "formals"))
            return self._formals[key]

    def ask(self, request: Mapping[str, RVector | None], timeout: float) -> Reply:
        with self.lock, self.waiting():
            outcome, value, warnings, entangled = self._exchange(request, timeout)
            if packages := [name for name in entangled.values if name not in self._preload]:
                key = request.get("key")
                self._preload |= dict.fromkeys(packages, key.values[0] if key else None)
                self.stop()
        if outcome.values == ["value"]:
            return Reply(value, warnings.values)
        if outcome.values == ["memory"]:
            raise MemoryLimit().error()
        if outcome.values == ["package"]:
            raise RPackageMissing(f"{value.values[0]}. Install it in R, or see `rparity doctor`.")
        raise (RError if outcome.values == ["error"] else ConversionError)(value.values[0])

    def _exchange(self, request: Mapping[str, RVector | None], timeout: float) -> list[Any]:
        worker = self._running()
        message = RVector("list", list(request.values()), {"names": text(*request)})
        try:
            sent = serialize(message)
            with self._timed():
                received = worker.exchange(sent, timeout)
            reply = unserialize(received)
        except ConversionError:
            raise
        except BaseException:  # Ctrl-C included: R may be anywhere in its work
            self.stop()
            raise
        assert reply is not None
        return list(reply.values)

    def _refuse_if_forbidden(self) -> None:
        if _forbidden.get():
            raise RForbidden("it needs live R, which a replay does not start")

    def _running(self) -> Worker:
        self._refuse_if_forbidden()
        if self._worker and self._worker.owner == os.getpid() and self._worker.alive:
            return self._worker
        self.stop()
        with self._timed():
            self._worker = Worker()
        return self._worker

    @contextlib.contextmanager
    def _timed(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - start

    def stop(self) -> None:
        worker, self._worker = self._worker, None
        self._formals.clear()
        if worker and worker.owner == os.getpid():  # after a fork it is the parent's
            worker.stop()


session = Session()
atexit.register(session.stop)
os.register_at_fork(after_in_child=lambda: setattr(session, "lock", threading.RLock()))


@contextlib.contextmanager
def without_r() -> Iterator[None]:
    """Make every call to R raise, so that a replay behaves alike with R installed and without."""
    token = _forbidden.set(True)
    try:
        yield
    finally:
        _forbidden.reset(token)
