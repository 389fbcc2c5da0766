"""Following a refusal's advice to the letter ends in the right total or in another refusal.

The files are synthetic, with the headings of real offices.
"""

import re
from pathlib import Path

import pytest

from epiport import InputError, read_cases

DAYS = [f"2021-03-{day}" for day in range(13, 19)]
NEW = [4, 1, 7, 2, 9, 3]  # 26 in all
TOTALS = [4, 5, 12, 14, 23, 26]


def table(header, *rows):
    """Each row is repeated for every day; {n} is the day's new count and {t} the total so far."""
    lines = [header]
    for week, (day, new, total) in enumerate(zip(DAYS, NEW, TOTALS, strict=True), 10):
        cells = {"d": day, "w": week, "n": new, "t": total}
        for times in (1, 2, 3, 9, 100, 200, 300, 301):
            cells |= {f"{times}n": times * new, f"{times}t": times * total}
        lines += [row.format_map(cells) for row in rows]
    return " / ".join(lines)


def offers(message):
    """The options in a message, with each value offered. A choice such as a|b is a question of
    fact, which only the user can answer."""
    for before, flag, value in re.findall(
        r"(.*?)--([a-z-]+) ?([^(]*?) ?\(\w+= in Python\)", message
    ):
        keyword = flag.replace("-", "_")
        names = re.findall(r"'([^']+)'", re.split("to use|can be in", before)[-1])
        if keyword == "where" and value:
            column, cell = value.split("=")
            cells = (
                re.findall(r"'([^']+)'", message.split("among")[-1]) if cell == "VALUE" else [cell]
            )
            yield {"where": {column: cells}}
        elif value and "|" not in value:
            yield {keyword: value}
        elif keyword in ("cases_column", "date_column"):
            yield from ({keyword: name} for name in names)
        if "give it 'total'" in message:
            yield {"place": "total"}


def endings(path, options, facts):
    """The last total of cases on each way through the advice."""
    try:
        return {read_cases(path, **options)["confirmed"].fillna(-1).iloc[-1]}
    except InputError as error:
        message = str(error)
    known = ({key: value} for key, value in facts.items() if f"({key}= in" in message)
    steps = [step for step in (*offers(message), *known) if not step.keys() <= options.keys()]
    return {end for step in steps for end in endings(path, options | step, facts)}


