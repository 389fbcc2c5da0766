"""One worker process, seen from the parent: bytes in, bytes out, within a time limit."""

import contextlib
import os
import select
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from rparity._errors import RCrash, RTimeout, RUnavailable
from rparity._r.installation import CURE, r_environment, r_home
from rparity._r.memory import MemoryLimit

START_SECONDS = 120.0


class Worker:
    def __init__(self) -> None:
        self.memory = MemoryLimit()
        environment = r_environment(r_home()) | self.memory.variables()
        self.owner = os.getpid()
        self._folder = Path(tempfile.mkdtemp(prefix="rparity-"))
        request_end, requests = os.pipe()
        self._replies, reply_end = os.pipe()
        self._requests = os.fdopen(requests, "wb")
        self._readable = select.poll()
        self._readable.register(self._replies, select.POLLIN)
        script = Path(__file__).with_name("worker.py")
        arguments = [script, request_end, reply_end, self._folder, self.owner]
        with (self._folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", *map(str, arguments)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment | {"TMPDIR": str(self._folder)},
                pass_fds=(request_end, reply_end),
                start_new_session=True,  # Ctrl-C reaches the parent, which then stops R
            )
        os.close(request_end)
        os.close(reply_end)
        try:
            self._read(1, time.monotonic() + START_SECONDS)
        except BaseException as error:
            why = self._obituary() if isinstance(error, EOFError) else "R did not start in time"
            self.stop()
            if isinstance(error, EOFError | TimeoutError):
                raise RUnavailable(f"rpy2 could not start R: {why}. {CURE}") from RCrash(why)
            raise

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def exchange(self, request: bytes, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        try:
            self._requests.write(struct.pack("=Q", len(request)) + request)
            self._requests.flush()
            return self._read(struct.unpack("=Q", self._read(8, deadline))[0], deadline)
        except TimeoutError:
            raise RTimeout(f"R gave no answer within {timeout:g} s and was stopped") from None
        except (BrokenPipeError, EOFError):
            raise RCrash(self._obituary()) from None

    def _read(self, size: int, deadline: float) -> bytes:
        chunks = []
        while size:
            if not self._readable.poll(200):
                # A child of R may still hold the pipe open, so its end is not proof enough.
                if not self.alive:
                    raise EOFError
                if time.monotonic() > deadline:
                    raise TimeoutError
                if self.memory.is_passed_by(self._process.pid):
                    raise self.memory.error()
                continue
            if not (chunk := os.read(self._replies, min(size, 1 << 16))):
                raise EOFError
            chunks.append(chunk)
            size -= len(chunk)
        return b"".join(chunks)

    def _obituary(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=5)
        code = self._process.returncode or 0
        cause = f"crashed ({signal.strsignal(-code)})" if code < 0 else f"quit with status {code}"
        printed = (self._folder / "log").read_text(errors="replace").strip().splitlines()
        last_words = f"; its last output: {printed[-1][:300]}" if printed else ""
        return f"R {cause}{last_words}"

    def stop(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with contextlib.suppress(BrokenPipeError):
            self._requests.close()
        os.close(self._replies)
        shutil.rmtree(self._folder, ignore_errors=True)
