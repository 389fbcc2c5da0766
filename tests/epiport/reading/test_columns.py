"""Finding dates and counts. Every file here is synthetic."""

import numpy as np
import pytest

from epiport import InputError, read_cases


def dated(header, *columns, dates=None):
    dates = dates or [f"2020-03-{day:02}" for day in range(12, 12 + len(columns[0]))]
    return " / ".join(
        [header, *(";".join(map(str, row)) for row in zip(dates, *columns, strict=True))]
    )


def notes(frame):
    return " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    "spelling",
    [
        "2020-03-{}T23:30:00-03:00", "2020/3/{}", "202003{}", "{}/03/2020", "3/{}/20", "{}.03.20",
        "{}-Mar-20", "March {}, 2020", "{} de março de 2020", "martes, {} de marzo de 2020",
        "{}/03/2020 18:00", "3/{}/2020 6:00 PM", "X3.{}.20",
    ],
)  # fmt: skip
def test_date_spellings(read, spelling):
    frame = read(dated("date;cases", [1, 2], dates=[spelling.format(d) for d in (12, 13)]))
    assert frame.index.strftime("%F").tolist() == ["2020-03-12", "2020-03-13"]


@pytest.mark.parametrize(
    "text",
    [
        "date;cases / 43902;1 / 43903;2",
        "date;cases / 1583971200000;1 / 1584057600000;2",
        "when;cases / 2020-03-12;1 / 2020-03-13;2",
        "ano;mes;dia;casos / 2020;3;12;1 / 2020;3;13;2",
        "day;date;cases / 1;2020-03-12;1 / 2;2020-03-13;2",
    ],
)
def test_other_ways_to_give_dates(read, text):
    assert read(text)["confirmed"].rename(lambda d: f"{d:%F}").to_dict() == {
        "2020-03-12": 1,
        "2020-03-13": 2,
    }


def test_day_and_month_are_not_guessed(read, refusal):
    text = "date;cases / 01/03/2020;1 / 02/03/2020;2"
    assert "--date-order dmy|mdy|ymd (date_order= in Python)" in refusal(text)
    assert [len(read(text, date_order=order)) for order in ("dmy", "mdy")] == [2, 32]


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["20-03-13", "20-03-14", "20-03-15"], "day first or year first"),
        (["13/03/2020", "03/14/2020", "15/03/2020"], "mixes spellings"),
        (["2020-11-03", "2020-12-03", "13/03/2020"], "swapped day and month"),
        (["2020-02-28", "2020-02-30", "2020-03-01"], "row 3, column 'date': '2020-02-30' is not"),
        (["2020-02-28", "", "2020-03-01"], "row 3, column 'date': counts with no date"),
        (["13/mar", "14/mar", "15/mar"], "have no year; give that of the earliest with --year"),
    ],
)
def test_doubtful_dates_are_refused(refusal, dates, message):
    assert message in refusal(dated("date;cases", [1, 2, 3], dates=dates))


def test_two_date_columns_need_the_option(read, refusal):
    text = dated("data_notificacao;data_sintomas;casos", ["2020-03-01", "2020-03-02"], [1, 2])
    assert "--date-column" in refusal(text)
    assert read(text, date_column="Data Sintomas").index[0].day == 1


@pytest.mark.parametrize(
    "names",
    [
        "CASOSACUMULADOS;ÓBITOS ACUMULADOS", "Casos confirmados;Fallecidos", "totale_casi;deceduti",
        "cumCases;Confirmed deaths", "Nº de casos;Mortes (total)", "positive;death",
    ],
)  # fmt: skip
def test_count_names(read, names):
    frame = read(dated(f"date;cases_per_100k;{names};death_rate", [8, 9], [3, 5], [0, 1], [7, 7]))
    assert frame.to_numpy().tolist() == [[3, 0], [5, 1]]


@pytest.mark.parametrize(
    "name", ["active_cases", "casos_suspeitos", "cases_per_100k", "totale_positivi"]
)
def test_other_counts_never_pass_for_cases(read, refusal, name):
    text = dated(f"date;{name};deaths", [3, 5], [0, 1])
    assert repr(name) in refusal(text)
    assert ("--cases-column" in refusal(text)) == (name == "casos_suspeitos")
    assert read(text, cases_column=name)["confirmed"].tolist() == [3, 5]


def test_two_candidates_need_the_option(read, refusal):
    text = dated("date;cases;confirmed", [4, 6], [3, 5])
    assert "'cases' or 'confirmed'; choose with --cases-column" in refusal(text)
    assert read(text, cases_column="cases")["confirmed"].tolist() == [4, 6]


@pytest.mark.parametrize(
    "option", ["date_column", "cases_column", "deaths_column", "place_columns"]
)
def test_a_named_column_must_exist(refusal, option):
    assert "column 'typo'" in refusal(
        dated("date;cases;deaths", [4, 6], [0, 1]), **{option: "typo"}
    )