_OF_CASES = {"holds": "confirmed", "counts": "daily"}
# name: (text, what the user knows and gives only when asked, the total)
FILES = {
    "Robert Koch Institute, cases": (
        table(
            "IdLandkreis,Altersgruppe,Geschlecht,Meldedatum,Refdatum,NeuerFall,AnzahlFall,AnzahlTodesfall",
            "1001,A15-A34,M,{d},2021-03-01,0,{n},0",
            "1001,A15-A34,M,{d},{d},1,{n},1",
            "1001,A80+,W,{d},{d},-1,-1,0",
        ),
        {},
        52,
    ),
    "Santé publique France, tests": (
        table(
            "dep;jour;P;T;cl_age90;pop",
            "01;{d};{n};90;09;5",
            "01;{d};{2n};90;19;7",
            "01;{d};{3n};180;0;12",
        ),
        {},
        78,
    ),
    "Santé publique France, weeks": (
        table("fra;week;P;T", "FR;2021-S{w};{n};90"),
        {},
        26,
    ),
    "UKHSA": (
        table(
            "topic,geography_type,geography,geography_code,metric,stratum,sex,age,year,month,epiweek,date,metric_value",
            "COVID-19,Nation,England,E92,COVID-19_cases_casesByDay,default,all,all,2021,3,10,{d},{n}.0",
            "COVID-19,Nation,England,E92,COVID-19_cases_rateRollingMean,default,all,all,2021,3,10,{d},1.5",
        ),
        {},
        26,
    ),
    "United Kingdom, by age": (
        table(
            "areaCode,areaName,areaType,date,age,cases,rollingSum,rollingRate",
            *(
                f"E92,England,nation,{{d}},{age},{{{k}n}},9,1.5"
                for age, k in [("00_29", 1), ("30_59", 1), ("00_59", 2), ("60+", 1)]
            ),
        ),
        {},
        78,
    ),
    "Swiss FOPH": (
        table(
            "geoRegion,datum,entries,sumTotal,pop,type",
            *(
                f"{place},{{d}},{{{k}n}},{{{k}t}},9,COVID19Cases"
                for place, k in [("CH", 300), ("CHFL", 301), ("FL", 1), ("BE", 100), ("ZH", 200)]
            ),
        ),
        {"place": "CH"},
        7800,
    ),
    "ECDC, weeks": (
        table(
            "country,country_code,population,indicator,weekly_count,year_week,rate_14_day,cumulative_count",
            "Niger,NER,9,cases,{2n},2021-{w},1.5,{2t}",
            "Niger,NER,9,deaths,{n},2021-{w},1.5,{t}",
            "Africa (total),,99,cases,{9n},2021-{w},1.5,{9t}",
        ),
        {"place": "Niger"},
        52,
    ),
    "InfoDengue": (
        table(
            "SE,casos_est,casos,p_rt1,Localidade_id,nivel,id,pop",
            "2021{w},{n}.5,{n},0.5,0,{n},33045572021{w},9",
        ),
        {},
        26,
    ),
    "SINAN": (
        table(
            "TP_NOT,DT_NOTIFIC,SEM_NOT,NU_ANO,ID_MUNICIP,DT_SIN_PRI,NU_IDADE_N,CS_SEXO,FEBRE,DT_OBITO",
            "2,{d},202110,2021,250400,2021-03-01,40{w},F,1,",
            "2,{d},202110,2021,250400,{d},4007,M,2,",
        ),
        {},
        12,
    ),
    "a list of people tested": (
        table("id,date,age,result", "a{w},{d},{t},positive", "b{w},{d},{n},negative"),
        {},
        6,
    ),
    "a list with a weight": (table("case_id,date,age,weight", "a{w},{d},{t},7{n}"), {}, 6),
    "a bare list": (table("date,district", "{d},Aa", "{d},Bb"), {}, 12),
    "deaths beside unknown cases": (
        table("uid,date,num_pos,num_tested,deaths,rate", "35,{d},{t},{9t},0,1.5"),
        {},
        26,
    ),
    "a total among unknown groups": (
        table("date,city,risk,new_cases", "{d},Aa,low,{n}", "{d},Aa,high,{n}", "{d},Aa,Total,{3n}"),
        {},
        78,
    ),
    "a total among coded groups": (
        table("date,cat,new_cases", "{d},1,{n}", "{d},2,{2n}", "{d},9,{3n}"),
        {},
        78,
    ),
    "coded groups with no total": (
        table("date,cat,new_cases", "{d},1,{n}", "{d},2,{3n}"),
        {},
        104,
    ),
    "every row twice": (table("date,new_cases", "{d},{n}", "{d},{n}"), {}, 26),
    "a country among its regions": (
        table("date,place,cases", "{d},Sylvanie,{3t}", "{d},Aa,{t}", "{d},Bb,{2t}"),
        {"place": "Sylvanie"},
        78,
    ),
    "a list with a column of ones": (
        table("id,date,age,cases", "a{w},{d},{t},1", "b{w},{d},{t},1"),
        {"counts": "daily"},
        12,
    ),
    "a list whose deaths look like counts": (table("id,date,age,deaths", "{w},{d},{t},0"), {}, 6),
    "a count that can be a name": (table("date,age,sexe,Nombre", "{d},0-9,f,{n}"), {}, 26),
    "overlapping ages under an unknown heading": (
        table("date,agegrp,new_cases", "{d},0-59,{9n}", "{d},60+,{2n}", "{d},80+,{n}"),
        {},
        286,
    ),
    "one known measure among others": (
        table("date,series,value", "{d},Tests,99", "{d},New cases,{n}", "{d},In hospital,1"),
        {},
        26,
    ),
    "United States, CDC": (table("date,tot_cases,conf_cases", "{d},{2t},{t}"), {}, 52),
    "Japan, prefectures": (
        table(
            "year,month,date,prefecture,testedPositive,peopleTested,deaths",
            "2021,3,{w},Aa,{t},99,0",
        ),
        {},
        26,
    ),
    "case numbers under the heading of a count": (
        " / ".join(["Cas;date;Âge", *(f"{n};{DAYS[n // 3]};{n * 37 % 90}" for n in range(1, 13))]),
        {},
        12,
    ),
    "case numbers in the plural": (
        " / ".join(
            ["Cases,date,age", *(f"{n},{DAYS[n // 3]},{n * 37 % 90}" for n in range(1, 13))]
        ),
        {},
        12,
    ),
    "results under an unknown heading": (
        table("id,date,age,Befund", "a{w},{d},{t},positiv", "b{w},{d},{n},negativ"),
        {},
        6,
    ),
    "a list with no identifier and a flag": (table("date,age,died", "{d},{t}3,0"), {}, 6),
    "a total of parts, not of days": (
        table("date,total cases", "{d},{n}").rsplit(" / ", 1)[0],
        {"counts": "daily"},
        23,
    ),
    "persons beside the sexes": (
        table("date,sex,new_cases", "{d},Males,{n}", "{d},Females,{n}", "{d},Persons,{3n}"),
        {},
        78,
    ),
    "a group within a group": (
        table("date,age,new_cases", "{d},0-59,{n}", "{d},60+,{2n}", "{d},darunter 80+,{n}"),
        {},
        78,
    ),
    "a count withheld beside the total": (
        table("date,age,new_cases", "{d},0-59,<4", "{d},60+,{n}", "{d},insgesamt,{3n}"),
        {},
        78,
    ),
    "United States, NNDSS": (
        table(
            "MMWR Year,MMWR Week,Current week,Previous 52 week max,Cum 2019,Cum 2018",
            "2019,{w},{n},40,{t},{2t}",
        ),
        {},
        26,
    ),
    "diseases": (
        table("date,disease,new_cases", "{d},Measles,{n}", "{d},Mumps,{n}"),
        {"place": "Measles"},
        26,
    ),
    "a French list with excluded cases": (
        table("id;date;age;classement", "a{w};{d};{t};Cas confirmé", "b{w};{d};{n};Cas exclu"),
        {},
        6,
    ),
    "a list with a flag for confirmation": (
        table("id,date,age,Confirmed", "a{w},{d},{t},yes", "b{w},{d},{n},no"),
        {},
        6,
    ),
    "Tokyo, patients": (
        table("No,Date,Age,Sex,Discharged", "100{w},{d},20s,F,1", "200{w},{d},30s,M,"),
        {},
        12,
    ),
    "patients numbered under an unknown heading": (
        table("NU_NOTIFIC;DT_NOTIFIC;CS_SEXO", *(f"31520000{i}{{w}};{{d}};F" for i in range(3))),
        {},
        18,
    ),
    "Austria, by age": (
        table("Time;Altersgruppe;Anzahl;AnzahlGeheilt;AnzahlTot", "{d};<5;{9t};{2t};{t}"),
        {},
        234,
    ),
    "Robert Koch Institute, weeks": (
        table("Meldejahr;MW;Fälle gesamt;Anzahl Verstorben", "2021;{w};{9n};{n}"),
        {},
        234,
    ),
    "bare weeks across": (
        "Altersgruppe;2021_1;2021_2 / 0-59;4;1",
        {"weeks": "iso", **_OF_CASES},
        5,
    ),
    "bare weeks down": (
        table("year,period,new_cases", "2021,{w},{n}"),
        {"date_column": "period", "weeks": "iso"},
        26,
    ),
    "a region's code, a version and a week's sum beside the count": (
        table("dep,date,reg,Version,pos,pos_7j", "75,{d},11,2,{n},{9n}"),
        {},
        26,
    ),
    "a disease's code beside the count": (
        table("ConditionSNOMED,date,CountValue,Fatalities", "14189004,{d},{n},0"),
        {},
        26,
    ),
    "ones that rise": (
        "date,cases / 2021-03-13,1 / 2021-03-14,1 / 2021-03-14,1 / 2021-03-15,1 / 2021-03-15,1"
        " / 2021-03-16,1 / 2021-03-16,1 / 2021-03-16,1",
        {"counts": "daily"},
        8,
    ),
}


