"""The engine for a model that is one system of ordinary differential equations."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epiport._model import Model, Solution
from epiport._parameters import Variant, check_named, check_times, check_variant
from epiport._solver import integrate

Equations = Callable[..., Any]


@dataclass(kw_only=True, eq=False, repr=False)
class OdeModel(Model):
    """A model whose `equations(t, *states, *parameters)` return the states' derivatives.

    The equations take the states in declared order, then any parameters by name. They use
    arithmetic that works alike on floats and on arrays, so that an ensemble can share them.
    Where the source is wrong, `equations` is the source's reading and `corrected` is ours.
    """

    equations: Equations
    corrected: Equations | None = None
    default_variant: Variant = "original"
    solver: Mapping[str, Any] = field(default_factory=dict)

    def __call__(
        self,
        pars: Mapping[str, Any],
        init: Mapping[str, float],
        time: ArrayLike,
        *,
        variant: Variant | None = None,
        **solver: Any,
    ) -> Solution:
        variant = self.default_variant if variant is None else variant
        check_variant(variant)
        pars = check_named(pars, self.parameters, "pars")
        init = check_named(init, self.states, "init")
        times = check_times(time)
        equations = self.corrected if variant == "corrected" and self.corrected else self.equations
        names = list(inspect.signature(equations).parameters)[1 + len(init) :]
        values = [pars[name] for name in names]
        states = integrate(
            lambda t, y: equations(t, *y.tolist(), *values),
            list(init.values()),
            times,
            **{**self.solver, **solver},
        )
        table = pd.DataFrame(np.column_stack([times, states]), columns=["time", *init])
        return Solution(model=self.name, pars=pars, init=init, results=table)
