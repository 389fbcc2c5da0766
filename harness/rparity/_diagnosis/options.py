"""Asking R whether it gives the port's answers when one of its arguments is changed."""

import contextlib
import functools
import itertools
import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rparity._compare.outputs import are_alike
from rparity._diagnosis.rules import Kind, Rule
from rparity._diagnosis.samples import ENOUGH, variety
from rparity._engine.observation import Observation
from rparity._engine.runner import Runner
from rparity._engine.spec import Spec
from rparity._errors import ConversionError, RCrash, RError
from rparity._inputs.leaves import Inputs, as_array, is_whole, like
from rparity._inputs.pairing import Renaming, constants_in
from rparity._inputs.survey import Argument
from rparity._r.function import RFunction, with_options
from rparity._sources.explored.seeds import surveyed

_LEAST_R_SECONDS = 5.0
_MOST_VALUES, _MOST_MATCHES = 24, 3
# Nobody asked for these calls, so they must not make the function do more than compute.
_HAS_EFFECTS = re.compile(
    r"file|path|dir|write|save|append|delete|remove|force|recursive|url|cores|plot", re.IGNORECASE
)
_REPARAMETRISED: dict[str, Callable[[Any], Any]] = {
    "1/{}": lambda x: 1 / x,
    "sqrt({})": np.sqrt,
    "{}^2": np.square,
    "1 - {}": lambda x: 1 - x,
    "-{}": np.negative,
}


class _Change(NamedTuple):
    kind: Kind
    text: str
    applied: Callable[[Inputs], Inputs]  # to R's arguments, under R's names


class ArgumentSearch:
    def __init__(self, runner: Runner, spec: Spec) -> None:
        self._runner, self._spec = runner, spec
        self._deadline = time.monotonic() + runner.settings.patience

    def matching(self, compared: Sequence[Observation], *, also_inputs: bool) -> list[Rule]:
        """The changes that make R agree on every example. None, if many do."""
        differing = [x for x in compared if x.failure and not are_alike(x.outputs or None)]
        is_live = isinstance(self._spec.reference, RFunction) and not self._runner.settings.replay
        if not (is_live and _are_varied(differing or compared)):
            return []
        # The richest example first: most changes are ruled out by that one call.
        failed = [x for x in compared if x.failure]
        ordered = sorted(compared, key=lambda x: (x not in (differing or failed), -_richness(x)))
        with contextlib.suppress(TimeoutError, RError, RCrash, ConversionError):
            # Where the results are alike with no change, a change must make them agree in full.
            holds = functools.partial(self._holds, examples=ordered, in_full=not differing)
            if defaults := next(filter(holds, self._of_defaults(compared)), None):
                return [Rule("option", f"the defaults differ: R matches with {defaults.text}")]
            for changes in (
                (self._of_options, self._of_inputs) if also_inputs else [self._of_options]
            ):
                found = filter(holds, changes(ordered[0]))
                if matches := list(itertools.islice(found, _MOST_MATCHES + 1)):
                    text = f"R matches your port with {' or with '.join(x.text for x in matches)}"
                    return [Rule(matches[0].kind, text)] if len(matches) <= _MOST_MATCHES else []
        return []

    def _of_defaults(self, compared: Sequence[Observation]) -> Iterator[_Change]:
        """Each of the port's defaults where a call leaves the argument out, and then them all."""
        spec, defaults = self._spec, {}
        survey = surveyed(self._runner, spec, compared[0].inputs)
        renamed = spec.to_reference.names if isinstance(spec.to_reference, Renaming) else {}
        for parameter in spec.signature.parameters:
            name = spec.r_name(renamed.get(parameter.name, parameter.name))
            value = parameter.default
            is_left_out = any(parameter.name not in x.inputs for x in compared)
            is_plain = isinstance(value, str | int | float) and not _HAS_EFFECTS.search(name)
            differs = name in survey.arguments and not np.array_equal(survey[name].usual, value)
            if is_left_out and is_plain and differs:
                defaults[name] = value
        for chosen in [*({name: x} for name, x in defaults.items()), defaults]:
            if text := " and ".join(f"{name} = {_in_r(x)}" for name, x in chosen.items()):
                yield _Change("option", f"the port's {text}", lambda x, own=chosen: own | x)  # type: ignore[misc]

    def _of_options(self, richest: Observation) -> Iterator[_Change]:
        survey = surveyed(self._runner, self._spec, richest.inputs)
        given, in_port = self._spec.r_arguments(richest.inputs), constants_in(self._spec.port)[0]
        for name, argument in list(survey.arguments.items())[1:]:
            if name != "..." and not _HAS_EFFECTS.search(name):
                for value in _values(argument, given.get(name), in_port):
                    text = f"{name} = {_in_r(value)}"
                    text += " in place of the value given" if name in given else ""
                    yield _Change("option", text, lambda x, new={name: value}: x | new)  # type: ignore[misc]

    def _of_inputs(self, richest: Observation) -> Iterator[_Change]:
        given = self._spec.r_arguments(richest.inputs)
        arrays = {name: as_array(value) for name, value in given.items()}
        numbers = {k: x for k, x in arrays.items() if x is not None and x.dtype.kind == "f"}
        for name, array in numbers.items():
            for step in (1, -1) if is_whole(array) and name != "seed" else ():
                text = f"{name} {'+' if step > 0 else '-'} 1 for {name}, which is off by one"
                yield _Change("offset", text, _mapping([name], lambda x, by=step: x + by))  # type: ignore[misc]
            if not array.ndim and name != next(iter(given)):
                for form, function in _REPARAMETRISED.items():
                    text = f"{form.format(name)} for {name}"
                    yield _Change("option", text, _mapping([name], function))
        for one, other in itertools.combinations(list(numbers)[:6], 2):
            swapped = lambda x, a=one, b=other: x | {a: x[b], b: x[a]}  # noqa: E731
            yield _Change("option", f"{one} and {other} swapped", swapped)
        single = _mapping(list(numbers), lambda x: x.astype(np.float32).astype(float))
        yield _Change("rounding", "its inputs rounded to single precision (float32)", single)

    def _holds(self, change: _Change, examples: Sequence[Observation], in_full: bool) -> bool:
        spec, timeout = self._spec, min(self._spec.reference.timeout, _LEAST_R_SECONDS)
        changed = replace(
            spec,
            reference=with_options(spec.reference, timeout=timeout),
            to_reference=lambda inputs: change.applied(spec.r_arguments(inputs)),
            in_scratch=True,
        )
        for seen in examples:
            if time.monotonic() > self._deadline:
                raise TimeoutError  # no time is left to rule out the other changes
            asked = self._runner.ask_reference(changed, seen.inputs).results
            if not (asked and seen.results):
                return False
            results = seen.results._replace(expected=asked.expected)
            found = self._runner.outputs(spec, results, seen.pairs[0].tolerance)
            is_exact = in_full or change.kind == "rounding"  # any slack would hide what is asked
            if not are_alike(found) or (is_exact and any(x.differs for x in found or ())):
                return False
        return True


