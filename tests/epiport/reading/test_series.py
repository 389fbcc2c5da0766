"""Gaps, repeats, falls, groups and several files. Every file here is synthetic."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epiparity._kit.locations import FIXTURES
from epiport import InputError, read_cases, read_places


def march(header, rows):
    """Each row starts with its day of March 2020."""
    return " / ".join([f"date,{header}", *(f"2020-03-{row}" for row in rows.split())])


def notes(frame):
    return " ".join(frame.attrs["notes"])


def test_gaps_are_filled_and_falls_kept_with_notes(read):
    frame = read(march("total_cases", "01,10 04,30 05,29"))
    assert frame["confirmed"].tolist() == [10, 10, 10, 30, 29]
    assert frame["deaths"].isna().all()
    assert (frame.index.name, frame.index.freqstr) == ("date", "D")
    assert "missing on 2 days (longest gap: 2 days from 2020-03-02)" in notes(frame)
    assert "falls on 1 day, by at most 1 on 2020-03-05" in notes(frame)


def test_deaths_are_not_invented_outside_their_reports(read):
    frame = read(march("cases,deaths", "01,10, 02,20,3 03,30,"))
    np.testing.assert_array_equal(frame["deaths"], [np.nan, 3, np.nan])
    assert read(march("cases,deaths", "01,10, 02,20,0"))["deaths"].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("header", "rows", "expected", "note"),
    [
        ("cases", "01,1 02,2 02,2 03,5", [1, 2, 5], "taken once"),
        ("cases", "01,1 02,3 02,2 03,5", [1, 3, 5], "largest count was kept"),
        ("new_cases", "01,1 02,3 02,0 03,5", [1, 4, 9], "largest count was kept"),
    ],
)
def test_a_few_repeated_dates_are_merged_with_a_note(read, header, rows, expected, note):
    frame = read(march(header, rows))
    assert frame["confirmed"].tolist() == expected
    assert "1 date came more than once (2020-03-02)" in notes(frame)
    assert note in notes(frame)


@pytest.mark.parametrize(
    ("header", "rows", "total"),
    [
        ("cases", "01,1 01,10 02,2 02,20 03,3 03,30", 33),
        ("new_cases", "01,1 02,3 02,2 03,5", 11),
        ("new_cases", "01,1 01,1 02,1 02,1 03,1 03,1", 6),
        ("cases", "01,1 01,1 02,1 02,1 02,1 03,1 03,1", 7),
    ],
)
def test_other_repeated_dates_need_the_option(read, refusal, header, rows, total):
    offered = "sum" if total in (6, 7) else "largest|sum"
    assert f"--repeated-dates {offered} " in refusal(march(header, rows))
    counts = "daily" if total == 7 else None
    assert (
        read(march(header, rows), repeated_dates="sum", counts=counts)["confirmed"].iloc[-1]
        == total
    )


def test_a_negative_running_total_is_refused(refusal):
    assert "negative on 2020-03-02" in refusal(march("cumulative_cases", "01,1 02,-1"))


@pytest.mark.parametrize(
    "rows",
    [
        "01,F,young,1 01,F,old,2 01,M,young,4 01,M,old,8",
        "01,F,young,1 01,F,old,2 01,F,Total,3 01,M,young,4 01,M,old,8 01,M,Total,12",
        "01,ambos,young,5 01,ambos,old,10 01,F,young,1 01,F,old,2",
        "01,,,15 01,F,,3 01,M,,12",
        "01,,,1 01,F,,2 01,M,,12",
        "01,F,,3 01,M,,12 01,,young,5 01,,old,10",
        "01,F,total,3 01,M,total,12 01,total,young,5 01,total,old,10",
    ],
)
def test_rows_split_by_sex_and_age_count_everyone_once(read, rows):
    assert read(march("sex,age_group,cases", rows))["confirmed"].item() == 15


def test_a_large_blank_group_needs_the_option(read, refusal):
    text = march("sex,cases", "01,,20 01,F,3 01,M,12")
    assert "--blank-place" in refusal(text)
    assert [read(text, blank_place=b)["confirmed"].item() for b in ("total", "part")] == [20, 35]


def test_a_part_that_skips_a_day_keeps_its_total_in_the_sum(read):
    frame = read(march("state,city,cases", "01,X,A,5 02,X,B,1 03,X,A,7 03,X,B,2"), place="X")
    assert frame["confirmed"].tolist() == [5, 6, 9]
    assert "did not report on every date" in notes(frame)


def test_a_row_of_totals_is_skipped_with_a_note(read):
    frame = read(march("new_cases", "01,5 02,1") + " / Total,6")
    assert frame["confirmed"].tolist() == [5, 6]
    assert "Skipped 1 row" in notes(frame)


@pytest.mark.parametrize(("header", "last"), [("cases", 9), ("new_cases", 16)])
def test_files_split_by_period_are_joined(write, header, last):
    early = write(march(f"uf,{header}", "01,PB,1 02,PB,2"), "early.csv")
    late = write(march(f"regiao,estado,{header}", "03,Nordeste,Paraíba,4 04,Nordeste,Paraíba,9"))
    frame = read_cases(late, early, place="PB")
    assert (len(frame), frame["confirmed"].iloc[-1]) == (4, last)


def test_files_that_disagree_are_refused(write):
    one = write(march("cases", "01,1 02,2 03,3"), "one.csv")
    with pytest.raises(InputError, match="more than one value on 3 of 3 dates"):
        read_cases(one, write(march("cases", "01,2 02,4 03,6")))
    with pytest.raises(InputError, match="partly as cumulative"):
        read_cases(one, write(march("new_cases", "04,2")))


@pytest.fixture(scope="module")
def example():
    path = FIXTURES / "examples" / "synthetic_cases.csv"
    return pd.read_csv(path, parse_dates=["date"]), read_places(path)


def test_the_example_file_has_three_places_with_populations(example):
    table, places = example
    assert {name: (len(f), f.attrs["population"]) for name, f in places.items()} == {
        "Northport": (150, 420_000),
        "Lakeside": (150, 95_000),
        "Vale Verde": (150, 31_000),
    }
    assert (
        places["Lakeside"]["deaths"].tolist()
        == table.query("place == 'Lakeside'")["deaths"].tolist()
    )


@settings(max_examples=25)
@given(
    order=st.integers(0, 99),
    daily=st.booleans(),
    upper=st.booleans(),
    thousands=st.sampled_from(["", ".", ",", " "]),
    saving=st.fixed_dictionaries(
        {
            "sep": st.sampled_from(",;\t"),
            "encoding": st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
            "date_format": st.sampled_from(["%F", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y"]),
            "compression": st.sampled_from([None, "gzip"]),
            "index": st.booleans(),
        }
    ),
)
def test_any_mix_of_spellings_gives_the_clean_result(
    example, tmp_path_factory, order, daily, upper, thousands, saving
):
    table, places = example[0].copy(), example[1]
    for name in ("confirmed", "deaths"):
        if daily:
            table[name] -= table.groupby("place")[name].shift(fill_value=0)
        table[name] = [f"{count:,}".replace(",", thousands) for count in table[name]]
    if upper:
        table = table.assign(place=table["place"].str.upper()).rename(columns=str.upper)
    path = tmp_path_factory.getbasetemp() / "mixed.csv"
    table.sample(frac=1, random_state=order).sample(frac=1, random_state=order, axis=1).to_csv(
        path, **saving
    )
    pd.testing.assert_frame_equal(read_cases(path, place="Northport"), places["Northport"])


def test_a_bare_count_that_only_rises_is_said_to_be_a_guess(read):
    def notes(heading, **options):
        text = f"date,{heading} / 2020-03-01,1 / 2020-03-02,3 / 2020-03-03,9"
        return " ".join(read(text, **options).attrs["notes"])

    assert "Took confirmed as cumulative" in notes("cases")
    assert "--counts daily" in notes("cases")
    assert "--counts" not in notes("cumulative_cases") + notes("cases", counts="cumulative")


def test_gaps_can_be_left_empty(read):
    text = "date,cases,deaths / 2020-03-01,1, / 2020-03-03,4,0 / 2020-03-05,9,1"
    cases = read(text, gaps="empty")
    assert cases.fillna(-1).T.to_numpy().tolist() == [[1, -1, 4, -1, 9], [0, 0, 0, -1, 1]]
    assert "left empty" in " ".join(cases.attrs["notes"])


def test_more_deaths_than_cases_are_noted(read):
    cases = read("date,cases,deaths / 2020-03-01,1,1 / 2020-03-02,2,30")
    assert "more deaths than cases on 1 day (2020-03-02)" in cases.attrs["notes"][-1]
