"""Finding R on this machine, and the environment that it is started in."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from rparity._errors import RUnavailable

CURE = "Run `rparity setup` to install what is missing."


def r_home() -> Path:
    """R's folder: R_HOME if set, else that of the R on the PATH."""
    if home := os.environ.get("R_HOME"):
        if not (Path(home) / "bin" / "R").exists():
            raise RUnavailable(f"R_HOME is {home}, but there is no R there. Correct or unset it.")
        return Path(home)
    if not (command := shutil.which("R")):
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
    """Text, sorting and time zone are fixed, so that a verdict is the same on every machine."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("LC_")}

    def extended(name: str, folder: Path) -> str:
        return os.pathsep.join(filter(None, [os.environ.get(name), str(folder)]))

    return environment | {
        "R_HOME": str(home),
        "R_LIBS": extended("R_LIBS", private_library()),
        "LD_LIBRARY_PATH": extended("LD_LIBRARY_PATH", home / "lib"),
        "LANG": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8",
        "LC_COLLATE": "C",
        "LANGUAGE": "en",
        "TZ": "UTC",
    }
