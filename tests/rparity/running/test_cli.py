"""`rparity verify` and the pytest plugin, as a user runs them."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

MIXED = """
good = Check("sd/good", sd, right, numbers, close)
bad = Check("sd/bad one", sd, wrong, numbers, close)
more = [
    good,
    Check("quits", RFunction("quit"), lambda: 1, examples=[{}]),
    KnownDifference("sd/known", bad, {"x": [1.0, 2.0]}, reason="divides by n"),
    Check("later", sd, right, numbers, skip="no data"),
]
_ingredient = Check("hidden", sd, wrong, numbers)
"""


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_run_goes_on_past_failures_and_reports_them_all(suite, command, tmp_path, jobs):
    done = command("rparity", "verify", suite(MIXED), "--examples=10", "--out=out", "--jobs", jobs)
    assert done.returncode == 1, done.stderr
    assert "FAILED: 1 passed, 2 failed, 1 known difference, 1 not run" in done.stdout
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert (report["format"], report["environment"]["R"][0]) == (1, "4")
    assert [(x["name"], x["status"], x["reference"]) for x in report["checks"]] == [
        ("sd/good", "passed", "original"),
        ("sd/bad one", "failed", "original"),
        ("quits", "failed", "original"),
        ("sd/known", "known-difference", "original"),
        ("later", "not-run", "original"),
    ]
    junit = ElementTree.parse(tmp_path / "out/junit.xml").find("testsuite")
    assert (junit.get("tests"), junit.get("failures")) == ("5", "2")


def test_the_replay_command_fails_in_the_same_way(suite, command, tmp_path, monkeypatch):
    first = command("rparity", "verify", suite(MIXED), "-k", "bad", "--seed=random").stdout
    replay = next(line for line in first.splitlines() if "Replay:" in line)
    monkeypatch.setenv("RPARITY_HOME", str(tmp_path / "another machine"))
    again = command("rparity", *shlex.split(replay)[2:])
    assert again.returncode == 1
    assert again.stdout.split("References")[0] == first.split("References")[0]


def test_a_selection_that_holds_exits_0(suite, command):
    done = command("rparity", "verify", suite(MIXED).removesuffix(".py"), "-k", "good or known")
    assert done.returncode == 0
    assert "PASSED: 1 passed, 0 failed, 1 known difference" in done.stdout


@pytest.mark.parametrize(
    ("code", "options", "message"),
    [
        (MIXED, ["-k", "checks or rparity or py"], "no check is selected"),
        (MIXED, ["-k", "and ("], "Wrong expression"),
        (MIXED, ["-k", "later"], "INCOMPLETE"),
        (MIXED, ["--check", "sd"], "there is no check 'sd'"),
        (MIXED, ["--examples", "0"], "at least 1"),
        ("", [], "has no checks"),
        ("1 / 0", [], "ZeroDivisionError: division by zero (checks.py, line"),
        ("a = Check('x', sd, right); b = Check('x', sd, right)", [], "two checks are named 'x'"),
        ("a = Check('x', RFunction('stats::sdd'), right, numbers)", [], "cannot load stats::sdd"),
        (
            "a = Check('x', RFunction('absent::sd', fallback=sd), right, numbers, close)",
            ["--require-original"],
            "absent is not installed",
        ),
    ],
    ids=lambda x: x[:25] if isinstance(x, str) and x is not MIXED else "",
)
def test_what_cannot_run_exits_2(suite, command, code, options, message):
    done = command("rparity", "verify", suite(code), *options)
    assert done.returncode == 2
    assert message in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_checks_are_found_at_any_depth(suite, command):
    code = """
    a = lambda name: Check(name, sd, right)
    checks = [a("1"), [a("2")], {"more": (a("3"),)}, {a("5"), a("4")}]
    checks.append(checks)
    """
    assert command("rparity", "list", suite(code)).stdout.split() == list("12345")


def test_a_bad_count_is_a_usage_error_in_pytest_too(command):
    assert "at least 1" in command("pytest", "--rparity-examples=0").stderr


def test_a_fallback_is_announced(suite, command):
    code = "a = Check('x', RFunction('absent::sd', fallback=sd), right, numbers, close)"
    done = command("rparity", "verify", suite(code), "--examples=2")
    assert done.returncode == 0
    assert "The original absent is not installed: 1 check used" in done.stdout


def test_no_r_is_exit_2_with_the_cure_and_never_a_skip(suite, command, no_r):
    no_r()
    done = command("rparity", "verify", suite(MIXED))
    assert done.returncode == 2
    assert "R is not installed" in done.stderr
    assert "rparity setup" in done.stderr
    in_pytest = command("pytest", "checks.py", "-k", "good")
    assert "1 failed" in in_pytest.stdout
    assert "rparity setup" in in_pytest.stdout


@pytest.mark.parametrize("options", [[], ["-n", "2"]])
def test_checks_are_tests_in_a_users_own_pytest_run(suite, command, options):
    suite(MIXED + "def test_plain(): assert True", name="test_mine.py")
    done = command("pytest", "-k", "not quits", "--rparity-examples=5", *options)
    assert "1 failed, 2 passed, 1 skipped" in done.stdout
    assert "1 xfailed" in done.stdout
    assert "Replay: pytest 'test_mine.py::sd/bad one' --rparity-seed=0" in done.stdout


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sent", "jobs"), [(signal.SIGINT, "1"), (signal.SIGINT, "2"), (signal.SIGKILL, "1")]
)
def test_an_interrupted_run_leaves_no_r_and_no_partial_file(suite, tmp_path, sent, jobs):
    (tmp_path / "spin.R").write_text(
        "f <- function() { cat(Sys.getpid(), file = 'pid'); repeat {} }"
    )
    name = suite("a = Check('x', RFunction('f', source='spin.R'), lambda: 1, examples=[{}])")
    line = [sys.executable, "-m", "rparity", "verify", name, "--out=out", "--jobs", jobs]
    # A shell starts background jobs with Ctrl-C ignored, and this test may be in one.
    as_in_a_terminal = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    (scratch := tmp_path / "scratch").mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    process = subprocess.Popen(
        line, cwd=tmp_path, env=environment, process_group=0, preexec_fn=as_in_a_terminal
    )
    pid = Path(tmp_path / "pid")
    try:
        wait_until(lambda: pid.exists() and pid.read_text())
        os.killpg(process.pid, sent)
        assert process.wait(60) == (130 if sent == signal.SIGINT else -sent)
        wait_until(lambda: not running(pid.read_text()))
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert list((tmp_path / "out").iterdir()) == []
    if sent == signal.SIGINT:
        wait_until(lambda: not list(scratch.iterdir()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "sent"),
    [
        (["rparity", "verify", "--jobs=1"], signal.SIGTERM),
        (["rparity", "verify", "--jobs=1"], signal.SIGKILL),
        (["rparity", "verify", "--jobs=2"], signal.SIGKILL),
        (["pytest"], signal.SIGKILL),
    ],
)
def test_a_killed_run_leaves_neither_a_stuck_port_nor_its_children(suite, tmp_path, line, sent):
    code = """
    import ctypes, os, pathlib, subprocess

    def stuck():
        child = subprocess.Popen(["sleep", "3600"])
        pathlib.Path("pids").write_text(f"{os.getpid()} {os.getppid()} {child.pid}")
        ctypes.PyDLL(None).sleep(3600)  # with the interpreter's lock held

    a = Check("x", lambda: 1, stuck, examples=[{}], timeout=3600)
    """
    (old := tmp_path / "build/report/report.json").parent.mkdir(parents=True)
    old.write_text('{"verdict": "passed"}')
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    arguments, pids = [sys.executable, "-m", *line, suite(code)], tmp_path / "pids"
    with subprocess.Popen(arguments, cwd=tmp_path, env=environment) as process:
        try:
            wait_until(lambda: pids.exists() and pids.read_text())
        finally:
            process.send_signal(sent)
    wait_until(lambda: not any(map(running, pids.read_text().split())))
    assert old.exists() == (line == ["pytest"])
