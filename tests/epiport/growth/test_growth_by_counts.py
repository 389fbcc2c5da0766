"""The counts method, the choice of method, and the step to SIR. Counts are invented or Abreu's."""

import numpy as np
import pandas as pd
import pytest

from epiparity.abreu.counts import coverage
from epiport import DataWarning, InputError, epidynamics, growth

DAYS = np.arange(42)
RHYTHM = np.resize([0.4, 1.2, 1.4, 1.3, 1.2, 1, 0.5], len(DAYS))


def series(confirmed):
    dates = pd.date_range("2021-03-01", periods=len(confirmed))
    return pd.DataFrame({"confirmed": confirmed}, dates)


def words(fit):
    return " ".join(fit.summary().split())


ABREU = series([7, 9, 13, 16, 17, 21, 26, 30, 36, 46])
FALLING = series(50_000 + np.cumsum(np.round(900 * np.exp(-0.05 * DAYS[:21]))))


def test_falling_cases_give_an_r_below_one():
    fit = growth.fit(FALLING)
    assert (fit.method, fit.cautions, fit.by_counts) == ("counts", (), None)
    assert fit.estimates["estimate"]["r0"] == pytest.approx(0.5, abs=0.001)
    assert fit.estimates["high"]["r0"] < 0.6
    assert "halve every 13.86 days (95% interval" in words(fit)
    assert "not used, as new cases are not rising" in words(fit)


def test_the_published_method_can_be_named_and_then_says_that_it_does_not_suit():
    with pytest.warns(DataWarning, match="does not suit these data"):
        fit = growth.fit(FALLING, method="published")
    assert fit.estimates["estimate"]["r0"] == pytest.approx(1.096, abs=0.001)


def test_the_papers_call_gives_its_figures_and_calls_only_the_other_interval_95_percent():
    fit = growth.fit(ABREU)
    assert (fit.method, fit.reason) == ("published", None)
    assert "0.197 a day (nominal interval: 0.1772 to 0.2167)" in words(fit)
    assert "95%" not in words(fit).partition("The counts method")[0]
    # R's confint(glm(diff(cases) ~ day, family = poisson)) gives the same limits.
    assert "0.1763 a day (95% interval: 0.05009 to 0.31)" in words(fit)
    assert "nominal limits" in repr(fit)
    assert fit.by_counts.estimates.equals(growth.fit(ABREU, method="counts").estimates)


@pytest.mark.parametrize(
    ("earlier", "reason"), [(1e6, "came before the period"), (2000, "the total grows at")]
)
def test_a_later_wave_has_the_rate_of_a_first(earlier, reason):
    fit = growth.fit(series(earlier + 100 * np.exp(0.1 * DAYS)))
    assert reason in fit.reason
    assert fit.estimates["estimate"][["a", "growth_rate"]].tolist() == pytest.approx(
        [100 / np.exp(0.1), 0.1]
    )
    np.testing.assert_allclose(fit.series, fit.data)
    np.testing.assert_allclose(fit.forecast(1), earlier + 100 * np.exp(4.2))


@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
@pytest.mark.parametrize(
    "spoil",
    [
        lambda totals: totals,
        lambda totals: totals[::7],
        lambda totals: totals.drop(totals.index[[3, 4, 11, 20, 33]]),
        lambda totals: totals[DAYS % 7 < 5].reindex(totals.index).ffill(),
        lambda totals: totals - 30_000 * (DAYS >= 20)[:, None],
        lambda totals: totals + 50_000 * (DAYS >= 38)[:, None],
    ],
    ids=["daily", "weekly", "gaps", "weekends", "correction", "backlog"],
)
def test_the_rate_is_found_through_a_weekly_rhythm_however_it_is_reported(spoil):
    fit = growth.fit(spoil(series(1e6 + np.cumsum(500 * RHYTHM * np.exp(0.03 * DAYS)))))
    assert fit.estimates["estimate"]["growth_rate"] == pytest.approx(0.03, abs=2e-4)


@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
def test_a_prediction_keeps_the_weekly_rhythm():
    totals = series(1e6 + np.cumsum(500 * RHYTHM * np.exp(-0.03 * DAYS)))
    fit = growth.fit(totals[:35])
    assert "with a weekly rhythm" in words(fit)
    np.testing.assert_allclose(fit.predict(7)["confirmed"], totals["confirmed"][35:])


@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
def test_the_curve_steps_at_a_correction_and_catches_up_with_an_overdue_report():
    totals = series(1e6 + np.cumsum(500 * np.exp(0.03 * DAYS)) - 9000 * (DAYS >= 20))
    np.testing.assert_allclose(growth.fit(totals).series, totals)
    late = growth.fit(totals[:33].reindex(totals.index[:35]).ffill())
    for ahead in (late.forecast(7), late.predict(7)):
        np.testing.assert_allclose(ahead["confirmed"], totals["confirmed"][35:])


def test_a_counts_fit_has_all_that_a_published_one_has():
    published, counts = (growth.fit(ABREU, method=x) for x in ("published", "counts"))
    assert isinstance(counts, growth.GrowthFit)
    assert counts.estimates["estimate"][published.estimates.index].notna().all()
    assert counts.regression.coefficients.equals(published.regression.coefficients)
    assert counts.forecast(0).empty
    assert counts.plot(3).axes


@pytest.mark.parametrize(
    ("new", "caution"),
    [
        (1000 * np.exp(-(((DAYS - 20) / 10) ** 2)), "do not follow one exponential"),
        (1e5 * np.exp(-0.2 * DAYS), "faster than people recover"),
    ],
)
def test_what_the_model_cannot_describe_is_warned_of(new, caution):
    with pytest.warns(DataWarning, match=caution):
        growth.fit(series(np.cumsum(new)))


def test_too_few_reports_are_refused_by_counts_and_doubted_by_default():
    few = series([9000, 9100, 9150])
    with pytest.raises(InputError, match="needs 3 reports after the first"):
        growth.fit(few, method="counts")
    with pytest.warns(DataWarning, match="already high"):
        assert growth.fit(few).method == "published"
    with pytest.raises(InputError, match="method must be one of 'counts', 'published'"):
        growth.fit(ABREU, method="glm")


@pytest.mark.slow
def test_intervals_cover_simulated_epidemics():
    result = coverage("quick", 100, "overdispersed", 50, "counts").run()
    assert result.passed, str(result)


def test_the_papers_fit_goes_on_to_the_papers_sir_run():
    infectious = 100_000 * growth.fit(ABREU).sir(100_000).results["I"]
    assert (infectious.idxmax(), round(infectious.max()), len(infectious)) == (52, 29_656, 181)


def test_sir_after_a_counts_fit_has_the_fitted_new_cases():
    fit = growth.fit(FALLING)
    new = -1e9 * np.diff(fit.sir(1e9, days=20).results["S"] - 1)
    np.testing.assert_allclose(new, np.diff(FALLING["confirmed"]), rtol=0.05)
    by_hand = epidynamics.SIR(
        {"beta": fit.estimates["estimate"]["beta"], "gamma": 0.1},
        {"S": 0.75, "I": 0.25, "R": 0},
        range(6),
    )
    assert fit.sir(400, 5, infectious=100).results.equals(by_hand.results)
    with pytest.raises(InputError, match="population must be at least the 17,557 "):
        fit.sir(1000)
