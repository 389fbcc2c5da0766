"""R starts, finds the user's packages and gives the same answers, whatever their start-up files."""

import os
import subprocess

import pytest

from rparity import RFunction, RUnavailable, RWarning
from rparity._r import startup
from rparity._r.installation import r_home


def test_a_profile_that_prints(their_r):
    their_r.profile("cat('Welcome, \\xe9\\n= , \"'); message('to R'); sink(nullfile())")
    assert RFunction("sum")([1, 2]) == 3
    assert their_r.doctor()[0] == 0


def test_r_home_through_a_link(their_r, tmp_path, monkeypatch):
    home = r_home()
    (tmp_path / "current").symlink_to(home)
    monkeypatch.setenv("R_HOME", str(tmp_path / "current"))
    assert r_home() == home
    assert RFunction("sum")([1, 2]) == 3


@pytest.mark.parametrize("variable", ["R_PROFILE_USER", "R_PROFILE"])
def test_answers_do_not_depend_on_a_profile(their_r, r, tmp_path, monkeypatch, variable):
    (tmp_path / "habits.R").write_text("""
        options(contrasts = c('contr.sum', 'contr.poly'), digits = 3, OutDec = ',', warn = 2)
        options(na.action = 'na.fail', defaultPackages = 'utils')
        library(splines)
        mean <- cat <- local <- c <- writeBin <- function(...) 0
        .First <- function() RNGkind('Wichmann-Hill')
        Sys.setenv(TZ = 'Asia/Tokyo')
    """)
    monkeypatch.setenv(variable, str(tmp_path / "habits.R"))
    their_r.renviron("R_DEFAULT_PACKAGES=utils\nLANGUAGE=de\nLC_ALL=C\nPYTHONHOME=/nowhere")
    fit = r("coef(lm(y ~ g, list(y = c(1, 3, NA), g = c('a', 'b', 'b'))))")()
    assert fit.to_dict() == pytest.approx({"(Intercept)": 1, "gb": 2})
    assert r("format(mean(c(pi, pi)))")() == "3.141593"
    assert r("c(exists('bs'), RNGkind()[1], format(.POSIXct(60)), toupper('é'))")().tolist() == [
        *("FALSE", "Mersenne-Twister", "1970-01-01 00:01:00", "É")
    ]
    with pytest.warns(RWarning, match="NaNs produced"):
        RFunction("sqrt")(-1.0)


def test_variables_from_renviron_reach_the_function(their_r):
    their_r.renviron("CASES_FOLDER='/data/a=b é'")
    assert RFunction("Sys.getenv")("CASES_FOLDER") == "/data/a=b é"


def test_variables_that_are_not_utf_8(their_r, tmp_path, monkeypatch):
    monkeypatch.setenv("PLACE", os.fsdecode(b"caf\xe9"))
    monkeypatch.setenv(os.fsdecode(b"CAF\xc9"), "1")
    monkeypatch.setenv("PATH", os.environ["PATH"] + os.fsdecode(b":/caf\xe9"))
    (tmp_path / ".Renviron").write_bytes(b"TOWN=Rem\xedgio\nS\xc3O=2\n")
    their_r.profile(r"Sys.setenv(STATE = 'Para\xedba')")
    read = RFunction.inline("function() { Sys.setenv(PLACE = 'changed'); as.list(Sys.getenv()) }")
    seen = read()
    assert (seen["TOWN"], seen["STATE"], seen[r"S\xc3O"]) == (r"Rem\xedgio", r"Para\xedba", "2")
    assert RFunction("Sys.getenv")("PLACE") == r"caf\xe9"
    assert RFunction("Sys.which")("sh").item()


def test_rpy2_starts_no_rscript_of_its_own(their_r, tmp_path):
    their_r.profile(f"Sys.setenv(R_TESTS = '{tmp_path}/count.R')")  # each later R sources it
    (tmp_path / "count.R").write_text(f"cat('R\\n', file = '{tmp_path}/starts', append = TRUE)\n")
    assert RFunction("sum")([1, 2]) == 3
    assert (tmp_path / "starts").read_text() == "R\n"


@pytest.mark.slow
def test_r_libs_in_renviron_does_not_hide_the_private_library(their_r):
    for name, library in [("tiny", their_r.private), ("theirs", their_r.library)]:
        their_r.publish(name)
        their_r.install(name, library)
    their_r.renviron(f"R_LIBS={their_r.library}")
    assert RFunction("tiny::answer")() == RFunction("theirs::answer")() == 42
    assert f"ok       tiny 1.0 in {their_r.private}" in their_r.doctor()[1]


def test_a_profile_decides_which_libraries_there_are(their_r):
    their_r.library.mkdir()
    their_r.profile(f".libPaths('{their_r.library}', include.site = FALSE)")
    first, *others = RFunction(".libPaths")()
    assert first == str(their_r.library)
    assert others == [str((r_home() / "library").resolve())]


@pytest.mark.slow
def test_an_renv_project(their_r, tmp_path):
    where = subprocess.check_output(["Rscript", "-e", "cat(system.file(package = 'renv'))"])
    if not where:
        pytest.skip("renv is not installed")
    their_r.publish("tiny")
    their_r.install("tiny", their_r.library)
    # With renv itself in the project's library, its profile has nothing to download.
    code = f"""
        stopifnot(startsWith(getOption('repos'), 'file:'))
        Sys.setenv(RENV_PATHS_ROOT = tempfile())
        dir.create(library <- renv::paths$library(project = '.'), recursive = TRUE)
        file.copy(c(find.package('renv'), '{their_r.library}/tiny'), library, recursive = TRUE)
        renv:::renv_infrastructure_write('.')
    """
    subprocess.run(["Rscript", "-e", code], check=True)
    their_r.renviron(f"RENV_PATHS_ROOT={tmp_path}/renv-cache\nRENV_CONFIG_SANDBOX_ENABLED=false")
    assert RFunction("tiny::answer")() == 42
    assert f"tiny 1.0 in {tmp_path}/renv/library/" in their_r.doctor()[1]


def test_a_profile_downloads_nothing(their_r, tmp_path):
    their_r.publish("tiny")
    their_r.profile(
        "utils::download.file(paste0(getOption('repos'), '/src/contrib/PACKAGES'), 'x')"
    )
    with pytest.raises(RUnavailable, match="lets no start-up file download"):
        RFunction("sum")(1)
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("library(notThere)", "stopped in its start-up files: .*notThere"),
        ("quit()", "stopped in its start-up files: it printed nothing"),
        ("repeat Sys.sleep(1)", "did not get through its start-up files"),
    ],
)
def test_a_profile_that_fails_is_named(their_r, monkeypatch, code, message):
    if "repeat" in code:
        monkeypatch.setattr(startup, "_SECONDS", 0.5)
    their_r.profile(code)
    with pytest.raises(RUnavailable, match=rf"{message}.*\n.*\.Rprofile"):
        RFunction("sum")(1)
