"""Each rule, on answers that are written down: no R is asked and nothing is generated."""

import numpy as np
import pytest

from rparity import Check, Tolerance

_rng = np.random.default_rng(0)
VECTORS = [_rng.uniform(-99, 99, 4 + i % 9) for i in range(60)]


def diagnosed(right, wrong, tolerance=1e-9):
    examples = [{"x": x} for x in VECTORS]
    sides = (lambda x, f=f: f(x) for f in (right, wrong))
    result = Check("c", *sides, None, Tolerance(rtol=tolerance), examples=examples).run()
    assert (result.status, result.warnings) == ("failed", [])
    return result.diagnosis


def table(x):
    return np.outer(x[:3], x[1:4] ** 2)


@pytest.mark.parametrize(
    ("right", "wrong", "kind", "words"),
    [
        (lambda x: np.std(x, ddof=1), np.std, "factor", "√((n − 1)/n), where n is the length of x"),
        (np.sum, np.mean, "factor", "times 1/n"),
        (lambda x: np.log10(x * x), lambda x: np.log(x * x), "factor", "ln 10"),
        (lambda x: np.argmax(x) + 1, np.argmax, "offset", "R counts from 1"),
        (np.mean, lambda x: np.mean(x) - 3, "offset", "minus 3"),
        (np.diff, lambda x: -np.diff(x), "sign", "opposite sign"),
        (np.diff, lambda x: abs(np.diff(x)), "sign", "but for the sign"),
        (table, lambda x: table(x).T, "transposed", "transposed"),
        (np.sort, lambda x: np.sort(x)[::-1], "order", "reverse order"),
        (np.copy, np.sort, "order", "another order"),
        (np.cumsum, lambda x: np.r_[0, np.cumsum(x)[:-1]], "shifted", "1 place later"),
        (np.mean, lambda x: np.mean(np.float32(x)), "rounding", "single precision"),
        (np.mean, lambda x: round(np.mean(x), 4), "rounding", "rounded to 4 decimals"),
        (np.copy, np.floor, "rounding", "rounded down to whole"),
        (np.median, lambda x: np.sort(x)[len(x) // 2], "only-when", "the length of x is even"),
    ],
)
def test_a_rule_is_named_and_no_other(right, wrong, kind, words):
    (diagnosis,) = diagnosed(right, wrong)
    assert diagnosis.kind == kind
    assert words in diagnosis.text


def test_the_last_digits_are_named_where_the_tolerance_is_exact():
    (diagnosis,) = diagnosed(np.copy, lambda x: np.nextafter(x, 0), tolerance=0)
    assert "last digits" in diagnosis.text


@pytest.mark.parametrize(("right", "wrong"), [(np.median, np.mean), (np.sin, np.cos)])
def test_no_rule_is_named_where_none_holds(right, wrong):
    assert diagnosed(right, wrong) == []
