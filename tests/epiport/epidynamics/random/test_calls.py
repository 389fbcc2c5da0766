"""What all six random models do alike: seeds, bad input and the event limit."""

import copy

import numpy as np
import pandas as pd
import pytest

from epiport import InputError, RRandom, SolverError, UnusedParameterWarning, epidynamics

pytestmark = pytest.mark.filterwarnings("ignore::epiport.KnownFaultWarning")

# R's runif(1) after set.seed(1) and the original's help example, cut to 5 units of time.
NEXT_DRAW = {
    "SIRAdditiveNoise": 0.40265909023582935,
    "SIRScaledAdditiveNoise": 0.91287592425942421,
    "SISDemogStoch": 0.76984141999855638,
    "SIRDemogStoch": 0.12937234807759523,
    "SIR2TypesImports": 0.20597457489930093,
    "SIRTauLeap": 0.79423986072652042,
}


@pytest.fixture(params=NEXT_DRAW)
def model(request):
    return getattr(epidynamics, request.param)


@pytest.fixture
def end(model):
    return "end_time" if "end_time" in model.example else "time"


@pytest.fixture
def short(model, end):
    return copy.deepcopy(model.example) | {end: range(6) if "step" in model.example else 5}


def test_a_shared_stream_is_left_where_r_leaves_it(model, short):
    stream = RRandom(1)
    shared = model(**short | {"seed": stream}).results
    pd.testing.assert_frame_equal(shared, model(**short).results)
    assert stream.runif(1)[0] == NEXT_DRAW[model.name]


def test_arguments_go_by_position_and_names_in_any_order(model, short, end):
    pars, init = (pd.Series(short[name]).iloc[::-1] for name in ("pars", "init"))
    pd.testing.assert_frame_equal(
        model(pars, init, short[end], seed=1).results, model(**short).results
    )


def test_a_numpy_generator_repeats_and_advances(model):
    rng = np.random.default_rng(3)
    first, second, again = (
        model(**model.example | {"seed": seed, "variant": "corrected"}).results
        for seed in (rng, rng, np.random.default_rng(3))
    )
    assert first.equals(again)
    assert not first.equals(second)


def test_without_a_seed_runs_differ(model):
    unseeded = model.example | {"seed": None, "variant": "corrected"}
    assert not model(**unseeded).results.equals(model(**unseeded).results)


@pytest.mark.parametrize("argument", ["pars", "init"])
@pytest.mark.parametrize("bad", [-1, np.nan, np.inf, "1", [1, 2]])
def test_each_bad_value_is_refused_by_name(model, short, argument, bad):
    for name in short[argument]:
        with pytest.raises(InputError, match=rf"{argument}\['{name}'\]"):
            model(**short | {argument: short[argument] | {name: bad}})


def test_a_misspelt_parameter_is_refused(model, short):
    short["pars"]["gama"] = short["pars"].pop("gamma")
    with pytest.raises(InputError, match=r"lacks 'gamma'.*'gama'"):
        model(**short)


def test_an_unused_parameter_is_warned_of(model, short):
    short["pars"]["sigma"] = 1
    with pytest.warns(UnusedParameterWarning, match="sigma"):
        model(**short, variant="corrected")


@pytest.mark.parametrize("bad", [-1, np.inf, [0, 2, 1], None])
def test_a_bad_time_is_refused(model, short, end, bad):
    with pytest.raises(InputError, match=f"^{end} must"):
        model(**short | {end: bad})


@pytest.mark.parametrize("bad", [{"variant": "fixed"}, {"seed": 0.5}, {"max_events": 0}])
def test_a_bad_option_is_refused(model, short, bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} must"):
        model(**short | bad)


@pytest.mark.parametrize("variant", ["original", "corrected"])
def test_a_run_stops_at_the_event_limit(model, variant):
    with pytest.raises(SolverError, match="max_events = 20"):
        model(**model.example, max_events=20, variant=variant)


def test_rates_beyond_floats_stop_the_run(model, short):
    short["pars"]["beta"] = 1e308
    with pytest.raises(SolverError):
        model(**short)
