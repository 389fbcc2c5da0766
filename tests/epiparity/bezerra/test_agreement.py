from dataclasses import replace

import pandas as pd
import pytest

from epiparity.bezerra import verify_fit
from epiparity.bezerra.agreement import fits
from epiparity.bezerra.inputs import THREE_WEEKS
from epiport.sirm import _calibration

COUNTS = pd.DataFrame(
    {name: THREE_WEEKS[name] for name in ("confirmed", "deaths")},
    pd.date_range("2020-05-07", periods=22),
)


def verify(counts, **options):
    (check,) = verify_fit(counts, **options)
    return check.run(diagnose=False)


@pytest.mark.parametrize("method", ["calibrated", "published"])
@pytest.mark.parametrize(
    ("counts", "options"),
    [(COUNTS, {}), (COUNTS[["confirmed"]], {"active": 20}), (COUNTS, {"lethality": 0.1})],
    ids=["both counts", "cases alone", "constant lethality"],
)
def test_r_confirms_a_users_fit(counts, options, method):
    result = verify(counts, preset="Itabaiana", method=method, **options)
    assert result.passed, str(result)
    assert result.examples == 1


def test_r_finds_better_rates_than_a_search_that_stopped_early(monkeypatch):
    monkeypatch.setattr(_calibration, "_SETTLED", 0.5)
    result = verify(COUNTS, population=2000)
    assert not result.passed
    assert "least" in str(result)


def test_r_notices_a_series_that_is_not_the_solution(monkeypatch):
    fit = fits.quiet_fit

    def flattering(data, **options):
        honest = fit(data, **options)
        counts = honest.data.confirmed.fillna(honest.series.confirmed)
        return replace(honest, series=honest.series.assign(confirmed=counts))

    monkeypatch.setattr(fits, "quiet_fit", flattering)
    result = verify(COUNTS, population=2000)
    assert not result.passed
    assert "confirmed" in str(result)
