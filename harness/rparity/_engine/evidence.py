"""What a verdict rests on: which of R's outputs were compared, and whether those tell anything."""

import enum
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.containers import holds_containers, plain_array
from rparity._compare.parts import lies_in, parts_of
from rparity._engine.failure import Failure
from rparity._engine.observation import Observation
from rparity._engine.spec import Spec
from rparity._inputs.leaves import Inputs, fingerprint, leaves

_MOST_STUDIED, _ENOUGH = 300, 4
_MANY = 20


@dataclass(frozen=True)
class Outputs:
    """Which parts of the reference's result were compared, as found in `CheckResult.outputs`.

    An output is an element of a list or a column of a table, with a path such as "p.value" or
    "qr$rank". Any other result is a single output, called "result".

    Attributes
    ----------
    compared
        The outputs that were compared with the port's in at least one example.
    not_compared
        The others: the port does not return them, they are not data, the check ignores them, or
        the tolerance is larger than all their values.

    Examples
    --------
    >>> from rparity import Check, RFunction
    >>> both = RFunction.inline("function(x) list(low = min(x), high = max(x))")
    >>> port = lambda x: {"low": min(x)}
    >>> Check("low", both, port, examples=[{"x": [1, 2]}], outputs=["low"]).run().outputs
    Outputs(compared=['low'], not_compared=['high'])
    """

    compared: list[str] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)


class _Worth(enum.IntEnum):
    """How much agreement on an output says of a port."""

    ECHO = 0  # of an argument; or a constant
    SIZE = 1  # it follows from the shapes and options of the input
    TEXT = 2  # or something that is not data
    NUMBERS = 3


class _History:
    """One output's values, by the outline of the input. Echoes of an argument are only counted."""

    def __init__(self) -> None:
        self.values: dict[Hashable, Counter[int]] = defaultdict(Counter)
        self.examples, self.has_numbers = 0, False
        self.is_a_size = True  # whether it has always been one of the input's, or nearly

    def worth(self) -> _Worth:
        groups = self.values.values()
        own = sum(group.total() for group in groups)
        if own <= self.examples / 4:
            return _Worth.ECHO
        if self.examples < _ENOUGH:  # too few to see what moves
            return _Worth.NUMBERS if self.has_numbers and not self.is_a_size else _Worth.SIZE
        if len(set[int]().union(*groups)) == 1:
            return _Worth.ECHO
        repeats, moved = own - len(groups), own - sum(max(group.values()) for group in groups)
        if self.is_a_size or (repeats >= _ENOUGH and moved < repeats / 4):
            return _Worth.SIZE
        return _Worth.NUMBERS if self.has_numbers else _Worth.TEXT


