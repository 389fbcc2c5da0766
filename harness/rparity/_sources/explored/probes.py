"""Questions to the two sides that prepare a search, and count for nothing in its verdict."""

from typing import Any, NamedTuple

import numpy as np

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.elementwise import compare
from rparity._compare.fields import FieldRaised
from rparity._compare.lenient import Aligner
from rparity._compare.outputs import largest
from rparity._compare.tolerance import Tolerance
from rparity._engine.observation import Observation
from rparity._engine.runner import Runner
from rparity._engine.spec import Spec
from rparity._inputs.leaves import (
    Array,
    Inputs,
    as_array,
    is_whole,
    like,
    row_counts,
    with_array,
)
from rparity._inputs.limits import Limits
from rparity._inputs.measures import numbers_in
from rparity._inputs.space import Space
from rparity._inputs.variation import Variations


class RResult(NamedTuple):
    value: Any
    warned: bool


class Probes(NamedTuple):
    runner: Runner
    spec: Spec
    limits: Limits = Limits()

    def both(self, inputs: Inputs) -> Observation:
        return self.runner.ask_both(self.spec, self.limits.applied(inputs))

    def r(self, inputs: Inputs, draw: int = 0) -> RResult | None:
        """None if R gives no answer."""
        seen = self.runner.ask_reference(self.spec, self.limits.applied(inputs), draw)
        if not seen.results:
            return None
        return RResult(seen.results.expected, any(x.warnings for x in seen.r_answers))

    def is_random(self, inputs: Inputs) -> bool:
        """Whether another seed changes R's answer, which the same seed does not."""
        one, same, other = (self.r(inputs, draw) for draw in (0, 0, 1))
        if not (one and same and other) or differences(one.value, same.value):
            return False
        return bool(differences(one.value, other.value))

    def find_real(self, space: Space, base: Inputs, *, in_examples: bool) -> None:
        """Find the numbers that are whole by chance, as in `mu = 0`: R does not round them.

        With `in_examples` that is asked of the values given too: a help page writes 1:10 for any
        sample. What the user wrote is taken at its word.
        """
        for name, candidates in space.candidates.items():
            if name in space.real or not candidates or _is_count(space, name):
                continue
            given = [x for x in [base, *space.starts] if name in x]
            # Where R rounds its data, halves are what matters most.
            is_rounded = name == space.main and "rounded" in space.argument(name).uses
            if given and not (in_examples or (is_rounded and not self.spec.has_inputs)):
                continue
            calls = given or [x | {name: candidates[0].value} for x in [base, *space.starts]]
            for inputs in calls[:: 1 + len(calls) // 8]:
                array = as_array(inputs[name])
                if array is None or array.dtype.kind != "f" or not is_whole(array):
                    continue
                # A second sample is data too, unlike a vector of group numbers.
                if name == space.main or len(np.unique(array)) >= max(5, 0.7 * array.size):
                    is_real = self._is_real_data(inputs, name, array, is_rounded=is_rounded)
                else:
                    is_real = self._is_real_setting(inputs, name, array)
                if is_real:
                    space.real.add(name)
                    break
        space.forget_kinds()

    def _with_value(self, inputs: Inputs, name: str, array: Array) -> RResult | None:
        return self.r(inputs | {name: like(inputs[name], np.asarray(array))})

    def _is_real_setting(self, inputs: Inputs, name: str, array: Array) -> bool:
        """R's answer for a fraction is not the one for the whole number on either side."""
        if np.abs(array).max(initial=0) > 10:  # such as a number of replicates
            return False
        step = -1 if array.ndim == 0 and array == 1 else 1  # 1 may be the most that it can be
        own, other, *between = (
            self._with_value(inputs, name, array + step * x) for x in (0, 1, 0.25, 0.75)
        )
        ends = [end.value for end in (own, other) if end]
        clean = [said.value for said in between if own and said and said.warned <= own.warned]
        return any(all(differences(value, end) for end in ends) for value in clean)

    def _is_real_data(self, inputs: Inputs, name: str, array: Array, *, is_rounded: bool) -> bool:
        if np.isfinite(array).sum() < 3:
            return False
        fractions = np.linspace(0.05, 0.45, array.size).reshape(array.shape)
        squeezed = array / (1 + 2 * largest(array))
        own, moved, small = (
            self._with_value(inputs, name, x) for x in (array, array + fractions, squeezed)
        )
        if not (own and moved) or moved.warned > own.warned:
            return False
        # What depends on the order alone, as a rank does, ignores fractions but rounds nothing.
        is_ordinal = small is not None and not differences(own.value, small.value)
        return is_rounded or is_ordinal or bool(differences(own.value, moved.value))

    def find_unpaired(self, space: Space, variations: Variations, base: Inputs) -> None:
        """Two samples may differ in length if R neither complains nor recycles one of them."""
        for group in space.groups(base):
            equal = variations.resized(base, group, 7, anew=True)
            for place in group[1:] if len(group) <= 3 else ():
                shorter, longer = (variations.resized(equal, [place], n) for n in (5, 9))
                said = [self.r(x) for x in (equal, shorter, longer)]
                if not (said[0] and said[1] and said[2]) or any(x and x.warned for x in said):
                    continue
                sizes = [sorted(row_counts(x.value).values()) for x in said if x]
                # Indexing one vector by the other's length gives NA, or ignores the surplus.
                uses_all = differences(said[0].value, said[2].value) and not any(
                    _missing(x.value) > _missing(said[0].value) for x in said if x
                )
                if sizes[0] == sizes[1] == sizes[2] and uses_all:
                    space.unpaired |= {frozenset((place, other)) for other in group}

    def find_signed(self, space: Space, base: Inputs) -> None:
        """Find the numbers that are positive by chance: R computes with a negative one as well."""
        for name, candidates in space.candidates.items():
            inputs = next((x for x in [base, *space.starts] if name in x), None)
            inputs = inputs or (base | {name: candidates[0].value} if candidates else {})
            for place, array in numbers_in({name: inputs.get(name)}).items():
                if self.spec.has_inputs and array.ndim and space.kind(place, array).whole:
                    continue  # counts, which the user chose
                if not (space.may_be_signed(place, array) and (own := self.r(inputs))):
                    continue
                sizes = np.where(array == 0, 1, np.abs(array))
                one, other = (self.r(with_array(inputs, place, -n * sizes)) for n in (1, 2))
                clean = [x for x in (one, other) if x and x.warned <= own.warned]
                clean = [x for x in clean if _missing(x.value) <= _missing(own.value)]
                if len(clean) == 2 and differences(clean[0].value, clean[1].value):
                    space.signed.add(place)
        space.forget_kinds()


def _is_count(space: Space, name: str) -> bool:
    argument = space.argument(name)
    in_default = argument.is_constant and type(argument.default) is int  # as R's 1L
    return bool(
        argument.is_count
        or argument.options
        or in_default
        or space.parameters[name].annotation is int
    )


def differences(one: Any, other: Any, rtol: float = 1e-9) -> int:
    """How many values differ, names on one side apart. One if they cannot be paired."""
    try:
        return compare(*Aligner()(one, other), Tolerance(rtol=rtol)).beyond
    except (ShapeMismatch, FieldRaised):
        return 1


def _missing(value: Any) -> int:
    return sum(int(np.isnan(array).sum()) for array in numbers_in(value).values())
