"""Fitting the function that deSolve's `ode` calls, f(t, y, parms), to a port of it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rparity._compare.names import plain
from rparity._inputs.leaves import Inputs, Place
from rparity._inputs.measures import numbers_in
from rparity._inputs.pairing import Signature

# What Python's solvers and their users call the time, the states and the parameters.
_USUAL_NAMES = (
    ("t", "time", "times"),
    ("y", "state", "states", "u", "x", "z"),
    ("parms", "params", "pars", "parameters", "p", "theta"),
)


class _Origin(NamedTuple):
    """One of R's arguments, or an element of it."""

    argument: str
    element: str | None = None
    without_names: bool = False


@dataclass(frozen=True)
class SolverCall:
    """A `to_port` hook, with the source of each of the port's arguments. It prints as code."""

    sources: dict[str, _Origin]

    def __call__(self, inputs: Inputs) -> Inputs:
        def value(source: _Origin) -> Any:
            whole = inputs[source.argument]
            if source.element is not None:
                return whole[source.element]
            return np.array([whole[x] for x in whole.keys()]) if source.without_names else whole  # noqa: SIM118

        return {name: value(source) for name, source in self.sources.items()}

    def __str__(self) -> str:
        def code(source: _Origin) -> str:
            whole = f"x[{source.argument!r}]"
            if source.element is not None:
                return f"{whole}[{source.element!r}]"
            return f"np.array([*dict({whole}).values()])" if source.without_names else whole

        items = (f"{name!r}: {code(source)}" for name, source in self.sources.items())
        return f"lambda x: {{{', '.join(items)}}}"


def ways_to_call(signature: Signature, call: Inputs) -> Iterator[SolverCall]:
    """With the states and the parameters as plain arrays, and then under R's names."""
    sources = _sources(signature, call)
    named = [x for x, source in sources.items() if source.element is None]
    named = [x for x in named if hasattr(call[sources[x].argument], "keys")]
    for choices in itertools.product([True, False], repeat=len(named)):
        bare = {
            x: sources[x]._replace(without_names=y) for x, y in zip(named, choices, strict=True)
        }
        yield SolverCall(sources | bare)


def _sources(signature: Signature, call: Inputs) -> dict[str, _Origin]:
    """By name, and what is left by position. A port may take each parameter or state by itself."""
    by_name = {x: _Origin(name) for name, xs in zip(call, _USUAL_NAMES, strict=False) for x in xs}
    by_name |= {name: _Origin(name) for name in call}
    elements = {
        str(key): _Origin(name, key)
        for name, value in call.items()
        for key in (value.keys() if hasattr(value, "keys") else ())
    }
    spellings = {plain(name): source for name, source in (by_name | elements).items()}
    found, unknown = {}, []
    for parameter in signature.parameters:
        name = parameter.name
        source = elements.get(name) or by_name.get(name) or spellings.get(plain(name.rstrip("_")))
        if source:
            found[name] = source
        elif not parameter.optional:
            unknown.append(name)
    taken = {source.argument for source in found.values()}
    found |= dict(zip(unknown, (_Origin(x) for x in call if x not in taken), strict=False))
    if signature.any_keyword:
        parameters = list(call)[2:]
        found |= {name: x for name, x in elements.items() if x.argument in parameters}
    return found


def surroundings(calls: Sequence[Inputs]) -> dict[Place, tuple[float, float]]:
    """For each number: from 0, or twice as far below it as the solver went, to twice as high."""
    seen: dict[Place, list[float]] = {}
    for place, array in (item for call in calls for item in numbers_in(call).items()):
        seen.setdefault(place, [0.0]).extend(array[np.isfinite(array)].tolist())
    return {place: (2 * min(x), 2 * max(x) if any(x) else 1.0) for place, x in seen.items()}
