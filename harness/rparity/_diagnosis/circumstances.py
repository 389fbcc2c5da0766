"""What all the failing examples have and most others lack, such as ties or a branch of R."""

import math
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rparity._compare.containers import has_items
from rparity._compare.outputs import largest
from rparity._diagnosis.samples import ENOUGH
from rparity._engine.observation import Observation
from rparity._inputs.leaves import Array
from rparity._inputs.measures import lengths, numbers_in, parts, spelled

_BY_CHANCE = 1e-4  # dozens of conditions are tried, on examples that are not quite independent
_LEAST_AGREEING = 8
_VARIED = 4
_MOST_JOINED = 3
# In examples. A trait of one input says most, and a threshold was fitted to the failures.
_HANDICAP = {"trait": 0, "joint trait": 0.25, "branch": 0.5, "threshold": 2.5}


class Circumstance(NamedTuple):
    text: str
    examples: list[Observation]


class _Condition(NamedTuple):
    """It holds for every failing example, and for those in `agreeing`."""

    text: str
    agreeing: frozenset[Observation]
    source: str = "trait"

    @property
    def rank(self) -> float:
        return len(self.agreeing) + _HANDICAP[self.source]


def only_when(seen: Sequence[Observation]) -> Circumstance | None:
    failing = [x for x in seen if x.failure]
    if len(failing) < ENOUGH:
        return None
    needed = min(_VARIED, statistics.median_low(map(_variety, failing)))
    agreeing = [x for x in seen if not x.failure]
    left = frozenset(x for x in agreeing if is_telling(x, needed))
    conditions, chosen = list(_conditions(failing, agreeing)), list[_Condition]()
    while len(chosen) < _MOST_JOINED:
        within = (x._replace(agreeing=x.agreeing & left) for x in conditions)
        apt = [x for x in within if _is_evidence(x, failing, left)]
        if not apt:
            break
        best = min(apt, key=lambda x: x.rank)
        chosen += _with_its_equals(best, apt)
        left = best.agreeing
    fitted = any(x.source == "threshold" for x in chosen)
    if not chosen or len(failing) / (len(failing) + len(left)) < (0.75 if fitted else 1 / 3):
        return None
    texts = {x.text for x in chosen}
    inside = set(agreeing).intersection(*(x.agreeing for x in conditions if x.text in texts))
    joined = ", and ".join(x.text for x in sorted(chosen, key=lambda x: x.source == "branch"))
    text = (
        f"This failure occurs only when {joined}: in {len(failing)} of "
        f"{len(failing) + len(inside)} such examples, and in none of "
        f"{len(agreeing) - len(inside)} others."
    )
    return Circumstance(text, [x for x in seen if x.failure or x in inside])


def _with_its_equals(best: _Condition, apt: list[_Condition]) -> list[_Condition]:
    """The examples cannot choose between conditions that divide them alike."""
    near = [x for x in apt if x is not best and len(x.agreeing ^ best.agreeing) <= 1]
    traits = [x for x in near if x.source == "trait"][:1]
    other = "threshold" if best.source == "branch" and not traits else "branch"
    is_new = best.source != other
    return [best, *traits, *[x for x in near if x.source == other and is_new][:1]]


def _is_evidence(
    condition: _Condition, failing: list[Observation], agreeing: frozenset[Observation]
) -> bool:
    """Whether failures scattered at random would hardly all meet it."""
    outside = agreeing - condition.agreeing
    if len(outside) < _LEAST_AGREEING or _answers(outside) < min(ENOUGH, _answers(failing)):
        return False
    count = len(failing)
    ways = math.comb(count + len(condition.agreeing), count)
    return ways / math.comb(count + len(agreeing), count) < _BY_CHANCE


def _conditions(failing: list[Observation], agreeing: list[Observation]) -> Iterator[_Condition]:
    vectors = {name for x in failing for name, leaf, _ in parts(x.inputs) if has_items(leaf)}
    traits = {x: _traits(x, vectors) for x in [*failing, *agreeing]}
    for text, source in traits[failing[0]].items():
        if all(text in traits[x] for x in failing):
            yield _Condition(text, frozenset(x for x in agreeing if text in traits[x]), source)
    taken = frozenset.intersection(*(x.branches for x in failing))
    for listing in sorted({listing for listing, _ in taken}, key=lambda x: x.name):
        where = "" if "(" in listing.name else f" in {listing.name}"  # inline code has no name
        for arm in (arm for arm in listing.arms if (listing, arm.number) in taken):
            code = textwrap.shorten(arm.condition, 100, placeholder=" …")
            sharing = frozenset(x for x in agreeing if (listing, arm.number) in x.branches)
            yield _Condition(f"R takes the branch `{code}`{where}", sharing, "branch")
    amounts: dict[str, dict[Observation, float]] = defaultdict(dict)
    for seen in traits:
        for name, amount in _amounts(seen):
            amounts[name][seen] = amount
    for name, of in amounts.items():
        if all(x in of for x in failing):
            low, high = min(of[x] for x in failing), max(of[x] for x in failing)
            above = frozenset(x for x in agreeing if of.get(x, -math.inf) >= low)
            below = frozenset(x for x in agreeing if of.get(x, math.inf) <= high)
            yield _Condition(f"{name} is at least {low:.6g}", above, "threshold")
            yield _Condition(f"{name} is at most {high:.6g}", below, "threshold")


