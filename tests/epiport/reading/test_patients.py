"""Lists with one row for each patient. Every file here is synthetic."""

import pytest

from epiport import read_cases, read_places


def notes(frame):
    return " ".join(frame.attrs["notes"])


def counts(frame):
    return frame.fillna(-1).T.to_numpy().tolist()


def listing(header, *cells):
    """Three patients, of 13, 13 and 15 March."""
    days = ("2021-03-13", "2021-03-13", "2021-03-15")
    return " / ".join([f"onset date,{header}", *map(",".join, zip(days, cells, strict=True))])


@pytest.mark.parametrize(
    "text",
    [
        listing("age", "30", "41", "7"),
        listing("case_id", "a1", "b7", "c2"),
        listing("Case no.,Gender", "1,F", "2,M", "3,F"),
        listing("name,sexo,lat,lon", "Aa,1,0.5,3.2", "Bb,2,0.6,3.1", "Cc,1,0.5,3.3"),
        listing("id,age,fever", "1,30,1", "2,41,0", "3,7,1"),
        listing("age,date of birth", "30,1990-05-01", "41,1980-01-01", "7,2014-01-01"),
        listing("age,update date", "30,2021-04-01", "41,2021-04-01", "7,2021-04-01"),
    ],
)
def test_each_row_is_one_case_and_no_day_is_a_gap(read, text):
    assert counts(read(text, gaps="empty")) == [[2, 2, 3], [-1, -1, -1]]


@pytest.mark.parametrize(
    ("text", "deaths"),
    [
        (listing("age,outcome", "30,Death", "41,Recover", "7,"), [1, 1, 1]),
        (listing("age,Outcome1", "30,Not fatal", "41,Resolved", "7,Fatal"), [0, 0, 1]),
        (listing("edad,estado", "30,Leve", "41,Leve", "7,Fallecido"), [0, 0, 1]),
        (listing("idade,evolucao", "3,Óbito", "4,Óbito por outras causas", "7,Cura"), [1, 1, 1]),
        (listing("id,age,death", "1,30,0", "2,41,1", "3,7,0"), [1, 1, 1]),
        (listing("age,died", "30,no", "41,no", "7,yes"), [0, 0, 1]),
        (listing("age,date_of_death", "30,2021-03-16", "41,", "7,"), [0, 0, 0, 1]),
        (listing("edad,FECHA_DEF", "30,9999-99-99", "41,2021-03-14", "7,9999-99-99"), [0, 1, 1]),
        (
            listing(
                "age,outcome,date_of_outcome",
                "3,Death,2021-03-14",
                "4,Recover,2021-03-15",
                "7,Death,NA",
            ),
            [0, 1, 2],
        ),
        (listing("age,outcome", "30,D", "41,R", "7,R"), [-1, -1, -1]),
    ],
)
def test_deaths_come_from_an_outcome_or_a_date_of_death(read, text, deaths):
    frame = read(text)
    assert (frame["confirmed"].iloc[-1], counts(frame)[1]) == (3, deaths)


def test_few_dates_of_death_follow_the_order_of_the_others(read):
    frame = read("sex,onset,date of death / F,28/02/2021,02/03/2021 / M,01/03/2021,")
    assert counts(frame) == [[1, 2, 2], [0, 0, 1]]


def test_a_list_of_deaths_has_no_cases(read, write):
    assert counts(read("age,date of death / 80,2021-03-13")) == [[-1], [1]]
    path = write(listing("age", "30", "41", "7"), "obitos.csv")
    assert counts(read_cases(path)) == [[-1, -1, -1], [2, 2, 3]]


def test_patients_of_no_known_place_belong_to_the_whole(write):
    path = write(listing("age,state,city", "30,Xx,Aa", "41,Xx,", "7,,"))
    every = {name: frame["confirmed"].tolist() for name, frame in read_places(path).items()}
    assert every == {"total": [2, 2, 3], "Xx": [2, 2, 2], "Aa, Xx": [1, 1, 1]}
    assert read_cases(write(listing("age,city", "30,Aa", "41,Bb", "7,Cc")))["confirmed"].max() == 3


def test_patients_with_no_date_are_noted_and_a_wrong_date_is_refused(read, refusal):
    text = listing("age", "30", "41", "7")
    frame = read(f"{text} / ,50 / Asymptomatic,60")
    assert frame["confirmed"].iloc[-1] == 3
    assert "2 of the 5 rows have no date in 'onset date'" in notes(frame)
    assert "row 5, column 'onset date': '2021-02-30' is not" in refusal(f"{text} / 2021-02-30,5")


