"""What is done with a fit, held to its definition. `rparity verify epiparity.lm` holds it to R."""

import io

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError, lm

DATA = pd.DataFrame(
    {
        "y": [3, 5, 4, 8, 6, 9, 7, 12],
        "x": [1, 2, 3, 4, 5, 6, 7, 9],
        "z": [2, 1, 4, 3, 7, 5, 6, 5],
        "g": list("abcabcab"),
    },
    index=list("stuvwxyz"),
)
FIT = lm("y ~ x + g", DATA)


def test_diagnostics_are_those_of_leaving_each_row_out():
    fit = lm("y ~ x", DATA, weights="z")
    for row in DATA.index:
        rest = fit.update(data=DATA.drop(row))
        moved = fit.coefficients - rest.coefficients
        assert fit.cooks_distance[row] == pytest.approx(
            moved @ np.linalg.solve(fit.vcov(), moved) / 2
        )
        guess = rest.predict(DATA.loc[[row]], se_fit=True).loc[row]
        miss = DATA["y"][row] - guess["fit"]
        error = np.sqrt(guess["se.fit"] ** 2 + rest.sigma**2 / DATA["z"][row])
        assert fit.studentised_residuals[row] == pytest.approx(miss / error)
        assert fit.hat_values[row] == pytest.approx(1 - fit.residuals[row] / miss)


def test_rows_of_weight_0_have_no_diagnostics_and_a_leverage_of_1_has_no_residual():
    fit = lm("y ~ g", DATA, weights=[1, 1, 1, 1, 1, 0, 1, 1])
    assert list(fit.hat_values.index) == list("stuvwyz")
    assert fit.hat_values["u"] == 1
    for values in (fit.standardised_residuals, fit.studentised_residuals, fit.cooks_distance):
        assert list(values.index[values.isna()]) == ["u"]


def test_one_degree_of_freedom_leaves_none_for_studentised_residuals():
    assert lm("y ~ x", DATA[:3]).studentised_residuals.isna().all()


def test_three_tables_test_the_last_term_alike():
    F = FIT.anova()["F value"]["g"]
    assert FIT.drop1("g", test="F")["F value"]["g"] == pytest.approx(F)
    assert FIT.update(". ~ . - g").anova(FIT)["F"][2] == pytest.approx(F)


def test_drop1_keeps_the_parts_of_an_interaction_unless_they_are_named():
    fit = lm("y ~ x*z + g", DATA)
    assert list(fit.drop1().index) == ["<none>", "g", "x:z"]
    assert list(fit.drop1(["z", "x"]).index) == ["<none>", "z", "x"]


@pytest.mark.parametrize(
    ("scope", "rows"), [("~ .", ["x", "z", "x:z"]), (". ~ z + x", ["z", "x"]), ("~ 1", [])]
)
def test_the_scope_of_drop1_may_be_a_formula(scope, rows):
    fit = lm("y ~ x*z", DATA)
    assert fit.drop1(scope).equals(fit.drop1(rows))


def test_dropping_an_aliased_term_changes_nothing_and_has_no_test():
    row = lm("y ~ x + I(x/3)", DATA).drop1(test="Chisq").loc["x"]
    assert row["Df"] == row["Sum of Sq"] == 0
    assert np.isnan(row["Pr(>Chi)"])


@pytest.mark.parametrize(("test", "column"), [("F", "Pr(>F)"), ("Chisq", "Pr(>Chi)")])
def test_models_are_compared_in_either_order_if_the_larger_fits_better(test, column):
    smaller = lm("y ~ x", DATA)
    p = smaller.anova(FIT, smaller, lm("y ~ z", DATA), lm("y ~ g", DATA), test=test)[column]
    assert 0 < p[2] == p[3] < 1
    assert p[[1, 4, 5]].isna().all()
    assert list(smaller.anova(FIT, test="none")) == ["Res.Df", "RSS", "Df", "Sum of Sq"]


