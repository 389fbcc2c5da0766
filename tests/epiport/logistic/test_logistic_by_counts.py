"""The counts method and the choice of method. Counts are invented, unless a test takes `data`."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from epiparity.costa.counts import coverage
from epiparity.costa.inputs import ministry_series
from epiport import DataWarning, logistic

DAYS = np.arange(36)
doubtful = pytest.mark.filterwarnings("ignore::epiport.DataWarning")


def series(confirmed, **others):
    dates = pd.date_range("2021-03-01", periods=len(confirmed), name="date")
    return pd.DataFrame({"confirmed": confirmed, **others}, dates)


def words(fit):
    return " ".join(fit.summary().split())


def test_a_second_wave_has_its_peak_and_its_end():
    fit = logistic.fit(series(100_000 + np.round(20_000 * expit(0.35 * (DAYS - 17)))))
    assert (fit.method, fit.cautions) == ("counts", ())
    assert "levels off at 120,000 cases (95% interval" in words(fit)
    assert "near 2021-03-18" in words(fit)
    assert "holds cases from before this wave" in words(fit)


def test_an_index_case_long_before_the_outbreak_does_not_bend_the_curve():
    outbreak = [2, 3, 5, 9, 16, 28, 45, 70, 100, 130, 155, 172, 184, 191, 195, 197, 198, 199]
    data = series([1] * 12 + outbreak + [200] * 6)
    fit = logistic.fit(data)
    assert fit.method == "counts"
    assert fit.estimates.loc["final_cases"].tolist() == pytest.approx([200] * 3, abs=0.5)
    with pytest.warns(DataWarning, match="does not suit"):
        published = logistic.fit(data, method="published")
    assert published.estimates.loc["final_cases"].round().tolist() == [221, 206, 239]


@pytest.mark.parametrize("decay", [None, 0.02])
def test_exact_curves_are_recovered_on_top_of_earlier_totals(decay):
    truth, t = {"a": 0.135, "b": 7.5e-7, "u0": 428}, np.arange(100)
    of_deaths = {"k0": 0.07, "v0": 900, "decay": decay}
    data = series(5e4 + logistic.cases(t, **truth), deaths=logistic.deaths(t, **truth, **of_deaths))
    fit = logistic.fit(data[:90], decay=decay)
    expected = truth | {
        "k0": 0.07,
        "final_cases": 230_000,
        "final_deaths": logistic.final_deaths(**truth, **of_deaths),
        "peak_day": logistic.peak_cases(**truth).day,
        "peak_daily_cases": logistic.peak_cases(**truth).height,
    }
    assert isinstance(fit, logistic.LogisticFit)
    assert fit.estimates["estimate"].to_dict() == pytest.approx(expected)
    pd.testing.assert_frame_equal(pd.concat([fit.series, fit.forecast(10)]), data)
    assert list(fit.forecast(0)) == ["confirmed", "deaths"]


@doubtful
def test_a_last_day_without_a_report_takes_nothing_from_the_final_size():
    totals = 100_000 + 20_000 * expit(0.35 * (DAYS[:24] - 17))
    fit = logistic.fit(series([*totals, totals[-1]]))
    assert fit.estimates["estimate"]["final_cases"] == pytest.approx(120_000)


def test_the_cases_to_come_keep_the_weekly_rhythm():
    days = np.arange(200)
    new = np.diff(1e6 * expit(0.2 * (days - 25))) * np.resize([2, 1.5, 1, 1, 1, 0.3, 0.2], 199)
    fit = logistic.fit(series(1e6 + np.cumsum(new)[:47]))
    assert fit.estimates["estimate"]["final_cases"] == pytest.approx(1e6 + new.sum())


def test_growth_that_does_not_slow_has_only_a_least_final_size():
    with pytest.warns(DataWarning, match="growth that never slows"):
        fit = logistic.fit(series(1e4 + 50 * np.exp(0.1 * DAYS)))
    final, low, high = fit.estimates.loc["final_cases"]
    assert fit.data["confirmed"].iloc[-1] < low < final == high == np.inf
    assert f"The final size is {low:,.0f} cases or more." in words(fit)


def test_the_tail_of_a_wave_gives_its_end_but_not_its_height():
    fit = logistic.fit(series(9e4 - 2e4 * np.exp(-0.08 * DAYS)))
    found = fit.estimates["estimate"]
    assert found[["a", "final_cases", "peak_day"]].tolist() == pytest.approx([0.08, 9e4, 0])
    assert found[["b", "u0"]].isna().all()
    assert "nan" not in words(fit)


@doubtful
def test_no_final_size_is_below_the_count_even_where_the_counts_method_cannot_be_used():
    data = series([1, 4, 9, 9, 9, 9, 9, 9])
    assert logistic.fit(data, method="published").estimates["low"]["final_cases"] < 9
    assert logistic.fit(data).estimates["low"]["final_cases"] == 9


@doubtful
def test_no_final_size_of_a_real_place_is_below_its_count(data):
    table = pd.read_csv(data / "cases/datahub_brazil_places.csv")
    for _, place in table.groupby("key_local", dropna=False):
        fit = logistic.fit(place[:200])
        least = fit.estimates.loc[["final_cases", "final_deaths"]].min(axis=1)
        assert (least.to_numpy() >= fit.data.ffill().iloc[-1].to_numpy()).all()


@doubtful
@pytest.mark.usefixtures("data")
def test_the_papers_period_is_still_fitted_by_least_squares():
    fit = logistic.fit(ministry_series())
    assert round(fit.estimates["estimate"]["final_cases"]) == 86_402
    assert "95% interval" not in words(fit).partition("The counts method")[0]
    assert fit.by_counts.estimates["high"]["final_cases"] == np.inf


@pytest.mark.slow
def test_intervals_cover_simulated_epidemics():
    result = coverage("quick", 60, "counts", scatter="overdispersed", size=1e4, seen="after").run()
    assert result.passed, str(result)
