"""Predictions, and the intervals that their past errors give."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiport import DataWarning, sirm
from epiport._fitting.prediction import Record, past_predictions
from epiport.sirm._outlook import outlook

pytestmark = pytest.mark.filterwarnings("ignore:(?!.*interval):epiport.DataWarning")


def fitted(new, population=1e9, **options):
    totals = pd.Series(np.nancumsum(new)).where(~np.isnan(new))
    dates = pd.date_range("2021-01-01", periods=len(new))
    data = pd.DataFrame({"date": dates, "confirmed": totals})
    return sirm.fit(data, population=population, **options)


def record_of(counts, earlier, trials):
    return Record.of(counts, past_predictions(counts, earlier, trials))


def new_cases(fit, days):
    return np.diff(fit.predict(days).confirmed, prepend=fit.data.confirmed.iloc[-1])


def test_steady_cases_go_on_in_their_weekly_rhythm():
    week = 1000.0 * np.array([13, 13, 12, 11, 11, 10, 0])
    new = new_cases(fitted(np.resize(week, 73)), 14)
    np.testing.assert_allclose(new, np.resize(np.roll(week, -3), 14), atol=2)


@pytest.mark.parametrize("rate", [0.03, -0.03])
def test_growth_goes_on_and_fades(rate):
    past = 1e5 * np.exp(rate * np.arange(70))
    weeks = np.append(past[-7:], new_cases(fitted(past), 28)).reshape(5, 7).sum(axis=1)
    np.testing.assert_allclose(np.diff(np.log(weeks)), 7 * rate * 0.6 ** np.arange(4), rtol=0.12)


def test_one_backlog_is_not_taken_for_growth():
    new = np.full(70, 100.0)
    new[-2] += 700
    assert new_cases(fitted(new), 14).mean() < 250


def test_no_prediction_exceeds_the_population():
    fit = fitted(np.exp(0.1 * np.arange(70)), population=12_000)
    assert fit.predict(28).iloc[-1][["confirmed", "high"]].tolist() == [12_000, 12_000]


def test_a_start_does_not_change_the_prediction():
    new = np.random.default_rng(0).poisson(100, 200).astype(float)
    pd.testing.assert_frame_equal(
        fitted(new).predict(14), fitted(new, start="2021-07-01").predict(14)
    )


def test_a_short_history_is_warned_of():
    with pytest.warns(DataWarning, match="too little history") as caught:
        fitted(np.full(10, 100.0)).predict(7)
    assert caught[-1].filename == __file__
    month = fitted(np.full(26, 100.0))
    month.predict(14)
    with pytest.warns(DataWarning, match="reach only 14 days ahead"):
        month.predict(15)


def test_the_interval_is_as_wide_as_the_method_has_been_wrong():
    counts = 1e6 * np.arange(1.0, 100)

    def width(factor):
        record = record_of(counts, lambda _, days: np.full(days, 1e6 * factor), 20)
        last = record.around(counts, np.full(14, 1e6 * factor), 0.8, np.inf).iloc[-1] - counts[-1]
        return np.log(last.high / last.confirmed)

    assert width(1) < 0.001
    assert width(1.1) == pytest.approx(1.64 * np.log(1.1), rel=0.01)
    assert width(1 / 3) == pytest.approx(1.64 * np.log(3), rel=0.01)


def test_past_predictions_are_made_on_days_with_a_report_and_see_no_later_one():
    counts = np.where(np.arange(141) % 7, np.nan, 10.0 * np.arange(141))
    asked = []
    record = record_of(counts, lambda known, days: asked.append(known) or np.ones(days), 20)
    assert asked == list(range(8, 141, 7))
    assert record.doubt(56) is None


@pytest.mark.parametrize("size", [np.inf, 5], ids=["Poisson", "overdispersed"])
@pytest.mark.parametrize("level", [10, 5000], ids=["small", "large"])
@pytest.mark.slow
def test_coverage_when_the_growth_rate_wanders(size, level):
    rng, covered = np.random.default_rng(0), []
    for _ in range(150):
        means = level * np.exp(np.cumsum(np.repeat(rng.normal(0, 0.02, 15), 7)))
        totals = np.cumsum(rng.poisson(means * (rng.gamma(5, 0.2, 105) if size == 5 else 1)))
        known = totals[:-14].astype(float)

        def earlier(days_known, days, known=known):
            return outlook(known[:days_known], days, np.inf)

        record, new = record_of(known, earlier, 20), earlier(len(known), 14)
        ends = [record.around(known, new, x, np.inf).iloc[-1] for x in (0.8, 0.95)]
        covered.append([x.low <= totals[-1] <= x.high for x in ends])
    usual, wide = np.mean(covered, axis=0)
    assert 0.72 <= usual <= 0.88
    assert 0.9 <= wide < 1


@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
@given(st.lists(st.sampled_from([0, 0, 1, 7, 900, -30, np.nan]), min_size=6, max_size=60))
def test_whatever_was_reported_the_limits_are_ordered_and_never_fall(new):
    fit = fitted(np.array([2000, *new, 0.0]), method="published", cap=1)
    table = fit.predict(70)[["low", "confirmed", "high"]].to_numpy()
    assert (np.diff(table, axis=0, prepend=fit.data.confirmed.iloc[-1]) >= 0).all()
    assert (np.diff(table, axis=1) >= 0).all()
    assert not fit.intervals.isna().any(axis=None)
