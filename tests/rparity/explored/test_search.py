"""What a search tries, what it lets pass, and what it says."""

import datetime as dt
import itertools
import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import strategies as st

from rparity import Check, Distribution, RFunction, RList, Tolerance

CLOSE = Tolerance(rtol=1e-7, atol=1e-9)
X = [2.5, 0.25, 7.0, 3.5, 1.75]


def explored(reference, port, *examples, seed=0, strict=False, shrink=False, **options):
    options = {"tolerance": CLOSE, "examples": examples, "explore": True} | options
    check = Check("c", reference, port, **options)
    return check.run(15, seed, strict=strict, shrink=shrink, diagnose=False)


def spying(function):
    """A port that is right by asking R, and the list of what it was given."""
    seen = []

    def port(**inputs):
        seen.append(inputs)
        return function(**inputs)

    return port, seen


@pytest.mark.parametrize(
    ("code", "port", "shows"),
    [
        ("N <- 77; f <- function(x) if (length(x) > N) 0 else sum(x)", lambda x: sum(x),
         lambda x: len(x) == 78),
        ("g <- function(n) n >= 1200; f <- function(x) if (g(length(x))) 0 else sum(x)",
         lambda x: sum(x), lambda x: len(x) == 1200),
        ("if (any(x == 42.5, na.rm = TRUE)) 0 else sum(x)", lambda x: sum(x),
         lambda x: x == [42.5]),
        ("rank(x)[1]", lambda x: 1 + sum(v < x[0] for v in x), lambda x: len(x) == 2),
        ("sum(x)", lambda x: sum(x[:450]), lambda x: len(x) == 451),
        ("f <- function(x, how = c('all', 'odd')) switch(match.arg(how), all = sum(x), odd = x[1])",
         lambda x, how="all": sum(x), lambda x, how: how == "odd"),
        ("f <- function(x, w = NULL) if (is.null(w)) sum(x) else sum(x * w) / sum(w)",
         lambda x, w=None: sum(x) if w is None else np.dot(x, w), lambda x, w: len(x) == len(w)),
        ("f <- function(x, shift = 0) sum(x + shift)",
         lambda x, shift=0: sum(x) + len(x) * int(shift), lambda x, shift: shift % 1),
        ("f <- function(x, by = 1) x + by",
         lambda x, by=1: np.add(x, abs(by)), lambda x, by: by < 0),
        ("f <- function(x, top = NULL) if (is.null(top)) x else pmin(x, top)",
         lambda x, top=None: np.minimum(x, top) if top else x, lambda x, top: top == 0),
    ],
)  # fmt: skip
def test_a_mistake_is_found_and_shrunk(r, code, port, shows):
    result = explored(r(code), port, {"x": X}, shrink=True)
    assert not result
    assert shows(**result.counterexample)


def test_two_samples_get_unequal_lengths_and_a_pair_does_not(r):
    call = {"x": X, "y": X[::-1]}
    pooled = explored(r("f <- function(x, y) mean(c(x, y))"), lambda x, y: np.mean([*x, *y]), call)
    assert pooled
    halves = lambda x, y: (np.mean(x) + np.mean(y)) / 2  # noqa: E731
    assert not explored(r("f <- function(x, y) mean(c(x, y))"), halves, call)
    port, seen = spying(dot := r("f <- function(x, y) sum(x * y)"))
    assert explored(dot, port, call)
    assert {len(inputs["x"]) - len(inputs["y"]) for inputs in seen} == {0}


def test_an_argument_keeps_its_kind_and_its_container(r):
    function = r("f <- function(x, k, p, g, on = TRUE) on * p * sum(head(x, k)) / k + nlevels(g)")
    port, seen = spying(function)
    call = {"x": (3, 1, 4, 1, 5), "k": 2, "p": 0.25, "g": pd.Categorical(list("ababa"))}
    result = explored(function, port, call)
    assert result
    assert len({inputs["k"] for inputs in seen}) > 5
    assert all(type(inputs["k"]) is int and inputs["k"] > 0 for inputs in seen)
    assert all(0 < inputs["p"] < 1 for inputs in seen)
    assert {type(inputs["x"]) for inputs in seen} == {tuple}
    assert all(v != v or (v >= 0 and v % 1 == 0) for inputs in seen for v in inputs["x"])
    assert {type(inputs["g"]) for inputs in seen} == {pd.Categorical}
    assert {inputs.get("on") for inputs in seen} == {None, True, False}
    for limits in ("non-negative whole numbers: x", "positive whole numbers: k", "from 0 to 1: p"):
        assert limits in str(result)


