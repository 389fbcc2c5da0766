import pickle

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError, KnownFaultWarning, lm

# Abreu, Table 1.
TABLE = pd.DataFrame({"dias": range(1, 11), "casos": [7, 9, 13, 16, 17, 21, 26, 30, 36, 46]})


def test_a_line_has_its_textbook_statistics():
    x, y = TABLE["dias"], np.log(TABLE["casos"])
    fit = lm("log(casos) ~ dias", TABLE)
    slope, r = np.cov(x, y)[0, 1] / x.var(), np.corrcoef(x, y)[0, 1]
    assert fit.coefficients["dias"] == pytest.approx(slope)
    assert fit.r_squared == pytest.approx(r**2)
    assert fit.t_values["dias"] == pytest.approx(r * np.sqrt(8 / (1 - r**2)))
    assert fit.f_p_value == pytest.approx(fit.p_values["dias"])
    np.testing.assert_allclose(np.diag(fit.vcov()), fit.std_errors**2)
    np.testing.assert_allclose(fit.fitted_values + fit.residuals, y)


def test_many_rows_are_solved_in_blocks_to_the_same_answer():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(100_000, 3))
    y = X @ [1, 2, 3] + rng.normal(size=len(X))
    table = pd.DataFrame(X, columns=["a", "b", "c"]).assign(y=y)
    fit = lm("y ~ a + b + I(a - b) + c", table)
    matrix = np.column_stack([np.ones(len(X)), X])
    expected, (residual_sum,), *_ = np.linalg.lstsq(matrix, y, rcond=None)
    np.testing.assert_allclose(fit.coefficients, np.insert(expected, 3, np.nan), rtol=1e-10)
    assert fit.sigma**2 * fit.df_residual == pytest.approx(residual_sum, rel=1e-12)


@pytest.mark.parametrize(("left_over", "rank"), [(2e-7, 2), (5e-8, 1)])
def test_a_column_is_aliased_below_rs_threshold(left_over, rank):
    table = {"y": [1, 2, 4, 3], "x": 1 + left_over * np.array([1, -1, 1, -1])}
    assert lm("y ~ x", table).rank == rank


def test_more_columns_than_rows_leaves_the_last_ones_aliased():
    fit = lm("casos ~ poly(dias, 3, raw = TRUE)", TABLE[:2])
    np.testing.assert_allclose(fit.coefficients, [5, 2, np.nan, np.nan])
    assert "ALL 2 residuals are 0" in fit.summary()


def test_whole_weights_are_repeated_rows():
    weights = [0, 1, 2, 3, 1, 1, 2, 0, 1, 4]
    fit = lm("casos ~ dias", TABLE, weights=weights)
    repeated = lm("casos ~ dias", TABLE.loc[TABLE.index.repeat(weights)])
    np.testing.assert_allclose(fit.coefficients, repeated.coefficients)
    assert (fit.df_residual, len(fit.residuals)) == (6, 10)


def test_rows_with_a_missing_value_or_weight_are_left_out_and_counted():
    table = TABLE.assign(casos=TABLE["casos"].mask(TABLE.index == 2), w=[np.nan, *[1] * 9])
    fit = lm("casos ~ dias", table, weights="w")
    assert list(fit.residuals.index) == list(fit.predict().index) == [1, *range(3, 10)]
    assert "(2 observations deleted due to missingness)" in fit.summary()


def test_changing_the_data_or_a_result_afterwards_does_not_change_the_fit():
    table = TABLE.astype(float).assign(w=1.0)
    fit = lm("casos ~ dias", table, weights="w")
    table.iloc[:, :] = 0.0
    estimates = fit.coefficients
    estimates *= 2
    assert fit.summary() == lm("casos ~ dias", TABLE.assign(w=1.0), weights="w").summary()


def test_an_offset_counts_as_explained_only_in_the_original_variant():
    formula = "log(casos) ~ dias + offset(0.15*dias)"
    corrected = lm(formula, TABLE)
    assert corrected.f_statistic == pytest.approx(corrected.t_values["dias"] ** 2)
    with pytest.warns(KnownFaultWarning, match="offset"):
        assert lm(formula, TABLE, variant="original").r_squared == pytest.approx(
            lm("log(casos) ~ dias", TABLE).r_squared
        )


def test_new_data_reuse_the_fits_polynomials_and_levels():
    table = TABLE.assign(g=["a", "b"] * 5)
    fit = lm("casos ~ poly(dias, 2) + g + scale(log(dias))", table)
    np.testing.assert_allclose(fit.predict(table[3:4]), fit.fitted_values[3:4])
    assert fit.predict({"dias": [2, 3], "g": ["a", None]}).isna().tolist() == [False, True]
    with pytest.raises(InputError, match=r"levels that the fit lacks: \['c'\]"):
        fit.predict({"dias": [1], "g": ["c"]})
    with pytest.raises(InputError, match="must give g as categories"):
        fit.predict({"dias": [1], "g": [1]})


def test_predicting_from_aliased_terms_is_warned_of():
    with pytest.warns(DataWarning, match="aliased"):
        lm("casos ~ dias + I(2*dias)", TABLE).predict({"dias": [11]})


def test_the_summary_of_an_exact_fit_is_warned_of():
    with pytest.warns(DataWarning, match="exact"):
        lm("I(2*dias) ~ dias", TABLE).summary()


def test_a_fit_survives_pickling_and_its_summary_shows_as_text():
    fit = pickle.loads(pickle.dumps(lm("log(casos) ~ poly(dias, 2)", TABLE)))
    assert repr(fit.summary()).startswith("\nCall:\nlm(formula = log(casos) ~ poly(dias, 2))\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"formula": None}, "formula must be text"),
        ({"data": [1, 2]}, "data must be a DataFrame"),
        ({"data": TABLE[:0]}, "data has no rows"),
        ({"data": {"casos": [1], "dias": [1, 2]}}, "of one length"),
        ({"data": TABLE.assign(dias=np.nan)}, "no row on which every variable"),
        ({"data": TABLE.assign(dias=[1, "2"] * 5)}, "must hold numbers"),
        ({"data": TABLE.assign(dias=pd.period_range("2020", periods=10))}, "got period"),
        ({"data": TABLE[["casos", "dias", "dias"]]}, "more than one column named 'dias'"),
        ({"weights": [1, 2]}, "one for each of 10 rows, got 2"),
        ({"weights": np.ones((10, 2))}, "must be a vector"),
        ({"weights": [-1] * 10}, ">= 0, got -1"),
        ({"weights": [0] * 10}, "got all 0"),
        ({"weights": ["1"] * 10}, "must be numbers"),
        ({"weights": TABLE["dias"][::-1]}, "another index"),
        ({"variant": "new"}, "variant must be one of"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        lm(**{"formula": "casos ~ dias", "data": TABLE, **arguments})