class Grounds:
    def __init__(self) -> None:
        self._paired: dict[str, bool] = {}  # each of R's outputs, and whether the port's met it
        self._above_allowance: dict[str, bool] = {}
        self._not_data: dict[str, None] = {}
        self._histories: dict[str, _History] = defaultdict(_History)
        self._arguments: set[str] = set()
        self._labels: set[str] = set()  # of a named vector's elements
        self._studied = 0

    def add(self, spec: Spec, seen: Observation, not_data: Iterable[str] = ()) -> None:
        """`not_data` are paths in a recorded answer; a live one has its own."""
        self._not_data |= dict.fromkeys(not_data)
        if not (comparison := seen.pairs and seen.pairs[0].comparison):
            return
        parts = list(parts_of(whole := (seen.results or seen.pairs[0]).expected))
        self._labels.update(whole.index if isinstance(whole, pd.Series) else ())
        self._arguments.update(seen.inputs)
        omitted = [*seen.left_out, *spec.ignore]
        for path, in_python, _ in parts:
            is_paired = not (omitted and lies_in(path, omitted))
            self._paired[path] = self._paired.get(path) or is_paired
            if is_paired and not self._above_allowance.get(path):
                found = comparison.above_allowance.items()
                if above := [x for place, x in found if place.startswith(in_python)]:
                    self._above_allowance[path] = any(above)
        for answer in seen.r_answers:
            lost = (path for path, attribute in answer.lost if not attribute)
            self._not_data |= dict.fromkeys(x.removeprefix("result$") for x in lost)
        may_be_in_doubt = spec.lenient or not all(self._above_allowance.values())
        if may_be_in_doubt and not spec.claim and self._studied < _MOST_STUDIED:
            self._study(seen.inputs, {path: read() for path, _, read in parts})

    def _study(self, inputs: Inputs, outputs: dict[str, Any]) -> None:
        self._studied += 1
        given = [leaf for _, leaf in leaves(inputs)]
        echoes = {_digest(value)[0] for value in [*given, *inputs.values()]}
        outline = tuple(
            x if isinstance(x, int | str) else getattr(x, "shape", None) or _length(x)
            for x in given
        )
        lengths = {n for x in given for n in getattr(x, "shape", None) or [_length(x)] if n > 0}
        sizes = {n - fewer for n in lengths for fewer in (0, 1, 2, *lengths)}
        for path, value in outputs.items():
            history, (digest, has_numbers) = self._histories[path], _digest(value)
            history.examples += 1
            history.has_numbers |= has_numbers
            history.is_a_size &= isinstance(value, int | float) and value in sizes
            if digest not in echoes:
                history.values[outline][digest] += 1

    def swamped(self, spec: Spec) -> list[str]:
        """The outputs for which zeros would have passed.

        A claim may be that they are zero, and one hook for both sides may measure their errors.
        """
        if spec.claim or (spec.from_port and spec.from_port is spec.from_reference):
            return []
        return [path for path, is_above in self._above_allowance.items() if not is_above]

    def absent(self, spec: Spec) -> list[str]:
        """The outputs that the port does not return."""
        return [x for x, paired in self._paired.items() if not (paired or lies_in(x, spec.ignore))]

    def outputs(self, spec: Spec) -> Outputs:
        swamped, found = self.swamped(spec), Outputs()
        for path, is_paired in (dict.fromkeys(self._not_data, False) | self._paired).items():
            is_compared = is_paired and path not in swamped
            (found.compared if is_compared else found.not_compared).append(_name(spec, path))
        return found

    def unknown_names(self, spec: Spec) -> list[str]:
        """Those in the check's settings that had no effect, as when one is misspelt."""
        paths = [_name(spec, path) for path in [*self._paired, *self._not_data]]
        return [
            name
            for name in dict.fromkeys([*spec.outputs, *spec.ignore, *spec.zero_based, *spec.bounds])
            if paths
            and not any(lies_in(path, [name]) or lies_in(name, [path]) for path in paths)
            and not any(spec.is_among(argument, [name]) for argument in self._arguments)
            and name not in self._labels
        ]

    def is_only_echoes(self) -> bool:
        """Whether all that was compared is constant, or came back as it was given."""
        compared = (self._histories[path] for path, is_paired in self._paired.items() if is_paired)
        return all(history.worth() == _Worth.ECHO for history in compared)

    def doubt(self, spec: Spec) -> Failure | None:
        """Why agreement on these outputs could not have told a wrong port from a right one."""
        worths = {path: history.worth() for path, history in self._histories.items()}
        swamped = self.swamped(spec)
        compared = [x for x, is_paired in self._paired.items() if is_paired and x not in swamped]
        # An output that was never studied stood out from its allowance at once.
        best = max((worths.get(path, _Worth.NUMBERS) for path in compared), default=-1)
        if better := [x for x in swamped if worths.get(x, _Worth.NUMBERS) > best]:
            return Failure("swamped", facts={"outputs": [_name(spec, x) for x in better]})
        if spec.outputs or spec.selected:  # the user's choice
            return None
        better = [x for x in self.absent(spec) if worths.get(x, _Worth.NUMBERS) > best]
        better += [x for x in self._not_data if best < _Worth.TEXT and not lies_in(x, spec.ignore)]
        if better:
            names = [_name(spec, path) for path in compared]
            return Failure("idle-outputs", facts={"compared": names, "outputs": better})
        answers = [set[int]().union(*x.values.values()) for x in self._histories.values()]
        if not spec.has_inputs and self._studied >= _MANY and all(len(x) == 1 for x in answers):
            return Failure("one-answer")
        return None


def _name(spec: Spec, path: str) -> str:
    return path or spec.name_of_whole


def _length(value: Any) -> int:
    return len(value) if isinstance(value, list | tuple) else -1


def _digest(value: Any) -> tuple[int, bool]:
    """The same for the same elements in any container, and whether they are numbers."""
    if not (holds_containers(value) or hasattr(value, "toarray") or isinstance(value, dict)):
        array = plain_array(value).ravel()
        if array.dtype == object:
            return hash(repr(array.tolist())), False
        return hash(np.where(np.isnan(array), np.nan, array).tobytes()), True
    return hash(fingerprint({"": value})), True
