"""Deaths, peaks and attack rates, against closed forms and against our R version."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import simpson
from scipy.special import lambertw

from epiparity.ridenti.agreement import REGIONS_AGES
from epiport import InputError
from epiport.regional import SEIRAges, SEIRRegions, SEIRRegionsAges, SIRGrid

CLOSED = {"gamma": 0.2, "Lambda": 0, "mu_eq": 0, "mu_cov": 0, "xi": 0, "scale": 50}
TIGHT = {"rtol": 1e-10, "atol": 1e-10}
REGIONS = pd.DataFrame(
    {"population": [9000.0, 4000, 2000], "latitude": [0.0, 1, 0], "longitude": [0.0, 0, 2]}
)


def test_separate_cells_have_the_peak_and_final_size_of_sir():
    beta, N = np.array([0.4, 0.9]), np.array([1000, 5000])
    pars = CLOSED | {"beta": [beta], "area": 1}
    run = SIRGrid(pars, {"I": [[5, 5]]}, np.arange(0, 300, 0.05), density=[N], **TIGHT)
    found, r0, S = run.summary("region"), beta / 0.2, 1 - 5 / N
    assert found["population"].tolist() == N.tolist()
    np.testing.assert_allclose(found["peak"], N * (1 - (1 + np.log(r0 * S)) / r0), rtol=1e-4)
    final = S + lambertw(-r0 * S * np.exp(-r0)).real / r0
    np.testing.assert_allclose(found["attack_rate"], final, rtol=1e-7)


def test_each_age_loses_its_own_share_of_the_infected():
    mu_cov = np.array([0, 0.002, 0.05])
    pars = {"beta": 0.6, "gamma": 0.2, "a": 0.3, "Lambda": 0, "mu_eq": 0, "mu_cov": mu_cov}
    ages = {"0-19": 3000, "20-64": 6000, "65+": 1000}
    found = SEIRAges(pars, {"I": [1, 2, 3]}, [0, 200, 400], ages=ages, **TIGHT).summary("age")
    expected = (found["infections"] + np.array([1, 2, 3])) * mu_cov / (0.2 + mu_cov)
    np.testing.assert_allclose(found["deaths"], expected, rtol=1e-7)


@pytest.mark.parametrize("variant", ["corrected", "original"])
def test_with_movement_births_and_ages_the_summary_follows_from_the_run_in_r(variant):
    beta = np.array([[0.7, 0.5], [0.4, 0.6], [0.9, 0.3]])
    mu_cov = np.array([[0.001, 0.03], [0.002, 0.05], [0, 0.01]])
    pars = {"beta": beta, "mu_cov": mu_cov, "a": 0.3, "Lambda": 1e-3, "mu_eq": 5e-4, "xi": 0.01}
    time = np.arange(0, 120.1, 0.25)
    call = {"pars": CLOSED | pars, "init": {"I": 8}, "time": time, "variant": variant}
    call |= {"regions": REGIONS, "ages": pd.DataFrame({"0-19": [25.0], "20+": [75.0]})}
    in_r = REGIONS_AGES(**call, output="all")
    S, E, I, R = (in_r[name].to_numpy().reshape(-1, 3, 2) for name in "SEIR")
    N = S + E + I + R
    new = beta * S * I.sum(axis=2, keepdims=True) / N.sum(axis=2, keepdims=True)
    run = SEIRRegionsAges(**call, **TIGHT)
    for by, axes in {"total": (1, 2), "region": 2, "age": 1, "all": ()}.items():
        cases, dying, ill, alive = (
            x.sum(axes).reshape(len(time), -1) for x in (new, mu_cov * I, I, N)
        )
        expected = {
            "population": alive[0],
            "peak": ill.max(axis=0),
            "peak_day": time[ill.argmax(axis=0)],
            "infections": simpson(cases, x=time, axis=0),
            "attack_rate": simpson(cases, x=time, axis=0) / alive[0],
            "deaths": simpson(dying, x=time, axis=0),
        }
        found = run.summary(by).iloc[:, -6:]
        pd.testing.assert_frame_equal(found, pd.DataFrame(expected), rtol=1e-6, atol=0)


@pytest.mark.parametrize("output", ["total", "region", "age", "all"])
def test_the_deaths_so_far_are_those_missing_from_the_classes(output):
    pars = SEIRRegionsAges.example["pars"] | CLOSED | {"mu_cov": 0.02}
    changes = {"pars": pars, "time": [0, 60, 120], "output": output, **TIGHT}
    run = SEIRRegionsAges(**SEIRRegionsAges.example | changes)
    alive = run.results[[*"SEIR"]].sum(axis=1).to_numpy().reshape(3, -1)
    np.testing.assert_allclose(run.cumulative["deaths"], (alive[0] - alive).ravel(), atol=1e-3)
    pd.testing.assert_frame_equal(run.cumulative.iloc[:, :-2], run.results.iloc[:, :-4])


def test_a_place_that_is_still_rising_unreached_or_empty_has_no_peak_day():
    pars = CLOSED | {"beta": [0.9, 0.1, 0.9, 0.9], "a": 0.5}
    regions = {"population": [1e6, 1e6, 1e6, 0]}
    found = SEIRRegions(pars, {"I": [5, 5, 0, 0]}, range(10), regions=regions).summary("region")
    np.testing.assert_array_equal(found["peak_day"], [np.nan, 0, np.nan, np.nan])
    np.testing.assert_array_equal(found["attack_rate"][2:], [0, np.nan])


def test_a_summary_is_of_the_run_as_it_was_made_and_survives_pickling():
    beta, time = np.full(6, 0.5), np.arange(50.0)
    call = SEIRRegions.example | {
        "pars": SEIRRegions.example["pars"] | {"beta": beta},
        "time": time,
    }
    expected, run = SEIRRegions(**call).summary(), SEIRRegions(**call)
    beta[:], time[:], run.init["I"][:] = 0, 0, 0
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(run)).summary(), expected)


def test_a_summary_by_an_axis_that_the_model_lacks_is_refused():
    with pytest.raises(InputError, match="by must be one of 'total', 'region', 'all'"):
        SEIRRegions(**SEIRRegions.example).summary("age")
