"""Running an area's checks and tests against each of its mutants."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from tqdm import tqdm

from epiparity._kit.sides import AnyCheck
from maintenance.mutants._areas import Area
from maintenance.mutants._hunt import Fate, RedSuite, fails_or_hangs, remembering_r
from maintenance.mutants._judges import (
    LineTracer,
    MutantJudge,
    Tests,
    judge_of,
    judge_of_check,
    with_tests,
)
from maintenance.mutants._operators import name_of
from maintenance.mutants._targets import CodeMutant

TESTS = Path(__file__).resolve().parents[3] / "tests"


def hunt_area(area: Area, mutants: Sequence[CodeMutant], checks: Sequence[AnyCheck]) -> list[Fate]:
    """The fate of each of `mutants`, before the area's tests and the `checks` that it names."""
    tracer = LineTracer(mutants)
    named = [check for check in checks if area.checks and re.search(area.checks, check.name)]

    def hunt(tests: Tests) -> list[Fate]:
        judges = [judge_of(name, test, tracer) for name, test in tests.items()]
        judges += [judge_of_check(check, tracer) for check in named]
        return fates_of(tqdm(mutants, area.name, leave=False, mininterval=2), judges, tracer)

    with remembering_r():
        return with_tests([TESTS / path for path in area.tests], hunt)


def fates_of(
    mutants: Iterable[CodeMutant], judges: Sequence[MutantJudge], tracer: LineTracer
) -> list[Fate]:
    """Each mutant meets the judges that reach it, until one fails."""
    fates: list[Fate] = []
    # A judge's cost is its time over its share of catches so far, so the best buy comes first.
    tried, caught = dict.fromkeys(judges, 2), dict.fromkeys(judges, 1)
    for mutant in mutants:
        reaching = [judge for judge in judges if not mutant.places.isdisjoint(judge.places)]
        caught_by = None
        for judge in sorted(reaching, key=lambda x: x.seconds * tried[x] / caught[x]):
            tried[judge] += 1
            if _catches(judge, mutant, tracer):
                caught[judge] += 1
                caught_by = judge.name
                break
        name = name_of(mutant.function)
        reason = None if caught_by else harmless().get((name, mutant.change))
        fates.append(Fate(name, mutant.kind, mutant.change, caught_by, reason))
    return fates


def _catches(judge: MutantJudge, mutant: CodeMutant, tracer: LineTracer) -> bool:
    tracer.clear_caches()
    try:
        with mutant.in_force():
            failed = fails_or_hangs(lambda: judge.fails(mutant), judge.seconds)
    finally:
        tracer.clear_caches()
    # All mutants share one process, and a judge that stayed red would seem to catch the rest.
    if failed and judge.fails(mutant):
        raise RedSuite(f"{judge.name} still fails after this mutant is undone: {mutant.change}")
    return failed


@cache
def harmless() -> dict[tuple[str, str], str]:
    """Why a mutant cannot give a wrong result, by its function and its change."""
    listed = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text("utf-8"))
    return {
        (entry["function"], change): f"{kind}: {entry['why']}"
        for kind, entries in listed.items()
        for entry in entries
        for change in entry["changes"]
    }
