"""The port beside R, stage by stage and then whole."""

from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.sides import BothSides, Call, table_of
from epiparity._kit.strategies import with_drawn
from epiparity.bezerra import inputs
from epiparity.bezerra.agreement import fits
from epiparity.bezerra.agreement.fits import ROUNDING, SOLVED, in_r
from epiport import sirm
from rparity import RFunction, Tolerance


def _published(**arguments: Any) -> dict[str, Any]:
    return fits.outputs(fits.fit_counts(**arguments, method="published"))


def _calibrated(**arguments: Any) -> dict[str, Any]:
    return fits.outputs(fits.fit_counts(**arguments))


def _to_judge(arguments: Call) -> Call:
    return fits.to_judge(fits.fit_counts(**arguments))


def _to_calibrate(arguments: Call) -> Call:
    """R's own calibration is told the first day, but none of the port's rates."""
    judged = _to_judge(arguments)
    return {name: value for name, value in judged.items() if name not in ("kappa", "lethality")}


def two_searches(confirmed: list[float], **_: Any) -> dict[str, Tolerance]:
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


MODEL = BothSides(table_of(sirm.SIRM), in_r("sirm"))
VITAL_RATES = BothSides(sirm.vital_rates, in_r("sirm_vital_rates"))
COURSE = BothSides(sirm.infection_course, in_r("sirm_infection_course"))
STAGES = BothSides(lambda **call: _published(**call)["stages"], in_r("sirm_stages"))
SOLUTION = BothSides(sirm.solve, in_r("sirm_solve"))
CHAIN = BothSides(_published, in_r("sirm_published"))
FROM_SCRATCH = BothSides(
    lambda **call: _calibrated(**call)["series"], in_r("sirm_calibrate"), to_reference=_to_calibrate
)
_NO_DEATHS = {**inputs.THREE_WEEKS, "deaths": [np.nan] * 22}

checks = [
    MODEL.agree(
        "bezerra/SIRM/agrees",
        inputs.constant_rates(),
        Tolerance(
            rtol=1e-7,
            atol=1e-16,
            relative_to="column",
            reason="both solve to 1e-10 a step, and the order of arithmetic can change the steps",
        ),
        {**sirm.SIRM.example, "time": range(0, 181, 10)},
    ),
    VITAL_RATES.agree(
        "bezerra/vital-rates/agrees",
        st.fixed_dictionaries({"births": st.floats(0, 1), "deaths": st.floats(0, 0.9)}),
        Tolerance(rtol=1e-12, atol=1e-15, reason="R subtracts 1 from a root near 1, as printed"),
    ),
    COURSE.agree(
        "bezerra/infection-course/agrees",
        st.fixed_dictionaries({"lethality": st.floats(0, 1), "tau": st.floats(1, 100)}),
        Tolerance(rtol=1e-11, atol=1e-12, reason="closed forms against R's sums of Table 1"),
    ),
    BothSides(sirm.weekly_slope, RFunction("stats::lm", select="coefficients")).agree(
        "bezerra/slope/lm",
        st.fixed_dictionaries({"active": st.lists(st.floats(0, 1e7), min_size=7, max_size=7)}),
        lambda active: Tolerance(
            atol=1e-13 * (1 + max(active)), reason="rounding in proportion to the counts"
        ),
        to_reference=lambda call: {
            "formula": "active ~ day",
            "data": pd.DataFrame({**call, "day": range(7)}),
        },
        from_reference=lambda coefficients: coefficients["day"],
    ),
    STAGES.agree(
        "bezerra/stages/agrees",
        with_drawn(inputs.bulletins(longest=20), **inputs.reading),
        ROUNDING,
    ),
    SOLUTION.agree("bezerra/solve/agrees", inputs.daily_rates(), SOLVED, inputs.ONE_BAD_DAY),
    CHAIN.agree(
        "bezerra/published/agrees",
        with_drawn(inputs.bulletins(longest=12, gaps=True), nu=inputs.vital, **inputs.reading),
        fits.PUBLISHED,
        {**inputs.THREE_WEEKS, "cap": 0.4},
        {**_NO_DEATHS, "cap": 0.4, "active": 5},
    ),
    BothSides(_calibrated, in_r("sirm_judge"), to_reference=_to_judge).agree(
        "bezerra/calibrated/minimises",
        with_drawn(inputs.bulletins(longest=17, gaps=True), nu=inputs.vital),
        fits.CALIBRATED,
        inputs.THREE_WEEKS,
        _NO_DEATHS,
        record=False,  # R is given the fitted rates, whose last digits vary between machines
    ),
    FROM_SCRATCH.agree(
        "bezerra/calibrated/agrees",
        None,
        two_searches,
        *(inputs.THREE_WEEKS, inputs.TWO_MINIMA, inputs.LEVELLING_OFF),
    ),
    fits.on_places("bezerra/places/published/agrees", "published", {"place": "Itabaiana"}),
    fits.on_places("bezerra/places/calibrated/minimises", "calibrated", {"place": "Itabaiana"}),
]
