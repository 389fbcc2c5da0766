import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from epiport import DataWarning, InputError, SolverError, UnusedParameterWarning, regional
from epiport.modelling._model import Model
from epiport.regional import SEIRAges, SEIRGrid, SEIRRegions, SEIRRegionsAges, SEIRVital, _equations

MODELS = [m for name in regional.__all__ if isinstance(m := getattr(regional, name), Model)]
RATES = {"beta": 0.6, "gamma": 0.2, "a": 0.3, "Lambda": 0, "mu_eq": 0, "mu_cov": 0}
REGIONS = pd.DataFrame(
    {
        "code": [11, 22, 33],
        "name": ["São José", "Lagoa", "Lagoa"],
        "state": ["AA", "AA", "BB"],
        "population": [1000, 4000, 2000],
        "latitude": [0, 1, 0],
        "longitude": [0, 0, 2],
    }
)
AGES = {"0-19": 25, "20+": 75}
CLASSES = list("SEIR")


def run(model=SEIRRegionsAges, pars=None, init=None, time=(0, 5), **arguments):
    tables = {"regions": REGIONS, "ages": AGES}
    moving = "regions" in model.tables and "flows" not in arguments
    rates = {**RATES, **({"xi": 0.1, "scale": 100} if moving else {}), **(pars or {})}
    arguments = {name: tables[name] for name in model.tables} | {"output": "all"} | arguments
    return model(rates, {"I": 8} if init is None else init, time, **arguments)


def same(one, other):
    pd.testing.assert_frame_equal(one.results[CLASSES], other.results[CLASSES], rtol=1e-9)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_the_worked_example_is_a_labelled_epidemic(model):
    totals = model(**model.example).results.groupby("time").sum(numeric_only=True)
    assert totals["R"].iloc[-1] > totals["S"].iloc[0] / 2
    assert "synthetic" in model.summary


def test_each_output_is_a_sum_of_the_full_one():
    full = run().results
    assert list(full.columns) == ["time", "region", "name", "age", *CLASSES]
    for output, keys in {"total": [], "region": ["region", "name"], "age": ["age"]}.items():
        sums = full.groupby(["time", *keys], sort=False, observed=True)[CLASSES].sum().reset_index()
        pd.testing.assert_frame_equal(run(output=output).results, sums)


@pytest.mark.parametrize(
    ("arguments", "cases"),
    [
        ({}, [0, 0, 2, 6, 0, 0]),
        ({"origin": "SAO JOSE"}, [2, 6, 0, 0, 0, 0]),
        ({"origin": 33}, [0, 0, 0, 0, 2, 6]),
        ({"init": {"I": {"Lagoa, BB": 4, "11": 8}}}, [2, 6, 0, 0, 1, 3]),
        ({"init": {"I": {"20+": 5}}}, [0, 0, 0, 5, 0, 0]),
        ({"init": {"I": {11: {"0-19": 3}, 33: [1, 2]}}}, [3, 0, 0, 0, 1, 2]),
        ({"init": {"I": [4, 0, 8]}}, [1, 3, 0, 0, 2, 6]),
    ],
)
def test_where_the_first_cases_go(arguments, cases):
    start = run(**arguments).results.query("time == 0")
    assert start["I"].tolist() == cases
    assert (start["S"] + start["I"]).tolist() == [250, 750, 1000, 3000, 500, 1500]


@pytest.mark.parametrize(
    ("value", "matrix"),
    [
        ({"*": 0.2, "são josé": 0.5}, [[0.5, 0.5], [0.2, 0.2], [0.2, 0.2]]),
        ({"20+": 0.1, "0-19": 0.5}, [[0.5, 0.1]] * 3),
        ([0.5, 0.1], [[0.5, 0.1]] * 3),
        (pd.Series([0.3, 0.1, 0.2], [33, 11, 22]), [[0.1, 0.1], [0.2, 0.2], [0.3, 0.3]]),
        (
            pd.DataFrame({"20+": [0.6, 0.2, 0.4], "0-19": [0.5, 0.1, 0.3]}, [33, 11, 22]),
            [[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]],
        ),
    ],
)
def test_ways_to_give_a_rate(value, matrix):
    same(run(pars={"gamma": value}), run(pars={"gamma": matrix}))


def test_ages_are_matched_by_state_whatever_their_order():
    ages = pd.DataFrame({"0-19": [1, 1], "20+": [1, 9]}, index=["bb", "AA"])
    start = run(ages=ages, init={}).results.query("time == 0")
    assert start["S"].tolist() == [100, 900, 400, 3600, 1000, 1000]


def test_a_row_of_totals_is_not_added_to_its_parts():
    ages = pd.DataFrame({"0-19": [10, 30, 20], "20+": [40, 90, 50]}, index=["X", "Country", "Y"])
    assert run(SEIRAges, ages=ages, init={}).results["S"].tolist()[:2] == [30, 90]
    ages.loc["Total"] = ages.sum()
    assert run(SEIRAges, ages=ages, init={}).results["S"].tolist()[:2] == [30, 90]
    with pytest.warns(DataWarning, match="age structure of the whole table"):
        same(run(ages=ages), run())


