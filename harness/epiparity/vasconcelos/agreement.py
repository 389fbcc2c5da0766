"""A run and a comparison of levels, against our R version."""

from functools import partial

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, table_of
from epiparity.vasconcelos.inputs import BOTH, NEVER_PEAKS, SCENARIOS, comparisons, runs, scenario
from epiport import isolation
from rparity import RFunction, Tolerance

_in_r = partial(RFunction, source=R_SCRIPTS / "vasconcelos.R")
RUN = BothSides(table_of(isolation.SIRIsolation), _in_r("vasconcelos"))
LEVELS = BothSides(isolation.compare, _in_r("vasconcelos_compare"))

SOLVED = Tolerance(
    rtol=1e-7,
    atol=1e-9,
    relative_to="column",
    reason="steps are held to 1e-10 and 1e-12 persons, and errors add up while I grows",
)
_DAY = Tolerance(atol=1e-5, reason="about a second: the peak is the root of a shallow slope")
_COMPARED = {
    "peak_day": _DAY,
    "delay": _DAY,
    "infected": Tolerance(rtol=1e-7, atol=1e-5, reason="a difference of two S up to 1e9"),
    "*": SOLVED,
}
_RUNS = [scenario(A, variant) for A in SCENARIOS["levels"] for variant in BOTH]
_COMPARISONS = [*(SCENARIOS | {"variant": variant} for variant in BOTH), NEVER_PEAKS]

checks = [
    RUN.agree("vasconcelos/agrees", runs(BOTH), SOLVED, *_RUNS),
    LEVELS.agree("vasconcelos/compare/agrees", comparisons(BOTH), _COMPARED, *_COMPARISONS),
]
