"""The judges themselves."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rparity import Distribution, RList, Tolerance
from rparity._comparison import ShapeMismatch
from rparity._distribution import compare_samples
from rparity._elementwise import compare

LOOSE = Tolerance(rtol=1e6, atol=1e300)
TABLE = pd.DataFrame({"time": [0.0, 500, 1000], "S": [1, 0.5, 0.1], "I": [1e-6, 1e-3, 1e-4]})


@pytest.mark.parametrize(
    ("reference", "port"),
    [
        (1.0, [1]),
        (np.array([1.0, np.nan]), [1, None]),
        (pd.array([1, None], "Int64"), np.array([1, np.nan])),
        (np.array([np.inf, -np.inf]), (np.inf, -np.inf)),
        (np.arange(6.0).reshape(2, 3), [[0, 1, 2], [3, 4, 5]]),
        (np.ma.masked_array([[1, 9]], [[0, 1]]), [[1, np.nan]]),
        (RList([np.array([1, 2]), np.array([3, 4])]), np.array([[1, 2], [3, 4]])),
        (RList([1.0, "a"]), (1, "a")),
        ({"a": 1, "b": {"c": "x"}}, {"b": {"c": "x"}, "a": 1.0}),
        (pd.Series({"a": 1.0, "b": 2.0}), {"b": 2, "a": 1}),
        (np.array([1.0, 2.0]), pd.Series([1, 2], index=[5, 9])),
        (TABLE, TABLE.to_dict("list")),
        (np.array(["2020-01-02", "NaT"], "M8[D]"), [dt.date(2020, 1, 2), None]),
        (pd.Categorical(["a", None]), ["a", None]),
        (1 + 2j, np.complex64(1 + 2j)),
    ],
)
def test_equal_values_in_other_containers_agree(reference, port):
    found = compare(reference, port, Tolerance())
    assert found.values > 0
    assert found.beyond == 0


@pytest.mark.parametrize(
    ("reference", "port"),
    [
        *((np.nan, 0.0), (0.0, np.nan), (np.inf, -np.inf), (np.inf, 1e308), (1e308, np.inf)),
        *((np.nan, np.inf), (1.0, None), ("1", 1), (1, "1"), ("a", "A"), ("NA", None)),
        (dt.date(2020, 1, 1), dt.date(2020, 1, 2)),
        (pd.array([None], "Int64"), -(2**31)),
    ],
)
def test_no_tolerance_lets_unlike_values_pass(reference, port):
    assert compare(reference, port, LOOSE).beyond == 1


@pytest.mark.parametrize(
    ("reference", "port", "what"),
    [
        (np.zeros(3), np.zeros(4), "shapes"),
        (np.zeros(3), 0.0, "shapes"),
        (np.zeros((2, 3)), np.zeros((3, 2)), "shapes"),
        (np.zeros((3, 1)), np.zeros(3), "shapes"),
        (np.zeros(0), None, "shapes"),
        (None, np.nan, "types"),
        (np.zeros(2), [[0], [0, 0]], "shapes"),
        (TABLE, TABLE[:2], "shapes"),
        (TABLE, TABLE[["time", "I", "S"]], "names"),
        (TABLE, TABLE.assign(R=0), "names"),
        (TABLE, TABLE.to_numpy(), "names"),
        (TABLE.set_axis(list("abc")), TABLE.set_axis(list("abd")), "row names"),
        ({"a": 1}, {"a": 1, "b": 2}, "names"),
        (pd.Series({"a": 1}), pd.Series({"b": 1}), "names"),
        (pd.Categorical(["a"], ["a", "b"]), pd.Categorical(["a"], ["b", "a"]), "levels"),
    ],
)
def test_shapes_and_names_come_first(reference, port, what):
    with pytest.raises(ShapeMismatch) as raised:
        compare(reference, port, LOOSE)
    assert raised.value.what == what


@given(st.integers(0, 999), st.floats(1.01, 100))
def test_one_bad_element_among_many_is_found_and_located(index, excess):
    port = np.ones(1000)
    port[index] += 1e-6 * excess
    found = compare({"x": np.ones(1000)}, {"x": port}, Tolerance(rtol=1e-6))
    assert (found.beyond, found.worst.path) == (1, f"result['x'][{index}]")
    assert found.worst.ratio == pytest.approx(excess)


@pytest.mark.parametrize(
    ("scale", "allowance"), [("value", 1e-6), ("column", 1e-5), ("table", 1e-2)]
)
def test_what_the_allowance_is_relative_to(scale, allowance):
    port = TABLE.assign(I=TABLE["I"] + [0, 0, 1])
    worst = compare(TABLE, port, Tolerance(rtol=0.01, relative_to=scale)).worst
    assert worst.path == "result['I'][2] at time 1000.0"
    assert worst.allowance == pytest.approx(allowance)


def test_tolerances_by_output():
    by_name = {"S": Tolerance(atol=0.2), "*": Tolerance(atol=0.01)}
    assert compare(TABLE, TABLE.assign(S=TABLE["S"] + 0.1), by_name).beyond == 0
    assert compare(TABLE, TABLE.assign(I=TABLE["I"] + 0.1), by_name).beyond == 3
    assert compare(TABLE.iloc[0], TABLE.iloc[0] + 0.1, by_name).beyond == 2


def test_a_tolerance_takes_sane_keywords_only():
    with pytest.raises(TypeError):
        Tolerance(1e-4)
    for bad in ({"rtol": -1}, {"atol": np.inf}, {"rtol": np.nan}, {"relative_to": "mean"}):
        with pytest.raises(ValueError, match=next(iter(bad))):
            Tolerance(**bad)


def test_false_alarms_come_at_no_more_than_the_stated_rate_and_shifts_are_caught():
    rng, test = np.random.default_rng(0), Distribution(false_alarm=0.05)

    def alarms(shift):
        pairs = (rng.normal(size=(2, 300, 2)) for _ in range(1000))
        return np.mean([compare_samples(a, b + shift, test).beyond > 0 for a, b in pairs])

    assert 0.02 < alarms(0) < 0.06
    assert alarms(0.5) > 0.99


def test_samples_too_small_to_fail_are_refused():
    with pytest.raises(ValueError, match="too small"):
        compare_samples(np.zeros(5), np.ones(5), Distribution())
