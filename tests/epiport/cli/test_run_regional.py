"""What `epiport run` adds for the models with places or ages."""

from pathlib import Path

import pandas as pd
import pytest

from epiport.regional import SEIRRegionsAges

OUT = Path("epiport-results")


@pytest.mark.usefixtures("sketched")
def test_a_run_writes_its_summaries_and_its_map_beside_the_usual_table(command):
    printed = command("run", "SEIRRegionsAges").out
    run = SEIRRegionsAges(**SEIRRegionsAges.example)
    expected = {
        "": run.results,
        "-total": run.summary(),
        "-by-region": run.summary("region"),
        "-by-age": run.summary("age"),
        "-by-region-and-age": run.summary("all"),
        "-cumulative": run.cumulative,
    }
    for name, table in expected.items():
        written = pd.read_csv(OUT / f"SEIRRegionsAges{name}.csv")
        pd.testing.assert_frame_equal(written, table, check_dtype=False, check_categorical=False)
    assert f"{run.summary('region')['deaths'][0]:,.0f}" in printed
    assert (OUT / "SEIRRegionsAges-map.png").read_bytes().startswith(b"\x89PNG")


def test_regions_without_coordinates_get_their_tables_and_a_reason_for_no_map(command):
    Path("regions.csv").write_text("name,population\n=1+1,5000\nB,2000\n")
    Path("flows.csv").write_text("origin,destination,flow\n=1+1,B,10\n")
    line = ["run", "SEIRRegions", "--regions", "regions.csv", "--flows", "flows.csv", "--time", 9]
    printed = command(*line).out
    assert "There is no map: a map needs the regions' latitude" in printed
    assert "There is no peak_day" in printed
    assert pd.read_csv(OUT / "SEIRRegions-by-region.csv")["region"].tolist() == ["'=1+1", "B"]


def test_flows_warn_only_of_the_rates_of_movement_that_the_user_gave(command):
    Path("regions.csv").write_text("name,population\nA,5000\nB,2000\n")
    Path("flows.csv").write_text("origin,destination,flow\nA,B,10\n")
    line = ["run", "SEIRRegions", "--regions", "regions.csv", "--flows", "flows.csv", "--time", 9]
    assert "does not use" not in command(*line).err
    assert "pars has 'xi', which the model does not use" in command(*line, "--set", "xi=0.1").err


def test_another_method_is_refused_with_the_reason(command):
    assert "has one method, 'adams'" in command("run", "SIRGrid", "--method", "rk4", code=2).err
