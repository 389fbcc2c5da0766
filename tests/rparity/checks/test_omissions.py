"""R gets the call that was meant, and a verdict says what it left out."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import strategies as st

from rparity import Check, ConversionError, RFunction, RUnavailable, Tolerance
from rparity._r.session import session

TABLE = pd.DataFrame({"x": [1.0, 2, 3, 4], "y": [1.0, 3, 2, 5]})
FRUIT = [{"x": ["banana", "Cherry", "apple"]}]
CLOSE = Tolerance(rtol=1e-9)


@pytest.mark.parametrize("name", ["lm", "glm"])
@pytest.mark.parametrize(
    ("argument", "value", "code"),
    [
        ("weights", [1, 5, 1, 1], "c(1, 5, 1, 1)"),
        ("offset", [0.0, 1, 0, 2], "c(0, 1, 0, 2)"),
        ("subset", [True, True, False, True], "c(TRUE, TRUE, FALSE, TRUE)"),
    ],
)
@pytest.mark.parametrize("namesake", [False, True])
def test_an_argument_that_r_evaluates_in_the_data_is_the_one_given(
    r, name, argument, value, code, namesake
):
    table = TABLE.assign(**{argument: 1}) if namesake else TABLE
    plain = r(f"coef({name}(y ~ x, data = x, {argument} = {code}))")(x=table)
    function = RFunction(f"stats::{name}", select="coefficients")
    assert list(function(formula="y ~ x", data=table, **{argument: value})) == list(plain)


def test_a_port_that_ignores_its_weights_fails():
    lm = RFunction("stats::lm", select="coefficients")
    call = {"formula": "y~x", "data": TABLE.assign(weights=1), "weights": [1, 5, 1, 1]}
    assert list(lm(**call)) == pytest.approx([0.72727, 0.95455], abs=1e-5)

    def port(formula, data, weights):
        return np.polyfit(data.x, data.y, 1)[::-1]

    close = Tolerance(atol=1e-9)
    assert not Check("c", lm, port, None, close, examples=[call], from_reference=np.asarray).run()


def test_an_argument_that_names_itself_keeps_its_name_beside_a_table(r):
    function = r("f <- function(data, x) deparse(substitute(x))")
    assert function(data=TABLE, x=[1, 2]) == "x"


def test_dropped_attributes_are_named_and_can_be_compared():
    call = [{"x": [1.0, 2.0, 3.0], "k": 1}]
    result = Check("c", RFunction("stats::lag"), lambda x, k: x, examples=call).run()
    assert result
    assert "tsp of result" in str(result)
    for attributes in (["tsp"], True):
        lag = RFunction("stats::lag", attributes=attributes)
        unshifted = Check("c", lag, lambda x, k: {"value": x, "tsp": [1, 3, 1]}, examples=call)
        assert "result['tsp'][0]" in unshifted.run().message
        result = Check("c", lag, lambda x, k: {"value": x, "tsp": [0, 2, 1]}, examples=call).run()
        assert (result.passed, result.notes) == (True, [])


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("list(a = structure(x, unit = 'cm'))", "unit of result$a"),
        ("array(x, c(1, 1, 1), list('a', 'b', 'c'))", "dimnames of result"),
        ("structure(x, class = 'weight')", "class of result"),
    ],
)
def test_whatever_is_dropped_is_named_wherever_it_is(r, code, named):
    (note,) = Check("c", r(code), r(code), examples=[{"x": 1}]).run().notes
    assert named in note


def test_a_verdict_says_when_collation_decides_and_the_user_can_choose():
    result = Check("c", RFunction("base::sort"), lambda x: sorted(x), examples=FRUIT).run()
    assert result
    assert "Collation decides" in result.notes[0]
    english = RFunction("base::sort", locale="en_US.UTF-8")
    assert not Check("c", english, lambda x: sorted(x), examples=FRUIT).run()
    assert Check("c", english, lambda x: sorted(x, key=str.lower), examples=FRUIT).run()
    chosen = Check("c", RFunction("base::sort", locale="C"), lambda x: sorted(x), examples=FRUIT)
    assert (chosen.run().passed, chosen.run().notes) == (True, [])
    with pytest.raises(ConversionError, match="locale 'xx_YY'"):
        RFunction("base::sort", locale="xx_YY")(["a"])


@pytest.mark.parametrize(
    ("code", "x", "decides"),
    [
        ("x < 'm'", "Z", True),
        ("sort(c('b', 'A', 'C'))[x]", 2, True),
        ("as.integer(factor(x))", ["b", "C"], True),
        ("toupper(x)", ["b", "C"], False),
        ("c(x, format(Sys.time(), '%OS6'))[1]", ["b", "C"], False),
    ],
)
def test_collation_is_named_only_where_it_decides(r, code, x, decides):
    assert bool(Check("c", r(code), r(code), examples=[{"x": x}]).run().notes) == decides


@pytest.mark.parametrize(
    "x",
    [
        [True, False, True],
        [1.0, 2.5, 1.0, 1e5, 1 / 3],
        [dt.date(2021, 3, 4), dt.date(2021, 3, 5), dt.date(2021, 3, 4)],
        [dt.datetime(2021, 3, 4, 10, 30), dt.datetime(2021, 3, 4, 11)],
    ],
)
def test_labels_match_by_value(x):
    def counts(x):
        return pd.Series(x).value_counts().sort_index()

    table = RFunction("base::table")
    assert Check("c", table, counts, examples=[{"x": x}]).run()
    assert Check("c", table, lambda x: counts(x).to_dict(), examples=[{"x": x}]).run()
    backwards = Check("c", table, lambda x: counts(x)[::-1], examples=[{"x": x}])
    assert "names differ" in backwards.run().message


def test_a_logical_label_is_not_a_number(r):
    port = lambda x: pd.Series([2], index=[True])  # noqa: E731
    assert not Check("c", r("table(x)"), port, examples=[{"x": [1, 1]}]).run()


def test_a_time_comes_back_with_a_zone_only_if_it_was_given_one(r):
    text, naive = "2021-03-04 22:30", dt.datetime(2021, 3, 4, 22, 30)
    for code in ("strptime(x, '%F %R')", "as.POSIXct(strptime(x, '%F %R'))", "as.POSIXlt(x)"):
        assert r(code)(text) == naive
    assert r("strptime(x, '%F %R', tz = 'UTC')")(text) == naive.replace(tzinfo=dt.UTC)
    assert RFunction("Sys.timezone")() == "UTC"


def test_a_port_may_take_and_return_polars(r):
    def doubled(x):
        return x.with_columns(pl.col("y") * 2)

    examples = [{"x": pl.from_pandas(TABLE)}]
    assert Check("c", r("transform(x, y = 2 * y)"), doubled, examples=examples).run()
    result = Check("c", r("transform(x, y = 3 * y)"), doubled, examples=examples).run()
    assert "result['y']" in result.message


def test_a_kept_input_that_is_now_out_of_range_says_how_to_forget_it(r, tmp_path):
    def check(largest):
        inputs = st.fixed_dictionaries({"x": st.integers(0, largest)})
        return Check("c", r("x"), lambda x: min(x, 10), inputs)

    wide = check(1000)
    assert not wide.run(diagnose=False)
    narrow = check(10)
    narrow.reference = wide.reference
    (kept,) = (tmp_path / ".rparity" / "counterexamples").iterdir()
    assert f"forget it by deleting {kept}" in narrow.run(diagnose=False).message
    kept.unlink()
    assert narrow.run()


def test_packages_that_a_sourced_function_calls_are_named_with_their_versions(r):
    version = RFunction("utils::packageDescription")("deSolve", fields="Version")
    for code in ("length(deSolve::rkMethod())", "length(loadNamespace(paste0('de', 'Solve')))"):
        session.stop()
        function = r(f"{code} * 0")
        result = Check("c", function, lambda x: 0, examples=[{"x": 1}] * 2).run()
        assert result.r_packages == {"deSolve": version}
    assert Check("c", r("x"), lambda x: x, examples=[{"x": 1}]).run().r_packages == {}


def test_messages_give_the_cause(r):
    one = [{"x": 1}]
    s4 = r("setClass('Fit', representation(coef = 'numeric'), where = globalenv())(coef = x)")
    assert "its slots (coef)" in Check("c", s4, lambda x: x, examples=one).run().message
    message = Check("c", r("stop('R says no')"), lambda x: 1 / 0, examples=one).run().message
    assert "R says no" in message
    assert "ZeroDivisionError" in message


def test_a_missing_package_is_no_refusal_of_the_input(r):
    check = Check("c", r("if (x) absentpackage::f() else 0"), lambda x: 1 // (not x) - 1)
    check.examples = [{"x": False}, {"x": True}]
    with pytest.raises(RUnavailable, match="absentpackage"):
        check.run()
