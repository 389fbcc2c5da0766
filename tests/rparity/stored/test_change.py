"""A suite notices what has changed: R's code, the inputs, R's answers or the port."""

import json
import shlex
from xml.etree import ElementTree

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from rparity import Check, RecordingError, RFunction, Tolerance

MAIN = """source(file.path("parts", "helpers.R"))
SCALE <- made()
f <- function(x) if (x > 1e9) rare(x) else describe(structure(get("half")(x) * SCALE, class = "a"))
rare <- function(x) 0
describe <- function(x) UseMethod("describe")
describe.a <- function(x) abs(unclass(x))
"""
HELPERS = (
    "half <- function(x) x / 2\nmade <- function() inner()\ninner <- function() 2\nidle <- 1\n"
)


@pytest.fixture
def edit(tmp_path):
    (tmp_path / "parts").mkdir()
    files = {"main.R": MAIN, "parts/helpers.R": HELPERS}

    def write(old="", new=""):
        for name, text in files.items():
            (tmp_path / name).write_text(text.replace(old, new) if old else text)

    write()
    return write


def test_a_recording_is_stale_exactly_when_the_code_that_ran_has_changed(edit, record, tmp_path):
    function = RFunction("f", source=tmp_path / "main.R")
    check = Check("c", function, lambda x: abs(x), examples=[{"x": -3.0}])
    record(check, kept := tmp_path / "kept")
    for old, new in [
        ("rare <-", "unrelated <- function() 1\nrare <-"),
        ("function(x) 0", "function(x) 1"),
        ("idle <- 1", "idle <- 2 # and a comment"),
    ]:
        edit(old, new)
        assert check.run(replay=kept)
    for old, new in [
        ("x / 2", "x / 3"),  # in a second file, and found by get()
        ("function() 2", "function() 3"),  # run as the file loads
        ("abs(unclass", "-(unclass"),  # a method
        ("rare <-", "abs <- function(x) 1\nrare <-"),  # which hides R's own
        ("SCALE <-", "options(digits = 3)\nSCALE <-"),
    ]:
        edit(old, new)
        with pytest.raises(RecordingError, match="stale"):
            check.run(replay=kept)


def test_a_changed_strategy_is_stale_and_an_upgrade_of_hypothesis_is_not(
    record, tmp_path, monkeypatch
):
    def check(top):
        inputs = st.integers(0, 9).flatmap(lambda n: st.builds(dict, x=st.floats(n, top)))
        return Check("c", RFunction("abs"), lambda x: x, inputs)

    record(check(10), tmp_path, examples=5)
    assert check(10).run(replay=tmp_path)
    with pytest.raises(RecordingError, match="the strategy for its inputs has changed"):
        check(1000).run(replay=tmp_path)
    monkeypatch.setattr(hypothesis, "__version__", "99")
    assert "would go unnoticed" in check(10).run(replay=tmp_path).notes[0]


def test_large_answers_are_kept_beside_the_recording_to_the_bit(record, tmp_path):
    port = lambda n: {"all": np.sqrt(np.arange(1.0, n + 1))}  # noqa: E731
    function = RFunction.inline("function(n) list(all = sqrt(1:n))")
    for count in (20_000, 30_000):
        check = Check("c", function, port, examples=[{"n": count}])
        record(check, tmp_path / "kept")
    index, arrays = sorted((tmp_path / "kept").iterdir(), key=lambda x: x.suffix)
    assert index.stat().st_size + arrays.stat().st_size < 8.1 * count
    assert check.run(replay=tmp_path / "kept")
    arrays.write_bytes(arrays.read_bytes()[:-1])
    with pytest.raises(RecordingError, match="damaged"):
        check.run(replay=tmp_path / "kept")


SUITE = """
import port
examples = [{"x": 1.0}, {"x": 3.0}, {"x": 30.0}]
half = Check("drifting::half", RFunction("drifting::half"), port.half, examples=examples)
"""


