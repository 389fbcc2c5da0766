"""The ports as the checks call them, and properties of the corrected variants."""

from collections.abc import Callable
from typing import Any, TypeAlias

import pandas as pd
from hypothesis.strategies import SearchStrategy

from epiparity.epidynamics._references import our_version
from epiport.epidynamics import _random
from rparity import Distribution, Property, Tolerance

Run: TypeAlias = Callable[..., pd.DataFrame]
Inputs: TypeAlias = dict[str, Any]


def port(model: str) -> Run:
    def run(**inputs: Any) -> pd.DataFrame:
        table: pd.DataFrame = getattr(_random, model)(**inputs).results
        return table

    return run


def corrected(inputs: Inputs) -> Inputs:
    return {**inputs, "variant": "corrected"}


def holds(
    model: str,
    name: str,
    claim: Callable[..., tuple[Any, Any]],
    inputs: SearchStrategy[Inputs],
    tolerance: Tolerance | Distribution,
    *,
    effort: float,
) -> Property:
    """`claim` holds of the corrected variant, in Python and in our R version."""
    return Property(
        f"epidynamics/{model}/{name}",
        claim,
        inputs.map(corrected),
        tolerance,
        port=port(model),
        reference=our_version(model),
        effort=effort,
    )