@pytest.mark.parametrize(
    ("old", "change", "new"),
    [
        ("y ~ x + offset(z) - 1", ". ~ . * g", "y ~ x + g + x:g + offset(z) - 1"),
        ("y ~ x - 1", "log(.) ~ . + 1", "log(y) ~ x"),
        ("y ~ x - 1", ". ~ . - x", "y ~ 1 - 1"),
        ("y ~ x - 1", ". ~ z + x - .", "y ~ z"),
        ("y + 1 ~ x", "2 * . ~ .", "2 * (y + 1) ~ x"),
        ("y + 1 ~ 1", "log(.) ~ . + x", "log(y + 1) ~ x"),
        ("y ~ .", " ~ . - z", "y ~ x + g"),
        ("y ~ x + (z > 2)", ". ~ .", "y ~ x + (z > 2)"),
        ("y ~ z:x + x", ". ~ g:.", "y ~ g:x + g:z:x"),
    ],
)
def test_a_dot_stands_for_the_old_side(old, change, new):
    assert lm(old, DATA).update(change).formula == new


@pytest.mark.parametrize(
    ("given", "expanded"),
    [
        ("y ~ .", "y ~ x + z + g"),
        ("y ~ . + I(x^2) - 1", "y ~ x + z + g + I(x^2) - 1"),
        ("y ~ . - z", "y ~ (x + z + g) - z"),
        ("y ~ 0 + .", "y ~ 0 + (x + z + g)"),
        ("y ~ (.)^2", "y ~ (x + z + g)^2"),
        ("y/x/z ~ . - 1", "y/x/z ~ g - 1"),
    ],
)
def test_the_formula_has_the_columns_for_its_dot_as_in_r(given, expanded):
    assert lm(given, DATA).formula == expanded


def test_a_prediction_takes_single_values_for_a_row_and_for_the_weights():
    row = {"x": 2, "g": "b"}
    assert FIT.predict(row).equals(FIT.predict(pd.DataFrame([row])))
    assert FIT.predict({"x": [2, 2], "g": "b"}).tolist() == pytest.approx([*FIT.predict(row)] * 2)
    for new in (None, DATA):
        each = FIT.predict(new, interval="prediction", weights=[4] * 8)
        assert FIT.predict(new, interval="prediction", weights=4).equals(each)


@pytest.mark.parametrize("last", ["9", "8 + 1", "max(x)", "'9'"])
def test_a_factor_is_compared_with_a_value_by_its_name(last):
    assert list(FIT.update(subset=f"factor(x) != {last}").residuals.index) == list("stuvwxy")


def test_an_update_keeps_the_arguments_as_they_were_given():
    data, weights, contrasts = DATA.copy(), np.arange(1.0, 9), {"g": "contr.sum"}
    fit = lm("y ~ x + g", data, weights, subset="x > 1", contrasts=contrasts)
    data.loc["t", "y"], weights[3], contrasts["g"] = 100, 100, "contr.poly"
    assert fit.update().summary() == fit.summary()
    plain = fit.update(". ~ . - g", weights=None, subset=None)
    assert plain.summary() == lm("y ~ x", DATA).summary()


def test_a_factor_that_leaves_and_returns_keeps_its_contrasts_unless_they_are_changed():
    without = FIT.update(contrasts={"g": "contr.sum"}).update("~ . - g")
    assert "g1" in without.update("~ z").update("~ . + g").coefficients
    assert "gb" in without.update(contrasts=None).update("~ . + g").coefficients


def test_an_update_keeps_the_variant_which_matters_once_some_row_has_an_offset():
    fit = lm("y ~ x", DATA, variant="original")
    assert fit.summary() == lm("y ~ x", DATA).summary()
    with pytest.warns(UserWarning, match="as in R 4.2"):
        fit.update(offset="z - 1").summary()


