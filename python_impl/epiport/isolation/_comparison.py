"""What each level of isolation does to the peak and to the toll."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from epiport._errors import SolverError
from epiport._parameters import check_named, check_variant
from epiport.isolation._equations import SIRIsolation, within_the_population
from epiport.modelling import Array, Parameter, Variant

_LEVELS = Parameter("levels", "isolation levels", high=1, ndim=(0, 1))
_DAYS = Parameter("days", "length of the run", above=True)


def compare(
    levels: ArrayLike = (0, 0.22),
    *,
    pars: Mapping[str, float] | None = None,
    init: Mapping[str, float] | None = None,
    days: float = 90,
    variant: Variant = "corrected",
) -> pd.DataFrame:
    """Find what each level of isolation does to the peak, the infections and the deaths.

    Parameters
    ----------
    levels
        The shares of contacts avoided, each from 0 to 1. By default the paper's, 0 and 0.22.
    pars
        The parameters of `SIRIsolation`, in which each level takes the place of ``"A"``. By default
        the paper's, whose death rate is far too high: with it, 25% of the infected die.
    init
        The persons in each class at the start, who should add up to ``pars["N"]``. By default one
        person is infectious, as in the paper, and the rest are susceptible.
    days
        The length of each run. The default is 90.
    variant
        "corrected" (the default), or "original" for the equations as the paper prints them.

    Returns
    -------
    pandas.DataFrame
        A row for each level, with these columns in days and persons:

        - `A`: the level.
        - `peak_day`, `peak_infectious`: where dI/dt = 0, found between the solver's steps. The day
          is 0 if I never rises, and both are NaN if it is still rising at the end.
        - `delay`: the peak's day less that of the first level.
        - `infected`, `deaths`: the new infections and the deaths within `days`.

    Raises
    ------
    InputError
        If a value is missing or out of its range, or there are more susceptibles than people.

    Examples
    --------
    >>> from epiport.isolation import compare
    >>> compare([0, 0.22])["peak_day"].round(1).tolist()
    [46.4, 69.7]
    """
    check_variant(variant)
    isolation = np.atleast_1d(_LEVELS.check(levels))
    others = [p for p in SIRIsolation.parameters if p.name != "A"]
    pars = SIRIsolation.example["pars"] if pars is None else pars
    if hasattr(pars, "keys"):
        pars = {name: value for name, value in dict(pars).items() if name != "A"}
    rates = check_named(pars, others, "pars")
    init = {"S": rates["N"] - 1, "I": 1} if init is None else init
    start = check_named(init, SIRIsolation.states, "init")
    within_the_population(rates, start)
    days = _DAYS.check(days)
    table = pd.DataFrame(
        [(A, *_outcome({**rates, "A": A}, start, days, variant)) for A in isolation],
        columns=["A", "peak_day", "peak_infectious", "infected", "deaths"],
    )
    table.insert(3, "delay", table["peak_day"] - table["peak_day"].iloc[0])
    return table


def _outcome(
    pars: Mapping[str, float], init: Mapping[str, float], days: float, variant: Variant
) -> tuple[float, float, float, float]:
    equations: Any = SIRIsolation.corrected if variant == "corrected" else SIRIsolation.equations

    def growth(t: float, y: Array) -> Any:
        # Per infectious person: dI/dt itself also crosses zero when I sinks into rounding error.
        return equations(t, y[0], 1.0, y[2], y[3], **pars)[1]

    start = np.array(list(init.values()))
    run = solve_ivp(
        lambda t, y: equations(t, *y.tolist(), **pars),
        (0, days),
        start,
        method="LSODA",
        events=growth,
        **SIRIsolation.solver,
    )
    if not run.success or not np.isfinite(run.y).all():
        raise SolverError(f"the solver gave up at A = {pars['A']:g}: {run.message}")
    assert run.t_events is not None
    assert run.y_events is not None
    if init["I"] == 0 or growth(0, start) <= 0:
        peak = 0.0, init["I"]
    # If I grows even with no susceptibles it has no peak, only S rounding to below zero.
    elif len(run.t_events[0]) and growth(0, np.zeros_like(start)) < 0:
        peak = run.t_events[0][0], run.y_events[0][0, 1]
    else:
        peak = np.nan, np.nan
    return *peak, init["S"] - run.y[0, -1], run.y[3, -1] - init["O"]
