"""`epiport models`, `run` and `fit`, as a user calls them."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import epiport
from epiparity._kit.locations import FIXTURES
from epiport._cli import main
from epiport.modelling import models

CASES = FIXTURES / "examples/synthetic_cases.csv"
OUT = Path("epiport-results")
pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")


def test_help_imports_no_numerical_library_and_epiport_no_r():
    def imported(code):
        line = [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"]
        return set(subprocess.check_output(line, text=True).split())

    assert not imported("import epiport._cli") & {"numpy", "pandas", "scipy", "matplotlib"}
    everything = "from epiport import *; import epiport; epiport.modelling.models()"
    assert not imported(everything) & {"rpy2", "rparity", "epiparity"}


def test_models_lists_every_model_and_describes_one(command):
    listing = command("models").out
    assert all(f"  {model.name}: " in listing for model in models())
    assert len({model.name.lower() for model in models()}) == len(models())
    assert "recovery rate" in command("models", "sir").out


@pytest.mark.parametrize("model", models(), ids=lambda model: model.name)
@pytest.mark.usefixtures("sketched")
def test_every_worked_example_runs(command, model):
    command("run", model.name)
    assert len(pd.read_csv(OUT / f"{model.name}.csv")) > 10
    assert (OUT / f"{model.name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_options_override_the_file_which_overrides_the_example(command, encoding):
    toml = "time = {to = 9, by = 0.5}\nrtol = 1e-9\ngamma = 9\n[pars]\nbeta = 2\n[init]\nI = 0.01"
    Path("run.toml").write_text(toml, encoding)
    command("run", "SIR", "--config", "run.toml", "--set", "gamma=1/4")
    expected = epiport.epidynamics.SIR(
        {"beta": 2, "gamma": 0.25}, {"S": 0.99993, "I": 0.01, "R": 0}, np.arange(19) / 2, rtol=1e-9
    )
    written = pd.read_csv(OUT / "SIR.csv")
    pd.testing.assert_frame_equal(written, expected.results, rtol=1e-13, atol=0)


def test_an_option_replaces_the_files_value_however_the_name_is_spelt(command):
    Path("run.toml").write_text('[pars]\nbeta = 9\ngamma = "1/4"')
    changes = ["--set", "pars.beta=0.0", "--set", "beta=0"]
    command("run", "SIR", "--config", "run.toml", "--time", 4, *changes)
    assert pd.read_csv(OUT / "SIR.csv")["I"].iloc[-1] == pytest.approx(7e-5 / np.e, rel=0.05)


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("beta = 1\n[pars]\nbeta = 2", "sets pars.beta twice"),
        ("pars = 3", "pars must be a table"),
        ("[pars]\nS = 1", "Did you mean init.S?"),
    ],
)
def test_a_mistake_in_the_toml_file_is_named(command, toml, message):
    Path("run.toml").write_text(toml)
    assert message in command("run", "SIR", "--config", "run.toml", code=2).err


def test_made_up_tables_beside_the_users_own_are_warned_of(command):
    Path("ages.csv").write_text("age,population\n0-19,500\n20+,900\n")
    assert "with no --contacts" in command("run", "SEIRAges", "--ages", "ages.csv", "--time", 2).err


def test_warnings_name_options_not_python_keywords(command):
    assert "Pass --variant corrected" in command("run", "SISDemogStoch", "--time", 2).err
    steady("A").assign(confirmed=lambda x: x["confirmed"] + 5000).to_csv("late.csv", index=False)
    printed = command("fit", "sirm", "late.csv", "--population", "1e6", "--json")
    assert "with --start, or give --active" in printed.err
    assert "give --counts daily." in printed.err
    assert "Python" not in printed.err + printed.out


@pytest.mark.parametrize(("time", "times"), [("2", [0, 1, 2]), ("10:14:02", [10, 12, 14])])
def test_time_grids(command, time, times):
    command("run", "SIR", "--time", time)
    assert pd.read_csv(OUT / "SIR.csv")["time"].tolist() == times


@pytest.mark.usefixtures("sketched")
def test_a_vector_of_amplitudes_gives_a_bifurcation_table(command):
    command("run", "SIRSinusoidalForcing", "--set", "beta1=[0.01, 0.03]")
    assert pd.read_csv(OUT / "SIRSinusoidalForcing.csv")["beta1"].tolist() == [0.01, 0.03]


@pytest.mark.usefixtures("sketched")
def test_regions_come_from_a_file_and_their_names_stay_text(command):
    Path("regions.csv").write_text(
        "name,population,latitude,longitude\n=1+1,5000,-7,-35\n$\\bad{$,2000,-8,-36\n"
    )
    command(
        "run", "SEIRRegions", "--regions", "regions.csv", "--set", "output=region", "--time", "5"
    )
    assert set(pd.read_csv(OUT / "SEIRRegions.csv")["region"]) == {"'=1+1", "$\\bad{$"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run SEIRR", "Did you mean SEIR?"),
        ("run SIR --set beat=1", "Did you mean beta?"),
        ("run SIR --set beta", "NAME=VALUE"),
        ("run SIR --set beta=0,3", "pars['beta'] must be numeric"),
        ("run SIR --set beta=-1", "pars['beta'] must be finite and >= 0"),
        ("run SIR --set beta=1/", "pars['beta'] must be numeric"),
        ("run SEIRAges --set ages=3", "must be a file's name or a TOML table"),
        ("run SEIRAges --set contacts=[[1]]", "must be a file that names them"),
        ("run SIRTermTimeForcing --set low_term_first=True", "must be true or false"),
        ("run SIR --out CASES/below", "cannot write"),
        ("run SIR --seed 1", "SIR has no 'seed'"),
        ("run SIR --time 5:1", "steps, got 5 to 1"),
        ("run SIR --time 1e12", "10,000,000 steps"),
        ("run SIR --config absent.toml", "absent.toml: No such file"),
        ("run SIR --config CASES", "not valid TOML"),
        ("run SIR --out CASES", "must be a folder"),
        ("fit growth absent.csv", "absent.csv"),
        ("fit growth CASES --place Nortport", "Northport"),
        ("fit growth CASES --place Lakeside --start 2021-01-01", "data run from 2020-03-01"),
        ("fit growth CASES --place Lakeside --start 2020-05-01 --end 2020-04-01", "after the end"),
        ("fit growth CASES --place Lakeside --holdout 145", "more than a week"),
        ("fit sirm CASES --place Lakeside --method published", "needs --cap"),
        ("fit sirm CASES --place Lakeside --cap 1", "--cap 1.0 applies only to --method published"),
        (
            "fit sirm CASES --place Lakeside --start 2020-07-20 --holdout 30",
            "no day from 2020-07-20",
        ),
        ("fit growth CASES --place Lakeside --infectious 5", "add --sir DAYS"),
        ("fit growth CASES --place Lakeside --sir 9 --population 0", "population must be"),
        ("fit sirm CASES --preset Recife", "--preset must be one of Brazil"),
        ("fit sirm CASES --all-places --population 9", "--population is one place's"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(command, arguments, message):
    words = [word.replace("CASES", str(CASES)) for word in arguments.split()]
    assert message in command(*words, code=2).err
    assert not OUT.exists()


def test_a_solver_that_gives_up_exits_1(command):
    assert "maxsteps" in command("run", "SIR", "--set", "maxsteps=1", code=1).err


def test_sirm_json_is_the_fit_in_persons(command):
    found = json.loads(command("fit", "sirm", CASES, "--place", "lakeside", "--json").out)
    fit = epiport.sirm.fit(epiport.read_cases(CASES, place="Lakeside"), population=95_000)
    assert (found["format"], found["series"]["date"][0]) == (1, "2020-03-01")
    for name in ("confirmed", "deaths", "kappa", "r_t"):
        assert found["series"][name] == fit.series[name].tolist()
    assert found["intervals"]["r_t_high"] == fit.intervals["r_t_high"].tolist()
    assert not OUT.exists()


@pytest.mark.parametrize(
    ("model", "method"), [("growth", "counts"), ("logistic", "published"), ("sirm", "calibrated")]
)
def test_forecast_gives_the_prediction_as_text_json_and_a_file(command, model, method):
    line = ["fit", model, CASES, "--place", "Lakeside", "--end", "2020-04-15", "--method", method]
    line += ["--forecast", 10, "--level", 0.9]
    cases = epiport.read_cases(CASES, place="Lakeside")
    options = {"population": 95_000} if model == "sirm" else {}
    fit = getattr(epiport, model).fit(cases[:"2020-04-15"], method=method, **options)
    expected = fit.predict(10, 0.9)

    found = json.loads(command(*line, "--json").out)
    assert (found["method"], found["forecast"]["level"]) == (method, 0.9)
    assert {name: found["forecast"][name] for name in expected} == expected.to_dict("list")
    (row,) = (x for x in command(*line).out.splitlines() if x.startswith("2020-04-25"))
    last = [*expected.iloc[-1], cases.confirmed["2020-04-25"]]
    assert row.split()[2:] == [f"{count:,.0f}" for count in last]
    written = pd.read_csv(OUT / f"{model}-lakeside-forecast.csv")
    np.testing.assert_allclose(written[list(expected)], expected)


@pytest.mark.usefixtures("sketched")
def test_a_growth_fit_goes_on_to_the_sir_run(command):
    line = ["fit", "growth", CASES, "--place", "Lakeside", "--end", "2020-03-20", "--sir", 200]
    found = json.loads(command(*line, "--infectious", 7, "--json").out)
    beta, share = found["estimates"]["beta"]["estimate"], 7 / 95_000
    init = {"S": 1 - share, "I": share, "R": 0}
    by_hand = epiport.epidynamics.SIR({"beta": beta, "gamma": 0.1}, init, range(201)).results
    np.testing.assert_allclose(found["sir"]["I"], 95_000 * by_hand["I"])
    assert "SIR run in 5,000 people" in command(*line, "--population", 5000).out
    assert {path.suffix for path in OUT.glob("growth-lakeside-sir.*")} == {".csv", ".png"}


def steady(name, days=40):
    dates = pd.date_range("2020-03-01", periods=days)
    return pd.DataFrame({"date": dates, "place": name, "confirmed": 10 * np.arange(1, days + 1)})


@pytest.mark.usefixtures("sketched")
def test_holdout_hides_the_last_days_and_admits_a_loss(command):
    line = steady("A").assign(confirmed=lambda x: np.maximum(x["confirmed"], 45 + x.index * 5))
    line.to_csv("line.csv", index=False)  # carrying last week forward is exact on a line
    assert "worse than" in command("fit", "growth", "line.csv", "--holdout", 10).out
    found = json.loads(command("fit", "growth", "line.csv", "--holdout", 10, "--json").out)
    assert found["series"]["date"][-1] == "2020-03-30"
    misses = epiport.growth.fit(line[:30]).forecast(10)["confirmed"] - np.arange(310, 401, 10)
    expected = {"model": np.sqrt((misses**2).mean()), "baseline": 0}
    assert found["holdout"]["rmse"]["confirmed"] == pytest.approx(expected)
    misses = epiport.growth.fit(line[:30]).predict(10)["confirmed"] - np.arange(310, 401, 10)
    assert found["holdout"]["prediction_rmse"] == pytest.approx(np.sqrt((misses**2).mean()))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--population 95.427", "without thousands separators"),
        ("--population 95,427", "without thousands separators"),
        ("--forecast -3", "days from 1 up"),
        ("--level 95", "like 0.95"),
        ("--holdout 0", "days from 1 up"),
        ("--mu 1/0", "like 0.1 or 1/7"),
    ],
)
def test_a_doubtful_number_is_refused(capsys, option, message):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "sirm", str(CASES), *option.split()])
    assert message in capsys.readouterr().err


def test_a_rate_may_be_a_fraction_and_a_place_may_have_spaces_round_it(command):
    printed = command("fit", "growth", CASES, "--place", " Lakeside ", "--gamma", "1/4", "--json")
    found = {name: row["estimate"] for name, row in json.loads(printed.out)["estimates"].items()}
    assert found["beta"] - found["growth_rate"] == pytest.approx(0.25)


def test_days_between_weekly_reports_are_not_fitted_as_counts(command):
    curve = {"a": 0.15, "b": 3e-5, "u0": 12}
    dates = pd.date_range("2020-03-01", periods=12, freq="7D", name="date")
    pd.DataFrame({"cases": epiport.logistic.cases(range(0, 84, 7), **curve)}, dates).to_csv("w.csv")

    def peak(*options):
        found = json.loads(command("fit", "logistic", "w.csv", "--json", *options).out)
        return found["estimates"]["peak_day"]["estimate"] - epiport.logistic.peak_cases(**curve).day

    assert peak() == pytest.approx(0, abs=1e-4)
    assert peak("--gaps", "carry") == pytest.approx(0, abs=0.1)  # the counts method sees batches


def test_holdout_ends_the_fit_on_a_report_and_measures_a_week_across_gaps(command):
    steady("A", 41)[::5].to_csv("line.csv", index=False)
    found = json.loads(command("fit", "growth", "line.csv", "--holdout", 8, "--json").out)
    assert found["series"]["date"][-1] == "2020-03-31"
    assert len(found["holdout"]["forecast"]["date"]) == 10
    assert found["holdout"]["rmse"]["confirmed"]["baseline"] == 0


def test_a_file_that_names_no_place(command):
    steady("A", 90).drop(columns="place").to_csv("own.csv", index=False)
    printed = command("fit", "sirm", "own.csv", "--preset", "Sergipe", "--json")
    assert "taken to be of Sergipe" in printed.err
    assert json.loads(printed.out)["population"] == epiport.sirm.PRESETS["Sergipe"].population
    assert "None" not in command("fit", "growth", "own.csv", "--all-places", "--json").err


def test_a_total_that_does_not_rise_names_the_option(command):
    steady("A").assign(confirmed=5).to_csv("flat.csv", index=False)
    assert "a day, give --counts daily" in command("fit", "growth", "flat.csv", code=2).err


@pytest.mark.usefixtures("sketched")
def test_many_places_get_files_of_their_own_and_one_failure_spares_the_rest(command):
    places = [steady("=cmd|x"), steady("../up $\\bad{$"), steady("Short", days=2)]
    pd.concat(places).to_csv("places.csv", index=False)
    assert "1 of 3 places" in command("fit", "growth", "places.csv", "--all-places", code=1).err
    assert {path.name for path in OUT.glob("*.png")} == {"growth-cmd-x.png", "growth-up-bad.png"}
    assert "'=cmd|x" in set(pd.read_csv(OUT / "growth-estimates.csv")["place"])


def test_an_input_is_never_replaced(command):
    steady("A").to_csv("growth-a.csv", index=False)
    before = Path("growth-a.csv").read_text()
    assert "is an input" in command("fit", "growth", "growth-a.csv", "--out", ".", code=2).err
    assert Path("growth-a.csv").read_text() == before


@pytest.mark.parametrize(
    "model", ["growth", "logistic", "sirm", "sirm --method published --cap 0.4"]
)
def test_verify_agrees_with_r(command, model):
    options = ["--place", "Lakeside", "--end", "2020-06-01", "--verify", "--json"]
    (check,) = json.loads(command("fit", *model.split(), CASES, *options).out)["verify"]
    assert check["passed"]


def test_verify_exposes_a_wrong_fit(command, monkeypatch):
    monkeypatch.setattr(epiport.growth._equations, "transmission_rate", lambda b, g: b + 1.001 * g)
    printed = command("fit", "growth", CASES, "--place", "Lakeside", "--verify", code=1)
    assert "does NOT agree" in printed.out


@pytest.mark.parametrize("preset", epiport.sirm.PRESETS)
def test_each_of_the_papers_places_fits_with_one_command(command, data, preset):
    file = data / "cases/datahub_brazil_places.csv"
    found = json.loads(command("fit", "sirm", file, "--preset", preset, "--json").out)
    assert found["series"]["date"][0] == epiport.sirm.PRESETS[preset].start
    assert found["series"]["date"][-1] == "2021-06-15"
    assert found["estimates"]["rmse_confirmed"]["estimate"] < 0.005 * found["data"]["confirmed"][-1]
