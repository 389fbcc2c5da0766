"""The curves, their peaks and their limits."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy.integrate import odeint

from epiparity._locations import R_SCRIPTS
from epiparity._papers import printed_figures
from epiport import logistic
from rparity import Check, KnownDifference, Property, RFunction, Tolerance

Run = Callable[..., Any]

PAPER = printed_figures("costa")
_CONSTANTS = PAPER["constants"]
_EXAMPLE = {"t": np.arange(0.0, 301, 20), **_CONSTANTS}

in_r = partial(RFunction, source=R_SCRIPTS / "costa.R")


def _curves(t: Any, u0: float, v0: float, **pars: float) -> pd.DataFrame:
    return logistic.logistic(pars, {"cases": u0, "deaths": v0}, t).results


def _totals(**arguments: Any) -> pd.DataFrame:
    return _curves(**arguments)[["time", "cases", "deaths"]]


def _integrated(
    t: Any, a: float, b: float, u0: float, k0: float, v0: float, decay: float | None = None
) -> pd.DataFrame:
    rate = a / 2 if decay is None else decay

    def rates(state: Any, t: float) -> tuple[float, float]:
        u = state[0]
        return u * (a - b * u), k0 * np.exp(-rate * t) * u  # (2), (4)

    u, v = odeint(rates, [u0, v0], t, rtol=1e-13, atol=1e-14, mxstep=10**5).T
    return pd.DataFrame({"time": t, "cases": u, "deaths": v})


def _landmarks(a: float, b: float, u0: float, v0: float, **of_deaths: float) -> dict[str, Any]:
    return {
        "peak_cases": list(logistic.peak_cases(a=a, b=b, u0=u0)),
        "peak_deaths": list(logistic.peak_deaths(a=a, b=b, u0=u0, **of_deaths)),
        "final_cases": logistic.final_cases(a=a, b=b, u0=u0),
        "final_deaths": logistic.final_deaths(a=a, b=b, u0=u0, v0=v0, **of_deaths),
    }


def _powers_of_ten(low: float, high: float) -> st.SearchStrategy[float]:
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


@st.composite
def _constants(draw: st.DrawFn, filled: Any, decays: Any) -> dict[str, float]:
    """`filled` gives u₀ as a share of a/b, and `decays` the decay rate as a multiple of a."""
    a, u0, decay = draw(st.floats(0.01, 1)), draw(_powers_of_ten(0, 5)), draw(decays)
    constants = {"a": a, "b": draw(filled) * a / u0, "u0": u0}
    constants |= {"k0": draw(st.floats(0.001, 0.2)), "v0": float(draw(st.integers(0, 50)))}
    return constants if decay is None else constants | {"decay": decay * a}


def _with_times(constants: Any) -> Any:
    def add_times(given: dict[str, float], foldings: float) -> dict[str, Any]:
        return {"t": np.linspace(0, foldings / given["a"], 9), **given}

    return st.builds(add_times, constants, st.floats(1, 60))


_BELOW_LIMIT = _powers_of_ten(-7, -0.05)
_ANY_START = _BELOW_LIMIT | st.floats(0.5, 20) | st.sampled_from([0.0, 1.0])
_ARCTAN = _with_times(_constants(_ANY_START, st.none()))
_ANY_DECAY = _with_times(_constants(_ANY_START, st.floats(0, 3) | st.just(1.0)))
# Each branch of the closed forms, whatever the seed: b = 0, u₀ at a/b and above it, and a = 0.
_EDGES = [
    _EXAMPLE | change
    for change in ({}, {"b": 0.0}, {"b": 0.25, "a": 0.5, "u0": 2.0}, {"u0": 5e5}, {"a": 0.0})
]
_DECAY_EDGES = [edge | {"decay": 0.1} for edge in _EDGES]

_SOLVER = Tolerance(rtol=1e-8, reason="the solver's error, at rtol = 1e-13 a step")
_WITH_DAILY = {
    "*": _SOLVER,
    "daily_cases": Tolerance(
        rtol=1e-7,
        atol=1e-8,
        relative_to="column",
        reason="R's u·(a − b·u) is the solver's error alone once u has reached a/b",
    ),
}
_against_r = partial(
    Check, reference=in_r("integrated_curves"), port=_curves, tolerance=_WITH_DAILY
)
_against_scipy = partial(Check, reference=_integrated, port=_totals, tolerance=_SOLVER)


def _as_the_text_says(run: Run, **arguments: Any) -> Any:
    return run(**arguments), _integrated(**arguments, decay=arguments["a"])


def _rescaled(run: Run, t: Any, a: float, b: float, u0: float, k0: float, v0: float) -> Any:
    """The same epidemic in weeks and in thousands of persons."""
    other = run(t=t / 7, a=7 * a, b=7000 * b, u0=u0 / 1000, k0=7 * k0, v0=v0 / 1000)
    totals = ["cases", "deaths"]
    return 1000 * other[totals], run(t=t, a=a, b=b, u0=u0, k0=k0, v0=v0)[totals]


def _in_the_paper(name: str, claim: Run, tolerance: Tolerance) -> Property:
    sides: dict[str, Any] = {"port": _landmarks, "reference": in_r("landmarks")}
    return Property(name, claim, None, tolerance, basis="paper", examples=[_CONSTANTS], **sides)


def _printed(name: str) -> Run:
    return lambda run, **constants: (run(**constants)[name], PAPER[name])


def _printed_peak(run: Run, **constants: float) -> Any:
    since = date.fromisoformat(PAPER["peak"]["read_as"]) - date.fromisoformat(PAPER["first_day"])
    return run(**constants)["peak_cases"][0], since.days


def _deaths_peak_in_may(run: Run, **constants: float) -> Any:
    day = run(**constants)["peak_deaths"][0]
    when = pd.Timestamp(PAPER["first_day"]) + pd.Timedelta(days=day)
    return f"{when:%Y-%m}", PAPER["peak_of_deaths"]


_printed_form = Check(
    "costa/printed-form",
    in_r("printed_curves"),
    _totals,
    _with_times(_constants(_BELOW_LIMIT, st.none())),
    Tolerance(rtol=1e-11, reason="as printed, equation 6 subtracts two close arctangents"),
    examples=[_EXAMPLE],
)

checks = [
    _printed_form,
    _against_r("costa/arctan/r", inputs=_ARCTAN, examples=_EDGES),
    _against_scipy("costa/arctan/scipy", inputs=_ARCTAN, examples=_EDGES),
    _against_r("costa/any-decay/r", inputs=_ANY_DECAY, examples=_DECAY_EDGES),
    _against_scipy("costa/any-decay/scipy", inputs=_ANY_DECAY, examples=_DECAY_EDGES),
    Check(
        "costa/peaks-and-limits",
        in_r("landmarks"),
        _landmarks,
        _constants(_BELOW_LIMIT, st.none() | st.floats(0.05, 3)),
        Tolerance(rtol=1e-9, atol=1e-9, reason="R finds them by root search and quadrature"),
        # The last two start just either side of the peak, at half the final size.
        examples=[
            _CONSTANTS | change
            for change in ({}, {"decay": 0.135}, {"u0": 89_998.0}, {"u0": 90_002.0})
        ],
    ),
    Property(
        "costa/units",
        _rescaled,
        _ARCTAN,
        _SOLVER,
        port=_curves,
        reference=in_r("integrated_curves"),
        effort=0.3,
    ),
    _in_the_paper(
        "costa/paper/final-cases", _printed("final_cases"), Tolerance(atol=0.5, reason="persons")
    ),
    _in_the_paper("costa/paper/peak-of-deaths", _deaths_peak_in_may, Tolerance(reason="a month")),
    KnownDifference(
        "costa/erratum/decay",
        Property(
            "costa/stated-decay",
            _as_the_text_says,
            tolerance=_SOLVER,
            port=_totals,
            reference=in_r("printed_curves"),
            examples=[_EXAMPLE],
        ),
        _EXAMPLE,
        reason="equation 6 solves k(t) = k₀·exp(−at/2), not the stated k₀·exp(−at): "
        "13,874 deaths in the end, against 1,348",
        at="deaths",
        size=(12_526, 12_527),
    ),
    KnownDifference(
        "costa/erratum/final-deaths",
        _in_the_paper(
            "costa/paper/final-deaths",
            _printed("final_deaths"),
            Tolerance(atol=500, reason="given to the nearest thousand"),
        ),
        _CONSTANTS,
        reason="the text has about 16 thousand deaths; its constants give 13,874.37",
        size=(2125.62, 2125.64),
    ),
    KnownDifference(
        "costa/erratum/peak",
        _in_the_paper(
            "costa/paper/peak",
            _printed_peak,
            Tolerance(atol=5, reason="mid-May is taken as the 10th to the 20th"),
        ),
        _CONSTANTS,
        reason="the text has the peak in mid-May; its constants give day 44.73, 1 to 2 May",
        size=(13.26, 13.28),
    ),
    KnownDifference(
        "costa/erratum/overflow",
        _printed_form,
        _EXAMPLE | {"t": np.array([0.0, 6000])},
        reason="as printed, equation 5 overflows to NaN after some 5,200 days; ours gives a/b",
        at="cases",
    ),
]
