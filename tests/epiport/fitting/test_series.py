import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError
from epiport._fitting.series import daily_series, warn_of_flaws


def check_series(data):
    warn_of_flaws(series := daily_series(data))
    return series


DATES = pd.date_range("2020-03-01", periods=4, name="date")
CLEAN = pd.DataFrame({"confirmed": [1.0, 2, 4, 8], "deaths": [0.0, 0, 1, 1]}, DATES)


@pytest.mark.parametrize(
    "table",
    [
        CLEAN[::-1],
        CLEAN.reset_index(),
        CLEAN.reset_index().astype({"date": str}),
        CLEAN.set_axis(DATES.date),
        CLEAN.to_period("D"),
        CLEAN.set_axis((DATES + pd.Timedelta(hours=23)).tz_localize("America/Recife")),
        CLEAN.astype("Int64").assign(place="Recife"),
    ],
)
def test_the_same_counts_in_any_form_give_the_same_table(table):
    pd.testing.assert_frame_equal(check_series(table), CLEAN, check_index_type=False)


def test_deaths_that_are_all_missing_count_as_absent():
    assert list(check_series(CLEAN.assign(deaths=None))) == ["confirmed"]


@pytest.mark.parametrize(
    ("confirmed", "message", "kept"),
    [
        ([0, 0, 1, 2], "no case yet on 2 days between 2020-03-01 and 2020-03-02", [1, 2]),
        ([1, None, 2, 3], "no count on 2020-03-02: left out", [1, np.nan, 2, 3]),
        ([1, 2, 3, None], "no count at the end on 2020-03-04", [1, 2, 3]),
        ([1, 5, 4, 6], "falls on 2020-03-03: fitted as reported", [1, 5, 4, 6]),
    ],
)
def test_each_oddity_is_reported_with_its_dates(confirmed, message, kept):
    with pytest.warns(DataWarning, match=message):
        series = check_series(pd.DataFrame({"confirmed": confirmed}, DATES))
    np.testing.assert_array_equal(series["confirmed"], kept)


def test_a_repeated_row_counts_once():
    with pytest.warns(DataWarning, match="repeated on 2020-03-02"):
        assert len(check_series(CLEAN.iloc[[0, 1, 1, 2, 3]])) == 4


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (CLEAN["confirmed"], "must be a DataFrame"),
        (CLEAN.rename(columns=str.title), "is 'Confirmed' a misspelling"),
        (CLEAN.reset_index(drop=True), "needs dates"),
        (CLEAN.set_axis(DATES.strftime("%d/%m/%Y")), "like 2020-03-18, got '01/03/2020'"),
        (CLEAN.set_axis(DATES[[0, 1, 1, 2]]), "different counts for 2020-03-02"),
        (CLEAN.astype(str), "must be numeric"),
        (-CLEAN, ">= 0, got -1 on 2020-03-01"),
        (0 * CLEAN, "no day with a confirmed case"),
        (CLEAN[:0], "no day with a confirmed case"),
    ],
)
def test_an_unusable_table_is_refused_with_the_cause(table, message):
    with pytest.raises(InputError, match=message):
        check_series(table)


def test_first_days_without_a_count_are_not_called_days_without_a_case():
    data = pd.DataFrame({"confirmed": [None, 5, 6]}, pd.date_range("2020-03-01", periods=3))
    with pytest.warns(DataWarning, match="no count at the start on 2020-03-01"):
        assert len(check_series(data)) == 2
