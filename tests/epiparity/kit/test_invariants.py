"""The shared claims hold of a sound table, and fail on each way of spoiling it."""

import numpy as np
import pandas as pd
import pytest

from epiparity._kit.invariants import conserved, never_negative
from epiparity._kit.sides import BothSides
from epiparity._kit.tolerances import EXACT

WHOLE = {"S": 9.0, "I": 1.0}
CASES_ONLY = {"I": 1.0}


def holds(claim, init, time, S, I):
    table = pd.DataFrame({"time": time, "S": S, "I": I}, dtype=float)
    check = BothSides(lambda init: table).hold("claim", claim, None, EXACT, {"init": init})
    return check.run(diagnose=False).passed


@pytest.mark.parametrize(
    ("init", "time", "S", "I", "expected"),
    [
        pytest.param(WHOLE, [0, 1], [9, 7], [1, 3], True, id="kept"),
        pytest.param(WHOLE, [0, 0], [9, 7], [1, 3], True, id="two events at one time"),
        pytest.param({"I": 1, "N": 10}, [0, 1], [9, 7], [1, 3], True, id="N given"),
        pytest.param(CASES_ONLY, [0, 0, 1, 1], [9, 5, 4, 8], [1, 0, 2, 1], True, id="moved"),
        pytest.param(WHOLE, [0, 1], [9, 7], [1, 2], False, id="one lost"),
        pytest.param(WHOLE, [0, 1], [8, 6], [1, 3], False, id="lost before the first row"),
        pytest.param(WHOLE, [0, 1], [9, 10], [1, np.nan], False, id="missing"),
        pytest.param(CASES_ONLY, [0, 0, 1, 1], [9, 5, 4, 8], [1, 0, 2, 0], False, id="place lost"),
        pytest.param(CASES_ONLY, [0, 1], [9, 10], [1, np.nan], False, id="missing in a place"),
        pytest.param(CASES_ONLY, [0, 1], [9, 9], [np.nan] * 2, False, id="missing throughout"),
    ],
)
def test_conserved(init, time, S, I, expected):
    assert holds(conserved, init, time, S, I) is expected


@pytest.mark.parametrize(("last", "expected"), [(0, True), (-1e-300, False), (np.nan, False)])
def test_never_negative(last, expected):
    assert holds(never_negative, WHOLE, [0, 1], [9, 10], [1, last]) is expected
