"""`rparity setup`: install whatever of R, rpy2 and the suites' R packages is missing or broken."""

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
from rparity._r.startup import read_startup
from rparity._setup import repository, system
from rparity._setup.doctor import rpy2_trouble
from rparity._setup.inventory import Inventory, take_inventory
from rparity._setup.needs import RPackage, r_packages, rpy2_for


def setup(args: argparse.Namespace) -> int:
    packages = r_packages()
    required = [package for package in packages if package.required]
    if not (shutil.which("R") or os.environ.get("R_HOME")):
        system.install(["r-base-core", *(x.debian for x in required if x.debian)])
    found = take_inventory(packages)
    if trouble := rpy2_trouble():
        _install_rpy2(rpy2_for(found.versions["R"]), trouble)
    if missing := [package for package in packages if package.name not in found.versions]:
        added = [
            _install_required(x) if x.required else _try_optional(x, args.retry) for x in missing
        ]
        found = take_inventory(packages) if any(added) else found
    versions = _rebuild(found, packages).versions
    print("Ready: " + ", ".join(f"{name} {version}" for name, version in versions.items()))
    return 0


def _rebuild(found: Inventory, packages: list[RPackage]) -> Inventory:
    """Rebuild what does not load. That can bring to light the same in a package that needs it."""
    rebuilt = set()
    while found.broken:
        for name, trouble in found.broken.items():
            if name in rebuilt:
                raise RUnavailable(f"even after it was rebuilt, {trouble}")
            print(f"Rebuilding {name}: {trouble}", flush=True)
            try:
                repository.find(name)
                repository.install(name)
            except RUnavailable as reason:
                advice = f"Remove that copy, or run:\n  {repository.command_for(name)}"
                raise RUnavailable(f"cannot rebuild {name}: {reason}. {advice}") from None
            rebuilt.add(name)
        found = take_inventory(packages)
    return found


def _install_rpy2(requirements: list[str], trouble: str) -> None:
    wanted = " and ".join(requirements)
    print(f"Installing {wanted}, the release for this R ({trouble})", flush=True)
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
    for arguments in (remove, ["install", *requirements]):
        done = subprocess.run([*pip, *arguments], env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RUnavailable(f"could not install {wanted}:\n{done.stderr.strip()[-1500:]}")
    importlib.invalidate_caches()
    if remaining := rpy2_trouble():
        raise RUnavailable(f"{remaining}. Was R built with --enable-R-shlib?")


def _sees_debians_packages() -> bool:
    """Another build of R does not, and nor does Debian's in an renv project."""
    home = r_home()
    is_debians = system.has_apt() and home == Path("/usr/lib/R")
    return is_debians and str(home / "site-library") in read_startup(home).libraries


def _install_required(package: RPackage) -> bool:
    if package.debian and _sees_debians_packages():
        system.install([package.debian])
        return True
    try:
        _from_repository(package)
    except RUnavailable as reason:
        command = repository.command_for(package.name)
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
            if not repository.offline():
                note.parent.mkdir(parents=True, exist_ok=True)
                note.touch()
        else:
            note.unlink(missing_ok=True)
            return True
    print(f"Going on without the optional R package {package.name}: {reason}.")
    return False


def _from_repository(package: RPackage) -> None:
    repository.find(package.name)
    if package.debian_needs and _sees_debians_packages():
        with contextlib.suppress(RUnavailable):  # R then builds them from the repository
            system.install(package.debian_needs)
    repository.install(package.name)
