"""Solves a population in strata, keeping only the sums that the caller asked for."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from epiport._errors import SolverError
from epiport._parameters import Array, Parameter, Variant
from epiport.regional import _equations
from epiport.regional._movement import Movement

Rates = Callable[[Array], Array]

_RTOL = Parameter("rtol", "relative error allowed in a step", low=1e-13, high=1e-2)
_ATOL = Parameter("atol", "absolute error allowed in a step, in persons", above=True)
_MAXSTEPS = Parameter("maxsteps", "most steps in the whole run", low=1, whole=True)


def rates_of_change(
    pars: Mapping[str, Any], mixing: Array, movement: Movement | None, variant: Variant
) -> Rates:
    """dX/dt as a function of X, classes by ages by regions. SEIR if `pars` has `a`, else SIR."""
    within: Callable[..., Any] = _equations.seir if "a" in pars else _equations.sir
    rates = {name: pars[name] for name in ("gamma", "mu_eq", "mu_cov", "a") if name in pars}
    births_in = {
        "corrected": _equations.births_from_everyone,
        "original": _equations.births_from_the_youngest,
    }[variant]

    def change(X: Array) -> Array:
        N = X.sum(axis=0)
        force = _equations.force_of_infection(X[-2], N, pars["beta"], mixing)
        births = np.zeros_like(N)
        births[0] = births_in(N, pars["Lambda"])
        dX = _equations.net_flux(X, movement.xi, movement.f) if movement else np.zeros_like(X)
        for total, local in zip(dX, within(*X, force, births, **rates), strict=True):
            total += local
        return dX

    return change


def solve(
    rates: Rates,
    start: Array,
    times: Array,
    summed: tuple[int, ...],
    *,
    rtol: float,
    atol: float,
    maxsteps: int,
) -> Array:
    """Classes by times by regions by ages, with the `summed` axes of the state cut to length 1.

    The method is explicit (Dormand and Prince's, of order 8): an implicit one would need a
    Jacobian of 11 GB for Brazil's microregions, and epidemics are not stiff.
    """
    rtol, atol, maxsteps = _RTOL.check(rtol), _ATOL.check(atol), _MAXSTEPS.check(maxsteps)

    def kept(y: Array) -> Array:
        return y.reshape(start.shape).sum(axis=summed, keepdims=True).swapaxes(1, 2)

    first = kept(start)
    out = np.empty((len(start), len(times), *first.shape[1:]))
    out[:, 0] = first
    done = 1
    with np.errstate(over="ignore", invalid="ignore"):  # a step that overflows is tried shorter
        stepper = DOP853(
            lambda t, y: rates(y.reshape(start.shape)).ravel(),
            times[0],
            start.ravel(),
            times[-1],
            rtol=rtol,
            atol=atol,
        )
        try:
            for _ in range(maxsteps):
                if reason := stepper.step():
                    raise SolverError(f"the solver gave up at time {stepper.t:g}: {reason}")
                if times[done] <= stepper.t:
                    between = stepper.dense_output()
                    reached = int(np.searchsorted(times, stepper.t, side="right"))
                    for k in range(done, reached):
                        out[:, k] = kept(between(times[k]))
                        if not np.isfinite(out[:, k]).all():
                            raise SolverError(f"the solution is not finite at time {times[k]:g}")
                    done = reached
                if done == len(times):
                    return out
            raise SolverError(
                f"the solver reached only time {stepper.t:g} in {maxsteps} steps: check that the"
                " rates are per day, or raise maxsteps"
            )
        finally:
            # SciPy's stepper refers to itself, so it would hold the movement matrix until the
            # next collection of cycles.
            vars(stepper).clear()
