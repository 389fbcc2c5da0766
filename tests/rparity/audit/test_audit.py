"""`rparity audit`, on a small R package of our own and a port of it with planted mistakes."""

import json
import os
import shlex
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

CODE = """
secret <- c(4.125, 987654.321, 2.5, 7.75)
centre <- function(x, trim = 0) if (trim > 0) mean(x, trim = trim) else mean(x)
spread <- function(x) sd(x)
fit_line <- function(x, y)
  structure(list(slope = cov(x, y) / var(x), call = match.call()), class = "line")
predict.line <- function(object, at, ...) object$slope * at
bad_fit <- function(x) structure(list(level = mean(x)), class = "level")
doubled <- function(fit) 2 * fit$level
guess <- function(x) structure(list(level = mean(x) + runif(1)), class = "level")
halved <- function(fit) fit$level / 2
scaler <- function(by) function(x) x * by
noisy <- function(x) x + runif(1)
draw <- function(x) { graphics::plot(x); invisible() }
which_top <- function(x) which.max(x)
root_of <- function(x) uniroot(function(z) z^2 - x, c(0, 10), tol = 1e-3)$root
methods::setClass("Box", methods::representation(low = "numeric", high = "numeric"))
box_of <- function(x) methods::new("Box", low = min(x), high = max(x))
period <- function(x) frequency(x) * mean(x)
titled <- function(x) list(title = "a test", value = sum(x) / 7)
crashes <- function(x) sum(x)
greedy <- function(x) sum(x)
hangs <- function(x) sum(x)
total_of <- function(x) sum(x) / 3
checked <- function(x) { stopifnot(x > 0); log(x) }
unported <- function(x) x
"""
EXAMPLES = """
x <- tiny:::secret
centre(x); centre(x, trim = 0.25); spread(x)
fit <- fit_line(1:4, x); predict(fit, c(0.5, 1.5))
doubled(bad_fit(x)); halved(guess(x))
scaler(2.5)(x); noisy(x); draw(x); which_top(x); root_of(2); box_of(x)
period(ts(x, frequency = 4)); titled(x); crashes(x); greedy(x); hangs(x); total_of(x); unported(x)
"""
PORT = """
import os, time
import numpy as np

def centre(x): return np.mean(x)
def spread(x): return np.std(x)
class FitLine:
    def __init__(self, x, y): self._slope = np.polyfit(x, y, 1)[0]
    @property
    def slope(self): return self._slope
    def predict(self, at): return self._slope * at
class Level:
    def __init__(self, level): self.level = level
def bad_fit(x): return Level(np.median(x))
def doubled(fit): return 2 * fit.level
def guess(x): return Level(np.mean(x) + 0.5)
def halved(fit): return fit.level / 2
def scaler(by): return lambda values: values * by
def noisy(x): return x
def draw(x): raise AssertionError("there is nothing to compare")
def which_top(x): return np.argmax(x)
def root_of(x): return x**0.5
def box_of(x): return {"low": x.min(), "high": x.max()}
def period(x): return x.frequency * np.mean(x)
def titled(x): return {"title": "a test"}
def crashes(x): os._exit(3)
def greedy(x): return np.ones(2**31).sum()
def hangs(x): time.sleep(60)
def total_from(x): return np.sum(x) / 3
def checked(x): return np.log(abs(x))
"""
STATUSES = {
    "agrees": "box_of centre fit_line period predict.line scaler",
    "differs": "bad_fit crashes greedy hangs root_of spread which_top",
    "inconclusive": "checked doubled draw guess halved noisy titled",
    "absent": "total_of unported",
}


@pytest.fixture(scope="module")
def library(r_package):
    namespace = 'exportPattern("^[a-z_]+$")\nS3method(predict, line)\nimport(stats, methods)'
    return r_package("tiny", CODE, EXAMPLES, namespace, suggests="utils,\n  nowhere (>= 1.2),")


@pytest.fixture(scope="module")
def first(library, tmp_path_factory):
    """The folder of one whole audit, which also recorded."""
    folder = tmp_path_factory.mktemp("audit")
    (folder / "tinyport.py").write_text(PORT)
    line = "-m rparity audit tiny tinyport --record kept --timeout 2 --out ."
    environment = os.environ | {"R_LIBS": library}
    done = subprocess.run([sys.executable, *line.split()], cwd=folder, env=environment)
    assert done.returncode == 1
    return folder


@pytest.fixture
def audit(library, command, tmp_path, monkeypatch):
    monkeypatch.setenv("R_LIBS", library)
    (tmp_path / "tinyport.py").write_text(PORT)
    return lambda rest: command("rparity", "audit", *shlex.split(rest), "--out=.", "--timeout=2")


def rows(folder):
    return {x["name"]: x for x in json.loads((folder / "parity.json").read_text())["exports"]}


def statuses(folder):
    return {name: row["status"] for name, row in rows(folder).items()}


