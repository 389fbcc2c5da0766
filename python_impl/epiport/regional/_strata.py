"""A population cut by place and age, and values that users give by place, by age or by both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._parameters import Array, Parameter, as_numbers, check_named
from epiport._text.wording import quoted
from epiport.regional._axis import Axis
from epiport.regional._movement import Distances

_OTHERS = "*"


@dataclass(frozen=True)
class Strata:
    """`persons` is ages by places, with length 1 on the axis that a model does not have.

    On a grid, `inside` marks which cells of the rectangle are places. `table` has a row for each
    region or cell; `distances` is None without coordinates.
    """

    persons: Array
    places: Axis | None = None
    ages: Axis | None = None
    inside: NDArray[np.bool_] | None = None
    table: pd.DataFrame | None = None
    distances: Distances | None = None

    def __post_init__(self) -> None:
        if not self.persons.any():
            raise InputError("the population is 0 everywhere")

    def check(self, given: Any, declared: Sequence[Parameter], argument: str) -> dict[str, Any]:
        """`given` held to `declared`. What may vary comes back broadcast as ages by places."""
        varying = {p.name: p for p in declared if p.ndim != (0,)}
        if hasattr(given, "keys"):
            given = {
                name: self._unlabel(value, varying[name], f"{argument}[{name!r}]")
                if name in varying
                else value
                for name, value in dict(given).items()
            }
        values = check_named(given, declared, argument)
        for name in varying:
            if np.ndim(values[name]) < 3:
                values[name] = self._align(np.asarray(values[name]), f"{argument}[{name!r}]")
        return values

    def start(self, init: Any, classes: Sequence[Parameter], origin: object) -> Array:
        """Classes by ages by places, S first: whoever `init` does not put in another class."""
        if hasattr(init, "keys") and "S" in init:
            raise InputError("init must not have 'S': it is the population less the other classes")
        by_place = self.persons.sum(axis=0)
        at_origin = np.zeros_like(by_place)
        if str(origin) == "largest" and origin not in (self.places or ()):
            at_origin[by_place.argmax()] = 1
        elif self.places is None:
            raise InputError(f"origin needs a model with regions or cells, got {origin!r:.60}")
        else:
            at_origin[self.places.find(origin, "origin")] = 1
        age_shares = np.where(by_place > 0, self.persons, 1)
        age_shares /= age_shares.sum(axis=0)
        others = np.array(
            [
                counts
                * (age_shares if counts.shape[0] == 1 else 1)
                * (at_origin if counts.shape[1] == 1 else 1)
                for counts in self.check(init, classes, "init").values()
            ]
        )
        taken = others.sum(axis=0)
        if len(over := np.argwhere(taken > self.persons * (1 + 1e-12))):
            age, place = over[0]
            axes = ((self.places, place), (self.ages, age))
            where = ", ".join(f"{axis.noun} {quoted(axis.labels[k])}" for axis, k in axes if axis)
            raise InputError(
                f"init puts {taken[age, place]:g} persons in {where},"
                f" which has {self.persons[age, place]:g}"
            )
        return np.concatenate([np.maximum(self.persons - taken, 0)[np.newaxis], others])

    def _unlabel(self, value: Any, p: Parameter, label: str) -> Any:
        """A value given by name as places by ages, with length 1 where it is constant."""
        if isinstance(value, pd.DataFrame):
            value = self._from_frame(value, label)
        elif isinstance(value, pd.Series) and not isinstance(value.index, pd.RangeIndex):
            _refuse_repeats(value.index, label)
            value = value.to_dict()
        if isinstance(value, Mapping):
            return self._from_names(value, p, label)
        if self.inside is not None and (values := as_numbers(value, label)).ndim:
            if values.shape != self.inside.shape:
                raise InputError(
                    f"{label} must be a number or have the grid's shape {self.inside.shape},"
                    f" got shape {values.shape}"
                )
            return values[self.inside]
        return value

    def _from_frame(self, frame: pd.DataFrame, label: str) -> Any:
        if self.ages is None or self.places is None:
            if self.inside is None:
                raise InputError(f"{label} varies along one axis here, so cannot be a DataFrame")
            return frame.to_numpy()
        _refuse_repeats(frame.index, label)
        if isinstance(frame.index, pd.RangeIndex) and len(frame) == len(self.places):
            frame = frame.set_axis(list(self.places.labels))
        return frame.to_dict("index")

    def _from_names(self, value: Mapping[Any, Any], p: Parameter, label: str) -> Array:
        names = [name for name in value if name != _OTHERS]
        nested = not all(map(np.isscalar, value.values()))
        by_age = self.ages is not None and not nested and any(name in self.ages for name in names)
        if by_age and self.places and all(name in self.places for name in names):
            raise InputError(f"{label}: {quoted(names[0])} is both a region and an age group")
        axis = self.places if self.places and not by_age else self.ages
        assert axis is not None

        def entry(name: object) -> Any:
            where = f"{label}[{name!r}]"
            if not (nested and self.places and self.ages):
                return replace(p, ndim=(0,)).check(value[name], where)
            if np.isscalar(value[name]):
                raise InputError(f"{where} must be given by age, as the other regions are")
            one_place = Strata(np.ones((len(self.ages), 1)), ages=self.ages)
            by_group = replace(p, ndim=(1, 2)).check(
                one_place._unlabel(value[name], p, where), where
            )
            return one_place._align(by_group, where)[:, 0]

        width = len(self.persons) if nested and self.places else 1
        rest = entry(_OTHERS) if _OTHERS in value else np.nan if p.default is None else p.default
        matrix = np.full((len(axis), width), rest, dtype=float)
        for k, name in zip(axis.find_each(names, label), names, strict=True):
            matrix[k] = entry(name)
        if (missing := np.isnan(matrix[:, 0])).any():
            raise InputError(
                f"{label} has no value for {axis.noun} {quoted(axis.labels[missing.argmax()])};"
                f" the key {_OTHERS!r} gives one to all that are not named"
            )
        return matrix.T if axis is self.ages else matrix

    def _align(self, values: Array, label: str) -> Array:
        ages, places = self.persons.shape
        if values.ndim == 0:
            return values.reshape(1, 1)
        if values.ndim == 1:
            if len(values) == ages == places > 1:
                raise InputError(
                    f"{label} could be by region or by age, as there are {ages} of each: give it"
                    f" by name, or with shape ({places}, 1) or (1, {ages})"
                )
            if len(values) in (ages, places):
                return values[:, np.newaxis] if len(values) == ages else values[np.newaxis]
        elif values.shape[0] in (1, places) and values.shape[1] in (1, ages):
            return np.ascontiguousarray(values.T)
        axes = [axis for axis in (self.places, self.ages) if axis]
        forms = ["a number", *(f"one for each of the {len(axis)} {axis.noun}s" for axis in axes)]
        forms += [f"of shape ({places}, {ages})"] if len(axes) == 2 else []
        raise InputError(f"{label} must be {', or '.join(forms)}; got shape {values.shape}")


def _refuse_repeats(index: pd.Index, label: str) -> None:
    if index.has_duplicates:
        raise InputError(f"{label} has {quoted(index[index.duplicated()][0])} twice")
