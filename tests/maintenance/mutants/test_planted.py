"""Five mistakes outside the equations, each planted to see its check or test go red."""

import inspect
from runpy import run_path

import pytest

import epiparity
from epiport.regional._solution import tabulate
from maintenance.mutants._area_hunt import TESTS
from maintenance.mutants._areas import AREAS
from maintenance.mutants._hunt import run_as_verify_does


def mutant_of(function, change):
    found = (x for area in AREAS for x in area.mutants(function))
    (mutant,) = (x for x in found if x.change.partition("  in  ")[0].endswith(change))
    return mutant


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "change", "name"),
    [
        ("predict", "offset  ->  X @ fit.solution.coefficients", "lm/predict-options"),
        ("OdeModel._run", "->  {**solver, **self.solver}", "solver/defaults"),
        ("_fixed_steps", "options.hini is None  ->  True", "solver/fixed-steps"),
    ],
    ids=["no offset in predict", "a model's defaults win", "hmax before hini"],
)
def test_r_tells(function, change, name):
    (check,) = (x for x in epiparity.checks if x.name == name)
    assert run_as_verify_does(check)
    with mutant_of(function, change).in_force():
        assert "Values differ" in run_as_verify_does(check).message


def test_labels_that_are_sorted_without_their_codes(monkeypatch):
    test = run_path(TESTS / "epiport/regional/test_labels.py")["test_each_row_has_its_own_labels"]
    test()
    source, scope = inspect.getsource(tabulate), {}
    exec(
        source.replace("dtype=once.dtype", "categories=sorted(once.categories)"),
        tabulate.__globals__,
        scope,
    )
    monkeypatch.setattr(tabulate, "__code__", scope["tabulate"].__code__)
    with pytest.raises(AssertionError):
        test()


def test_a_columns_scale_that_is_the_whole_matrixs():
    tests = run_path(TESTS / "rparity/compare/test_allowances.py")
    test = tests["test_each_column_of_a_matrix_has_its_own_scale"]
    test("column", 2)
    mistake = mutant_of("Walk.allowance", "scale.max(axis=0)  ->  scale.max()")
    with mistake.in_force(), pytest.raises(AssertionError):
        test("column", 2)
