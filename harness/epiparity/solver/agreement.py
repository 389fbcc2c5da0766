"""The port beside deSolve. With lsoda, euler and rk4 it takes deSolve's very steps, so an option
that is misread shows in the result. Other methods are held to the tolerance asked for."""

import math
from functools import partial
from typing import Any

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.ode_events import with_event_times
from epiparity._kit.sides import BothSides, Call, quietly
from epiparity._kit.tolerances import as_asked
from epiparity.solver import inputs
from epiport import KnownFaultWarning, UnusedParameterWarning
from epiport.modelling import OdeModel, Parameter
from rparity import RFunction, Tolerance

_SAME_STEPS = Tolerance(rtol=1e-11, reason="the same few steps, so only rounding differs")


def _seasonal(t: float, S: float, I: float, beta: float, gamma: float) -> tuple[float, float]:
    infections = beta * (1 + math.sin(t) / 2) * S * I
    return -infections, infections - gamma * I


def _solve(
    defaults: Call | None = None, levels: Call | None = None, move: Call | None = None, **call: Any
) -> Any:
    """As solver.R, which explains the arguments."""

    def moving(t: float, y: Any, pars: Call) -> Any:
        assert move
        y[move["state"]] *= 1 - move["share"]
        return y

    if levels:
        call["rootfunc"] = lambda t, y, pars: [y[name] - level for name, level in levels.items()]
    if move:
        call["events"] = {**call["events"], "func": moving}
    model = OdeModel(
        name="Seasonal",
        # As in deSolve, one long step of euler may take a state below 0.
        states=tuple(Parameter(name, "a class", low=-math.inf) for name in "SI"),
        parameters=(Parameter("beta", "transmission"), Parameter("gamma", "recovery")),
        equations=_seasonal,
        solver=defaults or {},
    )
    run = model(**call)
    if run.roots is None:
        return run.results
    return {"results": run.results, "roots": run.roots["time"].reset_index()}


def _past_roots(**call: Any) -> Tolerance:
    """The two place a root about 1e-14 apart, and that can change the steps taken from there."""
    return as_asked(**call) if "root" in call.get("events", {}) else _SAME_STEPS


def _without_repeats(call: Call) -> Call:
    """deSolve adds the events' times itself, but one that they share it adds several times."""
    table = call.get("events", {}).get("data")
    return call if table is None or table["time"].is_unique else with_event_times(call)


def _where_desolve_can(call: Call) -> Call:
    """deSolve finds roots only with lsoda and lsode's family, and radau's roots and events come
    at the wrong time. For those calls the port's method is held to deSolve's lsoda."""
    able = ("lsode", "bdf", "adams", *(() if "levels" in call else ("ode45", "ode23", "vode")))
    return _without_repeats(call if call["method"] in able else call | {"method": "lsoda"})


# Our R here only hands the options to deSolve, so the reference is the original.
_in_r = partial(RFunction, source=R_SCRIPTS / "solver.R", origin="original")
AS_IT_IS = BothSides(_solve, _in_r("solve_with_options"))
_SOLVER = BothSides(
    quietly(quietly(_solve, UnusedParameterWarning), KnownFaultWarning),
    _in_r("solve_or_refuse"),
    to_reference=_without_repeats,
)

checks = [
    _SOLVER.agree("solver/lsoda", inputs.LSODA, _SAME_STEPS, *inputs.LSODA_EDGES),
    _SOLVER.agree("solver/fixed-steps", inputs.FIXED_STEPS, _SAME_STEPS, *inputs.BOTH_STEP_SIZES),
    _SOLVER.agree("solver/defaults", inputs.OVER_DEFAULTS, _SAME_STEPS, inputs.BOTH_TOLERANCES),
    _SOLVER.agree("solver/events", inputs.EVENTS, _SAME_STEPS, *inputs.EVENT_EDGES),
    _SOLVER.agree("solver/roots", inputs.ROOTS, _past_roots, *inputs.ROOT_EDGES),
    _SOLVER.agree("solver/other-methods", inputs.OTHER_METHODS, as_asked, *inputs.EACH_METHOD),
    _SOLVER.agree(
        "solver/other-methods/interrupted",
        inputs.OTHERS_INTERRUPTED,
        as_asked,
        *inputs.EACH_INTERRUPTED,
        to_reference=_where_desolve_can,
    ),
]
