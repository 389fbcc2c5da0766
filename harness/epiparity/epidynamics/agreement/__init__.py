"""Each deterministic port against the original, and each corrected variant against our R."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from epiparity._kit.sides import BothSides, Call, Claim, Run
from epiparity._kit.strategies import Calls, change_pars, corrected
from epiparity.epidynamics.agreement import solver_options
from epiparity.epidynamics.agreement.builds import skips_na
from epiparity.epidynamics.agreement.excuse import last_bit_decides
from epiparity.epidynamics.agreement.sides import SAME_STEPS, original, our_version, port
from epiparity.epidynamics.inputs.calls import FIXED, bifurcations, for_the_original, plain
from epiparity.epidynamics.inputs.problems import PROBLEMS
from rparity import Check, Property, RFunction

# Their tables or their times run to thousands of values; the recorded cases cover them without R.
_TOO_LARGE_TO_RECORD = {"SEIR4AgeClasses"}
_UNTIL_NA = replace(
    SAME_STEPS, atol=0.0, reason="the same solver steps, until the original's turn to NA"
)


def _sides(model: str, reference: RFunction) -> BothSides:
    return BothSides(port(model), reference, excuse=last_bit_decides(port(model), reference))


def agrees(model: str) -> Check:
    name, record = f"epidynamics/{model}/agrees", model not in _TOO_LARGE_TO_RECORD
    sides, fixed = _sides(model, original(model)), FIXED.get(model, [])
    return sides.agree(name, for_the_original(model), SAME_STEPS, *fixed, record=record)


def _corrected(model: str, inputs: Calls) -> Check:
    name = f"epidynamics/{model}/corrected/agrees"
    return _sides(model, our_version(model)).agree(name, inputs.map(corrected), SAME_STEPS)


def _now_and_then_a_bifurcation(model: str) -> Calls:
    rare, usual = bifurcations(model, any_length=True), plain(model)
    return st.integers(1, 6).flatmap(lambda k: rare if k == 6 else usual)


def _one_infectious_stage(call: Call) -> Call:
    return change_pars(call, m=call["pars"]["n"] - 1)


def _follows_until_na(run: Run, **call: Any) -> Claim:
    answered = run(**call).dropna()
    variant = "corrected" if skips_na() else "original"  # they differ only in what the NA does
    return port("SISPairwiseApprox", variant=variant)(**call).head(len(answered)), answered


checks = [
    *map(agrees, PROBLEMS),
    Property(
        "epidynamics/SISPairwiseApprox/follows-until-na",
        _follows_until_na,
        plain("SISPairwiseApprox"),
        _UNTIL_NA,
        reference=original("SISPairwiseApprox"),
    ),
    _corrected("SEIR4AgeClasses", plain("SEIR4AgeClasses")),
    _corrected("SEIRnStages", plain("SEIRnStages").map(_one_infectious_stage)),
    _corrected("SISPairwiseApprox", plain("SISPairwiseApprox")),
    *(
        _corrected(model, _now_and_then_a_bifurcation(model))
        for model in ("SIRSinusoidalForcing", "SIRSinusoidalBirth", "SIRTermTimeForcing")
    ),
    *solver_options.checks,
]
