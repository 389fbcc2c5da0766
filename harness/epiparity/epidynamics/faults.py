"""Each fault of the original's deterministic models, pinned. docs/epidynamics-faults.md has sizes.

Most compare the original with the corrected port, which the other checks hold to our R and to
theory. Where the original only crashes, gives NA or reads by position, the port is run as it is.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from epiparity._kit.sides import AnyCheck, BothSides, Call
from epiparity._kit.strategies import change_pars, corrected
from epiparity.epidynamics.agreement.pins import FaultSides, NAFault, OriginalFault
from epiparity.epidynamics.agreement.sides import SAME_STEPS, SOLVED_TIGHTLY, our_version, port
from epiparity.epidynamics.inputs.problems import numbered
from epiparity.epidynamics.inputs.recorded import help_examples
from epiparity.epidynamics.theory.mean_transmission import SOLVED_DAILY, mean_is_beta0
from epiparity.epidynamics.theory.reductions import like_terms, reduces
from rparity import KnownDifference, Tolerance

_HELP = help_examples()
_SCHOOL_YEAR = _HELP["SIRTermTimeForcing"]["term_times"]
_SHORT_YEAR = [1, 4, 7, 10, 13, 16, 19, 22, 25, 28]
_DAYS = np.arange(21.0)


def _call(model: str, pars: Call | None = None, **changes: Any) -> Call:
    """The model's recorded help example, with some changes."""
    return change_pars(_HELP[model], **pars or {}) | changes


def _swapped(model: str, argument: str, one: str, other: str) -> Call:
    """A short run of the help example, with two names listed in each other's place."""
    short = (
        {"time": _DAYS[:4]} if "time" in _HELP[model] else {"term_times": _SHORT_YEAR, "cicles": 1}
    )
    values = _HELP[model][argument]
    order = [{one: other, other: one}.get(name, name) for name in values]
    return _call(model, **short) | {argument: {name: values[name] for name in order}}


