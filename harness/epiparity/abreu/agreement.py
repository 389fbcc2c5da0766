"""The fit and the quantities derived from it, against our R version."""

from functools import partial
from typing import Any

import pandas as pd

from epiparity._kit.case_series import counts_for_r, fit_results
from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, quietly, table_of
from epiparity.abreu import counts
from epiparity.abreu.inputs import FITS, QUANTITIES, SERIES
from epiparity.epidynamics.agreement.sides import original
from epiport import UnusedParameterWarning, epidynamics, growth
from rparity import Check, RFunction, Tolerance


def _quantities(growth_rate: float, gamma: float, S: float, R: float, I0: float, t: float) -> Any:
    beta = growth.transmission_rate(growth_rate, gamma=gamma)
    r0 = growth.reproduction_number(beta=beta, gamma=gamma)
    return {
        "beta": beta,
        "r0": r0,
        "effective": growth.effective_reproduction_number(r0, susceptible=S),
        "vaccination_threshold": growth.vaccination_threshold(r0),
        "susceptible": growth.remaining_susceptible(R, r0=r0, s0=S),
        "infectious": growth.early_infectious(t, beta=beta, gamma=gamma, i0=I0),
        "doubling_time": growth.doubling_time(growth_rate),
    }


_in_r = partial(RFunction, source=R_SCRIPTS / "abreu.R")
FIT = BothSides(
    partial(fit_results, growth.fit, method="published"),
    _in_r("fit_growth"),
    to_reference=partial(counts_for_r, columns=("confirmed",)),
)
DERIVED = BothSides(_quantities, _in_r("derived_quantities"))
# The paper passes a `mu` that SIR does not have.
SIR = BothSides(quietly(table_of(epidynamics.SIR), UnusedParameterWarning), original("SIR"))

_TWO_QRS = Tolerance(
    rtol=1e-9, atol=1e-12, reason="one regression, by two QRs; a limit may be near zero"
)
_ROUNDING = Tolerance(rtol=1e-13, atol=1e-300, reason="the same few operations, but for exp")


def verify_fit(data: pd.DataFrame, **options: Any) -> list[Check]:
    """Checks that repeat ``epiport.growth.fit(data, **options)`` in R."""
    by_counts = quietly(growth.fit)(data, **options).method == "counts"
    sides, tolerance = (counts.FIT, counts.SEARCHED) if by_counts else (FIT, _TWO_QRS)
    options.pop("method", None)
    return [sides.agree("fit/growth", None, tolerance, {"data": data, **options}, record=False)]


checks = [
    FIT.agree("abreu/fit", FITS, _TWO_QRS, {"data": SERIES}),
    DERIVED.agree("abreu/quantities", QUANTITIES, _ROUNDING),
]
