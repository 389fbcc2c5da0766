"""Generated runs of each model: small, with every rate large enough to show in the result."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.sides import Call
from epiport.modelling import Array

HOMOGENEOUS = ("SIRVital", "SEIRVital")
MOVING = ("SIRGrid", "SEIRGrid", "SEIRRegions", "SEIRRegionsAges")
BY_AGE = ("SEIRAges", "SEIRRegionsAges")
MODELS = (*HOMOGENEOUS, *MOVING[:3], *BY_AGE)
KERNELS = ("exponential", "gaussian", "power", "gravity")

_RATES = {
    "beta": (0.1, 2.0),
    "gamma": (0.05, 1.0),
    "Lambda": (0.005, 0.1),
    "mu_eq": (0.005, 0.1),
    "mu_cov": (0.005, 0.3),
    "a": (0.05, 1.0),
}
_STEPS = 1000


def _array(draw: st.DrawFn, shape: tuple[int, ...], low: float, high: float) -> Array:
    """One draw for the whole array, which is quick, staggered so that it is never uniform."""
    size = math.prod(shape)
    drawn = np.frombuffer(draw(st.binary(min_size=2 * size, max_size=2 * size)), ">u2")
    steps = (drawn + 381 * np.arange(1, size + 1) ** 2) % _STEPS
    values: Array = low + (high - low) * steps / (_STEPS - 1)
    return values.reshape(shape)


def _population(draw: st.DrawFn, shape: tuple[int, ...]) -> Array:
    """Sizes that differ by up to 100 times; one place of several may be empty."""
    persons = 10 ** (draw(st.floats(2, 5)) + _array(draw, shape, 0, 2))
    if persons.size > 2 and draw(st.integers(0, 4)) == 4:
        persons.flat[draw(st.integers(0, persons.size - 1))] = 0
    return persons


def _groups(starts: Sequence[int]) -> list[str]:
    return [*(f"{first}-{end - 1}" for first, end in pairwise(starts)), f"{starts[-1]}+"]


def _grid(draw: st.DrawFn, inputs: Call) -> Array:
    density = _population(draw, (draw(st.integers(1, 3)), draw(st.integers(2, 3)))) / 1000
    if density.size > 3 and draw(st.booleans()):
        density.flat[draw(st.integers(0, density.size - 1))] = np.nan
    inputs["density"], inputs["pars"]["area"] = density, draw(st.floats(4, 2500))
    persons: Array = density * inputs["pars"]["area"]
    return persons


def _regions(draw: st.DrawFn, inputs: Call) -> Array:
    shape = (draw(st.sampled_from([3, 4, 2, 5, 1])),)
    longitude = draw(st.floats(-180, 180)) + _array(draw, shape, -3, 3)
    persons = _population(draw, shape)
    inputs["regions"] = pd.DataFrame(
        {
            "population": persons,
            "latitude": draw(st.floats(-80, 80)) + _array(draw, shape, -3, 3),
            "longitude": (longitude + 180) % 360 - 180,
        }
    )
    return persons


def _ages(draw: st.DrawFn, inputs: Call, rows: int, contacts: bool) -> Array:
    """Persons by age. The contact matrix may have fewer groups, as Brazil's has."""
    starts = [0, 5, 20, 65][: draw(st.sampled_from([3, 4, 2, 1]))]
    counts = 10 ** _array(draw, (rows, len(starts)), 3, 4.5)
    inputs["ages"] = pd.DataFrame(counts, columns=_groups(starts))
    if contacts and draw(st.sampled_from([True, True, False])):
        own = _groups([0, *(start for start in starts[1:] if not draw(st.booleans()))])
        inputs["contacts"] = pd.DataFrame(_array(draw, (len(own), len(own)), 0.1, 8), columns=own)
    return counts


def _movement(draw: st.DrawFn, inputs: Call, persons: Array, places: Array) -> None:
    pars = inputs["pars"]
    kernel = draw(st.sampled_from([*KERNELS, None]))
    if kernel is None:
        shares = _array(draw, (len(places),) * 2, -0.05, 0.1).clip(0)
        inputs["flows"] = places[:, np.newaxis] * shares
        return
    inputs["kernel"] = kernel
    pars["xi"] = _varying(draw, persons.shape, 0.01, 0.4) * pars.get("area", 1)
    spacing = math.sqrt(pars["area"]) if "area" in pars else 200
    pars["scale"] = spacing * 10 ** draw(st.floats(-1.5, 1))
    if kernel in ("power", "gravity"):
        pars["exponent"] = draw(st.floats(0.5, 4))


def _varying(draw: st.DrawFn, shape: tuple[int, ...], low: float, high: float) -> Any:
    if math.prod(shape) > 1 and draw(st.booleans()):
        return _array(draw, shape, low, high)
    return draw(st.floats(low, high))


@st.composite
def runs(
    draw: st.DrawFn, *models: str, errata: bool = False, contacts: bool = True, alike: bool = False
) -> Call:
    """Arguments for one of `models`. A value that varies has the shape of the population.

    `errata` lets the variant be "original"; in `alike` runs no value varies by age.
    """
    model = draw(st.sampled_from(models))
    inputs: Call = {"model": model, "pars": {}}
    if model in HOMOGENEOUS:
        persons = np.array(10 ** draw(st.floats(1, 9)))
    elif model.endswith("Grid"):
        persons = _grid(draw, inputs)
        places = persons[~np.isnan(persons)]
    elif model == "SEIRAges":
        persons = _ages(draw, inputs, 1, contacts)[0]
    else:
        persons = places = _regions(draw, inputs)
        if model in BY_AGE:
            counts = _ages(draw, inputs, draw(st.sampled_from([len(places), 1])), contacts)
            persons = places[:, np.newaxis] * counts / counts.sum(axis=1, keepdims=True)
    shape = persons.shape
    if alike:
        shape = (len(persons), 1) if model in MOVING else ()
    classes = "EIR" if model.startswith("SEIR") else "IR"
    for name, limits in _RATES.items():
        if name != "a" or "E" in classes:
            inputs["pars"][name] = _varying(draw, shape, *limits)
    if model in MOVING:
        _movement(draw, inputs, np.empty(shape), places)
    if model in BY_AGE and contacts and "contacts" not in inputs and draw(st.booleans()):
        inputs["pars"]["beta"] = _array(draw, (*shape, shape[-1]), *_RATES["beta"])
    inputs["init"] = {name: _cases(draw, model, np.nan_to_num(persons)) for name in classes}
    if model in HOMOGENEOUS:
        inputs["init"]["S"] = float(persons)
    else:
        sums = [axis for axis, models in (("region", MOVING), ("age", BY_AGE)) if model in models]
        inputs["output"] = draw(st.sampled_from(["all", *sums, "total"]))
    if errata and model in ("SEIRVital", *BY_AGE):
        inputs["variant"] = draw(st.sampled_from(["corrected", "original"]))
    days = draw(st.floats(2, 120 if model in HOMOGENEOUS else 15))
    inputs["time"] = np.array([0, days / 3, days])
    return inputs


def _cases(draw: st.DrawFn, model: str, persons: Array) -> Any:
    """Persons in every stratum, or one number for the model to place."""
    if persons.size > 1 and draw(st.booleans()):
        return persons * _array(draw, persons.shape, -0.05, 0.25).clip(0)
    return max(float(persons.max()) * 10 ** draw(st.floats(-5, -0.7)), 0.01)
