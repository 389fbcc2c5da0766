"""Where deSolve's events and roots go wrong, and the port does not follow it."""

from epiparity._kit.tolerances import as_asked
from epiparity.solver import inputs
from epiparity.solver.agreement import AS_IT_IS

checks = [
    AS_IT_IS.differ(f"solver/fault/{name}", as_asked(), example, shows=shows, reason=reason)
    for name, example, shows, reason in (
        (
            "repeated-rows",
            inputs.REPEATED_ROWS,
            "shape",
            "with an event off the output times, deSolve repeats a time for each event that it has",
        ),
        (
            "negative-times",
            inputs.BEFORE_ZERO,
            "shape",
            "with an event off the output times, deSolve drops negative times, the start included",
        ),
        (
            "averaged-events",
            inputs.TIED_EVENTS,
            "values",
            "without ties = 'ordered', deSolve may average the events of one state and time",
        ),
        (
            "overflow",
            inputs.OVERFLOW,
            "port-error",
            "where fixed steps are too long after an event, deSolve returns infinities and NaN",
        ),
        (
            "radau-root",
            inputs.RADAU_ROOT,
            "values",
            "deSolve's radau reports the state at a root with the time at which its step ends",
        ),
        (
            "radau-event",
            inputs.RADAU_EVENT,
            "values",
            "deSolve's radau may give a row after an event as if the event had not happened",
        ),
    )
]
