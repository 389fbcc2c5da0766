import numpy as np
import pandas as pd
import pytest

from epiport import sirm
from maintenance.backtest import epiestim, scores
from maintenance.backtest.__main__ import main
from maintenance.backtest.places import HALVES, cases_of
from rparity import RUnavailable

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")


def test_without_the_data_it_says_so_and_fails(monkeypatch, capsys):
    monkeypatch.delenv("EPIPARITY_DATA", raising=False)
    assert main([]) == 2
    assert "set EPIPARITY_DATA" in capsys.readouterr().err


def test_no_place_is_in_both_halves():
    assert len({*HALVES["tuning"], *HALVES["test"]}) == sum(map(len, HALVES.values())) == 23


@pytest.mark.slow
@pytest.mark.usefixtures("data")
def test_sirm_meets_its_targets_on_fewer_origins(capsys):
    assert main(["--every", "40"]) == 0, capsys.readouterr().out


@pytest.mark.usefixtures("data")
def test_a_trial_is_the_prediction_of_a_plain_fit_to_the_days_until_then():
    cases, population = cases_of("Aracaju")
    trial = scores.trials("sirm", ["Aracaju"], 400).iloc[0]
    fit = sirm.fit(cases.loc[: trial.origin], population=population)
    then = cases.confirmed[trial.origin]
    last = fit.predict(14).iloc[-1]
    assert trial[["predicted", "low80", "high80"]].tolist() == (last - then).tolist()
    assert trial.seen == cases.confirmed[last.name] - then


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({}, "They are met"),
        ({"predicted": 190}, "Missed, countries: the error is 0.9"),
        ({"high80": 1000}, "covers 100.0%"),
        ({"low80": 101}, "covers 0.0%"),
        ({"predicted": [np.nan] + [110] * 9}, "1 fits failed"),
    ],
)
def test_a_missed_target_fails_the_run(change, said, tmp_path, monkeypatch, capsys):
    row = {"place": "A", "seen": 100, "baseline": 200, "predicted": 110, "low80": 50, "low95": 0}
    table = pd.DataFrame(
        {"group": scores.GROUPS * 5, "high80": [99] * 2 + [150] * 8, "high95": 500, **row}
    )
    (tmp_path / "cases").mkdir()
    monkeypatch.setenv("EPIPARITY_DATA", str(tmp_path))
    monkeypatch.setattr(scores, "trials", lambda *_: table.assign(**change))
    assert main([]) == bool(change)
    assert said in capsys.readouterr().out


@pytest.mark.usefixtures("data")
def test_given_the_same_serial_interval_epiestim_finds_the_same_r():
    try:
        found = epiestim.comparison(epiestim.weeks("Italy"))
    except RUnavailable:
        pytest.skip("EpiEstim is optional, and absent (Debian: r-cran-epiestim)")
    assert found.difference["as in SIRM"] < 0.05 < found.difference["short"]
