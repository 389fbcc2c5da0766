"""The closed forms against their ODE in R and in SciPy, and the fit against R's `nls`."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import odeint

from epiparity._kit.case_series import counts_for_r, fit_results
from epiparity._kit.locations import R_SCRIPTS, without_data
from epiparity._kit.sides import BothSides, quietly
from epiparity.costa import counts, inputs
from epiport import logistic
from rparity import Check, RFunction, Tolerance


def _curves(t: Any, u0: float, v0: float, **pars: float) -> pd.DataFrame:
    return logistic.logistic(pars, {"cases": u0, "deaths": v0}, t).results


def _totals(**arguments: Any) -> pd.DataFrame:
    return _curves(**arguments)[["time", "cases", "deaths"]]


def integrated(
    t: Any, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> pd.DataFrame:
    rate = a / 2 if decay is None else decay

    def rates(state: Any, t: float) -> tuple[float, float]:
        u = state[0]
        return u * (a - b * u), k0 * np.exp(-rate * t) * u  # (2), (4)

    u, v = odeint(rates, [u0, v0], t, rtol=1e-13, atol=1e-14, mxstep=10**5).T
    return pd.DataFrame({"time": t, "cases": u, "deaths": v})


def _landmarks(a: float, b: float, u0: float, v0: float, **of_deaths: float) -> dict[str, Any]:
    return {
        "peak_cases": list(logistic.peak_cases(a=a, b=b, u0=u0)),
        "peak_deaths": list(logistic.peak_deaths(a=a, b=b, u0=u0, **of_deaths)),
        "final_cases": logistic.final_cases(a=a, b=b, u0=u0),
        "final_deaths": logistic.final_deaths(a=a, b=b, u0=u0, v0=v0, **of_deaths),
    }


def _fit(data: pd.DataFrame, **options: Any) -> dict[str, Any]:
    found = fit_results(logistic.fit, data, method="published", **options)
    for checked_elsewhere in ("peak_daily_cases", "final_deaths"):  # in costa/peaks-and-limits
        found.pop(checked_elsewhere, None)
    # The final size itself is unbounded as b nears 0, so no tolerance would suit it.
    found["inverse_final_cases"] = 1 / found.pop("final_cases")[[0, 2, 1]]
    return found


_in_r = partial(RFunction, source=R_SCRIPTS / "costa.R")
PRINTED_FORM = BothSides(_totals, _in_r("printed_curves"))
CURVES = BothSides(_curves, _in_r("integrated_curves"))
_IN_SCIPY = BothSides(_totals, integrated)
LANDMARKS = BothSides(_landmarks, _in_r("landmarks"))
_fits = partial(
    BothSides,
    _fit,
    _in_r("fit_logistic"),
    to_reference=partial(counts_for_r, columns=("confirmed", "deaths")),
)
REAL_FIT = _fits(skip=without_data())

CANCELLING = Tolerance(rtol=1e-11, reason="as printed, equation 6 subtracts two close arctangents")
_SEARCHED = Tolerance(rtol=1e-9, atol=1e-9, reason="R finds them by root search and quadrature")
SOLVER = Tolerance(rtol=1e-8, reason="the solver's error, at rtol = 1e-13 a step")
_WITH_DAILY = {
    "*": SOLVER,
    "daily_cases": Tolerance(
        rtol=1e-7,
        atol=1e-8,
        relative_to="column",
        reason="R's u·(a − b·u) is the solver's error alone once u has reached a/b",
    ),
}
_NLS = Tolerance(
    rtol=1e-5,
    relative_to="column",
    reason="nls stops when the sum of squares does, which leaves about half the digits",
)


def verify_fit(data: pd.DataFrame, **options: Any) -> list[Check]:
    """Checks that repeat ``epiport.logistic.fit(data, **options)`` in R."""
    by_counts = quietly(logistic.fit)(data, **options).method == "counts"
    sides, tolerance = (counts.FIT, counts.SEARCHED) if by_counts else (_fits(), _NLS)
    options.pop("method", None)
    return [sides.agree("fit/logistic", None, tolerance, {"data": data, **options}, record=False)]


checks = [
    PRINTED_FORM.agree("costa/printed-form", inputs.AS_THE_PAPER, CANCELLING, inputs.EXAMPLE),
    CURVES.agree("costa/arctan/r", inputs.ARCTAN, _WITH_DAILY, *inputs.EDGES),
    _IN_SCIPY.agree("costa/arctan/scipy", inputs.ARCTAN, SOLVER, *inputs.EDGES),
    CURVES.agree("costa/any-decay/r", inputs.ANY_DECAY, _WITH_DAILY, *inputs.DECAY_EDGES),
    _IN_SCIPY.agree("costa/any-decay/scipy", inputs.ANY_DECAY, SOLVER, *inputs.DECAY_EDGES),
    LANDMARKS.agree("costa/peaks-and-limits", inputs.WITH_A_PEAK, _SEARCHED, *inputs.PEAK_EDGES),
    _fits().agree("costa/fit", inputs.FITS, _NLS),
]
