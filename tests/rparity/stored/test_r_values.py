import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from rparity import RCode, RFunction, RList, RTimeSeries
from rparity._r.to_r import to_r
from rparity._r.vector import NA_REAL
from rparity._stored.r_values import as_r

same = RFunction.inline("function(a, b) identical(a, b, num.eq = FALSE)")
rng = np.random.default_rng(0)
HOSTILE = ['"); stop("run', "a\\", "line\nbreak\r", "São 😀", "`", "NA", "", None]


@pytest.mark.parametrize(
    "value",
    [
        rng.normal(size=3000),
        np.round(rng.normal(size=20000) * 1000, 9),
        rng.integers(0, 2**63, 3000, dtype=np.uint64).view(float)[:50].tolist(),
        10.0 ** rng.uniform(-323, 308, 2000),
        [0.0, -0.0, 5e-324, 1e22, 1e23, 1.7976931348623157e308, -math.inf, math.nan, NA_REAL],
        [1, None, -3],
        [True, None],
        1 + 2j,
        b"\x00a",
        np.zeros(0),
        None,
        HOSTILE,
        dict.fromkeys(filter(None, HOSTILE), 1.0),
        pd.Series([1.0], index=["a"]),
        pd.Series([1.0, 2.0], index=["recursive", "b"]),
        np.arange(12.0).reshape(2, 3, 2),
        RList([1, "a", None, {"b": [0.1, 0.2]}]),
        pd.DataFrame(
            {
                "if": pd.Categorical(["b", "a"], ordered=True),
                "day": [dt.date(2020, 3, 1), None],
                "at": pd.to_datetime(["2020-03-01 10:00", None]).tz_localize("America/Sao_Paulo"),
            },
            index=["r", "s"],
        ),
        pd.DataFrame({"x": [0.1, 0.7]}),
        RTimeSeries(np.arange(14.0), start=2020, frequency=12),
        pytest.param(sparse.csr_array(np.eye(3) / 3), marks=pytest.mark.r_package("Matrix")),
    ],
    ids=lambda value: type(value).__name__,
)
def test_r_reads_back_the_very_same_value(value):
    assert same(a=value, b=RCode(as_r(to_r(value, "value")))) is True


def test_plain_numbers_stay_readable():
    assert as_r(to_r([0.1, 2.0, -1e-7, 1234.5], "x")) == "c(0.1, 2, -1e-07, 1234.5)"
