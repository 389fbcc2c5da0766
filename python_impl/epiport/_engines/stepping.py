"""SciPy's solvers under deSolve's names, taken a step at a time so that roots can be watched."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import BDF, LSODA, RK23, RK45, Radau

from epiport._engines.options import SolverOptions
from epiport._engines.roots import RootWatch
from epiport._errors import SolverError
from epiport._parameters import Array

Rates = Callable[[float, Array], Any]

# LSODA uses Adams's formulas until a problem turns stiff. SciPy also has VODE, but in version 1.17
# its BDF is 1% off on Robertson's stiff problem at an rtol of 1e-6.
_SOLVERS: dict[str, Any] = {
    "ode45": RK45,
    "ode23": RK23,
    "radau": Radau,
    **dict.fromkeys(["lsode", "bdf", "vode"], BDF),
    **dict.fromkeys(["lsoda", "lsodar", "adams"], LSODA),
}
_POOLED = ("ode45", "ode23", "radau")  # deSolve adds up their maxsteps over the output times
_LEAST_RTOL = 100 * math.ulp(1.0)  # SciPy's own floor
_ADVICE = {
    "Excess work": "it needs more than maxsteps steps between two output times, "
    "or the solution grows without bound",
    "Excess accuracy": "rtol and atol ask for more digits than a float holds",
    "Illegal input": "rtol and atol are too small for the state, or the rates are not finite",
}


@dataclass(frozen=True)
class Leg:
    """What a solver must know when it solves only a part of the times `whole`, between events.

    With events deSolve's lsoda does not step past the last of those times, and so is `bounded`.
    """

    whole: Array
    bounded: bool = False
    watch: RootWatch | None = None


def gave_up(said: str) -> SolverError:
    """The error for a solver's own message."""
    reason = next((text for key, text in _ADVICE.items() if key in said), said)
    return SolverError(f"the solver gave up: {reason}")


def follow(rates: Rates, start: Array, times: Array, options: SolverOptions, leg: Leg) -> Array:
    """The state at each of `times`, as far as the first root."""
    rows, wanted, taken = [start], times.tolist(), 0
    pooled = options.method in _POOLED
    allowed = options.maxsteps * (len(leg.whole) if pooled else 1)
    steps = _steps(rates, start, times, options, leg)
    if leg.watch:
        leg.watch.begin(wanted[0], start)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "lsoda: ")
        while len(rows) < len(wanted):
            if (taken := taken + 1) > allowed:
                raise gave_up("Excess work")
            reached, state_at = next(steps)
            while len(rows) < len(wanted):
                t = min(wanted[len(rows)], reached)
                if leg.watch and leg.watch.finds_root(t, state_at):
                    return np.array(rows)
                if t < wanted[len(rows)]:
                    break
                rows.append(state_at(t))
                taken = taken if pooled else 0
    return np.array(rows)


def _steps(
    rates: Rates, start: Array, times: Array, options: SolverOptions, leg: Leg
) -> Iterator[tuple[float, Callable[[float], Array]]]:
    """Each step's end, and a function that gives the state at a time within the step."""
    first, end = times[[0, -1]].tolist()
    # SciPy's solvers would never finish on either of these.
    if not np.isfinite(rates(first, start)).all():
        raise gave_up(f"the rates are not finite at time {first:g}")
    if ((start == 0) & (options.atol == 0)).any():
        raise gave_up("an empty class needs an atol above 0")
    kind, rtol = _SOLVERS[options.method], np.maximum(options.rtol, _LEAST_RTOL)
    if kind is LSODA:
        end = float(leg.whole[-1]) if leg.bounded else math.inf
    solver: Any = kind(
        rates,
        first,
        start,
        end,
        rtol=rtol.min() if kind in (BDF, Radau) else rtol,  # these take only one
        atol=options.atol,
        first_step=min(options.hini or 0, end - first) or None,
        max_step=options.hmax or math.inf,
    )
    if kind is LSODA:
        solver.t_bound = float(times[1])  # deSolve sizes the first step by the first output time
    while True:
        try:
            said = solver.step()
        except UserWarning as warning:
            raise gave_up(str(warning)) from None
        except ValueError as error:
            if "infs or NaNs" not in str(error):  # from factorising a Jacobian
                raise
            raise gave_up(f"the rates are not finite near time {solver.t:g}") from None
        if solver.status == "failed":
            raise gave_up(f"at time {solver.t:g}: {said}")
        solver.t_bound, solver.status = end, "running"
        yield solver.t, _interpolant(solver)


def _interpolant(solver: Any) -> Callable[[float], Array]:
    # Where LSODA changes its order, SciPy's interpolation parts from LSODA's own, which deSolve
    # and odeint use. Both are within the tolerance, so either serves if the other is out of reach.
    if (lsoda := getattr(solver, "_lsoda_solver", None)) is None:
        return solver.dense_output()  # type: ignore[no-any-return]
    return lambda t: np.array(solver.y if t == solver.t else lsoda.integrate(t))
