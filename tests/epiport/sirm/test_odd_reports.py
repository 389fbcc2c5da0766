"""Twelve weeks of 200 cases a day, in which R is 1 and the next fortnight brings 2,800."""

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, growth, read_cases, sirm

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")


def counts(new):
    return pd.DataFrame(
        {"confirmed": np.cumsum(new)}, pd.date_range("2021-01-01", periods=len(new))
    )


def steady(odd=()):
    new = np.full(84, 200.0)
    for day, cases in dict(odd).items():
        new[day] += cases
    return counts(new)


@pytest.mark.parametrize(
    "odd", [{-3: 5000}, {-4: -1500}, {-1: 5000}, {-3: 5000, -8: 4000}], ids=str
)
def test_a_dump_stays_in_the_total_and_out_of_r_and_the_prediction(odd):
    data = steady(odd)
    fit, total = sirm.fit(data, population=1e7), data["confirmed"].iloc[-1]
    for day, cases in odd.items():
        assert f"{cases:+,} on {data.index[day]:%Y-%m-%d}" in " ".join(fit.cautions)
    assert fit.estimates.loc["r_t"].tolist() == pytest.approx([1, 0.96, 1.04], abs=0.01)
    assert fit.series["confirmed"].iloc[-1] == pytest.approx(total, abs=2)
    assert fit.forecast(1)["confirmed"].item() == pytest.approx(total + 200, abs=2)
    for other in (fit, growth.fit(data.tail(28))):
        assert (other.predict(14).iloc[-1] - total).tolist() == pytest.approx([2800] * 3, rel=0.05)


@pytest.mark.parametrize("rate", [0, 0.03, -0.03])
def test_counting_that_begins_in_mid_epidemic_gives_the_true_r_from_the_first_week(rate):
    fit = sirm.fit(counts(np.round(500 * np.exp(rate * np.arange(42)))), population=1e9)
    assert fit.series["r_t"].to_numpy() == pytest.approx(1 + 14 * rate, abs=0.03)
    assert "begin in mid-epidemic" in fit.cautions[-1]


def test_more_may_be_ill_than_have_been_counted():
    fit = sirm.fit(steady(), population=1e7, active=2800)
    assert fit.series["r_t"].to_numpy() == pytest.approx(1, abs=0.01)
    assert fit.series["confirmed"].iloc[0] == pytest.approx(200)


@pytest.mark.parametrize("options", [{}, {"method": "published", "cap": 0.5}], ids=str)
def test_the_last_week_has_one_interval(options):
    data = counts(np.random.default_rng(0).negative_binomial(5, 0.02, 48))
    fit = sirm.fit(data, population=1e7, **options)
    limits = fit.estimates.loc[["kappa", "r_t"], ["low", "high"]].to_numpy().ravel()
    assert limits.tolist() == fit.intervals.iloc[-1].tolist()


def test_a_vast_interval_comes_with_its_reason():
    fit = sirm.fit(
        counts(np.random.default_rng(0).negative_binomial(0.05, 0.002, 120) + 1), population=1e7
    )
    with pytest.warns(DataWarning, match="interval spans .* because"):
        fit.predict(14, 0.99)


def test_a_forecast_after_a_long_series_gets_panels_of_its_own():
    fit = sirm.fit(counts(np.full(140, 5)), population=1e7)
    left, right = fit.plot(7).axes[-1].get_xlim()
    assert 28 < right - left < 42
    assert fit.predict(3, daily=True)["confirmed"].tolist() == pytest.approx([5] * 3)


def test_frances_correction(data):
    cases = read_cases(data / "cases/time_series_covid19_confirmed_global.csv", place="France")
    fit = sirm.fit(cases, population=68e6, start="2021-01-01", end="2021-05-23")
    assert 0.5 < fit.estimates.loc["r_t", "estimate"] < 0.9
    assert fit.predict(14, 0.95)["high"].iloc[-1] < fit.data["confirmed"].iloc[-1] + 4e5


def test_the_days_before_the_first_case_count_if_they_are_asked_for():
    fit = growth.fit(counts([0] * 8 + [3, 4, 3, 5, 4, 5]), start="2021-01-01")
    assert fit.estimates.loc["growth_rate", "estimate"] == pytest.approx(0.3547744)  # R's glm
