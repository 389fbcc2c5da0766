"""Finding R on this machine, and the environment that it is started in."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from rparity._errors import RUnavailable
from rparity._r.startup import WITHOUT_STARTUP_FILES, read_startup

CURE = "Run `rparity setup` to install what is missing."

# Variables that would change R's answers, or the Python that embeds it.
_NOT_FOR_R = ("LC_", "_R_", "R_DEFAULT_PACKAGES")
_NOT_FROM_STARTUP_FILES = ("PYTHON", "LD_", "DYLD_")


def r_home() -> Path:
    """R's folder: R_HOME if set, else that of the R on the PATH.

    It is spelled as R spells it. Given a link to it, R prints a warning that rpy2 cannot read.
    """
    if home := os.environ.get("R_HOME"):
        if not (command := shutil.which(f"{home}/bin/R")):
            raise RUnavailable(f"R_HOME is {home}, but there is no R there. Correct or unset it.")
    elif not (command := shutil.which("R")):
        raise RUnavailable(f"R is not installed, or not on the PATH. {CURE}")
    answer = subprocess.run([command, "RHOME"], capture_output=True, text=True, check=False)
    if answer.returncode or not answer.stdout.strip():
        raise RUnavailable(f"`{command} RHOME` failed: {answer.stderr.strip()} {CURE}")
    return Path(answer.stdout.strip().splitlines()[-1])


def private_library() -> Path:
    """Where `rparity setup` puts R packages, so that it never alters the user's own libraries."""
    if sys.prefix != sys.base_prefix:
        return Path(sys.prefix) / "r-library"
    return Path.home() / ".local" / "share" / "rparity" / "r-library"


def r_environment(home: Path) -> dict[str, str]:
    """An R that has the user's libraries and variables, and nothing else of their start-up files.

    Text, sorting and time zone are fixed, so that a verdict is the same on every machine.
    """
    startup = read_startup(home)
    added = {
        x: v for x, v in startup.variables.items() if not x.startswith(_NOT_FROM_STARTUP_FILES)
    }
    variables = {x: v for x, v in (os.environ | added).items() if not x.startswith(_NOT_FOR_R)}
    shared_libraries = filter(None, [os.environ.get("LD_LIBRARY_PATH"), str(home / "lib")])
    variables |= {
        **WITHOUT_STARTUP_FILES,
        "R_HOME": str(home),
        # Ours comes first, so that a package rebuilt there hides the copy that does not load.
        "R_LIBS": os.pathsep.join([str(private_library()), *startup.libraries]),
        "R_LIBS_USER": "NULL",
        "R_LIBS_SITE": "NULL",
        "LD_LIBRARY_PATH": os.pathsep.join(shared_libraries),
        "LANG": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8",
        "LC_COLLATE": "C",
        "LANGUAGE": "en",
        # A rare name for UTC. strptime() writes the session's zone into a time that was given none,
        # and this tells such a time from one that was meant to be in UTC.
        "TZ": "Etc/UCT",
    }
    return {_as_utf8(name): _as_utf8(value) for name, value in variables.items()}


def _as_utf8(text: str) -> str:
    r"""With `\xe9` spelt out for a byte that is not UTF-8, on which R's Sys.getenv() would fail."""
    return os.fsdecode(os.fsencode(text).decode(errors="backslashreplace").encode())
