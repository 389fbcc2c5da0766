"""The options of deSolve's `ode` that choose a solver and its steps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from epiport._errors import InputError
from epiport._parameters import Array, Parameter, check_choice, suggestion

LSODA = ("lsoda", "lsodar")  # the second is deSolve's name for lsoda with roots
FIXED_STEPS = ("euler", "rk4")
METHODS = (*LSODA, *FIXED_STEPS, "ode45", "ode23", "lsode", "bdf", "adams", "vode", "radau")
INTERRUPTIONS = ("events", "rootfunc")  # a model takes these out before it calls the solver

_NUMBERS = {
    p.name: p
    for p in (
        Parameter("rtol", "relative error allowed in a step", ndim=(0, 1)),
        Parameter("atol", "absolute error allowed in a step", ndim=(0, 1)),
        Parameter("hini", "first step, or every step of euler and rk4"),
        Parameter("hmax", "largest step; 0 for no limit"),
        Parameter("maxsteps", "most steps between two output times", low=1, high=2e9, whole=True),
    )
}


@dataclass(frozen=True)
class SolverOptions:
    """The solver's options, with deSolve's names and defaults."""

    method: str = "lsoda"
    rtol: float | Array = 1e-6
    atol: float | Array = 1e-6
    hini: float | None = None
    hmax: float | None = None
    maxsteps: int = 5000


def check_options(given: Mapping[str, Any], states: int) -> SolverOptions:
    checked = {}
    for name, value in given.items():
        if name == "method":
            check_choice(value, METHODS, "method")
        elif name not in _NUMBERS:
            known = [field.name for field in fields(SolverOptions)]
            if name in INTERRUPTIONS:
                raise InputError(f"a random model takes no {name}; the deterministic ones do")
            takes = ", ".join(known) + suggestion(name, [*known, *INTERRUPTIONS])
            raise InputError(f"unknown argument {name!r}: the solver takes {takes}")
        elif name == "hmax" and isinstance(value, float) and value == math.inf:
            value = 0.0
        elif name not in ("hini", "hmax") or value is not None:
            value = _NUMBERS[name].check(value)
            if isinstance(value, np.ndarray):
                if len(value) not in (1, states):
                    raise InputError(
                        f"{name} must be one number, or {states} (one a state); got {len(value)}"
                    )
                value = np.resize(value, states)
        checked[name] = value
    return SolverOptions(**checked)
