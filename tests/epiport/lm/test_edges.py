"""Arguments of `lm` in their rarer forms, and fits at the edge of what can be said."""

import warnings

import numpy as np
import pandas as pd
import pytest

from epiport import InputError, lm
from epiport._lm._printing import as_text, format_numbers, format_p_values, named_vector, table
from epiport._lm._summary import coefficient_lines

TABLE = pd.DataFrame({"x": [1.0, 2, 3, 5], "y": [2.0, 1, 5, 4]}, index=[7, 5, 3, 1])
WEIGHTS = [1, 2, 3, 4]


@pytest.mark.parametrize("weights", [pd.Series(WEIGHTS), pd.Series(WEIGHTS, TABLE.index)])
def test_a_series_of_weights_may_be_numbered_from_0_or_labelled_as_the_data(weights):
    assert lm("y ~ x", TABLE, weights).summary() == lm("y ~ x", TABLE, WEIGHTS).summary()
    assert "lm(formula = y ~ x, weights = weights)" in repr(lm("y ~ x", TABLE, weights))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [1, 1, -2, 1]}, "got -2"),
        ({"weights": [1, "a", 1, 1]}, "'weights'"),
        ({"weights": "pi"}, "weights must be numbers"),
        ({"formula": "y ~ log(x - 1)"}, r"^log\(x - 1\) must be finite"),
        ({"formula": "I(9*y) ~ I(x - 1):log(x - 1)"}, r"^I\(x - 1\):log\(x - 1\) must be finite"),
    ],
)
def test_one_bad_row_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        lm(**{"formula": "y ~ x", "data": TABLE, **arguments})


@pytest.mark.parametrize(
    ("formula", "message"),
    [("poly(y, 2) ~ x", "must be one column of numbers"), ("y ~ I('a')", "got a constant")],
)
def test_a_variable_of_the_wrong_shape_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        lm(formula, TABLE)


def test_new_data_must_give_numbers_where_the_fit_had_them():
    with pytest.raises(InputError, match="must give x as numbers"):
        lm("y ~ x", TABLE).predict({"x": ["a"]})


def test_an_ordered_factor_may_have_20_levels_and_no_more():
    data = pd.DataFrame({"y": np.sqrt(np.arange(21)), "k": np.arange(21)})
    assert lm("y ~ ordered(k)", data[:20]).rank == 20
    with pytest.raises(InputError, match="20 levels at most, got 21"):
        lm("y ~ ordered(k)", data)


def test_the_size_of_the_model_matrix_is_limited(monkeypatch):
    monkeypatch.setattr("epiport._lm._design._MOST_CELLS", 8)
    assert lm("y ~ x", TABLE).rank == 2
    with pytest.raises(InputError, match="3 columns of 3 rows"):
        lm("y ~ x + I(x^2)", TABLE[:3])


def test_an_unknown_interval_is_refused():
    with pytest.raises(InputError, match="interval must be one of"):
        lm("y ~ x", TABLE).predict(interval="credible")


def test_a_row_of_weight_0_may_be_infinite():
    fit = lm("y ~ log(x - 1)", TABLE, [0, 1, 1, 1])
    np.testing.assert_allclose(fit.coefficients, lm("y ~ log(x - 1)", TABLE[1:]).coefficients)


@pytest.mark.parametrize("formula", ["y ~ 1", "y ~ 0 + offset(x)"])
def test_a_fit_without_a_slope_explains_nothing(formula):
    fit = lm(formula, TABLE)
    assert (fit.r_squared, fit.adj_r_squared) == (0, 0)


def test_a_fit_without_terms_predicts_its_offset_and_prints_nothing(capfd):
    limits = lm("y ~ 0 + offset(x)", TABLE).predict(interval="confidence")
    assert limits["lwr"].tolist() == limits["upr"].tolist() == TABLE["x"].tolist()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("unit", [2.0**-40, 2.0**40])
@pytest.mark.parametrize(("noise", "exact"), [(2.0**-52, True), (2.0**-46, False)])
def test_whether_a_fit_is_exact_does_not_depend_on_its_unit(unit, noise, exact):
    fit = lm("y ~ 1", {"y": unit * (1 + noise * np.array([1, -1, 1, -1]))})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit.summary()
    assert bool(caught) == exact


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="no extended precision here")
def test_a_small_fit_is_refined_past_the_digits_of_one_pass():
    x = np.arange(21.0)
    fit = lm("y ~ poly(x, 5, raw = TRUE)", {"x": x, "y": np.polyval(np.ones(6), x)})
    np.testing.assert_allclose(fit.coefficients, 1, rtol=1e-12)
    assert fit.sigma < 1e-12


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.99])
def test_an_interval_has_all_its_digits(level):
    """On one degree of freedom t is Cauchy, and this mean of 0 has a standard error of 1."""
    high = lm("y ~ 1", {"y": [-1, 1]}).confint(level).iloc[0, 1]
    assert high == pytest.approx(np.tan(np.pi * level / 2), rel=1e-13, abs=0)


def test_two_blocks_of_rows_are_both_used():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(1500, 32))).add_prefix("x")
    expected = np.linalg.lstsq(data.iloc[:, 1:], data["x0"], rcond=None)[0]
    np.testing.assert_allclose(lm("x0 ~ 0 + .", data).coefficients, expected)


def test_rows_with_a_named_index_keep_their_numbers():
    assert lm("y ~ x", TABLE.rename_axis("day")).summary().splitlines()[5].split() == list("7531")


# The expected text below is what R prints for the same values.


def test_signs_and_infinities_are_printed_as_in_r():
    assert format_numbers([-0.0, np.inf, -np.inf, np.nan], 4) == ["0", "Inf", "-Inf", "NaN"]
    assert as_text(1 / 3) == "0.333333333333333"


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([1e-4, 0.5], ["1e-04", "5e-01"]),
        ([3e-16, 1e-17], ["3e-16", "<2e-16"]),
        ([2.0**-52, 0], ["2.22e-16", "< 2e-16"]),
        ([0.00123, 0], ["0.00123", "< 2e-16"]),
    ],
)
def test_p_values_at_the_borders_of_their_notations(values, texts):
    assert format_p_values(values, 3) == texts


@pytest.mark.parametrize(("width", "lines"), [(15, 2), (16, 4), (26, 6), (90, 10)])
def test_a_named_vector_wraps_at_80_places(width, lines):
    assert len(list(named_vector(["n" * width] * 5, ["1"] * 5))) == lines


@pytest.mark.parametrize(
    ("name", "lines"), [("n" * 75, 2), ("n" * 76, 4), ("市" * 38, 4), ("n" * 90, 4)]
)
def test_a_table_wraps_before_80_places(name, lines):
    assert len(list(table([name], [["a", "1"], ["b", "2"]]))) == lines


@pytest.mark.parametrize(
    ("estimate", "error", "p", "row"),
    [
        (0.0, 1.0, 0.1, "x        0          1       0      0.1"),
        (2.0, 1.0, 0.05, "x        2          1       2     0.05 *"),
    ],
)
def test_a_coefficient_of_0_and_p_values_at_the_borders_of_the_stars(estimate, error, p, row):
    columns = (pd.Series({"x": x}) for x in (estimate, error, estimate / error))
    assert list(coefficient_lines(*columns, [p]))[2] == row


def test_estimates_and_errors_share_one_width_beside_an_aliased_term():
    columns = (pd.Series({"x": x, "z": np.nan}) for x in (1.235e10, 1.235e110, 10000.0))
    row = list(coefficient_lines(*columns, [0.5, np.nan]))[2]
    assert row == "x  1.235e+10 1.235e+110   10000      0.5"
