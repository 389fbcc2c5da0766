"""What a fit's figure shows."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from epiport import growth, holdout, sirm
from epiport._fitting.band import scatter_band
from epiport._plots.dates import label_dates

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")


def totals(new):
    dates = pd.date_range("2021-01-01", periods=len(new))
    return pd.DataFrame({"confirmed": np.cumsum(new, dtype=float)}, dates)


def drawn(axes):
    return {x.get_label(): x for x in [*axes.lines, *axes.collections]}


@pytest.mark.parametrize("days", [1, 3, 9, 20, 33, 70, 200, 400, 1100, 4000, 36_500])
@pytest.mark.parametrize("width", [2, 3.5, 11])
def test_dates_are_never_overprinted_and_give_the_year(days, width):
    figure = Figure()
    axes = figure.add_subplot()
    axes.plot(pd.Timestamp("2020-05-27") + pd.to_timedelta([0, days], "D"), [0, 1])
    label_dates(axes)
    figure.set_size_inches(width, 2)  # after the axis was styled, as a user would
    figure.draw_without_rendering()
    labels = axes.get_xticklabels()
    assert all(a.x1 + 3 < b.x0 for a, b in pairwise(x.get_window_extent() for x in labels))
    assert len(labels) >= 1 + (width == 11)
    first = pd.Timestamp(axes.get_xticks()[0], unit="D")
    assert first.normalize() == first
    assert labels[0].get_text() in (f"{first:%d %b\n%Y}", f"{first:%b\n%Y}", f"{first:%Y}")


def test_growth_is_drawn_on_a_log_scale_with_new_cases_and_the_prediction():
    new = np.random.default_rng(0).poisson(20 * np.exp(0.08 * np.arange(30)))
    fit = growth.fit(totals(new), method="counts")
    total, daily = fit.plot(7, level=0.9).axes
    assert total.get_yscale() == daily.get_yscale() == "log"
    assert drawn(daily)["Data"].get_ydata().tolist() == new[1:].tolist()
    assert "90% range of daily reports" in drawn(daily)
    table = fit.predict(7, 0.9)
    assert drawn(total)["Prediction"].get_ydata()[1:].tolist() == table.confirmed.tolist()
    band = drawn(total)["90% prediction interval"]
    assert band.get_paths()[0].vertices[:, 1].max() == table.high.max()


@pytest.mark.parametrize("earlier", [0, 100, 300, 1000, 1e6])
def test_a_growth_fits_totals_fill_their_panel_whatever_came_before(earlier):
    data = totals(np.random.default_rng(0).poisson(20, 30)) + earlier
    total, _ = growth.fit(data, method="counts").plot().axes
    points = (total.transData - total.transAxes).transform(drawn(total)["Data"].get_xydata())
    assert np.ptp(points[:, 1]) > 0.6
    assert ("log scale" in total.get_ylabel()) == (total.get_yscale() == "log")


def test_days_without_cases_are_marked_as_such_on_a_log_scale():
    _, daily = growth.fit(totals([1, 1, 0, 2, 0, 3, 2, 5, 6, 9])).plot().axes
    assert len(drawn(daily)["No new case"].get_offsets()) == 2


def test_an_interval_without_past_errors_is_marked_and_an_overflow_still_draws():
    figure = growth.fit(totals(2 ** np.arange(8))).plot(2000)
    figure.savefig(io.BytesIO(), dpi=30)
    assert "80% prediction interval, untested" in drawn(figure.axes[0])


def test_a_weekly_report_is_drawn_as_its_mean_a_day_and_a_wild_one_is_marked():
    weekly = sirm.fit(totals([10] * 57)[::7], population=1e6).plot().axes[-1]
    assert drawn(weekly)["Data"].get_ydata().tolist() == [10] * 8
    corrected = sirm.fit(totals([10] * 30 + [-40] + [10] * 26), population=1e6).plot().axes[-1]
    assert len(drawn(corrected)["Off the scale"].get_offsets()) == 1


def test_the_holdout_shows_the_days_held_out_under_all_three_guesses():
    held = holdout(sirm.fit, totals(np.arange(1, 81)), 10, population=1e6)
    total, daily = held.plot().axes
    assert {"Forecast", "Prediction", "Last week carried forward"} <= set(drawn(total))
    assert drawn(daily)["Data"].get_ydata()[-1] == 80
    assert drawn(daily)["Last week carried forward"].get_ydata().tolist() == [67] * 10


@pytest.mark.parametrize("every", [1, 7])
@pytest.mark.parametrize("size", [1e9, 4], ids=["Poisson", "overdispersed"])
def test_the_band_holds_about_its_share_of_the_reports(size, every):
    means = 200 + 150 * np.sin(np.arange(2101) / 50)
    new = np.random.default_rng(0).negative_binomial(size, size / (size + means))
    seen = totals(new).confirmed[::every]
    band = scatter_band(seen.asfreq("D"), totals(means).confirmed, 0.8)
    limits = band.rolling(every).mean().loc[seen.index]
    assert 0.74 < (seen.diff() / every).between(limits.low, limits.high).mean() < 0.86