def _mapping(names: list[str], function: Callable[[Any], Any]) -> Callable[[Inputs], Inputs]:
    def applied(arguments: Inputs) -> Inputs:
        arrays = {name: as_array(arguments.get(name)) for name in names}
        with np.errstate(all="ignore"):
            return arguments | {
                name: like(arguments[name], np.asarray(function(array)))
                for name, array in arrays.items()
                if array is not None
            }

    return applied


def _values(argument: Argument, given: Any, in_port: list[float]) -> list[Any]:
    usual = argument.usual if given is None else given
    if isinstance(usual, bool | np.bool_) or (usual is None and "logical" in argument.uses):
        return [True, False]
    if usual is not None and not np.isscalar(usual):
        return []
    if argument.choices:
        return argument.choices[:_MOST_VALUES]
    numbers = [argument.usual, *argument.options, *argument.equals, *argument.numbers]
    if isinstance(argument.usual, int | float):
        numbers += [0, 1, 2, abs(argument.usual - 1), argument.usual + 1, *in_port]
        numbers += range(3, 11) if float(argument.usual).is_integer() else []
    return list(dict.fromkeys(x for x in numbers if isinstance(x, int | float)))[:_MOST_VALUES]


def _in_r(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return f'"{value}"' if isinstance(value, str) else f"{value:.15g}".replace("inf", "Inf")


def _richness(seen: Observation) -> int:
    return variety(side for x in seen.outputs for side in (x.reference, x.port))


def _are_varied(examples: Sequence[Observation]) -> bool:
    answers = {repr(x.pairs[0][:2]) for x in examples if x.failure}
    return len(answers) >= ENOUGH