@pytest.mark.parametrize(("text", "facts", "total"), FILES.values(), ids=FILES)
def test_advice_leads_only_to_the_right_total(write, text, facts, total):
    assert endings(write(text), {}, facts) == {total}


def test_daily_counts_that_rise_are_not_taken_for_totals():
    path = Path(__file__).parent / "synthetic" / "daily_rising.csv"
    assert endings(path, {}, {}) == set()
    assert endings(path, {}, {"counts": "daily"}) == {437}


def test_a_sum_that_counts_twice_is_refused_even_if_asked_for(refusal):
    text = FILES["a total among coded groups"][0]
    assert "count everyone twice" in refusal(text, repeated_dates="sum")


def test_an_unknown_column_in_a_file_of_deaths_is_offered_as_deaths(write):
    with pytest.raises(InputError, match=r"to use 'xyz', give --deaths-column[^;]*$"):
        read_cases(write(table("date,xyz", "{d},{t}"), "deaths.csv"))


def test_a_running_total_is_not_added_to_new_counts(refusal):
    text = table("date,a,b", "{d},{t},{n}")
    assert "looks like a running total" in refusal(text, cases_column=["a", "b"])


def test_a_country_is_not_added_to_two_regions(refusal):
    text = table("date,Sylvanie,Aa,Bb", "{d},1{n},10,{n}")
    options = {"layout": "places", "holds": "confirmed", "counts": "daily"}
    assert "seems to be their total" in refusal(text, place="total", **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("year,week,cumulative cases / 2018,52,120 / 2019,1,5", {}, "starts again on 2019-01-06"),
        (table("date,65+,80+", "{d},{3n},{n}"), {"cases_column": ["65+", "80+"]}, "ages overlap"),
        (
            table(
                "date,state,county,new_cases",
                "{d},X,Statewide,{3n}",
                "{d},X,Aa,{n}",
                "{d},X,Bb,{2n}",
            ),
            {"place": "X"},
            "'Statewide' equals the sum",
        ),
    ],
)
def test_other_wrong_totals_are_refused(refusal, text, options, message):
    assert message in refusal(text, **options)


