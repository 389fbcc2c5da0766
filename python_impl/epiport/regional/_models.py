"""Ridenti's section 3: the models on a grid, by region and by age."""

from dataclasses import replace

from epiport._parameters import Parameter
from epiport.regional import _examples
from epiport.regional._movement import EXPONENT, SCALE
from epiport.regional._rates import SEIR_EXAMPLE, SEIR_RATES, SIR_EXAMPLE, SIR_RATES, SOURCE
from epiport.regional._stratified import AREA, StratifiedModel


def _varying(*parameters: Parameter) -> tuple[Parameter, ...]:
    return tuple(replace(p, ndim=(0, 1, 2)) for p in parameters)


_S, _E, _I, _R = _varying(
    Parameter("S", "susceptible persons: everyone whom init puts in no other class"),
    Parameter("E", "exposed persons", default=0),
    Parameter("I", "infectious persons", default=0),
    Parameter("R", "recovered persons", default=0),
)
_BETWEEN_CELLS = (
    AREA,
    *_varying(Parameter("xi", "persons leaving a cell a day, over its density, in km² per day")),
    SCALE,
    EXPONENT,
)
_BETWEEN_REGIONS = (
    *_varying(Parameter("xi", "rate of leaving a region, per person and day")),
    SCALE,
    EXPONENT,
)

_ON_A_GRID = {"area": 400, "xi": 2, "scale": 10}
_GRID_EXAMPLE = {
    "time": range(241),
    "density": _examples.DENSITY,
    "kernel": "exponential",
    "origin": "largest",
    "output": "total",
}
_SEIR_RUN = {"pars": SEIR_EXAMPLE, "init": {"E": 0, "I": 10, "R": 0}, "time": range(366)}
_REGIONS_EXAMPLE = {
    **_SEIR_RUN,
    "pars": {**SEIR_EXAMPLE, "xi": 0.0005, "scale": 50},
    "regions": _examples.REGIONS,
    "kernel": "gravity",
    "origin": "largest",
    "output": "total",
}
_ALIKE = "They are the same for this model."
_BIRTHS = (
    "The original takes births from the youngest group alone, as the report prints them. The "
    "corrected variant takes them from the whole population."
)
_BY_AGE = {"ages": _examples.AGES, "contacts": _examples.CONTACTS}

SIRGrid = StratifiedModel(
    name="SIRGrid",
    summary="SIR on equal-area cells that people move between (its example is synthetic)",
    source=f"{SOURCE}, equations 14-19 and 26-28",
    states=(_S, _I, _R),
    parameters=(*_varying(*SIR_RATES), *_BETWEEN_CELLS),
    tables=("density",),
    variants=_ALIKE,
    example={"pars": {**SIR_EXAMPLE, **_ON_A_GRID}, "init": {"I": 10, "R": 0}, **_GRID_EXAMPLE},
)

SEIRGrid = StratifiedModel(
    name="SEIRGrid",
    summary="SEIR on equal-area cells that people move between (its example is synthetic)",
    source=f"{SOURCE}, equations 20-28",
    states=(_S, _E, _I, _R),
    parameters=(*_varying(*SEIR_RATES), *_BETWEEN_CELLS),
    tables=("density",),
    variants=_ALIKE,
    example={**SIRGrid.example, **_SEIR_RUN, "pars": {**SEIR_EXAMPLE, **_ON_A_GRID}},
)

SEIRRegions = StratifiedModel(
    name="SEIRRegions",
    summary="SEIR in regions that people move between (its example is synthetic)",
    source=f"{SOURCE}, equations 26-34",
    states=(_S, _E, _I, _R),
    parameters=(*_varying(*SEIR_RATES), *_BETWEEN_REGIONS),
    tables=("regions",),
    variants=_ALIKE,
    example=_REGIONS_EXAMPLE,
)

SEIRAges = StratifiedModel(
    name="SEIRAges",
    summary="SEIR in age groups that mix by a contact matrix (its example is synthetic)",
    source=f"{SOURCE}, equations 41-46",
    states=(_S, _E, _I, _R),
    parameters=_varying(*SEIR_RATES),
    tables=("ages",),
    variants=_BIRTHS,
    example={**_SEIR_RUN, **_BY_AGE, "output": "age"},
)

SEIRRegionsAges = StratifiedModel(
    name="SEIRRegionsAges",
    summary="SEIR by region and age group, with movement and contacts (its example is synthetic)",
    source=f"{SOURCE}, equations 35-40",
    states=(_S, _E, _I, _R),
    parameters=(*_varying(*SEIR_RATES), *_BETWEEN_REGIONS),
    tables=("regions", "ages"),
    variants=_BIRTHS,
    example={**_REGIONS_EXAMPLE, **_BY_AGE},
)
