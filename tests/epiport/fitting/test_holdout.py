"""A hold-out test scores the prediction that users are told to quote."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from epiport import growth, holdout, logistic, sirm

pytestmark = pytest.mark.filterwarnings("ignore::epiport.DataWarning")

WAVE = pd.DataFrame(
    {"confirmed": logistic.cases(range(80), a=0.11, b=6e-6, u0=6).round()},
    pd.date_range("2021-01-01", periods=80),
)


@pytest.mark.parametrize("fit", [growth.fit, logistic.fit, partial(sirm.fit, population=1e6)])
def test_the_error_is_that_of_predict_on_the_days_with_a_count(fit):
    data = WAVE.drop(WAVE.index[-3])
    held = holdout(fit, data, 14)
    misses = (fit(data[:66]).predict(14) - data).confirmed.dropna()
    assert len(misses) == 13
    assert held.prediction_error == pytest.approx(np.sqrt(np.mean(misses**2)))


def test_the_summary_judges_the_prediction_and_the_model_apart():
    """Near a wave's peak, holding the last contagion rate overshoots where `predict` does not."""
    held = holdout(sirm.fit, WAVE, 14, population=1e6)
    model, baseline = held.errors.loc["confirmed"]
    assert held.prediction_error < baseline < model
    assert f"prediction misses by {held.prediction_error:,.1f}, which is better" in held.summary()
    assert f"model misses by {model:,.1f}, which is worse" in held.summary()