def test_each_export_gets_its_status_and_its_reason(first):
    assert statuses(first) == {x: key for key, names in STATUSES.items() for x in names.split()}
    found = rows(first)
    assert found["doubled"]["reason"] == "its input comes from bad_fit, which differs"
    assert found["halved"]["reason"] == "an earlier step is random"
    assert found["noisy"]["reason"] == "R's answer is random"
    assert found["draw"]["reason"].startswith("R returns no value")
    assert found["centre"]["arguments_not_ported"] == ["trim"]
    assert found["centre"]["calls"] == {"agree": 1, "differ": 0, "inconclusive": 1}
    assert found["centre"]["coverage"] == {"reached": 1, "branches": 2}
    assert found["fit_line"]["outputs"] == {"compared": ["slope"], "not_compared": ["call"]}
    assert "√((n − 1)/n)" in found["spread"]["difference"]["diagnosis"][0]


def test_a_suggested_package_that_r_lacks_is_named(first):
    assert "tiny suggests nowhere, which R does not have" in (first / "parity.html").read_text()


@pytest.mark.parametrize(
    ("other", "verdict"), [("noisy", "INCONCLUSIVE"), ("spread", "FAILED"), ("unported", "FAILED")]
)
def test_an_audit_that_found_nothing_wrong_is_not_called_a_failure(first, audit, other, verdict):
    done = audit(f"tiny tinyport --replay {first}/kept --only centre --only {other}")
    assert done.returncode == 1
    assert f"\n{verdict}: 1 agree, 1 " in done.stdout


def test_the_pages_hold_no_data_and_the_scripts_run_alone(first, library):
    for name in ("parity.json", "parity.md", "parity.html"):
        text = (first / name).read_text()
        assert "4.125" not in text
        assert "predict.line" in text
    environment = os.environ | {"R_LIBS": library}
    for script, program, value in zip(
        rows(first)["bad_fit"]["difference"]["scripts"],
        ("Rscript", sys.executable),
        ("246917.17", "Level"),
        strict=True,
    ):
        assert value in subprocess.check_output(
            [program, first / script], env=environment, text=True
        )


def test_the_suggested_lines_settle_their_findings_in_a_replay(first, audit, no_r, tmp_path):
    no_r()
    only = "--only which_top --only root_of --only total_of"
    done = audit(f"tiny tinyport --replay {first}/kept --config {first}/suggested.toml {only}")
    assert (done.returncode, set(statuses(tmp_path).values())) == (0, {"agrees"})
    assert "recorded with R 4." in done.stdout


def test_with_a_baseline_only_what_got_worse_fails(first, audit, no_r, tmp_path):
    no_r()
    line = f"tiny tinyport --replay {first}/kept --baseline {first}/parity.json"
    assert audit(line).returncode == 0
    assert statuses(tmp_path) == statuses(first)
    (tmp_path / "tinyport.py").write_text(PORT.replace("_slope * at", "_slope + at"))
    done = audit(f"{line} --only predict.line --only spread --with-data")
    assert (done.returncode, done.stdout.count("WORSE")) == (1, 1)
    assert "4.125" in (tmp_path / "parity.html").read_text()


def test_a_folder_of_tests_gives_calls_and_errors_to_match(audit, tmp_path):
    (tests := tmp_path / "testthat").mkdir()
    (tests / "helper-data.R").write_text("one <- 1.5")
    (tests / "test-checked.R").write_text(
        'test_that("logs", { expect_equal(checked(one), 0); expect_error(checked(-one)) })'
    )
    audit("tiny tinyport --from testthat --only checked")
    row = rows(tmp_path)["checked"]
    assert (row["calls"]["agree"], row["reason"]) == (1, "R refuses the call, and the port answers")


def test_made_up_inputs_are_reported_apart(audit, tmp_path):
    (tmp_path / "tinyport.py").write_text(PORT.replace("return np.mean(x)", "return np.nanmean(x)"))
    assert audit("tiny tinyport --only centre --explore").returncode == 0
    row = rows(tmp_path)["centre"]
    assert (row["status"], row["explored"]["status"]) == ("agrees", "differs")


def test_compare_gives_each_side_its_own_object_and_writes_it_into_a_suite(
    audit, command, tmp_path
):
    mended = PORT.replace("np.median", "np.mean")
    (tmp_path / "tinyport.py").write_text(mended)
    (tmp_path / "use.R").write_text("library(tiny); doubled(bad_fit(c(1.5, 2, 7)))")
    line = "compare tiny::doubled tinyport:doubled --from use.R --examples 30 --write suite.py"
    assert command("rparity", *line.split()).returncode == 0
    assert command("rparity", "record", "suite.py").returncode == 0
    assert command("rparity", "verify", "suite.py", "--replay").returncode == 0
    (tmp_path / "tinyport.py").write_text(mended.replace("2 * fit", "3 * fit"))
    assert command("rparity", "verify", "suite.py", "--replay").returncode == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("nowhere tinyport", "the R package nowhere, which is not installed"),
        ("tiny nowhere", "nowhere is neither a module"),
        ("tiny tinyport --only center", "--only names 'center'"),
        ("tiny tinyport --config wrong.toml", "tinyport has no middle"),
        ("tiny tinyport --replay .", "no recording of an audit"),
        ("tiny tinyport --baseline wrong.toml", "not a parity.json"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_page(audit, tmp_path, line, cause):
    (tmp_path / "wrong.toml").write_text('[functions.centre]\nport = "middle"')
    (tmp_path / "parity.md").write_text("all agree")
    done = audit(line)
    assert (done.returncode, (tmp_path / "parity.md").exists()) == (2, False)
    assert cause in done.stderr