def _amounts(seen: Observation) -> Iterator[tuple[str, float]]:
    yield from lengths(seen.inputs).items()
    for place, array in numbers_in(seen.inputs).items():
        if (name := spelled(place)) == "seed" or np.isnan(array).all():
            continue
        if array.ndim:
            yield f"the largest size in {name}", float(np.nanmax(np.abs(array)))
        else:
            yield from ((name, float(array)), (f"the size of {name}", abs(float(array))))


def _traits(seen: Observation, vectors: set[str]) -> dict[str, str]:
    """One number counts as a vector where other examples have one."""
    found = []
    for name, count in lengths(seen.inputs).items():
        found.append(f"{name} is {'odd' if count % 2 else 'even'}")
        found += [f"{name} is {count}"] if count < _VARIED else []
    for name, leaf, array in parts(seen.inputs):
        if array is not None and (array.ndim or name in vectors):
            found += (f"{name} {trait}" for trait in _of_a_vector(np.atleast_1d(array)))
        elif array is not None or leaf is None:
            found += (f"{name} is {trait}" for trait in _of_a_scalar(leaf, array))
    found += (f"{name} is given" for name in seen.inputs)
    return dict.fromkeys(found, "trait") | dict.fromkeys(_of_all_vectors(seen), "joint trait")


def _of_all_vectors(seen: Observation) -> Iterator[str]:
    vectors = [x.ravel() for x in numbers_in(seen.inputs).values() if x.ndim]
    if len(vectors) > 1:
        traits = _of_a_vector(np.concatenate(vectors))
        yield from (f"the input as a whole {x}" for x in traits if x.startswith("has"))
        if len(set(map(len, vectors))) > 1:
            yield "the vectors differ in length"


def _of_a_vector(array: Array) -> Iterator[str]:
    present = array[~pd.isna(array)]
    distinct = len(set(present.tolist()))
    tests: dict[str, Any] = {
        "has a missing value": present.size < array.size,
        "has ties": distinct < present.size and array.dtype.kind != "b",
        "is constant": distinct == 1 < present.size,
    }
    if array.dtype.kind == "f":
        tests |= {
            "has an infinite value": np.isinf(present).any(),
            "has a zero": (present == 0).any(),
            "has a negative value": (present < 0).any(),
            "has a value halfway between whole numbers": (np.abs(np.modf(present)[0]) == 0.5).any(),
            "is not sorted": array.ndim == 1 and (present[1:] < present[:-1]).any(),
        }
    return (trait for trait, holds in tests.items() if holds)


def _of_a_scalar(value: Any, array: Array | None) -> Iterator[str]:
    if array is None or array.dtype.kind != "f":
        yield repr(value)
        return
    number = float(array)
    fraction = abs(math.modf(number)[0])
    tests = {
        "missing": math.isnan(number),
        "infinite": math.isinf(number),
        f"{number:.15g}": math.isfinite(number),
        "negative": number < 0,
        "halfway between whole numbers": fraction == 0.5,
        "not a whole number": fraction > 0,
        "odd" if number % 2 else "even": isinstance(value, int),
    }
    yield from (trait for trait, holds in tests.items() if holds)


def _variety(seen: Observation) -> int:
    """The most different values in any vector among the inputs."""

    def distinct(array: Array) -> int:
        if array.dtype.kind == "f":
            with np.errstate(all="ignore"):
                array = np.round(array[np.isfinite(array)] / (largest(array) or 1), 6)
        return len(set(array.ravel().tolist()))

    arrays = (array for _, _, array in parts(seen.inputs))
    return max((distinct(x) for x in arrays if x is not None and x.ndim), default=_VARIED)


def is_telling(seen: Observation, variety: int = _VARIED) -> bool:
    """Whether agreeing here is evidence.

    Most functions agree on a vector of zeros, and where the tolerance dwarfs the answer.
    """
    return _variety(seen) >= variety and any(
        x.scale > 100 * x.slack.min(initial=np.inf) or (not x.is_number and x.reference.size)
        for x in seen.outputs
    )


def _answers(examples: Sequence[Observation] | frozenset[Observation]) -> int:
    return len({b"".join(x.reference.tobytes() for x in seen.outputs) for seen in examples})
