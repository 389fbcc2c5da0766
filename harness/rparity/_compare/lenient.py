"""Setting aside the differences of form between two results that a port need not copy."""

import dataclasses
import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.containers import has_items, holds_containers, is_regular, unnamed
from rparity._compare.sparse import densified
from rparity._frames import as_pandas
from rparity._phrases import first_few

_MOST_NAMED = 20
# What Python's libraries call the elements of R's tests and summaries.
_SYNONYMS = {
    "pvalue": ("p", "pval"),
    "statistic": ("stat", "t", "z", "chi2"),
    "parameter": ("df", "dof"),
    "confint": ("ci",),
    "stderr": ("se",),
    "sd": ("std",),
    "coefficients": ("coef", "params"),
}


def fields_of(value: Any) -> Mapping[Any, Any] | None:
    """The named parts of a dict, a named tuple or a result object."""
    if isinstance(value, Mapping):
        return value
    if hasattr(value, "_asdict"):
        return _public({**getattr(value, "__dict__", {}), **value._asdict()})
    if dataclasses.is_dataclass(value):
        return _public({x.name: getattr(value, x.name) for x in dataclasses.fields(value)})
    if has_items(value) or callable(value) or np.isscalar(value) or pd.isna(value) is True:
        return None
    return _public(getattr(value, "__dict__", {})) or None


class Aligner:
    """Brings both results to one form. `notes` says what that took.

    An element that the port has returned once is no longer one that it may leave out.
    """

    def __init__(self) -> None:
        self._assumed: dict[str, dict[str, None]] = {}
        self._returned: set[str] = set()

    def _note(self, assumption: str, places: Iterable[str]) -> None:
        self._assumed.setdefault(assumption, {}).update(dict.fromkeys(places))

    def notes(self) -> list[str]:
        return [
            f"{text}: {first_few(list(x), _MOST_NAMED)}." for text, x in self._assumed.items() if x
        ]

    def __call__(self, reference: Any, port: Any, path: str = "result") -> tuple[Any, Any]:
        reference, port = densified(reference, as_pandas(port))
        fields = fields_of(port)
        if isinstance(reference, Mapping) and isinstance(unnamed(port), pd.DataFrame | pd.Series):
            fields = dict(port)
        if fields is not None and isinstance(reference, Mapping | pd.DataFrame | pd.Series):
            is_vector = isinstance(reference, pd.Series)  # whose names are data: none may be absent
            found = self._by_name(dict(reference.items()), fields, path, every=is_vector)
            return found or (reference, fields)
        if _has_column_names(reference, port):
            return self._by_name(dict(reference.items()), dict(port), path) or (reference, port)
        if isinstance(reference, Mapping):
            if has_items(port) and len(port) == len(reference) > 1:
                self._note("Taken from the port in R's order", (f"{path}${x}" for x in reference))
                return self(reference, dict(zip(reference, port, strict=True)), path)
            only = list(reference.values())
            return self(only[0], port, path) if len(only) == 1 else (reference, port)
        if holds_containers(reference) and has_items(port) and len(port) == len(reference):
            pairs = [self(r, p, f"{path}[i]") for r, p in zip(reference, port, strict=True)]
            return [x for x, _ in pairs], [x for _, x in pairs]
        if _is_labelled(reference) != _is_labelled(port):
            self._note("Named on one side only, and so paired by position", [path])
            reference, port = _bare(reference), _bare(port)
        return self._squeezed(reference, port, path)

    def _by_name(
        self, reference: Mapping[Any, Any], port: Mapping[Any, Any], path: str, every: bool = False
    ) -> tuple[dict[Any, Any], dict[Any, Any]] | None:
        """The elements that both have. None if that would hide a difference."""
        shared = _partners(reference, port, guess=not every)
        extra = [name for name in port if name not in shared.values()]
        absent = [name for name in reference if name not in shared and reference[name] is not None]
        # A list by group that lacks a group is wrong, where a test's result may lack its title.
        is_data = every or not all(isinstance(x, str) and x[:1].isalpha() for x in absent + extra)
        if not shared or (is_data and (absent or extra)):
            return None
        if not self._returned.isdisjoint(f"{path}${name}" for name in absent):
            return None
        self._returned.update(f"{path}${name}" for name in shared)
        renamed = (f"{y} for {path}${x}" for x, y in shared.items() if _plain(x) != _plain(y))
        self._note("Taken to be the same", renamed)
        for names, side in ((absent, "the port"), (extra, "R")):
            places = (f"{path}${name}" for name in names)
            self._note(f"Not compared, since {side} does not return it", places)
        pairs = {x: self(reference[x], port[y], f"{path}${x}") for x, y in shared.items()}
        return {x: pair[0] for x, pair in pairs.items()}, {x: pair[1] for x, pair in pairs.items()}

    def _squeezed(self, reference: Any, port: Any, path: str) -> tuple[Any, Any]:
        if isinstance(port, list | tuple) and is_regular(port):
            port = np.asarray(port)
        if isinstance(reference, pd.DataFrame) != isinstance(port, pd.DataFrame):
            reference, port = _bare(reference), _bare(port)
        shapes = [getattr(side, "shape", ()) for side in (reference, port)]
        long_axes = [[n for n in shape if n != 1] for shape in shapes]
        if shapes[0] == shapes[1] or long_axes[0] != long_axes[1] or max(map(len, shapes)) < 2:
            return reference, port
        self._note("Axes of length one were ignored in", [path])
        reference, port = (
            np.squeeze(x) if getattr(x, "ndim", 0) > 1 else x for x in (reference, port)
        )
        return reference, port


def _partners(reference: Mapping[Any, Any], port: Mapping[Any, Any], guess: bool) -> dict[Any, Any]:
    """The port's name for each of R's that it has: the same, a like one, or the only one left."""
    found = {name: name for name in reference if name in port}
    for other_names in (lambda plain: [plain], lambda plain: _SYNONYMS.get(plain, ())):
        for name in (name for name in reference if name not in found):
            free = {_plain(x): x for x in port if x not in found.values()}
            if spelled := [free[x] for x in other_names(_plain(name)) if x in free]:
                found[name] = spelled[0]
    for name in (name for name in reference if guess and name not in found):
        free = {_plain(x): x for x in port if x not in found.values()}
        if near := difflib.get_close_matches(_plain(name), free, n=1, cutoff=0.9):
            found[name] = free[near[0]]
    ours = [name for name in reference if name not in found]
    theirs = [name for name in port if name not in found.values()]
    if guess and found and len(ours) == len(theirs) == 1:
        values = reference[ours[0]], port[theirs[0]]
        if all(map(is_regular, values)) and np.size(values[0]) == np.size(values[1]):
            found[ours[0]] = theirs[0]
    return {name: found[name] for name in reference if name in found}


def _plain(name: object) -> str:
    """The same for p.value, p_value and pvalue."""
    return re.sub(r"(?<=\D)[._ ]", "", str(name)).lower()


def _public(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if not name.startswith("_")}


def _has_column_names(*sides: Any) -> bool:
    return all(isinstance(x, pd.DataFrame) and x.columns.dtype.kind not in "iu" for x in sides)


def _is_labelled(value: Any) -> bool:
    if isinstance(value, pd.DataFrame):
        return any(axis.dtype.kind not in "iu" for axis in value.axes)
    return isinstance(value, pd.Series) and not isinstance(value.index, pd.RangeIndex)


def _bare(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return value.to_numpy()
    return value.array if isinstance(value, pd.Series) else value
