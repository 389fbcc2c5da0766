import math

import numpy as np
import pytest
from hypothesis import strategies as st

from rparity import Check, KnownDifference, Property, RFunction, Tolerance

numbers = st.fixed_dictionaries({"x": st.integers(-20, 20)})
modulo = RFunction.inline("function(x) x %% 3")


def known(port, where=lambda x: x < 0, **options):
    check = Check("modulo", modulo, port, numbers)
    return KnownDifference("sign", check, {"x": -1}, reason="C's remainder", where=where, **options)


def fmod(x):
    return math.fmod(x, 3)


def test_inside_the_region_may_differ_and_the_rest_is_compared():
    result = known(fmod).run()
    assert (result.status, result.counterexample) == ("known-difference", {"x": -1})
    assert result.examples == 1 + 21 + 6  # the pin, 0 to 20, and the negative multiples of 3
    assert "27 examples agreed, and 14 differed in the known region, by up to 3." in result.notes


def test_a_difference_outside_the_region_fails():
    result = known(lambda x: fmod(x) + (x > 10)).run(diagnose=False)
    assert (result.status, result.counterexample) == ("failed", {"x": 11})
    assert "does not cover this" in result.message


def test_another_kind_of_failure_inside_the_region_fails():
    result = known(lambda x: fmod(x) if x > -9 else [0, 0]).run(diagnose=False)
    assert (result.status, result.counterexample) == ("failed", {"x": -9})


def test_the_size_bounds_the_whole_region():
    assert known(fmod, size=(2, 4)).run()
    assert known(lambda x: fmod(x) if x > -9 else 1e9, size=(2, 4)).run().counterexample == {
        "x": -9
    }


def test_a_region_that_cannot_take_the_inputs_is_refused():
    with pytest.raises(TypeError, match="as keyword arguments"):
        known(fmod, where=lambda inputs: inputs["x"] < 0)


def test_it_must_recur():
    assert "no longer shows" in known(lambda x: x % 3).run().message


def test_a_region_that_leaves_nothing_to_compare_fails():
    assert "covers all" in known(lambda x: 7, where=lambda x: True).run().message


def test_the_example_must_lie_in_the_region():
    with pytest.raises(ValueError, match="outside the region"):
        known(fmod, where=lambda x: x < -5)


def test_regions_add_up_and_each_must_recur(record, tmp_path):
    def both(port):
        options = {"reason": "it overflows", "shows": "port-error", "where": lambda x: x > 15}
        return KnownDifference("large", known(port), {"x": 16}, **options)

    def port(x):
        return fmod(x) + 0 * math.exp(45 * x)

    result = both(port).run()
    assert (result.status, result.reason) == ("known-difference", "C's remainder; and it overflows")
    assert not known(port).run(remember=False)
    assert "no longer shows" in both(lambda x: x % 3 + 0 * math.exp(45 * x)).run().message
    record(both(port), tmp_path, examples=10)
    replayed = both(port).run(replay=tmp_path)
    assert (replayed.status, replayed.reference) == ("known-difference", "recorded")
    assert not both(lambda x: port(x) + (0 <= x < 16)).run(replay=tmp_path)


def test_a_property_has_regions_too():
    claim = Property("abs", lambda run, x: (run(x=x), abs(x)), numbers, port=lambda x: x)
    pin = KnownDifference("negative", claim, {"x": -2}, reason="no abs", where=lambda x: x < 0)
    assert pin.run().status == "known-difference"
    pin.where = lambda x: -5 < x < 0
    assert pin.run().counterexample == {"x": -5}


def test_made_up_inputs_fall_under_the_region():
    check = Check(
        "median",
        RFunction("stats::median"),
        lambda x: np.nanmedian(x),
        tolerance=Tolerance(rtol=1e-9),
        examples=[{"x": [1.0, 2.5, 4.0]}],
    )
    assert not check.run(examples=10, explore=True, diagnose=False)
    options = {"reason": "it drops NA", "where": lambda x: np.isnan(x).any()}
    pin = KnownDifference("gaps", check, {"x": [1.0, math.nan]}, **options)
    assert pin.run(examples=10, explore=True, diagnose=False).status == "known-difference"
