"""The intervals of κ and R(t), on simulated epidemics whose rate is known."""

import numpy as np
import pandas as pd
import pytest

from epiport import sirm
from epiport.sirm._equations import Constants
from epiport.sirm._intervals import Evidence

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")

KAPPA, TAU, DAYS = 0.1, 14, 43
DATES = pd.date_range("2021-01-01", periods=DAYS)
RHYTHM = np.resize([1.3, 1.3, 1.2, 1.1, 1.1, 0.6, 0.4], DAYS - 1)


def luck(rng, size, shape):
    """Factors of mean 1 that turn Poisson counts into negative binomial ones of this `size`."""
    return rng.gamma(size, 1 / size, shape) if size else np.ones(shape)


def noisy_reports(rng, ill, size, runs):
    """The solved model's new cases, reported with noise and a weekly rhythm."""
    init = {"S": 1e4 * ill, "I": ill, "R": 0, "M": 0}
    new = np.diff(sirm.solve([KAPPA] * DAYS, 0, init, population=1e4 * ill).confirmed)
    reports = rng.poisson(new * RHYTHM * luck(rng, size, (runs, DAYS - 1)))
    return np.cumsum(np.column_stack([np.full(runs, ill), reports]), axis=1)


def random_epidemics(rng, ill, size, runs, steps=20):
    """Each infection and each recovery is a matter of chance, and feeds back."""
    active, totals = np.full(runs, ill), [np.full(runs, ill)]
    for _ in range(DAYS - 1):
        total, rate = totals[-1], KAPPA * luck(rng, size, runs) / steps
        for _ in range(steps):
            new = rng.poisson(rate * active * (1 - total / (1e4 * ill)))
            active, total = active + new - rng.binomial(active, 1 / (TAU * steps)), total + new
        totals.append(total)
    return np.transpose(totals)


def fit(totals, population, **options):
    return sirm.fit(pd.DataFrame({"confirmed": totals}, DATES), population=population, **options)


@pytest.mark.parametrize("simulate", [noisy_reports, random_epidemics])
@pytest.mark.parametrize("size", [None, 5], ids=["Poisson", "overdispersed"])
@pytest.mark.parametrize("ill", [15, 5000], ids=["small", "large"])
@pytest.mark.slow
def test_the_last_weeks_interval_covers_90_to_99_percent(simulate, size, ill):
    """Without the fit, which takes most of the time, and only ever stretches the interval."""
    constants = Constants(1e4 * ill, TAU, 0, 0)
    runs = simulate(np.random.default_rng(0), ill, size, 500).astype(float)
    low, high, *_ = np.transpose(
        [Evidence(x, (ill, ill), constants).limits(DAYS - 8, DAYS - 1) for x in runs]
    )
    assert 0.9 <= np.mean((low <= KAPPA) & (high >= KAPPA)) <= 0.99


@pytest.mark.slow
def test_the_weekly_intervals_of_whole_fits_cover_as_often():
    covered = []
    for totals in random_epidemics(np.random.default_rng(1), 100, 5, 40):
        weeks = fit(totals, 1e6).intervals.iloc[3::7]
        truth = KAPPA * TAU * (1 - totals[3::7] / 1e6)
        covered.append((weeks.r_t_low <= truth) & (truth <= weeks.r_t_high))
    assert 0.9 <= np.mean(covered) <= 0.99


def test_a_small_towns_interval_is_wide_and_the_summary_says_so():
    small, large = (fit(n * (20 + np.arange(DAYS) ** 1.1), 1e4 * n) for n in (1, 5000))
    assert np.ptp(small.estimates.loc["r_t"]) > 1 > 0.1 > np.ptp(large.estimates.loc["r_t"])
    assert "do not show whether" in " ".join(small.summary().split())
    assert "ill was growing." in " ".join(large.summary().split())


@pytest.mark.parametrize("options", [{}, {"method": "published", "cap": 0.05}], ids=str)
@pytest.mark.parametrize("every", [1, 3, 7])
def test_each_rate_lies_in_its_interval_and_so_does_the_truth(options, every):
    """Even when the cap holds the published rate far below what the counts show."""
    init = {"S": 6e4, "I": 1000, "R": 39_000, "M": 0}
    vital = {"nu": 2e-3, "mu": 1e-3}
    truth = sirm.solve(pd.Series(0.2, DATES), 0, init, population=1e5, **vital)
    totals = truth.confirmed.where(np.arange(DAYS) % every == 0)
    fitted = fit(totals, 1e5, active=1000, **vital, **options)
    limits = fitted.intervals
    for rate in ("kappa", "r_t"):
        assert fitted.series[rate].between(limits[f"{rate}_low"], limits[f"{rate}_high"]).all()
        estimate, low, high = fitted.estimates.loc[rate]
        assert low <= estimate <= high < 1.2 * truth[rate].tail(7).mean()
        assert high > truth[rate].tail(7).mean()
    assert truth.kappa.between(limits.kappa_low, limits.kappa_high).all()


def test_a_guess_at_the_first_active_cases_widens_the_first_weeks():
    totals = 50_000 + 1000.0 * np.arange(DAYS)
    guessed, told = (fit(totals, 1e8, active=x).intervals for x in (None, 14_000))
    width = (guessed.r_t_high - guessed.r_t_low) / (told.r_t_high - told.r_t_low)
    assert width.iloc[0] > 10 > 3 > width.iloc[-1] > 1


def test_weeks_without_a_case_allow_a_rate_of_zero_and_more():
    _, low, high = fit(np.minimum(np.arange(DAYS) + 1.0, 20), 1e4).estimates.loc["r_t"]
    assert low == 0
    assert 1 < high < 3
