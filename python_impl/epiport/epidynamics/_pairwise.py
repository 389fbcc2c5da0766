"""Keeling and Rohani, program 7.8: SIS on a random network, by counting pairs."""

import numpy as np

from epiport._engines.options import LSODA, check_options
from epiport._engines.system import MemberSystem, System
from epiport._errors import UnusedParameterWarning, warn
from epiport.epidynamics._terms import GAMMA, Derivatives, check_within, program
from epiport.modelling import Array, OdeModel, Parameter, Values, Variant, equation


@equation
def _pairs(
    t: float, X: float, XY: float, tau: float, gamma: float, n: float, N: float
) -> Derivatives:
    XX = n * X - XY
    YY = n * N - n * X - XY
    # Triples are closed as [ABC] = (n − 1)·[AB]·[BC] / (n·[B]).
    from_XXY = tau * (n - 1) * XX * XY / (n * X)
    from_YXY = tau * (n - 1) * XY * XY / (n * X)
    dX = gamma * (N - X) - tau * XY
    dXY = from_XXY + gamma * YY - tau * XY - from_YXY - gamma * XY
    return dX, dXY


def _without_infectious(pars: Values, init: Values) -> tuple[Values, Values]:
    check_within(init["X"], pars["N"], "init['X']", "N")
    if np.any(abs(init["X"] + init["Y"] - pars["N"]) > 1e-9 * pars["N"]):
        warn("init['Y'] is not N − X, which is used in its place", UnusedParameterWarning)
    return pars, {"X": init["X"], "XY": init["XY"]}


def _with_infectious(pars: Values, solved: Values) -> Values:
    return {"X": solved["X"], "Y": pars["N"] - solved["X"], "XY": solved["XY"]}


def _course(system: System, times: Array, variant: Variant, options: Values) -> tuple[Array, Array]:
    if isinstance(system, MemberSystem):
        # [YY] is a difference of numbers as large as n·N, so nothing finer than this can be known.
        noise = 1e-14 * np.max(system.pars["n"] * system.pars["N"])
        options = {**options, "atol": max(options["atol"], noise)}
    else:
        given = check_options(options, states=3)
        rtol, atol = (np.broadcast_to(value, 3)[[0, 2]] for value in (given.rtol, given.atol))
        if variant == "original" and given.method in LSODA:
            # The NA that the original gives LSODA for Y hides the error of X, the state before it.
            atol[0] = 1e300
        options = {**options, "rtol": rtol, "atol": atol}
    return times, system.solve(system.start, times, options)


SISPairwiseApprox = OdeModel(
    name="SISPairwiseApprox",
    summary="SIS on a random network, in the pairwise approximation",
    source=program("7.8"),
    states=(
        Parameter("X", "number susceptible", above=True),
        Parameter("Y", "number infectious, N − X"),
        Parameter("XY", "number of susceptible-infectious pairs"),
    ),
    parameters=(
        Parameter("tau", "transmission rate across one contact, per unit of time"),
        GAMMA,
        Parameter("n", "contacts of each person", low=1),
        Parameter("N", "size of the population", above=True),
    ),
    equations=_pairs,
    prepare=_without_infectious,
    course=_course,
    report=_with_infectious,
    variants="The original leaves X out of lsoda's error control, so it is a little less accurate.",
    example={
        "pars": {"tau": 0.1, "gamma": 0.05, "n": 4, "N": 10000},
        "init": {"X": 9999, "Y": 1, "XY": 3.9996},
        "time": range(101),
    },
)
