"""What has to be installed: R packages that suites declare, and the rpy2 that suits this R."""

import subprocess
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from rparity._errors import RUnavailable
from rparity._r.installation import r_environment, r_home


@dataclass(frozen=True, kw_only=True)
class RPackage:
    """A distribution lists these, as dicts, under the entry point "rparity.r_packages".

    `debian` is Debian's package of it. If there is none, `debian_needs` are Debian's packages of
    what it imports, which spares compiling those.
    """

    name: str
    required: bool = True
    debian: str | None = None
    debian_needs: tuple[str, ...] = ()


def r_packages() -> list[RPackage]:
    points = metadata.entry_points(group="rparity.r_packages")
    return [RPackage(**declared) for point in points for declared in point.load()]


def rpy2_for(r_version: str) -> str:
    """rpy2 3.6.7 and later need R 4.5, and R 4.6 needs them.

    Earlier 3.6 releases are no way out for an older R: they pull in the newest rpy2-rinterface.
    """
    release = tuple(int(part) for part in r_version.split(".")[:2])
    return "rpy2>=3.6.7,<3.7" if release >= (4, 5) else "rpy2==3.5.17"


def ask_r(task: str, *arguments: str, timeout: float = 120) -> list[str]:
    """The lines that a task of packages.R prints. It runs under Rscript, so it needs no rpy2."""
    home = r_home()
    script = Path(__file__).with_name("packages.R")
    command = [str(home / "bin" / "Rscript"), str(script), task, *arguments]
    try:
        done = subprocess.run(
            command, env=r_environment(home), capture_output=True, text=True, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        raise RUnavailable(f"no answer within {timeout:g} s") from None
    if done.returncode:
        said = [line for line in done.stderr.splitlines() if line != "Execution halted"]
        raise RUnavailable(" ".join(said[-6:]).removeprefix("Error: ").strip())
    return [line.removeprefix("> ") for line in done.stdout.splitlines() if line.startswith("> ")]


def installed(packages: list[RPackage]) -> dict[str, str]:
    """The version of R, and of those packages that it has."""
    lines = ask_r("versions", *(package.name for package in packages))
    return dict(line.split(" ", 1) for line in lines)
