"""What a lenient check overlooks, and what it must not."""

from collections import namedtuple
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from rparity import Check

Outcome = namedtuple("Outcome", "statistic pvalue")
TEST = "list(statistic = c(t = 1), p.value = 0.5, method = 'ours', call = sys.call())"


def lenient(function, answer):
    return Check("c", function, lambda x: answer, examples=[{"x": 1}], lenient=True).run()


@pytest.mark.parametrize(
    ("code", "answer", "note"),
    [
        ("c(a = 1, b = 2)", [1, 2], "paired by position"),
        ("c(1, 2)", pd.Series({"a": 1, "b": 2}), "paired by position"),
        ("matrix(1:3)", np.array([1, 2, 3]), "length one"),
        ("1:3", [[1, 2, 3]], "length one"),
        ("cbind(a = 1:2, b = 3:4)", np.array([[1, 3], [2, 4]]), "paired by position"),
        (TEST, Outcome(1, 0.5), "result$method"),
        (TEST, SimpleNamespace(p_value=0.5, spare=3, _own=1), "result$spare"),
        (TEST, {"p.value": 0.5}, "result$call"),
        ("list(a = 1, b = 2:3)", (1, [2, 3]), "in R's order"),
        (TEST, {"t": 1, "p": 0.5}, "p for result$p.value"),
        ("list(mean = 1, spread = 2)", {"mean": 1, "scale": 2}, "scale for result$spread"),
    ],
)
def test_a_difference_of_form_is_overlooked_and_named(r, code, answer, note):
    result = lenient(r(code), answer)
    assert result
    assert note in " ".join(result.notes)
    assert not Check("c", r(code), lambda x: answer, examples=[{"x": 1}]).run()


@pytest.mark.parametrize(
    ("code", "answer"),
    [
        ("c(a = 1, b = 2)", [2, 1]),
        ("c(a = 1, b = 2)", {"a": 1}),
        ("c(a = 1, b = 2)", pd.Series({"b": 1, "a": 2})),
        ("split(1:2, 1:2)", {"1": 1}),
        ("matrix(1:6, 2)", np.arange(1, 7)),
        ("matrix(1:6, 2)", np.arange(1, 7).reshape(3, 2)),
        ("data.frame(a = 1:2, b = 3:4)", pd.DataFrame({"a": [1], "b": [3]})),
        (TEST, Outcome(1, 0.25)),
        (TEST, {"other": 0.5}),
        ("list(x = x, results = 1:2, n = 2)", {"x": 1, "result": [0, 0]}),
        (TEST, {"statistic": 1, "p": 0.25}),
        ("list(mean = 1, spread = 2)", {"mean": 1, "scale": 3}),
        ("c(`1.5` = 1)", {"15": 1}),
    ],
)
def test_a_difference_of_substance_is_not(r, code, answer):
    assert not lenient(r(code), answer)


def test_an_element_that_the_port_has_returned_must_go_on_being_returned(r):
    port = lambda x: {"a": x, "b": x} if x < 2 else {"a": x}  # noqa: E731
    check = Check("c", r("list(a = x, b = x)"), port, examples=[{"x": 1}, {"x": 2}], lenient=True)
    assert check.run().counterexample == {"x": 2}


def test_rows_that_r_only_numbers_may_have_labels_in_the_port(r):
    labelled = pd.DataFrame({"a": [2.5, 1.5], "b": 3, "extra": 0}, ["y", "x"])
    assert lenient(r("data.frame(a = c(1.5, 2.5), b = 3)[2:1, ]"), labelled)
