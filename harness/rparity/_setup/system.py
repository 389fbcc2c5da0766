"""Installing with the system's package manager, or saying how to."""

import os
import platform
import shutil
import subprocess
from collections.abc import Sequence

from rparity._errors import RUnavailable

_INSTALL = ["apt-get", "install", "--yes", "--no-install-recommends"]
_OTHER_SYSTEMS = {
    "dnf": "sudo dnf install R-core R-core-devel",
    "pacman": "sudo pacman -S r gcc-fortran",
    "zypper": "sudo zypper install R-base R-base-devel",
    "apk": "sudo apk add R R-dev",
    "brew": "brew install r",
    "conda": "conda install -c conda-forge r-base",
}


def has_apt() -> bool:
    return shutil.which("apt-get") is not None


def install(packages: Sequence[str]) -> None:
    """Install Debian packages, saying so first. Raises RUnavailable with the command to run."""
    if not has_apt():
        known = (command for tool, command in _OTHER_SYSTEMS.items() if shutil.which(tool))
        advice = next(known, f"get R for {platform.system()} from https://www.r-project.org")
        raise RUnavailable(
            "R is not installed, and only Debian's packages are installed automatically. "
            f"Do this, then run `rparity setup` again:\n  {advice}"
        )
    by_hand = f"\n  sudo apt-get update && sudo {' '.join([*_INSTALL, *packages])}"
    if (prefix := _as_root()) is None:
        raise RUnavailable(f"installing needs root. Run this, then `rparity setup` again:{by_hand}")
    print(f"Installing with apt-get: {' '.join(packages)}", flush=True)
    prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
    # One unreachable source fails the update, and the others may still have what is needed.
    subprocess.run([*prefix, "apt-get", "update"], capture_output=True)
    done = subprocess.run([*prefix, *_INSTALL, *packages], capture_output=True, text=True)
    if done.returncode:
        raise RUnavailable(
            f"apt-get failed: {done.stderr.strip()[-800:]}\nTo try by hand:{by_hand}"
        )


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root without asking for a password."""
    if os.geteuid() == 0:
        return []
    sudo = ["sudo", "--non-interactive"]
    if shutil.which("sudo") and not subprocess.run([*sudo, "true"], capture_output=True).returncode:
        return sudo
    return None
