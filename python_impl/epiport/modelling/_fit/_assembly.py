"""From the arguments of `OdeModel.fit` to its result."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from epiport._engines.system import Values
from epiport._errors import InputError, warn
from epiport._parameters import Array, Parameter, check_choice
from epiport.modelling._fit._data import checked_table, without_first_incidence
from epiport.modelling._fit._likelihood import FAMILIES, ModelLikelihood
from epiport.modelling._fit._observer import Observer, checked_formula
from epiport.modelling._fit._result import ModelFit
from epiport.modelling._fit._search import cautions, intervals, optimum
from epiport.modelling._fit._unknowns import SCALE, Start, Unknowns
from epiport.modelling._model import Model, labels_of

_MOST_UNKNOWNS = 20
_RTOL = 1e-10
_COUNTS = Parameter("data", "; for values that are not counts, use the family normal", whole=True)
_NUMBERS = Parameter("data", "", low=-math.inf)


def fitted(
    model: Model,
    solve: Callable[[Values, Values, Values, Array], Values],
    data: object,
    *,
    observe: object,
    incidence: object,
    estimate: object,
    pars: object,
    init: object,
    scale: Any,
    family: str,
) -> ModelFit:
    """`solve` takes the solver's default options, and then what a `Solve` does."""
    check_choice(family, FAMILIES, "family")
    levels, rates = _formulas(observe, "observe"), _formulas(incidence, "incidence")
    if not (formulas := levels | rates) or levels.keys() & rates:
        raise InputError("give each column to fit once, in observe or in incidence")
    rule = _NUMBERS if family == "normal" else _COUNTS
    table, clock = checked_table(data, list(formulas), rule, model.time_unit)
    table, times = without_first_incidence(table, list(rates)), clock.times(table.index)
    declared = {"pars": model.parameters, "init": model.states}
    given = {"pars": pars, "init": init, "scale": _scales(scale, list(formulas))}
    unknowns = Unknowns(declared, estimate, given)
    free = len(unknowns.names) + (0 if family == "poisson" else len(formulas))
    if len(unknowns.names) > _MOST_UNKNOWNS:
        raise InputError(
            f"at most {_MOST_UNKNOWNS} values can be estimated, got {len(unknowns.names)}"
        )
    if (count := table.count()).sum() <= free or not count.all():
        raise InputError(
            f"a fit of {free} values needs more observations than that, and some in each series; "
            f"got {', '.join(f'{n} of {name}' for name, n in count.items())}"
        )
    options = _options(unknowns.start(unknowns.guess), times)
    groups = tuple(state.name for state in model.states if 0 not in state.ndim)
    observer = Observer(partial(solve, options), formulas, tuple(rates), groups, np.ptp(times) / 20)
    likelihood = ModelLikelihood(observer, unknowns, family, times, table.to_numpy().T)
    with warnings.catch_warnings(action="ignore"):  # of values that are only tried
        likelihood.means(unknowns.guess)  # so that a mistake in the call is reported as such
        found = optimum(likelihood)
        doubts = tuple(cautions(found))
    means, start = found.likelihood.means(found.x), unknowns.start(found.x)
    misfits = dict(zip(formulas, found.likelihood.misfits(means), strict=True))
    height = float(sum(x.log_likelihood for x in misfits.values()))
    for doubt in doubts:
        warn(doubt)
    series = pd.DataFrame(means.T, table.index, table.columns)
    series.loc[table.index[0], list(rates)] = np.nan
    low, high = intervals(found)
    return ModelFit(
        model=model.name,
        family=family,
        estimates=pd.DataFrame(
            {"estimate": unknowns.values(found.x), "low": low, "high": high},
            pd.Index(unknowns.names, name="quantity"),
        ),
        pars=start.pars,
        init=start.init,
        spread={x: _spread(family, y.spread) for x, y in misfits.items() if family != "poisson"},
        log_likelihood=height,
        aic=2 * free - 2 * height,
        data=table,
        series=series,
        cautions=doubts,
        _optimum=found,
        _clock=clock,
        _labels=replace(labels_of(model), meanings={x: f"model: {y}" for x, y in formulas.items()}),
    )


def _formulas(given: object, argument: str) -> dict[str, str]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{argument} must be a dict such as {{'cases': 'I'}}, got {given!r:.60}")
    return {x: checked_formula(text, f"{argument}[{x!r}]") for x, text in (given or {}).items()}


def _scales(scale: Any, names: list[str]) -> dict[str, float]:
    if not isinstance(scale, Mapping):
        return dict.fromkeys(names, SCALE.check(scale))
    if scale.keys() != {*names}:
        raise InputError(f"scale must be one number, or have one for each of {', '.join(names)}")
    return {name: SCALE.check(scale[name], f"scale[{name!r}]") for name in names}


def _options(start: Start, times: Array) -> Values:
    """Slopes come from differences between runs, so each must be far more exact than usual."""
    sizes = np.abs(np.hstack([*start.init.values(), 1 / max(start.scale.values())]))
    atol = _RTOL * sizes[sizes > 0].min() / 100
    return {"rtol": _RTOL, "atol": atol, "hmax": np.diff(times).max(), "maxsteps": 50_000}


def _spread(family: str, spread: float) -> float:
    return math.sqrt(spread) if family == "normal" else 1 / spread if spread else math.inf