def test_an_indicator_stays_one_and_a_threshold_takes_data_out_of_the_unit_range(r):
    port, seen = spying(function := r("sum(x == 1)"))
    assert explored(function, port, {"x": [1, 0, 0, 1, 1]})
    assert {v for inputs in seen for v in inputs["x"] if v == v} == {0, 1}
    shares = {"x": [0.2, 0.35, 0.5, 0.7, 0.9]}
    assert not explored(r("ifelse(x < 0, 0, x)"), lambda x: np.abs(x), shares)


def test_na_rm_is_handed_on_through_dots(r):
    assert not explored(r("f <- function(x, ...) sum(x, ...)"), lambda x, na_rm=False: np.sum(x))


def test_a_tail_that_only_the_absolute_tolerance_allows_is_named(r):
    result = explored(r("exp(-abs(x))"), lambda x: 1 + math.expm1(-abs(x)), {"x": 1.5})
    assert result
    assert "The port gives 0 where R gives" in str(result)


def test_tables_and_named_parameters_are_varied_inside(r):
    function = r("f <- function(data, pars) min(pars[['rate']], 3) * sum(data$y[data$g == 'a'])")
    call = {"data": pd.DataFrame({"y": X, "g": list("ababa")}), "pars": pd.Series({"rate": 1.5})}

    def port(data, pars, top=3):
        return min(pars["rate"], top) * data.y[data.g == "a"].sum(skipna=False)

    assert explored(function, port, call)
    assert explored(function, lambda data, pars: port(data, pars, 99), call).status == "failed"
    blind = explored(function, lambda data, pars: port(data.fillna(0), pars), call)
    assert blind.counterexample["data"].y.isna().any()


def refuses_gaps(x):
    if np.isnan(x).any():
        raise ValueError("no gaps, please")
    return np.sum(x)


@pytest.mark.parametrize(
    ("code", "port", "listed"),
    [
        ("sum(x)", refuses_gaps, "the port raised ValueError"),
        (
            "{ stopifnot(!anyNA(x)); sum(x) }",
            lambda x: np.sum(x),
            "R refused and the port answered",
        ),
        ("sum(x)", lambda x: np.sum(x) if len(x) else -1, "an empty or infinite input"),
        ("sum(x)", lambda x: 0 if np.isinf(x).any() else np.sum(x), "an empty or infinite input"),
    ],
)
def test_a_refusal_or_a_degenerate_input_is_listed_and_fails_under_strict(r, code, port, listed):
    function = r(code)
    result = explored(function, port, {"x": X})
    assert result
    assert listed in str(result)
    assert listed in explored(function, port, {"x": X}, strict=True).message


def test_the_same_refusal_of_the_users_own_input_fails(r):
    assert not explored(r("sum(x)"), refuses_gaps, {"x": X}, {"x": [1.0, math.nan]})


def test_a_slip_or_a_changed_argument_is_no_refusal(r):
    def slips(x):
        return np.sum(x) if len(x) < 100 else undefined  # noqa: F821

    def sorts(x):
        x.sort()
        return np.sum(x)

    assert "NameError" in explored(r("sum(x)"), slips, {"x": X}).message
    assert "changed its argument" in explored(r("sum(x)"), sorts, {"x": sorted(X)}).message


def test_rounding_that_the_input_itself_would_cause_is_listed_unless_exactness_was_asked(r):
    function, port = r("sum(x) - mean(x) * length(x) + sum(x)"), lambda x: np.sum(x)
    noisy = explored(function, port, {"x": X}, tolerance=Tolerance(rtol=1e-300))
    assert noisy
    assert "rounding the input" in str(noisy)
    assert not explored(function, port, {"x": X}, tolerance=Tolerance())


def test_a_hook_that_renames_an_argument_is_followed_and_one_that_drops_it_is_respected(r):
    function = r("f <- function(x, double.it = FALSE) sum(x) * (1 + double.it)")
    rename = lambda a: {"x": a["x"], "double.it": a.get("twice", False)}  # noqa: E731
    assert not explored(function, lambda x, twice=False: sum(x), {"x": X}, to_reference=rename)
    right = lambda x, double_it=False: sum(x) * (1 + double_it)  # noqa: E731
    assert explored(function, right, {"x": X}, to_reference=lambda a: {"x": a["x"]})


def test_an_input_on_which_r_hangs_is_listed_and_the_search_ends(r):
    function = r("{ while (length(x) > 12) {}; sum(x) }", timeout=0.3)
    result = explored(function, lambda x: np.sum(x), {"x": X})
    assert result
    assert "On 3 made-up inputs R crashed or took too long" in str(result)
    assert "ended early" in str(result)


def test_the_seed_alone_decides_a_search():
    def tried(seed):
        port, seen = spying(RFunction("stats::mad"))
        assert explored(RFunction("stats::mad"), port, seed=seed)
        return repr(seen)

    first = tried(1)  # which harvests the calls that the others find kept
    assert tried(2) != first
    assert tried(1) == first


