"""What is estimated, as a point in a box."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from epiport._engines.system import Values
from epiport._errors import InputError
from epiport._parameters import Array, Parameter, check_named, suggestion

SCALE = Parameter("scale", "what the model's values are multiplied by", above=True)
_REACH = 1e6  # times the first guess, beyond which a limit counts as infinite
_LINEAR = 1e-3  # of the first guess


class Start(NamedTuple):
    """All that one run needs."""

    pars: Values
    init: Values
    scale: Values  # by series


class _Entry(NamedTuple):
    group: str
    declared: Parameter
    place: tuple[int, ...]


def numbered(name: str, value: Any) -> dict[str, tuple[int, ...]]:
    """The name of each number in `value`, such as I2 or beta1_2, and its place."""
    return {name + "_".join(str(k + 1) for k in at): at for at in np.ndindex(np.shape(value))}


class Unknowns:
    """A value is origin + unit·sinh(x): its logarithm in effect, but able to reach the origin."""

    def __init__(
        self,
        declared: Mapping[str, Sequence[Parameter]],
        estimate: object,
        given: Mapping[str, Any],
    ) -> None:
        """`declared` and `given` are by the fields of `Start`."""
        if not isinstance(estimate, Mapping) or not estimate:
            raise InputError(f"estimate must be a dict of first guesses, got {estimate!r:.60}")
        groups = {}
        for group in ("pars", "init"):
            fixed: Any = {} if given[group] is None else given[group]
            guesses = {
                p.name: p.check(estimate[p.name], f"estimate[{p.name!r}]")
                for p in declared[group]
                if p.name in estimate
            }
            groups[group] = {**fixed, **guesses} if hasattr(fixed, "keys") else fixed
        known = {p.name for group in declared.values() for p in group}
        for name in map(str, estimate):  # before a misspelt one is reported as missing
            if not {name, name.rstrip("0123456789_")} & {*known, "scale"}:
                names = ", ".join(p.name for group in declared.values() for p in group)
                raise InputError(
                    f"estimate has {name!r}; the model has {names}{suggestion(name, known)}"
                )
        checked = {x: check_named(groups[x], declared[x], x) for x in groups}
        self._start = Start(**checked, scale=given["scale"])
        self._entries, guessed = self._chosen(declared, estimate)
        self.names = list(self._entries)
        rules = [entry.declared for entry in self._entries.values()]
        self.ranges = low, high = np.array([(p.low, p.high) for p in rules]).T
        self.origin = np.where(np.isfinite(low), low, 0)
        size = np.abs(guessed - self.origin)
        self._unit = np.where(size, size, 1e-3) * np.where(np.isfinite(low), _LINEAR, 0.1)
        reach = _REACH * np.where(size, size, 1)
        self._limits = (
            np.maximum(low, np.minimum(high, 0) - reach)
            + 1e-9 * self._unit * [p.above for p in rules],
            np.minimum(high, self.origin + reach) - 1e-6 * self._unit * [p.below for p in rules],
        )
        self.bounds = np.array([self._point(x) for x in self._limits])
        self.guess = np.clip(self._point(guessed), *self.bounds)

    def _chosen(
        self, declared: Mapping[str, Sequence[Parameter]], estimate: Mapping[str, Any]
    ) -> tuple[dict[str, _Entry], Array]:
        whole = {"scale": {"scale": _Entry("scale", SCALE, ())}}
        for group in declared:
            for p in declared[group]:
                places = numbered(p.name, getattr(self._start, group)[p.name])
                whole[p.name] = {x: _Entry(group, p, at) for x, at in places.items()}
        parts = {x: {x: entry} for entries in whole.values() for x, entry in entries.items()}
        chosen, guesses = dict[str, _Entry](), dict[str, float]()
        for name, guess in estimate.items():
            if not (entries := (parts | whole).get(name)):
                raise InputError(f"estimate has {name!r}; the model has {', '.join(parts)}")
            rule = next(iter(entries.values())).declared
            if rule.whole:
                raise InputError(f"{name} is a whole number, which cannot be estimated")
            rule = rule if name in whole else replace(rule, ndim=(0,))
            values = np.ravel(rule.check(guess, f"estimate[{name!r}]"))
            chosen |= entries
            guesses |= dict(zip(entries, values, strict=True))
        return chosen, np.array(list(guesses.values()))

    def _point(self, values: Array) -> Array:
        return np.array(np.arcsinh((values - self.origin) / self._unit))

    def values(self, x: Array) -> Array:
        return np.array(self.origin + self._unit * np.sinh(x)).clip(*self._limits)

    def reported(self, x: Array) -> Array:
        """As `values`, but a point on the box's edge stands for the end of the declared range."""
        return np.select([x <= self.bounds[0], x >= self.bounds[1]], self.ranges, self.values(x))

    def start(self, x: Array) -> Start:
        start = Start(*map(dict, self._start))
        for (group, p, place), value in zip(
            self._entries.values(), self.values(x).tolist(), strict=True
        ):
            values = getattr(start, group)
            if group == "scale":
                values.update(dict.fromkeys(values, value))
            elif place:
                values[p.name] = values[p.name].copy()
                values[p.name][place] = value
            else:
                values[p.name] = value
        return start
