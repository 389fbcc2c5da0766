"""Two results taken apart into pairs of plain arrays, for questions beyond pass or fail."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.containers import plain_array
from rparity._compare.elementwise import Place, Walk
from rparity._compare.tolerance import ForElements

Array = NDArray[Any]

# What a likeness between two arrays may be off by, even where the check itself is exact.
_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-9, 1e-12


@dataclass(frozen=True, eq=False)
class Output:
    """One vector or matrix of each side. Their shapes may differ.

    Text and dates are given as codes, equal where they are, and `is_number` is then false.
    """

    name: str
    reference: Array
    port: Array
    allowance: Array
    is_number: bool = True
    labels: Sequence[Any] | None = None
    path: str = ""  # unlike `name`, it tells the items of a list apart

    @property
    def is_paired(self) -> bool:
        return self.reference.shape == self.port.shape

    @cached_property
    def scale(self) -> float:
        return largest(self.reference)

    @cached_property
    def slack(self) -> Array:
        return self.allowance + _RELATIVE_NOISE * self.scale + _ABSOLUTE_NOISE

    @cached_property
    def error(self) -> Array:
        return distance(self.reference, self.port)

    @cached_property
    def differs(self) -> bool:
        return not self.is_paired or bool((self.error > self.allowance).any())

    def is_like(self, values: Array) -> bool:
        """Whether `values` are the reference's, noise apart."""
        same_shape = values.shape == self.reference.shape
        return same_shape and bool((distance(self.reference, values) <= self.slack).all())

    def element(self, i: int) -> "Output":
        name = f"{self.name}[{self.labels[i]!r}]" if self.labels else f"{self.name}[{i}]"
        parts = (x[i : i + 1] for x in (self.reference, self.port, self.allowance))
        return Output(name, next(parts), next(parts), next(parts), self.is_number)


def distance(one: Array, other: Array) -> Array:
    """A missing or infinite value is at 0 from its like, and infinitely far from any other."""
    with np.errstate(all="ignore"):
        apart = np.abs(one - other)
    alike = (one == other) | (np.isnan(one) & np.isnan(other))
    return np.where(alike, 0.0, np.where(np.isnan(apart), np.inf, apart))


def largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def outputs(reference: Any, port: Any, tolerance: ForElements) -> list[Output] | None:
    """None if the results have other names or another structure."""
    walk = _Collecting(tolerance)
    try:
        walk.run(reference, port)
    except ShapeMismatch:
        return None
    return walk.outputs


def are_alike(found: list[Output] | None) -> bool:
    return found is not None and all(x.is_like(x.port) for x in found)


class _Collecting(Walk):
    def __init__(self, tolerance: ForElements) -> None:
        super().__init__(tolerance)
        self.outputs: list[Output] = []

    def vectors(self, reference: Any, port: Any, place: Place) -> None:
        if reference is None:
            raise ShapeMismatch(place.path, "types", "", "")
        expected, actual = (np.atleast_1d(plain_array(side)) for side in (reference, port))
        if is_number := expected.dtype != object and actual.dtype != object:
            allowance = (
                self.allowance(expected, place) if expected.size else np.zeros(expected.shape)
            )
        else:
            codes = _codes([*expected.flat, *actual.flat])
            expected = codes[: expected.size].reshape(expected.shape)
            actual = codes[expected.size :].reshape(actual.shape)
            allowance = np.zeros(expected.shape)
        name = re.sub(r"\[\d+\]", "[i]", place.path)  # the items of a list are one output
        labels = place.labels if place.labels and expected.shape == (len(place.labels),) else None
        self.outputs.append(
            Output(name, expected, actual, allowance, is_number, labels, place.path)
        )


def _codes(items: list[Any]) -> Array:
    codes, _ = pd.factorize(np.array([None if pd.isna(x) is True else repr(x) for x in items], "O"))
    return np.where(codes < 0, np.nan, codes)
