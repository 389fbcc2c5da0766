"""What the harness itself costs, and what a busy machine costs, each as a ratio."""

import contextlib
import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from epiparity.ridenti import full_size
from epiport import regional
from maintenance.bench._timing import duration, in_python, line

_FIRST_RELEASE = "1f2539a"
_run = functools.partial(subprocess.run, capture_output=True, text=True)


class _Verified(NamedTuple):
    seconds: float
    by_side: dict[str, float]
    note: str


def overhead() -> Iterator[str]:
    """The harness and the machine: each time beside the one that it is measured against"""
    yield line("", "Time", "Against", "Ratio", "", "", "")
    timed = _run([sys.executable, "-m", "maintenance.bench._sd"], check=True).stdout
    check, by_hand = map(float, timed.splitlines()[-1].split())
    yield _ratio("one example of sd", check, by_hand, "against Hypothesis and rpy2 by hand")

    solve = functools.partial(regional.SEIRRegionsAges, **full_size(558))
    idle = in_python(solve, memory=False).seconds
    with _every_core_busy():
        busy = in_python(solve, memory=False).seconds
    yield _ratio("558 regions, every core busy", busy, idle, "against an idle machine")

    now = _verified()
    total = now.by_side["total"]
    own = total - now.by_side["python"] - now.by_side["r"]
    yield _ratio("verify, in neither R nor a port", own, total, f"against all of {now.note}")
    with _first_release() as tree:
        if tree is None:
            yield f"verify took {duration(now.seconds)}; git has no {_FIRST_RELEASE} to compare"
        else:
            then = _verified(tree)
            note = f"against {_FIRST_RELEASE}, with {then.note}"
            yield _ratio("verify, from start to end", now.seconds, then.seconds, note)


def _ratio(work: str, seconds: float, against: float, note: str) -> str:
    ratio = f"{seconds / against:.2f}×"
    return line(work, duration(seconds), duration(against), ratio, "", "", note)


@contextlib.contextmanager
def _every_core_busy() -> Iterator[None]:
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(10**6))"
    with contextlib.ExitStack() as stack:
        for _ in range(os.cpu_count() or 1):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-c", spin])).kill)
        yield


def _verified(tree: Path | None = None) -> _Verified:
    """One run of the suite: the installed one, or that in `tree`."""
    environment = dict(os.environ)
    if tree:
        environment["PYTHONPATH"] = f"{tree / 'harness'}{os.pathsep}{tree / 'python_impl'}"
    with tempfile.TemporaryDirectory() as folder:  # which holds no earlier run's counterexamples
        start = time.perf_counter()
        command = [sys.executable, "-m", "rparity", "verify", "epiparity", "--out", "."]
        done = _run(command, cwd=folder, env=environment)
        seconds = time.perf_counter() - start
        if done.returncode not in (0, 1):
            raise RuntimeError(f"the suite could not be run: {done.stderr[-2000:]}")
        checks = json.loads(Path(folder, "report.json").read_text("utf-8"))["checks"]
    by_side = {
        side: sum(check["seconds"].get(side, 0) for check in checks)
        for side in ("python", "r", "total")
    }
    note = f"{len(checks)} checks" + (", which did NOT pass" if done.returncode else "")
    return _Verified(seconds, by_side, note)


@contextlib.contextmanager
def _first_release() -> Iterator[Path | None]:
    with tempfile.TemporaryDirectory() as folder:
        archive, tree = Path(folder, "release.tar"), Path(folder, "release")
        command = ["git", "archive", f"--output={archive}", _FIRST_RELEASE]
        if not shutil.which("git") or _run(command).returncode:
            yield None
            return
        tree.mkdir()
        _run(["tar", "-xf", archive, "-C", tree], check=True)
        _run([sys.executable, "-m", "compileall", tree], check=True)  # as the installed one is
        yield tree
