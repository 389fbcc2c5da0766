"""What is known of a function's inputs: from its calls, from its code, and from asking it."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rparity._inputs.kinds import Kind, is_a_probability, kind_of
from rparity._inputs.leaves import (
    Array,
    Inputs,
    Place,
    as_array,
    fingerprint,
    form_of,
    is_whole,
    leaves,
    row_counts,
)
from rparity._inputs.limits import Limits
from rparity._inputs.pairing import PortParameter
from rparity._inputs.survey import Argument, Survey
from rparity._r.vector import RCode

_USUAL_LENGTHS = (1, 2, 3, 4, 5, 7, 16, 33, 64, 120, 301, 0)
_LONGEST = 10_001


class Candidate(NamedTuple):
    """A value for an argument. A `paired` one has to be as long as the main input."""

    value: Any
    paired: bool = False


@dataclass
class Space:
    """`starts` were compared. `others` only R answered, so they tell of ranges but not of forms.

    `real` holds the arguments that need not be whole, `signed` the numbers that need not be
    positive, and `unpaired` the vectors whose lengths need not be equal, although the starts do
    not show it.
    """

    parameters: Mapping[str, PortParameter]
    survey: Survey
    starts: Sequence[Inputs]
    others: Sequence[Inputs] = ()
    port_numbers: Sequence[float] = ()
    ruled_out: Limits = field(default_factory=Limits)
    signed: set[Place] = field(default_factory=set)
    real: set[str] = field(default_factory=set)
    unpaired: set[frozenset[Place]] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._kinds: dict[Place, Kind] = {}
        self._seen: dict[Place, list[Array]] = defaultdict(list)
        for place, leaf in itertools.chain(*map(leaves, [*self.starts, *self.others])):
            if (array := as_array(leaf)) is not None:
                self._seen[place].append(array)
        for counts in map(row_counts, self.starts):
            pairs = itertools.combinations(counts, 2)
            self.unpaired |= {frozenset((a, b)) for a, b in pairs if counts[a] != counts[b]}
        self._given = {name for start in self.starts for name in start}
        self.main = next((name for name in self.parameters if name in self._given), "")
        self._forms = {x for start in self.starts for x in self._forms_beside_tables(start)}
        self.candidates = {name: self._candidates(name) for name in self.parameters}

    def argument(self, name: str) -> Argument:
        return self.survey[self.parameters[name].r_name or ""]

    def kind(self, place: Place, array: Array) -> Kind:
        """Of the numbers at `place`, where `array` stands now."""
        if place not in self._kinds:
            seen = [x for x in self._seen.get(place, ()) if x.dtype.kind == "f"]
            if len(place) == 1:
                offered = (as_array(x.value) for x in self.candidates[place[0]])
                seen += [x for x in offered if x is not None and x.dtype.kind == "f"]
            is_sample = self.argument(place[0]).name == "y" and array.ndim > 0
            is_data = (place[0] == self.main or is_sample) and len(place) == 1
            is_column = len(place) > 1 and array.ndim > 0
            kind = kind_of(
                seen or [array],
                self.argument(place[0]) if len(place) == 1 else Argument(str(place[-1])),
                is_data=is_data or is_column,
                is_real=place[0] in self.real and (len(place) == 1 or not self._is_count(place)),
                numbers=[*self.survey.numbers, *self.port_numbers],
            )
            if ends := self.ruled_out.range_at(place):
                kind = kind.within(*ends)
            self._kinds[place] = kind.of_either_sign() if place in self.signed else kind
        return self._kinds[place]

    def may_be_signed(self, place: Place, array: Array) -> bool:
        """Whether negative numbers are untried here, and could be a part of the function's job."""
        kind = self.kind(place, array)
        if kind.low < 0 or kind.options or self.ruled_out.range_at(place) or not array.size:
            return False
        argument = self.argument(place[0]) if len(place) == 1 else Argument(str(place[-1]))
        if kind.whole and argument.is_count:  # unless the code has a case for them, as `head` has
            return 0 in argument.numbers
        return not (is_a_probability(argument.name) or place[0] in self.ruled_out.fixed)

    def _is_count(self, place: Place) -> bool:
        return all(x.dtype.kind != "f" or is_whole(x) for x in self._seen.get(place, ()))

    def forget_kinds(self) -> None:
        self._kinds.clear()

    def limits(self) -> dict[str, list[str]]:
        """The numbers that were varied within limits, by a few words for those limits."""
        found = defaultdict(list)
        for place, kind in self._kinds.items():
            if kind.limits and not self.ruled_out.range_at(place):
                found[kind.limits].append("$".join(map(str, place)))
        return found

    def texts(self, place: Place) -> list[str]:
        arrays = (x for x in self._seen.get(place, ()) if x.dtype == object)
        return list(dict.fromkeys(x for array in arrays for x in array.flat if isinstance(x, str)))

    def lengths(self) -> list[int]:
        """Those around the thresholds in the code come first, the shortest leading."""
        limits = {x for x in self.survey.lengths if 5 < x < _LONGEST}
        limits |= {math.sqrt(x) for x in self.survey.lengths if 100 <= x <= 1e6}  # as n * m < x
        others = [*self.port_numbers, *self.survey.numbers]
        guessed = [x for x in dict.fromkeys(others) if 5 < x <= 2000 and x == round(x)][:8]
        around = [int(x) + step for x in [*sorted(limits), *sorted(guessed)] for step in (0, 1, -1)]
        return list(dict.fromkeys([*around[: 3 * len(limits)], *_USUAL_LENGTHS, *around]))

    def groups(self, inputs: Inputs, *, loosely: bool = False) -> list[list[Place]]:
        """The vectors, in groups that are resized together. `loosely` takes any of equal length."""
        counts, groups = row_counts(inputs), list[list[Place]]()
        for place, count in counts.items():
            for group in groups:
                is_free = frozenset((place, group[0])) in self.unpaired
                if counts[group[0]] == count and (loosely or not is_free):
                    group.append(place)
                    break
            else:
                groups.append([place])
        held = {*self.ruled_out.fixed, *self.ruled_out.rigid}
        return [group for group in groups if held.isdisjoint(place[0] for place in group)]

    def fit_together(self, inputs: Inputs) -> bool:
        """A matrix or table goes only with those forms of the other data that it has had."""
        forms = self._forms_beside_tables(inputs)
        return all(x in self._forms for x in forms if x[1] in self._given)

    def _forms_beside_tables(self, inputs: Inputs) -> Iterator[tuple[str, str, str]]:
        main = inputs.get(self.main)
        for name in (x for x, *inner in row_counts(inputs) if not inner and x != self.main):
            if 2 in (getattr(main, "ndim", 1), getattr(inputs[name], "ndim", 1)):
                yield form_of(main), name, form_of(inputs[name])

    def _candidates(self, name: str) -> list[Candidate]:
        """Its options, then the values that it has had, and failing those a guess."""
        parameter, argument = self.parameters[name], self.argument(name)
        found = [
            Candidate(start[name], self._is_paired(start, name))
            for start in self.starts
            if name in start
        ]
        is_code = any(isinstance(x.value, RCode) for x in found)  # for which no text can stand
        if parameter.r_name is None or name in (self.main, *self.ruled_out.fixed) or is_code:
            return _distinct(found)
        usual = argument.usual if argument.usual is not None else parameter.default
        known = [x.value for x in found if x.value is not None]
        if _is_plain(usual):
            known.append(usual)
        listed: list[Any] = []
        if any(isinstance(x, bool) for x in known) or (not known and "logical" in argument.uses):
            listed = [True, False]
        if any(isinstance(x, str | bool) for x in known) or not known:
            listed += [*argument.choices, *parameter.choices]
            if isinstance(usual, str) and len(set(listed)) < 2 and not found:
                listed += self.survey.texts[:12]  # they are compared under another name
        found = [*map(Candidate, listed), *found]
        if _is_plain(usual) and not _differs_in_form(usual, found):
            rows = row_counts(self.starts[0]).get((self.main,))
            paired = not argument.is_constant and np.size(usual) == rows and np.ndim(usual) > 0
            found.append(Candidate(_as_count(usual), paired))
        return _distinct(found) or self._guessed(parameter, argument)

    def _is_paired(self, start: Inputs, name: str) -> bool:
        counts = row_counts(start)
        is_free = frozenset([(name,), (self.main,)]) in self.unpaired
        return counts.get((name,), -1) == counts.get((self.main,)) and not is_free

    def _guessed(self, parameter: PortParameter, argument: Argument) -> list[Candidate]:
        uses = set(argument.uses)
        if parameter.annotation is bool:
            return [Candidate(True), Candidate(False)]
        if argument.is_count or parameter.annotation is int:
            return [Candidate(2)]
        if "vector" in uses or re.fullmatch(r"y|w|wts?|weights?", argument.name):
            return [Candidate(np.array([1.5, 0.5, 2.25, 3.0, 0.75, 1.125]), paired=True)]
        is_number = uses & {"number", "measured"} or parameter.annotation is float
        return [Candidate(1.5)] if is_number else []


def _is_plain(value: Any) -> bool:
    array = as_array(value)
    return array is not None and (array.dtype.kind != "f" or bool(np.isfinite(array).all()))


def _differs_in_form(value: Any, found: list[Candidate]) -> bool:
    """A port that has only been given one probability may not take R's default of five."""
    return bool(found) and np.ndim(value) > 0 and not any(row_counts(x.value) for x in found)


def _as_count(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value == round(value) else value


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    return list({fingerprint({"": x.value}): x for x in candidates}.values())