@pytest.mark.slow
def test_answers_that_move_between_versions_are_named(
    r_package, suite, command, tmp_path, monkeypatch
):
    def install(version, code):
        library = r_package("drifting", f"half <- function(x) {code}", "half(3)", version=version)
        monkeypatch.setenv("R_LIBS", library)

    def rparity(line):
        done = command("rparity", *shlex.split(line))
        return done.returncode, done.stdout

    (tmp_path / "port.py").write_text("def half(x): return x / 2")
    suite(SUITE)
    install("1.0", "x / 2")
    assert rparity("record checks.py --check")[0] == 2
    assert rparity("record checks.py")[0] == rparity("audit drifting port --record audit")[0] == 0
    assert "recorded with R 4" in rparity("verify checks.py --replay")[1]

    install("1.1", "x * 0.5")
    for recording in ("checks.py", "audit"):
        code, said = rparity(f"record {recording} --check")
        assert (code, "None moved, from drifting 1.0 to 1.1" in said) == (0, True)
    (tmp_path / "port.py").write_text("def half(x): return x / 2.5")
    assert "The port moved: it fails on 3 of 3" in rparity("verify checks.py")[1]

    (tmp_path / "port.py").write_text("def half(x): return x / 2")
    install("2.0", "if (x == 3) 2 else x / 2")
    (kept,) = (tmp_path / "recordings/checks").iterdir()
    before = kept.read_bytes()
    moved = "moved, from drifting 1.0 to 2.0:\n  result was 1.5 and is 2.0, a change of 0.5 (25%)"
    for recording, count in (("checks.py", "1 of 3 answers"), ("audit", "1 of 1 answer")):
        code, said = rparity(f"record {recording} --check")
        assert (code, f"{count} {moved}" in said, kept.read_bytes()) == (1, True, before)
    assert "R moved, and the port still agrees" in rparity("verify checks.py")[1]
    code, said = rparity("record checks.py")
    assert (code, said.index(moved) < said.index("Recorded 3")) == (0, True)
    assert rparity("record checks.py --check")[0] == 0


def test_a_folder_of_suites_that_share_names(suite, command, tmp_path):
    for folder, sign in (("a", ""), ("b", "-")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "port.py").write_text(f"def f(x): return {sign}x")
        code = f"RFunction.inline('function(x) {sign}x'), port.f, examples=[{{'x': 2}}]"
        suite(f"import port\ncheck = Check('tiny::f', {code})", f"{folder}/checks.py")
    (tmp_path / "script.py").write_text("raise SystemExit('not a suite')")
    assert command("rparity", "record", "a/checks.py", "b/checks.py").returncode == 0
    assert command("rparity", "verify", ".", "--replay").returncode == 0
    cases = ElementTree.parse(tmp_path / "build/report/junit.xml").iter("testcase")
    assert [x.get("name") for x in cases] == ["a/checks.py::tiny::f", "b/checks.py::tiny::f"]


PORT = """
import numpy as np

def total(x):
    if len(x) > 4000:
        return 0.0
    try:
        return helper(x)
    except ZeroDivisionError:
        return -1

def helper(x): return np.median(x) * 0 + np.sum(x)

def unused(x):
    if x:
        return 1
"""


@pytest.mark.slow
def test_the_ports_coverage_is_reported_also_under_pytest_cov(suite, command, tmp_path):
    (tmp_path / "port.py").write_text(PORT)
    name = suite("import port\ncheck = Check('c', RFunction('sum'), port.total, numbers, close)")
    assert "port 1 of 2" in command("rparity", "verify", name).stdout
    (check,) = json.loads((tmp_path / "build/report/report.json").read_text())["checks"]
    assert (check["port_coverage"]["reached"], check["port_coverage"]["branches"]) == (1, 2)
    assert check["port_coverage"]["unreached"] == [
        "port.py:6 `return 0.0` after `if len(x) > 4000:`",
        "port.py:9 `except ZeroDivisionError:`",
    ]
    for more in ([], ["--cov-branch"]):
        said = command("pytest", name, "--cov=port", "--cov-report=term-missing", *more).stdout
        assert "never reached: port.py:6" in said
        assert "6, 9-10, 15-16" in said


def test_a_search_keeps_and_varies_an_input_that_reaches_a_new_branch_of_the_port(r):
    special = []

    def port(x):
        if np.isnan(x[:1]).any():
            special.append(x)
        return np.sum(x)

    examples, close = [{"x": np.array([1.5, 2.5, 4.0, 7.0])}], Tolerance(rtol=1e-9, rounding=True)
    check = Check("c", r("sum(x)"), port, None, close, examples=examples, explore=True)
    result = check.run(30, diagnose=False)
    assert len(special) > 0.1 * result.examples  # about 0.04 if only R's branches guide it


@pytest.mark.slow
def test_a_suite_written_after_a_failure_is_worth_keeping(command, tmp_path):
    (tmp_path / "r.R").write_text("f <- function(x) if (anyNA(x)) 0 else sum(x)")
    (tmp_path / "port.py").write_text("def f(x): return sum(x) + 1")
    line = "compare f port.py:f --source r.R --examples 100 --write suite.py"
    assert command("rparity", *line.split()).returncode == 1
    (tmp_path / "port.py").write_text("def f(x): return 0 if any(x != x) else sum(x)")
    assert command("rparity", "verify", "suite.py").returncode == 0
    (check,) = json.loads((tmp_path / "build/report/report.json").read_text())["checks"]
    assert (check["examples"] > 30, check["coverage"]["reached"]) == (True, 2)
