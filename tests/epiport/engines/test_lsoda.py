import math

import pytest

from epiport import SolverError
from epiport._engines.lsoda import solve_pair
from epiport._engines.options import SolverOptions


def rotation(x, y):
    return -y, x


def van_der_pol(x, y):
    return y, 100 * (1 - x * x) * y - x


@pytest.mark.parametrize("end", [10.0, -10.0])
def test_it_solves_in_either_direction(end):
    state, finished = solve_pair(rotation, [1, 0], [0, end], SolverOptions(rtol=1e-11, atol=1e-11))
    assert finished
    assert state == pytest.approx((math.cos(end), math.sin(end)), abs=1e-8)


@pytest.mark.parametrize(
    ("rates", "end", "in_r"),
    [
        (rotation, 30.0, (0.30850914678836594, -1.9759748698987143)),
        (van_der_pol, 90.0, (-1.9413259703935255, 0.0070114118584009748)),
    ],
)
def test_it_takes_the_steps_of_desolve(rates, end, in_r):
    """The numbers are deSolve 1.34's. On the stiff problem SciPy's LSODA is 3e-6 away from them."""
    assert solve_pair(rates, [2, 0], [0, end], SolverOptions())[0] == pytest.approx(in_r, abs=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (SolverOptions(maxsteps=3), "maxsteps = 3"),
        (SolverOptions(rtol=0.0, atol=0.0), "gave up"),
        (SolverOptions(rtol=1e-30, atol=1e-30), "more than floats can hold"),
    ],
)
def test_it_raises_when_it_gives_up(options, message):
    with pytest.raises(SolverError, match=message):
        solve_pair(rotation, [1, 1], [0, 10], options)
