"""`rparity setup` and `doctor`, against stand-ins for apt and for R's repository."""

import argparse
import functools
import os
import re
import shutil
import subprocess

import pytest
from packaging.requirements import Requirement

from rparity import RFunction, RUnavailable
from rparity._running.cli import main
from rparity._setup import install, repository, system
from rparity._setup.needs import rpy2_for


@pytest.mark.parametrize(
    ("r_version", "requirement"),
    [("4.2.2", "==3.5.17"), ("4.4.3", "==3.5.17"), ("4.5.0", ">=3.6.7"), ("4.10.1", ">=3.6.7")],
)
def test_rpy2_is_chosen_by_the_version_of_r(r_version, requirement):
    assert requirement in rpy2_for(r_version)[0]


def test_the_part_of_rpy2_that_we_use_is_capped_too(monkeypatch):
    commands = []

    def run(command, **_):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(install, "rpy2_trouble", lambda: None)
    install._install_rpy2(rpy2_for("4.5.0"), "rpy2 is not installed")
    asked = map(Requirement, commands[-1][commands[-1].index("install") + 1 :])
    allowed = {x.name: list(x.specifier.filter(["3.6.6", "3.6.7", "3.7.0"])) for x in asked}
    assert allowed == {"rpy2": ["3.6.7"], "rpy2-rinterface": ["3.6.7"]}


def test_an_r_before_4_1_is_refused_with_the_cure(their_r):
    def pretend(version):
        their_r.profile(f"""
            unlockBinding('getRversion', baseenv())
            assign('getRversion', function() R_system_version('{version}'), baseenv())
        """)

    pretend("4.0.5")
    for start in (their_r.setup, their_r.doctor, RFunction("sum")):
        with pytest.raises(RUnavailable, match=r"4\.0\.5, .* needs 4\.1 or later\. Get a newer R"):
            start()
    pretend("4.1.0")
    assert repository.repositories() == [their_r.url]


def test_doctor(no_r, capsys):
    assert main(["doctor"]) == 0
    assert "starts R" in capsys.readouterr().out
    no_r()
    assert main(["doctor"]) == 2
    assert "rparity setup" in capsys.readouterr().err


