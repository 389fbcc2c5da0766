"""What a report says: notes, versions, and other people's text."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

from rparity import CheckResult
from rparity._report.entry import entry
from rparity._report.page import as_html
from rparity._report.summary import report
from rparity._report.terminal import as_text
from rparity._report.verdict import Verdict

RUN = {"suite": "s", "seed": 0, "examples": 1, "replay": False, "seconds": 0}
FORMAT_1 = (
    "format verdict finished suite seed examples replay seconds r_packages environment checks"
)
FORMAT_1_CHECK = """name status reference examples reference_detail refused excused blocked reason
message counterexample counterexample_text replay warnings missing_packages seconds worst"""


def passed(name, **fields):
    result = CheckResult(name=name, status="passed", reference="original", **fields)
    return entry(Verdict(result, highlights=[f"Note: {note}" for note in result.notes]))


def test_a_note_that_many_share_is_printed_once_and_a_flood_is_cut():
    checks = [passed(f"c{i}", notes=["tsp was dropped.", f"<Own {i}>."]) for i in range(100)]
    found = report(checks, RUN, {"R": "4.2.2"})
    text = as_text(found, verbose=False)
    assert text.count("tsp was dropped") == 1
    assert "Note on c0 and 99 more checks: tsp was dropped.\n  Note on c0: <Own 0>." in text
    assert text.count("Note on") == 4
    assert "Note on c99: <Own 99>." in as_text(found, verbose=True)
    assert "Note: &lt;Own 99&gt;." in as_html(found)
    assert found["checks"][99]["notes"] == ["tsp was dropped.", "<Own 99>."]


@pytest.mark.parametrize("options", [[], ["-n", "2"]])
def test_pytest_prints_the_notes_of_checks_that_held(suite, command, options):
    code = """
    checks = [Check(name, lambda: 1, lambda: 1, examples=[{}], explore=True) for name in "abc"]
    """
    done = command("pytest", suite(code), *options)
    assert "3 passed" in done.stdout
    assert done.stdout.count("and 2 more checks: Not explored, since") == 1


def test_every_r_package_that_a_check_used_has_its_version():
    checks = [passed("a", r_packages={"survival": "3.5-3"}), passed("b")]
    found = report(checks, RUN, {"R": "4.2.2", "deSolve": "1.34", "absent": None})
    assert found["r_packages"] == ["deSolve", "absent", "survival"]
    assert found["environment"]["survival"] == "3.5-3"
    for text in (as_text(found, verbose=False), as_html(found)):
        assert "Live: R 4.2.2, deSolve 1.34, survival 3.5-3." in text


def test_a_package_that_a_sourced_function_calls_is_in_the_report(suite, command, r, tmp_path):
    source = r("{ deSolve::rkMethod('rk4'); x }").source.name
    code = f"a = Check('a', RFunction('f', source={source!r}), lambda x: x, examples=[dict(x=1)])"
    done = command("rparity", "verify", suite(code), "--out=.")
    version = r("packageDescription(x)$Version")(x="deSolve")
    assert f"deSolve {version}" in done.stdout
    assert json.loads((tmp_path / "report.json").read_text())["environment"]["deSolve"] == version


def test_a_report_names_the_ports_distribution_and_keeps_format_1(suite, command, tmp_path):
    name = suite("a = Check('a', sd, right, numbers, close)")
    done = command("rparity", "verify", name, "--examples=2", "--out=.")
    assert f"The ports use numpy {np.__version__}." in done.stdout
    found = json.loads((tmp_path / "report.json").read_text())
    assert (
        found["port_packages"] == found["checks"][0]["port_packages"] == {"numpy": np.__version__}
    )
    assert found["format"] == 1
    assert set(FORMAT_1.split()) <= found.keys()
    assert set(FORMAT_1_CHECK.split()) <= found["checks"][0].keys()


ESCAPES = r"""
import warnings
codes = "\x1b[2J\x9b\u202e"

def refuses(x):
    raise ValueError("port" + codes)

in_r = Check("r", RFunction("f", source="refuses.R"), lambda: 1, examples=[{}])
in_python = Check("python", lambda x: x, refuses, examples=[{"x": 1}])
warns = Check("warns", lambda: 1, lambda: warnings.warn(codes) or 1, examples=[{}])
skipped = Check("skipped", sd, right, skip=codes)
"""


def test_escape_codes_are_shown_as_text(suite, command, tmp_path):
    (tmp_path / "refuses.R").write_text(r'f <- function() stop("from R\033[31m\r")')
    name = suite(ESCAPES)
    texts = [
        command("rparity", "verify", name, "--out=.").stdout,
        command("pytest", name, "-rs", "--color=no").stdout,
        (tmp_path / "report.html").read_text(),
        "".join(ElementTree.parse(tmp_path / "junit.xml").getroot().itertext()),
    ]
    for text in texts:
        assert r"from R\x1b[31m" in text
        assert r"port\x1b[2J\x9b\u202e" in text
        assert not set("\x1b\x9b\u202e") & set(text)


def test_escape_codes_in_an_import_error_are_shown_as_text(suite, command):
    done = command("rparity", "verify", suite(r"raise ValueError('\x1b[2J')"))
    assert r"ValueError: \x1b[2J" in done.stderr
