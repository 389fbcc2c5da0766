"""Setting aside the differences of form between two results that a port need not copy."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.containers import has_items, holds_containers, is_regular, unnamed
from rparity._compare.fields import fields_of
from rparity._compare.labels import spelled_as
from rparity._compare.names import partners, plain
from rparity._compare.parts import inside, is_a_word
from rparity._compare.position import by_position
from rparity._compare.sparse import densified
from rparity._frames import as_pandas
from rparity._phrases import first_few

Pairing: TypeAlias = Mapping[str, str | int | None]
"""As `Check.outputs`: by the path of R's element, the port's name or position for it, or None."""

_MOST_NAMED = 20
_GUESSES = _IN_ORDER, _THE_SAME = "Taken from the port in R's order", "Taken to be the same"


class Aligner:
    """Brings both results to one form, or raises `ShapeMismatch`. `notes` says what that took.

    `pairing` grows by each element that the port returns, which it may no longer leave out.
    With `guess`, two names that are the last without a partner are paired once their values agree.
    """

    def __init__(
        self, pairing: Pairing | None = None, ignore: Collection[str] = (), *, guess: bool = True
    ) -> None:
        self.pairing = dict(pairing or {})
        self.left_out: set[str] = set()  # the paths of R's elements that the latest result lacks
        self.doubted: dict[str, str] = {}  # by path, the port's name in a guess that did not agree
        self._ignore, self._guess = ignore, guess
        self._assumed: dict[str, dict[str, None]] = {}
        self._orders: dict[str, list[Any] | None] = {}  # R's latest, or None once it has varied

    def _note(self, assumption: str, places: Iterable[str]) -> None:
        self._assumed.setdefault(assumption, {}).update(dict.fromkeys(places))

    def notes(self, *, of_guesses: bool) -> list[str]:
        """Those on which element is which, or else the others."""
        found = (
            (x, places) for x, places in self._assumed.items() if (x in _GUESSES) == of_guesses
        )
        return [f"{text}: {first_few(places, _MOST_NAMED)}." for text, places in found if places]

    def __call__(self, reference: Any, port: Any) -> tuple[Any, Any]:
        self.left_out = set()
        places = {name: at for name, at in self.pairing.items() if not isinstance(at, str)}
        is_unnamed = fields_of(port) is None and not hasattr(unnamed(port), "keys")
        if is_unnamed and not places and isinstance(reference, Mapping):  # as the user listed them
            own = [name for name in self.pairing if name in reference]
            places = {name: at if len(own) > 1 else None for at, name in enumerate(own)}
        if None in places.values():
            port = dict.fromkeys(places, port)
        elif places and has_items(port) and is_unnamed and len(port) == len(places):
            port = {name: port[at] for name, at in places.items()}
        return self._aligned(reference, port, "result")

    def _aligned(self, reference: Any, port: Any, path: str) -> tuple[Any, Any]:
        reference, port = densified(reference, as_pandas(port))
        if isinstance(reference, Mapping | pd.DataFrame | pd.Series):
            is_table = isinstance(unnamed(port), pd.DataFrame | pd.Series)
            fields = dict(port) if is_table and isinstance(reference, Mapping) else fields_of(port)
            if fields is not None:
                is_vector = isinstance(reference, pd.Series)  # whose names are data
                found = self._by_name(dict(reference.items()), fields, path, every=is_vector)
                return found or (reference, fields)
        if _has_column_names(reference, port):
            return self._by_name(dict(reference.items()), dict(port), path) or (reference, port)
        if isinstance(reference, Mapping):
            if has_items(port) and len(port) == len(reference) > 1:
                self._note(_IN_ORDER, (f"{path}${x}" for x in reference))
                return self._aligned(reference, dict(zip(reference, port, strict=True)), path)
            if len(reference) == 1:
                return self._aligned(reference, dict.fromkeys(reference, port), path)
            return reference, port
        if holds_containers(reference) and has_items(port) and len(port) == len(reference):
            items = zip(reference, port, strict=True)
            pairs = [self._aligned(*pair, f"{path}[i]") for pair in items]
            return [x for x, _ in pairs], [x for _, x in pairs]
        if self._ignore and _is_labelled(reference) and not _is_labelled(port):
            port = by_position(reference, port)  # so that its parts can be named
        is_numbered = isinstance(reference, pd.Series) and reference.index.dtype.kind in "iu"
        if (_is_labelled(reference) and not is_numbered) != _is_labelled(port):
            self._note("Named on one side only, and so paired by position", [path])
            reference, port = _bare(reference), _bare(port)
        return self._squeezed(reference, port, path)

    def _by_name(
        self, reference: Mapping[Any, Any], port: Mapping[Any, Any], path: str, every: bool = False
    ) -> tuple[dict[Any, Any], dict[Any, Any]] | None:
        """The elements that both have. None if that would hide a difference."""
        paths = {name: inside(path.removeprefix("result").lstrip("$"), name) for name in reference}
        settled = {x: self.pairing[paths[x]] for x in reference if paths[x] in self.pairing}
        public = [name for name in port if name in reference or not str(name).startswith("_")]
        named = {name: other for name, other in settled.items() if other in port}
        shared = partners(reference, public, named, alike=not every)
        extra = [name for name in public if name not in shared.values()]
        shared = {name: other for name, other in shared.items() if paths[name] not in self._ignore}
        wanted = [x for x in reference if reference[x] is not None and paths[x] not in self._ignore]
        absent = [name for name in wanted if name not in shared]
        # A list by group that lacks a group is wrong, where a test's result may lack its title.
        if (absent or extra) and (every or not all(map(is_a_word, absent + extra))):
            return None
        if self._guess and shared and len(absent) == len(extra) == 1 and absent[0] not in settled:
            ours, theirs = absent[0], extra[0]
            if self._are_the_same(reference[ours], port[theirs], paths[ours], theirs):
                shared[absent.pop()] = extra.pop()
        if lost := [name for name in absent if name in settled]:
            found = f"no such element, only {first_few(map(str, public), _MOST_NAMED)}"
            raise ShapeMismatch(f"{path}${lost[0]}", "outputs", "has this element", found)
        if not shared:
            return None
        shared = {name: shared[name] for name in reference if name in shared}
        self._check_order(shared, public, path)
        if not every:
            self.pairing |= {paths[x]: str(y) for x, y in shared.items() if x not in settled}
        self.left_out |= {paths[name] for name in absent}
        renamed = (f"{y} for {path}${x}" for x, y in shared.items() if plain(x) != plain(y))
        self._note(_THE_SAME, renamed)
        self._note("Only in the port's result", (f"{path}${name}" for name in extra))
        pairs = {x: self._aligned(reference[x], port[y], f"{path}${x}") for x, y in shared.items()}
        return {x: pair[0] for x, pair in pairs.items()}, {x: pair[1] for x, pair in pairs.items()}

    def _are_the_same(self, expected: Any, actual: Any, path: str, name: str) -> bool:
        """By their values alone. Zeros and missing values agree too easily to say."""
        if not (is_regular(expected) and is_regular(actual)):
            return False
        one, other = np.ravel(expected), np.ravel(actual)
        if one.size != other.size:
            return False
        if not np.allclose(one, other, 1e-6, 1e-9, equal_nan=True):
            self.doubted[path] = name
            return False
        return bool((np.isfinite(one) & (np.abs(one) > 1e-6)).any())

    def _check_order(self, shared: dict[Any, Any], port: list[Any], path: str) -> None:
        """The order of names is part of R's answer if it depends on the input, as after `sort`."""
        names, before = list(shared), self._orders.get(path, [])
        kept = set(names).intersection(before or ())
        is_steady = before is not None and [x for x in names if x in kept] == [
            x for x in before if x in kept
        ]
        self._orders[path] = names if is_steady else None
        paired = set(shared.values())
        if not is_steady and (others := [x for x in port if x in paired]) != [*shared.values()]:
            orders = (first_few(x, 12) for x in (map(str, names), spelled_as(names, others)))
            raise ShapeMismatch(path, "orders of the names", *orders)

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


def selected_part(path: str, reference: Any, port: Any) -> Any:
    """R's result is only its element at `path`. The port's may still be the whole."""
    for name in re.split(r"[$@]", path):
        fields = dict(port) if isinstance(port, pd.DataFrame) else fields_of(port)
        is_inside = name in (reference.keys() if hasattr(reference, "keys") else ())
        if fields and not is_inside and (found := partners([name], fields, {}, alike=False)):
            port = fields[found[name]]
    return port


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
