"""Choosing a place and adding up its parts. Every file here is synthetic."""

import re

import pytest

from epiport import InputError, read_cases, read_places


def on_one_day(text):
    header, *rows = text.split(" / ")
    return " / ".join([f"date,{header}", *(f"2020-03-12,{row}" for row in rows)])


BRAZIL = on_one_day(
    "state,city,ibge,cases / SP,,35,100 / SP,São Paulo,3550308,60 / SP,Santos,3548500,30"
    " / PB,Itabaiana,2506905,3 / PB,Remígio,2512705,2 / SE,Itabaiana,2802908,7"
)
WORLD = on_one_day(
    "Province/State,Country/Region,cases / ,Niger,1 / ,Nigeria,2 / ,France,100 / Reunion,France,4"
    ' / Victoria,Australia,5 / Tasmania,Australia,6 / ,"Korea, South",9 / ,Georgia,3 / Georgia,US,8'
    " / Ohio,US,1"
)


@pytest.mark.parametrize(
    ("text", "place", "cases"),
    [
        (BRAZIL, "SP", 100), (BRAZIL, "35", 100), (BRAZIL, "sao paulo, sp", 60),
        (BRAZIL, "São Paulo (state)", 100), (BRAZIL, "paraiba", 5), (BRAZIL, "REMIGIO", 2),
        (BRAZIL, "Itabaiana/SE", 7), (BRAZIL, "Itabaiana - Paraíba", 3), (BRAZIL, 2802908, 7),
        (BRAZIL, "280290", 7), (BRAZIL, "total", 112), (WORLD, "Niger", 1), (WORLD, "France", 104),
        (WORLD, "Australia", 11), (WORLD, "Korea, South", 9), (WORLD, "Georgia, US", 8),
    ],
    ids=lambda value: str(value)[:20],
)  # fmt: skip
def test_a_place_by_name_or_code(read, text, place, cases):
    assert read(text, place=place)["confirmed"].tolist() == [cases]