def test_a_search_reaches_what_random_data_do_not():
    function = RFunction("stats::p.adjust")
    inputs = st.fixed_dictionaries({"p": st.lists(st.floats(0, 1), min_size=1)})
    check = Check("c", function, spying(function)[0], inputs)
    assert check.run(15).coverage.fraction < 0.5
    assert check.run(15, explore=True).coverage.fraction > 0.9


@pytest.mark.parametrize(
    ("port", "holds"),
    [
        (lambda x: np.sum(x), True),
        (lambda x: (np.sum(x), np.max(x)), True),
        (lambda x: (np.max(x), np.sum(x)), False),  # until the user confirms that order
        (lambda x: {"the_sum": np.sum(x)}, True),
        (lambda x: {"the_sum": np.sum(x), "top": np.min(x)}, False),
        (lambda x: 1, False),  # R's `version` is always 1, which makes it no evidence
        (lambda x: np.sum(x[:20]), False),
    ],
)
def test_a_port_may_return_part_of_a_list(r, port, holds):
    function = r("list(the.sum = c(total = sum(x)), top = max(x), version = 1, call = sys.call())")
    result = explored(function, port)
    assert result.passed == holds
    assert "result$call" in str(result) or "--select" in str(result)


def test_a_check_that_cannot_be_explored_says_so(r):
    assert "Not explored" in str(explored(lambda x: x, lambda x: x, {"x": 1}))
    draws = lambda x: np.random.default_rng(0).random(x)  # noqa: E731
    assert "Not explored" in str(
        explored(r("runif(x)"), draws, {"x": 2000}, tolerance=Distribution())
    )


def test_a_random_reference_is_named_as_the_cause(r):
    assert "random" in explored(r("sum(x) + runif(1)"), lambda x: np.sum(x)).message


def test_a_port_that_answers_nothing_fails_with_its_error(r):
    result = explored(r("sum(x)"), lambda x: 1 / 0)
    assert "Nothing was compared" in result.message
    assert "ZeroDivisionError" in result.message


def test_what_a_search_found_is_recorded_and_replayed(record, r, tmp_path):
    function = r("list(n = length(x), value = if (length(x) > 40) 0 else sum(x))")
    check = Check(
        "c", function, lambda v: np.sum(v) if len(v) <= 40 else 0, None, CLOSE, explore=True
    )
    record(check, tmp_path / "kept", examples=10)
    assert check.run(replay=tmp_path / "kept").examples > 10
    check.port = lambda v: np.sum(v)
    assert len(check.run(replay=tmp_path / "kept", diagnose=False).counterexample["v"]) > 40


@pytest.mark.parametrize(
    "x",
    [
        None,
        [],
        {},
        "text",
        b"raw",
        1j,
        True,
        range(4),
        [1, None, 3],
        [True, None],
        ["a", None],
        [[1.0, 2.0], [3.0]],
        [[1.0, 2.0], [3.0, 4.5]],
        [1.5, "a"],
        [dt.date(2021, 3, 4), dt.date(2021, 3, 9)],
        np.array(2.5),
        np.array([1e308, -1e308, 5e-324]),
        np.array([1, 2, 3], np.uint8),
        np.arange(8.0).reshape(2, 2, 2),
        np.array([["a", "b"], ["c", "d"]]),
        np.ma.masked_array([1.0, 2.0], [True, False]),
        pd.Series([1.5, 2.5], [7, 3]),
        pd.Series(np.arange(50.5), [f"n{i}" for i in range(51)]),
        pd.Series({"a": "x", "b": "y"}),
        pd.array([1, None], "Int64"),
        pd.Series(pd.date_range("2021-03-04", periods=3, tz="UTC")),
        pd.DataFrame({"n": [1, 2], "on": [True, False], "day": pd.date_range("2021", periods=2)}),
        pd.DataFrame({"y": [1.5, 2.5], "g": pd.Categorical(["a", "b"])}, ["r", "s"]),
        pd.DataFrame({"y": []}),
        pl.DataFrame({"y": [1.5, 2.5]}),
        pl.Series([1.5, 2.5]),
        {"rates": {"beta": 0.5}, "cuts": (1, 2), "parts": RList([[1.0], "a"])},
    ],
    ids=lambda x: type(x).__name__,
)
def test_whatever_can_go_to_r_can_be_varied_and_shrunk(r, x):
    function = r("f <- function(x, y = x) NROW(x) + NROW(y)")
    assert explored(function, spying(function)[0], {"x": x}, {"x": x, "y": x}, effort=0.3)
    calls = itertools.count()
    tiring = lambda **inputs: function(**inputs) + (next(calls) > 0)  # noqa: E731
    result = explored(function, tiring, {"x": x, "y": x}, strict=True, shrink=True)
    assert result.message.startswith("Values differ")
    assert result.examples == 2  # its own input agreed, and the first made-up one did not
