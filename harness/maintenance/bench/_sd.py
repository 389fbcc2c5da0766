"""One test of `sd` in two forms: as a check, and written by hand with Hypothesis and rpy2.

Run as a script, it prints the seconds that one example takes in each. It has a process to itself,
since the hand-written form loads R into it for good.
"""

import math
import statistics
import time
from collections.abc import Callable

import hypothesis
import numpy as np
from hypothesis import strategies as st

from rparity import Check, RFunction, Tolerance

_EXAMPLES, _ROUNDS = 500, 9
_INPUTS = st.fixed_dictionaries({"x": st.lists(st.floats(-1e3, 1e3), min_size=2)})


def _port(x: list[float]) -> float:
    return float(np.std(x, ddof=1))


def _as_a_check() -> Callable[[], None]:
    check = Check("sd", RFunction("stats::sd"), _port, _INPUTS, Tolerance(rtol=1e-9, atol=1e-12))

    def test() -> None:
        result = check.run(examples=_EXAMPLES, remember=False)
        assert result.passed
        assert result.coverage

    return test


def _by_hand() -> Callable[[], None]:
    from rpy2 import robjects

    sd = robjects.r["sd"]

    @hypothesis.seed(0)
    @hypothesis.settings(max_examples=_EXAMPLES, database=None, deadline=None)
    @hypothesis.given(_INPUTS)
    def test(inputs: dict[str, list[float]]) -> None:
        expected = sd(robjects.FloatVector(inputs["x"]))[0]
        assert math.isclose(_port(**inputs), expected, rel_tol=1e-9, abs_tol=1e-12)

    return test


def _seconds(test: Callable[[], None]) -> float:
    start = time.perf_counter()
    test()
    return (time.perf_counter() - start) / _EXAMPLES


if __name__ == "__main__":
    tests = _as_a_check(), _by_hand()
    # They take turns, so that a change in the machine's load falls on both.
    rounds = [[_seconds(test) for test in tests] for _ in range(_ROUNDS)]
    print(*map(statistics.median, zip(*rounds, strict=True)))
