"""Weeks, missing years, places across, measures down, split counts. Every file is synthetic."""

from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epiport import InputError, read_cases, read_places

SAMPLES = Path(__file__).parent / "synthetic"
PARTS = ["cases_travel", "cases_household", "cases_other"]


def notes(frame):
    return " ".join(frame.attrs["notes"])


def reported(frame):
    return {f"{day:%F}": count for day, count in frame["confirmed"].dropna().items()}


@pytest.mark.parametrize(
    ("name", "options", "last_day", "totals"),
    [
        ("daily_rising", {"counts": "daily"}, "2021-03-14", [437, 0]),
        ("cases_in_several_columns", {"cases_column": PARTS}, "2021-03-06", [20, -1]),
        ("german_total_age_row", {}, "2021-03-08", [240, -1]),
        ("german_total_age_row", {"repeated_dates": "sum"}, "2021-03-08", [240, -1]),
        ("german_total_age_row", {"cases_column": "Faelle_neu"}, "2021-03-08", [240, -1]),
        ("numconf", {"place": "Northland"}, "2021-03-06", [60, 5]),
        ("measures_down_dates_across", {}, "2021-03-05", [16, 2]),
        ("year_and_week", {}, "2019-04-28", [62, -1]),
        ("dates_without_year", {"year": 2021}, "2021-03-06", [12, 0]),
        ("line_list", {}, "2021-03-06", [10, -1]),
        ("newly_confirmed_cases_daily", {"place": "Kitaken"}, "2021-03-06", [17, -1]),
        ("newly_confirmed_cases_daily", {}, "2021-03-06", [25, -1]),
        ("french", {"place": "Sylvanie"}, "2021-03-20", [600, 10]),
        ("lab_confirmed", {"place": "Northby"}, "2021-03-06", [18, -1]),
        ("lab_confirmed", {}, "2021-03-06", [18, -1]),
    ],
)
def test_samples(name, options, last_day, totals):
    frame = read_cases(SAMPLES / f"{name}.csv", **options)
    assert (f"{frame.index[-1]:%F}", frame.fillna(-1).iloc[-1].tolist()) == (last_day, totals)


@pytest.mark.parametrize(
    ("heading", "weeks"),
    [
        ("year_week", ["2020-W53", "2021-W01"]),
        ("period", ["2020W53", "2021W01"]),
        ("year_week", ["2020-53", "2021-01"]),
        ("semaine", ["2020-S53", "2021-S01"]),
        ("datum", ["202053", "202101"]),
        ("week", ["53/2020", "1/2021"]),
        ("year,week", ["2020,53", "2021,1"]),
        ("Meldejahr,Meldewoche", ["2020.0,KW 53", "2021.0,KW 1"]),
        ("year,iso_year,iso_week", ["2021,2020,53", "2021,2021,1"]),
    ],
)
def test_iso_weeks_are_dated_by_their_sunday(read, heading, weeks):
    frame = read(f"{heading},new_cases / {weeks[0]},5 / {weeks[1]},2", gaps="empty")
    assert reported(frame) == {"2021-01-03": 5, "2021-01-10": 7}
    assert "ISO weeks, Monday to Sunday, and each count is dated by its week's last" in notes(frame)


@pytest.mark.parametrize(
    ("heading", "week"),
    [
        ("SE", "201453"),
        ("MMWR Year,MMWR Week", "2014,53"),
        ("ano,semana_epidemiologica", "2014,53"),
    ],
)
def test_american_headings_mean_cdc_weeks(read, heading, week):
    frame = read(f"{heading},casos novos / {week},5")
    assert reported(frame) == {"2015-01-03": 5}
    assert "CDC (MMWR) weeks" in notes(frame)


@pytest.mark.parametrize(
    ("weeks", "week_day", "day"),
    [
        ("iso", "first", "2015-03-02"),
        ("iso", "last", "2015-03-08"),
        ("cdc", "first", "2015-03-08"),
        ("cdc", "last", "2015-03-14"),
    ],
)
def test_the_convention_and_the_day_can_be_chosen(read, weeks, week_day, day):
    frame = read("year,week,cases / 2015,10,5", weeks=weeks, week_day=week_day)
    assert reported(frame) == {day: 5}