@pytest.mark.parametrize(
    ("text", "place", "cases"),
    [
        (BRAZIL, "Itabaiana", [3, 7]),
        (BRAZIL, "São Paulo", [100, 60]),
        (WORLD, "Georgia", [3, 8]),
        (
            on_one_day("city,ibge,cases / Itabaiana,2506905,3 / Itabaiana,2802908,7"),
            "Itabaiana",
            [3, 7],
        ),
        (on_one_day("place,place_type,cases / Lima,region,9 / Lima,city,7"), "Lima", [9, 7]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_candidate_listed_for_an_ambiguous_name_finds_its_place(
    read, refusal, text, place, cases
):
    candidates = re.findall(r"'([^']+)' \(", refusal(text, place=place))
    assert [read(text, place=name)["confirmed"].item() for name in candidates] == cases


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        (WORLD, "Nigera", "did you mean 'Nigeria'"),
        (WORLD, "Korea", "did you mean 'Korea, South'"),
        (WORLD, None, "several places"),
        (BRAZIL, "Santos, PB", "did you mean 'Santos, São Paulo'"),
        (BRAZIL, None, "several places"),
        (BRAZIL, "Brasil", "24 of its 27 states are missing"),
        (on_one_day("cases / 1"), "Niger", "--place-columns"),
        (on_one_day("location,cases / World,3 / Niger,1 / Chad,2"), "total", "hold others"),
        (on_one_day("ccaa,casos / España,10 / A,1 / B,2 / C,3 / D,4"), "total", "their total"),
        ("city,date,cases / A,2020-03-12,1 / ,2020-03-13,2 / ,2020-03-14,3", "A", "merged cells"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_place_is_not_guessed(refusal, text, place, message):
    assert message in refusal(text, place=place)


@pytest.mark.parametrize(
    ("text", "name", "cases"),
    [
        ("city,cases / Remígio,2", "Remígio", 2),
        ("uf,casos / Brasil,50 / PB,2 / SE,3", "Brazil", 50),
        ("region,cases / Total,6 / North,2 / South,3 / ,1", "Total", 6),
        ("country,province,cases / Canada,Ontario,2 / Canada,Quebec,3", "Canada", 5),
        ("Province/State,Country/Region,cases / ,Chile,5 / A,Chile,2 / B,Chile,3", "Chile", 5),
        ("cases / 4", None, 4),
    ],
)
def test_with_no_place_named_the_one_that_holds_the_others_is_read(read, text, name, cases):
    frame = read(on_one_day(text))
    assert (frame.attrs["place"], frame["confirmed"].item()) == (name, cases)


def test_a_blank_city_too_small_to_be_the_total_needs_the_option(read, refusal):
    text = on_one_day("uf,coduf,municipio,casos / PB,25,,2 / PB,25,Remígio,30 / PB,25,Patos,40")
    assert "--blank-place total|part" in refusal(text, place="PB")
    counts = [read(text, place="PB", blank_place=b)["confirmed"].item() for b in ("total", "part")]
    assert counts == [2, 72]


def test_the_unknown_municipality_is_a_part_and_not_the_state(read):
    text = on_one_day("estado,municipio,codmun,casos / PB,,250000,2 / PB,Remígio,251270,30")
    assert read(text, place="PB")["confirmed"].item() == 32
    assert read(text + " / 2020-03-12,PB,,,35", place="PB")["confirmed"].item() == 35


def test_a_state_is_not_added_to_cities_known_only_by_code(read):
    text = on_one_day("state,city_ibge_code,cases / PB,25,9 / PB,2512705,2 / PB,2506905,3")
    assert [read(text, place=p)["confirmed"].item() for p in ("PB", "2512705")] == [9, 2]


def test_na_is_namibia_among_codes_and_a_blank_among_names(read):
    codes = on_one_day("country_code,country,cases / NA,Namibia,4 / NE,Niger,1")
    assert read(codes, place="NA").attrs["place"] == "Namibia"
    names = on_one_day("estado,municipio,casos / PB,NA,9 / PB,Remígio,2")
    assert read(names, place="PB")["confirmed"].item() == 9


def test_a_code_that_changes_does_not_split_a_place(read):
    text = (
        "data,codice_regione,regione,totale_casi / 2020-03-12,04,Trento,1 / 2020-03-13,22,Trento,2"
    )
    assert read(text, place="Trento")["confirmed"].tolist() == [1, 2]


def test_the_values_decide_whether_provinces_lie_in_departments(read):
    text = on_one_day("provincia,departamento,casos / Cusco,Sur,1 / Puno,Sur,2 / Piura,Norte,4")
    assert read(text, place="Puno").attrs["place"] == "Puno, Sur"


def test_places_under_an_unusual_heading(read, refusal):
    assert (
        read(on_one_day("bairro,casos / Centro,1 / Prata,2"), place="prata")["confirmed"].item()
        == 2
    )
    text = on_one_day("zona,bairro,casos / Sul,Centro,1 / Sul,Prata,2 / Norte,Prata,4")
    assert "'zona', 'bairro' tells the rows apart" in refusal(text)
    assert read(text, place="Sul", place_columns=["zona", "bairro"])["confirmed"].item() == 3


def test_a_column_of_remarks_is_not_taken_for_places(read):
    text = "date,cases,source / 2020-03-12,1,radio / 2020-03-13,2,bulletin"
    assert read(text)["confirmed"].tolist() == [1, 2]


def test_many_places_equal_one_at_a_time(write):
    path = write(WORLD)
    every = read_places(path)
    assert len(every) == 12
    assert every["Australia"].equals(read_cases(path, place="Australia"))
    asked = read_places(path, places=["niger", "Ohio"])
    assert {name: frame.attrs["place"] for name, frame in asked.items()} == {
        "niger": "Niger",
        "Ohio": "Ohio, US",
    }
    with pytest.raises(InputError, match="must be a list"):
        read_places(path, places="Niger")


def test_a_sum_has_a_population_only_if_every_part_has(read):
    text = on_one_day("state,city,population,cases / X,A,10,1 / X,B,20,1 / Y,C,5,1 / Y,D,,1")
    assert [read(text, place=place).attrs["population"] for place in "XY"] == [30, None]
