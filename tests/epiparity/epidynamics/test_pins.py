"""Without the package, a pin of its fault rests on its recorded answer, never on our own R."""

import re
from dataclasses import replace

import pytest

import epiparity
from epiparity._kit.locations import R_SCRIPTS
from epiparity.epidynamics.agreement import pins
from epiparity.epidynamics.agreement.builds import skips_na
from epiparity.epidynamics.agreement.sides import our_version, port
from rparity import KnownDifference, RecordingError, RUnavailable
from rparity._r.function import missing_packages, with_options

PINS = [
    check.name.removeprefix("epidynamics/")
    for check in epiparity.checks
    if isinstance(check, KnownDifference) and check.name.startswith("epidynamics/")
]


def named(name):
    return next(check for check in epiparity.checks if check.name == f"epidynamics/{name}")


def without_the_package(name, **changes):
    pin = named(name)
    reference = with_options(pin.check.reference, requires=("notInstalled",))
    return replace(pin, check=replace(pin.check, reference=reference, **changes))


def scaled(run, factor):
    return lambda **call: run(**call) * factor


def refuse(**call):
    raise ValueError("refused")


@pytest.mark.parametrize("name", PINS)
def test_a_pin_is_held_to_the_original_s_recording_and_says_so(name):
    assert named(name).check.reference.fallback is None
    result = without_the_package(name).run()
    assert (result.status, result.reference) == ("known-difference", "recorded"), result
    assert re.match(r"from original, .*EpiDynamics 0\.3\.1", result.reference_detail)
    assert "held to the original's recorded answer" in str(result)


@pytest.mark.parametrize("name", [x for x in PINS if named(x).shows == "reference-error"])
def test_a_pinned_crash_fails_once_the_port_refuses_too(name):
    result = without_the_package(name, port=refuse).run()
    assert result.status == "failed"
    assert "no longer shows the difference" in result.message


def test_a_pinned_crash_is_held_to_the_recorded_error():
    pin = without_the_package("SEIRnStages/fault/one-infectious-stage")
    assert "object 'I14' not found" in pin.run().message
    assert replace(pin, at="another error").run().status == "failed"


def test_the_answer_given_in_place_of_a_crash_may_not_change():
    check = named("SEIRnStages/fault/one-infectious-stage/answer")
    assert check.run()
    assert not replace(check, port=scaled(check.port, 1.0001)).run()


def test_a_pinned_difference_in_values_fails_once_the_port_shares_the_fault():
    name = "SIRSinusoidalBirth/fault/ignores-options"
    result = without_the_package(name, port=port("SIRSinusoidalBirth")).run()
    assert "no longer shows the difference" in result.message


def test_a_pinned_claim_fails_once_the_port_leaves_the_recorded_answer():
    name = "SIRTermTimeForcing/fault/mean-beta"  # the claim itself is blind to a factor
    result = without_the_package(name, port=scaled(named(name).port, 1.0001)).run()
    assert result.status == "failed"
    assert "no longer gives the original's answer" in str(result)


@pytest.mark.parametrize("name", ["SIR/fault/underflow", "SIR/fault/coarse-default"])
def test_a_pin_with_neither_package_nor_recording_cannot_run(name, tmp_path, monkeypatch):
    monkeypatch.setattr(pins, "RECORDINGS", tmp_path)
    with pytest.raises(RecordingError, match="there is no recording"):
        without_the_package(name).run()


def test_a_recording_does_not_satisfy_a_run_that_requires_the_original():
    with pytest.raises(RUnavailable, match="the original is required"):
        without_the_package("SIR/fault/underflow").run(require_original=True)


def test_a_pin_is_live_where_the_package_is_installed(tmp_path, monkeypatch):
    monkeypatch.setattr(pins, "RECORDINGS", tmp_path)
    pin = named("SEIRnStages/fault/one-infectious-stage")
    if missing_packages(pin.check.reference):
        pytest.skip("EpiDynamics is not installed")
    assert pin.run().reference == "original"


@pytest.mark.parametrize("script", ["epidynamics.R", "epidynamics_random.R"])
def test_our_r_plants_no_error_of_the_original(script):
    assert not re.search(r"\bstop(ifnot)?\(", (R_SCRIPTS / script).read_text("utf-8"))


@pytest.mark.parametrize(
    "name",
    ["SIR/fault/underflow", "SISPairwiseApprox/fault/na", "SISPairwiseApprox/fault/error-of-x"],
)
def test_another_build_of_desolve_leaves_a_pin_about_na_to_its_recording(
    name, monkeypatch, tmp_path, record
):
    monkeypatch.setattr(pins, "skips_na", lambda: True)
    monkeypatch.setattr(pins, "_FOLDER_OF", lambda package: "installed")
    result = named(name).run()
    assert (result.status, result.reference) == ("known-difference", "recorded"), result
    assert "treats NA differently" in str(result)
    with pytest.raises(RecordingError, match="cannot record this fault"):
        record(named(name), tmp_path)


@pytest.mark.filterwarnings("ignore::rparity.RWarning")
def test_the_build_is_told_by_what_it_does_to_the_pairwise_model():
    """Our R version gives LSODA the same NA as the original does."""
    table = our_version("SISPairwiseApprox")(**named("SISPairwiseApprox/fault/na").example)
    assert skips_na() == (len(table.dropna()) == 101)
