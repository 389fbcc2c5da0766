"""`epiport run` with several values for a name, and with a changed population."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import lambertw

from epiport import epidynamics, isolation, regional, sirm
from epiport._cli.measures import measure
from epiport._cli.output import Folder
from epiport.modelling import models

OUT = Path("epiport-results")
pytestmark = pytest.mark.filterwarnings("ignore::epiport.KnownFaultWarning")


@pytest.fixture
def compared(command, monkeypatch):
    """The table of a run with these settings. The figure is kept as `.figure`, and not drawn."""
    monkeypatch.setattr(Folder, "figure", lambda self, name, x: setattr(run, "figure", x))

    def run(model, *settings):
        run.printed = command("run", model, *(f"--set={text}" for text in settings)).out
        return pd.read_csv(OUT / f"{model}-scenarios.csv", dtype={"note": str}).fillna({"note": ""})

    return run


def infected(r0, S, I):
    """The fall in S over a whole SIR or SEIR epidemic, in shares."""
    return S + np.real(lambertw(-r0 * S * np.exp(-r0 * (S + I)))) / r0


@pytest.mark.usefixtures("drawn")
def test_the_papers_two_levels_give_one_table_and_one_figure(command):
    printed = command("run", "SIRIsolation", "--set", "A=0", "--set", "A=0.22").out
    table, exact = pd.read_csv(OUT / "SIRIsolation-scenarios.csv"), isolation.compare()
    assert table["A"].tolist() == [0, 0.22]
    assert table["peak_day"].tolist() == [46, 70]
    np.testing.assert_allclose(table["peak"], exact["peak_infectious"], rtol=5e-3)
    np.testing.assert_allclose(table[["final_size", "deaths"]], exact[["infected", "deaths"]], 1e-7)
    assert "Scenario 2: The epidemic is not over" in printed
    assert "far too high" in printed
    assert [path.name for path in OUT.glob("*.png")] == ["SIRIsolation-scenarios.png"]
    curves = pd.read_csv(OUT / "SIRIsolation-scenarios-curves.csv")
    assert curves.groupby("scenario")["I"].max().tolist() == table["peak"].tolist()


def test_several_repeated_names_give_every_combination(compared):
    changes = ["beta=0.3", "gamma=1/10", "pars.beta=0.5", "gamma=0.2", "time=0:600:0.1"]
    table = compared("SIR", *changes, "rtol=1e-9", "atol=1e-12")
    assert table[["beta", "gamma"]].to_numpy().tolist() == [
        [beta, gamma] for beta in (0.3, 0.5) for gamma in (0.1, 0.2)
    ]
    r0, S = table["beta"] / table["gamma"], 0.99993
    np.testing.assert_allclose(table["final_size"], infected(r0, S, 7e-5), rtol=1e-6)
    np.testing.assert_allclose(table["peak"], 1 - (1 + np.log(r0 * S)) / r0, rtol=1e-4)
    assert not table["note"].any()
    lines = compared.figure.axes[0].lines
    assert [line.get_ydata().max() for line in lines] == pytest.approx(table["peak"].tolist())
    assert compared.figure.legends[0].texts[2].get_text() == "3 (beta = 0.5, gamma = 1/10)"


@pytest.mark.parametrize("model", models(), ids=lambda model: model.name)
def test_every_model_can_be_compared(compared, model):
    name, value = next((k, x) for k, x in model.example["pars"].items() if k not in ("m", "n"))
    table = compared(
        model.name, *(f"pars.{name}={np.multiply(value, x).tolist()}" for x in (1, 0.9))
    )
    assert (table["peak"] > 0).all()
    assert (table["final_size"].isna() == table["note"].str.contains("no final size")).all()
    assert (table["peak_day"].isna() == table["note"].str.contains("no peak day")).all()
    assert "no class" not in compared.printed


@pytest.mark.parametrize(
    ("model", "settings", "notes"),
    [
        ("SIS", "beta=1 beta=2", ["highest when the run ends. There is no final size"] * 2),
        ("SEIR", "mu=0 mu=1e-4", ["highest at the start", "no final size, because births"]),
        ("SIR", "I=0 I=1e-4 time=20", ["Nobody is ever", "highest when the run ends. The epi"]),
        ("SIR", "time=0:300:30 time=25", ["a smaller step", "no peak day"]),
        ("SIRVital", "Lambda=1e-4 Lambda=2e-4", ["Births could bring"] * 2),
    ],
)
def test_what_the_table_cannot_give_is_said(compared, model, settings, notes):
    found = compared(model, *settings.split())["note"]
    assert all(note in text for note, text in zip(notes, found, strict=True)), found.tolist()


def test_random_scenarios_share_the_seed_unless_it_is_repeated(command):
    model = epidynamics.SIRDemogStoch
    line = ["run", model.name, "--set", "mu=0", "--set", "X=900", "--set", "X=1500"]
    assert "one random run" in command(*line, "--seed", 3, "--seed", 4).out
    table = pd.read_csv(OUT / f"{model.name}-scenarios.csv")
    assert len(table) == 4
    for row in table.itertuples():
        pars, init = model.example["pars"] | {"mu": 0}, model.example["init"] | {"X": row.X}
        run = model(pars, init, 730, seed=row.seed, variant="corrected").results
        assert (row.peak, row.final_size) == (run["Y"].max(), run["X"].diff().eq(-1).sum())


def test_only_the_infectious_stages_count_for_the_peak():
    run = epidynamics.SEIRnStages(**epidynamics.SEIRnStages.example)
    expected = run.results[["I9", "I10", "I11", "I12", "I13"]].sum(axis=1).max()
    assert measure(epidynamics.SEIRnStages, run).peak == expected


def test_the_vaccinated_are_not_counted_as_infected(compared):
    Path("doses.csv").write_text("var,time,value,method\nS,0,0.8,multiply\nS,400.5,-0.1,add\n")
    table = compared("SIR", "events=[]", "events=doses.csv", "time=500", "atol=1e-12")
    expected = infected(2.969558, np.array([1, 0.8]) * 0.99993, 7e-5)
    np.testing.assert_allclose(table["final_size"], expected, rtol=1e-5)


@pytest.mark.parametrize("step", [1, 30])
def test_one_population_has_the_toll_that_the_regional_solver_counts(step):
    call = regional.SEIRVital.example | {"time": range(0, 241, step)}
    found = measure(regional.SEIRVital, regional.SEIRVital(**call))
    counted = regional.SEIRAges(**call | {"init": {"I": 10}}, ages={"0+": 1e6}).summary()
    expected = counted.loc[0, ["infections", "deaths"]].tolist()
    assert [found.final_size, found.deaths] == pytest.approx(expected, rel=1e-4)


def test_sirms_final_size_is_the_integral_of_its_new_infections():
    run = sirm.SIRM(**sirm.SIRM.example)
    new = run.pars["kappa"] * run.results["S"] * run.results["I"]
    assert measure(sirm.SIRM, run).final_size == pytest.approx(new.sum(), rel=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("SIRIsolation --set A=0 --set A=2", "scenario 2 (A = 2): pars['A'] must be"),
        ("SIR " + " ".join(f"--set beta={k} --set gamma={k}" for k in range(7)), "49 combinations"),
        ("SIRSinusoidalForcing --set beta1=[0,0.1] --set beta1=0", "bifurcation table"),
        ("SIRIsolation --set N=2e7 --set S=9616620", "but pars['N'] is 20000000"),
        ("SIRIsolation --set S=5000", "S + I + R + O in init is 5001"),
        ("SIRTauLeap --set N=30", "N is 30, which is less than Y + Z = 45"),
        ("SIRIsolation --set N=many", "pars['N'] must be numeric"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(command, line, message):
    assert message in command("run", *line.split(), code=2).err
    assert not OUT.exists()


@pytest.mark.parametrize(
    ("settings", "total"), [("I=0.2", "1.19993"), ("S=9990 I=10", "10000"), ("S=0.8 I=0.2", None)]
)
def test_shares_that_exceed_the_population_are_warned_of(command, settings, total):
    said = command("run", "SIR", *(f"--set={x}" for x in settings.split())).err
    assert f"start with a sum of {total}." in said if total else not said


def test_the_susceptibles_follow_a_population_from_a_file(command):
    Path("run.toml").write_text("time = { from = 0, to = 365, by = 1 }\n[pars]\nN = 20000000")
    assert "S = 19999999" in command("run", "SIRIsolation", "--config", "run.toml").err
    S = pd.read_csv(OUT / "SIRIsolation.csv")["S"] / 2e7
    r0 = 0.58 * 0.78 / (1 / 6 + 0.0564358434)
    assert S.iloc[0] - S.iloc[-1] == pytest.approx(infected(r0, 1 - 5e-8, 5e-8))


@pytest.mark.parametrize(
    ("model", "settings", "starts"),
    [
        ("SIRIsolation", "N=1000 N=5000 R=100", [[899, 1, 100, 0], [4899, 1, 100, 0]]),
        ("SIRTauLeap", "N=50 N=500", [[5, 1, 44], [455, 1, 44]]),
        ("SISPairwiseApprox", "N=100 Y=1 Y=10", [[99, 1, 3.96], [90, 10, 36]]),
    ],
)
def test_the_susceptibles_follow_the_population_in_each_scenario(compared, model, settings, starts):
    compared(model, "time=5", *settings.split())
    curves = pd.read_csv(OUT / f"{model}-scenarios-curves.csv")
    np.testing.assert_allclose(curves.query("time == 0").iloc[:, 2:], starts)


def test_a_change_to_the_start_that_all_scenarios_share_is_told_once(command):
    printed = command("run", "SIRTauLeap", "--set", "N=500", "--seed", 1, "--seed", 2)
    assert printed.err.count("The run starts from X = 455") == 1
