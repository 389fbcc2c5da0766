import multiprocessing
import os
import runpy
import subprocess
import textwrap
from pathlib import Path

import pytest

from rparity import RFunction

# Importing takes most of a short command's time, so each command is a fork of one process that has.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["rparity._running.compare", "pytest", "scipy.stats"])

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
def command(tmp_path, tmp_path_factory):
    """Runs `python -m ...` in the test's folder."""

    def run(*arguments, input=""):
        scratch = tmp_path_factory.mktemp("streams")
        streams = [scratch / name for name in ("in", "out", "err")]
        for path, text in zip(streams, [input, "", ""], strict=True):
            path.write_text(text)
        # pytest cannot rewrite the assertions of plugins that are imported already.
        environment = os.environ | {"PYTEST_ADDOPTS": "--assert=plain"}
        names = {"arguments": arguments, "folder": tmp_path, "streams": streams}
        script = str(Path(__file__).with_name("as_a_command.py"))
        process = FORKS.Process(
            target=runpy.run_path, args=(script, names | {"environment": environment})
        )
        process.start()
        process.join()
        printed = (path.read_text() for path in streams[1:])
        return subprocess.CompletedProcess(arguments, process.exitcode, *printed)

    return run


@pytest.fixture
def shared_harvests(tmp_path, tmp_path_factory):
    """The calls in R's own help pages are the same for every test, and take seconds to find."""
    (shared := tmp_path_factory.getbasetemp() / "harvest").mkdir(exist_ok=True)
    (tmp_path / ".rparity").mkdir()
    (tmp_path / ".rparity/harvest").symlink_to(shared)


@pytest.fixture
def no_r(tmp_path, monkeypatch):
    """Call it to hide R from the processes started afterwards."""

    def hide():
        (tmp_path / "bin").mkdir(exist_ok=True)
        monkeypatch.setenv("PATH", str(tmp_path / "bin"))
        monkeypatch.delenv("R_HOME", raising=False)

    return hide


@pytest.fixture(scope="session")
def r_package(tmp_path_factory):
    """Installs a package of our own, with one help page, and gives the library that holds it."""

    def install(
        name, code, examples="", namespace='exportPattern("^[a-z_]+$")', version="1.0", suggests=""
    ):
        library, source = tmp_path_factory.mktemp("library"), tmp_path_factory.mktemp(name)
        about = "Title: T\nDescription: D.\nLicense: MIT\nAuthor: A\nMaintainer: A <a@example.org>"
        about += suggests and f"\nSuggests: {suggests}"
        files = {
            "DESCRIPTION": f"Package: {name}\nVersion: {version}\n{about}\n",
            "NAMESPACE": namespace,
            "R/code.R": code,
            "man/all.Rd": f"\\name{{a}}\\alias{{a}}\\title{{T}}\\examples{{\n{examples}\n}}\n",
        }
        for path, text in files.items():
            (source / path).parent.mkdir(exist_ok=True)
            (source / path).write_text(text + "\n")
        installing = ["R", "CMD", "INSTALL", "--no-test-load", "-l", library, source]
        subprocess.run(installing, check=True, capture_output=True)
        return str(library)

    return install