DAILY = [3, 1, 6, 2, 9, 4, 12, 5]
TOTALS = np.cumsum(DAILY).tolist()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("casosNovos", [DAILY]),
        ("cases", [DAILY]),
        ("cases", [TOTALS]),
        ("casos;casos acumulados", [DAILY, TOTALS]),
        ("new_cases;cases", [DAILY, TOTALS]),
    ],
)
def test_daily_and_cumulative_counts_give_one_result(read, header, columns):
    assert read(dated(f"date;{header}", *columns))["confirmed"].tolist() == TOTALS


def test_sparse_deaths_follow_daily_cases(read):
    frame = read(dated("date;cases;deaths", DAILY, [0, 0, 0, 0, 0, 1, 1, 2]))
    assert frame["deaths"].iloc[-1] == 4


def test_an_unclear_form_needs_the_option_which_leaves_clear_names_alone(read, refusal):
    text = dated("date;cases;new_deaths", [1, 9, 4, 12], [1, 0, 1, 0])
    assert "--counts cumulative|daily" in refusal(text)
    assert read(text, counts="daily").iloc[-1].tolist() == [26, 2]
    assert read(text, counts="cumulative").iloc[-1].tolist() == [12, 2]


def test_a_total_that_keeps_falling_is_not_taken_as_cumulative(refusal):
    assert "named as a total" in refusal(dated("date;total_cases", DAILY * 2))


def test_people_ill_on_the_day_are_not_added_up(refusal):
    assert "--counts" in refusal(dated("date;infected", [1, 4, 9, 7, 3, 1]))


def test_confirmed_deaths_are_not_cases(read):
    frame = read(dated("date;status;deaths", ["confirmed"] * 2, [1, 2]))
    assert frame["deaths"].tolist() == [1, 2]
    assert frame["confirmed"].isna().all()


def test_codes_in_the_header_are_not_day_numbers(refusal):
    assert "'28079' or '28080', give --cases-column" in refusal(
        dated("fecha;28079;28080", [1], [2])
    )


def test_thousands_separators_are_noted(read):
    frame = read(dated("date;cases", ["987", "1.234"]))
    assert frame["confirmed"].tolist() == [987, 1234]
    assert "thousands separator" in notes(frame)


def test_a_bad_cell_stops_only_its_own_place(read, refusal):
    text = "date,city,cases / 2020-03-12,A,1 / 2020-03-12,B,<5"
    assert read(text, place="A")["confirmed"].tolist() == [1]
    assert "row 3, column 'cases': '<5' is not a number" in refusal(text, place="B")


WIDE = "Country,3/12/20,3/13/20 / Niger,{},{}"


def test_a_file_with_one_count_is_known_by_its_name_title_or_option(write):
    cases, deaths = write(WIDE.format(5, 8), "a.csv"), write(WIDE.format(0, 1), "b.csv")
    with pytest.raises(InputError, match="--holds"):
        read_cases(cases)
    expected = read_cases(deaths, cases, holds=["deaths", "confirmed"])
    assert expected.to_numpy().tolist() == [[5, 0], [8, 1]]
    named = write(WIDE.format(0, 1), "obitos.csv"), write("Confirmed cases / " + WIDE.format(5, 8))
    assert read_cases(*named).equals(expected)


def test_one_named_column_can_hold_cases_in_one_file_and_deaths_in_another(write):
    files = write(dated("date;n", [5, 8]), "a.csv"), write(dated("date;n", [0, 1]), "b.csv")
    frame = read_cases(*files, cases_column="n", holds=["confirmed", "deaths"])
    assert frame.to_numpy().tolist() == [[5, 0], [8, 1]]


def test_recoveries_never_pass_for_cases(write):
    recovered = write(WIDE.format(1, 2), "recovered.csv")
    with pytest.raises(InputError, match="holds recoveries"):
        read_cases(recovered)
    frame = read_cases(recovered, write(WIDE.format(5, 8), "confirmed.csv"))
    assert frame["confirmed"].tolist() == [5, 8]
    assert "Left out a file" in notes(frame)
    with pytest.raises(InputError, match="named as deaths"):
        read_cases(write(dated("date;cases", [1, 2]), "deaths.csv"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": "weekly"}, "one of 'cumulative', 'daily'; got 'weekly'"),
        ({"holds": ["deaths", "deaths"]}, "one word for each file"),
        ({"sheet": 1}, "must be text"),
        ({"dayfirst": True}, "no option 'dayfirst'"),
        ({"place": " "}, "a name or a code"),
    ],
)
def test_wrong_options(refusal, options, message):
    assert message in refusal(dated("date;cases", [1, 2]), **options)


@pytest.mark.parametrize("name", ["cases", "Confirmed", "casos novos", "totale_casi", "positives"])
def test_a_lone_count_named_as_cases_needs_no_option(read, name):
    cases = read(f"date,{name} / 2020-03-01,0 / 2020-03-02,3")
    assert cases["confirmed"].tolist() == [0, 3]
    assert cases["deaths"].isna().all()


def test_a_short_year_before_a_months_name_is_not_taken_for_the_day(read, refusal):
    text = "date,cases / 20-Mar-10,1 / 20-Mar-11,2"
    assert "--date-order" in refusal(text)
    assert str(read(text, date_order="ymd").index[0].date()) == "2020-03-10"
    assert str(read("date,cases / 10-Mar-20,1 / 11-Mar-20,2").index[0].date()) == "2020-03-10"
