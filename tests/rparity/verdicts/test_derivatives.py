"""The forms in which a port may return what a deSolve model does."""

import numpy as np
import pandas as pd
import pytest

from rparity import Check

MODEL = "f <- function(t, y) list(c(-y[['S']], y[['S']] - y[['I']]), all = sum(y))"


@pytest.mark.parametrize(
    ("form", "compared"),
    [
        (lambda s, i: [s, i], 1),
        (lambda s, i: np.array([s, i]), 1),
        (lambda s, i: [[s, i]], 1),
        (lambda s, i: {"dI": i, "dS": s}, 1),
        (lambda s, i: pd.Series({"I": i, "S": s}), 1),
        (lambda s, i: ([s, i], 5.0), 2),
        (lambda s, i: ([s, i], {"all": 5.0}), 2),
        (lambda s, i: {"all": 5.0, "dy": [s, i]}, 2),
    ],
)
def test_each_derivative_goes_by_its_state(r, form, compared):
    def run(*derivatives):
        examples = [{"t": 0, "y": pd.Series({"S": 3.0, "I": 2.0})}]
        port = lambda t, y: form(*derivatives)  # noqa: E731
        return Check("c", r(MODEL), port, examples=examples, states="y").run(diagnose=False)

    right = run(-3.0, 1.0)
    assert (right.status, len(right.outputs.compared)) == ("passed", compared)
    assert "result['derivatives']['dI/dt']" in run(-3.0, 2.0).message
