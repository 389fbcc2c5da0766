"""The port beside R, stage by stage and then whole."""

from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity.bezerra import _inputs, _sides
from epiparity.bezerra._fits import CALIBRATED, PUBLISHED
from epiparity.bezerra._sides import ROUNDING, SOLVED, fit_counts, in_r, outputs, to_judge
from epiport import sirm
from epiport.sirm._reconstruction import _slope
from rparity import Check, RFunction, Tolerance

# One day of contagion in a quiet month, which a solver that takes long steps would not see.
_ONE_BAD_DAY = {
    "kappa": [0.0] * 20 + [3.0] + [0.0] * 9,
    "lethality": 0.02,
    "init": {"S": 999_990, "I": 10, "R": 0, "M": 0},
    "population": 1e6,
}
# Invented counts, with a missed bulletin, a flat day and a correction.
THREE_WEEKS = {
    "confirmed": [
        *(12, 15, 21, 26, 26, 41, 50, 62, np.nan, 88, 101),
        *(117, 115, 142, 158, 169, 183, 190, 204, 211, 222, 229),
    ],
    "deaths": [0, 0, 0, 0, 0, 1, 1, 1, np.nan, 2, 2, 3, 3, 3, 5, 5, 6, 8, 8, 9, 9, 11],
    "population": 2000,
    "nu": 4e-3,
    "mu": 2e-3,
}


def _calibrated_series(**arguments: Any) -> pd.DataFrame:
    series: pd.DataFrame = outputs(fit_counts(**arguments))["series"]
    return series


def _to_calibrate(arguments: dict[str, Any]) -> dict[str, Any]:
    judged = to_judge(fit_counts(**arguments))
    return {name: value for name, value in judged.items() if name not in ("kappa", "lethality")}


def _two_searches(confirmed: list[float], **_: Any) -> dict[str, Tolerance]:
    return {
        "*": Tolerance(
            rtol=1e-3,
            atol=1e-4,
            relative_to="column",
            reason="a search that stops within 1e-9 of the least misfit is within about the "
            "square root of that of the best rates, more where few cases bear on them",
        ),
        "recovered": Tolerance(
            atol=1e-4 * np.nanmax(confirmed),
            reason="what is left of the cases, so it carries their error even when few recover",
        ),
    }


def from_scratch(name: str, **keywords: Any) -> Check:
    """R's own calibration, which is told the first day but none of the port's rates."""
    return Check(
        name,
        in_r("sirm_calibrate"),
        _calibrated_series,
        tolerance=_two_searches,
        to_reference=_to_calibrate,
        **keywords,
    )


checks = [
    Check(
        "bezerra/SIRM/agrees",
        in_r("sirm"),
        _sides.constant_rates,
        _inputs.constant_rates(),
        Tolerance(
            rtol=1e-7,
            atol=1e-16,
            relative_to="column",
            reason="both solve to 1e-10 a step, and the order of arithmetic can change the steps",
        ),
        examples=[{**sirm.SIRM.example, "time": range(0, 181, 10)}],
    ),
    Check(
        "bezerra/vital-rates/agrees",
        in_r("sirm_vital_rates"),
        sirm.vital_rates,
        st.fixed_dictionaries({"births": st.floats(0, 1), "deaths": st.floats(0, 0.9)}),
        Tolerance(rtol=1e-12, atol=1e-15, reason="R subtracts 1 from a root near 1, as printed"),
    ),
    Check(
        "bezerra/infection-course/agrees",
        in_r("sirm_infection_course"),
        sirm.infection_course,
        st.fixed_dictionaries({"lethality": st.floats(0, 1), "tau": st.floats(1, 100)}),
        Tolerance(rtol=1e-11, atol=1e-12, reason="closed forms against R's sums of Table 1"),
    ),
    Check(
        "bezerra/slope/lm",
        RFunction("stats::lm", select="coefficients"),
        lambda active: float(_slope(np.array(active))),
        st.fixed_dictionaries({"active": st.lists(st.floats(0, 1e7), min_size=7, max_size=7)}),
        lambda active: Tolerance(
            atol=1e-13 * (1 + max(active)), reason="rounding in proportion to the counts"
        ),
        to_reference=lambda inputs: {
            "formula": "active ~ day",
            "data": pd.DataFrame({**inputs, "day": range(7)}),
        },
        from_reference=lambda coefficients: coefficients["day"],
    ),
    Check(
        "bezerra/stages/agrees",
        in_r("sirm_stages"),
        _sides.stages,
        _inputs.with_options(_inputs.bulletins(longest=20), **_inputs.reading),
        ROUNDING,
    ),
    Check(
        "bezerra/solve/agrees",
        in_r("sirm_solve"),
        sirm.solve,
        _inputs.daily_rates(),
        SOLVED,
        examples=[_ONE_BAD_DAY],
    ),
    Check(
        "bezerra/published/agrees",
        in_r("sirm_published"),
        _sides.published,
        _inputs.with_options(
            _inputs.bulletins(longest=12, gaps=True), nu=_inputs.vital, **_inputs.reading
        ),
        PUBLISHED,
        examples=[
            {**THREE_WEEKS, "cap": 0.4},
            {**THREE_WEEKS, "cap": 0.4, "active": 5, "deaths": [np.nan] * 22},
        ],
    ),
    Check(
        "bezerra/calibrated/minimises",
        in_r("sirm_judge"),
        lambda **arguments: outputs(fit_counts(**arguments)),
        _inputs.with_options(_inputs.bulletins(longest=17, gaps=True), nu=_inputs.vital),
        CALIBRATED,
        examples=[THREE_WEEKS, {**THREE_WEEKS, "deaths": [np.nan] * 22}],
        to_reference=lambda arguments: to_judge(fit_counts(**arguments)),
        record=False,  # R is given the fitted rates, whose last digits vary between machines
    ),
    from_scratch("bezerra/calibrated/agrees", examples=[THREE_WEEKS]),
]
