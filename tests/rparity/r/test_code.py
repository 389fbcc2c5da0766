"""R written in Python: inline functions, and arguments that R evaluates."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

from rparity import (
    Check,
    ConversionError,
    RCode,
    RecordingError,
    RError,
    RFunction,
    RUnavailable,
    Tolerance,
)
from rparity._r.function import RCall, packages_used
from rparity._stored.notation import decode, encode
from rparity._stored.python_code import as_code

TABLE = pd.DataFrame({"x": [1.0, 2, 3, 4, 5, 6], "y": [2.0, 4, 6, 8, 10, 50], "g": list("ababab")})
CLOSE = Tolerance(rtol=1e-9, atol=1e-9)
kinds = RFunction.inline("function(x) rapply(list(x), function(x) class(x)[1], how = 'unlist')")


def test_an_inline_function_takes_the_options_of_any_other():
    code = "function(data, na.rm) list(n = nrow(data), draw = runif(1), na.rm = na.rm)"
    function = RFunction.inline(code, select=["n", "draw"], seeded=True)
    assert function(data=TABLE, na_rm=True, seed=1) == {"n": 6, "draw": pytest.approx(0.2655087)}
    assert (function.code, RFunction("stats::sd").code) == (code, None)
    assert pickle.loads(pickle.dumps(function)).code == code


@pytest.mark.parametrize(
    "code",
    [
        "\\(x) 2 * x",
        "# twice\r\nfunction(x)\r\n  2 * x # é",
        "twice <- function(x) 2 * x\nfunction(x) twice(x)",
        "f <- function(x) base::prod(2, x)",
        "local({ calls <- 1; function(x) { calls <<- calls + 1; calls * x } })",
        "function(x) 2 * x" + " + 0" * 30 + " " * 20_000,
    ],
    ids=range(6),
)
def test_forms_of_inline_code(code):
    function = RFunction.inline(code)
    assert [function(3), function(x=3)] == [6, 6]
    assert Check("twice", function, lambda x: 2 * x, examples=[{"x": 1.5}]).run()
    assert len(str(function)) <= 72
    assert "\n" not in str(function)


def test_inline_functions_that_begin_alike_stay_apart():
    first, second = (RFunction.inline(f"function() {'0 + ' * 30}{n}") for n in (1, 2))
    assert (first(), second(), RFunction.inline("sum")(1, 2)) == (1, 2, 3)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("function(x) mean(x", "does not parse as R: line 2: unexpected end of input"),
        ("1 + 1", "must end in a function.*class numeric"),
        ("mean(x)", "must end in a function.*object 'x' not found"),
        ("# nothing", "is empty"),
        ("function(x) absentpackage::f(x)", "absentpackage"),
    ],
)
def test_inline_code_that_gives_no_function(code, message):
    with pytest.raises(RUnavailable, match=message):
        RFunction.inline(code)(1)


def test_what_is_not_code_is_refused_at_once():
    for make in (RFunction.inline, RCode):
        with pytest.raises(TypeError, match="text such as"):
            make(len)
    with pytest.raises(ValueError, match="empty"):
        RFunction.inline(" ")
    with pytest.raises(TypeError, match="source"):
        RFunction.inline("sd", source="a.R")


def test_an_inline_function_has_coverage_and_versions():
    code = """
        half <- function(x) if (x > 100) 0 else x / 2
        function(x) {
          if (x < 0) return(0)  # never
          half(x) * MASS::ginv(1)[1]
        }
    """
    result = Check("half", RFunction.inline(code), lambda x: x / 2, examples=[{"x": 1.0}]).run()
    assert (result.coverage.reached, result.coverage.branches) == (2, 4)
    assert set(result.coverage.unreached) == {"x < 0", "x > 100"}
    marks = RCall(RFunction.inline(code), {"x": 1.0}).answer(count_branches=True).marks
    assert "# never" in next(iter(marks)).lines[1]
    assert "MASS" in packages_used(RFunction.inline(code))


def test_required_packages_are_visible_to_their_own_function_alone():
    inverse = RFunction.inline("function(x) ginv(x)[1]", requires="MASS", covers="MASS::ginv")
    result = Check("ginv", inverse, lambda x: 1 / x, examples=[{"x": 4.0}]).run()
    assert result
    assert result.coverage.reached > 0
    robust = RFunction("MASS::rlm", select="converged")
    assert robust(RCode("x ~ y"), data=TABLE, psi=RCode("psi.huber")) is True
    assert RFunction.inline("function() exists('ginv')")() is False


@pytest.mark.r_package("survival")
def test_a_method_that_its_package_exports_is_counted():
    def port(formula, data):
        return 1 - np.arange(1, 7) / 6

    call = {"formula": RCode("Surv(x) ~ 1"), "data": TABLE}
    survfit = RFunction("survival::survfit", select="surv")
    result = Check("survfit", survfit, port, None, CLOSE, examples=[call]).run()
    assert result
    assert result.coverage.reached > 0


def test_code_stands_in_the_call_as_if_typed():
    lm = RFunction("stats::lm", select="coefficients")
    assert lm(formula=RCode("y ~ x"), data=TABLE, subset=RCode("x < 6"))["x"] == pytest.approx(2)
    glm = RFunction("stats::glm", select="coefficients")
    fitted = glm(RCode("y ~ 1"), data=TABLE, family=RCode("poisson(link = 'log')"))
    assert fitted.iloc[0] == pytest.approx(np.log(TABLE.y.mean()))
    area = RFunction("stats::integrate", select="value")
    assert area(f=RCode("function(x) x / upper"), lower=0, upper=4) == pytest.approx(2)
    assert RFunction("base::identity")(x=RCode("a <- 2; a + 1")) == 3
    assert RFunction("base::is.null")(RCode("NULL")) is True


def test_code_sees_the_functions_file(r):
    assert r("k <- 3\nf <- function(x) x")(RCode("k + 1")) == 4


def test_code_within_lists():
    assert list(kinds([RCode("sd"), "sd", RCode("y ~ x")])) == ["function", "character", "formula"]
    assert kinds({"a": {"b": (RCode("sd"),)}}).to_dict() == {"a.b": "function"}
    assert RFunction("base::identity")({"a": RCode("NULL"), "b": 1}) == {"a": None, "b": 1}


@pytest.mark.parametrize(
    "value",
    [
        "stop('evaluated')",
        RCode("stop") + "('evaluated')",
        {"$code": "stop('evaluated')"},
        {RCode("stop('evaluated')"): "a"},
        {"class": "rparity_code", "value": "stop('evaluated')"},
        np.array([RCode("stop('evaluated')")], dtype=object),
    ],
)
def test_other_text_is_never_evaluated_even_after_storage(value):
    for given in (value, decode(json.loads(json.dumps(encode(value))))):
        assert set(np.atleast_1d(kinds(given))) == {"character"}


def test_text_from_r_is_never_code():
    assert type(RFunction.inline("function() structure('1', class = 'rparity_code')")()) is str


def test_code_that_does_not_parse_is_no_refusal():
    with pytest.raises(ConversionError, match="RCode of argument formula does not parse"):
        RFunction("stats::lm")(formula=RCode("y ~"), data=TABLE)
    with pytest.raises(RError, match="'absent' not found"):
        RFunction("base::identity")(RCode("absent"))


def test_code_stays_code_wherever_it_is_kept():
    value = {"f": RCode("y ~ 'x'"), "more": [RCode("sd"), "sd"]}
    for back in (
        decode(json.loads(json.dumps(encode(value)))),
        pickle.loads(pickle.dumps(value)),
        copy.deepcopy(value),
        eval(as_code(value)),
    ):
        assert back == value
        assert [type(x) for x in (back["f"], *back["more"])] == [RCode, RCode, str]
    assert f"{value['f']}" == str(value["f"]) == "y ~ 'x'"


def test_exploring_leaves_code_as_it_is():
    seen = set()

    def port(f, x, more):
        seen.add(repr((f, more)))
        return np.sum(x)

    function = RFunction.inline("function(f, x, more) if (identical(f, 'a')) 0 else f(x)")
    fixed = {"f": RCode("sum"), "more": [RCode("sd"), RCode("var")]}
    inputs = st.just({"x": [1.5, 2.5, 4.0], **fixed})
    Check("sum", function, port, inputs, CLOSE, explore=True).run(examples=5)
    assert seen == {repr(tuple(fixed.values()))}


SUITE = """
f = RFunction.inline({code!r})
inputs = st.fixed_dictionaries(dict(x=st.floats(1, 9), g=st.just(RCode("sqrt"))))
check = Check("root", f, lambda x, g: getattr(np, g)(x) + {slip}, inputs, close)
"""


@pytest.fixture
def root(loaded):
    return lambda **fields: loaded(SUITE.format(**fields))["check"]


def test_recordings_follow_the_code_and_not_its_layout(root, recorded):
    recordings = recorded(root(code="function(x, g) g(x)", slip=0))
    assert root(code="function(x,g)\n  g( x ) # a root", slip=0).run(replay=recordings)
    with pytest.raises(RecordingError, match="the inline R code has changed since"):
        root(code="function(x, g) g(x + 1)", slip=0).run(replay=recordings)


def test_a_counterexample_keeps_its_code(root):
    wrong = root(code="function(x, g) g(x)", slip=1)
    assert "RCode('sqrt')" in str(wrong.run(shrink=False, diagnose=False))
    assert root(code="function(x, g) g(x)", slip=0).run(examples=2)