def test_columns_that_were_left_out_are_named(read):
    text = table("date,PCR cases,antigen cases,deaths in hospital", "{d},{n},{n},0")
    notes = " ".join(read(text).attrs["notes"])
    assert "'antigen cases' was not added to 'PCR cases'" in notes
    assert "to use 'deaths in hospital', give --deaths-column" in notes


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("date,province,cases", ["Canada,{3t}", "Ontario,{2t}", "Quebec,{t}"]),
        ("Datum,Bundesland,Neuinfektionen", ["Bayern,{2n}", "Berlin,{n}", "Deutschland,{3n}"]),
        ("datum,geoRegion,cases", ["CH,{2t}", "CHFL,{3t}", "ZH,{t}", "BE,{t}", "FL,{t}"]),
    ],
)
def test_a_country_is_not_added_to_its_parts(refusal, header, rows):
    text = table(header, *(f"{{d}},{row}" for row in rows))
    assert "seems to be their total" in refusal(text, place="total")


@pytest.mark.parametrize("options", [{"repeated_dates": "sum"}, {"place_columns": "group"}])
def test_a_split_by_age_is_not_added_to_one_by_sex(read, refusal, options):
    rows = "Age Group,0-17,{t}", "Age Group,18+,{2t}", "Gender,Male,{2t}", "Gender,Female,{t}"
    text = table("date,split,group,total_cases", *(f"{{d}},{row}" for row in rows))
    options = options | {"place_columns": options.get("place_columns", "split"), "place": "total"}
    assert "count the same people" in refusal(text, **options)
    assert read(text, **options, where={"split": "Gender"})["confirmed"].iloc[-1] == 78


def test_a_column_named_as_cumulative_is_not_added_to_new_counts(refusal):
    text = table("date,site a,site b cumulative", "{d},{n},1")
    assert "running total" in refusal(text, cases_column=["site a", "site b cumulative"])


