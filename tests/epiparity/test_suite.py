"""The suite as a whole: what it promises of every check, and `rparity verify epiparity`."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import epiparity
from epiport import epidynamics
from epiport.modelling import Model
from rparity import Check, KnownDifference
from rparity._checks.base import spec_of

ROOT = Path(__file__).parents[2]
R_FILES = sorted([*ROOT.glob("r_scripts/*.R"), *ROOT.glob("harness/maintenance/**/*.R")])
_CHECKS = [x.check if isinstance(x, KnownDifference) else x for x in epiparity.checks]


def verify(folder, *arguments, **options):
    line = [sys.executable, "-m", "rparity", "verify", *arguments]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, **options)


@pytest.mark.slow
def test_beta_off_by_a_ten_thousandth_fails_and_says_where_and_why(tmp_path):
    (tmp_path / "broken.py").write_text(
        "from epiparity.epidynamics.agreement import checks\n"
        "from epiport.epidynamics import SIR\n"
        "right = SIR.equations\n"
        "SIR.equations = lambda t, S, I, R, beta, gamma: right(t, S, I, R, beta * 1.0001, gamma)\n"
    )
    done = verify(tmp_path, "broken.py", "--check=epidynamics/SIR/agrees")
    assert done.returncode == 1
    for part in ("Values differ at result['", " at time ", "reference ", "port ", "the allowance"):
        assert part in done.stdout
    assert "pars = {'beta': " in done.stdout
    assert "broken.py --check=epidynamics/SIR/agrees --seed=0" in done.stdout


def test_without_r_it_exits_2_with_the_cure(tmp_path):
    done = verify(tmp_path, "epiparity", env={"PATH": str(tmp_path)})
    assert done.returncode == 2
    assert "R is not installed" in done.stderr
    assert "rparity setup" in done.stderr


def test_all_27_models_are_held_to_the_original_and_to_its_recordings():
    models = [x for x in epidynamics.__all__ if isinstance(getattr(epidynamics, x), Model)]
    names = {check.name for check in _CHECKS}
    assert len(models) == 27
    for model in models:
        assert f"epidynamics/{model}/agrees" in names
        assert any(name.startswith(f"epidynamics/{model}/recorded") for name in names)


@pytest.mark.parametrize(
    "name",
    [
        *("deep", "abreu", "bezerra", "costa", "lm", "ridenti", "streams", "vasconcelos"),
        *("bezerra.deep", "ridenti.deep", "epidynamics.random", "epidynamics.random.deep"),
        *(f"epidynamics.{x}" for x in ("agreement", "faults", "recorded", "sir", "balances")),
        *(f"epidynamics.{x}" for x in ("equilibria", "reductions", "ensembles")),
        "epidynamics.mean_transmission",
    ],
)
def test_each_released_suite_name_gives_checks_that_verify_deep_runs(name):
    checks = set(import_module(f"epiparity.{name}").checks)
    assert checks
    assert checks <= set(import_module("epiparity.deep").checks)


def test_every_tolerance_gives_its_reason():
    def reasons(tolerance):
        parts = tolerance.values() if isinstance(tolerance, dict) else [tolerance]
        return [x.reason for x in parts if not callable(x) and str(x) != "exact"]

    assert [check.name for check in _CHECKS if not all(reasons(check.tolerance))] == []


def test_no_agreement_with_r_runs_on_fewer_examples_than_asked():
    with_r = [
        x for x in _CHECKS if isinstance(x, Check) and spec_of(x).basis in ("original", "r_scripts")
    ]
    assert [check.name for check in with_r if check.effort < 1] == []


@pytest.mark.parametrize("script", R_FILES, ids=lambda x: x.name)
def test_each_r_script_runs_under_rscript_alone(script, tmp_path):
    assert subprocess.run(["Rscript", script], cwd=tmp_path).returncode == 0
