"""deSolve's `ode`: step for step with lsoda, euler and rk4, and by SciPy's solvers otherwise."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from epiport._engines.odepack import by_lsoda
from epiport._engines.options import FIXED_STEPS, LSODA, SolverOptions, check_options
from epiport._engines.stepping import Leg, Rates, follow
from epiport._errors import InputError, SolverError
from epiport._parameters import Array


def integrate(
    rates: Rates,
    start: Sequence[float] | Array,
    times: Array,
    leg: Leg | None = None,
    /,
    **options: Any,
) -> Array:
    """The state at each of `times`, a row a time. `options` are those of `SolverOptions`.

    If `times` are a `leg` of a longer run, the rows end at any root that it watches for.
    """
    first = np.asarray(start, dtype=float)
    checked = check_options(options, len(first))
    try:
        with np.errstate(all="ignore"):
            states = _by_method(rates, first, times, checked, leg or Leg(times))
    except ArithmeticError as reason:
        raise SolverError(f"the equations cannot be evaluated: {reason}") from None
    if not np.isfinite(states).all():
        when = times[np.isfinite(states).all(axis=1).argmin()]
        raise SolverError(f"the solution by {checked.method} is not finite at time {when:g}")
    return states


def integrate_past_underflow(
    rates: Rates, start: Array, times: Array, leg: Leg | None = None, /, **options: Any
) -> Array:
    """As `integrate`, for `rates` that can safely be evaluated again.

    Once a class has decayed to about 1e-300, LSODA's numerical Jacobian overflows, in deSolve too.
    So a failed run gets a second try, in which such a class counts as empty.
    """
    try:
        return integrate(rates, start, times, leg, **options)
    except SolverError:
        return integrate(lambda t, y: rates(t, y * (abs(y) > 1e-200)), start, times, leg, **options)


def _by_method(rates: Rates, start: Array, times: Array, options: SolverOptions, leg: Leg) -> Array:
    if options.method in FIXED_STEPS:
        if leg.watch:
            raise InputError(
                f"rootfunc needs a method that chooses its own steps, such as 'lsoda'; "
                f"got {options.method!r}"
            )
        return _fixed_steps(rates, start, times, options)
    if options.hmax is None:
        options = replace(options, hmax=(leg.whole[1:] - leg.whole[:-1]).max())
    solver = by_lsoda if options.method in (*LSODA, "adams") else follow
    return solver(rates, start, times, options, leg)


def _euler(slope: Rates, t: float, y: Array, h: float) -> Any:
    return y + h * slope(t, y)


def _rk4(slope: Rates, t: float, y: Array, h: float) -> Any:
    k1 = slope(t, y)
    k2 = slope(t + h / 2, y + h / 2 * k1)
    k3 = slope(t + h / 2, y + h / 2 * k2)
    k4 = slope(t + h, y + h * k3)
    return y + h * (1 / 6 * k1 + 1 / 3 * k2 + 1 / 3 * k3 + 1 / 6 * k4)


_STEPS = {"euler": _euler, "rk4": _rk4}


def _fixed_steps(rates: Rates, start: Array, times: Array, options: SolverOptions) -> Array:
    """Steps of `hini`, else of `hmax`, cut short at each output time. With 0, one step to each."""
    step = _STEPS[options.method]
    size = (options.hmax if options.hini is None else options.hini) or math.inf
    # For these methods deSolve pools the allowance of all the output times.
    if (needed := (times[-1] - times[0]) / size) > options.maxsteps * len(times):
        raise SolverError(
            f"{options.method} needs {needed:.3g} steps of {size:g}, "
            f"more than maxsteps = {options.maxsteps} for each of {len(times)} output times"
        )
    if times[0] + size == times[0] or times[-1] + size == times[-1]:
        raise SolverError(f"a step of {size:g} is too small to change times of this size")

    def slope(t: float, y: Array) -> Array:
        return np.array(rates(t, y), dtype=float)

    y, rows = start, [start]
    for t, end in pairwise(times.tolist()):
        while t < end:
            y = step(slope, t, y, min(size, end - t))
            t = min(t + size, end)
        rows.append(y)
    return np.array(rows)
