"""Each deterministic port against the original, and each corrected variant against our R."""

from typing import Any

from hypothesis import strategies as st

from epiparity.epidynamics._calls import bifurcations, for_the_original, plain
from epiparity.epidynamics._inputs import PROBLEMS, Call
from epiparity.epidynamics._references import original, our_version
from epiparity.epidynamics._solving import SAME_STEPS, Run, as_corrected, last_bit_decides, port
from rparity import Check, Property, Tolerance

# Their tables or their times run to thousands of values; the recorded cases cover them without R.
_TOO_LARGE_TO_RECORD = {"SEIR4AgeClasses"}


def agrees(model: str) -> Check:
    return Check(
        f"epidynamics/{model}/agrees",
        original(model),
        port(model),
        for_the_original(model),
        SAME_STEPS,
        excuse=last_bit_decides(port(model), original(model)),
        record=model not in _TOO_LARGE_TO_RECORD,
    )


def _corrected(model: str, inputs: st.SearchStrategy[Call]) -> Check:
    return Check(
        f"epidynamics/{model}/corrected/agrees",
        our_version(model),
        port(model),
        inputs.map(as_corrected),
        SAME_STEPS,
        excuse=last_bit_decides(port(model), our_version(model)),
    )


def _now_and_then_a_bifurcation(model: str) -> st.SearchStrategy[Call]:
    rare, usual = bifurcations(model, any_length=True), plain(model)
    return st.integers(1, 6).flatmap(lambda k: rare if k == 6 else usual)


def _one_infectious_stage(call: Call) -> Call:
    return {**call, "pars": {**call["pars"], "m": call["pars"]["n"] - 1}}


def _follows_until_na(run: Run, **call: Any) -> tuple[Any, Any]:
    answered = run(**call).dropna()
    return port("SISPairwiseApprox")(**call).head(len(answered)), answered


checks = [
    *map(agrees, PROBLEMS),
    Property(
        "epidynamics/SISPairwiseApprox/follows-until-na",
        _follows_until_na,
        plain("SISPairwiseApprox"),
        Tolerance(
            rtol=SAME_STEPS.rtol,
            relative_to="column",
            reason="the same solver steps, until the original's turn to NA",
        ),
        reference=original("SISPairwiseApprox"),
    ),
    _corrected("SEIR4AgeClasses", plain("SEIR4AgeClasses")),
    _corrected("SEIRnStages", plain("SEIRnStages").map(_one_infectious_stage)),
    _corrected("SISPairwiseApprox", plain("SISPairwiseApprox")),
    *(
        _corrected(model, _now_and_then_a_bifurcation(model))
        for model in ("SIRSinusoidalForcing", "SIRSinusoidalBirth", "SIRTermTimeForcing")
    ),
]
