"""`rparity setup`: install whatever of R, rpy2 and the suites' R packages is missing."""

import argparse
import contextlib
import importlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from rparity._errors import RUnavailable
from rparity._r.installation import private_library, r_home
from rparity._setup import system
from rparity._setup.doctor import rpy2_trouble
from rparity._setup.needs import RPackage, ask_r, installed, r_packages, rpy2_for

_OFFLINE = "RPARITY_OFFLINE"
_PROBE_SECONDS, _BUILD_SECONDS = 20, 1800


def setup(args: argparse.Namespace) -> int:
    packages = r_packages()
    required = [package for package in packages if package.required]
    if not (shutil.which("R") or os.environ.get("R_HOME")):
        system.install(["r-base-core", *(x.debian for x in required if x.debian)])
    versions = installed(packages)
    if trouble := rpy2_trouble():
        _install_rpy2(rpy2_for(versions["R"]), trouble)
    if missing := [package for package in packages if package.name not in versions]:
        added = [
            _install_required(x) if x.required else _try_optional(x, args.retry) for x in missing
        ]
        versions = installed(packages) if any(added) else versions
    print("Ready: " + ", ".join(f"{name} {version}" for name, version in versions.items()))
    return 0


def _install_rpy2(requirement: str, trouble: str) -> None:
    print(f"Installing {requirement}, the release for this R ({trouble})", flush=True)
    if importlib.util.find_spec("pip"):
        pip, confirm = [sys.executable, "-m", "pip"], ["--yes"]
    elif shutil.which("uv"):
        pip, confirm = ["uv", "pip"], []
    else:
        raise RUnavailable(f"this Python has no pip. Run: {sys.executable} -m ensurepip")
    # ABI mode needs no compiler and no R headers.
    environment = os.environ | {"RPY2_CFFI_MODE": "ABI", "UV_PYTHON": sys.executable}
    # 3.6 is three distributions whose files overlap those of 3.5, so one cannot just replace it.
    remove = ["uninstall", *confirm, "rpy2", "rpy2-rinterface", "rpy2-robjects"]
    for arguments in (remove, ["install", requirement]):
        done = subprocess.run([*pip, *arguments], env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RUnavailable(f"could not install {requirement}:\n{done.stderr.strip()[-1500:]}")
    importlib.invalidate_caches()
    if remaining := rpy2_trouble():
        raise RUnavailable(f"{remaining}. Was R built with --enable-R-shlib?")


def _is_debians_r() -> bool:
    return system.has_apt() and r_home() == Path("/usr/lib/R")


def _install_required(package: RPackage) -> bool:
    if package.debian and _is_debians_r():
        system.install([package.debian])
        return True
    try:
        _from_repository(package)
    except RUnavailable as reason:
        command = f"Rscript -e 'install.packages(\"{package.name}\")'"
        raise RUnavailable(f"cannot install {package.name}: {reason}. Run:\n  {command}") from None
    return True


def _try_optional(package: RPackage, retry: bool) -> bool:
    """A failure is remembered, so that only the first run waits for a repository that is away."""
    note = private_library() / f"{package.name}.unavailable"
    if note.exists() and not retry:
        reason = "the last attempt failed; `rparity setup --retry` asks again"
    else:
        try:
            _from_repository(package)
        except RUnavailable as error:
            reason = str(error)
            if not _offline():
                note.parent.mkdir(parents=True, exist_ok=True)
                note.touch()
        else:
            note.unlink(missing_ok=True)
            return True
    print(f"Going on without the optional R package {package.name}: {reason}.")
    return False


def _offline() -> bool:
    return os.environ.get(_OFFLINE, "") not in ("", "0")


def _from_repository(package: RPackage) -> None:
    if _offline():
        raise RUnavailable(f"{_OFFLINE} is set")
    print(f"Asking R's repository for {package.name} ({_OFFLINE}=1 turns this off)", flush=True)
    ask_r("offered", package.name, timeout=_PROBE_SECONDS)
    if package.debian_needs and _is_debians_r():
        with contextlib.suppress(RUnavailable):  # R then builds them from the repository
            system.install(package.debian_needs)
    library = private_library()
    print(f"Installing {package.name} into {library}", flush=True)
    library.mkdir(parents=True, exist_ok=True)
    ask_r("install", package.name, str(library), timeout=_BUILD_SECONDS)
