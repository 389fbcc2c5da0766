import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiport import InputError, logistic

CASES = {"a": 0.135, "b": 7.5e-7, "u0": 428}
DEATHS = {**CASES, "k0": 0.07, "v0": 4}


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


@st.composite
def extremes(draw):
    a, u0 = draw(powers_of_ten(-12, 2)), draw(powers_of_ten(-3, 9))
    near_one = st.floats(-1e-9, 1e-9).map(lambda gap: 1 + gap)
    filled = draw(powers_of_ten(-30, 12) | near_one)
    return {"t": draw(powers_of_ten(-12, 6)) / a, "a": a, "b": filled * a / u0, "u0": u0}


def as_printed(t, a, b, u0):
    """Equations 5 and 6 with k₀ = 1 and v₀ = 0, in complex numbers so that u₀ may pass a/b."""
    with mpmath.workdps(120):
        t, a, b, u0 = map(mpmath.mpf, (t, a, b, u0))
        u = a * u0 * mpmath.exp(a * t) / (a + b * u0 * (mpmath.exp(a * t) - 1))
        room = mpmath.sqrt(a - b * u0 or mpmath.mpf("1e-60") * a)
        ratio = mpmath.sqrt(b * u0) / room
        angle = mpmath.atan(ratio * mpmath.exp(a * t / 2)) - mpmath.atan(ratio)
        return float(u), float(mpmath.re(2 * mpmath.sqrt(u0 / b) / room * angle))


@given(extremes())
def test_closed_forms_keep_their_digits_over_the_whole_range(arguments):
    found = logistic.cases(**arguments), logistic.deaths(**arguments, k0=1, v0=0)
    np.testing.assert_allclose(found, as_printed(**arguments), rtol=1e-13)


@given(extremes())
def test_quadrature_meets_the_closed_form(arguments):
    almost_half = math.nextafter(arguments["a"] / 2, 0)
    found = logistic.deaths(**arguments, k0=1, v0=0, decay=almost_half)
    assert found == pytest.approx(logistic.deaths(**arguments, k0=1, v0=0), rel=1e-12, abs=0)


@given(extremes())
def test_quadrature_without_decay_meets_the_integral_of_cases(arguments):
    with mpmath.workdps(60):
        t, a, b, u0 = map(mpmath.mpf, arguments.values())
        expected = float(mpmath.log1p(b * u0 * mpmath.expm1(a * t) / a) / b)
    found = logistic.deaths(**arguments, k0=1, v0=0, decay=0)
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("decay", "limit"), [(None, 13_874.37), (0.135, 1_347.98)])
def test_the_papers_curves_reach_their_limits(decay, limit):
    assert logistic.cases(1e300, **CASES) == pytest.approx(180_000)
    assert logistic.deaths(1e300, **DEATHS, decay=decay) == pytest.approx(limit, abs=0.005)
    assert logistic.final_deaths(**DEATHS, decay=decay) == pytest.approx(limit, abs=0.005)


def test_new_cases_keep_their_digits_long_after_the_peak():
    late = logistic.daily_cases([1000, 1001], **CASES)
    assert late[1] / late[0] == pytest.approx(math.exp(-0.135))


def test_unchecked_growth_has_no_peak_and_no_end():
    unchecked = CASES | {"b": 0}
    assert logistic.cases(1e6, **unchecked) == logistic.final_cases(**unchecked) == math.inf
    assert logistic.peak_cases(**unchecked) == (math.inf, math.inf)
    assert logistic.deaths(1e6, **unchecked, k0=0.07, v0=4) == math.inf
    assert logistic.final_deaths(**unchecked, k0=0.07, v0=4) == math.inf
    assert logistic.final_deaths(**unchecked, k0=1, v0=0, decay=0.635) == pytest.approx(2 * 428)
    assert logistic.daily_deaths(1e6, **unchecked, k0=1, decay=0.135) == 428


def test_deaths_that_never_decay_rise_to_a_plateau():
    assert logistic.peak_deaths(**CASES, k0=0.1, decay=0) == (math.inf, pytest.approx(18_000))
    assert logistic.final_deaths(**DEATHS, decay=0) == math.inf


def test_without_cases_nothing_happens():
    assert logistic.cases([0, 1e6], **CASES | {"u0": 0}).tolist() == [0, 0]
    assert logistic.deaths(1e6, **DEATHS | {"u0": 0}) == 4
    assert logistic.peak_cases(**CASES | {"u0": 0}) == (0, 0)
    assert logistic.final_cases(**CASES | {"u0": 0}) == 0


@pytest.mark.parametrize("decay", [None, 0.2])
def test_times_may_have_any_shape_and_order(decay):
    t = np.array([[30, 0], [30, 5]])
    one_by_one = [[logistic.deaths(day, **DEATHS, decay=decay) for day in row] for row in t]
    np.testing.assert_allclose(logistic.deaths(t, **DEATHS, decay=decay), one_by_one, rtol=1e-14)
    assert isinstance(one_by_one[0][0], float)


def test_the_model_starts_at_its_first_time():
    model = logistic.logistic
    table = model(**model.example | {"time": [100, 110]}).results
    assert table["cases"].tolist() == logistic.cases([0, 10], **CASES).tolist()


@pytest.mark.parametrize("name", ["t", "a", "b", "u0", "k0", "v0", "decay"])
@pytest.mark.parametrize("value", [-1, math.nan, "1"])
def test_bad_values_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        logistic.deaths(**{"t": 1, **DEATHS, name: value})
