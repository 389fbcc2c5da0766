import warnings

import numpy as np
import pandas as pd
import pytest

from epiport import DataWarning, InputError, SolverError, logistic

TRUTH = {"a": 0.135, "b": 7.5e-7, "u0": 428, "k0": 0.07}


def series(confirmed, **others):
    dates = pd.date_range("2020-03-18", periods=len(confirmed), name="date")
    return pd.DataFrame({"confirmed": confirmed, **others}, dates)


def exact(days, decay=None):
    t = np.arange(days)
    deaths = logistic.deaths(t, **TRUTH, v0=4, decay=decay)
    return series(logistic.cases(t, a=0.135, b=7.5e-7, u0=428), deaths=deaths)


@pytest.mark.parametrize("options", [{}, {"free_start": True}, {"decay": 0.02}])
def test_exact_curves_are_recovered_and_carried_forward(options):
    truth = exact(100, options.get("decay"))
    fit = logistic.fit(truth[:90], **options)
    assert fit.estimates["estimate"][list(TRUTH)].to_dict() == pytest.approx(TRUTH, rel=1e-9)
    pd.testing.assert_frame_equal(pd.concat([fit.series, fit.forecast(10)]), truth)
    assert fit.cautions == ()
    assert "levels off at 180,000 cases" in fit.summary()
    assert "near 2020-05-02" in " ".join(fit.summary().split())
    assert len(fit.plot().axes) == 4


@pytest.mark.slow
def test_intervals_cover_the_truth_when_errors_are_independent():
    rng, truth = np.random.default_rng(0), exact(90)["confirmed"].to_numpy()
    covered = []
    for _ in range(60):
        noisy = np.append(truth[0], truth[1:] + rng.normal(0, 100, 89))
        with warnings.catch_warnings(action="ignore", category=DataWarning):  # totals that fall
            table = logistic.fit(series(noisy)).estimates
        covered.append([table["low"][name] < TRUTH[name] < table["high"][name] for name in "ab"])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.08)


@pytest.mark.parametrize(
    ("confirmed", "why"),
    [
        (exact(40)["confirmed"].to_numpy(), "have not yet fallen"),
        (np.exp(0.01 * np.arange(20) ** 2), "growth that never slows"),
        (np.append(exact(120)["confirmed"], [2e5, 2.4e5]), "is already above"),
    ],
)
@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
def test_an_open_final_size_is_warned_of(confirmed, why):
    with pytest.warns(DataWarning, match=f"do not pin down the final size: .*{why}"):
        assert "Caution" in logistic.fit(series(confirmed), method="published").summary()


def test_growth_that_speeds_up_ends_on_the_bound():
    with pytest.warns(DataWarning):
        fit = logistic.fit(series(np.exp(0.01 * np.arange(20) ** 2)))
    assert fit.estimates["estimate"][["b", "final_cases"]].tolist() == [0, np.inf]
    assert "no peak and no end" in fit.summary()


def test_deaths_may_be_counted_only_from_a_later_day():
    truth = exact(90)
    with pytest.warns(DataWarning, match="deaths has no count on 30 days"):
        fit = logistic.fit(truth.assign(deaths=truth["deaths"][30:]))
    pd.testing.assert_frame_equal(fit.series, fit.data)
    assert fit.estimates["estimate"]["final_deaths"] == pytest.approx(13_874.37)


def test_too_few_counts_of_deaths_are_not_fitted():
    truth = exact(90)
    with pytest.warns(DataWarning) as caught:
        fit = logistic.fit(truth.assign(deaths=truth["deaths"][:2]))
    assert "deaths are not fitted" in str(caught[-1].message)
    assert list(fit.forecast(0)) == ["confirmed"]


def test_what_cannot_be_fitted_is_refused_with_the_cause():
    with pytest.raises(SolverError, match="in a jump"):
        logistic.fit(series([1, 2, 2, 2, 2, 2]))
    with pytest.raises(InputError, match="4 days or more, got 3"):
        logistic.fit(series([1, 2, 3]))
    with pytest.raises(InputError, match="free_start must be True or False"):
        logistic.fit(exact(90), free_start="no")


@pytest.mark.filterwarnings("ignore::epiport.DataWarning")
@pytest.mark.parametrize("free_start", [False, True])
@pytest.mark.slow
def test_every_real_place_is_fitted_over_short_and_long_periods(data, free_start):
    table = pd.read_csv(data / "cases/datahub_brazil_places.csv")
    for _, place in table.groupby("key_local", dropna=False):
        for period in (place[:45], place[300:400], place):
            fit = logistic.fit(period, free_start=free_start)
            counts = fit.data["confirmed"]
            assert np.std(fit.series["confirmed"] - counts) < 0.5 * np.std(counts)


@pytest.mark.parametrize("method", ["published", "counts"])
@pytest.mark.parametrize(
    ("delay", "scale", "doubted"), [(0, 1, False), (14, 1, True), (14, 1e-3, False)]
)
def test_deaths_that_lag_the_curve_by_more_than_chance_are_warned_of(method, delay, scale, doubted):
    data = exact(80)
    data["deaths"] = (scale * data["deaths"].shift(delay, fill_value=0)).round()
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = logistic.fit(data, method=method)
    assert sum("curve of deaths" in str(x.message) for x in caught) == doubted
    assert " ".join(fit.summary().split()).count("curve of deaths") == doubted
