"""The mutation run outside the equations: its mutants, its judges and its verdict."""

import ast
import re
import subprocess
import sys
from importlib import import_module

import pytest

from maintenance.mutants._area_hunt import TESTS, fates_of
from maintenance.mutants._areas import AREAS
from maintenance.mutants._hunt import Fate, RedSuite
from maintenance.mutants._judges import LineTracer, judge_of, judge_of_check
from maintenance.mutants._report import report_areas
from maintenance.mutants._slips import slips_in
from maintenance.mutants._targets import mutants_in
from rparity import Check, Tolerance

SOURCE = """
from dataclasses import dataclass
from functools import cache, cached_property

@cache
def size(x):
    if x < 0:
        return -x + 1
    return x

@dataclass
class Step:
    length: float = 0.5

    @cached_property
    def twice(self):
        return self.length + self.length
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "toys").mkdir()
    (tmp_path / "toys/toy.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("toys.toy")
    del sys.modules["toys.toy"], sys.modules["toys"]


def mutants_of(toy, name):
    return [x for x in mutants_in(toy) if x.function.__qualname__.startswith(name)]


@pytest.mark.parametrize(
    ("line", "changed"),
    [
        ("a < b", {"a <= b"}),
        ("a + b", {"a - b", "a"}),
        ("a or b", {"a", "b", "b or a"}),
        ("{**a, **b}", {"{**a}", "{**b}", "{**b, **a}"}),
        ("a if b else c", {"True", "False"}),
        ("a.max(axis=0)", {"a.min(axis=0)", "a.max()", "1"}),
        ("list(abs(LIMIT))", {"sorted(abs(LIMIT))", "LIMIT", "0.2"}),
        ("zip(a, b, strict=True)", set()),
    ],
)
def test_the_slips_of_an_expression(line, changed):
    (definition,) = ast.parse(f"def f(): return {line}").body
    assert {ast.unparse(x.replacement) for x in slips_in(definition, {"LIMIT": 0.1})} == changed


def test_properties_and_the_defaults_of_a_dataclass_are_mutated_and_then_restored(toy):
    values = []
    for mutant in mutants_of(toy, "Step"):
        with mutant.in_force():
            values.append(toy.Step().twice)
    assert values == [0, 0.5, 2]
    assert toy.Step().twice == 1


@pytest.mark.parametrize(("tried", "survivors"), [([3], 6), ([-3, 3], 2), ([-3, 0, 0.5], 0)])
def test_a_check_catches_only_what_its_inputs_show(toy, tried, survivors):
    tracer = LineTracer(mutants := mutants_of(toy, "size"))
    examples = [{"x": x} for x in tried]
    check = Check(
        "c", lambda x: abs(x) + (x < 0), toy.size, tolerance=Tolerance(), examples=examples
    )
    fates = fates_of(mutants, [judge_of_check(check, tracer)], tracer)
    assert sum(not fate.caught_by for fate in fates) == survivors


def test_a_judge_is_run_only_for_the_lines_that_it_reaches(toy):
    tracer, runs = LineTracer(mutants := mutants_of(toy, "size")), []

    def test():
        runs.append(toy.size(3))

    unreached = [x for x in mutants if "return -x" in x.change]
    fates_of(unreached, [judge_of("test", test, tracer)], tracer)
    assert (len(unreached), runs) == (3, [3])


def test_a_judge_that_fails_with_no_mutant_in_force_stops_the_run(toy):
    tracer, seen = LineTracer(mutants := mutants_of(toy, "size")), set()

    def spoilt_for_good():
        seen.add(toy.size(3))
        return "wrong" if seen != {3} else None

    with pytest.raises(RedSuite, match="still fails after this mutant is undone"):
        fates_of(mutants, [judge_of("test", spoilt_for_good, tracer)], tracer)
    with pytest.raises(RedSuite, match="wrong"):
        judge_of("test", spoilt_for_good, tracer)


@pytest.mark.parametrize(("unexplained", "passes"), [(1, True), (2, False)])
def test_an_area_fails_when_over_a_twentieth_is_not_explained(unexplained, passes, capsys):
    fates = [Fate("f", "operator", "a  ->  b", None, None)] * unexplained
    fates += [Fate("f", "operator", "c  ->  d", "test", None)] * (20 - unexplained)
    assert report_areas({"lm": fates}) == passes
    assert capsys.readouterr().out.count("Survived in f: a  ->  b") == unexplained


@pytest.mark.parametrize("area", AREAS, ids=lambda area: area.name)
def test_an_area_names_code_and_tests_that_exist(area):
    assert {mutant.function.__module__ for mutant in area.mutants()} == set(area.code)
    assert [path for path in area.tests if not (TESTS / path).exists()] == []


@pytest.mark.slow
def test_the_command_hunts_one_function_with_the_real_tests(tmp_path):
    line = [sys.executable, "-m", "maintenance.mutants", "--area=comparator", "-kTolerance.__str__"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"^comparator +([1-9]\d*) +\1 +0 +0$", done.stdout, re.MULTILINE)
