"""A model's equations bound to their parameters, as the solvers want them: on one flat vector."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from epiport._engines.batch import BatchRates, Members, integrate_members
from epiport._engines.interruptions import Interruptions
from epiport._engines.solver import integrate_past_underflow
from epiport._engines.stepping import Leg, Rates
from epiport._errors import InputError
from epiport._parameters import Array, Parameter, check_named

Equations = Callable[..., Any]
Values = dict[str, Any]

# What equations written for one run raise on an ensemble's arrays: math.exp, an if, a matrix's @.
_NOT_FOR_ARRAYS = (ArithmeticError, IndexError, TypeError, ValueError)
_SAMPLED = 5  # members, and times, at which a batch is compared with single runs


class System:
    """`equations` with checked `pars` and `init`, for a single run.

    `arguments` are the equations' names after the time. `vectors` names the states that have a
    value for each group; their columns are numbered from 1.
    """

    interruptions: Interruptions | None = None

    def __init__(
        self,
        equations: Equations,
        arguments: Sequence[str],
        pars: Values,
        init: Values,
        vectors: Sequence[str],
    ) -> None:
        self.equations, self.pars, self.states = equations, pars, list(init)
        self.arguments = arguments[len(init) :]
        self.names: list[str] = []
        self.places: list[int | slice] = []
        rows: list[Any] = []
        for name, value in init.items():
            first = len(rows)
            if name in vectors:
                rows.extend(value)
                self.names += [f"{name}{k + 1}" for k in range(len(value))]
                self.places.append(slice(first, len(rows)))
            else:
                rows.append(value)
                self.names.append(name)
                self.places.append(first)
        self.start: Array = np.array(rows, dtype=float)
        self._tried = False

    def solve(self, start: Array, times: Array, options: Values, **changed: Any) -> Array:
        """The state at each of `times`, with some parameters `changed` for this stretch."""
        advance = partial(self._advance, self._values(changed), options)
        if self.interruptions:
            return self.interruptions.solve(advance, start, times)
        return advance(start, times, None)

    def _advance(
        self, values: Sequence[Any], options: Values, start: Array, times: Array, leg: Leg | None
    ) -> Array:
        self._try_once(float(times[0]), start, values)
        return integrate_past_underflow(self._rates(values), start, times, leg, **options)

    def _try_once(self, t: float, y: Array, values: Sequence[Any]) -> None:
        """Check the derivatives' number and shapes, which the solvers would misreport."""
        if self._tried:
            return
        self._tried, states = True, [y[place] for place in self.places]
        try:
            with np.errstate(all="ignore"):
                found = self.equations(t, *states, *values)
        except ArithmeticError:  # the solver reports it
            return
        except (IndexError, ValueError) as error:
            given = zip([*self.states, *self.arguments], [*states, *values], strict=True)
            shapes = "".join(f"; {name} has shape {np.shape(x)}" for name, x in given if np.ndim(x))
            raise InputError(f"the equations fail at the start: {error}{shapes}") from error
        if not (isinstance(found, tuple | list) or np.ndim(found)) or len(found) != len(states):
            wanted = ", ".join(f"d{name}" for name in self.states) + (
                "," if len(states) == 1 else ""
            )
            raise InputError(f"the equations must return ({wanted}), got {found!r:.60}")
        for name, state, rate in zip(self.states, states, map(np.asarray, found), strict=True):
            if rate.dtype.kind not in "biuf" or rate.shape not in ((), state.shape):
                wanted = f"{len(state)} numbers" if state.ndim else "one number"
                raise InputError(f"the derivative of {name} must be {wanted}, got {rate!s:.60}")

    def _values(self, changed: Values) -> list[Any]:
        return [changed.get(name, self.pars.get(name)) for name in self.arguments]

    def _rates(self, values: Sequence[Any]) -> Rates:
        if all(isinstance(place, int) for place in self.places):
            return _binder(len(self.places), len(values))(self.equations, *values)
        return lambda t, y: self._evaluate(values, t, y, np.empty_like(y))

    def _evaluate(self, values: Sequence[Any], t: float, y: Array, out: Array) -> Array:
        derivatives = self.equations(t, *[y[place] for place in self.places], *values)
        for place, derivative in zip(self.places, derivatives, strict=True):
            out[place] = derivative
        return out


