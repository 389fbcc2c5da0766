"""The real files against the figures in the data folder's own description."""

from functools import cache

import pandas as pd
import pytest

from epiport import InputError, read_cases, read_places

CITIES = ["Campina Grande", "Itabaiana, PB", "Remigio", "Aracaju", "Itabaiana, SE"]
STATES = ["Paraíba", "Pernambuco", "Sergipe"]
HUB = "datahub_brazil_places.csv"
JHU = "time_series_covid19_{}_global.csv"


@pytest.fixture(scope="module")
def places(data):
    @cache
    def places(file, *names):
        return read_places(data / "cases" / file, places=names)

    return places


@pytest.fixture(scope="module")
def hub(places):
    return places(HUB, "Brazil", *STATES, *CITIES)


def differing(one, other):
    one, other = one.align(other, join="inner", axis=0)
    return (one != other).to_numpy().reshape(len(one), -1).any(axis=1)


@pytest.mark.parametrize(
    ("place", "first", "counts", "falls"),
    [
        ("Brazil", "2020-02-25", [17_550_247, 491_214], [1, 1]),
        ("Paraíba", "2020-03-18", [363_793, 8_197], [1, 1]),
        ("Pernambuco", "2020-03-12", [524_316, 16_932], [0, 1]),
        ("Sergipe", "2020-03-14", [253_415, 5_429], [3, 0]),
        ("Campina Grande", "2020-03-27", [33_109, 966], [3, 10]),
        ("Itabaiana, PB", "2020-04-21", [2_906, 79], [11, 2]),
        ("Remigio", "2020-05-05", [1_157, 23], [7, 0]),
        ("Aracaju", "2020-03-14", [116_522, 2_204], [3, 16]),
        ("Itabaiana, SE", "2020-04-04", [11_945, 227], [20, 12]),
    ],
)
def test_data_hub(hub, place, first, counts, falls):
    frame = hub[place]
    assert frame.index[0] == pd.Timestamp(first)
    assert frame.loc["2021-06-15"].tolist() == counts
    assert (frame.diff() < 0).sum().tolist() == falls


def test_cota_equals_the_data_hub_but_for_one_day(places, hub):
    cota = places("wcota_cases-brazil-states.csv", "Brasil", *STATES)
    assert cota["Brasil"].loc["2020-03-18"].tolist() == [514, 4]
    for state in STATES:
        frame = cota[state]
        assert frame.index[-1] == pd.Timestamp("2022-04-24")
        assert set(frame.index[differing(frame, hub[state])]) <= {pd.Timestamp("2022-04-08")}


def test_brasil_io(places, hub):
    full = places("brasilio_caso_full_pb.csv", "PB", *CITIES[:3])
    same = [~differing(full[city]["confirmed"], hub[city]["confirmed"]) for city in CITIES[:3]]
    assert sum(days.sum() for days in same) == 332
    assert differing(full["PB"]["confirmed"], hub["Paraíba"]["confirmed"]).sum() == 32
    bulletins = places("brasilio_caso.csv", "Sergipe", "2802908")
    for place, days in (("Sergipe", 11), ("2802908", 3)):
        assert f"missing on {days} days" in " ".join(bulletins[place].attrs["notes"])


def test_the_ministrys_panel_equals_the_data_hub_in_the_cities(places, hub):
    panel = places("ms_HIST_PAINEL_COVIDBR_excerpt.csv", "PB", *CITIES)
    assert sum((~differing(panel[city], hub[city])).sum() for city in CITIES) == 30
    assert panel["PB"].attrs["code"] == "25"
    assert panel["PB"]["confirmed"].iloc[0] > panel["Campina Grande"]["confirmed"].iloc[0]


def test_the_ministrys_states_add_up_to_its_national_series(data):
    states = read_cases(data / "cases" / "ms_arquivo_geral.csv")
    nation = read_cases(data / "cases" / "ms_brazil_national.csv")
    assert nation.loc["2020-03-18"].tolist() == [428, 4]
    assert states.loc["2020-05-04"].tolist() == [105_222, 7_288]
    assert differing(states, nation).sum() == 1
    assert nation.attrs["population"] == 210_147_125
    assert "(2020-12-24, 2021-01-13)" in " ".join(nation.attrs["notes"])


def test_johns_hopkins_wide(data):
    files = [data / "cases" / JHU.format(kind) for kind in ("deaths", "recovered", "confirmed")]
    world = read_places(*files, places=["Brazil", "France", "Australia", "Spain"])
    assert world["Brazil"].loc["2020-03-18"].tolist() == [372, 3]
    assert world["France"]["confirmed"].diff()["2021-05-20"] == -348_840
    assert world["Australia"]["confirmed"].diff()["2022-01-31"] == -26_856
    assert world["Spain"]["deaths"].diff()["2020-05-25"] == -1_918
    with pytest.raises(InputError, match="recoveries"):
        read_cases(files[1], place="Brazil")


def test_johns_hopkins_narrow(data, places):
    file = "time_series_covid19_confirmed_global_narrow.csv"
    rows = pd.read_csv(data / "cases" / file, skiprows=[1])
    sums = rows.groupby(["Country/Region", "Date"])["Value"].sum()
    for country, frame in places(file, *rows["Country/Region"].unique()).items():
        assert frame["confirmed"].tolist() == sums[country].tolist()
