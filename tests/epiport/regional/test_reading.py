import pandas as pd
import pytest

from epiport import DataWarning, InputError
from epiport.regional import (
    SEIRAges,
    SEIRRegionsAges,
    read_ages,
    read_contacts,
    read_flows,
    read_regions,
)


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_regions_as_a_brazilian_spreadsheet_saves_them(file):
    text = "Código;Município;UF;População;Lat;Long\n007;Maceió;AL;1.025;-9,665;-35,735\n"
    text += "8;Iguá;AL;930;-9,123;-36,001\n"
    with pytest.warns(DataWarning, match="1252"):
        regions = read_regions(file(text, "cp1252"))
    assert regions.to_dict("list") == {
        "code": ["007", "8"],
        "name": ["Maceió", "Iguá"],
        "state": ["AL", "AL"],
        "population": [1025, 930],
        "latitude": [-9.665, -9.123],
        "longitude": [-35.735, -36.001],
    }


def test_regions_take_their_own_code_and_the_latest_population(file):
    path = file("zone_code,town_code,pop_2021,pop_2010\n1,10,5,3\n2,11,6,4\n")
    assert read_regions(path).to_dict("list") == {"code": ["10", "11"], "population": [5, 6]}
    assert read_regions(path, population="pop_2010")["population"].tolist() == [3, 4]


@pytest.mark.parametrize(
    "text",
    [
        "state,0-4,5-9,10+\nA,1,2,3\nB,4,5,6\n",
        "Total,10+,Place,0-4,5-9,Year\n6,3,A,1,2,2020\n15,6,B,4,5,2020\n",
        "uf,age,population\nA,5-9,2\nA,0-4,1\nA,10+,3\nA,Total,6\nB,0-4,4\nB,5-9,5\nB,10+,6\n",
        "age group,A,B\n0-4,1,4\n5-9,2,5\n10+,3,6\n",
    ],
)
def test_layouts_of_ages(file, text):
    expected = {"A": {"0-4": 1, "5-9": 2, "10+": 3}, "B": {"0-4": 4, "5-9": 5, "10+": 6}}
    ages = read_ages(file(text))
    assert ages.to_dict("index") == expected
    assert list(ages.columns) == ["0-4", "5-9", "10+"]


def test_age_groups_in_words_are_put_in_order(file):
    groups = ["Menor 1 ano", "1 a 9 anos", "10 a 79 anos", "80 anos e mais"]
    assert list(read_ages(file(",".join(groups[::-1]) + "\n4,3,2,1\n")).columns) == groups


def test_contacts_follow_their_labels_not_their_order(file):
    contacts = read_contacts(file("age;20+;0-19\n0-19;1,250;7,5\n20+;4;2\n"))
    assert contacts.to_numpy().tolist() == [[7.5, 1.25], [2, 4]]
    assert read_contacts(file("20+,0-19,age\n1.25,7.5,0-19\n4,2,20+\n")).equals(contacts)


def test_contacts_that_equal_a_numbered_heading_are_not_taken_for_names(file):
    assert read_contacts(file("1,2\n2,1\n1,3\n")).to_numpy().tolist() == [[2, 1], [1, 3]]


def test_layouts_of_flows(file):
    pairs = read_flows(file("Destino,Origem,Fluxo\nB,A,2.5\n"))
    assert pairs.to_dict("records") == [{"origin": "A", "destination": "B", "flow": 2.5}]
    matrix = read_flows(file("from/to,A,B\nA,,2.5\nB,1,-\n"))
    assert matrix.to_dict("index") == {"A": {"A": 0, "B": 2.5}, "B": {"A": 1, "B": 0}}


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_regions, "name,size\nA,1\n", "needs a column called population"),
        (read_regions, "name,pop_urban,pop_rural\nA,1,2\n", "several populations"),
        (read_regions, "name,population\nA,1\nB,\n", "row 3, column 'population'.*empty cell"),
        (read_regions, "name,population\nA,1\na,2\n", "has 'a' twice"),
        (read_regions, "name,population\nA,1\nTotal,1\n", "row of totals"),
        (read_regions, "name,population,lat\nA,1,95\n", "a latitude in degrees.*got '95'"),
        (read_ages, "0-4,10-14\n1,2\n", "without gap or overlap"),
        (read_ages, "0-4,09-May,10+\n1,2,3\n", "'09-May' is neither a place nor an age group"),
        (read_ages, "0-4,5+\n1,-2\n", "row 2, column '5\\+'.*got '-2'"),
        (read_ages, "uf,age,population\nA,0-4,1\nA,5+,1\nB,0-4,1\n", "no row for 'B', ages '5\\+'"),
        (read_contacts, "age,0-4,5+\n0-4,1,2\n", "must be square"),
        (read_contacts, "age,0-4,5+\n0-4,1,2\n5+,3,4\nTotal,4,6\n", "square.*3 rows and 2 columns"),
        (read_contacts, "age,a,b\na,1,2\nb,3,4\nc,5,6\n", "square.*3 rows and 2 columns"),
        (read_contacts, "1.5,2.5\n3.5,4.5\n", "must name the same age groups"),
        (read_contacts, "age,0-4,5+\n0-4,1,x\n5+,1,2\n", "row 2, column '5\\+'.*got 'x'"),
        (read_flows, "origin,destination,car,bus\nA,B,1,2\n", "one column called flow"),
        (read_flows, "origin,destination,flow\nA,,1\n", "row 2: 'destination' is empty"),
    ],
)
def test_refusals_name_the_file_and_the_cause(file, read, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(file(text))


@pytest.fixture(scope="module")
def brazil(data):
    return {
        "regions": read_regions(data / "geography/microregions.csv"),
        "ages": read_ages(data / "age/population_by_age_2020.csv"),
        "contacts": read_contacts(data / "age/contacts_prem2021_brazil_all.csv"),
    }


def test_brazils_tables_start_with_the_whole_population(brazil, data):
    municipalities = read_regions(data / "geography/municipalities.csv")
    assert (len(brazil["regions"]), len(municipalities)) == (558, 5570)
    total = municipalities["population"].sum()
    short = {"time": [0, 1], "output": "age"}
    by_region = SEIRRegionsAges(**SEIRRegionsAges.example | brazil | short)
    tables = {name: brazil[name] for name in ("ages", "contacts")}
    for solution in (by_region, SEIRAges(**SEIRAges.example | tables | short)):
        persons = sum(solution.init.values()).sum(axis=0)
        assert persons.sum() == pytest.approx(total, rel=1e-12)
        assert persons == pytest.approx(brazil["ages"].loc["BR"].to_numpy(), rel=1e-12)


def test_the_example_takes_any_one_of_brazils_tables(brazil, data):
    example = {**SEIRRegionsAges.example, "time": [0, 5]}
    raw = pd.read_csv(data / "geography/microregions.csv")
    solutions = [
        SEIRRegionsAges(**example | {name: brazil[name]}) for name in ("regions", "contacts")
    ]
    solutions.append(SEIRRegionsAges(**example | {"regions": raw}))
    with pytest.warns(DataWarning, match="whole table"):
        solutions.append(SEIRRegionsAges(**example | {"ages": brazil["ages"]}))
    assert all(solution.results["R"].iloc[-1] > 5 for solution in solutions)


def test_codes_written_as_floats_are_the_same_codes(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("code,population\n11001.0,500\n11002.0,900\n")
    assert read_regions(path)["code"].tolist() == ["11001", "11002"]
    path.write_text("from,11001.0,11002.0\n11001.0,,5\n11002.0,7,\n")
    assert read_flows(path).loc["11002", "11001"] == 7