class MemberSystem(System):
    """The same for an ensemble: every value has a last axis that runs over the members."""

    _suits_arrays = False  # found out on the first stretch

    def _advance(
        self, values: Sequence[Any], options: Values, start: Array, times: Array, leg: Leg | None
    ) -> Array:
        self._try_once(float(times[0]), start[:, 0], [_of_member(x, 0) for x in values])

        def batch_rates(members: Members) -> BatchRates:
            return partial(self._evaluate, [_of_batch(value, members) for value in values])

        def member_rates(member: int) -> Rates:
            return self._rates([_of_member(value, member) for value in values])

        with suppress(*_NOT_FOR_ARRAYS):
            states = integrate_members(batch_rates, member_rates, start, times, **options)
            if self._suits_arrays or _alike(batch_rates, member_rates, times, states):
                self._suits_arrays = True
                return states
        return integrate_members(None, member_rates, start, times, **options)


@np.errstate(all="ignore")
def _alike(
    batch_rates: Callable[[Members], BatchRates],
    member_rates: Callable[[int], Rates],
    times: Array,
    states: Array,
) -> bool:
    """Whether some members have the same derivatives together as alone, at some of `times`.

    They do not where the equations mix the members without an error, as ``I.sum()`` does.
    """
    rows, members = (np.linspace(0, n - 1, _SAMPLED).astype(np.intp) for n in states.shape[::2])
    together, alone = batch_rates(members), [member_rates(member) for member in members]
    # Near an equilibrium the two differ by rounding, which is too little to move a state.
    harmless = 1e-9 * abs(states[:, :, members]).max(axis=0) / (times[-1] - times[0])
    for row in rows:
        t, y = float(times[row]), states[row][:, members]
        together(t, y, found := np.empty_like(y))
        single = np.transpose([rates(t, state) for rates, state in zip(alone, y.T, strict=True)])
        if (abs(found - single) > harmless + 1e-9 * abs(single)).any():
            return False
    return True


@cache
def _binder(states: int, parameters: int) -> Callable[..., Rates]:
    """Makes ``lambda t, y: equations(t, *y.tolist(), *values)``, with each argument written out.

    The solver spends its time in that call, and Python makes it a fifth quicker without the stars.
    """
    ys, ps = ("".join(f"{x}{k}, " for k in range(n)) for x, n in (("y", states), ("p", parameters)))
    source = f"""
def bind(equations, {ps}):
    def rates(t, y):
        {ys} = y.tolist()
        return equations(t, {ys}{ps})
    return rates"""
    scope: dict[str, Callable[..., Rates]] = {}
    exec(source, scope)
    return scope["bind"]


def _of_batch(value: Any, members: Members) -> Any:
    if np.ndim(value) == 0:
        return value
    if value.ndim == 1 and value.strides == (0,):  # one number shared by all
        return float(value[0])
    return np.ascontiguousarray(value[..., members])


def _of_member(value: Any, member: int) -> Any:
    if np.ndim(value) == 0:
        return value
    return float(value[member]) if value.ndim == 1 else value[..., member]


def check_members(*groups: tuple[object, Sequence[Parameter], str]) -> list[Values]:
    """Check each (dict, declarations, argument name), where a value may be given member by member.

    Such a value has one more axis, the first. Each value comes back with the members on its last
    axis, except whole numbers, which set the model's size and are shared.
    """
    checked, counts = [], {}
    for given, declared, argument in groups:
        widened = [
            p if p.whole else replace(p, ndim=(min(p.ndim), min(p.ndim) + 1)) for p in declared
        ]
        values = check_named(given, widened, argument)
        for p in widened:
            if np.ndim(values[p.name]) > p.ndim[0]:
                counts[f"{argument}[{p.name!r}]"] = len(values[p.name])
                values[p.name] = np.moveaxis(values[p.name], 0, -1)
            elif not p.whole:
                values[p.name] = np.expand_dims(values[p.name], -1)
        checked.append(values)
    if len(set(counts.values()) - {1}) > 1:
        listed = ", ".join(f"{label} has {count}" for label, count in counts.items())
        raise InputError(f"all values must have the same number of members, but {listed}")
    count = max(counts.values(), default=1)
    return [
        {
            name: np.broadcast_to(value, (*value.shape[:-1], count)) if np.ndim(value) else value
            for name, value in values.items()
        }
        for values in checked
    ]
