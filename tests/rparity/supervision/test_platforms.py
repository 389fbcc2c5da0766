"""On macOS, NumPy's Accelerate does not survive a fork. Here only the platform's name is macOS."""

import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from rparity._running import tasks
from rparity._running.suite import named_suites
from rparity._supervision import supervisor


@pytest.fixture(autouse=True)
def _macos_without_fork(monkeypatch):
    monkeypatch.setattr(supervisor, "sys", SimpleNamespace(platform="darwin", modules={}))
    monkeypatch.setattr(np.__config__, "CONFIG", {"blas": {"name": "accelerate"}}, raising=False)
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("it forked"))


def test_the_command_starts_a_new_python(suite, tmp_path):
    name = str(tmp_path / suite("a = Check('a', sd, right)"))
    with supervisor.Supervisor(named_suites([name], "list").load, name, "clean") as child:
        assert child.ask(tasks.outline).bases == {"a": "original"}
    assert "checks" not in sys.modules


def test_a_check_that_only_a_fork_could_supervise_runs_here_and_says_so():
    with supervisor.Supervisor(os.getpid, "the checks", "fork") as child:
        assert child.ask(lambda pid, _: pid) == os.getpid()
    assert "not supervised, since Accelerate is loaded" in child.warnings[0]
