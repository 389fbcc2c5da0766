"""What an element is allowed: the scale of a relative tolerance, and its own rounding."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from rparity import Tolerance
from rparity._compare.elementwise import compare
from rparity._compare.tolerance import WithRounding


def allowance(reference, port, relative_to):
    """That of the one element in which they differ, with rtol 1: the scale itself."""
    return compare(reference, port, Tolerance(rtol=1, relative_to=relative_to)).worst.allowance


@pytest.mark.parametrize(("relative_to", "scale"), [("value", 1), ("column", 2), ("table", 300)])
def test_each_column_of_a_matrix_has_its_own_scale(relative_to, scale):
    matrix = np.array([[-1.0, 100], [-2, -300]])
    assert allowance(matrix, matrix + np.array([[0.5, 0], [0, 0]]), relative_to) == scale


def test_a_missing_or_infinite_value_is_no_part_of_a_scale():
    assert allowance([0.25, np.nan, np.inf], [0.5, np.nan, np.inf], "column") == 0.25


@pytest.mark.parametrize(
    ("other", "scale"),
    [(-8.0, 8), ([np.nan], 0.25), ([], 0.25), ("text", 0.25), ([[9], [9, 9]], 0.25)],
)
def test_a_tables_scale_is_the_largest_size_among_its_plain_numbers(other, scale):
    assert allowance({"x": 0.25, "y": other}, {"x": 0.5, "y": other}, "table") == scale


def test_a_list_of_tables_leaves_each_its_own_scale():
    small, large = {"x": 2.0}, {"x": 50.0}
    assert allowance({"a": small, "b": large}, {"a": {"x": 3}, "b": large}, "table") == 2


def test_a_part_of_a_table_shares_the_scale_of_the_whole():
    assert allowance({"a": 50, "b": {"x": 2}}, {"a": 50, "b": {"x": 3}}, "table") == 50


def test_time_is_its_own_scale():
    table = pd.DataFrame({"time": [1.0, 2], "S": [1e6, 1e6]})
    assert allowance(table, table.assign(time=[1, 2.5]), "table") == 2


def test_a_named_vector_is_one_column_whatever_its_names():
    vector = pd.Series({"t": 40.0, "b": 1.0})
    assert allowance(vector, vector + np.array([0, 1]), "column") == 40


def test_a_tolerance_for_one_name_takes_its_scale_from_the_table_that_holds_it():
    by_name = {"x": Tolerance(rtol=1, relative_to="table")}
    reference = {"a": 100, "b": {"x": 2.0, "y": 5.0}}
    found = compare(reference, {"a": 100, "b": {"x": 3, "y": 5}}, by_name)
    assert found.worst.allowance == 5
    assert "x" in found.tolerances_used


@pytest.mark.parametrize(
    ("rounding", "errors", "allowed"),
    [(True, [8, 0.25], 0.75), (False, [8, 0.25], 0.5), (True, [8, 8, 8], 0.5)],
    ids=["asked for", "not asked for", "of another shape"],
)
def test_each_element_is_allowed_its_own_rounding(rounding, errors, allowed):
    tolerance = WithRounding(Tolerance(atol=0.5, rounding=rounding), {"result": np.array(errors)})
    assert compare([1.0, 2.0], [1.0, 3.0], tolerance).worst.allowance == allowed


@pytest.mark.parametrize(
    ("values", "noted"),
    [([0, -3], [True]), ([0, -0.5], [False]), ([2, 2], [False]), ([0, 0], [])],
    ids=["above", "below", "at the allowance", "only zeros"],
)
def test_it_is_noted_whether_zeros_would_have_passed_too(values, noted):
    assert list(compare(values, values, Tolerance(atol=2)).above_allowance.values()) == noted


def test_an_objects_field_is_allowed_what_a_mappings_is():
    assert allowance({"x": 2.0}, SimpleNamespace(x=3.0), "value") == 2


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, "exact"),
        ({"atol": 0.5}, "atol 0.5"),
        ({"rtol": 0.1, "rounding": True}, "rtol 0.1 + rounding"),
        ({"rtol": 1e-6, "relative_to": "column"}, "rtol 1e-06 of the column's largest"),
        ({"rtol": 0.1, "atol": 2, "reason": "why"}, "rtol 0.1 + atol 2 (why)"),
    ],
)
def test_a_tolerance_says_what_it_allows(options, text):
    assert str(Tolerance(**options)) == text
