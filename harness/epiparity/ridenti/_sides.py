"""The port and our R version, called alike: a model's name, then its arguments."""

from typing import Any

import pandas as pd

from epiparity._locations import R_SCRIPTS
from epiparity.ridenti._inputs import HOMOGENEOUS
from epiport import regional
from rparity import RFunction, Tolerance

_SCRIPT = R_SCRIPTS / "ridenti.R"

IN_R = RFunction("ridenti", source=_SCRIPT, timeout=900)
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


def in_python(model: str, **arguments: Any) -> pd.DataFrame:
    """The port with a tight solver, which the models of one population have by default."""
    tight = {} if model in HOMOGENEOUS else {"rtol": 1e-10, "atol": 1e-12}
    return at_defaults(model, **tight, **arguments)
