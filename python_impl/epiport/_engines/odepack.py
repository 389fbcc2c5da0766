"""Calling SciPy's LSODA safely, whichever release of SciPy is installed.

Before 1.17 it is ODEPACK's Fortran, which takes the same steps as the later C. But it keeps its
state in global variables, can return the start as the answer, and prints its complaints to
standard output, where Python cannot catch them.
"""

import os
import threading
import warnings
from typing import Any

import scipy
from numpy.lib import NumpyVersion
from scipy.integrate import ODEintWarning, odeint

from epiport._engines.options import SolverOptions
from epiport._engines.stepping import Leg, Rates, follow, gave_up
from epiport._errors import SolverError
from epiport._parameters import Array

_FORTRAN = NumpyVersion(scipy.__version__) < "1.17.0"
_CURE = "give one of the two models method='ode45'"
_thread = threading.local()
# Threads take turns. The Fortran needs that, and so in any release does `catch_warnings`, which
# notices a failure. They lose little, as equations in Python hold the interpreter's lock anyway.
_turn = threading.RLock()
if hasattr(os, "register_at_fork"):  # the thread that holds the lock would not exist in the child
    os.register_at_fork(after_in_child=lambda: globals().update(_turn=threading.RLock()))


def by_lsoda(rates: Rates, start: Array, times: Array, options: SolverOptions, leg: Leg) -> Array:
    """The state at each of `times`, as far as the first root that `leg` watches for."""
    outer: Leg | None = getattr(_thread, "leg", None)
    if outer and not outer.watch:
        raise SolverError(f"lsoda cannot run within the equations that it is solving; {_CURE}")
    if outer and _FORTRAN:
        raise SolverError(
            "a rootfunc that runs another model by lsoda needs SciPy 1.17 or later, and this is "
            f"{scipy.__version__}; upgrade it, or {_CURE}"
        )
    solve = follow if leg.watch or options.method == "adams" else _in_one_call
    _thread.leg = leg
    try:
        with _turn:
            return solve(rates, start, times, options, leg)
    finally:
        _thread.leg = outer


def _in_one_call(
    rates: Rates, start: Array, times: Array, options: SolverOptions, leg: Leg
) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            found: Any = odeint(  # type: ignore[call-overload]  # the stubs omit vector tolerances
                rates,
                start,
                times,
                rtol=options.rtol,
                atol=options.atol,
                tcrit=leg.whole[-1:] if leg.bounded else None,
                h0=options.hini or 0.0,
                hmax=options.hmax,
                mxstep=options.maxsteps,
                tfirst=True,
                full_output=_FORTRAN,
            )
        except ODEintWarning as warning:
            raise gave_up(str(warning).partition(" Run with")[0]) from None
    if _FORTRAN and not (found[1]["hu"] > 0).all():  # its step was 0, and it reports success
        raise gave_up("Illegal input")
    states: Array = found[0] if _FORTRAN else found
    return states
