"""Solves a population in strata, keeping only the sums that the caller asked for."""

import math
import threading
import warnings
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from typing import Any

import numpy as np
import scipy
from numpy.lib import NumpyVersion
from scipy.integrate import ode

from epiport._engines.blas import ONE_THREAD
from epiport._engines.options import INTERRUPTIONS
from epiport._errors import InputError, SolverError
from epiport._parameters import Array, Parameter, Variant, suggestion
from epiport.regional import _equations
from epiport.regional._movement import Movement

Rates = Callable[[Array], Array]

# The axes of the state (classes, ages, places) that each output sums over.
SUMMED = {"total": (1, 2), "region": (1,), "age": (2,), "all": ()}

# Before SciPy 1.17, VODE keeps its state in global variables, so threads must take turns.
_TURN = threading.RLock() if NumpyVersion(scipy.__version__) < "1.17.0" else nullcontext()
_MOST_VALUES = 1e9  # 8 GB
_OPTIONS = {
    p.name: p
    for p in (
        Parameter("rtol", "relative error allowed in a step", low=1e-13, high=1e-2),
        Parameter("atol", "absolute error allowed in a step, in persons", above=True),
        Parameter("maxsteps", "most steps between two output times", low=1, whole=True),
        Parameter("hini", "first step; 0 for the default"),
        Parameter("hmax", "largest step; 0 for no limit"),
    )
}


def check_options(model: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of deSolve's options that `solve` takes. The rest are refused with the reason."""
    checked = {}
    for name, value in given.items():
        if name in INTERRUPTIONS:
            if value is not None:
                raise InputError(
                    f"{model} takes no {name}: those act on single states, and its classes have a "
                    "value for each place or age. SIRVital and SEIRVital take them"
                )
        elif name == "method":
            if not (isinstance(value, str) and value == "adams"):
                raise InputError(
                    f"{model} has one method, 'adams', which needs no Jacobian however many "
                    f"places and ages there are; got {value!r:.60}"
                )
        elif name not in _OPTIONS:
            takes = ", ".join(_OPTIONS) + suggestion(name, [*_OPTIONS, "output", "origin"])
            raise InputError(f"unknown argument {name!r}: the solver of {model} takes {takes}")
        elif name != "hmax" or not (value is None or np.array_equal(value, math.inf)):
            checked[name] = _OPTIONS[name].check(value)
    return checked


def rates_of_change(
    pars: Mapping[str, Any],
    mixing: Array,
    movement: Movement | None,
    variant: Variant,
    *,
    counting: bool = False,
) -> Rates:
    """dX/dt as a function of X, classes by ages by regions. SEIR if `pars` has `a`, else SIR.

    With `counting`, two rows follow the classes: the infections and the deaths from the disease
    that have happened in each stratum.
    """
    within: Callable[..., Any] = _equations.seir if "a" in pars else _equations.sir
    rates = {name: pars[name] for name in ("gamma", "mu_eq", "mu_cov", "a") if name in pars}
    births_in = {
        "corrected": _equations.births_from_everyone,
        "original": _equations.births_from_the_youngest,
    }[variant]

    def change(state: Array) -> Array:
        X = state[:-2] if counting else state
        N = X.sum(axis=0)
        force = _equations.force_of_infection(X[-2], N, pars["beta"], mixing)
        births = np.zeros_like(N)
        births[0] = births_in(N, pars["Lambda"])
        dX = _equations.net_flux(X, movement.xi, movement.f) if movement else np.zeros_like(X)
        for total, local in zip(dX, within(*X, force, births, **rates), strict=True):
            total += local
        return np.concatenate([dX, [force * X[0], pars["mu_cov"] * X[-2]]]) if counting else dX

    return change


def sums(state: Array, summed: tuple[int, ...]) -> Array:
    """Classes by regions by ages, with the `summed` axes of the state cut to length 1."""
    added: Array = state.sum(axis=summed, keepdims=True)
    return added.swapaxes(1, 2)


def solve(
    rates: Rates,
    start: Array,
    times: Array,
    summed: tuple[int, ...],
    *,
    rtol: float,
    atol: float,
    maxsteps: int,
    hini: float = 0.0,
    hmax: float = 0.0,
    kept: slice = slice(None),
    watch: Callable[[float, Array], None] = lambda time, state: None,
) -> Array:
    """The `sums` of the `kept` classes: classes by times by regions by ages.

    `watch` is shown the whole state at each of the times.

    The method is Adams', with functional iteration. It needs no Jacobian, which would take 11 GB
    for Brazil's microregions, and fewer evaluations than Runge-Kutta for the same accuracy.
    """
    stepper = ode(lambda t, y: rates(y.reshape(start.shape)).ravel())
    stepper.set_integrator(
        "vode",
        method="adams",
        rtol=rtol,
        atol=atol,
        nsteps=min(maxsteps, 2**31 - 1),
        first_step=hini,
        max_step=hmax,
    )
    stepper.set_initial_value(start.flatten(), times[0])
    first = sums(start[kept], summed)
    if (size := first.size * len(times)) > _MOST_VALUES:
        raise InputError(
            f"the output must be at most {_MOST_VALUES:.0e} values, got {size:.2e}:"
            " ask for fewer times, or for sums by region or by age"
        )
    out = np.empty((len(first), len(times), *first.shape[1:]))
    out[:, 0] = first
    watch(times[0], start)
    with _TURN, warnings.catch_warnings(), np.errstate(over="ignore", invalid="ignore"), ONE_THREAD:
        warnings.filterwarnings("ignore", "vode: ")
        for k in range(1, len(times)):
            state = _advance(stepper, times[k]).reshape(start.shape)
            out[:, k] = sums(state[kept], summed)
            if not stepper.successful() or not np.isfinite(out[:, k]).all():
                raise SolverError(
                    f"the solver gave up at time {stepper.t:g}, short of {times[k]:g}: check that"
                    f" the rates are per day, or raise maxsteps ({maxsteps}) or the tolerances"
                )
            watch(times[k], state)
    return out


def _advance(stepper: Any, time: float) -> Any:
    try:
        return stepper.integrate(time)
    except ValueError as error:
        # SciPy buries whatever interrupts the equations, Ctrl-C included, under errors of its own.
        cause: BaseException = error
        while isinstance(cause, ValueError | SystemError) and cause.__cause__:
            cause = cause.__cause__
        raise cause from None
