"""Ports that end their process or never return, under each way of running a check."""

import json
import shlex
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.slow

PORTS = """
import ctypes, os, signal, sys, time

counts = st.fixed_dictionaries({"x": st.integers(0, 1000)})

def _at_7(name, act, **options):
    port = lambda x: act() if x == 7 else x
    return Check(name, lambda x: x, port, examples=[{"x": 1}, {"x": 7}, {"x": 9}], **options)

def _gives_up():
    os.write(2, b"STOP: no convergence\\n")
    os._exit(3)
"""
ENDINGS = """
checks = [
    _at_7("wrong", lambda: 8),
    _at_7("c-exit", lambda: ctypes.CDLL(None).exit(0)),
    _at_7("os-exit", _gives_up),
    _at_7("sys-exit", sys.exit),
    _at_7("segfault", lambda: ctypes.string_at(0)),
    _at_7("killed", lambda: os.kill(os.getpid(), signal.SIGKILL)),
    _at_7("no-memory", lambda: bytearray(2**60)),
    _at_7("holds-the-lock", lambda: ctypes.PyDLL(None).sleep(3600), timeout=1),
    _at_7("hook", lambda: 7, from_port=lambda x: sys.exit(0) if x == 7 else x),
    Property("claim", lambda run, x: os._exit(0), port=abs, examples=[{"x": 7}]),
    KnownDifference("known", _at_7("_", _gives_up), {"x": 7}, reason="r", shows="port-error"),
    _at_7("right", lambda: 7),
]
"""
MESSAGES = {
    "wrong": "Values differ",
    "c-exit": "The port ended the process with exit status 0",
    "os-exit": "exit status 3\nThe last line on stderr: STOP: no convergence",
    "sys-exit": "The port raised SystemExit",
    "segfault": "The port crashed with signal 11, Segmentation fault (checks.py, line",
    "killed": "The port was killed",
    "no-memory": "The port raised MemoryError",
    "holds-the-lock": "The port gave no answer within 1 s and was stopped (checks.py, line",
    "hook": "The check raised SystemExit: 0 (checks.py, line",
    "claim": "The claim ended the process",
    "known": "The port ended the process",
}


def entries(tmp_path):
    report = json.loads((tmp_path / "build/report/report.json").read_text())
    return {entry["name"]: entry for entry in report["checks"]}


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_ending_fails_its_check_with_the_input(suite, command, tmp_path, jobs):
    done = command("rparity", "verify", suite(PORTS + ENDINGS), "--jobs", jobs)
    assert done.returncode == 1, done.stderr
    assert "FAILED: 1 passed, 11 failed" in done.stdout
    found = entries(tmp_path)
    for name, message in MESSAGES.items():
        assert message in found[name]["message"]
        assert found[name]["counterexample"] == {"x": 7}
        assert f"verify checks.py --check={name} --seed=0" in found[name]["replay"]
    assert (found["c-exit"]["examples"], found["right"]["examples"]) == (2, 3)
    junit = ElementTree.parse(tmp_path / "build/report/junit.xml").find("testsuite")
    assert (junit.get("tests"), junit.get("failures")) == ("12", "11")


@pytest.mark.parametrize("options", [[], ["-n", "2"]])
def test_the_same_in_a_users_own_pytest_run(suite, command, options):
    done = command("pytest", suite(PORTS + ENDINGS), *options)
    assert done.returncode == 1
    assert "11 failed, 1 passed" in done.stdout
    for name, message in MESSAGES.items():
        assert message in done.stdout
        assert f"x = 7\nReplay: pytest checks.py::{name} " in done.stdout


def test_a_generated_input_is_replayed_and_tried_first_later(suite, command, tmp_path, monkeypatch):
    code = """
reference = RFunction("absent::identity", fallback=RFunction("identity", origin="r_scripts"))
a = Check("a", reference, lambda x: os._exit(0) if x > 500 else x, counts)
"""
    command("rparity", "verify", suite(PORTS + code), "--seed=3")
    first = entries(tmp_path)["a"]
    assert first["counterexample"]["x"] > 500
    assert (first["reference"], first["missing_packages"]) == ("r_scripts", ["absent"])
    command("rparity", "verify", "checks.py", "--examples=1")
    assert entries(tmp_path)["a"]["counterexample"] == first["counterexample"]
    monkeypatch.setenv("RPARITY_HOME", str(tmp_path / "another machine"))
    assert command("rparity", *shlex.split(first["replay"])[1:]).returncode == 1
    assert entries(tmp_path)["a"]["counterexample"] == first["counterexample"]


def test_an_input_that_cannot_be_pickled_is_still_shown(suite, command, tmp_path):
    code = "a = Check('a', lambda f, x: x, lambda f, x: os._exit(0), examples=[dict(f=lambda: 1, x=7)])"  # noqa: E501
    assert command("rparity", "verify", suite(PORTS + code)).returncode == 1
    text = entries(tmp_path)["a"]["counterexample_text"]
    assert text.startswith("f = <function <lambda>")
    assert text.endswith("x = 7")


def test_record_goes_on_past_a_hook_that_exits(suite, command, tmp_path):
    code = """
a = Check("a", sd, right, examples=[{"x": [1, 7]}], to_reference=lambda _: os._exit(0))
b = Check("b", sd, right, examples=[{"x": [1, 2]}])
"""
    done = command("rparity", "record", suite(PORTS + code))
    assert done.returncode == 2
    assert "NOT RECORDED a: The check ended the process" in done.stderr
    assert "x = [1, 7]\nReplay: " in done.stderr
    assert "record checks.py --check=a" in done.stderr
    assert [path.name[0] for path in (tmp_path / "recordings/checks").iterdir()] == ["b"]