def test_flows_are_persons_a_day_in_any_layout():
    matrix = np.array([[0, 10, 0], [0, 0, 0], [60, 0, 0]])
    pairs = {"from": [11, "Lagoa, BB"], "to": [22, 11], "persons": [10, 60]}
    labelled = pd.DataFrame(matrix + 99 * np.eye(3), ["11", "22", "33"], [11, 22, 33]).iloc[::-1]
    first = run(SEIRRegions, flows=matrix, time=[0, 1e-4])
    N = first.results[CLASSES].sum(axis=1).to_numpy()
    assert (N[3:] - N[:3]) / 1e-4 == pytest.approx([50, 10, -60], rel=1e-4)
    for flows in (pairs, labelled, sparse.csr_array(matrix)):
        same(run(SEIRRegions, flows=flows, time=[0, 1e-4]), first)


def test_sparse_flows_need_no_coordinates():
    count = 50  # a ring, whose flows are few enough to be kept sparse
    flows = 100 * np.roll(np.eye(count), 1, axis=1)
    arguments = {"regions": {"population": [1000] * count}, "flows": flows, "origin": 1}
    results = run(SEIRRegions, init={"R": 1000}, **arguments).results
    poisson = 1000 * np.exp(-0.5) * np.array([1, 0.5, 0.125])
    assert results["R"].to_numpy()[count : count + 3] == pytest.approx(poisson, rel=1e-5)


def test_flows_make_the_kernels_parameters_unused():
    with pytest.warns(UnusedParameterWarning, match="'xi'"):
        run(pars={"xi": 0.1}, flows=np.ones((3, 3)))


def test_a_function_serves_as_kernel():
    rates, tables = {**RATES, "xi": 0.1}, {"regions": REGIONS, "output": "all"}
    own = SEIRRegions(rates, {"I": 8}, [0, 5], kernel=lambda km: np.exp(-km / 100), **tables)
    same(own, run(SEIRRegions))
    with pytest.raises(InputError, match="kernel must be finite and >= 0, got -"):
        SEIRRegions(rates, {"I": 8}, [0, 5], kernel=lambda km: 150 - km, **tables)


def test_an_island_beyond_the_kernels_reach_still_sends_its_people():
    results = run(SEIRRegions, {"scale": 0.001}, kernel="gaussian").results
    assert results[CLASSES].iloc[-1].sum() == pytest.approx(2000 * np.exp(-0.5), rel=1e-6)


def test_nobody_moves_to_their_own_region_however_many_regions_there_are():
    """The shares are worked out in blocks of origins, and 400 regions make two blocks."""
    latitude = np.arange(400) // 2 / 5 + np.arange(400) % 2 / 100  # in pairs, 20 km apart
    regions = {"population": np.full(400, 1000), "latitude": latitude, "longitude": 0}
    pars = {"beta": 0, "gamma": 0, "scale": 1}
    ill = run(SEIRRegions, pars, {"I": [8, 0] * 200}, regions=regions, kernel="gaussian").results.I
    # A pair exchanges people at the rate 0.1 for 5 days, so its difference falls to 1/e.
    np.testing.assert_allclose(ill[400:], [4 + 4 / np.e, 4 - 4 / np.e] * 200, rtol=1e-5)


def test_cells_outside_the_territory_take_no_part():
    pars = {**RATES, "area": 4, "xi": 1, "scale": 2, "beta": [[0.6, np.nan], [0.3, 0.3]]}
    density = [[100, np.nan], [0, 50]]
    results = SEIRGrid(pars, {"I": 1}, [0, 5], density=density, origin=(1, 1), output="all").results
    start = results.loc[:2, ["row", "column", "S", "I"]]
    assert start.to_numpy().tolist() == [[0, 0, 400, 0], [1, 0, 0, 0], [1, 1, 199, 1]]


def test_contacts_keep_the_growth_rate_of_the_model_without_ages():
    def growth(solution):
        return np.diff(np.log(solution.results["I"]))[-1]

    time, tight = [0, 80, 81], {"rtol": 1e-10, "atol": 1e-12}
    ages, contacts = {"0-19": 2e17, "20+": 7e17}, [[9, 3], [1, 5]]
    by_age = run(SEIRAges, time=time, ages=ages, contacts=contacts, output="total", **tight)
    plain = SEIRVital(RATES, {"S": 9e17, "I": 8}, time)
    assert growth(by_age) == pytest.approx(growth(plain), rel=1e-5)


def test_an_open_contact_group_is_split_by_population():
    ages = {"0-74": 900, "75-79": 60, "80+": 40}
    coarse = {"0-74": [8, 3], "75+": [1, 2]}
    fine = [[8, 0.6, 0.4], [3, 1.2, 0.8], [3, 1.2, 0.8]]
    same(run(SEIRAges, ages=ages, contacts=coarse), run(SEIRAges, ages=ages, contacts=fine))