def _by_name(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_index(axis=1)


def _fault(
    model: str,
    name: str,
    reason: str,
    example: Call,
    *,
    variant: str = "original",
    view: Callable[[pd.DataFrame], Any] | None = None,
    columns: Sequence[str] = (),
    pin: type[OriginalFault] = OriginalFault,
    **shows: Any,
) -> KnownDifference:
    run = port(model, variant=variant)
    sides = FaultSides(run, model, columns, from_reference=view, from_port=view)
    name = f"epidynamics/{model}/fault/{name}"
    return pin(name, sides.agree(name, None, SAME_STEPS), example, reason=reason, **shows)


def _crash(model: str, name: str, reason: str, example: Call, error: str) -> list[AnyCheck]:
    """The original fails with `error`. The port answers, and that answer is the corrected one."""
    pin = _fault(model, name, reason, example, shows="reference-error", at=error)
    sides = BothSides(port(model), our_version(model), to_reference=corrected)
    return [pin, sides.agree(f"{pin.name}/answer", None, SAME_STEPS, example, record=False)]


def _against_theory(
    name: str, reason: str, claim: Any, example: Call, tolerance: Tolerance, size: Any
) -> KnownDifference:
    """A claim that the corrected SIRTermTimeForcing meets, and both originals break."""
    name = f"epidynamics/SIRTermTimeForcing/fault/{name}"
    sides = FaultSides(port("SIRTermTimeForcing"), "SIRTermTimeForcing")
    return sides.miss(name, claim, tolerance, example, reason=reason, size=size)


def _mean(name: str, reason: str, size: tuple[float, float], **changes: Any) -> KnownDifference:
    example = {"beta0": 0.3, "beta1": 0.25, "term_times": _SCHOOL_YEAR} | changes
    return _against_theory(name, reason, mean_is_beta0, example, SOLVED_DAILY, size)


_AGES, _TERMS = "SEIR4AgeClasses", "SIRTermTimeForcing"
_FORCING, _BIRTH, _RING = "SIRSinusoidalForcing", "SIRSinusoidalBirth", "MultiStrainPartialImmunity"
_TWO = [0.05, 0.1]

_every_model = [
    _fault(
        "SIR",
        "underflow",
        "long after an epidemic, I falls below the smallest float and LSODA fails",
        _call("SIR", time=np.arange(0.0, 100_000, 100)),
        shows="reference-error",
        at="illegal input",
        pin=NAFault,
    ),
    _fault(
        "SIR",
        "partial-table",
        "when the solver gives up, the original returns the rows so far; the port raises",
        _call("SIR", time=[0, 180], maxsteps=10),
        shows="port-error",
        at="maxsteps",
    ),
    _fault(
        "SIR",
        "negative-table",
        "when steps are too long, the original returns negative classes; the port raises",
        _call("SIR", {"beta": 3}, time=np.arange(10.0), method="euler"),
        shows="port-error",
        at="lost the solution",
    ),
]

_by_position = [
    _fault(
        model,
        f"{argument}-order",
        f"the original reads {argument} by position, whatever the names say",
        _swapped(model, argument, one, other) | ({"time": [0, 30]} if model == _AGES else {}),
        view=_by_name,
        size=size,
    )
    for model, argument, one, other, size in [
        (_RING, "pars", "beta1", "gamma1", (0.07, 0.08)),
        (_RING, "init", "L1", "L2", (0.05, 0.06)),
        (_TERMS, "pars", "beta0", "beta1", (1.1e-5, 1.2e-5)),
        (_TERMS, "init", "S", "R", (1.6e-3, 1.7e-3)),
        ("SISnRiskGroups", "init", "I4", "I5", (9e-5, 9.1e-5)),
        ("SEIRnStages", "init", "I1", "I2", (9e-6, 1e-5)),
        (_AGES, "init", "S1", "S2", (0.012, 0.013)),
    ]
]

_school_years = [
    _fault(
        _AGES,
        "ages-day-363",
        "the second year starts from day 363's state, aged, so two days are lived twice",
        _call(_AGES, time=np.arange(732.0), hmax=0),
        variant="corrected",
        columns=("time", "R4"),  # the one that differs most; all 17 would make a large recording
        # Up to the next change of class, which is a day late.
        view=lambda table: pd.DataFrame(table)[["time", "R4"]].head(730),
        size=(1.0e-4, 1.1e-4),
    ),
    _fault(
        _AGES,
        "ignores-times",
        "the original reports whole years on the spacing of the first two times",
        _call(_AGES, time=[0, 30, 45]),
        variant="corrected",
        shows="shape",
    ),
    *_crash(
        _AGES,
        "no-second-year",
        "the row to be aged is found from a time, so it does not exist on a coarser grid",
        _call(_AGES, time=[0, 73, 730]),
        "illegal input",
    ),
]

_term_times = [
    _against_theory(
        "frozen-days",
        "the state stands still for a day at each boundary, even between like terms",
        reduces(like_terms, "SIRBirthDeath"),
        {
            "pars": {"beta": 0.5, "gamma": 0.1, "mu": 0.001},
            "init": {"S": 0.99, "I": 0.01, "R": 0},
            "time": np.arange(0.0, 28, 4),
        },
        SOLVED_TIGHTLY,
        (0.34, 0.35),
    ),
    _mean("mean-beta", "β₀ is scaled for β₀(1 ± β₁), but β is then β₀ ± β₁", (0.095, 0.096)),
    _mean(
        "high-term-first",
        "the scaling of β₀ takes the first term as low, whatever low.term.first says",
        (0.16, 0.17),
        low_term_first=False,
    ),
    _mean(
        "many-terms",
        "the scaling of β₀ takes every term after the ninth as high",
        (0.21, 0.22),
        term_times=[*_SHORT_YEAR, 31, 100],
    ),
    _fault(
        _TERMS,
        "drops-last-term",
        "with an odd number of term times, the last term of each cycle is left out",
        _call(_TERMS, term_times=_SHORT_YEAR[:9], cicles=1),
        variant="corrected",
        shows="shape",
    ),
    _fault(
        _TERMS,
        "first-day",
        "a first day other than 1 repeats or skips days between cycles",
        _call(_TERMS, term_times=[0, *_SHORT_YEAR[1:]], cicles=2),
        variant="corrected",
        shows="shape",
    ),
    *_crash(
        _TERMS,
        "few-terms",
        "fewer than nine term times are an error",
        _call(_TERMS, term_times=[1, 10, 20, 30], cicles=1),
        "missing value",
    ),
    *_crash(
        _TERMS,
        "one-day-term",
        "a term of one day is an error",
        _call(_TERMS, term_times=[1, 6, *_SHORT_YEAR[2:]], cicles=1),
        "hmax",
    ),
]

_bifurcations = [
    *_crash(
        _TERMS,
        "short-bifurcation",
        "a bifurcation run under 3,650 days is an error, though the help says it is extended",
        _call(_TERMS, {"beta1": _TWO}, cicles=1),
        "out of bounds",
    ),
    *_crash(
        _FORCING,
        "short-bifurcation",
        "a bifurcation run under 3,650 days is an error, though the help says it is extended",
        _call(_FORCING, {"beta1": _TWO}, time=_DAYS),
        "out of bounds",
    ),
    _fault(
        _FORCING,
        "rows-for-days",
        "samples are 365 rows apart, which on a half-daily grid is half a year",
        _call(_FORCING, {"beta1": _TWO}, time=np.arange(0, 1826, 0.5), hmax=0),
        variant="corrected",
        size=(2.0e-3, 2.1e-3),
    ),
    _fault(
        _BIRTH,
        "rows-for-days",
        "samples are 365 rows apart, so on a ten-daily grid nine of them are NA",
        _call(_BIRTH, {"alpha1": _TWO}, time=np.arange(0.0, 3651, 10)),
        at="nan",
    ),
    _fault(
        _BIRTH,
        "ignores-options",
        "a bifurcation table is solved with the default options, whatever is passed",
        _call(_BIRTH, {"alpha1": _TWO}, method="euler"),
        variant="corrected",
        size=(2.3e-5, 2.4e-5),
    ),
]

checks = [
    *_every_model,
    *_by_position,
    *_school_years,
    *_term_times,
    *_bifurcations,
    _fault(
        "SISPairwiseApprox",
        "na",
        "Y's derivative is NA, so the help example stops at t = 56.5",
        _HELP["SISPairwiseApprox"],
        shows="shape",
        pin=NAFault,
    ),
    _fault(
        "SISPairwiseApprox",
        "error-of-x",
        "the NA also takes X out of LSODA's error control",
        _call("SISPairwiseApprox", time=np.arange(51.0)),
        variant="corrected",
        size=(0.015, 0.017),
        pin=NAFault,
    ),
    *_crash(
        "SEIRnStages",
        "one-infectious-stage",
        "m = n − 1 is an error",
        _call("SEIRnStages", {"m": 12}, time=_DAYS),
        "I14",
    ),
    *_crash(
        "SISnRiskGroups",
        "init-as-documented",
        "the help asks for S1 to Sm in init, which is an error",
        _call("SISnRiskGroups", init=numbered("S", [0.01] * 5) | _HELP["SISnRiskGroups"]["init"]),
        "number of derivatives",
    ),
]
