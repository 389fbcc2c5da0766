"""A model's port and its two R references: the EpiDynamics package, and our own R version.

All three take the same keyword arguments and return the table of results.
"""

from collections.abc import Sequence
from typing import Any

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, Call, Run, table_of
from epiparity._kit.strategies import Calls, corrected
from epiport import epidynamics
from rparity import Property, RFunction, Tolerance

RANDOM_MODELS = frozenset(
    {
        "SIR2TypesImports",
        "SIRAdditiveNoise",
        "SIRDemogStoch",
        "SIRScaledAdditiveNoise",
        "SIRTauLeap",
        "SISDemogStoch",
    }
)
TIGHT = {"rtol": 1e-10, "atol": 1e-16, "maxsteps": 100_000}
SAME_STEPS = Tolerance(
    rtol=1e-8,
    atol=1e-14,
    relative_to="column",
    reason="the same solver steps, so only rounding differs; atol is for a class that stays empty",
)
SOLVED_TIGHTLY = Tolerance(
    rtol=1e-7,
    relative_to="table",
    reason="steps good to 1e-10, whose errors add up and grow with the epidemic",
)
# Their theory holds only once corrected, or the original takes seconds to solve them tightly.
_THEORY_ON_OUR_R = {
    "SEIR4AgeClasses",
    "SEIRnStages",
    "SIRTermTimeForcing",
    "SISPairwiseApprox",
    "SISnRiskGroups",
}


def port(model: str, **fixed: Any) -> Run:
    return table_of(getattr(epidynamics, model), **fixed)


def our_version(model: str) -> RFunction:
    """Our R version of `model`. It also takes `variant` where the original has a fault."""
    random = model in RANDOM_MODELS
    script = "epidynamics_random.R" if random else "epidynamics.R"
    return RFunction(model, source=R_SCRIPTS / script, seeded=random)


def original(model: str, *, fallback: bool = True, columns: Sequence[str] = ()) -> RFunction:
    """The package's `model`; where the package is absent, our version stands in if `fallback`."""
    return RFunction(
        f"original_{model}",
        source=R_SCRIPTS / "epidynamics_original.R",
        origin="original",
        requires=["EpiDynamics"],
        fallback=our_version(model) if fallback else None,
        select=columns,
        seeded=model in RANDOM_MODELS,
        covers=f"EpiDynamics::{model}",
    )


def tight_for(call: Call) -> Call:
    """TIGHT, short of the pairwise model's rounding: its rates subtract numbers the size of n·N."""
    pars = call["pars"]
    return TIGHT | ({"atol": 1e-14 * pars["n"] * pars["N"]} if "XY" in call["init"] else {})


def holds(
    model: str,
    what: str,
    claim: Run,
    inputs: Calls,
    tolerance: Tolerance | dict[str, Tolerance] = SOLVED_TIGHTLY,
    effort: float = 0.12,
) -> Property:
    """A claim about a deterministic `model`, made of the corrected port and of R."""
    in_python = port(model, variant="corrected")
    if model in _THEORY_ON_OUR_R:
        sides = BothSides(in_python, our_version(model), to_reference=corrected)
    else:
        sides = BothSides(in_python, original(model))
    return sides.hold(f"epidynamics/{model}/{what}", claim, inputs, tolerance, effort=effort)