def test_finer_contact_groups_are_merged_with_a_warning():
    fine = {"0-4": [4, 2, 1], "5-19": [1, 6, 2], "20+": [3, 7, 5]}
    with pytest.warns(DataWarning, match="'0-19' span several groups"):
        merged = run(contacts=fine)
    same(merged, run(contacts=[[(5 + 3 * 8) / 4, (3 + 3 * 7) / 4], [3, 5]]))


def test_memory_follows_the_output():
    regions = {"population": np.full(100, 1e4), "latitude": np.arange(100) / 9, "longitude": 0}
    arguments = {"regions": regions, "ages": dict.fromkeys(range(17), 1)}
    everything = 2000 * 100 * 17 * 4 * 8
    for output, most in {"total": 0.05, "all": 1.5}.items():
        tracemalloc.start()
        run(time=np.linspace(0, 5, 2000), output=output, **arguments)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < most * everything


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"origin": "Lagoa"}, r"ambiguous; say '22' \(Lagoa, AA\) or '33' \(Lagoa, BB\)"),
        ({"origin": "Sao Jos"}, "no region is called 'Sao Jos'; did you mean '11'"),
        ({"init": {"S": 5}}, "init must not have 'S'"),
        ({"init": {"I": 5000}}, "1250 persons in region '22', age group '0-19', which has 1000"),
        ({"init": {"I": {11: 1, "São José": 2}}}, "are one region"),
        ({"init": {"I": {11: -1}}}, r"init\['I'\]\[11\] must be finite and >= 0, got -1"),
        ({"pars": {"beta": {11: 1}}}, "no value for region '22'"),
        ({"pars": {"beta": [1, 2, 3, 4]}}, r"each of the 3 regions.*got shape \(4,\)"),
        ({"pars": {"a": [1, 2]}, "regions": REGIONS[:2]}, "could be by region or by age"),
        ({"pars": {"scale": 0}}, r"pars\['scale'\] must be finite and > 0"),
        ({"pars": {"beta": np.ones((3, 2, 2))}, "contacts": np.eye(2)}, "must be left out"),
        ({"pars": {"beta": np.ones((2, 2, 2))}}, r"must have shape \(3, 2, 2\)"),
        ({"kernel": "cauchy"}, "kernel must be one of"),
        ({"model": SEIRRegions, "output": "age"}, "output must be one of"),
        ({"model": SEIRRegions, "ages": AGES}, "takes flows, regions, but not ages"),
        ({"regions": None}, "needs the argument regions"),
        ({"regions": "regions.csv"}, "read a file with read_regions"),
        ({"regions": REGIONS.drop(columns="latitude")}, "needs a latitude and a longitude"),
        ({"regions": REGIONS.assign(population=0)}, "population is 0 everywhere"),
        ({"ages": {"20+": 1, "0-19": 1}}, "youngest first"),
        ({"ages": {"state": ["AA", "CC"], "0+": [1, 1]}}, "ages has no row for 'BB'"),
        ({"contacts": np.eye(3)}, r"shape \(3, 3\) for 2 age groups"),
        ({"contacts": np.zeros((2, 2))}, "largest eigenvalue is 0"),
        ({"contacts": {"young": [1, 1], "old": [1, 1]}}, "must have the same groups"),
        ({"contacts": {"5-19": [1, 1], "20+": [1, 1]}}, "does not cover"),
        ({"flows": {"from": [11], "to": [44], "flow": [1]}}, "no region is called '44'"),
        ({"flows": {"from": [11, 11], "to": [22, 22], "flow": [1, 1]}}, "two rows from '11'"),
        ({"flows": -np.ones((3, 3))}, r"flows\[0, 0\] must be"),
        ({"model": SEIRAges, "origin": "Lagoa"}, "origin needs a model with regions"),
        ({"ages": dict.fromkeys(range(100), 1), "time": np.arange(1e6)}, "at most 1e.09 values"),
        ({"init": {"I": pd.Series([1, 2], [11, 11])}}, "has '11' twice"),
        ({"init": {"I": pd.DataFrame({"20+": [1, 2]}, [11, 11])}}, "has '11' twice"),
        ({"time": [0, 0]}, "time must increase"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        run(**arguments)


def test_a_grid_too_large_for_a_kernel_is_refused():
    with pytest.raises(InputError, match="at most 30,000 places, got 40,000"):
        SEIRGrid(**SEIRGrid.example | {"density": np.ones((200, 200))})


def test_an_empty_population_is_refused():
    with pytest.raises(InputError, match="must hold somebody"):
        SEIRVital(RATES, {"S": 0, "I": 0}, [0, 1])


def test_a_solver_that_gives_up_raises():
    with pytest.raises(SolverError, match="rates are per day"):
        run(pars={"gamma": 1e7}, maxsteps=50)


def test_an_interrupt_is_not_mistaken_for_a_fault(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_equations, "net_flux", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run()


def test_runs_in_several_threads_do_not_disturb_each_other():
    def infectious(beta):
        return run(pars={"beta": beta}, time=range(200)).results["I"].tolist()

    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(infectious, [0.3, 0.5, 0.7, 0.9]))
    assert together == [infectious(beta) for beta in (0.3, 0.5, 0.7, 0.9)]
