"""Real calls, from a script and from the help pages of a package made for the purpose."""

import subprocess
import textwrap

import pytest

from rparity import RFunction
from rparity._errors import SuiteError
from rparity._inputs import harvest
from rparity._r.session import session


@pytest.fixture
def calls_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(function, code):
        (tmp_path / "script.R").write_text(textwrap.dedent(code))
        return harvest.from_script(function, tmp_path / "script.R")

    return run


def plain(calls):
    return [{name: getattr(x, "tolist", lambda x=x: x)() for name, x in c.items()} for c in calls]


def test_only_the_arguments_given_are_kept_under_the_methods_names(calls_in):
    found = calls_in(
        RFunction("stats::quantile"),
        """
        rm(list = ls())
        quantile(c(1, 2), 0.5, na.r = TRUE)
        stop("on we go")
        lapply(list(c(3, 4), c(3, 4)), stats::quantile, type = 6)
        quit()
        """,
    )
    assert plain(found.calls) == [
        {"x": [1, 2], "probs": 0.5, "na.rm": True},
        {"x": [3, 4], "type": 6},
    ]
    assert "quit" in found.problems[0]


def test_a_script_may_source_the_function_and_each_argument_is_evaluated_once(calls_in, r):
    function = r("f <- function(x, ...) x")
    code = f"""
        n <- 0
        {{ source('{function.source.name}'); f(n <- n + 1, 5, fun = mean) }}
        f(n)
    """
    assert calls_in(function, code).calls == [{"x": 1, "..1": 5}, {"x": 1}]


def test_a_models_arguments_are_looked_up_in_its_data(calls_in):
    code = """
        w <- c(9, 9, 9)
        d <- data.frame(x = 1:3, y = c(2, 1, 4), w = c(1, 2, 3))
        stopifnot(nobs(lm(y ~ x, d, subset = x > 1, weights = w)) == 2)
    """
    (call,), problems, *_ = calls_in(RFunction("stats::lm"), code)
    assert (call["formula"], list(call["weights"]), problems) == ("y ~ x", [1, 2, 3], [])
    assert list(call["subset"]) == [False, True, True]


@pytest.mark.parametrize(
    ("code", "why"),
    [("1 + 1", "made no call"), ("read.csv('absent.csv')", "cannot open"), ("(", "end of input")],
)
def test_a_script_with_no_call_is_refused_with_the_cause(calls_in, code, why):
    with pytest.raises(SuiteError, match=why):
        calls_in(RFunction("stats::mad"), code)


@pytest.fixture
def install(tmp_path, monkeypatch):
    library, package = tmp_path / "library", tmp_path / "halves"
    for folder in (library, package / "R", package / "man"):
        folder.mkdir(parents=True)
    (package / "NAMESPACE").write_text("export(half)\n")
    (package / "R/half.R").write_text("half <- function(x) x / 2\n")
    monkeypatch.setenv("R_LIBS", str(library))
    monkeypatch.setattr(session, "_versions", {})

    def run(version, examples):
        fields = (
            "Title: T\nDescription: D.\nLicense: MIT\nAuthor: A\nMaintainer: A <a@example.org>\n"
        )
        (package / "DESCRIPTION").write_text(f"Package: halves\nVersion: {version}\n{fields}")
        page = (
            "\\name{half}\\alias{half}\\title{T}\\description{D}\\examples{\n" + examples + "\n}\n"
        )
        (package / "man/half.Rd").write_text(page)
        subprocess.run(
            ["R", "CMD", "INSTALL", "-l", library, package], check=True, capture_output=True
        )
        session.stop()
        session._versions.clear()

    yield run
    session.stop()


@pytest.mark.slow
def test_examples_run_in_a_scratch_folder_within_a_limit_and_are_kept_by_version(
    install, tmp_path, monkeypatch
):
    (work := tmp_path / "work").mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setattr(harvest, "_OWN_PAGE_SECONDS", 2.0)
    half, marker = RFunction("halves::half"), tmp_path / "ran"
    install(
        "1.0",
        f"""
        cat("again\\\\n", file = "{marker}", append = TRUE)
        writeLines("litter", "litter.txt")
        half(1)
        \\dontrun{{half(2)}}
        half(3)
        repeat {{}}
        half(4)
        """,
    )
    for _ in range(2):
        found = harvest.from_help_pages(half)
        assert found.calls == [{"x": 1}, {"x": 3}]
        assert "did not run to their end" in found.problems[0]
    assert marker.read_text() == "again\n"
    assert list(work.iterdir()) == []

    install("1.1", "half(5)")
    assert harvest.from_help_pages(half).calls == [{"x": 5}]
    for kept in (tmp_path / ".rparity/harvest").iterdir():
        kept.write_text("{ damaged")
    assert harvest.from_help_pages(half).calls == [{"x": 5}]
