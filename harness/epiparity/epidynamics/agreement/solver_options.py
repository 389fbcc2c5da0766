"""The deterministic ports against the original, with deSolve's other methods, events and roots.

Each example names its model, since one engine handles these options for them all.
"""

from typing import Any

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.ode_events import with_event_times
from epiparity._kit.sides import BothSides, Call, quietly
from epiparity._kit.tolerances import as_asked
from epiparity.epidynamics.agreement.excuse import desolve_misses, last_bit_decides
from epiparity.epidynamics.agreement.sides import SAME_STEPS, our_version, port
from epiparity.epidynamics.inputs import solver_options as inputs
from epiport import KnownFaultWarning
from rparity import RCode, RFunction

_ORIGINAL = RFunction(
    "original_by_name",
    source=R_SCRIPTS / "epidynamics_original.R",
    origin="original",
    requires=["EpiDynamics"],
    fallback=our_version("by_name"),
)


def _in_python(model: str, stop_at: Call | None = None, **call: Any) -> Any:
    if stop_at:
        [(name, level)] = stop_at.items()
        call["rootfunc"] = lambda t, y, pars: y[name] - level
    return quietly(port(model), KnownFaultWarning)(**call)


def _in_r(call: Call) -> Call:
    call = dict(with_event_times(call))
    # With events at negative times, deSolve's vode can reject the very time that it has stepped
    # to. There the port is held to lsode, which has the same formulas.
    if call.get("method") == "vode" and "events" in call and min(call.get("time", [0])) < 0:
        call["method"] = "lsode"
    for name, level in call.pop("stop_at", {}).items():
        # One original gives deSolve its states without names, in the order of `init`.
        state = f"if (is.null(names(y))) {[*call['init'], name].index(name) + 1} else '{name}'"
        call["rootfunc"] = RCode(f"function(t, y, p) y[[{state}]] - {level.hex()}")
    return call


def _original(**call: Any) -> Any:
    return _ORIGINAL(**_in_r(call))


_ANY_METHOD = BothSides(
    _in_python, _ORIGINAL, to_reference=_in_r, excuse=desolve_misses(_in_python, _original)
)
_STEP_FOR_STEP = BothSides(
    _in_python, _ORIGINAL, to_reference=_in_r, excuse=last_bit_decides(_in_python, _original)
)

checks = [
    _ANY_METHOD.agree("epidynamics/solver/methods", inputs.other_methods(), as_asked),
    _STEP_FOR_STEP.agree("epidynamics/solver/events", inputs.events(), SAME_STEPS),
    _STEP_FOR_STEP.agree("epidynamics/solver/roots", inputs.roots(), SAME_STEPS),
]
