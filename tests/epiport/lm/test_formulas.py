"""Expected term names are those that R 4.2.2 gives for the same formula."""

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError, lm


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(1)
    columns = {name: rng.uniform(1, 2, 36) for name in ("y", "x", "z", "my x", "ação.1")}
    b = np.resize(["u", "v", "w"], 36)
    others = {"b": b, "c": np.resize(["p", "q"], 36), "l": rng.random(36) > 0.5}
    return pd.DataFrame({**columns, **others, "o": pd.Categorical(b, ordered=True)})


@pytest.mark.parametrize(
    ("terms", "names"),
    [
        ("z:x + x", "(Intercept)|x|z:x"),
        ("c:b + b", "(Intercept)|bv|bw|cq:bu|cq:bv|cq:bw"),
        ("0 + x:b + c", "cp|cq|x:bu|x:bv|x:bw"),
        ("x:z + b:x", "(Intercept)|x:z|x:bv|x:bw"),
        ("l - 1", "lFALSE|lTRUE"),
        ("x - 1 + 1", "(Intercept)|x"),
        ("x - 0", "(Intercept)|x"),
        ("-x + z", "(Intercept)|z"),
        ("o*x", "(Intercept)|o.L|o.Q|x|o.L:x|o.Q:x"),
        ("c/x", "(Intercept)|cq|cp:x|cq:x"),
        ("x %in% c", "(Intercept)|x:cp|x:cq"),
        ("(x + z + c)^2 - x:z", "(Intercept)|x|z|cq|x:cq|z:cq"),
        ("(x + z)^1000000", "(Intercept)|x|z|x:z"),
        ("x^2", "(Intercept)|x"),
        ("`my x` + log(`ação.1`,base=10)", "(Intercept)|`my x`|log(ação.1, base = 10)"),
        ("I(x**2/2+1e5*z) + I(b=='u')", '(Intercept)|I(x^2/2 + 1e+05 * z)|I(b == "u")TRUE'),
        ("poly(x,2) + poly(z,1)", "(Intercept)|poly(x, 2)1|poly(x, 2)2|poly(z, 1)"),
        (". - b - c - l - o - z", "(Intercept)|x|`my x`|ação.1"),
        ("x + offset(z)", "(Intercept)|x"),
    ],
)
def test_terms_have_rs_names_and_order(table, terms, names):
    assert "|".join(lm(f"y ~ {terms}", table).coefficients.index) == names


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-x^2", lambda x: -(x**2)),
        ("2^-x", lambda x: 2**-x),
        ("x^2^3", lambda x: x**8),
        ("1 - x - 1/x/2", lambda x: 1 - x - 1 / x / 2),
        ("-7*x %% 1", lambda x: -7 * (x % 1)),
        ("!x > 1.5 & x > 1.2", lambda x: (x <= 1.5) & (x > 1.2)),
    ],
)
def test_operators_bind_as_in_r(table, expression, expected):
    fit = lm(f"I({expression}) ~ 0", table)
    np.testing.assert_allclose(fit.residuals, expected(table["x"]))


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        (["b", "É", "A", "_c", "a", "B"], ["a", "A", "b", "B", "É"]),
        ([1, 100_000], ["100000"]),
        ([1.0, 2.5, 1e5], ["2.5", "1e+05"]),
        (pd.array([1, None, 100_000]), ["100000"]),
        (pd.array([True, None, False]), ["TRUE"]),
        (pd.Categorical(["b", "a"], ["unused", "b", "a"]), ["a"]),
    ],
)
def test_levels_are_named_and_sorted_as_in_r(values, levels):
    fit = lm("y ~ factor(g)", {"y": range(len(values)), "g": values})
    assert list(fit.coefficients.index[1:]) == [f"factor(g){level}" for level in levels]


def test_dates_count_in_days_since_1970():
    fit = lm("y ~ date", {"y": [2, 4, 6], "date": pd.date_range("1970-01-02", periods=3)})
    np.testing.assert_allclose(fit.coefficients, [0, 2], atol=1e-12)


def test_an_undefined_value_is_warned_of_and_its_row_left_out(table):
    with pytest.warns(DataWarning, match=r"log\(x - 1.5\) is undefined"):
        fit = lm("y ~ log(x - 1.5)", table)
    assert fit.omitted == (table["x"] < 1.5).sum()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("~ x", "like 'response ~ terms'"),
        ("y", "like 'response ~ terms'"),
        ("y ~ x +", "ends too soon"),
        ("y ~ x z", "not supported from 'z'"),
        ("y ~ table$x", r"not supported from '\$x'"),
        ("y ~ X", "no column 'X'; did you mean 'x'"),
        ("y ~ np.log(x)", "'np.log', which is not supported"),
        ("y ~ __import__('os')", "not supported"),
        ("y ~ 2*x", r"inside I\(\)"),
        ("y ~ x + (z - 1)", "outside any parentheses"),
        ("y ~ x*offset(z)", "outside any parentheses"),
        ("y ~ (x - x)*z", "has no terms"),
        ("y ~ y + x", "on the right side too"),
        ("b ~ x", "must be one column of numbers"),
        ("y ~ log(b)", r"in log\(b\), numbers are needed"),
        ("y ~ factor(b, exclude = 1)", "the arguments supported are x, levels"),
        ("y ~ factor(b, levels = c('u', 'u'))", "a level is given twice"),
        ("y ~ factor(b, levels = 'u')", "levels must be several"),
        ("y ~ relevel(b, 0)", "or its position"),
        ("y ~ as.integer(x + 3e9)", "too large"),
        ("y ~ poly(x, 2, raw = NA)", "raw cannot be NA"),
        ("y ~ x - offset(z)", "cannot subtract offset"),
        ("y ~ poly(x, z)", "degree must be a single value"),
        ("y ~ poly(x, 36)", "under the 36 distinct values"),
        ("y ~ relevel(b, 'none')", "ref must be one of"),
        ("y ~ I(3)", "a value for each row"),
        ("y ~ factor(x > 0)", "two levels or more"),
        ("y ~ ordered(x)", "20 levels at most"),
        ("y ~ factor(x):factor(z):factor(y):factor(-x)", "too many"),
        ("y ~ log(0*x)", r"log\(0 \* x\) must be finite"),
        ("I(y/0) ~ x", r"I\(y/0\) must be finite"),
        ("y ~ " + "(" * 2000 + "x" + ")" * 2000, "too deeply nested"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_supported_is_refused_with_the_reason(table, formula, message):
    with pytest.raises(InputError, match=message):
        lm(formula, table)


def test_factor_drops_the_levels_that_do_not_occur_and_as_factor_keeps_them(table):
    data = table.assign(g=pd.Categorical(table["b"], ["none", "u", "v", "w"]))
    kept = lm("y ~ relevel(as.factor(g), 'none')", data)
    assert kept.coefficients.tolist() == pytest.approx(lm("y ~ b", data).coefficients.tolist())
    with pytest.raises(InputError, match=r"ref must be one of \['u', 'v', 'w'\]"):
        lm("y ~ relevel(factor(g), 'none')", data)
    with pytest.raises(InputError, match=r"ref must be one of \[\]"):
        lm("y ~ relevel(factor(b), 'v')", data).predict({"b": [None, None]})


def test_a_variable_that_is_removed_is_not_computed_on_new_rows(table):
    new = {"x": [1.5], "b": ["u"]}
    found = lm("y ~ x - relevel(factor(b), 'v')", table).predict(new)
    assert np.array_equal(found, lm("y ~ x", table).predict(new))
