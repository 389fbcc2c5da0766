"""What `epiport fit --verify` takes from the Abreu and Costa suites."""

from dataclasses import replace

import pandas as pd
import pytest

from epiparity import abreu, costa

# Synthetic, with a leading zero, a gap, a fall and no deaths yet.
COUNTS = pd.DataFrame(
    {"confirmed": [0, 3, 5, 9, None, 24, 23, 51, 60, 66, 71], "deaths": 0},
    pd.date_range("2020-03-01", periods=11),
)


@pytest.mark.parametrize("method", [None, "published", "counts"])
@pytest.mark.parametrize(
    ("suite", "options"), [(abreu, {"gamma": 0.2}), (costa, {"free_start": True, "decay": 0.1})]
)
def test_verify_fit_agrees_on_untidy_data_and_notices_a_wrong_count(suite, options, method):
    (check,) = suite.verify_fit(COUNTS, method=method, **options)
    result = check.run()
    assert result.passed, str(result)
    wrong = replace(check, port=lambda data, **rest: check.port(data.replace(60, 61), **rest))
    assert not wrong.run(diagnose=False).passed
