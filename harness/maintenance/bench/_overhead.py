"""What the harness itself costs, and what a busy machine costs, each as a ratio."""

import contextlib
import functools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from epiparity.ridenti import full_size
from epiport import regional
from maintenance.bench._timing import duration, in_python, line

_run = functools.partial(subprocess.run, capture_output=True, text=True)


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

    yield _share_of_verify()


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


def _share_of_verify() -> str:
    """The time that one run of the suite spends in neither R nor a port, beside all of its time."""
    with tempfile.TemporaryDirectory() as folder:  # which holds no earlier run's counterexamples
        command = [sys.executable, "-m", "rparity", "verify", "epiparity", "--out", "."]
        done = _run(command, cwd=folder)
        if done.returncode not in (0, 1):
            raise RuntimeError(f"the suite could not be run: {done.stderr[-2000:]}")
        checks = json.loads(Path(folder, "report.json").read_text("utf-8"))["checks"]
    python, r, total = (
        sum(check["seconds"].get(side, 0) for check in checks) for side in ("python", "r", "total")
    )
    note = f"against all of {len(checks)} checks"
    if done.returncode:
        note += ", which did NOT pass"
    return _ratio("verify, in neither R nor a port", total - python - r, total, note)