@pytest.mark.parametrize("verb", ["verify", "record", "list"])
def test_an_exit_during_import_is_exit_2(suite, command, verb):
    done = command("rparity", verb, suite(PORTS + "os._exit(0)"))
    assert done.returncode == 2
    assert "importing checks.py ended the process with exit status 0" in done.stderr


def test_a_suite_that_does_not_import_again_leaves_the_rest_not_run(suite, command, tmp_path):
    code = """
open("once", "x").close()
checks = [_at_7("dies", _gives_up), _at_7("right", lambda: 7)]
"""
    assert command("rparity", "verify", suite(PORTS + code)).returncode == 1
    dies, right = entries(tmp_path).values()
    assert (dies["status"], right["status"], right["blocked"]) == ("failed", "not-run", True)
    assert "FileExistsError" in right["reason"]


def test_time_in_r_is_not_charged_to_python(suite, command):
    code = """
nap = RFunction("Sys.sleep")
slow = lambda x: nap(1.5) or x
a = Check("a", slow, lambda x: x, examples=[{"x": 1}], timeout=1)
b = Property("b", lambda run: (run(time=1.5) or 0, 0), reference=nap, examples=[{}], timeout=1)
"""
    done = command("rparity", "verify", suite(code))
    assert done.returncode == 0, done.stdout


def test_a_port_that_meddles_with_its_process_disturbs_no_other_check(suite, command):
    code = """
def _prints():
    print("\\x1b[2J" + "é" * 10**6)
    os.write(1, bytes(range(256)) * 1000)
    return 7

checks = [
    _at_7("prints", _prints),
    _at_7("closes", lambda: sys.stdout.close() or os.close(1) or 7),
    _at_7("moves", lambda: os.chdir("/") or 7),
    _at_7("reads", lambda: 7 + len(sys.stdin.read())),
    _at_7("forks", lambda: os.fork() and os.wait() and 7),
    _at_7("after", lambda: print("still open") or 7 * os.path.exists("checks.py")),
]
"""
    done = command("rparity", "verify", suite(PORTS + code))
    assert "PASSED: 6 passed" in done.stdout
    assert not {"é", "\x1b"} & set(done.stdout + done.stderr)


def test_run_forks_only_for_a_check_with_a_timeout(suite, command):
    code = """
pid = lambda **options: Check("pid", os.getpid, lambda: here, examples=[{}], **options).run()
here = os.getpid()
assert pid() and not pid(timeout=60)
assert Check("sd", sd, right, numbers, close).run(2)
held = Check("sd", sd, right, numbers, close, timeout=60).run(5)
assert (held.status, held.examples, held.warnings) == ("passed", 5, []), held
print(_at_7("exits", _gives_up, timeout=60).run())
print(_at_7("hangs", lambda: time.sleep(3600), timeout=0.5).run())
"""
    done = command(suite(PORTS + code).removesuffix(".py"))
    assert done.returncode == 0, done.stderr
    assert "exit status 3" in done.stdout
    assert "no answer within 0.5 s" in done.stdout
    assert done.stdout.count("x = 7\nReplay: check.run(") == 2


def test_a_library_that_cannot_be_forked_is_named_and_a_hang_still_ends(suite, command):
    code = """
sys.modules["torch"] = sys
checks = [_at_7("hangs", lambda: time.sleep(3600), timeout=0.5), _at_7("right", lambda: 7)]
"""
    done = command("pytest", suite(PORTS + code), "-W", "error")
    assert "1 failed, 1 passed" in done.stdout
    assert "no answer within 0.5 s" in done.stdout
    assert "not supervised, since torch is loaded" in done.stdout


@pytest.mark.parametrize(
    "line", [["rparity", "verify", "--in-process", "--jobs=2"], ["pytest", "--rparity-in-process"]]
)
def test_a_debugger_works_in_process(suite, command, line):
    name = suite(PORTS + "a = _at_7('a', lambda: breakpoint() or 7)")
    done = command(*line, name, input="p 'stopped' + ' here'\ncontinue\n")
    assert done.returncode == 0, done.stdout
    assert "'stopped here'" in done.stdout


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_recipe_can_show_progress_and_name_its_own_replay(suite, command, tmp_path, jobs):
    code = """
from rparity._checks.base import spec_of
from rparity._running.suite import Recipe, Suite

def load():
    port = lambda: print("\\rhalfway \\x1b[0m", file=sys.stderr) or 8
    return Suite({"only": spec_of(_at_7("only", port))})

recipe = Recipe("stats::sd", load, lambda check: ["own", check], shows_progress=True)
"""
    (tmp_path / "main.py").write_text(
        "import sys, checks\n"
        "from rparity._running import cli, commands\n"
        f"args = cli._parser().parse_args(['verify', '-', '--jobs={jobs}'])\n"
        "sys.exit(commands.verify_recipe(checks.recipe, args))"
    )
    suite(PORTS + code)
    done = command("main")
    assert done.returncode == 1, done.stderr
    assert "halfway \\x1b[0m" in done.stderr
    assert "rparity own only --seed=0" in done.stdout
