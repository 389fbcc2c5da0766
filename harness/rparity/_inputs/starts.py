"""The first inputs of a check that has none: real calls as the port takes them, or guesses."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rparity._inputs.leaves import Inputs, as_array, fingerprint, is_whole, row_counts
from rparity._inputs.pairing import PortParameter
from rparity._inputs.survey import Argument, Survey

_MOST_GUESSES = 300
_SAMPLE = np.array([2.3, 0.7, 5.1, 3.6, 1.9, 4.4, 0.2, 6.8, 2.9])
_FORMS: dict[str, Any] = {
    "vector": _SAMPLE,
    "number": 1.75,
    "count": 3,
    "share": 0.3,
    "shares": _SAMPLE / 8,
    "counts": np.array([3, 8, 1, 5, 12, 7, 2, 9, 4]),
    "matrix": np.array([[4.0, 1.5, 0.25], [-1.0, 3.0, 0.75], [0.5, -0.5, 2.0]]),
    "symmetric": np.array([[4.0, 1.5, 0.25], [1.5, 3.0, -0.5], [0.25, -0.5, 2.0]]),
    "logical": True,
    "text": "Some text",
}


def as_inputs(
    call: dict[str, Any],
    parameters: Sequence[PortParameter],
    survey: Callable[[dict[str, Any]], Survey],
) -> Inputs | None:
    """A call of R by the port's names, less what the port lacks. None if the port needs more.

    `survey` gives R's defaults within a call, for a parameter that the port has no default for.
    """
    inputs = {}
    for parameter in parameters:
        if parameter.r_name in call:
            inputs[parameter.name] = _usual_form(call[parameter.r_name])
        elif parameter.r_name and not parameter.optional:
            argument = survey(call)[parameter.r_name]
            if not argument.has_default:
                return None
            inputs[parameter.name] = _usual_form(argument.usual)
    return inputs or None


def _usual_form(value: Any) -> Any:
    """As a Python programmer would have it: 3 for a count, and NaN in an array for NA."""
    if isinstance(value, float) and is_whole(np.array(value), strictly=True):
        return int(value)
    if isinstance(value, pd.arrays.IntegerArray):
        return as_array(value)
    return value


def spelled_out(call: dict[str, Any], survey: Survey) -> dict[str, Any]:
    """With "greater" for "g": R takes an abbreviation, which a port need not."""

    def in_full(text: str, choices: list[str]) -> str:
        longer = [choice for choice in choices if text and choice.startswith(text)]
        return longer[0] if len(longer) == 1 else text

    return {
        name: in_full(value, survey[name].choices) if isinstance(value, str) else value
        for name, value in call.items()
    }


def without_names(inputs: Inputs) -> Inputs | None:
    """With plain arrays for named vectors, if there are any."""
    named = {name: value for name, value in inputs.items() if isinstance(value, pd.Series)}
    plain = {name: as_array(value) for name, value in named.items()}
    plain = {name: x.item() if x.size == 1 else x for name, x in plain.items() if x is not None}
    return inputs | plain if plain else None


def one_at_a_time(inputs: Inputs) -> Iterator[Inputs]:
    """For a port that is not vectorised as R is: elements in place of some vectors, then of all."""
    vectors = [name for name, *inner in row_counts(inputs) if not inner]
    arrays = {name: as_array(inputs[name]) for name in vectors}
    vectors = [name for name, array in arrays.items() if array is not None and array.size]
    for names in filter(None, [vectors[1:], vectors]):
        for share in (0.4, 0.75, 0.1):
            flat = {name: np.ravel(inputs[name]).tolist() for name in names}
            yield inputs | {name: x[int(share * len(x))] for name, x in flat.items()}


def guesses(
    parameters: Sequence[PortParameter], survey: Survey, texts: Sequence[str]
) -> Iterator[Inputs]:
    """Calls with the required arguments alone, the likeliest first. `texts` are the port's."""
    shared = [x for x in parameters if x.r_name]
    lacking = [name for name, argument in survey.arguments.items() if not argument.has_default]
    required = [x for x in shared if not x.optional or x.r_name in lacking]
    declared = [x for x in required if not x.optional]
    for chosen in (required or shared[:1], declared or shared[:1]):
        forms = [_likely(x, survey[x.r_name or ""], first=i == 0) for i, x in enumerate(chosen)]
        forms = [[*form, *texts[:12]] for form in forms]
        # Each argument at its likeliest, then with one or two of them less likely.
        for count in range(3):
            for values in itertools.islice(_combinations(forms, count), _MOST_GUESSES):
                yield {x.name: _shifted(values[i], i) for i, x in enumerate(chosen)}


def _combinations(forms: list[list[Any]], count: int) -> Iterator[tuple[Any, ...]]:
    """Those in which `count` of the arguments have another form than their first."""
    for which in itertools.combinations(range(len(forms)), count):
        yield from itertools.product(*(x[1:] if i in which else x[:1] for i, x in enumerate(forms)))


def _shifted(value: Any, position: int) -> Any:
    """So that two vectors are not the same one."""
    return np.roll(value, 2 * position) if np.ndim(value) == 1 and len(value) > 5 else value


def _likely(parameter: PortParameter, argument: Argument, *, first: bool) -> list[Any]:
    uses, name = set(argument.uses), argument.name.lower()
    if argument.usual is not None and argument.is_constant:
        return [_usual_form(argument.usual)]
    evidence = {
        "logical": parameter.annotation is bool or uses == {"logical"},
        "text": "text" in uses,
        "matrix": (is_matrix := "matrix" in uses or name in ("mat", "matrix")),
        "symmetric": is_matrix,
        "count": parameter.annotation is int or argument.is_count,
        "counts": name in ("counts", "cases", "freq"),
        "shares": name in ("p", "probs") and (first or "vector" in uses),
        "share": name in ("p", "prob", "alpha", "level"),
        "vector": parameter.annotation is not float
        and (first or uses & {"vector", "measured"} or name in ("x", "y", "w", "weights")),
        "number": True,
    }
    order = dict.fromkeys([*(form for form, holds in evidence.items() if holds), *_FORMS])
    return [*argument.choices[:1], *(_FORMS[form] for form in order)]


def distinct(inputs: Iterable[Inputs | None]) -> list[Inputs]:
    return list({fingerprint(x): x for x in inputs if x is not None}.values())
