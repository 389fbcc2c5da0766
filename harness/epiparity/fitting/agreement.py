"""The estimates, their intervals and the likelihood, on both sides."""

from typing import Any

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, Call, quietly
from epiparity.fitting import inputs
from rparity import RFunction, Tolerance

IN_R = RFunction("fit_epidemic", source=R_SCRIPTS / "fitting.R", requires=["deSolve"], timeout=120)
SEARCHED = Tolerance(
    rtol=1e-4,
    reason="each side searches on solutions that are good to 1e-8, which fixes a maximum's "
    "position to about 1e-4 of a standard error, and that may be a third of the estimate",
)


@quietly
def fit_epidemic(incidence: bool, **call: Any) -> Call:
    """As in fitting.R."""
    series: Call = {"incidence": {"y": "beta * S * I"}} if incidence else {"observe": {"y": "I"}}
    fit = inputs.model_of(call["init"]).fit(**series, **call)
    limits = {name: fit.estimates[name].to_numpy() for name in fit.estimates.columns}
    return limits | {"log_likelihood": fit.log_likelihood, "aic": fit.aic}


FIT = BothSides(fit_epidemic, IN_R)

_SCHOOL = [inputs.SCHOOL | {"family": family} for family in inputs.FAMILIES]

# R takes seconds for each, so more epidemics are left to the deep suite.
checks = [
    FIT.agree("fitting/school", None, SEARCHED, *_SCHOOL),
    FIT.agree("fitting/epidemics", None, SEARCHED, *inputs.SEEDED),
]
