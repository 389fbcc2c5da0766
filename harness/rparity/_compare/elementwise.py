"""Comparing two results element by element, after their shapes and names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._compare.comparison import Comparison, Curve, Difference, ShapeMismatch
from rparity._compare.containers import (
    bare_columns,
    has_items,
    holds_containers,
    is_logical,
    is_regular,
    plain_array,
    python_scalar,
    same_element,
    unnamed,
)
from rparity._compare.fields import fields_of
from rparity._compare.labels import spelled_as
from rparity._compare.sparse import densified, stored_cells
from rparity._compare.tolerance import ForElements, Tolerance, WithRounding, by_output
from rparity._frames import as_pandas, is_sparse

_AXES = ("time", "date", "t")
_NAMED = (Mapping, pd.Series, pd.DataFrame)


@dataclass(frozen=True)
class Place:
    """Where in the result the walk stands, and what holds there."""

    path: str
    tolerance: Tolerance
    table_scale: float | None = None
    axis: tuple[str, NDArray[Any]] | None = None
    labels: Sequence[Any] | None = None


def compare(reference: Any, port: Any, tolerance: ForElements) -> Comparison:
    """The worst element of `port` against `reference`. Raises ShapeMismatch if none pair up."""
    return Walk(tolerance).run(reference, port)


class Walk:
    def __init__(self, tolerance: ForElements) -> None:
        self.tolerances = by_output(tolerance)
        self.rounding = tolerance.errors if isinstance(tolerance, WithRounding) else {}
        self.found = Comparison()

    def run(self, reference: Any, port: Any) -> Comparison:
        with np.errstate(all="ignore"):
            self.pair(reference, port, Place("result", self.tolerances.get("*", Tolerance())))
        return self.found

    def pair(self, reference: Any, port: Any, place: Place) -> None:
        reference, port = densified(unnamed(as_pandas(reference)), as_pandas(port))
        if is_sparse(reference) or is_sparse(port):
            self.vast(reference, port, place)
            return
        # R's names are always text, so integer labels such as value_counts gives can be names.
        port = (fields_of(port) or port) if isinstance(reference, _NAMED) else unnamed(port)
        if isinstance(reference, _NAMED) or isinstance(port, _NAMED):
            self.named(reference, port, place)
        elif holds_containers(reference) or (holds_containers(port) and not is_regular(port)):
            if not (has_items(reference) and has_items(port) and len(reference) == len(port)):
                raise _mismatch(place, "shapes", reference, port)
            for i, items in enumerate(zip(reference, port, strict=True)):
                self.pair(*items, Place(f"{place.path}[{i}]", place.tolerance))
        elif reference is not None or port is not None:
            self.vectors(reference, port, place)

    def vast(self, reference: Any, port: Any, place: Place) -> None:
        if getattr(reference, "shape", None) != getattr(port, "shape", None):
            raise _mismatch(place, "shapes", reference, port)
        by_column = place.tolerance.relative_to == "column"
        for expected, actual, cells in stored_cells(reference, port, by_column=by_column):
            self.vectors(expected, actual, replace(place, labels=cells))

    def named(self, reference: Any, port: Any, place: Place) -> None:
        if not (isinstance(reference, _NAMED) and isinstance(port, _NAMED)):
            raise _mismatch(place, "names", reference, port)
        ordered = not isinstance(reference, Mapping) and not isinstance(port, Mapping)
        names = list(map(str, reference.keys()))
        others = spelled_as(names, port.keys())
        if not (names == others or (not ordered and _same_set(names, others))):
            raise ShapeMismatch(place.path, "names", *_contrast(names, others))
        if ordered and isinstance(reference, pd.Series) != isinstance(port, pd.Series):
            raise _mismatch(place, "shapes", reference, port)
        set_apart = [*self.tolerances, *(_AXES if place.tolerance.relative_to == "table" else ())]
        if ordered and isinstance(reference, pd.Series) and set(names).isdisjoint(set_apart):
            self.vectors(reference.array, port.array, replace(place, labels=names))  # type: ignore[union-attr]
            return
        if is_table := isinstance(reference, pd.DataFrame):
            place = _within_table(place, reference, port)
        columns = bare_columns(reference) if is_table else _parts(reference)
        counterparts = bare_columns(port) if is_table and ordered else _parts(port)
        if not ordered:
            by_name = dict(zip(others, counterparts, strict=True))
            counterparts = [by_name[name] for name in names]
        for name, column, counterpart in zip(reference.keys(), columns, counterparts, strict=True):
            tolerance = self.tolerances.get(name, place.tolerance)
            self.found.tolerances_used.add(name)
            if place.table_scale is None and tolerance.relative_to == "table":
                place = replace(place, table_scale=_table_scale(names, columns))
            inner = replace(place, path=f"{place.path}[{name!r}]", tolerance=tolerance)
            self.pair(
                column, counterpart, replace(inner, table_scale=None) if name in _AXES else inner
            )

    def vectors(self, reference: Any, port: Any, place: Place) -> None:
        if isinstance(reference, pd.Categorical) and isinstance(port, pd.Categorical):
            levels = list(map(str, reference.categories))
            if levels != (others := spelled_as(levels, port.categories)):
                raise ShapeMismatch(place.path, "levels", *_contrast(levels, others))
            port = port.rename_categories(dict(zip(port.categories, levels, strict=True)))
            if reference.ordered != port.ordered:
                kinds = (f"ordered={x.ordered}" for x in (reference, port))
                raise ShapeMismatch(place.path, "kinds of factor", *kinds)
        if is_logical(reference):  # an allowance of 1 would make true and false the same
            place = replace(place, tolerance=Tolerance())
        expected, actual = plain_array(reference), plain_array(port)
        if expected.shape != actual.shape and {expected.shape, actual.shape} != {(), (1,)}:
            raise _mismatch(place, "shapes", reference, port)
        if reference is None:  # NULL is not NA
            raise _mismatch(place, "types", reference, port)
        if expected.size:
            self.elements(expected, actual.reshape(expected.shape), place)

    def elements(self, expected: NDArray[Any], actual: NDArray[Any], place: Place) -> None:
        shape, found = expected.shape, self.found
        numeric = expected.dtype != object and actual.dtype != object
        if numeric:
            allowance = self.allowance(np.atleast_1d(expected), place).ravel()
            expected, actual = expected.ravel(), actual.ravel()
            if (is_above := (np.abs(expected) > allowance).any()) or (np.abs(expected) > 0).any():
                found.above_allowance[place.path] = bool(is_above)
            error = np.abs(actual - expected)
            if not np.isfinite(error).all():  # NA, NaN and infinities match only their like
                missing = np.isnan(actual) & np.isnan(expected)
                alike = (actual == expected) | missing
                found.missing += int(missing.sum())
                error = np.where(alike, 0.0, np.where(np.isnan(error), np.inf, error))
        else:
            expected, actual = expected.ravel(), actual.ravel()
            allowance = np.zeros(expected.size)
            error = np.array(
                [0.0 if same_element(*x) else np.inf for x in zip(expected, actual, strict=True)]
            )
        ratio = np.where(error == 0, 0.0, error / allowance)
        locate = _locator(place, shape)
        beyond = error > allowance
        found.values += expected.size
        found.beyond += int(beyond.sum())
        found.largest_error = max(found.largest_error, float(error.max()))
        if found.first_beyond is None and found.beyond:
            found.first_beyond = locate(int(beyond.argmax()))
        i = int(ratio.argmax())
        drawable = numeric and expected.size > 1 and np.isrealobj(expected + actual)
        if (worst := found.worst) and ratio[i] <= worst.ratio:
            # Among equals keep the first, unless it is an axis or a lone number: a dull picture.
            dull = not worst.curve or worst.curve.label.endswith(tuple(f"[{x!r}]" for x in _AXES))
            if ratio[i] < worst.ratio or not (dull and drawable):
                return
        axis = place.axis if place.axis and len(place.axis[1]) == expected.size else None
        x_label, x = axis or ("position", np.arange(expected.size))
        curve = Curve(place.path, x_label, x, expected, actual, allowance) if drawable else None
        values = [python_scalar(side[i]) for side in (expected, actual, error, allowance, ratio)]
        found.worst = Difference(locate(i), *values, str(place.tolerance), curve)  # type: ignore[call-arg]

    def allowance(self, expected: NDArray[Any], place: Place) -> NDArray[np.float64]:
        tolerance = place.tolerance
        scale = np.where(np.isfinite(expected), np.abs(expected), 0.0)
        if tolerance.relative_to == "column":
            scale[...] = scale.max(axis=0)
        elif tolerance.relative_to == "table":
            scale[...] = scale.max() if place.table_scale is None else place.table_scale
        allowance = tolerance.atol + tolerance.rtol * scale
        rounding = self.rounding.get(place.path) if tolerance.rounding else None
        if rounding is not None and rounding.shape == expected.shape:
            allowance += rounding
        return np.minimum(allowance, np.finfo(float).max)


def _parts(named: Any) -> list[Any]:
    return [item for _, item in named.items()]


def _within_table(place: Place, reference: Any, port: Any) -> Place:
    place = Place(place.path, place.tolerance)
    if isinstance(port, pd.DataFrame) and len(port) != len(reference):
        raise _mismatch(place, "shapes", reference, port)
    if reference.index.dtype.kind not in "iu":
        rows = [str(label) for label in reference.index]
        others = spelled_as(rows, port.index) if isinstance(port, pd.DataFrame) else []
        if rows != others:
            raise ShapeMismatch(place.path, "row names", *_contrast(rows, others))
        place = replace(place, labels=rows)
    name = next((name for name in _AXES if name in reference), None)
    return replace(place, axis=(name, reference[name].to_numpy())) if name else place


def _locator(place: Place, shape: tuple[int, ...]) -> Callable[[int], str]:
    def locate(i: int) -> str:
        if not shape:
            return place.path
        if place.labels and shape == (len(place.labels),):
            return f"{place.path}[{place.labels[i]!r}]"
        path = f"{place.path}[{', '.join(map(str, np.unravel_index(i, shape)))}]"
        if place.axis and shape == place.axis[1].shape:
            return f"{path} at {place.axis[0]} {python_scalar(place.axis[1][i])}"
        return path

    return locate


def _table_scale(names: list[Any], columns: list[Any]) -> float | None:
    pairs = zip(names, columns, strict=True)
    flat = [x for name, x in pairs if name not in _AXES and not holds_containers(x)]
    arrays = [plain_array(x) for x in flat if not isinstance(unnamed(x), _NAMED)]
    finite = [np.abs(x[np.isfinite(x)]) for x in arrays if x.dtype != object]
    return max((float(x.max(initial=0)) for x in finite), default=None)


def _same_set(names: list[Any], others: list[Any]) -> bool:
    return len(names) == len(others) == len(set(names)) and set(names) == set(others)


def _contrast(names: list[Any], others: list[Any]) -> tuple[str, str]:
    """Two lists of names, cut to show one that the other lacks, or else their first difference."""
    pairs = enumerate(zip(names, others, strict=False))
    first = next((i for i, (a, b) in pairs if a != b), min(len(names), len(others)))
    shared = set(names) & set(others)

    def cut(items: list[Any]) -> str:
        at = next((i for i, name in enumerate(items) if name not in shared), first)
        start = max(0, at - 6)
        before, after = "… " if start else "", " …" if len(items) > at + 6 else ""
        return f"{before}{items[start : at + 6]}{after}"

    return cut(names), cut(others)


def _mismatch(place: Place, what: str, reference: Any, port: Any) -> ShapeMismatch:
    return ShapeMismatch(place.path, what, _outline(reference), _outline(port))


def _outline(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return f"a table of {len(value)} rows with columns {list(value.columns)!r:.200}"
    if isinstance(value, Mapping | pd.Series):
        return f"a {type(value).__name__} with names {list(value.keys())!r:.200}"
    if is_sparse(value):
        return f"a sparse matrix of shape {value.shape}"
    if has_items(value):
        kind = "array" if hasattr(value, "shape") else type(value).__name__
        return f"an unnamed {kind} of shape {getattr(value, 'shape', (len(value),))}"
    return f"{value!r:.200}"
