"""The inputs that a search has compared, and which of them to vary next."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.random import Generator

from rparity._engine.observation import Observation
from rparity._engine.port_coverage import Jump
from rparity._inputs.leaves import Inputs
from rparity._inputs.measures import most_rows, numbers_in
from rparity._inputs.values import pick
from rparity._r.branches import Arm, Listing

Mark = tuple[Listing, int] | Jump

_LONG, _LARGE = 64, 500
_KEPT_FOR_A_MARK = 6
_OTHERS_WORTH_KEEPING = 40


class Corpus:
    def __init__(self, rng: Generator) -> None:
        self.compared: list[Inputs] = []
        self._rng = rng
        self._parents: list[Inputs] = []
        self._pioneers: list[Inputs] = []  # each was the first to reach some branch
        self._reaching: dict[Mark, list[Inputs]] = {}
        self._hits: Counter[Mark] = Counter()
        self._usual_jumps: set[Jump] = set()
        self._tries: Counter[Mark] = Counter()

    def add(self, seen: Observation) -> None:
        """A port's mistakes lie in its own special cases, so its branches count as R's do."""
        inputs, by_function = seen.inputs, (x.marks.items() for x in seen.r_answers)
        if not self.compared:
            self._usual_jumps = set(seen.port_jumps)
        marks: list[Mark] = [(x, n) for items in by_function for x, found in items for n in found]
        marks += sorted(set(seen.port_jumps) - self._usual_jumps)
        if is_new := not self.compared or any(mark not in self._reaching for mark in marks):
            self._pioneers.append(inputs)
        self.compared.append(inputs)
        self._hits.update(marks)
        # The offspring of a long or extreme input are slow, and mostly as extreme as it is.
        if is_new or not self._parents or _is_modest(inputs) or self._rng.random() < 0.1:
            self._parents.append(inputs)
        for mark in marks if self._parents[-1] is inputs else ():
            kept = self._reaching.setdefault(mark, [])
            kept.append(inputs)
            if len(kept) > _KEPT_FOR_A_MARK:
                del kept[1 + self._hits[mark] % _KEPT_FOR_A_MARK]

    def parent(self, marks: Mapping[Listing, set[int]]) -> tuple[Inputs, Sequence[str]]:
        """An input to vary, and the variables of the condition that it might be brought to meet.

        It lies next to a branch not yet taken, or in one seldom taken, or is any other.
        """
        rng, chance = self._rng, self._rng.random()
        frontier: list[tuple[Listing, Arm]] = [
            (listing, arm)
            for listing, reached in (marks.items() if chance < 0.45 else ())
            for arm in listing.frontier(reached)
            if (listing, arm.within) in self._reaching
        ]
        if frontier:
            listing, arm = frontier[self._rare([self._tries[x, arm.number] for x, arm in frontier])]
            self._tries[listing, arm.number] += 1
            return pick(rng, self._reaching[listing, arm.within]), arm.variables
        if chance < 0.8 and self._hits:
            mark = list(self._hits)[self._rare(list(self._hits.values()))]
            return pick(rng, self._reaching[mark]), ()
        return pick(rng, self._parents), ()

    def _rare(self, counts: Sequence[int]) -> int:
        weights = 1 / (1 + np.array(counts, float))
        return int(self._rng.choice(len(weights), p=weights / weights.sum()))

    def worth_keeping(self) -> list[Inputs]:
        """Enough to reach every branch again, and a spread of others for the values' sake."""
        short = [x for x in self.compared if most_rows(x) <= _LONG]
        half = _OTHERS_WORTH_KEEPING // 2
        long = [x for x in self.compared if _LONG < most_rows(x) <= 5 * _LONG][:2]
        return [*self._pioneers, *short[:half], *short[half :: max(1, len(short) // half)], *long]


def _is_modest(inputs: Inputs) -> bool:
    is_extreme = any((np.abs(x) > _LARGE).any() for x in numbers_in(inputs).values())
    return most_rows(inputs) <= _LONG and not is_extreme
