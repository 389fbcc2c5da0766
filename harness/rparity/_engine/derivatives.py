"""A deSolve model's answer, and its port's, with each derivative under the name of its state."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.containers import has_items, is_regular
from rparity._compare.fields import fields_of
from rparity._compare.names import plain

_KEY = "derivatives"


def named_derivatives(states: Any, expected: Any, actual: Any) -> tuple[Any, Any]:
    """R returns a list: the derivatives, then any other outputs. What does not fit stays as is."""
    if not has_items(expected) or isinstance(expected, np.ndarray | pd.Series) or not len(expected):
        return expected, actual
    if not isinstance(expected, Mapping):
        expected = {f"[[{i}]]": item for i, item in enumerate(expected, 1)}
    (_, derivatives), *others = expected.items()
    names = list(map(str, states.keys())) if hasattr(states, "keys") else []
    count = np.size(derivatives)
    is_named = len(set(names)) == len(names) == count
    labels = [f"d{name}/dt" for name in names] if is_named else None

    def labelled(values: Any) -> Any:
        if (fields := fields_of(values)) is not None or isinstance(values, pd.Series):
            by_state = _by_state(names, dict(values) if fields is None else fields)
            values = values if by_state is None else by_state
        if not (is_regular(values) and np.size(values) == count):
            return values
        return pd.Series(np.ravel(values, "F"), labels) if labels else np.ravel(values, "F")

    own, rest = _split(actual, names, count, [name for name, _ in others])
    # R's own names for the derivatives are whatever its arithmetic left on them.
    return {_KEY: labelled(np.asarray(derivatives)), **dict(others)}, {**rest, _KEY: labelled(own)}


def _split(actual: Any, states: list[str], count: int, others: list[str]) -> tuple[Any, Any]:
    """The port's derivatives, and its other outputs by name."""
    if (fields := fields_of(actual)) is not None:
        if _by_state(states, fields) is not None:
            return fields, {name: fields[name] for name in others if name in fields}
        first = next((x for x in fields if plain(x) not in map(plain, others)), None)
        return fields.get(first), {name: fields[name] for name in fields if name != first}
    is_bare = is_regular(actual) and np.size(actual) == count
    if is_bare or not (isinstance(actual, list | tuple) and actual):
        return actual, {}
    first, *rest = actual
    if len(rest) == 1 and isinstance(rest[0], Mapping):
        return first, rest[0]
    return first, dict(zip(others, rest, strict=False))


def _by_state(states: list[str], fields: Mapping[Any, Any]) -> list[Any] | None:
    for form in ("d{}", "d{}dt", "d{}_dt", "d{}/dt", "{}"):
        if states and all(form.format(name) in fields for name in states):
            return [fields[form.format(name)] for name in states]
    return None
