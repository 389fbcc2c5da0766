"""Generated fits seldom reach the far tails, so these are swept down to where they underflow."""

import numpy as np
import pytest

from epiparity.lm.agreement import P_VALUE
from epiport._lm._inference import chi_squared_test, f_test, t_test
from rparity import RFunction

STATISTICS = np.geomspace(0.01, 1e30, 20_000)


def assert_same_tail(ours, r_code, **degrees):
    theirs = RFunction.inline(f"function(x, {', '.join(degrees)}) {r_code}")(STATISTICS, **degrees)
    assert ((theirs > 1e-230) & (theirs < 1e-200)).any()
    assert theirs[-1] == 0
    np.testing.assert_allclose(ours, theirs, rtol=P_VALUE.rtol, atol=P_VALUE.atol)


@pytest.mark.parametrize("df", [1, 2, 5, 30, 1000])
def test_chi_squared(df):
    ours = chi_squared_test(STATISTICS, np.float64(df))
    assert_same_tail(ours, "pchisq(x, df, lower.tail = FALSE)", df=df)


@pytest.mark.parametrize("df", [25, 50, 1000, 10**6])
def test_t(df):
    assert_same_tail(t_test(STATISTICS, 1, df)[1], "2 * pt(-x, df)", df=df)


@pytest.mark.parametrize("residual", [50, 1000, 10**4, 10**6])
@pytest.mark.parametrize("df", [1, 2, 3, 20, 39, 78, 79, 500])
def test_f(df, residual):
    ours = f_test(STATISTICS * df, df, 1, residual)[1]
    assert_same_tail(ours, "pf(x, df, residual, lower.tail = FALSE)", df=df, residual=residual)
