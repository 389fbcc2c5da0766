import subprocess
import sys
import textwrap

import pytest

from rparity import RFunction

PRELUDE = """
import numpy as np
from hypothesis import strategies as st
from rparity import *

numbers = st.fixed_dictionaries({"x": st.lists(st.floats(-1e3, 1e3), min_size=2, max_size=8)})
close = Tolerance(rtol=1e-9, atol=1e-9)
sd = RFunction("stats::sd")
right, wrong = (lambda x: np.std(x, ddof=1)), (lambda x: np.std(x))
"""


@pytest.fixture
def r(tmp_path):
    """Turns R code that defines `f` into an RFunction."""

    def define(code, **options):
        source = tmp_path / f"code{len(list(tmp_path.glob('*.R')))}.R"
        source.write_text(code if "f <-" in code else f"f <- function(x) {code}", "utf-8")
        return RFunction("f", source=source, **options)

    return define


@pytest.fixture
def suite(tmp_path):
    """Writes a suite file that can use the names in PRELUDE."""

    def write(code, name="checks.py"):
        (tmp_path / name).write_text(PRELUDE + textwrap.dedent(code), "utf-8")
        return name

    return write


@pytest.fixture
def command(tmp_path):
    """Runs `python -m ...` in the test's folder."""

    def run(*arguments, **options):
        line = [sys.executable, "-m", *arguments]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, **options)

    return run


@pytest.fixture
def no_r(tmp_path, monkeypatch):
    """Call it to hide R from the processes started afterwards."""

    def hide():
        (tmp_path / "bin").mkdir(exist_ok=True)
        monkeypatch.setenv("PATH", str(tmp_path / "bin"))
        monkeypatch.delenv("R_HOME", raising=False)

    return hide