def test_a_week_that_does_not_exist_is_refused(refusal):
    assert "give --weeks cdc" in refusal("year,week,cases / 2014,53,5")
    assert "--weeks" not in refusal("year,week,cases / 2019,53,5")
    assert "row 3" in refusal("year,week,cases / 2019,1,5 / 2019,54,5 / 2019,2,5")


def test_a_row_of_totals_under_weeks_is_skipped(read):
    frame = read("city,year,week,new_cases / Aa,2019,1,5 / Aa,2019,2,3 / Total,,3,8")
    assert frame["confirmed"].iloc[-1] == 8


def test_months_do_not_pass_for_weeks(refusal):
    assert "no column holds dates" in refusal("date,cases / 2020-03,5 / 2020-04,9")


def test_a_weeks_count_on_every_day_is_not_added_up(read, refusal):
    assert "seven times" in refusal(
        "date,weekly_cases / 2020-03-01,7 / 2020-03-02,8 / 2020-03-03,6"
    )
    assert read("date,weekly_cases / 2020-03-01,7 / 2020-03-08,8")["confirmed"].iloc[-1] == 15


@pytest.mark.parametrize(
    "text",
    [
        "date,new_cases / 31 Dec,1 / 1 Jan,2",
        "date,new_cases / Jan 1,2 / Dec 31,1",
        "Datum;neue Fälle / 31.12.;1 / 01.01.;2",
        "date,new_cases / 12/31,1 / 1/1,2",
        "month,day,new_cases / 12,31,1 / 1,1,2",
        "measure,31-Dec,1-Jan / new cases,1,2",
        "date,city,new_cases / 1 Jan,B,7 / 31 Dec,A,1 / 1 Jan,A,2",
    ],
)
def test_dates_with_no_year_run_over_new_year(read, refusal, text):
    place = "A" if "city" in text else None
    assert "--year" in refusal(text, place=place)
    frame = read(text, year=2020, place=place)
    assert reported(frame) == {"2020-12-31": 1, "2021-01-01": 3}
    assert "from 2020 into 2021" in notes(frame)


@settings(max_examples=20, deadline=None)
@given(
    first=st.dates(date(2019, 1, 1), date(2021, 1, 1)),
    days=st.integers(1, 800),
    backwards=st.booleans(),
)
def test_a_year_given_for_the_first_date_dates_them_all(tmp_path_factory, first, days, backwards):
    dates = [first + timedelta(n) for n in range(days)]
    rows = [f"{day:%d %B},{city},1" for city in ("Aa", "Bb") for day in dates]
    path = tmp_path_factory.getbasetemp() / "years.csv"
    path.write_text("\n".join(["date,city,new_cases", *(rows[::-1] if backwards else rows)]))
    assert read_cases(path, year=first.year, place="Bb").index.date.tolist() == dates


def test_the_year_can_be_a_column_or_be_missing_from_weeks(read):
    assert reported(read("year,date,cases / 2020,13 March,4")) == {"2020-03-13": 4}
    frame = read("Week,new cases / 52,1 / 1,2", year=2021, gaps="empty")
    assert reported(frame) == {"2022-01-02": 1, "2022-01-09": 3}
    frame = read(
        "Municipio;Semana 01;Semana 02 / Patos;3;1", year=2020, holds="confirmed", counts="daily"
    )
    assert (f"{frame.index[-1]:%F}", frame["confirmed"].iloc[-1]) == ("2020-01-11", 4)


def test_the_leap_day_needs_a_leap_year(read, refusal):
    text = "date,cases / 28 Feb,1 / 29 Feb,2 / 1 Mar,3"
    assert len(read(text, year=2020)) == 3
    assert "row 3, column 'date': '29/Feb/2021' is not a date" in refusal(text, year=2021)


@pytest.mark.parametrize("options", [{"year": 2020}, {"weeks": "iso"}, {"week_day": "last"}])
def test_an_option_that_dates_nothing_is_refused(refusal, options):
    assert "leave out" in refusal("date,cases / 2020-03-01,1", **options)


