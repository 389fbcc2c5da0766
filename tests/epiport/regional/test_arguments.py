"""The options and tables that a regional model takes, and what its solution says of them."""

import numpy as np
import pandas as pd
import pytest

from epiport import InputError, SolverError
from epiport.regional import SEIRAges, SEIRGrid, SEIRRegions, SEIRRegionsAges, _engine

BY_AGE = {
    "pars": {"beta": 0.6, "gamma": 0.2, "a": 0.3, "Lambda": 0.01, "mu_eq": 0.01, "mu_cov": 0},
    "init": {"I": 8},
    "time": [0, 30],
    "ages": {"0-19": 250, "20+": 750},
}
REGIONS = {"population": [100, 200, 300], "latitude": [0, 1, 2], "longitude": [0, 0, 0]}


def test_a_regional_models_defaults():
    stated = {"rtol": 1e-7, "atol": 1e-6, "variant": "corrected", "output": "total"}
    by_default = SEIRAges(**BY_AGE).results
    pd.testing.assert_frame_equal(
        by_default, SEIRAges(**BY_AGE, **stated).results, check_exact=True
    )


@pytest.mark.parametrize(
    "option", [{"rtol": 1e-3}, {"atol": 1.0}, {"variant": "original"}, {"output": "age"}], ids=str
)
def test_each_option_of_a_regional_model_has_an_effect(option):
    assert not SEIRAges(**BY_AGE, **option).results.equals(SEIRAges(**BY_AGE).results)


def test_a_regional_model_holds_to_maxsteps():
    with pytest.raises(SolverError, match=r"short of 30.*maxsteps \(5\)"):
        SEIRAges(**BY_AGE, maxsteps=5)
    with pytest.raises(SolverError, match=r"maxsteps \(5000\)"):
        SEIRAges(**BY_AGE | {"pars": BY_AGE["pars"] | {"gamma": 1e7}})


def test_a_regional_model_refuses_an_unknown_variant():
    with pytest.raises(InputError, match="variant must be one of"):
        SEIRAges(**BY_AGE, variant="new")


def test_maxsteps_may_be_more_than_the_solver_can_count():
    assert SEIRAges(**BY_AGE, maxsteps=10**10).results.equals(SEIRAges(**BY_AGE).results)


@pytest.mark.parametrize(
    ("model", "table"),
    [
        *((SEIRAges, table) for table in ("density", "regions", "flows")),
        *((SEIRGrid, table) for table in ("ages", "contacts")),
    ],
)
def test_a_table_that_the_model_has_no_use_for_is_refused(model, table):
    with pytest.raises(InputError, match=f"but not {table}"):
        model(**model.example | {table: [[1]]})


def test_only_the_axes_that_a_model_has_can_be_asked_for():
    assert list(SEIRAges(**BY_AGE, output="all").results) == ["time", "age", *"SEIR"]
    with pytest.raises(InputError, match="output must be one of"):
        SEIRAges(**BY_AGE, output="region")


def test_flows_replace_the_parameters_of_the_kernel():
    call = {"pars": BY_AGE["pars"], "init": {}, "time": [0, 1], "regions": REGIONS}
    assert "xi" not in SEIRRegions(**call, flows=np.ones((3, 3))).pars
    with pytest.raises(InputError, match="xi"):
        SEIRRegions(**call)


def test_the_start_is_regions_by_ages_in_init_and_in_the_first_rows():
    pars = BY_AGE["pars"] | {"xi": 0.1, "scale": 100}
    solution = SEIRRegionsAges(**BY_AGE | {"pars": pars}, regions=REGIONS, output="all")
    assert solution.init["S"].tolist() == [[25, 75], [50, 150], [73, 219]]
    assert solution.results["S"][:6].tolist() == [25, 75, 50, 150, 73, 219]
    assert solution.plot("S").axes[0].get_xlabel() == "time, in days"


def test_the_size_of_the_output_is_limited(monkeypatch):
    monkeypatch.setattr(_engine, "_MOST_VALUES", 8.0)
    assert len(SEIRAges(**BY_AGE).results) == 2
    with pytest.raises(InputError, match=r"got 1.20e\+01"):
        SEIRAges(**BY_AGE | {"time": [0, 1, 2]})


def test_a_result_that_is_not_finite_is_refused_though_the_solver_is_content():
    limits = {"rtol": 1e-6, "atol": 1e-6, "maxsteps": 50}
    start = np.array([[[1e308, 1e308]], [[1.0, 1.0]]])  # the first class overflows when summed
    with np.errstate(over="ignore"), pytest.raises(SolverError, match="gave up"):
        _engine.solve(np.zeros_like, start, np.array([0.0, 1]), (1, 2), **limits)


def test_the_first_row_is_this_runs_start_and_not_what_the_last_one_left_in_memory():
    starts = [SEIRAges(**BY_AGE | {"init": {"I": k}}).results["I"][0] for k in (4, 12, 20)]
    assert starts == [4, 12, 20]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"events": [("S", 1, 0.5, "multiply")]}, "SEIRAges takes no events"),
        ({"rootfunc": min}, "takes no rootfunc"),
        ({"method": "rk4"}, "has one method, 'adams'"),
        ({"hmax": -1}, "hmax must be"),
        ({"ouput": "age"}, "unknown argument 'ouput'.*did you mean 'output'"),
    ],
)
def test_an_option_that_the_solver_lacks_is_refused_with_the_reason(option, message):
    with pytest.raises(InputError, match=message):
        SEIRAges(**BY_AGE, **option)


def test_desolves_defaults_change_nothing_and_its_step_sizes_reach_the_solver():
    usual = SEIRAges(**BY_AGE).results
    for hmax in (None, np.inf):
        assert SEIRAges(**BY_AGE, method="adams", events=None, hmax=hmax).results.equals(usual)
    SEIRAges(**BY_AGE, maxsteps=200)
    for step in ({"hmax": 1e-3}, {"hini": 1e-300}):
        with pytest.raises(SolverError, match="gave up"):
            SEIRAges(**BY_AGE, maxsteps=200, **step)
