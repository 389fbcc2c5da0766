"""The edges of what the solver accepts, and of when it gives up."""

import math

import numpy as np
import pytest

from epiport import InputError, SolverError
from epiport._engines.solver import integrate, integrate_past_underflow


def decay(t, y):
    return -y


def euler(times, **options):
    return integrate(decay, [1], np.array(times, dtype=float), method="euler", **options)


@pytest.mark.parametrize(
    "options", [{"rtol": math.inf}, {"atol": None}, {"hmax": -1}, {"hmax": np.ones(2)}], ids=str
)
def test_a_tolerance_is_never_infinite_or_none_and_hmax_too_is_checked(options):
    with pytest.raises(InputError, match=next(iter(options))):
        euler([0, 1], **options)


def test_fixed_steps_pool_the_allowance_of_all_the_times():
    assert len(euler([10, 10.5, 13], hini=0.5, maxsteps=2)) == 3
    with pytest.raises(SolverError, match=r"needs 7 steps of 0\.5, more than maxsteps = 2"):
        euler([10, 10.5, 13.5], hini=0.5, maxsteps=2)
    with pytest.raises(SolverError, match="maxsteps = 5000 "):
        euler([0, 1], hini=1e-5)


@pytest.mark.parametrize(
    "times", [[2**53 - 4, 2**53 - 2, 2**53], [-(2**53) - 4, -(2**53) + 2, -(2**53) + 4]]
)
def test_a_step_that_is_lost_in_rounding_at_either_end_is_refused(times):
    with pytest.raises(SolverError, match="too small to change times"):
        euler(times, hini=1)


def test_the_first_time_at_which_any_state_is_not_finite_is_named():
    with pytest.raises(SolverError, match="not finite at time 2"):
        integrate(lambda t, y: y * [0, 1e200], [1, 1], np.arange(4.0), method="euler")


def test_a_second_try_counts_only_what_has_underflowed_as_empty():
    def fragile(t, y):
        return [math.inf if y[0] else 0, y[1]]

    start, times = np.array([1e-300, -1]), np.array([0.0, 1])
    assert integrate_past_underflow(fragile, start, times, method="euler")[1, 1] == -2