def test_the_name_of_a_column_needs_no_backticks_as_an_argument():
    fit = lm("y ~ x", DATA.rename(columns={"z": "per 1000"}), weights="per 1000")
    assert fit.coefficients.equals(lm("y ~ x", DATA, weights="z").coefficients)


def test_the_call_spells_out_contrasts_only_if_all_are_names():
    fit = lm("y ~ g + I(x > 3)", DATA, contrasts={"g": "contr.sum", "I(x > 3)": [1, -1]})
    assert "contrasts = contrasts)" in repr(fit)


def test_only_polynomial_contrasts_are_limited_to_20_levels():
    assert lm("y ~ factor(y)", {"y": range(21)}, contrasts={"factor(y)": "contr.sum"}).rank == 21


def test_contrasts_are_checked_if_given_and_otherwise_made_only_if_needed():
    with pytest.raises(InputError, match="must be one of"):
        lm("y ~ 0 + g", DATA, contrasts={"g": "sum"})
    assert lm("y ~ 0 + ordered(y)", {"y": range(21)}).rank == 21  # too many for polynomials


def test_an_offset_that_is_named_is_used_on_new_data():
    new = {"x": [1, 2], "z": [5, 9]}
    expected = lm("y ~ x + offset(2*z) + offset(x)", DATA).predict(new)
    np.testing.assert_allclose(lm("y ~ x + offset(x)", DATA, offset="2*z").predict(new), expected)


def test_contrasts_name_a_column_with_or_without_backticks():
    data = DATA.rename(columns={"g": "my g"})
    for name in ("my g", "`my g`"):
        fit = lm("y ~ `my g`", data, contrasts={name: "contr.sum"})
        assert list(fit.coefficients.index[1:]) == ["`my g`1", "`my g`2"]
        assert 'list(`my g` = "contr.sum")' in repr(fit)


def test_changing_a_result_does_not_change_the_fit():
    fit = lm("y ~ x + g", DATA)
    matrix = fit.model_matrix()
    matrix.iloc[:, :] = 0.0
    for name in ("coefficients", "std_errors", "fitted_values", "hat_values", "cooks_distance"):
        result = getattr(fit, name)
        result.iloc[0] = 99.0
        assert getattr(fit, name).equals(getattr(FIT, name))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"subset": np.arange(8)}, r"True or False for each row, got \[0, 1, 2, 3, 4\]$"),
        ({"formula": "g ~ x"}, "one column of numbers$"),
        ({"data": {}}, "has no rows"),
        ({"subset": [True]}, "one for each of 8 rows"),
        ({"subset": "x >"}, "subset must be a column's name or an R expression"),
        ({"subset": "x > 99"}, "subset must be True on some row"),
        ({"offset": "g"}, "offset must be numbers"),
        ({"offset": "log(x - 1)"}, "the offset must be finite"),
        ({"contrasts": "contr.sum"}, "must be a dict"),
        ({"contrasts": {"G": "contr.sum"}}, "not in the formula; did you mean 'g'"),
        ({"contrasts": {"x": "contr.sum"}}, "x is numbers"),
        ({"contrasts": {"g": "sum"}}, "must be one of 'contr.treatment'"),
        ({"contrasts": {"g": len}}, "or a matrix"),
        ({"contrasts": {"g": np.eye(2)}}, "a row of finite numbers for each"),
        ({"contrasts": {"g": [2, 2, 2]}}, "the same at every level"),
        ({"subset": "g > 'a'"}, "have no order"),
        ({"subset": "ordered(g) > 'd'"}, r"must have the levels \['a', 'b', 'c'\]"),
        ({"subset": "g == scale(x)"}, "cannot be compared"),
        ({"contrasts": {"g": [1, np.nan, 0]}}, "a row of finite numbers for each"),
        ({"contrasts": {"g": pd.DataFrame([1, 0, -1], list("cba"))}}, "in the order of the levels"),
        ({"formula": "cbind(y, z) ~ x"}, "fit each response on its own"),
        ({"formula": "Y ~ x", "data": {"Y": DATA[["y", "z"]], "x": DATA["x"]}}, "fit each column"),
        ({"formula": "y ~ C(g, sum)"}, "pass contrasts="),
        ({"formula": "y ~ cut(x, 3)"}, "as_unordered"),
        ({"formula": "y ~ c(1:3)"}, "got 3 for 8 rows"),
        ({"formula": "y ~ I(x + 1:3)"}, "must have one length"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        lm(**{"formula": "y ~ x + g", "data": DATA, **arguments})


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: FIT.step(), "step is not supported"),
        (lambda: FIT.anova(FIT.update("log(.) ~ .")), "one response"),
        (lambda: FIT.anova(FIT.update(subset="x > 1")), r"same rows, got \[8, 7\]"),
        (lambda: FIT.anova("F"), "compares fits made by lm"),
        (lambda: FIT.anova(test="Chisq"), "test must be one of 'F'"),
        (lambda: FIT.drop1(test="t"), "test must be one of"),
        (lambda: FIT.drop1(k=-1), "k"),
        (lambda: FIT.drop1(["z"]), "scope must name terms"),
        (lambda: FIT.drop1("~ . + z"), "scope must name terms"),
        (lambda: FIT.predict({"x": 1, "g": list("ihgfed")}), r"\['d', 'e', 'f', 'g', 'h', 'i'\]"),
        (lambda: FIT.drop1(3), "scope must name terms"),
        (lambda: FIT.update(". + z"), "must be like"),
        (lambda: FIT.update(DATA), "must be like"),
        (lambda: FIT.predict(se_fit="yes"), "True or False"),
        (lambda: FIT.predict(DATA, interval="prediction", weights="-x"), ">= 0"),
        (lambda: FIT.predict(interval="prediction", weights="-x"), ">= 0"),
        (lambda: FIT.update(offset=DATA["z"]).predict(DATA), "unknown on new data"),
        (lambda: FIT.update(data=DATA[:4]).plot(), "no residuals to plot"),
    ],
)
def test_what_cannot_be_done_with_a_fit_is_refused(use, message):
    with pytest.raises(InputError, match=message):
        use()


