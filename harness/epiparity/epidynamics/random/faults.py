"""The original's faults, each pinned to one example. docs/epidynamics-faults.md describes them."""

from typing import Any

import numpy as np

from epiparity._kit.invariants import never_negative
from epiparity._kit.sides import AnyCheck, BothSides, Call, Claim, Run
from epiparity._kit.strategies import corrected
from epiparity._kit.tolerances import EXACT
from epiparity.epidynamics.agreement.pins import FaultSides
from epiparity.epidynamics.agreement.sides import port
from epiparity.epidynamics.random.agreement import tolerance
from epiparity.epidynamics.random.theory import distributions, invariants
from rparity import KnownDifference, Tolerance

_ADDITIVE, _SCALED = "SIRAdditiveNoise", "SIRScaledAdditiveNoise"


def _breaks(
    model: str, name: str, claim: Run, allowed: Any, example: Call, **pinned: Any
) -> list[AnyCheck]:
    """`claim` fails on the original and on its port, and holds on this example once corrected."""
    name, example = f"epidynamics/{model}/{name}", {**example, "seed": 1}
    return [
        FaultSides(port(model), model).miss(name, claim, allowed, example, **pinned),
        BothSides(port(model)).hold(f"{name}/corrected", claim, None, allowed, corrected(example)),
    ]


def _mended(model: str, name: str, example: Call, **pinned: Any) -> KnownDifference:
    """The original gives no usable answer, so the port departs from it in both variants."""
    name, example = f"epidynamics/{model}/{name}", {**example, "seed": 1}
    pinned.setdefault("shows", "reference-error")
    return FaultSides(port(model), model).differ(name, tolerance(model), example, **pinned)


def _ends_on_time(run: Run, **inputs: Any) -> Claim:
    return run(**inputs)["time"].iloc[-1], inputs["time"]


def _no_one_is_infected(run: Run, **inputs: Any) -> Claim:
    return run(**inputs)["X"].iloc[-1], inputs["init"]["X"]


def _decays(run: Run, **inputs: Any) -> Claim:
    """With recovery alone, the share of the infectious still left is exp(−γt)."""
    table = run(**inputs)
    expected = np.exp(-inputs["pars"]["gamma"] * table["time"].to_numpy())
    return table["Y"].to_numpy() / inputs["init"]["Y"], expected


_SHARE = Tolerance(atol=1e-3, reason="chance and the solver move these shares by under 0.001")
_HELP = {"beta": 1.0, "gamma": 0.1, "mu": 1 / (50 * 365), "N": 1e6}
_RECOVERY = {"beta": 0.0, "gamma": 0.1, "mu": 0.0, "N": 1e12}
_START, _VAST = {"X": 1e5, "Y": 500.0}, {"X": 1.0, "Y": 1e12 - 1}
_FADING = {"pars": _HELP | {"gamma": 1.0, "step": 1.0}, "init": {"X": 1e4, "Y": 2.0}, "time": 30.0}
_NO_IMPORTS = {"epsilon": 0.0, "delta": 0.0}
_NOT_A_NUMBER, _ONE_TIME = "missing value", "hmax"

