"""The verdict as the command gives it, and what the user can settle there."""

import json
import shlex
from xml.etree import ElementTree

import pytest

from rparity._checks.configuration import Configuration
from rparity._errors import SuiteError

REFERENCE = """
totals <- function(x) list(total = sum(x), peak = which.max(x), mean = mean(x), title = "t")
long <- function(to) length(numeric(if (isTRUE(to > 20)) 1e9 else 1)) + to
sir <- function(t, y, parms) with(as.list(c(y, parms)), {
  infection <- beta * S * I
  list(c(-infection, infection - gamma * I, gamma * I), incidence = infection)
})
"""
PORTS = """
import numpy as np

def totals(x): return {"total": np.sum(x), "mean": np.mean(x)}
def title(x): return {"title": "t"}
def peak(x): return {"peak": np.nanargmax(x), "mean": np.mean(x) + 1}
def long(to): return 1 + to
def sir(t, y, parms):
    infection = parms["beta"] * y["S"] * y["I"]
    return [-infection, infection - parms["gamma"] * y["I"], parms["gamma"] * y["R"]], infection
def like_odeint(u, t, beta, gamma):
    return np.array([-beta * u[0] * u[1], beta * u[0] * u[1] - gamma * u[1], gamma * u[1]])
"""
SOLVING = """source("reference.R")
deSolve::ode(c(S = 0.99, I = 0.01, R = 0), 0:30, sir, c(beta = 0.5, gamma = 0.2))
"""


@pytest.fixture
def rparity(tmp_path, command):
    for name, text in {"reference.R": REFERENCE, "ports.py": PORTS, "solving.R": SOLVING}.items():
        (tmp_path / name).write_text(text)
    return lambda line: command("rparity", *shlex.split(line))


@pytest.fixture
def compare(rparity):
    return lambda rest: rparity(f"compare --source reference.R --examples 40 {rest}")


def test_an_inconclusive_run_exits_with_1_and_says_so_everywhere(compare, tmp_path):
    done = compare("totals ports.py:title --write suite.py")
    assert done.returncode == 1
    assert not (tmp_path / "suite.py").exists()
    verdict, *beneath = done.stdout[done.stdout.index("INCONCLUSIVE:") :].splitlines()
    assert "1 inconclusive; 1 of 4 outputs on 40 of 40 inputs" in verdict
    assert len(beneath) <= 5
    report = json.loads((tmp_path / "build/report/report.json").read_text())
    (check,) = report["checks"]
    assert report["verdict"] == check["status"] == "inconclusive"
    assert check["outputs"] == {"compared": ["title"], "not_compared": ["total", "peak", "mean"]}
    case = ElementTree.parse(tmp_path / "build/report/junit.xml").find(".//testcase")
    assert case.find("failure").get("message").startswith("Inconclusive")
    assert case.find(".//property").get("value") == "1 of 4 outputs on 40 of 40 inputs"
    assert "Inconclusive (1)" in (tmp_path / "build/report/report.html").read_text()


@pytest.mark.slow
def test_a_written_suite_fails_once_the_port_loses_an_output(compare, rparity, command, tmp_path):
    assert compare("totals ports.py:totals --write suite.py").returncode == 0
    assert rparity("record suite.py").returncode == 0
    assert rparity("verify suite.py --replay").returncode == 0
    (tmp_path / "ports.py").write_text(PORTS.replace(', "mean": np.mean(x)}', "}"))
    for done in (rparity("verify suite.py --replay"), command("pytest", "suite.py")):
        assert done.returncode == 1
        assert "The outputs differ at result$mean" in done.stdout


@pytest.mark.slow
def test_findings_are_settled_in_a_file_and_carried_into_the_suite(compare, rparity, tmp_path):
    settings = tmp_path / "parity.toml"
    line = "totals ports.py:peak --config parity.toml --write suite.py"
    settings.write_text('[functions.totals]\nzero_based = ["peak"]')
    assert "Values differ at result['mean']" in compare(line).stdout
    for more in ('ignore = ["mean"]', 'known = "ours is 1 more"'):
        settings.write_text(f'[defaults]\n{more}\n[functions.totals]\nzero_based = ["peak"]')
        assert compare(line).returncode == 0
        assert rparity("verify suite.py").returncode == 0
    assert "ours is 1 more" in (tmp_path / "suite.py").read_text()
    mended = compare("totals ports.py:totals --config parity.toml")
    assert (mended.returncode, "No difference was found" in mended.stdout) == (1, True)


@pytest.mark.slow
def test_a_desolve_model_is_compared_by_its_derivatives(compare, rparity):
    done = compare("sir ports.py:sir --from solving.R")
    assert done.returncode == 1
    assert "Values differ at result['derivatives']['dR/dt']" in done.stdout
    assert compare("sir ports.py:like_odeint --from solving.R --write suite.py").returncode == 0
    assert rparity("verify suite.py").returncode == 0


def test_going_over_rs_memory_costs_one_input(compare):
    done = compare("long ports.py:long --r-memory 0.5")
    assert done.returncode == 0
    assert "R ran out of memory. Its limit is 0.5 GB, which --r-memory" in done.stdout


def read(tmp_path, text):
    (tmp_path / "c.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return Configuration.read(tmp_path / "c.toml")


@pytest.mark.parametrize("heading", ["t.test", '"t.test"', '"stats::t.test"'])
def test_a_functions_keys_add_to_the_defaults(tmp_path, heading):
    text = f"""\ufeff[defaults]\r\nignore = ["call"]\r\nrtol = 1e-3\r
        [functions.{heading}]\r\nignore = ["method"]\r\nrtol = 0\r\nbounds = {{ mu = [0, 1] }}"""
    configuration = read(tmp_path, text)
    settled = configuration.of("stats::t.test")
    assert (settled.ignore, settled.rtol) == (["call", "method"], 0)
    assert settled.bounds == {"mu": [0, 1]}
    assert configuration.of("base::t").rtol == 1e-3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rtol = 1", "the top level has an unknown key 'rtol'"),
        ("[function.f]", "Did you mean functions"),
        ("[functions.f]\nzerobased = []", "Did you mean zero_based"),
        ("[functions]\nrtol = 1", "rtol must be a table"),
        ("[functions.f]\nignore = 'call'", "ignore must be a list"),
        ("[defaults]\nrtol = '1e-6'", "rtol must be a number"),
        ("[defaults]\nbounds = { n = [9, 2] }", "the least and the greatest"),
        ("[defaults]\nknown = ''", "known must be the reason"),
        ("[defaults]\nrtol = 1,5", "line 2"),
        ("[defaults]\nknown = 'é'".encode("utf-16"), "not UTF-8"),
    ],
)
def test_a_mistake_in_the_configuration_is_named(tmp_path, text, cause):
    with pytest.raises(SuiteError, match=cause):
        read(tmp_path, text)
