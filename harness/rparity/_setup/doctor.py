"""`rparity doctor`: say what is wrong, and change nothing."""

import argparse
from importlib import metadata

from rparity._errors import RUnavailable
from rparity._r.installation import r_home
from rparity._r.process import Worker
from rparity._setup.inventory import take_inventory
from rparity._setup.needs import r_packages, rpy2_for


def doctor(_: argparse.Namespace) -> int:
    packages = r_packages()
    found = take_inventory(packages)
    versions = found.versions
    print(f"ok       R {versions['R']} in {r_home()}")
    problems = len(found.broken)
    if trouble := rpy2_trouble():
        needed = " and ".join(rpy2_for(versions["R"]))
        print(f"PROBLEM  {trouble}. R {versions['R']} needs {needed}.")
        problems += 1
    else:
        print(f"ok       rpy2 {metadata.version('rpy2')} starts R")
    for package in packages:
        if package.name in found.loaded_from:
            folder = found.loaded_from[package.name]
            print(f"ok       {package.name} {versions[package.name]} in {folder}")
        elif package.name in versions:
            if package.name not in found.broken:
                print(f"PROBLEM  {package.name} needs a package that does not load")
        elif package.required:
            print(f"PROBLEM  the R package {package.name} is not installed")
            problems += 1
        else:
            print(f"absent   {package.name}, which is optional")
    for trouble in found.broken.values():
        print(f"PROBLEM  {trouble}")
    if problems:
        print("Run `rparity setup`.")
    return 2 if problems else 0


def rpy2_trouble() -> str | None:
    """Why R cannot be started through rpy2, or None if it can."""
    try:
        version = metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        return "rpy2 is not installed"
    try:
        Worker().stop()
    except RUnavailable as error:
        return f"rpy2 {version} is installed, but {error.__cause__ or error}"
    return None