def test_models_of_different_rows_are_warned_of():
    with pytest.warns(DataWarning, match="different data"):
        lm("y ~ 1", DATA[1:]).anova(lm("y ~ x", DATA[:-1]))


def test_the_tables_of_an_exact_fit_are_warned_of():
    exact = lm("I(2*x) ~ x", DATA)
    for table in (exact.anova, exact.drop1, lambda: exact.update("~ 1").anova(exact)):
        with pytest.warns(DataWarning, match="exact"):
            table()


def test_the_plots_name_the_most_extreme_rows_as_plain_text():
    fit = FIT.update(data=DATA.rename(lambda name: f"$\\{name}$"))
    figure = fit.plot(title="$\\nonsense$")
    figure.savefig(io.BytesIO(), dpi=20)
    first, *_, last = ({text.get_text() for text in axes.texts} for axes in figure.axes)
    assert (figure.get_suptitle(), fit.plot().get_suptitle()) == ("$\\nonsense$", "y ~ x + g")
    assert first == set(fit.residuals.abs().nlargest(3).index)
    assert last == set(fit.cooks_distance.nlargest(3).index)


def test_a_contour_joins_the_points_of_one_cooks_distance():
    (contour,) = (x for x in FIT.plot().axes[3].lines if x.get_label() == "Cook's distance 0.5")
    leverage, residual = contour.get_xydata()[50]
    assert residual**2 * leverage / (1 - leverage) / FIT.rank == pytest.approx(0.5)


def test_the_plots_leave_out_a_row_of_leverage_1():
    with pytest.warns(DataWarning, match=r"leverage 1 .* \['u'\]"):
        figure = lm("y ~ g", DATA[:5]).plot()
    assert [len(axes.lines[0].get_xdata()) for axes in figure.axes] == [5, 4, 4, 4]
