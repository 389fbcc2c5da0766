"""It runs to the end. How fast is the benchmark's business, not a test's."""

from epiparity.epidynamics.agreement.sides import original
from epiport.epidynamics import SIRTauLeap
from maintenance.bench import _timing


def test_a_row_has_both_sides_and_their_ratio(monkeypatch):
    monkeypatch.setattr(_timing, "SECONDS", 0)
    example = {**SIRTauLeap.example, "end_time": 20}
    python = _timing.in_python(lambda: SIRTauLeap(**example))
    r = _timing.in_r(original("SIRTauLeap"), example)
    assert min(*python, *r) > 0
    assert f"{r.seconds / python.seconds:,.1f}×" in str(_timing.Row("leap", python, r))


def test_an_absent_package_has_no_version():
    versions = _timing.r_versions(packages=["stats", "NoSuchPackage"])
    assert versions == {"R": versions["stats"], "stats": versions["R"], "NoSuchPackage": None}
    assert versions["R"][0].isdigit()
