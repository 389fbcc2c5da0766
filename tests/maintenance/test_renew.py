import json

import pytest

from epiparity.epidynamics.agreement.sides import our_version
from epiparity.epidynamics.inputs import recorded
from maintenance import renew
from rparity import RError


@pytest.fixture
def recording(tmp_path, monkeypatch):
    """A copy of the first case whose values are stale."""
    case = recorded.read_cases()[0]
    path = tmp_path / "recording.json"
    path.write_text(json.dumps({"format": 1, "cases": [case | {"values": []}]}))
    for module in (recorded, renew):
        monkeypatch.setattr(module, "RECORDING", path)
    return path, case


def test_a_renewed_file_holds_r_s_values_and_versions(recording, monkeypatch):
    path, case = recording
    monkeypatch.setattr(renew, "_versions", lambda: {"package": "a stand-in"})
    monkeypatch.setattr(renew, "original", lambda model, fallback: our_version(model))
    assert renew.main() == 0
    (renewed,) = recorded.read_cases()
    assert renewed["values"][-1] == pytest.approx(case["values"][-1], rel=1e-9)
    assert json.loads(path.read_text())["recorded_with"] == {"package": "a stand-in"}
    assert list(path.parent.iterdir()) == [path]


def test_without_the_original_nothing_is_written(recording, monkeypatch, capsys):
    path, _ = recording
    before = path.read_text()

    def absent():
        raise RError("the R package EpiDynamics is not installed")

    monkeypatch.setattr(renew, "_versions", absent)
    assert renew.main() == 2
    assert "EpiDynamics is not installed" in capsys.readouterr().err
    assert path.read_text() == before
