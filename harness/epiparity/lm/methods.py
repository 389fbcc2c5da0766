"""What a fit is asked afterwards: `predict` with each of its options, `vcov` and `confint`."""

import warnings
from functools import partial
from typing import Any

import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, Call
from epiparity.lm import inputs
from epiparity.lm.agreement import COVERED
from epiport import lm
from rparity import RFunction, Tolerance

_in_r = partial(RFunction, source=R_SCRIPTS / "lm_methods.R", origin="original", covers=COVERED)
_ROUNDING = Tolerance(
    rtol=1e-10, relative_to="column", reason="two Householder QRs of a few well-spread columns"
)


def _predict(options: Call, **model: Any) -> Call:
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = lm(**model).predict(**options).reset_index(drop=True)
    return {"found": found, "assumes_variance": any("variance" in str(x.message) for x in caught)}


def _uncertainty(**model: Any) -> dict[str, pd.DataFrame]:
    fit = lm(**model)
    return {"vcov": fit.vcov(), "confint": fit.confint()}


def _fits(*formulas: str) -> st.SearchStrategy[Call]:
    tables = inputs.tables(10, 14).map(lambda table: table[["y", "x", "z.1", "w"]])
    return inputs.fits(st.sampled_from(formulas), tables)  # type: ignore[no-any-return]


@st.composite
def _predictions(draw: st.DrawFn) -> Call:
    """Each option is given or left out. Without new data, R predicts the rows of the fit."""
    fit = draw(_fits("y ~ x + offset(z.1)", "y ~ x + z.1", "y ~ 0 + x + offset(x) + offset(z.1)"))
    optional = {
        "newdata": st.just(fit["data"][:4].assign(x=[0.5, None, 3, 7])),
        "interval": st.sampled_from(["prediction", "confidence"]),
        "level": inputs.LEVELS,
        "se_fit": st.just(True),
    }
    options = draw(st.fixed_dictionaries({}, optional=optional))
    if draw(st.booleans()):
        table: Any = options.get("newdata", fit["data"])
        # R wants a weight for each row that it predicts, and the port for each row of the table.
        if "newdata" in options or table.notna().all(axis=None):
            options["weights"] = [0.5 + k for k in range(len(table))]
    return fit | {"options": options}


# R's default weights differ with and without new data; a row of the fit is missing.
_FIXED = [
    fit | {"data": fit["data"].assign(y=fit["data"]["y"].shift()), "options": options}
    for fit in inputs.weighted_and_not("y ~ x")
    for options in (
        {},
        {"se_fit": True},
        {"interval": "prediction"},
        {"interval": "prediction", "newdata": inputs.NEW},
    )
]
_OTHER_WEIGHTS = {
    "formula": "y ~ x + offset(z)",
    "data": pd.DataFrame(
        {"y": [3, 5, 4, 8], "x": [1, 2, 3, 5], "z": [2, 1, 4, 3], "w": [1, 2, 3, 4]}
    ),
    "weights": "w",
    "options": {"interval": "prediction", "weights": [4, 3, 2, 1]},
}
_PREDICT = BothSides(_predict, _in_r("lm_predict"))
_UNCERTAINTY = BothSides(_uncertainty, _in_r("lm_uncertainty"))

checks = [
    _PREDICT.agree("lm/predict-options", _predictions(), _ROUNDING, *_FIXED, _OTHER_WEIGHTS),
    _UNCERTAINTY.agree("lm/vcov", _fits("y ~ x + z.1", "y ~ x + I(2 * x) + z.1"), _ROUNDING),
]
