"""The arguments `events` and `rootfunc`, checked and bound to a model's parameters."""

import inspect
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from epiport._engines.interruptions._layout import StateLayout
from epiport._engines.interruptions._table import check_table
from epiport._errors import InputError, KnownFaultWarning, warn
from epiport._parameters import Array, Parameter, as_numbers, check_flag, suggestion

Bound = Callable[[float, Array], Array]

# deSolve's `ties` and `maxroot` only save it time and memory, so they change nothing here.
_KEYS = ("data", "func", "time", "root", "terminalroot", "ties", "maxroot")
_TIMES = Parameter("events['time']", "when the function acts", low=-math.inf, ndim=(0, 1))
_TERMINAL = Parameter("events['terminalroot']", "roots that end the run", low=1, ndim=(0, 1))


@dataclass
class EventPlan:
    """What happens at each time, in order, and what happens at a root that is not `terminal`."""

    timed: dict[float, list[Callable[[Array], Array]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    rootfunc: Bound | None = None
    at_root: Bound | None = None
    terminal: Array = field(default_factory=lambda: np.empty(0))
    function: Bound | None = None
    listed: list[float] = field(default_factory=list)  # the function's times, with any repeats

    def as_in_desolve(self, times: Array) -> Array:
        """Keep deSolve's faults with a function's times. Gives the output times that it takes."""
        repeats = [x for x, y in pairwise(self.listed) if x == y]
        if self.listed and self.at_root:
            _warn_of("ignores events['time'] when events['root'] is true")
            self.timed.clear()
        elif repeats and np.isin(self.listed, times).all():
            if repeats[0] < self.listed[-1]:
                _warn_of(f"applies no event after time {repeats[0]:g}, which is given twice")
            self.timed = {t: acts for t, acts in self.timed.items() if t <= repeats[0]}
        elif repeats and self.function:
            _warn_of(f"applies the event at time {repeats[0]:g} as often as it is given")
            for time in repeats:
                self.timed[time].append(partial(self.function, time))
        outside = [t for t in self.listed if t in self.timed and not times[0] <= t <= times[-1]]
        if outside := [t for t in outside if not np.isclose(t, times[[0, -1]], 1e-14, 0).any()]:
            times = np.union1d(times, outside)
            _warn_of(f"runs from {times[0]:g} to {times[-1]:g}, to take in the events' times")
        return times

    def check_terminal(self, values: int) -> None:
        if not np.isin(self.terminal, range(1, values + 1)).all():
            raise InputError(
                f"{_TERMINAL.name} must number values of rootfunc, from 1 to {values}; "
                f"got {self.terminal.tolist()}"
            )


def _warn_of(fault: str) -> None:
    warn(f"like deSolve, the model {fault}; variant='corrected' does not", KnownFaultWarning)


def check_plan(
    events: object, rootfunc: object, layout: StateLayout, pars: Mapping[str, Any]
) -> EventPlan:
    plan, given = EventPlan(), _as_list(events)
    if rootfunc is not None:
        plan.rootfunc = _bound(rootfunc, "rootfunc", layout, pars)
    at_roots = check_flag(given.get("root", False), "events['root']")
    if "terminalroot" in given:
        plan.terminal = np.atleast_1d(_TERMINAL.check(given["terminalroot"]))
    if at_roots and plan.rootfunc and not given.keys() & {"func", "data", "time"}:
        plan.at_root = (lambda _, state: state) if "terminalroot" in given else None
        return plan
    if "func" not in given:
        needing = ["root"] if at_roots else [x for x in ("time", "terminalroot") if x in given]
        if needing:
            raise InputError(
                f"events[{needing[0]!r}] needs events['func'], a function that returns the new "
                "state; a table acts only at its own times"
            )
        for change in check_table(given.get("data", []), layout):
            plan.timed[change.time].append(partial(change.apply, layout=layout))
        return plan
    if layout.members:
        raise InputError("an ensemble takes events as a table, and no events['func']")
    if "data" in given:
        raise InputError("events must have 'data' or 'func', not both")
    if not at_roots and ("time" not in given or "terminalroot" in given):
        raise InputError("events['func'] needs 'root': True, or else 'time' and no 'terminalroot'")
    if at_roots and not plan.rootfunc:
        raise InputError("events['root'] needs a rootfunc")
    function = _bound(given["func"], "events['func']", layout, pars, len(layout.columns))
    if "time" in given:
        plan.function, plan.listed = (
            function,
            sorted(np.ravel(_TIMES.check(given["time"])).tolist()),
        )
        for time in dict.fromkeys(plan.listed):
            plan.timed[time].append(partial(function, time))
    plan.at_root = function if at_roots else None
    return plan


def _as_list(events: object) -> dict[str, Any]:
    """`events` as deSolve's list, in which a table is under "data"."""
    if not isinstance(events, Mapping) or events.keys() & {"var", "value", "method"}:
        return {} if events is None else {"data": events}
    for key in events:
        if key not in _KEYS:
            raise InputError(
                f"events has {key!r}, but must be a table of var, time, value and method, or have "
                f"some of {', '.join(_KEYS)}{suggestion(str(key), _KEYS)}"
            )
    return {key: value for key, value in events.items() if value is not None}


def _bound(
    function: Any, name: str, layout: StateLayout, pars: Mapping[str, Any], size: int | None = None
) -> Bound:
    """``function(t, y, pars)`` without `pars`. It must return finite numbers, `size` if given."""
    try:
        with suppress(ValueError):  # a compiled function may not tell its signature
            inspect.signature(function).bind(0, 0, 0)
    except TypeError:
        raise InputError(
            f"{name} must be a function of (t, y, pars), got {function!r:.60}"
        ) from None

    def bound(t: float, state: Array) -> Array:
        found = function(t, layout.named(state), dict(pars))
        if size and hasattr(found, "keys"):  # a dict or a Series sets the states that it names
            changes, found = dict(found), layout.named(state)
            for key, value in changes.items():
                found[key] = as_numbers(value, f"the result of {name}")
        values = np.array(as_numbers(found, f"the result of {name}")).ravel()
        if not (np.isfinite(values).all() and values.size == (size or values.size) > 0):
            wanted = f"the whole state, {size} finite numbers" if size else "finite numbers"
            raise InputError(f"{name} must return {wanted}; got {values} at time {t:g}")
        return values

    return bound
