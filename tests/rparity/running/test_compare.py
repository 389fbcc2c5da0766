"""`rparity compare`, and the options of `verify` that go with it."""

import json
import shlex

import pytest

pytestmark = pytest.mark.usefixtures("shared_harvests")

MODEL = """
# Long samples are trimmed.
centre <- function(x, na.rm = FALSE) {
  if (na.rm) {
    x <- x[!is.na(x)] # <b>gaps</b>
  }
  if (length(x) >= 30) mean(x, trim = 0.1) else median(x)
}
"""
PORTS = """
import numpy as np
from scipy import stats

limit = 30
def wrong(x): return np.median(x)
def right(sample):
    trimmed = len(sample) >= 30 and not np.isnan(sample).any()
    return stats.trim_mean(sample, 0.1) if trimmed else np.median(sample)
def choosy(x):
    assert not np.isnan(x).any()
    return right(x)
def needy(x, na_rm, other): return 0
"""


@pytest.fixture
def rparity(tmp_path, command):
    (tmp_path / "model.R").write_text(MODEL)
    (tmp_path / "ports.py").write_text(PORTS)
    return lambda line: command("rparity", *shlex.split(line))


@pytest.fixture
def compare(rparity):
    return lambda rest: rparity(f"compare centre --source model.R --examples 100 ports.py:{rest}")


def report(tmp_path):
    return json.loads((tmp_path / "build/report/report.json").read_text())


def test_a_failure_is_shrunk_and_its_command_replays_it(compare, rparity, tmp_path):
    done = compare("wrong --seed 7 --rtol 1e-6")
    (check,) = report(tmp_path)["checks"]
    assert (done.returncode, check["counterexample"]["x"]["shape"]) == (1, [30])
    assert "inputs tried" in done.stderr
    assert rparity(check["replay"].partition(" ")[2]).returncode == 1
    assert report(tmp_path)["checks"][0]["counterexample"] == check["counterexample"]


def test_a_pass_says_what_it_assumed_and_what_it_never_reached(compare, tmp_path):
    done = compare("right --verbose")
    assert done.returncode == 0
    for said in ("3 of 4 branches", "sample for R's x", "Not ported", "rtol 1e-07 + rounding"):
        assert said in done.stdout
    found = report(tmp_path)
    coverage, (function,) = found["checks"][0]["coverage"], found["coverage"]
    assert (coverage["reached"], coverage["branches"]) == (3, 4)
    assert coverage["unreached"] == coverage["arguments_never_passed"] == ["na.rm"]
    assert function["unreached"] == [{"condition": "na.rm", "line": 4}]
    assert function["unreached_lines"] == [5]
    page = (tmp_path / "build/report/report.html").read_text()
    assert '"unreached"><i>5</i><code>    x &lt;- x[!is.na(x)] # &lt;b&gt;gaps' in page
    assert compare("right --min-coverage 0.9").returncode == 1


def test_a_refusal_fails_under_strict_or_on_the_users_own_call(compare, tmp_path):
    assert compare("choosy").returncode == 0
    assert compare("choosy --strict").returncode == 1
    (tmp_path / "analysis.R").write_text("source('model.R'); centre(c(1.5, 4)); centre(c(1, NA))")
    done = compare("choosy --from analysis.R")
    assert done.returncode == 1
    assert "AssertionError" in done.stdout


def test_a_written_suite_is_verified_recorded_and_never_overwritten_once_edited(
    compare, rparity, tmp_path
):
    assert compare("right --write tests/suite.py").returncode == 0
    assert compare("right --write tests/suite.py --seed 1").returncode == 0
    assert "3 of 4 branches" in rparity("verify tests/suite.py").stdout
    assert rparity("record tests/suite.py").returncode == 0
    assert rparity("verify tests/suite.py --replay").returncode == 0
    (tmp_path / "ports.py").write_text(PORTS.replace(">= 30", ">= 999"))
    assert rparity("verify tests/suite.py --replay").returncode == 1

    suite = tmp_path / "tests/suite.py"
    suite.write_text(edited := suite.read_text() + "# mine\n")
    for target in ("tests/suite.py", "ports.py"):
        assert compare(f"right --write {target}").returncode == 2
    assert suite.read_text() == edited


@pytest.mark.parametrize("port", ["math:lgamma", "math.lgamma", "scipy.special:gammaln"])
def test_a_port_may_be_a_built_in_that_takes_no_keywords(rparity, port):
    done = rparity(f"compare base::lgamma {port} --examples 40")
    assert done.returncode == 0
    assert "compiled code" in done.stdout


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("compare centre ports.py:right", 2, "--source"),
        ("compare centre ports.py:right --source absent.R", 2, "no file absent.R"),
        ("compare nowhere::centre ports.py:right", 2, "nowhere"),
        ("compare stats::mad ports.py:absent", 2, "no function 'absent'"),
        ("compare stats::mad ports.py:limit", 2, "not a function"),
        ("compare stats::mad ports.py", 2, "file.py:function"),
        ("compare stats::mad ports.py:right --rtol -1", 2, "rtol must be"),
        ("compare stats::mad ports.py:right --min-coverage 90", 2, "from 0 to 1"),
        ("compare centre ports.py:needy --source model.R", 1, "needs 'other'"),
        ("verify ports.py --replay --min-coverage 0.5", 2, "live R"),
    ],
)
def test_a_mistake_is_named(rparity, line, code, cause):
    done = rparity(line)
    assert done.returncode == code
    assert cause in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_verify_and_pytest_explore_when_asked(rparity, command, suite):
    name = suite(
        """
        in_r = RFunction("centre", source="model.R")
        centre = Check("centre", in_r, lambda x: np.median(x), numbers, close)
        """
    )
    assert "never true: na.rm and 1 more" in rparity(f"verify {name}").stdout
    assert rparity(f"verify {name} --min-coverage 0.6").returncode == 1
    done = rparity(f"verify {name} --explore")
    assert done.returncode == 1
    assert "--examples=50 --explore" in done.stdout
    assert "2 of 4 branches" in command("pytest", name).stdout
    assert command("pytest", name, "--rparity-explore").returncode == 1
