import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

SCHOOL = Path(__file__).parents[3] / "fixtures/examples/boarding_school.csv"
OPTIONS = shlex.split(
    "--observe in_bed=I --estimate beta=1.5 --estimate gamma=1/2 --scale 763 "
    "--set S=762/763 --set I=1/763 --set R=0"
)


def test_the_school_with_a_prediction(command):
    printed = command("fit", "SIR", SCHOOL, *OPTIONS, "--forecast", 2)
    assert "0.4761" in printed.out
    assert "try --family negbin" in printed.err
    ahead = pd.read_csv("epiport-results/SIR-fit-forecast.csv")
    assert list(ahead) == ["time", "in_bed", "in_bed_low", "in_bed_high"]
    assert ahead["time"].tolist() == [15, 16]


def test_a_file_with_dates_as_a_spreadsheet_saves_it(command):
    table = pd.read_csv(SCHOOL).assign(Date=pd.date_range("1978-01-21", periods=15))
    text = table[["Date", "in_bed"]].to_csv(
        sep=";", index=False, date_format="%d/%m/%Y", na_rep="NA"
    )
    text += "Total;1559\n"
    Path("saved.csv").write_text(text.replace("in_bed", "In bed").replace(".0", ""), "utf-8-sig")
    found = json.loads(command("fit", "SIR", "saved.csv", *OPTIONS, "--json").out)
    assert found["estimates"]["beta"]["estimate"] == pytest.approx(1.6894, abs=1e-4)
    assert (found["format"], found["data"]["date"][0]) == (1, "1978-01-21")
    assert not Path("epiport-results").exists()


def test_values_left_to_the_worked_example_are_named(command):
    assert "keep the worked example's values" in command("fit", "SIR", SCHOOL, *OPTIONS[:8]).err


@pytest.mark.parametrize(
    ("model", "text", "message"),
    [
        ("SIR", "day,in_bed\n0,1\n1,few\n", "row 3, column 'in_bed': 'few' is not a number"),
        ("SIR", "when,in_bed\n0,1\n1,2\n", "or --time-column"),
        ("SIR", "day,in_bed\n0,1\n,2\n", "row 3, column 'day'"),
        ("SIRTauLeap", "", "cannot be fitted"),
        ("SIIR", "", "Did you mean SIR"),
    ],
)
def test_a_mistake_is_named(command, model, text, message):
    Path("a.csv").write_text(text)
    assert message in command("fit", model, "a.csv", *OPTIONS, code=2).err