def test_a_patient_listed_twice_is_one_case(read):
    frame = read(listing("patient_id,sex", "a,F", "a,F", "b,M"))
    assert frame["confirmed"].tolist() == [1, 1, 2]
    assert "1 row repeated" in notes(frame)


@pytest.mark.parametrize(
    ("column", "cells", "case"),
    [
        ("result", ["positive", "negative", "positive"], "positive"),
        ("CLASSI_FIN", ["10", "5", "10"], 10),
        ("confirmed", ["yes", "no", "yes"], "YES"),
    ],
)
def test_those_who_are_not_cases_must_be_left_out(read, refusal, column, cells, case):
    text = listing(f"age,{column}", *(f"30,{cell}" for cell in cells))
    assert f"--where {column}=VALUE" in refusal(text, layout="patients")
    assert read(text, layout="patients", where={column: case})["confirmed"].tolist() == [1, 1, 2]


@pytest.mark.parametrize("name", ["n", "P", "hospitalised", "rate", "freq"])
def test_a_table_of_counts_by_age_never_passes_for_patients(refusal, name):
    assert "patients" not in refusal(listing(f"age,sex,{name}", "30,F,4", "41,M,9", "7,F,4"))


@pytest.mark.parametrize(
    "text",
    [
        listing("age_0_9,age_10_19", "3,4", "1,9", "7,4"),
        listing("id,sex,P", "1,F,0", "2,M,1", "3,F,1"),
    ],
)
def test_nor_do_columns_of_ages_or_small_counts(refusal, text):
    assert "patients" not in refusal(text)


def test_a_sparse_table_by_single_ages_is_not_offered_as_patients(read, refusal):
    assert "patients" not in refusal(listing("age,status,n", "30,dead,4", "41,alive,9", "7,dead,4"))
    assert counts(read(listing("age,new_deaths", "30,1", "41,0", "7,1")))[1] == [1, 1, 2]


def test_deaths_of_0_or_1_by_age_are_counts(read):
    frame = read(listing("id,age_group,new_deaths", "1,0-9,0", "2,10+,1", "3,10+,1"))
    assert counts(frame) == [[-1, -1, -1], [1, 1, 2]]


@pytest.mark.parametrize("name", ["ID", "Age"])
def test_an_identifier_or_an_age_is_no_count_even_if_named(refusal, name):
    assert "is not a count" in refusal(listing("ID,Age", "1,30", "2,41", "3,7"), cases_column=name)


def test_survivors_outweigh_a_file_named_for_deaths(write):
    text = listing("id,age,outcome", "a,31,Recovered", "b,77,Died", "c,45,Recovered")
    assert read_cases(write(text, "died.csv")).iloc[-1].tolist() == [3, 1]


def test_probable_cases_are_counted_with_a_note(read):
    text = listing("id,age,status", "a,31,Confirmed", "b,77,Probable Case", "c,45,Confirmed")
    cases = read(text)
    assert cases["confirmed"].iloc[-1] == 3
    assert "include 1 patient whose 'status' is 'Probable Case'" in " ".join(cases.attrs["notes"])
    assert read(text, where={"status": "Confirmed"})["confirmed"].iloc[-1] == 2


@pytest.mark.parametrize(
    ("heading", "answers"),
    [
        ("death_yn", ("Yes", "Missing", "No")),
        ("Deceased", ("Yes", "Unknown", "Unknown")),
        ("óbito", ("Sim", "Não", "Ignorado")),
    ],
)
def test_a_death_is_counted_beside_answers_that_are_neither_yes_nor_no(read, heading, answers):
    cells = (f"{age},{said}," for age, said in zip((30, 41, 7), answers, strict=True))
    text = listing(f"age,{heading},Week_of_death", *cells).replace(
        f"{answers[0]},", f"{answers[0]},202110"
    )
    assert counts(read(text)) == [[2, 2, 3], [1, 1, 1]]


def test_a_country_that_splits_a_place_may_be_a_nationality(read, refusal):
    text = listing("age,country,city", "30,Sylvanie,Aa", "41,Freedonia,Aa", "7,Sylvanie,Bb")
    assert "name 'city' alone with --place-columns" in refusal(text, place="Aa")
    assert counts(read(text, place="Aa", place_columns="city"))[0] == [2, 2, 2]
