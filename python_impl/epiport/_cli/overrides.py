"""A model's worked example, with values replaced from options or a TOML file."""

import codecs
import contextlib
import copy
import datetime as dt
import inspect
import itertools
import math
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from epiport._cli.fractions import number_or_text
from epiport._errors import InputError
from epiport._parameters import Array, Parameter, suggestion
from epiport.modelling._model import Model

_GROUPS = ("pars", "init")
_SOLVER_OPTIONS = ("method", "rtol", "atol", "hini", "hmax", "maxsteps", "events")
_CLOCK = (dt.date, dt.time)  # TOML would read the grid 10:20:01 as a time of day
_MOST_TIMES = 10_000_000
_MOST_SCENARIOS = 36
_GRID = (
    Parameter("from", "first time", low=-math.inf),
    Parameter("to", "last time", low=-math.inf),
    Parameter("by", "step", above=True),
)


class Setting(NamedTuple):
    """A value for a name, which is bare or as in ``pars.beta``, and the text that gave it."""

    name: str
    value: Any
    text: str


class Scenario(NamedTuple):
    """One run's `changes` to the example, by full name. `varied` tells it from the other runs."""

    changes: dict[str, Any]
    varied: dict[str, Setting]


def scenarios(model: Model, base: Mapping[str, Any], options: Iterable[Setting]) -> list[Scenario]:
    """A run for each combination of the values in `options`, which replace those in `base`."""
    names = _settable(model)
    by_name: dict[str, list[Setting]] = defaultdict(list)
    for option in options:
        earlier = by_name[_resolved(option.name, names, model)]
        if all(option.value != other.value for other in earlier):
            earlier.append(option)
    if (count := math.prod(map(len, by_name.values()))) > _MOST_SCENARIOS:
        raise InputError(
            f"the repeated names make {count:,} combinations, and one figure holds at most "
            f"{_MOST_SCENARIOS}; for more, call the model from Python"
        )
    repeated = [name for name, settings in by_name.items() if len(settings) > 1]
    found = []
    for combination in itertools.product(*by_name.values()):
        chosen = dict(zip(by_name, combination, strict=True))
        changes = {**base, **{name: setting.value for name, setting in chosen.items()}}
        found.append(Scenario(changes, {_shortest(name, names): chosen[name] for name in repeated}))
    return found


def overridden(model: Model, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments to call `model` with."""
    arguments = copy.deepcopy(dict(model.example))
    for full_name, value in changes.items():
        group, _, name = full_name.rpartition(".")
        if group:
            # TOML has no fractions, so a file must quote them.
            arguments[group][name] = number_or_text(value) if isinstance(value, str) else value
        else:
            is_grid = name == "time" and np.ndim(model.example["time"]) == 1
            arguments[name] = _grid(value, model.example["time"][0]) if is_grid else value
    return arguments


def from_option(text: str) -> Setting:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"--set takes NAME=VALUE, such as beta=0.3; got {text!r}")
    return Setting(name.strip(), parsed(value.strip()), value.strip())


def parsed(text: str) -> Any:
    """A TOML value, a fraction such as 1/7, or else the text itself."""
    with contextlib.suppress(tomllib.TOMLDecodeError):
        if not isinstance(value := tomllib.loads(f"value = {text}")["value"], _CLOCK):
            return value
    return number_or_text(text)


def from_file(path: Path, model: Model) -> dict[str, Any]:
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        table = tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text, which TOML requires") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    names = _settable(model)
    found: dict[str, Any] = {}
    for given, value in _flattened(table):
        if (name := _resolved(given, names, model)) in found:
            raise InputError(f"{path} sets {name} twice")
        found[name] = value
    return found


def _flattened(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if name not in _GROUPS:
            yield name, value
        elif isinstance(value, dict):
            yield from ((f"{name}.{inner}", item) for inner, item in value.items())
        else:
            raise InputError(f"{name} must be a table: [{name}], then a line for each value")


def _settable(model: Model) -> list[str]:
    names = []
    for group, declared in zip(_GROUPS, (model.parameters, model.states), strict=True):
        inner = dict.fromkeys([*model.example[group], *(item.name for item in declared)])
        names += [f"{group}.{name}" for name in inner]
    for name, parameter in inspect.signature(model.__call__).parameters.items():
        if name not in _GROUPS:
            names += _SOLVER_OPTIONS if parameter.kind is parameter.VAR_KEYWORD else [name]
    return list(dict.fromkeys(names))


def _shortest(name: str, names: list[str]) -> str:
    bare = name.rpartition(".")[2]
    return bare if len({x for x in names if x.rpartition(".")[2] == bare}) == 1 else name


def _resolved(given: str, names: list[str], model: Model) -> str:
    given = "end_time" if given == "time" and "end_time" in names else given
    matches = [name for name in names if given in (name, name.rpartition(".")[2])]
    if given in matches or len(matches) == 1:
        return given if given in matches else matches[0]
    if matches:
        raise InputError(f"{given!r} could be {' or '.join(matches)}; write the one you mean")
    bare = list(dict.fromkeys(name.rpartition(".")[2] for name in names))
    inner = given.rpartition(".")[2]
    misplaced = [name for name in names if name.rpartition(".")[2] == inner]
    wording = " Did you mean {}?"
    hint = wording.format(misplaced[0]) if misplaced else suggestion(inner, bare, wording)
    raise InputError(f"{model.name} has no {given!r}; it has {', '.join(bare)}.{hint}")


def _grid(value: Any, first: float) -> Array | list[Any]:
    """Times from END, START:END, START:END:STEP, a table {from, to, by}, or a list."""
    if isinstance(value, list):
        return value
    if not isinstance(value, dict):
        parts = [parsed(part) for part in value.split(":")] if isinstance(value, str) else [value]
        names = ["to"] if len(parts) == 1 else ["from", "to", "by", "more"]
        value = dict(zip(names, parts, strict=False))
    if "to" not in value or value.keys() - {"from", "to", "by"}:
        raise InputError("time must be END, START:END, START:END:STEP or {from, to, by}")
    value = {"from": first, "by": 1} | value
    start, end, step = (part.check(value[part.name], f"time's {part.meaning}") for part in _GRID)
    if not 1 <= (steps := (end - start) / step + 1e-9) <= _MOST_TIMES:
        raise InputError(
            f"time must have from 1 to {_MOST_TIMES:,} steps, got {start:g} to {end:g} by {step:g}"
        )
    times: Array = start + step * np.arange(int(steps) + 1)
    return times
