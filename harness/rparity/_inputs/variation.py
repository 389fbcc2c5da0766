"""New inputs from old ones: first each obvious change in turn, then changes at random."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from rparity._inputs.leaves import (
    Array,
    Inputs,
    Place,
    as_array,
    leaf_at,
    leaves,
    replaced,
    row_counts,
    taken,
    with_array,
)
from rparity._inputs.space import Candidate, Space
from rparity._inputs.values import (
    MOTIFS,
    WORDS,
    both_tails,
    fresh,
    pick,
    special_numbers,
    symmetric_like,
    varied_number,
    with_motif,
)
from rparity._r.vector import NA_REAL

_LONG = 60
_COMMON_MOTIFS = [*MOTIFS, *["fresh", "ties", "missing", "special", "complete", "zero"] * 2]


class Variations:
    def __init__(self, space: Space, rng: Generator) -> None:
        self.space, self.rng = space, rng
        self._lengths = space.lengths()

    def ordinary(self, inputs: Inputs, rows: int) -> Inputs:
        """The same call on new data of that length, with no ties, gaps or extremes."""
        groups = self.space.groups(inputs, loosely=True)
        if main := next((x for x in groups if x[0][0] == self.space.main), None):
            return self.resized(inputs, main, rows, anew=True)
        place = (self.space.main,)
        return self._changed(inputs, place) if self.space.main in inputs else inputs

    def sweep(self, base: Inputs) -> Iterator[Inputs]:
        """Every single change to `base`, taking turns so that a short run has some of each kind."""
        kinds: list[Iterator[Inputs]] = [self._each_option(base), self._each_length(base)]
        kinds += [self._each_option_in_the_tails(base)]
        kinds += [self._each_value(base, place) for place, _ in leaves(base)]
        for turn in itertools.zip_longest(*kinds):
            yield from (inputs for inputs in turn if inputs and self.space.fit_together(inputs))

    def _each_option(self, base: Inputs) -> Iterator[Inputs]:
        for name, candidates in self.space.candidates.items():
            if name != self.space.main:
                short = [x for x in candidates if isinstance(x.value, str | bool)][:16]
                yield from (self._given(base, name, x) for x in short or candidates[:2])
            if name not in base and candidates and np.isscalar(candidates[0].value):
                with_it = self._given(base, name, candidates[0])
                yield from itertools.islice(self._each_value(with_it, (name,)), 12)

    def _each_option_in_the_tails(self, base: Inputs) -> Iterator[Inputs]:
        """An option such as `lower.tail` is there for extreme data, and shows on no other."""
        place = (self.space.main,)
        array = as_array(base.get(self.space.main))
        if array is None or array.dtype.kind != "f" or not array.size:
            return
        kind = self.space.kind(place, array)
        for inputs in self._each_option(base):
            if any(isinstance(x, bool) and x is not base.get(k) for k, x in inputs.items()):
                for tails in both_tails(array, kind):
                    yield with_array(inputs, place, tails)

    def _each_length(self, base: Inputs) -> Iterator[Inputs]:
        groups = self.space.groups(base)
        for rows in [*self._lengths, *[n for n in self._lengths[:9] if 5 < n < 1100] * 3]:
            changes = [groups[0], list(itertools.chain(*groups))][: len(groups)] if groups else []
            yield from (self.resized(base, group, rows, anew=True) for group in changes)

    def _each_value(self, base: Inputs, place: Place) -> Iterator[Inputs]:
        array = as_array(leaf_at(base, place))
        if array is None or array.dtype.kind != "f":
            return
        kind = self.space.kind(place, array)
        if array.ndim == 0:
            numbers = special_numbers(kind, self._rows(base))
            numbers += [NA_REAL] if kind.is_data and not kind.whole else []
            yield from (with_array(base, place, np.array(x)) for x in numbers)
            return
        for motif in MOTIFS:
            if (changed := with_motif(array, motif, kind, self.rng)) is not None:
                yield with_array(base, place, changed)
        for number in special_numbers(kind)[: 3 * len(kind.constants)] if array.size else ():
            changed = array.copy()
            changed.flat[array.size // 2] = number
            yield with_array(base, place, changed)

    def mutated(self, inputs: Inputs, focus: Sequence[str] = ()) -> Inputs:
        """One to three random changes. `focus` names the arguments that most need one."""
        rng = self.rng
        if self._rows(inputs) > _LONG and rng.random() < 0.3:  # long inputs are slow
            inputs = self.ordinary(inputs, int(rng.integers(4, 20)))
        for step in range(pick(rng, (1, 1, 2, 2, 3))):
            names = [x for x, found in self.space.candidates.items() if found or x in inputs]
            if not names:
                break
            if focus and step == 0 and rng.random() < 0.7:
                name = pick(rng, focus)
            else:
                name = self.space.main if rng.random() < 0.35 else pick(rng, names)
            changed = self._with_another(inputs, name)
            inputs = changed if self.space.fit_together(changed) else inputs
        return inputs

    def _with_another(self, inputs: Inputs, name: str) -> Inputs:
        rng, candidates, chance = self.rng, self.space.candidates.get(name), self.rng.random()
        if name not in inputs:
            if not candidates:
                return inputs
            inputs = self._given(inputs, name, pick(rng, candidates))
            is_option = isinstance(inputs[name], str | bool)
            if is_option or chance < 0.4:
                return inputs
        elif chance < 0.12 and name != self.space.main and self.space.parameters[name].optional:
            return {key: value for key, value in inputs.items() if key != name}
        elif candidates and (chance < 0.25 or self._is_option(name, inputs[name])):
            return self._given(inputs, name, pick(rng, candidates))
        groups = [x for x in self.space.groups(inputs, loosely=rng.random() < 0.5) if _has(x, name)]
        if groups and rng.random() < 0.3:
            return self.resized(inputs, pick(rng, groups), self._length(), anew=rng.random() < 0.7)
        places = [place for place, _ in leaves(inputs[name], (name,))]
        return self._changed(inputs, pick(rng, places)) if places else inputs

    def _is_option(self, name: str, value: Any) -> bool:
        is_choice = name != self.space.main or len(self.space.argument(name).choices) > 1
        return value is None or (isinstance(value, str) and is_choice)

    def _length(self) -> int:
        chance = self.rng.random()
        if chance < 0.25:
            return pick(self.rng, [n for n in self._lengths if n < 350 or chance < 0.01])
        return int(self.rng.integers(1, 7) if chance < 0.5 else self.rng.integers(4, 30))

    def _rows(self, inputs: Inputs) -> int:
        counts = row_counts(inputs)
        return counts.get((self.space.main,)) or max(counts.values(), default=0)

    def _given(self, inputs: Inputs, name: str, candidate: Candidate) -> Inputs:
        changed, rows = inputs | {name: candidate.value}, self._rows(inputs)
        if name == self.space.main:  # whatever was as long as the old one follows the new
            group = next((x for x in self.space.groups(inputs) if (name,) in x), [])
            others, rows = [x for x in group if x != (name,)], self._rows(changed)
            return self.resized(changed, others, rows) if rows else changed
        return self.resized(changed, [(name,)], rows) if candidate.paired and rows else changed

    def _changed(self, inputs: Inputs, place: Place) -> Inputs:
        rng, leaf = self.rng, leaf_at(inputs, place)
        if (array := as_array(leaf)) is None:
            rows = row_counts(leaf).get(())  # a factor or dates: the same values, drawn again
            drawn = taken(leaf, rng.integers(rows, size=rows)) if rows else leaf
            is_column = isinstance(leaf_at(inputs, place[:-1]), pd.DataFrame)
            return dict(replaced(inputs, place, drawn.array if is_column else drawn))
        if array.dtype.kind == "b":
            return with_array(
                inputs, place, rng.random(array.shape) < 0.5 if array.ndim else ~array
            )
        if array.dtype == object:
            return with_array(inputs, place, self._text(array, place))
        kind = self.space.kind(place, array)
        if array.ndim == 0:
            number = varied_number(float(array), kind, self._rows(inputs), rng)
            return with_array(inputs, place, np.array(number))
        if array.ndim == 2 and array.size and len(array) != len(array.T) and rng.random() < 0.2:
            columns = int(rng.integers(1, 5))
            array = fresh(kind, len(array) * columns, rng).reshape(-1, columns)
        tries = (with_motif(array, pick(rng, _COMMON_MOTIFS), kind, rng) for _ in range(4))
        return with_array(inputs, place, next((x for x in tries if x is not None), array))

    def _text(self, array: Array, place: Place) -> Array:
        texts: list[str | None] = [*self.space.texts(place)] or list(array.flat)
        if place == (self.space.main,) and not any("~" in (text or "") for text in texts):
            parts = [pick(self.rng, [*filter(None, texts), *WORDS]) for _ in range(3)]
            joined = [pick(self.rng, " ,-").join(parts[:n]) for n in (2, 3)]
            texts = [*texts[:20], *joined * 4, joined[0].upper()]
            texts = [*texts, *WORDS, *self.space.survey.texts[:10], *[None] * array.ndim]
        changed = array.copy()
        for i in self.rng.choice(array.size, 1 + array.size // 3):
            changed.flat[i] = pick(self.rng, texts)
        return changed

    def resized(
        self, inputs: Inputs, group: Sequence[Place], rows: int, *, anew: bool = False
    ) -> Inputs:
        """Numbers that are added are new ones, and with `anew` so are all. Other values recur."""
        for place in group:
            holder = leaf_at(inputs, place)
            old = as_array(holder)
            if not len(holder):
                if old is not None and old.ndim == 1:
                    new = fresh(self.space.kind(place, old), rows, self.rng)
                    inputs = with_array(inputs, place, new)
                continue
            if old is not None and old.ndim == 2 and len(old) == len(old.T) > 1:
                inputs = with_array(inputs, place, self._square(old, place, rows))
                continue
            spread = np.arange(rows) * max(1, len(holder) // max(rows, 1)) % len(holder)
            inputs = replaced(inputs, place, taken(holder, spread))
            for inner, leaf in list(leaves(leaf_at(inputs, place), place)):
                array = as_array(leaf)
                if array is not None and array.dtype.kind == "f" and array.ndim:
                    new = self._filled(array, inner, kept=0 if anew else len(holder))
                    inputs = with_array(inputs, inner, new)
        return inputs

    @np.errstate(all="ignore")
    def _filled(self, array: Array, place: Place, kept: int) -> Array:
        kind, new = self.space.kind(place, array), array.copy()
        new[kept:] = fresh(kind, new[kept:].size, self.rng).reshape(new[kept:].shape)
        ordered = [np.all(np.diff(x) >= 0) for x in kind.seen if x.ndim == 1 and len(x) > 2]
        is_sorted = bool(ordered) and all(ordered) and array.ndim == 1  # as times and breaks are
        return np.sort(new) if is_sorted and self.rng.random() < 0.7 else new

    def _square(self, old: Array, place: Place, rows: int) -> Array:
        size = min(rows, 2 + rows % 7)  # its size is rarely what a threshold is about
        if size <= len(old) or old.dtype.kind != "f":
            return old[:size, :size]
        new = fresh(self.space.kind(place, old), size * size, self.rng).reshape(size, size)
        return symmetric_like(old, new)


def _has(group: list[Place], name: str) -> bool:
    return any(place[0] == name for place in group)