def test_french_deaths_and_discharges_are_not_offered_as_cases(refusal):
    message = refusal(table("dep;jour;hosp;rea;rad;dc", "01;{d};{n};1;{2t};{t}"))
    assert re.search(r"to use 'dc', give --deaths-column[^;]*$", message)
    assert "--cases-column" not in message


def test_an_earlier_edition_is_not_offered_as_more_cases(read):
    header = "date,Cumulative lab-confirmed cases,Previously reported cumulative cases"
    text = table(f"{header},Change in cumulative cases", "{d},{t},{t},0")
    assert "--cases-column" not in " ".join(read(text).attrs["notes"])


def test_a_total_is_not_added_to_one_of_its_parts(refusal):
    text = table("date,AGE 0-4,AGE 65,ILITOTAL", "{d},{n},{2n},{3n}")
    assert "seems to hold the others" in refusal(text, cases_column=["ILITOTAL", "AGE 0-4"])


@pytest.mark.parametrize(
    "name", ["CasosActivosPorComuna", "Casos_Diarios_Sospechosos", "severe_cases_daily"]
)
def test_a_file_named_for_other_cases_is_not_taken_for_the_confirmed(write, name):
    path = write(f"place,{','.join(DAYS)} / Aa,4,1,7,2,9,3", f"{name}.csv")
    with pytest.raises(InputError, match="may not be the confirmed cases"):
        read_cases(path)
    assert read_cases(path, holds="confirmed")["confirmed"].iloc[-1] == 26


@pytest.mark.parametrize(
    ("row", "counts", "death_counts", "totals"),
    [
        ("{d},{9n},{t}", "daily", "cumulative", [234, 26]),
        ("{d},{9t},{n}", "cumulative", "daily", [234, 26]),
    ],
)
def test_cases_and_deaths_may_be_counted_in_different_ways(
    read, refusal, row, counts, death_counts, totals
):
    text = table("date,cases,deaths", row)
    assert "--death-counts" in refusal(text)
    assert read(text, counts=counts, death_counts=death_counts).iloc[-1].tolist() == totals


@pytest.mark.parametrize(
    "named", [{"cases_column": "BX_CASE_COUNT"}, {"deaths_column": "BX_DEATH_COUNT"}]
)
def test_the_cases_of_one_part_go_with_its_own_deaths(read, named):
    text = table(
        "date,CASE_COUNT,DEATH_COUNT,BX_CASE_COUNT,BX_DEATH_COUNT", "{d},{100n},{9n},{3n},{n}"
    )
    assert read(text, **named).iloc[-1].tolist() == [78, 26]


def test_a_few_counts_of_unknown_date_are_left_out_with_a_note(read, refusal):
    text = table("date,province,cases", *(f"{{d}},P{k},{{n}}" for k in range(4)))
    cases = read(f"{text} / NA,P1,5", place="P1")
    assert cases["confirmed"].iloc[-1] == 26
    assert "1 row whose date is 'NA' (first: row 26)" in " ".join(cases.attrs["notes"])
    assert "'NA' is not a date" in refusal(f"{text} / NA,P1,5 / NA,P2,5", place="P1")


def test_a_withheld_count_is_named_as_one(refusal):
    assert "a withheld count" in refusal(table("date,new cases", "{d},<5"))


def test_columns_that_could_be_the_places_are_named(refusal):
    text = table("date,zone,source,new cases", "{d},Aa,Xx,{n}", "{d},Bb,Yy,{n}")
    assert "those of text are 'zone', 'source'" in refusal(text, place="Aa")


def test_deaths_in_hospital_do_not_make_the_patients_there_the_cases(read):
    text = table("date,cases,deaths,hospital_cases,hospital_deaths", "{d},{100n},{9n},{3n},{n}")
    assert read(text, deaths_column="hospital_deaths").iloc[-1].tolist() == [2600, 26]


@pytest.mark.parametrize("name", ["severe acute respiratory cases", "casos_sindrome_aguda_grave"])
def test_a_disease_may_be_called_severe(write, name):
    path = write(f"place,{','.join(DAYS)} / Aa,4,1,7,2,9,3", f"{name}.csv")
    assert read_cases(path)["confirmed"].iloc[-1] == 26
