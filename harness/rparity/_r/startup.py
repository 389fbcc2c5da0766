"""What the user's .Renviron and .Rprofile, and the site's, tell R.

They are read in an R of their own. The R that gives verdicts starts without them, so their
options, attached packages and functions never reach it.
"""

import os
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rparity._errors import RUnavailable

_SECONDS = 60
_OLDEST_R = (4, 1)  # repository.R calls .libPaths with include.site

# Unlike --vanilla, these also hold for each R that rpy2 or a package starts in turn.
WITHOUT_STARTUP_FILES = dict.fromkeys(
    ["R_ENVIRON", "R_ENVIRON_USER", "R_PROFILE", "R_PROFILE_USER"], os.devnull
)


class Startup(NamedTuple):
    libraries: list[str]
    repositories: list[str]
    variables: dict[str, str]


def read_startup(home: Path) -> Startup:
    """Start the R in `home` as the user would in this folder, and see what it is left with."""
    script = Path(__file__).with_name("startup.R")
    environment = os.environ | {
        "R_TESTS": str(script.with_name("no_downloads.R")),  # R sources it before any profile
        "RENV_CONFIG_SYNCHRONIZED_CHECK": "false",  # it would read every file of the project
        "RENV_WATCHDOG_ENABLED": "false",  # it would start a second R, and wait for it
    }
    with tempfile.TemporaryDirectory(prefix="rparity-") as folder:
        answer = Path(folder, "answer")
        # A profile sees only `methods` attached, and the other packages take 0.1 s to load.
        arguments = ["--default-packages=methods", str(script), str(answer)]
        status, printed = rscript(home, arguments, environment, _SECONDS)
        if status is None:
            raise _stuck(f"did not get through its start-up files in {_SECONDS} s", printed)
        if not answer.exists():
            raise _stuck("stopped in its start-up files", printed)
        settings = [os.fsdecode(x).partition("=") for x in answer.read_bytes().split(b"\0")]

    def all_of(kind: str) -> list[str]:
        return [value for name, _, value in settings if name == kind]

    if release_of(version := all_of("version")[0]) < _OLDEST_R:
        raise RUnavailable(
            f"the R in {home} is version {version}, and rparity needs 4.1 or later. Get a newer R "
            "from https://www.r-project.org, and put it first on the PATH or set R_HOME to it."
        )
    variables = dict(pair.partition("=")[::2] for pair in all_of("variable"))
    return Startup(all_of("library"), all_of("repository"), variables)


def release_of(version: str) -> tuple[int, ...]:
    """(4, 2) for "4.2.2"."""
    return tuple(map(int, version.split(".")[:2]))


def rscript(
    home: Path, arguments: Sequence[str], environment: Mapping[str, str], seconds: float
) -> tuple[int | None, str]:
    """Run Rscript. Gives its exit status, or None if its time ran out, and all that it printed."""
    # A pipe would wait for anything that a profile started.
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        try:
            status = subprocess.call(
                [home / "bin" / "Rscript", *arguments],
                env={**environment, "R_HOME": str(home)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=seconds,
            )
        except subprocess.TimeoutExpired:
            status = None
        log.seek(0)
        return status, log.read()


def last_words(printed: str) -> str:
    """The end of what a failed Rscript printed, on one line."""
    lines = [line.strip() for line in printed.splitlines() if line.strip()]
    return " ".join([line for line in lines if line != "Execution halted"][-6:])[-800:]


def _stuck(what: str, printed: str) -> RUnavailable:
    said = last_words(printed) or "it printed nothing"
    return RUnavailable(
        f"R {what}: {said}\nCorrect your .Rprofile until `Rscript -e 1` works in this folder, "
        f"or leave it out with R_PROFILE_USER={os.devnull}."
    )
