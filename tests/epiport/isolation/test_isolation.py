import numpy as np
import pytest

from epiport import DataWarning, InputError
from epiport.isolation import SIRIsolation, compare

EXAMPLE = SIRIsolation.example


def test_the_default_is_the_corrected_reading():
    results = SIRIsolation(**EXAMPLE).results
    assert list(results.columns) == ["time", "S", "I", "R", "O"]
    assert results.iloc[-1, 1:].sum() == pytest.approx(EXAMPLE["pars"]["N"], rel=1e-12)


def test_compare_finds_the_peak_of_the_solved_curve():
    row = compare().iloc[1]
    time = row["peak_day"] + np.array([-row["peak_day"], -0.01, 0, 0.01])
    _, before, peak, after = SIRIsolation(EXAMPLE["pars"], EXAMPLE["init"], time).results["I"]
    assert before < peak > after
    assert peak == pytest.approx(row["peak_infectious"], rel=1e-7)


def test_compare_tells_a_late_peak_from_no_outbreak():
    table = compare([0, 0.5, 1])
    assert table["delay"][0] == 0
    assert table.loc[1, ["peak_day", "peak_infectious", "delay"]].isna().all()
    assert table.loc[2, ["peak_day", "peak_infectious", "infected"]].tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"levels": [0, 1.5]}, r"levels\[1\] must be .* <= 1, got 1.5"),
        ({"levels": []}, "levels is empty"),
        ({"days": 0}, "days must be"),
        ({"pars": {"beta": 1}}, "pars lacks 'gamma'"),
        ({"init": {"S": 1e7, "I": 1}}, r"init\['S'\] must be <= pars\['N'\] = 9616621"),
        ({"variant": "paper"}, "variant must be one of"),
    ],
)
def test_compare_refuses(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**arguments)


def test_more_susceptibles_than_people_are_refused():
    with pytest.raises(InputError, match=r"init\['S'\] must be <="):
        SIRIsolation(**{**EXAMPLE, "pars": {**EXAMPLE["pars"], "N": 1}})


def test_levels_run_as_an_ensemble():
    levels = [0, 0.22]
    ensemble = SIRIsolation.ensemble(**{**EXAMPLE, "pars": {**EXAMPLE["pars"], "A": levels}})
    assert ensemble["O"][:, -1] == pytest.approx(compare(levels)["deaths"].to_numpy(), rel=1e-6)


@pytest.mark.parametrize(
    ("N", "init"),
    [
        (2e7, EXAMPLE["init"]),
        ([9_616_621, 2e7], EXAMPLE["init"]),
        (1000, {"S": 999, "I": 1, "R": 300}),
        (1000, {"S": 1000, "I": 1, "O": 300}),
    ],
)
def test_a_start_that_is_not_of_n_persons_is_warned_of(N, init):
    run = SIRIsolation.ensemble if np.ndim(N) else SIRIsolation
    with pytest.warns(DataWarning, match=r"S \+ I \+ R \+ O in init is \d+, but pars\['N'\]"):
        run(EXAMPLE["pars"] | {"N": N}, init, [0, 1])


@pytest.mark.parametrize(("N", "S", "I"), [(100, 100, 5), (9_616_621, 9.6e6, 1)])
def test_first_cases_on_top_of_n_and_round_figures_are_taken_as_given(N, S, I):
    run = SIRIsolation(EXAMPLE["pars"] | {"N": N}, {"S": S, "I": I}, [0, 1])
    assert run.results.loc[0, ["S", "I"]].tolist() == [S, I]


def test_a_comparison_with_no_start_has_one_case_in_the_population_given():
    pars = EXAMPLE["pars"] | {"N": 2e7}
    assert compare(pars=pars).equals(compare(pars=pars, init={"S": 2e7 - 1, "I": 1}))


def test_the_example_says_what_share_of_the_infected_it_kills():
    last = SIRIsolation(**EXAMPLE).results.iloc[-1]
    assert f"far too high: {last.O / (last.O + last.R):.0%}" in SIRIsolation.summary
