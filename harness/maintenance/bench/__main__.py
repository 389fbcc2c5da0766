import argparse
import os
import platform
import sys
from importlib import metadata

from maintenance.bench import _work
from maintenance.bench._overhead import overhead
from maintenance.bench._reach import reach
from maintenance.bench._timing import line, r_versions
from rparity import RUnavailable

_TIMINGS = (
    _work.models,
    _work.ensembles,
    _work.fits,
    _work.regression,
    _work.regions,
    _work.commands,
)
_SECTIONS = (*_TIMINGS, overhead, reach)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="make bench", description="Time Python and R side by side."
    )
    parser.add_argument("--only", choices=[section.__name__ for section in _SECTIONS])
    only = parser.parse_args().only
    try:
        in_r = r_versions(packages=["deSolve", "EpiDynamics"])
    except RUnavailable as error:
        print(error, file=sys.stderr)
        return 2
    versions = {"Python": platform.python_version(), **in_r}
    versions |= {name: metadata.version(name) for name in ("numpy", "scipy", "pandas", "rpy2")}
    print(", ".join(f"{name} {version}" for name, version in versions.items() if version))
    print(f"{platform.platform()}, {os.cpu_count()} cores. Median times, peak memory.")
    if in_r["EpiDynamics"]:
        print("For EpiDynamics' models, R is the original package.")
    else:
        print("EpiDynamics is not installed: for its models, R is OUR R VERSION, not the original.")
    for section in _SECTIONS:
        if only in (None, section.__name__):
            print(f"\n{section.__doc__}")
            if section in _TIMINGS:
                print(line("", "Python", "R", "R/Python", "Python MB", "R MB", ""))
            for row in section():
                print(row, flush=True)
    return 0


sys.exit(main())
