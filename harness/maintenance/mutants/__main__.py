import argparse
import multiprocessing
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from tqdm import tqdm

import epiparity
from epiport import modelling
from maintenance.mutants._area_hunt import hunt_area
from maintenance.mutants._areas import AREAS, Area
from maintenance.mutants._hunt import Fate, Reach, RedSuite, hunt, survey
from maintenance.mutants._observation import EQUATIONS, calls_during
from maintenance.mutants._operators import name_of
from maintenance.mutants._report import report_areas, report_equations
from rparity import RUnavailable

_CHECKS = [check for check in epiparity.checks if not check.skip]
_AREA_NAMES = ["equations", *(area.name for area in AREAS)]


def main() -> int:
    args = (parser := _parser()).parse_args()
    asked = args.area or _AREA_NAMES
    models = _equations_of_models() if "equations" in asked else {}
    chosen = [i for i, x in enumerate(EQUATIONS) if models and args.k in name_of(x)]
    areas = [area for area in AREAS if area.name in asked and area.mutants(args.k)]
    if not (chosen or areas):
        parser.error(f"no function that is mutated has {args.k!r} in its name")
    checks = [j for j, check in enumerate(_CHECKS) if args.checks in check.name]
    passed = []
    try:
        if chosen:
            reaches = dict(zip(checks, _in_parallel(_survey, checks, "check"), strict=True))
            hunts = _in_parallel(_hunt, [_plan(i, reaches) for i in chosen], "equation")
            passed.append(report_equations([fate for fates in hunts for fate in fates], models))
        if areas:
            hunts = _in_parallel(partial(_hunt_area, args.k, checks), areas, "area")
            passed.append(report_areas({x.name: y for x, y in zip(areas, hunts, strict=True)}))
    except (RedSuite, RUnavailable) as obstacle:
        print(f"Mutants need a suite that runs and passes.\n{obstacle}", file=sys.stderr)
        return 2
    return 0 if all(passed) else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="make mutants", description=sys.modules[__package__].__doc__
    )
    parser.add_argument(
        "-k", default="", metavar="TEXT", help="only functions with this in their name"
    )
    parser.add_argument(
        "--area", action="append", choices=_AREA_NAMES, help="only this area; may be repeated"
    )
    parser.add_argument(
        "--checks", default="", metavar="TEXT", help="only checks with this in their name"
    )
    return parser


def _equations_of_models() -> dict[str, set[str]]:
    """The equations that each model's worked example reaches."""
    with warnings.catch_warnings(action="ignore"):
        reached = {x.name: calls_during(partial(x, **x.example)) for x in modelling.models()}
    return {name: {name_of(EQUATIONS[i]) for i in calls} for name, calls in reached.items()}


def _plan(i: int, reaches: dict[int, Reach]) -> tuple[int, list[int], list[dict[str, Any]]]:
    checks = sorted((j for j in reaches if i in reaches[j].calls), key=lambda j: reaches[j].seconds)
    calls = [call for j in checks for call in reaches[j].calls[i]]
    return i, checks, calls[:: 1 + len(calls) // 100]


# Checks hold closures and cannot be pickled, so the forked workers get their places in the lists.
def _survey(j: int) -> Reach:
    return survey(_CHECKS[j])


def _hunt(plan: tuple[int, list[int], list[dict[str, Any]]]) -> list[Fate]:
    i, checks, calls = plan
    return hunt(EQUATIONS[i], [_CHECKS[j] for j in checks], calls)


def _hunt_area(text: str, checks: list[int], area: Area) -> list[Fate]:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # LAPACK prints what it thinks of a mutant's calls
    return hunt_area(area, area.mutants(text), [_CHECKS[j] for j in checks])


def _in_parallel(work: Callable[[Any], Any], items: Sequence[Any], unit: str) -> list[Any]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        return list(
            tqdm(pool.map(work, items), total=len(items), unit=unit, leave=False, mininterval=2)
        )


sys.exit(main())