checks = [
    *_breaks(
        _ADDITIVE,
        "susceptibles-die-at-mu-y",
        invariants.balances,
        invariants.SOLVED,
        {
            "pars": _HELP | {"gamma": 0.0, "noise": 0.0},
            "init": _START,
            "time": range(11),
            **invariants.TIGHT,
        },
        reason="susceptibles die at μY, not μX",
        at="result[10]",
        size=(54, 55),
    ),
    *_breaks(
        _ADDITIVE,
        "noise-redrawn",
        distributions.is_white_noise,
        distributions.SAME_LAW,
        distributions.PURE_NOISE | {"time": range(601), "method": "rk4"},
        reason="the noise is redrawn at each evaluation, so its size depends on the solver",
        size=(0.12, 0.2),
    ),
    *_breaks(
        _ADDITIVE,
        "times-mislabelled",
        _decays,
        _SHARE,
        {"pars": _RECOVERY | {"noise": 0.0}, "init": _VAST, "time": [0.0, 2.0, 4.0]},
        reason="rows are always one unit apart, and `time` is recycled as their labels",
        at="result[3]",
        size=(0.25, 0.27),
    ),
    *_breaks(
        _ADDITIVE,
        "zeros-after-extinction",
        _no_one_is_infected,
        EXACT,
        {"pars": _RECOVERY | {"noise": 1.0}, "init": {"X": 1000.0, "Y": 0.0}, "time": range(4)},
        reason="once a count is 0 or less, both are reported as 0",
        size=(1000, 1000),
    ),
    *_breaks(
        _ADDITIVE,
        "negative-count",
        never_negative,
        EXACT,
        {
            "pars": _HELP | {"noise": 10.0},
            "init": {"X": 1e5, "Y": 0.5},
            "time": range(9),
            "method": "euler",
        },
        reason="the noise can take a count below 0",
        at="result['Y'][7]",
        size=(3.8, 3.9),
    ),
    *(
        _mended(
            _ADDITIVE,
            name,
            {"pars": _HELP | {"noise": 0.0}, "init": _START, "time": range(5)} | given,
            reason=reason,
            at=at,
        )
        for name, given, at, reason in (
            ("short-step", {"step": 0.5}, _ONE_TIME, "a step under 1 is an error"),
            ("long-step", {"step": 2.0}, "out of bounds", "a step over 1 is an error"),
            ("starts-at-1", {"time": range(1, 5)}, _ONE_TIME, "a first time of 1 is an error"),
        )
    ),
    *_breaks(
        _ADDITIVE,
        "step-skipped",
        invariants.balances,
        invariants.SOLVED,
        # Births of 1,000 a unit keep the time. These options defeat every step, not one by luck.
        {
            "pars": {"beta": 0.0, "gamma": 0.0, "mu": 1e-12, "noise": 1e4, "N": 1e15},
            "init": {"X": 1e5, "Y": 1e5},
            "time": range(3),
            "hini": 1.0,
            **invariants.TIGHT,
        },
        reason="when the redrawn noise defeats the solver, the rest of that step is skipped",
        at="result[2]",
        size=(1999, 2001),
    ),
    _mended(
        _ADDITIVE,
        "out-of-steps",
        {"pars": _HELP | {"noise": 10.0}, "init": _START, "time": range(3), "maxsteps": 5},
        reason="past maxsteps, it goes on from the unfinished step; the port raises",
        shows="port-error",
        at="maxsteps",
    ),
    *_breaks(
        _SCALED,
        "runs-past-the-end",
        _ends_on_time,
        EXACT,
        {"pars": _HELP | {"step": 1.0}, "init": _START, "time": 3.0},
        reason="it runs one step past the end",
        size=(1, 1),
    ),
    *_breaks(
        _SCALED,
        "frozen-in-a-step",
        _decays,
        _SHARE,
        {"pars": _RECOVERY | {"step": 1.5}, "init": _VAST, "time": 9.0},
        reason="only the whole units of a step are solved; the counts stand still for the rest",
        at="result[12]",
        size=(0.14, 0.15),
    ),
    *_breaks(
        _SCALED,
        "negative-count",
        never_negative,
        EXACT,
        _FADING | {"method": "euler"},
        reason="with Euler's method a count can fall below 0, and the table stops there",
        at="result['Y'][1]",
        size=(2.2, 2.3),
    ),
    _mended(
        _SCALED,
        "extinction",
        _FADING,
        at=_NOT_A_NUMBER,
        reason="when a class empties, the root of a negative rate is an error",
    ),
    _mended(
        _SCALED,
        "short-step",
        {"pars": _HELP | {"step": 0.5}, "init": _START, "time": 2.0},
        reason="a step under 1 is an error",
        at=_ONE_TIME,
    ),
    _mended(
        _SCALED,
        "no-rows",
        {"pars": _HELP | {"step": 1.0}, "init": _START | {"Y": 0.0}, "time": 2.0},
        reason="a start with an empty class gives a table with no rows",
        shows="shape",
        at="0 rows",
    ),
    _mended(
        _SCALED,
        "init-by-position",
        {"pars": _HELP | {"step": 1.0}, "init": {"Y": 500.0, "X": 1e5}, "time": 2.0},
        reason="with Y named first, each count gets the other's derivative",
        shows="shape",
        at="['time', 'Y', 'X']",
    ),
    *_breaks(
        "SISDemogStoch",
        "first-row",
        invariants.is_a_staircase,
        EXACT,
        {"pars": {"beta": 0.03, "gamma": 0.01, "N": 100}, "init": 70, "end_time": 3.0},
        reason="the first row has Y = 0, not the initial count",
        at="['jumps'][0]",
        size=(70, 70),
    ),
    _mended(
        "SISDemogStoch",
        "all-infected",
        {"pars": {"beta": 1.0, "gamma": 0.0, "N": 3}, "init": 2, "end_time": 100.0},
        reason="it fails once everyone is infected for good",
        at=_NOT_A_NUMBER,
    ),
    *(
        check
        for model, imports in (("SIRDemogStoch", {}), ("SIR2TypesImports", _NO_IMPORTS))
        for check in (
            *_breaks(
                model,
                "infection-at-infinity",
                _no_one_is_infected,
                EXACT,
                {
                    "pars": {"beta": 0.0, "gamma": 1.0, "mu": 0.0} | imports,
                    "init": {"X": 5, "Y": 2, "N": 10},
                    "time": 100.0,
                },
                reason="once no event can happen, it adds an infection at time Inf",
                size=(1, 1),
            ),
            _mended(
                model,
                "dies-out",
                {
                    "pars": {"beta": 0.01, "gamma": 1.0, "mu": 1.0} | imports,
                    "init": {"X": 1, "Y": 1, "N": 2},
                    "time": 100.0,
                },
                reason="it fails when the population dies out",
                at=_NOT_A_NUMBER,
            ),
        )
    ),
    *_breaks(
        "SIRTauLeap",
        "leaps-by-1",
        distributions.leaps_are_poisson,
        distributions.SAME_LAW,
        distributions.LEAPS | {"end_time": 25.0},
        reason="it always leaps by 1; tau only relabels time",
        at="infections",
        size=(0.99, 1),
    ),
    _mended(
        "SIRTauLeap",
        "dies-out",
        {"pars": _HELP | {"N": 0.0, "tau": 1.0}, "init": {"X": 0, "Y": 0, "Z": 0}, "end_time": 2.0},
        reason="an empty population gives NA",
        shows="values",
        at="nan",
    ),
]
