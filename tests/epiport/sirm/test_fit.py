"""The fit, on synthetic epidemics whose rates are known."""

import io

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError, SolverError, sirm
from epiport.sirm import _calibration

POPULATION = 1e6
DATES = pd.date_range("2020-03-01", periods=141, name="date")
WAVES = 0.11 + 0.06 * np.cos(np.arange(141) / 15)


def epidemic(kappa=WAVES, lethality=0.03, ill=200):
    init = {"S": POPULATION - ill, "I": ill, "R": 0, "M": 0}
    return sirm.solve(pd.Series(kappa, DATES), lethality, init, population=POPULATION)


@pytest.fixture(scope="module")
def truth():
    return epidemic()


@pytest.fixture
def counts(truth):
    return truth[["confirmed", "deaths"]].copy()


@pytest.fixture(scope="module", params=[{}, {"method": "published", "cap": 0.17}], ids=str)
def options(request):
    return {"population": POPULATION, "nu": 4e-5, "mu": 2e-5, **request.param}


@pytest.fixture(scope="module")
def fitted(truth, options):
    return sirm.fit(truth, **options)


def test_weekly_rates_are_recovered():
    rng = np.random.default_rng(0)
    week = np.minimum(np.arange(141) // 7, 19)
    known = epidemic(rng.uniform(0.08, 0.2, 20)[week], rng.uniform(0.01, 0.05, 20)[week], 2000)
    series = sirm.fit(known, population=POPULATION).series
    np.testing.assert_allclose(series.kappa, known.kappa, atol=1e-4)
    np.testing.assert_allclose(series.lethality, known.lethality, atol=1e-4)


@pytest.mark.filterwarnings("ignore:there is no new case")
@pytest.mark.parametrize(("noisy", "bound"), [(False, 0.007), (True, 0.009)])
def test_a_smooth_contagion_rate_is_recovered(counts, noisy, bound):
    if noisy:
        counts.iloc[1:] = np.random.default_rng(0).poisson(counts.diff().iloc[1:])
        counts = counts.cumsum()
    series = sirm.fit(counts, population=POPULATION).series
    assert np.sqrt(np.mean((series.kappa - WAVES) ** 2)) < bound


@pytest.mark.parametrize("days", [8, 14, 15, 20, 50])
def test_there_are_at_most_two_free_parameters_a_week(counts, days):
    series = sirm.fit(counts.head(days), population=POPULATION).series
    assert series.kappa.nunique() + series.lethality.nunique() <= 2 * (days - 1) / 7


def test_the_series_solves_the_model_under_the_rates_that_it_reports(fitted):
    series = fitted.series
    again = sirm.solve(series.kappa, series.lethality, fitted.init, **fitted.pars)
    pd.testing.assert_frame_equal(series, again)
    assert series.index.equals(DATES)


def test_the_forecast_carries_on_from_the_last_day(fitted):
    ahead = fitted.forecast(10)
    whole = pd.concat([fitted.series, ahead])
    again = sirm.solve(whole.kappa, whole.lethality, fitted.init, **fitted.pars)
    pd.testing.assert_frame_equal(whole, again, rtol=1e-8)
    assert whole.index.equals(pd.date_range(DATES[0], periods=151))
    assert ahead.kappa.iloc[-1] == pytest.approx(fitted.estimates.estimate["kappa"])
    assert fitted.forecast(0).empty
    with pytest.raises(InputError, match="days must be"):
        fitted.forecast(-1)


def test_estimates_and_summary_agree_with_the_series(fitted):
    table = fitted.estimates
    assert list(table.columns) == ["estimate", "low", "high"]
    error = np.sqrt(np.mean((fitted.series.confirmed - fitted.data.confirmed) ** 2))
    assert table.estimate["rmse_confirmed"] == pytest.approx(error)
    words = " ".join(fitted.summary().split())
    assert f"infected {fitted.series.r_t.tail(7).mean():.2f} others" in words
    assert "is not forecast skill" in words


def test_the_plot_has_the_papers_panels_and_keeps_a_title_as_text(fitted):
    figure = fitted.plot(title=r"$\nonsense$", forecast=5)
    figure.savefig(io.BytesIO(), dpi=30)
    cases, _, contagion, *_ = figure.axes
    assert [line.get_label() for line in cases.lines[:3]] == ["Data", "Model", "Forecast"]
    np.testing.assert_array_equal(contagion.lines[0].get_ydata(), fitted.series.kappa)


def test_without_deaths_the_cases_are_fitted_alone(counts, options, fitted):
    with pytest.warns(DataWarning, match="cases are fitted alone"):
        alone = sirm.fit(counts[["confirmed"]].reset_index(), **options)
    np.testing.assert_allclose(alone.series.confirmed, fitted.series.confirmed, rtol=1e-3)
    assert alone.series.deaths.isna().all()
    assert alone.forecast(3).deaths.isna().all()
    assert "fitted alone" in alone.summary()
    assert not any("Deaths" in axes.get_ylabel() for axes in alone.plot().axes)


def test_deaths_that_stay_at_zero_mean_no_lethality(counts, options):
    fit = sirm.fit(counts.assign(deaths=0), **options)
    assert fit.series.lethality.max() == 0
    assert "0.0 deaths." in " ".join(fit.summary().split())


def test_a_constant_lethality_is_kept(counts, options):
    assert set(sirm.fit(counts, lethality=0.14, **options).series.lethality) == {0.14}


def test_odd_counts_are_reported_and_leave_the_rates_elsewhere_alone(counts, options, fitted):
    counts.iloc[40] = counts.iloc[39]
    counts.iloc[60, 0] = counts.iloc[59, 0] - 5
    zeros = pd.DataFrame(0, pd.date_range(end="2020-02-29", periods=3), counts.columns)
    odd = pd.concat([zeros, counts.drop(DATES[20:23])])
    given = odd.copy()
    with pytest.warns(DataWarning) as caught:
        fit = sirm.fit(odd, **options)
    said = "\n".join(str(warning.message) for warning in caught)
    assert "no case yet on 3 days" in said
    assert "confirmed has no count on 3 days" in said
    assert "no bulletin, on 2020-04-10" in said
    assert "confirmed falls on 2020-04-30" in said
    assert fit.data.confirmed.isna().sum() == 3
    np.testing.assert_allclose(fit.series.kappa[100:], fitted.series.kappa[100:], atol=1e-3)
    pd.testing.assert_frame_equal(odd, given)


def test_weekly_bulletins_are_enough(counts):
    with pytest.warns(DataWarning, match="no count"):
        series = sirm.fit(counts.iloc[::7], population=POPULATION).series
    assert np.abs(series.kappa - WAVES).max() < 0.02


def test_rows_before_the_start_tell_how_many_were_ill(counts, truth):
    counts.iloc[5] = np.nan  # outside the period, so not warned of
    fit = sirm.fit(counts, population=POPULATION, start=DATES[100], end="2020-07-10")
    assert fit.series.index.equals(pd.date_range(DATES[100], "2020-07-10"))
    assert fit.init["I"] == pytest.approx(truth.active.iloc[100], rel=0.02)


def test_a_series_cut_in_mid_epidemic_is_warned_of_and_its_guess_fades(counts, truth):
    with pytest.warns(DataWarning, match="begin in mid-epidemic"):
        guessed = sirm.fit(counts.iloc[56:], population=POPULATION)
    told = sirm.fit(counts.iloc[56:], population=POPULATION, active=truth.active.iloc[56])
    np.testing.assert_allclose(guessed.series.kappa[35:], told.series.kappa[35:], rtol=0.05)


def test_the_published_method_says_when_it_cannot_be_trusted(counts):
    with pytest.warns(DataWarning) as caught:
        sirm.fit(counts, population=POPULATION, method="published", cap=0.4, start=DATES[65])
    first, second = (str(warning.message) for warning in caught)
    assert "only the start of an epidemic" in first
    assert "do not rely" in second


@pytest.mark.filterwarnings("ignore:there is no new case")
def test_a_village_whose_first_case_died_and_whose_next_came_months_later():
    cases = np.r_[np.ones(120), np.arange(2, 23)]
    fit = sirm.fit(pd.DataFrame({"confirmed": cases, "deaths": 1}, DATES), population=300)
    assert np.abs(fit.series.confirmed - cases).max() < 2.5
    assert "too few for these rates" in " ".join(fit.summary().split())


def test_a_period_beyond_the_data_is_warned_of(counts):
    with pytest.warns(DataWarning, match="to 2021-06-15, but the data cover only"):
        fit = sirm.fit(counts, preset="Itabaiana", population=POPULATION, mu=0)
    assert fit.pars == {"population": POPULATION, "tau": 14, "nu": 4.0016e-5, "mu": 0}


def test_a_fit_that_does_not_settle_raises(counts, monkeypatch):
    monkeypatch.setattr(_calibration, "_MOST_ITERATIONS", 1)
    with pytest.raises(SolverError, match="did not settle"):
        sirm.fit(counts, population=POPULATION)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"population": None}, "population is needed"),
        ({"population": 1000}, "population must exceed"),
        ({"population": "many"}, "population must be numeric"),
        ({"method": "best"}, "method must be one of"),
        ({"method": "published"}, "needs a preset or a cap"),
        ({"method": "published", "cap": 0}, "cap must be"),
        ({"cap": 0.3}, "cap=0.3 applies only"),
        ({"variant": "original"}, "applies only"),
        ({"preset": "Recife"}, "preset must be one of 'Brazil'"),
        ({"start": "03/04/2020"}, "start must be a date"),
        ({"end": 5}, "end must be a date"),
        ({"start": "2021-01-01"}, "no case from start"),
        ({"start": "2020-05-01", "end": "2020-04-01"}, "no case from start"),
        ({"end": "2020-03-07"}, "at least 8 days"),
        ({"active": 201, "method": "published", "cap": 0.4}, "active must be at most"),
        ({"active": 1e9}, "active must be under"),
        ({"lethality": 14}, "lethality must be"),
        ({"tau": float("nan")}, "tau must be"),
    ],
)
def test_bad_options_are_named(counts, options, message):
    with pytest.raises(InputError, match=message):
        sirm.fit(counts, **{"population": POPULATION, **options})


def test_swapped_columns_are_refused(counts):
    with pytest.raises(InputError, match="swapped"):
        sirm.fit(counts.iloc[1:].set_axis(["deaths", "confirmed"], axis=1), population=POPULATION)
