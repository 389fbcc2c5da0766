"""Vasconcelos: both variants and the comparison of levels, their invariants, and the errata."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._invariants import Run, conserved, never_negative
from epiparity._locations import R_SCRIPTS
from epiparity._papers import printed_figures
from epiport import isolation
from rparity import Check, KnownDifference, Property, RFunction, Tolerance

_SOLVE = RFunction("vasconcelos", source=R_SCRIPTS / "vasconcelos.R")
_COMPARE = RFunction("vasconcelos_compare", source=R_SCRIPTS / "vasconcelos.R")
_PAPER = printed_figures("vasconcelos")
_SCENARIOS, _PRINTED = _PAPER["scenarios"], _PAPER["printed"]

_SOLVED = Tolerance(
    rtol=1e-7,
    atol=1e-9,
    relative_to="column",
    reason="steps are held to 1e-10 and 1e-12 persons, and errors add up while I grows",
)
_ROUNDING = Tolerance(rtol=1e-11, reason="the solver keeps a linear sum exactly, but for rounding")
# With the published sign, deaths cancel recoveries, so I rises until S is lost in rounding.
_NEVER_PEAKS = {
    "levels": [0.0],
    "days": 52.0,
    "pars": {"beta": 1.0, "gamma": 0.25, "M": 0.25, "N": 100.0},
    "init": {"S": 64.9, "I": 10.0, "R": 25.0, "O": 0.1},
    "variant": "original",
}


def _solve(**arguments: Any) -> pd.DataFrame:
    return isolation.SIRIsolation(**arguments).results


def _scenario(A: float, variant: str) -> dict[str, Any]:
    pars, time = {**_SCENARIOS["pars"], "A": A}, list(range(0, _SCENARIOS["days"] + 1, 5))
    return {"pars": pars, "init": _SCENARIOS["init"], "time": time, "variant": variant}


def _rate(low: float, high: float) -> st.SearchStrategy[float]:
    return st.floats(low, high) | st.floats(low, high) | st.just(0.0)


@st.composite
def _runs(draw: st.DrawFn, variants: tuple[str, ...] = ("corrected",)) -> dict[str, Any]:
    N = 10 ** draw(st.floats(2, 9))
    I, R, O = max(N * 10 ** draw(st.floats(-7, -1)), 1), N * draw(_rate(0.01, 0.5)), N / 1000
    return {
        "pars": {
            "beta": draw(st.floats(0.05, 3)),
            "gamma": draw(st.floats(0.02, 1)),
            "M": draw(_rate(0.001, 0.3)),
            "A": draw(st.floats(0, 1)),
            "N": N,
        },
        "init": {"S": N - I - R - O, "I": I, "R": R, "O": O},
        "time": np.linspace(0, draw(st.floats(5, 150)), 11),
        "variant": draw(st.sampled_from(variants)),
    }


@st.composite
def _comparisons(draw: st.DrawFn, variants: tuple[str, ...] = ("corrected",)) -> dict[str, Any]:
    run = draw(_runs(variants))
    levels = sorted([run["pars"].pop("A"), draw(st.floats(0, 1))])
    return {"levels": levels, "days": float(run.pop("time")[-1]), **run}


def _one_way(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """S only falls; R and O only rise. In shares of N."""
    steps = run(**inputs)[["S", "R", "O"]].diff().dropna() * [-1, 1, 1]
    return np.minimum(steps / inputs["pars"]["N"], 0), 0


def _first_integrals(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """S and O follow from R alone, whichever sign M has in dI/dt."""
    table, pars, init = run(**inputs), inputs["pars"], inputs["init"]
    person_days = (table["R"] - init["R"]) / pars["gamma"]
    S = init["S"] * np.exp(-pars["beta"] * (1 - pars["A"]) * person_days / pars["N"])
    return table[["S", "O"]], pd.DataFrame({"S": S, "O": init["O"] + pars["M"] * person_days})


def _isolation_helps(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """More isolation never gives more infections or deaths. In shares of N."""
    less, more = run(**inputs)[["infected", "deaths"]].to_numpy()
    return np.minimum((less - more) / inputs["pars"]["N"], 0), 0


def _peak_height(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """I peaks at I0 + S0 - S* (1 + log(S0 / S*)), where S* is the threshold of susceptibles."""
    table, pars, init = run(**inputs), inputs["pars"], inputs["init"]
    contact = pars["beta"] * (1 - table["A"]) / pars["N"]
    excess = np.maximum(contact * init["S"] / (pars["gamma"] + pars["M"]), 1)  # S0 / S*
    peak = init["I"] + init["S"] * (1 - (1 + np.log(excess)) / excess)
    past_it = contact * (init["S"] - table["infected"]) <= pars["gamma"] + pars["M"]
    return table["peak_infectious"].to_numpy(), peak.where(past_it).to_numpy()


def _peak_days(run: Run, variant: str) -> tuple[Any, Any]:
    days = run(**_SCENARIOS, variant=variant)["peak_day"].to_numpy()
    return days, np.array(_PAPER["recorded"]["peak_day"][variant])


def _fall_in_peak(run: Run, variant: str) -> tuple[Any, Any]:
    free, isolated = run(**_SCENARIOS, variant=variant)["peak_infectious"]
    return (free - isolated) / _SCENARIOS["pars"]["N"], _PRINTED["fall_in_infected_share"]


def _delay(run: Run, variant: str) -> tuple[Any, Any]:
    return run(**_SCENARIOS, variant=variant)["delay"].iloc[1], _PRINTED["delay_days"]


def _fatality(run: Run, **inputs: Any) -> tuple[Any, Any]:
    end = run(**inputs).iloc[-1]
    return end["O"] / (end["O"] + end["R"]), _PRINTED["deaths"] / _PRINTED["cases"]


def _of_runs(name: str, claim: Callable[..., Any], *args: Any, **options: Any) -> Property:
    options |= {"port": _solve, "reference": _SOLVE}
    return Property(f"vasconcelos/{name}", claim, *args, **options)


def _of_levels(name: str, claim: Callable[..., Any], *args: Any, **options: Any) -> Property:
    options |= {"port": isolation.compare, "reference": _COMPARE}
    return Property(f"vasconcelos/{name}", claim, *args, **options)


_BOTH = ("corrected", "original")
_DAY = Tolerance(atol=1e-5, reason="about a second: the peak is the root of a shallow slope")
_SHARE_OF_N = Tolerance(atol=1e-9, reason="ten times the error allowed in a step, as a share of N")

_agrees = Check(
    "vasconcelos/agrees",
    _SOLVE,
    _solve,
    _runs(_BOTH),
    _SOLVED,
    examples=[_scenario(A, variant) for A in _SCENARIOS["levels"] for variant in _BOTH],
)
_conserves = _of_runs(
    "conserves", conserved, _runs(), _ROUNDING, examples=[_scenario(0, "corrected")], effort=0.4
)

checks = [
    _agrees,
    Check(
        "vasconcelos/compare/agrees",
        _COMPARE,
        isolation.compare,
        _comparisons(_BOTH),
        {
            "peak_day": _DAY,
            "delay": _DAY,
            "infected": Tolerance(rtol=1e-7, atol=1e-5, reason="a difference of two S up to 1e9"),
            "*": _SOLVED,
        },
        examples=[*({**_SCENARIOS, "variant": variant} for variant in _BOTH), _NEVER_PEAKS],
    ),
    _conserves,
    _of_runs(
        "never-negative",
        never_negative,
        _runs(_BOTH),
        Tolerance(atol=1e-9, reason="steps are held to 1e-12 persons"),
        effort=0.2,
    ),
    _of_runs("one-way", _one_way, _runs(_BOTH), _SHARE_OF_N, effort=0.2),
    _of_runs("first-integrals", _first_integrals, _runs(_BOTH), _SOLVED, effort=0.2),
    _of_levels("isolation-helps", _isolation_helps, _comparisons(), _SHARE_OF_N, effort=0.1),
    _of_levels("peak-height", _peak_height, _comparisons(), _SOLVED, effort=0.1),
    _of_levels(
        "peak-days",
        _peak_days,
        tolerance=Tolerance(atol=0.005, reason="recorded to two decimals"),
        basis="recorded",
        examples=[{"variant": variant} for variant in _BOTH],
    ),
    _of_levels(
        "printed/fall-in-peak",
        _fall_in_peak,
        tolerance=Tolerance(atol=0.05, reason="printed to one decimal"),
        basis="paper",
        examples=[{"variant": "original"}],
    ),
    KnownDifference(
        "vasconcelos/errata/deaths-add-cases",
        _conserves,
        _scenario(0, "original"),
        reason="The paper's dI/dt has +M·I for −M·I, so the population grows to 2.016 N",
        size=(1.0155 * _SCENARIOS["pars"]["N"], 1.0165 * _SCENARIOS["pars"]["N"]),
    ),
    KnownDifference(
        "vasconcelos/errata/isolation-above-1",
        _agrees,
        _scenario(2, "original"),
        reason="The paper lets A reach 2, where transmission is negative; the port refuses A > 1",
        shows="port-error",
        at="pars['A']",
    ),
    KnownDifference(
        "vasconcelos/errata/delay",
        _of_levels(
            "printed/delay",
            _delay,
            tolerance=Tolerance(atol=0.5, reason="printed in whole days"),
            basis="paper",
            examples=[{"variant": "original"}],
        ),
        {"variant": "original"},
        reason="The paper reads a delay of about 10 days off its plots; its equations give 13.05",
        size=(3.04, 3.05),
    ),
    KnownDifference(
        "vasconcelos/errata/fatality-as-rate",
        _of_runs(
            "printed/fatality",
            _fatality,
            tolerance=Tolerance(atol=1e-6, reason="a ratio of two printed counts"),
            basis="paper",
            examples=[_scenario(0, "corrected")],
        ),
        _scenario(0, "corrected"),
        reason="M is deaths over cases (5.6%) but is used as a daily rate, so 25.3% of cases die",
        size=(0.196, 0.197),
    ),
]
