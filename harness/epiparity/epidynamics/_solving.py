"""How the checks of the deterministic models run a port, and how closely it must match."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from epiparity.epidynamics._inputs import Call
from epiparity.epidynamics._references import original, our_version
from epiport import epidynamics
from rparity import Property, Tolerance

Run = Callable[..., pd.DataFrame]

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
    def run(**call: Any) -> pd.DataFrame:
        table: pd.DataFrame = getattr(epidynamics, model)(**call, **fixed).results
        return table

    return run


def tight_for(call: Call) -> Call:
    """TIGHT, short of the pairwise model's rounding: its rates subtract numbers the size of n·N."""
    pars = call["pars"]
    return TIGHT | ({"atol": 1e-14 * pars["n"] * pars["N"]} if "XY" in call["init"] else {})


def as_corrected(call: Call) -> Call:
    return {**call, "variant": "corrected"}


def theory(
    model: str,
    what: str,
    claim: Callable[..., tuple[Any, Any]],
    inputs: Any,
    tolerance: Tolerance | dict[str, Tolerance] = SOLVED_TIGHTLY,
    effort: float = 0.12,
) -> Property:
    """A claim about `model`, made of the port and of R."""
    ours = model in _THEORY_ON_OUR_R
    return Property(
        f"epidynamics/{model}/{what}",
        claim,
        inputs,
        tolerance,
        port=port(model, variant="corrected"),
        reference=our_version(model) if ours else original(model),
        to_reference=as_corrected if ours else None,
        effort=effort,
    )


def last_bit_decides(run: Run, reference: Run) -> Callable[..., str | None]:
    """An excuse for a call whose answer, at its solver tolerances, turns on rounding.

    Once LSODA treats a problem as stiff it solves linear systems, which SciPy and deSolve round
    differently, and that can tip its choice of step. Two things must be shown: a change in the last
    bits of the starting values moves the port's own answer about as far as it is from R's, and the
    two agree when both are solved tightly.
    """

    def excuse(**call: Any) -> str | None:
        ours, theirs = run(**call), reference(**call)
        if (gap := _gap(ours, theirs)) <= SAME_STEPS.rtol:  # this is not the mismatch that was seen
            return None
        tight = {**call, **tight_for(call), "rtol": 1e-12}
        if not _gap(run(**tight), reference(**tight)) <= SAME_STEPS.rtol:
            return None
        for nudged in _nudged(call):
            if (moved := _gap(run(**nudged), ours)) >= gap / 3:
                return (
                    f"the last bits of init move the port by {moved:.0e}, it is {gap:.0e} from R, "
                    "and they agree when solved tightly"
                )
        return None

    return excuse


def _gap(table: pd.DataFrame, reference: pd.DataFrame) -> float:
    values, expected = table.to_numpy(dtype=float), reference.to_numpy(dtype=float)
    if values.shape != expected.shape:
        return math.inf
    scale = abs(expected).max(axis=0) + SAME_STEPS.atol / SAME_STEPS.rtol
    return float((abs(values - expected) / scale).max())


def _nudged(call: Call) -> Iterator[Call]:
    """The call with each starting value moved by up to two units in the last place."""
    rng = np.random.default_rng(0)
    for _ in range(100):
        init = {
            k: x + int(rng.integers(-2, 3)) * math.ulp(x) * (x > 0) for k, x in call["init"].items()
        }
        yield {**call, "init": init}
