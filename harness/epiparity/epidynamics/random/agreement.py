"""Each port follows R draw for draw: the original as it is, and our R version once corrected."""

import math
from typing import Any

import numpy as np
import pandas as pd

from epiparity._kit.sides import BothSides, Call, Run
from epiparity._kit.strategies import Calls, corrected
from epiparity.epidynamics.agreement.sides import original, our_version, port
from epiparity.epidynamics.random.inputs import ANY_VALID, FOR_THE_ORIGINAL
from rparity import Check, Property, Tolerance

_SAME_EVENTS = {
    "time": Tolerance(rtol=1e-12, reason="R adds up the rates in extended precision"),
    "*": Tolerance(reason="the same draws give the same counts"),
}
_SAME_STEPS = Tolerance(
    rtol=1e-8,
    relative_to="column",
    reason="the same draws and the same solver steps, so only rounding differs",
)


def tolerance(model: str) -> Tolerance | dict[str, Tolerance]:
    return _SAME_STEPS if "Noise" in model else _SAME_EVENTS


def _failing_as_the_original(model: str) -> Run:
    """The port, refusing the runs on which the original crashes, which faults.py pins.

    The original must then fail on exactly these, so no input has to be filtered out.
    """

    def run(**inputs: Any) -> pd.DataFrame:
        table: pd.DataFrame = port(model)(**inputs)
        rows = table.to_numpy()
        if model == "SISDemogStoch":
            infectious = rows[-1, 1] if len(rows) > 1 else inputs["init"]
            if infectious and rows[-1, 0] < inputs["end_time"]:
                raise ValueError("no event can happen, yet some are infectious")
        elif model in ("SIRDemogStoch", "SIR2TypesImports"):
            empty = ~rows[:, 1:].any(axis=1)
            if (rows[empty, 0] < inputs["time"]).any():
                raise ValueError("the population dies out before the end")
        return table

    return run


def _empty_as_0(table: pd.DataFrame) -> pd.DataFrame:
    """The original SIRTauLeap reports a population that has died out as NA, which is pinned too.
    It also gives a lone row the name "X"."""
    return table.astype(float).fillna(0).reset_index(drop=True)


def _chaotic(**inputs: Any) -> str | None:
    """Whether the last bit of the starting counts decides SIRAdditiveNoise's original answer.

    The port rounds as R does with the reference BLAS on x86-64. Another R need not.
    """
    run = port("SIRAdditiveNoise")
    table = run(**inputs).to_numpy()
    for direction in (0, math.inf):
        init = {name: math.nextafter(count, direction) for name, count in inputs["init"].items()}
        moved = np.abs(run(**{**inputs, "init": init}).to_numpy() - table)
        if (moved > _SAME_STEPS.rtol / 10 * np.abs(table).max(axis=0)).any():
            return "the solver amplifies a change in the last bit of init to the tolerance"
    return None


def agrees(model: str, name: str, inputs: Calls | None, *examples: Call, **more: Any) -> Check:
    sides = BothSides(
        _failing_as_the_original(model),
        original(model),
        from_reference=_empty_as_0 if model == "SIRTauLeap" else None,
        excuse=_chaotic if model == "SIRAdditiveNoise" else None,
    )
    return sides.agree(f"epidynamics/{model}/{name}", inputs, tolerance(model), *examples, **more)


def holds(
    model: str, name: str, claim: Run, inputs: Calls, allowed: Any, *, effort: float
) -> Property:
    """`claim` holds of the corrected variant, in Python and in our R version."""
    sides, name = BothSides(port(model), our_version(model)), f"epidynamics/{model}/{name}"
    return sides.hold(name, claim, inputs.map(corrected), allowed, effort=effort)


_PINNED: dict[str, list[Call]] = {
    # Each of the eight events happens.
    "SIR2TypesImports": [
        {
            "pars": {"beta": 0.6, "gamma": 0.2, "mu": 0.2, "epsilon": 0.2, "delta": 2.0},
            "init": {"X": 10, "Y": 10, "N": 30},
            "time": 3.0,
            "seed": 0,
        }
    ],
    # Steps just short of a whole number: the first counts as three units, the second as two.
    "SIRScaledAdditiveNoise": [
        {
            "pars": {"beta": 0.3, "gamma": 0.01, "mu": 1e-4, "N": 5e5, "step": step},
            "init": {"X": 5000.0, "Y": 5000.0},
            "time": 5.0,
            "seed": 0,
        }
        for step in (math.nextafter(3, 0), 3 - 1e-8)
    ],
}

checks = [
    check
    for model, calls in ANY_VALID.items()
    for check in (
        agrees(model, "agrees", FOR_THE_ORIGINAL[model], *_PINNED.get(model, [])),
        BothSides(port(model), our_version(model)).agree(
            f"epidynamics/{model}/corrected/agrees", calls.map(corrected), tolerance(model)
        ),
    )
]