ACROSS = "date,{} / 2021-03-01,4,3,1 / 2021-03-02,9,5,4"


def test_places_across_are_known_by_a_total_a_request_or_the_option(write):
    totalled = read_places(write(ACROSS.format("ALL,North,South"), "cases.csv"))
    assert {name: f["confirmed"].iloc[-1] for name, f in totalled.items()} == {
        "total": 9,
        "North": 5,
        "South": 4,
    }
    path = write(ACROSS.format("NY,ID,SE"), "cases.csv")
    assert read_cases(path, place="ID")["confirmed"].tolist() == [3, 5]
    with pytest.raises(InputError, match="--layout places"):
        read_cases(path, place="total")
    path = write(ACROSS.format("NY,ID,SE").replace("9,", "12,"), "cases.csv")
    assert read_cases(path, place="total", layout="places")["confirmed"].tolist() == [8, 21]


def test_places_across_join_files_and_rows_of_measures(read, write):
    cases = write(ACROSS.format("ALL,North,South"), "cases.csv")
    deaths = write("date,North,South / 2021-03-01,0,0 / 2021-03-02,2,1", "deaths.csv")
    assert read_cases(cases, deaths, place="North").iloc[-1].tolist() == [5, 2]
    text = "date,status,KL,MH / 2021-03-01,Confirmed,7,9 / 2021-03-01,Deceased,1,2"
    assert read(text, place="MH").iloc[-1].tolist() == [9, 2]


def test_a_row_of_measures_can_be_named(refusal, read):
    text = "x,2021-03-01,2021-03-02 / Casos con sintomas,1,3 / Casos activos,1,2 / Fallecidos,0,1"
    assert "the rows of 'Casos con sintomas', give --cases-column" in refusal(text)
    assert read(text, cases_column="Casos con sintomas").iloc[-1].tolist() == [3, 1]
    assert "only one row" in refusal(text, cases_column=["Casos con sintomas", "Casos activos"])


SPLIT = (
    "date,cases_home,cases_away,everyone,cases,cumulative_cases"
    " / 2021-03-01,4,1,5,6,5 / 2021-03-02,1,0,1,1,6 / 2021-03-03,6,2,8,9,14 / 2021-03-04,2,,2,3,16"
)


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        (["cases_home", "Cases home"], "named twice"),
        (["cases_home", "cases_away", "everyone"], "'everyone' equals the sum of the others"),
        (["cases", "cases_away"], "'cases' seems to hold the others"),
        (["cases_home", "cases_awya"], "no file has the column 'cases_awya'"),
    ],
)
def test_columns_are_not_added_if_that_counts_twice(refusal, columns, reason):
    assert reason in refusal(SPLIT, cases_column=columns)


def test_an_empty_cell_in_a_sum_is_no_new_case(read):
    assert read(SPLIT, cases_column=["cases_home", "cases_away"])["confirmed"].iloc[-1] == 16
    totals = "date,a,b / 2021-03-01,10,5 / 2021-03-02,20, / 2021-03-03,30,7"
    frame = read(totals, cases_column=["a", "b"])
    assert frame["confirmed"].tolist() == [15, 25, 37]
    assert "are empty in 1 row" in notes(frame)


@pytest.mark.parametrize(
    "rows",
    [
        "00+,15 0-59,10 60+,4",
        "0_59,10 60+,5 00_29,4 30_59,6 60_79,3 80+,2",
        "A00-A14,1 A15-A59,9 A60+,4 A80+,1 unbekannt,1",
        "0-17,3 18-64,7 65+,5 15-49,6",
        "0-10,5 10-20,5 >20,5",
        "0,15 09,4 19,11",
        "0,1 1,4 2,10",
        "tous ages,15 jeunes,9",
    ],
)
def test_overlapping_ages_count_everyone_once(read, rows):
    text = " / ".join(
        ["date,age,cases", *(f"2021-03-01,{row}" for row in rows.replace("s a", "s_a").split())]
    )
    assert read(text)["confirmed"].item() == 15


