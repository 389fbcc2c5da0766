"""Both run to the end. How fast is the benchmark's business, not a test's."""

import subprocess
import sys

from epiparity.bench import _timing
from epiparity.epidynamics._references import original
from epiport.epidynamics import SIRTauLeap


def test_a_row_has_both_sides_and_their_ratio(monkeypatch):
    monkeypatch.setattr(_timing, "SECONDS", 0)
    example = {**SIRTauLeap.example, "end_time": 20}
    python = _timing.in_python(lambda: SIRTauLeap(**example))
    r = _timing.in_r(original("SIRTauLeap"), example)
    assert min(*python, *r) > 0
    assert f"{r.seconds / python.seconds:,.1f}×" in str(_timing.Row("leap", python, r))


def test_figures_without_the_data_say_what_is_left_out(tmp_path, monkeypatch):
    monkeypatch.delenv("EPIPARITY_DATA", raising=False)
    line = [sys.executable, "-m", "epiparity.figures", "--out", tmp_path]
    assert "set EPIPARITY_DATA" in subprocess.check_output(line, text=True)
    papers = {path.name.partition("-")[0] for path in tmp_path.glob("*.png")}
    assert papers == {"abreu", "costa", "vasconcelos"}
