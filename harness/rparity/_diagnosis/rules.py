"""Naming the way in which a port's values differ from the reference's, over many examples.

A rule is accepted only if it holds on every example, those that agreed included, and if enough
unlike examples differ for no other rule to fit by chance: any one number fits an offset.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from rparity._diagnosis import arithmetic, arrangement, rounding
from rparity._diagnosis.samples import Sample, are_enough
from rparity._phrases import and_more

Kind: TypeAlias = Literal[
    "factor", "offset", "sign", "transposed", "order", "shifted", "rounding", "option", "only-when"
]

_MOST_ELEMENTS, _MOST_NAMED = 12, 4
# Where several hold the first says most: a transposed matrix is also in another order.
_RULES: tuple[tuple[Kind, Callable[[Sequence[Sample]], str | None]], ...] = (
    ("rounding", rounding.lost_tail),
    ("rounding", rounding.last_digits),
    ("sign", arithmetic.sign),
    ("transposed", arrangement.transposed),
    ("factor", arithmetic.factor),
    ("offset", arithmetic.offset),
    ("shifted", arrangement.shifted),
    ("order", arrangement.order),
    ("rounding", rounding.rounded),
    ("rounding", rounding.single_precision),
)


@dataclass(frozen=True)
class Diagnosis:
    """A rule that describes how a port differs from R, as found in `CheckResult.diagnosis`.

    It held on every example that was tried, and proves nothing about others.

    Attributes
    ----------
    kind
        One of the following.

        - "factor": a constant such as ln 10, or one that depends on a length, such as n/(n − 1).
        - "offset": a constant is added, or a whole-number argument is off by one.
        - "sign": all the signs are opposite, or some are.
        - "transposed": rows and columns are exchanged.
        - "order": the same values are reversed, filled by row, or in some other order.
        - "shifted": the same values come some places earlier or later.
        - "rounding": one side is rounded or in single precision, only the last digits differ, or
          the port loses values near 0, as ``1 - cdf(x)`` does.
        - "option": R matches the port when one argument is changed, such as ``type = 6``,
          when two are swapped, or when it is given the port's defaults.
        - "only-when": every failure has something that the agreeing examples mostly lack, such
          as ties, NA, an even length, a value past some bound, or a branch of R's code.
    text
        The explanation as a sentence, with the number of examples behind it.

    Notes
    -----
    The port must be wrong on at least five different examples. "only-when" also needs eight that
    lack the condition and agree, not counting trivial ones such as a vector of zeros, and the
    chance that the failures share the condition by accident must be below 1 in 10,000. Among
    inputs that rparity made up, a rule may leave out those with a missing or infinite answer, and
    then says so.

    To look for an "option", rparity calls the R function in a scratch folder with other values of
    one argument at a time. It leaves alone arguments with names such as `file` and `save`.

    Examples
    --------
    >>> import math
    >>> from rparity import Check, RFunction, Tolerance
    >>> examples = [{"x": x} for x in (2.0, 3.0, 5.0, 7.0, 11.0, 13.0)]
    >>> log10, close = RFunction("base::log10"), Tolerance(rtol=1e-9)
    >>> check = Check("log10", log10, lambda x: math.log(x), tolerance=close, examples=examples)
    >>> check.run().diagnosis[0].kind
    'factor'
    """

    kind: Kind
    text: str

    def __str__(self) -> str:
        return self.text


class Rule(NamedTuple):
    """`clause` states it. Nothing more need be sought where the difference `is_negligible`."""

    kind: Kind
    clause: str
    is_negligible: bool = False


def rules(by_output: Mapping[str, Sequence[Sample]]) -> list[Rule]:
    """One for each output that differs by a rule."""
    places: dict[Rule, list[str]] = {}
    with np.errstate(all="ignore"):
        for name, samples in by_output.items():
            for place, found in _explained(name, samples):
                places.setdefault(found, []).append(place)
    return [_located(rule, names) for rule, names in places.items()]


def _explained(name: str, samples: Sequence[Sample]) -> Iterator[tuple[str, Rule]]:
    if found := _rule(samples):
        yield name, found
        return
    # The elements of a short vector such as c(mean, sd) each have a meaning of their own.
    shapes = {x.shape for s in samples for x in (s.output.reference, s.output.port)}
    labels = {tuple(s.output.labels or ()) for s in samples}
    (shape, *others) = shapes
    if not others and len(labels) == 1 and len(shape) == 1 and 1 < shape[0] <= _MOST_ELEMENTS:
        for i in range(shape[0]):
            elements = [replace(s, output=s.output.element(i)) for s in samples]
            if found := _rule(elements):
                yield elements[0].output.name, found


def _rule(samples: Sequence[Sample]) -> Rule | None:
    for kind, test in _RULES if are_enough([s for s in samples if s.output.differs]) else ():
        if clause := test(samples):
            return Rule(
                kind, clause, is_negligible=test in (rounding.lost_tail, rounding.last_digits)
            )
    return None


def _located(rule: Rule, names: list[str]) -> Rule:
    if names == ["result"]:
        return rule
    return rule._replace(clause=f"at {and_more(names, _MOST_NAMED)}, {rule.clause}")