def test_age_groups_that_change_midway_all_count(read, refusal):
    text = "date,age,{} / 2021-03-01,0-19,3 / 2021-03-02,0-9,7 / 2021-03-02,10-19,5"
    assert read(text.format("new_cases"))["confirmed"].tolist() == [3, 15]
    assert "overlap" in refusal(text.format("total_cases"))


def test_ages_that_cannot_be_pieced_together_need_choosing(read, refusal):
    text = "date,age,cases / 2021-03-01,0-17,3 / 2021-03-01,15-64,7 / 2021-03-01,65+,5"
    assert "--where age=GROUP" in refusal(text)
    assert read(text, where={"age": ["15-64", "65+"]})["confirmed"].item() == 12


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"sex": "X"}, "'sex' is never 'X'"),
        ({"gender": "F"}, "no column 'gender'"),
        ({"sex": "F", "cases": 2}, "no row meets"),
        ("sex=F", "must give each column's name"),
        ({"sex": []}, "must give each column's name"),
    ],
)
def test_wrong_conditions(refusal, where, message):
    assert message in refusal("date,sex,cases / 2021-03-01,F,1 / 2021-03-01,M,2", where=where)


def test_a_place_at_two_levels_is_one_only_if_its_counts_agree(read, refusal):
    text = "date,country,area,area_type,cases / 2021-03-01,X,Aa,upper,3 / 2021-03-01,X,Aa,lower,{}"
    assert read(text.format(3), place="X")["confirmed"].item() == 3
    assert "names 2 places" in refusal(text.format(2), place="Aa")
    assert "--where area_type=" in refusal(text.format(2), place="X")
    assert read(text.format(2), place="X", where={"area_type": "lower"})["confirmed"].item() == 2


@pytest.mark.parametrize(
    ("text", "name", "sign"),
    [
        (
            "date,cases / 2021-03-01,1 / 2021-03-02,0 / 2021-03-03,9 / 2021-03-04,70",
            "a",
            "back to 0",
        ),
        ("dateRep,cases / 2021-03-01,1 / 2021-03-02,4", "a", "ECDC"),
        ("week,total_cases / 2021-W01,1 / 2021-W02,4", "a", "tables of weeks"),
        ("date,cases,new_deaths / 2021-03-01,1,0 / 2021-03-02,4,1", "a", "beside it is daily"),
        ("date,cases / 2021-03-01,1 / 2021-03-02,4", "new_cases", "name or title"),
    ],
)
def test_a_short_rise_yields_to_any_sign_of_new_counts(write, text, name, sign):
    with pytest.raises(InputError, match=f"{sign}.*--counts"):
        read_cases(write(text, f"{name}.csv"))


def test_new_york_is_no_sign_of_new_counts(write):
    path = write("date,cases / 2021-03-01,1 / 2021-03-02,4", "new_york_cases.csv")
    assert read_cases(path)["confirmed"].tolist() == [1, 4]


def test_headings_that_name_the_place(read, write):
    text = (
        "date,Deaths,Cases_Northland,Deaths_Northland,New cases (South Land) / "
        "2020-03-01,50,1,0,2 / 2020-03-02,60,3,1,5"
    )
    assert read(text, place="Northland").to_numpy().tolist() == [[1, 0], [3, 1]]
    south = read_places(write(text), places=["Northland", "South Land"])["South Land"]
    assert (south["confirmed"].tolist(), south["deaths"].count()) == ([2, 7], 0)


@pytest.mark.parametrize(
    ("weeks", "first"),
    [
        ("1992,52 1993,53 1993,1", "1992-12-27"),
        ("2021,51 2022,52 2022,1", "2021-12-26"),
        ("2019,52 2019,1 2020,2", "2019-12-29"),
    ],
)
def test_a_week_at_new_year_under_the_calendars_year(read, weeks, first):
    rows = " / ".join(f"{week},{n}" for n, week in enumerate(weeks.split(), 1))
    cases = read(f"year,week,new cases / {rows}", gaps="empty")["confirmed"].dropna()
    assert cases.to_dict() == dict(
        zip(pd.date_range(first, periods=3, freq="7D"), [1, 3, 6], strict=True)
    )
