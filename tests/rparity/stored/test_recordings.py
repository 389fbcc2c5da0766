"""Recording R's answers, and checking against them without R."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from rparity import Check, Distribution, RecordingError, RFunction

SUITE = """
check = Check("sd", sd, {port}, numbers, close, examples=[dict(x=[1.0, 2.0])])
known = KnownDifference("n", Check("_", sd, wrong), dict(x=[1.0, 3.0]), reason="divides by n")
sign = Property("sign", lambda run, x: (min(run(x=x), 0), 0), numbers, port=right, reference=sd)
"""


def test_record_then_replay_on_a_machine_without_r(suite, command, no_r, tmp_path):
    name = suite(SUITE.format(port="right"))
    assert (
        "Recorded 7 answers of R for 2 checks"
        in command("rparity", "record", name, "--examples=5").stdout
    )
    no_r()
    done = command("rparity", "verify", name, "--replay")
    assert done.returncode == 0, done.stdout
    assert "R was not run" in done.stdout
    sd, *_ = json.loads((tmp_path / "build/report/report.json").read_text())["checks"]
    assert (sd["reference"], sd["examples"]) == ("recorded", 6)
    assert (
        command("rparity", "verify", suite(SUITE.format(port="wrong")), "--replay").returncode == 1
    )
    next((tmp_path / "recordings/checks").glob("sd.*")).unlink()
    done = command("rparity", "verify", name, "--replay")
    assert done.returncode == 2
    assert "there is no recording" in done.stdout


def third(x):
    if x < 0:
        raise ValueError
    return x / 3


@pytest.fixture
def recorded(record, r, tmp_path):
    inputs = st.fixed_dictionaries({"x": st.floats(-1e9, 1e9)})
    check = Check("third", r("if (x < 0) stop('negative') else x / 3"), third, inputs)
    record(check, tmp_path / "kept", examples=20)
    return check, next((tmp_path / "kept").iterdir())


def test_answers_are_kept_to_the_last_bit_and_refusals_too(recorded):
    check, path = recorded
    result = check.run(replay=path.parent)
    assert (result.passed, result.examples, result.worst) == (True, 20, 0)
    assert result.refused > 0
    check.port = lambda x: np.nextafter(third(x), np.inf)
    assert not check.run(replay=path.parent).passed


def test_recording_again_changes_nothing(record, recorded):
    check, path = recorded
    before = path.read_text()
    record(check, path.parent, examples=20)
    assert path.read_text() == before


def test_a_checkout_with_other_line_ends_and_a_byte_order_mark_still_replays(recorded):
    check, path = recorded
    for file in (path, check.reference.source):
        file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    assert check.run(replay=path.parent).passed


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "is damaged"),
        (lambda text: "", "is damaged"),
        (lambda text: "[]", "is damaged"),
        (lambda text: text.replace("negative", "positive"), "checksum is wrong"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "has format 2"),
    ],
)
def test_a_damaged_recording_is_named(recorded, spoil, message):
    check, path = recorded
    path.write_text(spoil(path.read_text()))
    with pytest.raises(RecordingError, match=f"{path.name}.* {message}"):
        check.run(replay=path.parent)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.reference.source.write_text("f <- function(x) x"), "has changed since"),
        (lambda c: setattr(c, "reference", RFunction("abs")), "not of abs"),
        (lambda c: setattr(c, "to_reference", lambda a: {"x": a["x"] + 1}), "other arguments"),
        (lambda c: c.examples.append({"x": 0.125}), "lacks one of the check's fixed examples"),
        (lambda c: setattr(c, "tolerance", Distribution(draws=99)), "another number of draws"),
    ],
)
def test_a_stale_recording_is_named(recorded, change, message):
    check, path = recorded
    change(check)
    with pytest.raises(RecordingError, match=f"{path.name} is stale: .*{message}"):
        check.run(replay=path.parent)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.reference.source.write_text("f <- function(x) stop()"), "answered no example"),
        (lambda c: c.reference.source.write_text("f <- function(x) quit()"), "R quit"),
        (lambda c: setattr(c, "to_reference", lambda a: a["x"]), "must return a dict"),
        (lambda c: setattr(c, "inputs", c.inputs.map(lambda _: 1 / 0)), "The inputs raised"),
    ],
)
def test_a_failed_recording_says_why_and_keeps_the_old_one(record, recorded, change, message):
    check, path = recorded
    before = path.read_text()
    change(check)
    with pytest.raises(RecordingError, match=message):
        record(check, path.parent, examples=2)
    assert path.read_text() == before


def test_comments_and_layout_leave_a_recording_fresh(recorded):
    check, path = recorded
    code = "# A third.\n\nf<-function( x )  # of x\n  if (x < 0)\n    stop('negative') else x/3\n"
    check.reference.source.write_text(code)
    assert check.run(replay=path.parent).passed
    check.reference.source.write_text(code.replace("negative", "negative # or so"))
    with pytest.raises(RecordingError, match="has changed since"):
        check.run(replay=path.parent)


def test_a_recording_gives_the_versions_of_both_sides(record, r, tmp_path):
    reference = r("{ deSolve::rkMethod('rk4'); abs(x) }")
    check = Check("abs", reference, lambda x: np.abs(x), examples=[{"x": -1}])
    record(check, tmp_path / "kept")
    stored = json.loads(next((tmp_path / "kept").iterdir()).read_text())
    assert stored["versions"]["deSolve"] == r("packageDescription(x)$Version")(x="deSolve")
    # The port is defined here, so it is also part of epiparity if this checkout is installed.
    stored["port_packages"].pop("epiparity", None)
    assert stored["port_packages"] == {"numpy": np.__version__}


def test_a_folder_that_cannot_be_written_is_named(record, recorded):
    check, path = recorded
    with pytest.raises(RecordingError, match=f"cannot write {path}"):
        record(check, path, examples=2)


STAND_IN = """
ours = RFunction("stats::sd", origin="r_scripts")
original = RFunction("sd", requires={requires}, fallback=ours)
check = Check("sd", original, right, numbers, close)
"""


def test_a_stand_in_replaces_an_original_only_when_told_to(suite, command, tmp_path):
    def record_with(requires, *options):
        name = suite(STAND_IN.format(requires=requires))
        return command("rparity", "record", name, "--examples=2", *options)

    assert record_with([]).returncode == 0
    path = next((tmp_path / "recordings/checks").iterdir())
    before = path.read_text()
    refused = record_with(["absent"])
    assert (refused.returncode, path.read_text()) == (2, before)
    assert "Install absent in R, or pass --replace-originals" in refused.stderr
    told = record_with(["absent"], "--replace-originals")
    assert (told.returncode, json.loads(path.read_text())["origin"]) == (0, "r_scripts")
    assert "the recording of the original sd, is replaced" in told.stdout
    assert "The original absent is not installed" in told.stdout


def test_what_counts_as_the_loss_of_an_original(record, r, tmp_path):
    def record_with(reference):
        check = Check("abs", reference, lambda x: abs(x), examples=[{"x": -1}])
        return record(check, tmp_path / "kept").examples

    ours = r("abs(x)")
    falls_back = RFunction("abs", requires=["absent"], fallback=ours)
    assert record_with(falls_back) == record_with(falls_back) == record_with(ours) == 1
    assert record_with(RFunction("abs")) == 1
    unlabelled = RFunction("abs", requires=["absent"], fallback=RFunction("base::abs"))
    for stand_in in (ours, falls_back, unlabelled):
        with pytest.raises(RecordingError, match="the recording of the original abs, is kept"):
            record_with(stand_in)
    next((tmp_path / "kept").iterdir()).write_text("{")
    with pytest.raises(RecordingError, match="may be of the original, is kept"):
        record_with(falls_back)
    assert record_with(RFunction("abs")) == 1


def test_a_sourced_recording_without_a_digest_of_its_code_still_opens(tmp_path):
    folder, source = Path(__file__).parent / "format-1", tmp_path / "half.R"
    check = Check("half", RFunction("half", source=source), lambda x: x / 2)
    source.write_text("half <- function(x) x / 2\n")
    assert check.run(replay=folder).passed
    source.write_text("half <- function(x) x / 3\n")
    with pytest.raises(RecordingError, match="has changed since"):
        check.run(replay=folder)


def test_a_recording_of_format_1_still_opens():
    """Users keep these files. This one is never renewed; a new format gets a file of its own."""
    result = Check("every type", RFunction("identity"), lambda x: x).run(
        replay=Path(__file__).parent / "format-1"
    )
    assert (result.passed, result.examples) == (True, 1)
