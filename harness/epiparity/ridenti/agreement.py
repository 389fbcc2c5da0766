"""Each model against our R version. Both sides take a model's name, then its arguments."""

from dataclasses import replace
from typing import Any

import pandas as pd

from epiparity._kit.locations import R_SCRIPTS, without_data
from epiparity._kit.sides import BothSides, Call, Run
from epiparity.ridenti.inputs.brazil import full_size
from epiparity.ridenti.inputs.generated import HOMOGENEOUS, MODELS, runs
from epiparity.ridenti.inputs.pinned import variations
from epiport import regional
from rparity import Check, RFunction, Tolerance

_SCRIPT = R_SCRIPTS / "ridenti.R"

_IN_R = RFunction("ridenti", source=_SCRIPT, timeout=900)
REGIONS_AGES = RFunction("ridenti_regions_ages", source=_SCRIPT, timeout=3600)

SOLVED = Tolerance(
    rtol=1e-7,
    atol=1e-8,
    relative_to="column",
    reason="steps are held to 1e-10 and 1e-12 persons, and their errors add up",
)
AT_DEFAULTS = Tolerance(
    rtol=1e-4,
    relative_to="column",
    reason="by default steps are held to 1e-7 and 1e-6 persons, and outbreaks start from less",
)


def at_defaults(model: str, **arguments: Any) -> pd.DataFrame:
    """The results without their labels: R's rows come in the same order, and carry none."""
    results: pd.DataFrame = getattr(regional, model)(**arguments).results
    return results[[name for name in ("time", "S", "E", "I", "R") if name in results]]


def _in_python(model: str, **arguments: Any) -> pd.DataFrame:
    """The port with a tight solver, which the models of one population have by default."""
    tight = {} if model in HOMOGENEOUS else {"rtol": 1e-10, "atol": 1e-12}
    return at_defaults(model, **tight, **arguments)


TIGHTLY = BothSides(_in_python, _IN_R)


def on_full_size(
    name: str, regions: int, tolerance: Tolerance, port: Run = at_defaults, **changes: Any
) -> Check:
    """`full_size` with `changes`, where None drops an argument. It reads the data when run."""

    def arguments(size: Call) -> Call:
        # Each side keeps its own tolerances.
        given = {"model": "SEIRRegionsAges", **full_size(**size), "rtol": None, "atol": None}
        return {key: value for key, value in (given | changes).items() if value is not None}

    sides = BothSides(lambda **size: port(**arguments(size)), _IN_R, to_reference=arguments)
    return sides.agree(name, None, tolerance, {"regions": regions}, record=False)


_brazil = on_full_size("ridenti/brazil/20-regions", 20, AT_DEFAULTS, output="age")

checks = [
    *(
        TIGHTLY.agree(
            f"ridenti/{model}/agrees", runs(model, errata=True), SOLVED, *variations(model)
        )
        for model in MODELS
    ),
    replace(_brazil, skip=without_data()),
]
