"""The optional suite on other people's code: its regions, and the causes that it gives."""

import importlib

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epiparity.libraries
from epiparity.libraries import of_numpy, of_scipy, regions
from rparity import RFunction, RTimeSeries

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture
def of_statsmodels():
    pytest.importorskip("statsmodels", reason="`make verify-libraries` installs statsmodels")
    return importlib.import_module("epiparity.libraries.of_statsmodels")


def test_a_missing_library_is_named_with_the_cure(monkeypatch):
    monkeypatch.setattr(epiparity.libraries, "find_spec", lambda name: name != "lifelines")
    with pytest.raises(ModuleNotFoundError, match=r"needs lifelines\. Run `make verify-libraries`"):
        _ = epiparity.libraries.checks


@pytest.mark.parametrize("known", [of_numpy.round_at_a_half, of_scipy.spline_beyond_the_knots])
def test_a_known_difference_holds(known):
    assert known.run(examples=10, remember=False).status == "known-difference"


@pytest.mark.filterwarnings("ignore:invalid value encountered in sqrt")
@pytest.mark.r_package("metafor")
def test_generated_inputs_find_the_negative_variance(of_statsmodels):
    known = of_statsmodels.negative_variance_between_studies
    found = known.check.run(examples=20, shrink=False, remember=False, diagnose=False)
    assert "result['tau2']" in found.message
    assert known.check.port(**found.counterexample)[0] < 0
    assert known.check.port(**known.example)[0] == pytest.approx(-0.173, abs=5e-4)
    assert known.check.reference(**known.example)["tau2"] == 0


def test_it_is_r_that_loses_digits_in_the_gamma_tail():
    p = 1 - 1e-14
    with mpmath.workdps(40):
        tail = 1 - mpmath.mpf(p)
        true = mpmath.findroot(
            lambda x: mpmath.log(mpmath.gammainc(50, x, regularized=True) / tail), 125
        )
    in_r, right = RFunction("stats::qgamma")(p, 50), pytest.approx(float(true), rel=1e-11)
    assert stats.gamma.ppf(p, 50) == right
    assert in_r != right
    newton_step = (stats.gamma.sf(in_r, 50) - (1 - p)) / stats.gamma.pdf(in_r, 50)
    assert in_r + newton_step == right


def test_it_is_r_whose_stl_weights_are_not_from_the_median(of_statsmodels):
    x = of_statsmodels.robust_stl_of_even_length.example["x"]
    assert isinstance(x, RTimeSeries)
    select = ["time.series$remainder", "weights"]
    stl = RFunction.inline(of_statsmodels._STL, select=select)
    sizes = np.abs(stl(x, 7, 0)["time.series$remainder"])

    def weights(middle):
        return pytest.approx(np.clip(1 - (sizes / (6 * middle)) ** 2, 0, 1) ** 2, abs=1e-5)

    assert of_statsmodels._stl.port(x, 7, 1).weights == weights(np.median(sizes))
    in_r = stl(x, 7, 1)["weights"]
    assert in_r != weights(np.median(sizes))
    assert any(in_r == weights((a + b) / 2) for a in sizes for b in sizes)


def test_r_stops_lowess_when_most_residuals_are_zero(of_statsmodels):
    call = of_statsmodels.lowess_on_few_neighbours.example
    lowess = RFunction("stats::lowess", select="y")
    first = lowess(**call | {"iter": 0})
    assert np.median(np.abs(first - call["y"])) == pytest.approx(0)
    assert list(lowess(**call)) == list(first)


@pytest.mark.parametrize(
    ("y", "family", "expected"),
    [
        ([0, 0, 1, 1], "binomial", True),
        ([0, 1, 0, 1], "binomial", False),
        ([0, 0, 0, 3], "poisson", True),
        ([0, 0, 1, 1], "poisson", False),
        ([1, 2, 1, 3], "poisson", False),
    ],
)
def test_separation(y, family, expected):
    data = pd.DataFrame({"y": y, "x": [1.0, 2, 3, 4]})
    assert regions.separated("y ~ x", data, family) == expected


@pytest.mark.parametrize(
    ("g", "event", "expected"),
    [
        ([0, 0, 0, 1, 1, 1], [1, 1, 1, 1, 1, 1], True),
        ([0, 1, 0, 1, 0, 1], [1, 1, 1, 1, 1, 1], False),
        ([0, 1, 0, 1, 0, 1], [1, 0, 1, 0, 1, 0], True),
    ],
)
def test_separation_in_time(g, event, expected):
    data = pd.DataFrame({"time": range(6), "x": [2, 0, 1, 3, 4, 1], "g": g})
    assert regions.separated_in_time(data.assign(event=np.array(event, bool))) == expected


def test_the_other_regions_leave_ordinary_inputs_out():
    assert not regions.near_a_half(np.array([0.14, 0.5, np.nan]), 1)
    assert not regions.beside_a_step(np.arange(100), np.array([0, 1e-20, 0.25, 0.293]), 2)
    assert regions.beside_a_step(np.arange(100), np.array([0.29]), 2)
    assert not regions.equal_mean_ranks([np.arange(3.0), np.arange(4.0)])
    assert not regions.homogeneous(np.array([0.0, 1, 2]), np.full(3, 0.1))
    assert not regions.exact_on_one_side(np.arange(3), np.arange(20) + 0.5, None)
    assert not regions.exact_on_one_side(np.arange(9), np.arange(50) + 0.5, None)