def test_doctor_names_an_rpy2_that_fails_at_import(tmp_path, monkeypatch, capsys):
    (tmp_path / "rpy2.py").write_text("raise OSError('undefined symbol: R_getVar')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert main(["doctor"]) == 2
    assert "undefined symbol: R_getVar" in capsys.readouterr().out


@pytest.fixture
def tool(tmp_path, no_r):
    """Puts a stand-in on an otherwise empty PATH; it logs how it is called."""
    no_r()
    (tmp_path / "bin/env").symlink_to("/usr/bin/env")

    def add(name):
        (tmp_path / "bin" / name).write_text(f'#!/bin/sh\necho "$@" >> "{tmp_path}/calls"\n')
        (tmp_path / "bin" / name).chmod(0o755)
        return tmp_path / "calls"

    return add


def test_as_root_it_says_what_it_installs(tool, monkeypatch, capsys):
    calls = tool("apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    with pytest.raises(RUnavailable, match="R is not installed"):  # the stand-in installs nothing
        install.setup(argparse.Namespace(retry=False))
    assert "Installing with apt-get: r-base-core r-cran-desolve" in capsys.readouterr().out
    assert "--no-install-recommends r-base-core r-cran-desolve" in calls.read_text()


@pytest.mark.parametrize(
    ("name", "advice"),
    [("apt-get", "sudo apt-get install .* r-base-core"), ("brew", "brew install r")],
)
def test_without_rights_or_apt_it_gives_the_command(tool, monkeypatch, name, advice):
    calls = tool(name)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(RUnavailable, match=advice):
        system.install(["r-base-core"])
    assert not calls.exists()


@pytest.mark.slow
def test_an_optional_package_comes_from_the_repository_once(their_r, monkeypatch):
    their_r.publish("tiny")
    monkeypatch.setenv("RPARITY_OFFLINE", "1")
    assert "without the optional R package tiny: RPARITY_OFFLINE is set" in their_r.setup()
    monkeypatch.delenv("RPARITY_OFFLINE")
    assert "Installing tiny" in their_r.setup()
    (only_line,) = their_r.setup().splitlines()
    assert only_line.startswith("Ready: R")
    assert only_line.endswith("tiny 1.0")


@pytest.mark.slow
def test_a_repository_that_is_away_is_asked_once(their_r):
    assert f"tiny: {their_r.url} does not answer" in their_r.setup()
    their_r.publish("tiny")
    assert "Asking" not in their_r.setup()
    assert "tiny 1.0" in their_r.setup(retry=True)


CRAN = "https://cloud.r-project.org"


@pytest.mark.parametrize(
    ("option", "chosen"),
    [
        ("c(CRAN = '@CRAN@')", [CRAN]),
        ("NULL", [CRAN]),
        ("c(ours = 'file:///ours', CRAN = '@CRAN@')", ["file:///ours", CRAN]),
        ("list(CRAN = 'file:///mirror')", ["file:///mirror"]),
    ],
)
def test_with_no_mirror_chosen_the_standard_one_is(their_r, monkeypatch, option, chosen):
    monkeypatch.setattr(repository, "read_startup", functools.cache(repository.read_startup))
    their_r.profile(f"options(repos = {option})")
    assert repository.repositories() == chosen  # this only chooses; nothing is asked of them
    assert all(f'"{url}"' in repository.command_for("tiny") for url in chosen)


@pytest.mark.slow
def test_the_advised_command_works(their_r, monkeypatch):
    their_r.publish("tiny")
    monkeypatch.setenv("RPARITY_OFFLINE", "1")
    with pytest.raises(RUnavailable, match="cannot install tiny") as refusal:
        their_r.setup(required=True)
    command = str(refusal.value).splitlines()[-1]
    assert f'repos = c("{their_r.url}")' in command
    subprocess.run(command, shell=True, check=True, capture_output=True)
    assert "tiny 1.0" in their_r.setup(required=True)


@pytest.mark.slow
def test_installing_survives_start_up_files_that_print_mask_and_set_libraries(their_r):
    their_r.publish("below")
    their_r.publish("tiny", imports="below")
    their_r.renviron("R_LIBS=/nowhere")
    their_r.profile("cat('> R 1.0'); options(warn = 2); install.packages <- c <- local <- stop")
    assert their_r.setup(required=True).endswith("tiny 1.0\n")


@pytest.mark.slow
def test_a_package_that_does_not_build_is_reported(their_r):
    their_r.publish("tiny", code="this is not R")
    assert "tiny: it did not build" in their_r.setup()


@pytest.mark.slow
def test_apt_is_not_used_where_r_would_not_see_its_packages(their_r, monkeypatch):
    monkeypatch.setattr(system, "install", pytest.fail)
    their_r.publish("tiny")
    their_r.profile(".libPaths(character(), include.site = FALSE)")  # as renv does
    assert "tiny 1.0" in their_r.setup(required=True, debian="r-cran-tiny")


# Each loads where it is built, and fails later as compiled code for another R does.
STALE = ".onLoad <- function(lib, name) if (file.exists(file.path(lib, 'R changed'))) {}"
UNDEFINED_SYMBOL = STALE.format("stop('undefined symbol: SET_ENCLOS')")
CRASH = STALE.format("tools::pskill(Sys.getpid(), tools::SIGKILL)")


@pytest.fixture
def left_behind(their_r):
    """Leaves `tiny`, and `below` that it imports, in the user's library from an earlier R."""

    def leave(**code):
        for name, imports in [("below", ""), ("tiny", "below")]:
            their_r.publish(name, imports=imports, code=code.get(name, ""))
            their_r.install(name, their_r.library)
        (their_r.library / "R changed").touch()
        their_r.renviron(f"R_LIBS={their_r.library}")

    return leave


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ({"tiny": UNDEFINED_SYMBOL}, "tiny in .*, built for R .* undefined symbol: SET_ENCLOS"),
        ({"below": CRASH}, "below in .* it crashes R"),
        ({"below": UNDEFINED_SYMBOL, "tiny": UNDEFINED_SYMBOL}, "below in .* undefined symbol"),
    ],
    ids=["itself", "what it imports", "both"],
)
@pytest.mark.slow
def test_what_was_built_for_an_earlier_r_is_named_and_rebuilt(their_r, left_behind, code, cause):
    left_behind(**code)
    status, said = their_r.doctor()
    assert status == 2
    assert re.search(f"PROBLEM  {cause}", said)
    assert "ok       tiny" not in said
    assert their_r.setup().endswith("tiny 1.0\n")
    assert {folder.name for folder in their_r.private.iterdir()} == set(code)
    assert RFunction("tiny::answer")() == 42


@pytest.mark.slow
def test_a_package_that_cannot_be_rebuilt_stops_set_up(their_r, left_behind, monkeypatch):
    left_behind(tiny=UNDEFINED_SYMBOL)
    monkeypatch.setenv("RPARITY_OFFLINE", "1")
    with pytest.raises(RUnavailable, match="cannot rebuild tiny: RPARITY_OFFLINE is set"):
        their_r.setup()


@pytest.mark.slow
def test_a_lost_import_is_installed_again(their_r, left_behind):
    left_behind()
    shutil.rmtree(their_r.library / "below")
    assert "below is needed by another package, but is not installed" in their_r.setup()
    assert their_r.doctor()[0] == 0
