"""deSolve's `ode`, step for step."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epiport._errors import SolverError
from epiport._parameters import Array, Parameter, check_choice

Rates = Callable[[float, Array], Any]

_RTOL = Parameter("rtol", "relative error allowed in a step")
_ATOL = Parameter("atol", "absolute error allowed in a step")
_HMAX = Parameter("hmax", "largest step; 0 for no limit")
_MAXSTEPS = Parameter("maxsteps", "most steps between two output times", low=1, whole=True)


def integrate(
    rates: Rates,
    start: Sequence[float] | Array,
    times: Array,
    *,
    method: str = "lsoda",
    rtol: float = 1e-6,
    atol: float = 1e-6,
    hmax: float | None = None,
    maxsteps: int = 5000,
) -> Array:
    """The state at each of `times`, a row a time. The defaults are deSolve's."""
    check_choice(method, ("lsoda",), "method")
    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            states: Array = odeint(
                rates,
                np.asarray(start, dtype=float),
                times,
                rtol=_RTOL.check(rtol),
                atol=_ATOL.check(atol),
                hmax=np.diff(times).max() if hmax is None else _HMAX.check(hmax),
                mxstep=_MAXSTEPS.check(maxsteps),
                tfirst=True,
            )
        except (ODEintWarning, ArithmeticError) as reason:
            raise SolverError(f"the solver gave up: {reason}") from None
    if not np.isfinite(states).all():
        raise SolverError("the solution is not finite")
    return states
