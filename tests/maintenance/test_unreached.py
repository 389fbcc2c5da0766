"""Each branch of the originals is reached by a check, or has a reason that is still needed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import epiparity.epidynamics
from epiparity.epidynamics.agreement.sides import original
from epiparity.epidynamics.inputs.recorded import help_examples
from maintenance.unreached import REASONS, UnreachedBranch, complaints
from rparity import Property
from rparity._checks.base import spec_of
from rparity._r.function import missing_packages

PAGE = Path(__file__).parents[2] / "docs/our-coverage.md"


def measured(folder, package, *arguments):
    line = [sys.executable, "-m", "rparity", "verify", *arguments, "--jobs=1", "--out=."]
    done = subprocess.run(line, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    coverage = json.loads((folder / "report.json").read_text("utf-8"))["coverage"]
    return [function for function in coverage if function["name"].startswith(f"{package}::")]


@pytest.mark.slow
def test_every_branch_of_lm_is_reached_or_has_a_reason(tmp_path):
    coverage = measured(tmp_path, "stats", "epiparity.lm", "-k", "not nist")
    assert {"stats::lm", "stats::summary.lm", "stats::predict.lm"} <= {x["name"] for x in coverage}
    assert list(complaints(coverage)) == []


@pytest.mark.slow
def test_every_branch_of_epidynamics_is_reached_or_has_a_reason(tmp_path):
    if missing_packages(original("SIR")):
        pytest.skip("EpiDynamics is not installed")
    # The fixed examples and the pins are enough, so the seed of a run does not matter.
    checks = [
        f"--check={check.name}"
        for check in epiparity.epidynamics.checks
        if not isinstance(check, Property) and any(x.covers for x in spec_of(check).r_functions)
    ]
    coverage = measured(tmp_path, "EpiDynamics", "epiparity", "--examples=1", *checks)
    without_branches = {"SIS2RiskGroups", "SIRTauLeap"}
    models = {x["name"].removeprefix("EpiDynamics::") for x in coverage}
    assert models == help_examples().keys() - without_branches
    assert list(complaints(coverage)) == []


def judged(unreached, *branches):
    function = {
        "name": "pkg::f",
        "source": ["f <- function(a, b) {", "if (a >", "  1) 1 else if (b) 2", "}"],
        "unreached": [{"condition": condition} for condition in unreached],
    }
    return list(complaints([function], {"a reason": list(branches)}))


def test_a_branch_needs_a_reason_of_its_own():
    assert judged(["a > 1"], UnreachedBranch("pkg::f", "a > 1")) == []
    assert judged(["a > 1"], UnreachedBranch("pkg::f", "a >…")) == []
    assert judged(["a > 1"]) == ["pkg::f: a > 1 is never true, and no reason is given"]
    assert len(judged(["a > 1", "a > 1 && b"], UnreachedBranch("pkg::f", "a > 1"))) == 1
    assert len(judged(["a > 1"], UnreachedBranch("other::f", "a > 1"))) == 1


def test_a_reason_is_stale_once_its_branch_is_reached_or_gone():
    assert judged([], UnreachedBranch("pkg::f", "b")) == [
        "pkg::f: b has a reason, but is reached or gone"
    ]
    assert len(judged([], UnreachedBranch("pkg::f", "gone"))) == 1
    assert judged([], UnreachedBranch("pkg::g", "b")) == ["pkg::g has a reason, but never ran"]


def test_a_reason_for_some_versions_of_r_is_judged_where_the_code_has_its_condition():
    assert judged([], UnreachedBranch("pkg::f", "later", in_every_r=False)) == []
    assert len(judged([], UnreachedBranch("pkg::f", "!(a > 1)", in_every_r=False))) == 1


def test_the_manual_gives_every_reason():
    page = PAGE.read_text("utf-8")
    assert [reason for reason in REASONS if f"| {reason} |" not in page] == []
