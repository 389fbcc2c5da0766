"""Abreu: the growth rate by `lm`, what follows from it, and every figure that the paper prints."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._case_series import counts_for_r, fit_results
from epiparity._locations import R_SCRIPTS
from epiparity._papers import printed_figures
from epiparity.epidynamics._references import original
from epiparity.lm._agreement import EXACT, in_r, printout, results
from epiport import UnusedParameterWarning, growth
from epiport.epidynamics import SIR
from rparity import Check, KnownDifference, Property, RFunction, Tolerance

Run = Callable[..., Any]

PAPER = printed_figures("abreu")
TABLE_1 = pd.DataFrame(PAPER["table_1"])
# The paper gives no dates, and the fit does not depend on them.
SERIES = pd.DataFrame(
    {"date": pd.date_range("2020-01-01", periods=10), "confirmed": TABLE_1["casos"]}
)
_RUN = {
    "pars": PAPER["sir"]["pars"],
    "init": PAPER["sir"]["init"],
    "time": range(PAPER["sir"]["days"] + 1),
}
_REGRESSION = {"formula": "log(casos) ~ dias", "data": TABLE_1}
_TIGHT = {"rtol": 1e-12, "atol": 1e-16}

_fit_in_r = RFunction("fit_growth", source=R_SCRIPTS / "abreu.R")
_quantities_in_r = RFunction("derived_quantities", source=R_SCRIPTS / "abreu.R")
_fit = partial(fit_results, growth.fit)
_counts_for_r = partial(counts_for_r, columns=("confirmed",))


def _quantities(growth_rate: float, gamma: float, S: float, R: float, I0: float, t: float) -> Any:
    beta = growth.transmission_rate(growth_rate, gamma=gamma)
    r0 = growth.reproduction_number(beta=beta, gamma=gamma)
    return {
        "beta": beta,
        "r0": r0,
        "effective": growth.effective_reproduction_number(r0, susceptible=S),
        "vaccination_threshold": growth.vaccination_threshold(r0),
        "susceptible": growth.remaining_susceptible(R, r0=r0, s0=S),
        "infectious": growth.early_infectious(t, beta=beta, gamma=gamma, i0=I0),
        "doubling_time": growth.doubling_time(growth_rate),
    }


@st.composite
def _outbreaks(draw: st.DrawFn) -> pd.DataFrame:
    """Synthetic: Poisson cases at a growing rate, with some days not reported."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    days = np.arange(draw(st.integers(4, 30)))
    expected = draw(st.floats(2, 200)) * np.exp(draw(st.floats(0, 0.35)) * days)
    confirmed = np.cumsum(1 + rng.poisson(expected)).astype(float)
    confirmed[2:-1][rng.random(len(days) - 3) < draw(st.sampled_from([0, 0.2]))] = np.nan
    dates = pd.date_range("2020-03-01", periods=len(days))
    return pd.DataFrame({"date": dates, "confirmed": confirmed})


_fit_check = partial(
    Check,
    reference=_fit_in_r,
    port=_fit,
    tolerance=Tolerance(
        rtol=1e-9, atol=1e-12, reason="one regression, by two QRs; a limit may be near zero"
    ),
    to_reference=_counts_for_r,
)


def verify_fit(data: pd.DataFrame, **options: Any) -> list[Check]:
    """Checks that repeat ``epiport.growth.fit(data, **options)`` in R."""
    return [_fit_check("fit/growth", examples=[{"data": data, **options}], record=False)]


def _on_sir(name: str, claim: Run, inputs: Any, tolerance: Any, **options: Any) -> Property:
    def port(**arguments: Any) -> pd.DataFrame:
        # The paper passes a `mu` that SIR does not have.
        with warnings.catch_warnings(action="ignore", category=UnusedParameterWarning):
            return SIR(**arguments).results

    return Property(name, claim, inputs, tolerance, port=port, reference=original("SIR"), **options)


def _epidemic(run: Run, r0: float, gamma: float, S0: float, I0: float, days: float) -> Any:
    pars = {"beta": r0 * gamma, "gamma": gamma}
    return run(pars=pars, init={"S": S0, "I": I0, "R": 0.0}, time=np.linspace(0, days, 6), **_TIGHT)


def _susceptible_follow_recovered(run: Run, r0: float, gamma: float, S0: float) -> Any:
    table = _epidemic(run, r0, gamma, S0, I0=0.01, days=10 / gamma)
    return table["S"].to_numpy(), growth.remaining_susceptible(table["R"], r0=r0, s0=S0)


def _starts_exponentially(run: Run, r0: float, gamma: float, S0: float) -> Any:
    table = _epidemic(run, r0, gamma, S0, I0=1e-10, days=1 / (r0 * gamma))
    effective = growth.effective_reproduction_number(r0, susceptible=S0)
    early = growth.early_infectious(table["time"], beta=effective * gamma, gamma=gamma, i0=1e-10)
    return table["I"].to_numpy(), early


def _threshold_stops_growth(run: Run, r0: float, gamma: float, S0: float) -> Any:
    left = 1 - float(growth.vaccination_threshold(r0))
    return _epidemic(run, r0, gamma, left, I0=1e-10, days=S0 / gamma)["I"].to_numpy(), 1e-10


def _printed_summary(run: Run) -> Any:
    """The paper's typesetting does not keep R's spacing."""
    return [" ".join(line.split()) for line in run(**_REGRESSION) if line], PAPER["summary"]


def _printed_constants(run: Run) -> Any:
    estimates, printed = run(data=SERIES), PAPER["constants"]
    decimals = {name: len(text.partition(".")[2]) for name, text in printed.items()}
    return {name: f"{estimates[name][0]:.{decimals[name]}f}" for name in printed}, printed


def _printed_vaccination(run: Run) -> Any:
    example = PAPER["vaccination"]
    found = run(growth_rate=example["r0"] - 1.0, gamma=1.0, S=1.0, R=0.0, I0=1.0, t=0.0)
    return found["vaccination_threshold"], example["threshold"]


def _table_3(run: Run, **solver: Any) -> Any:
    table = run(**_RUN, **solver)[:10]
    digits = {"S": ".8f", "I": ".6e", "R": ".6e"}
    rounded = {name: [float(format(x, digits[name])) for x in table[name]] for name in digits}
    return rounded, PAPER["table_3"]


def _conclusions(run: Run) -> Any:
    persons = (PAPER["population"] * run(**_RUN)).round()
    peak, recovered = persons["I"].max(), persons["R"][100]
    printed, recorded = PAPER["conclusions"], PAPER["recorded"]
    found = {
        "peak_day": persons["I"].argmax(),
        "peak_above": min(peak, printed["peak_above"]),
        "recovered_by_day_100_above": min(recovered, printed["recovered_by_day_100_above"]),
        "persons": [peak, recovered],
    }
    return found, printed | {"persons": [recorded["peak"], recorded["recovered_by_day_100"]]}


_EPIDEMICS = st.fixed_dictionaries(
    {"r0": st.floats(1, 12), "gamma": st.floats(0.02, 1), "S0": st.floats(0.2, 0.99)}
)
_SOLVER = Tolerance(rtol=1e-8, reason="the solver's error, at rtol = 1e-12 a step")
_TINY_SEED = Tolerance(rtol=1e-5, reason="I is 1e-10, and the solver's atol 1e-16 a step")
_AS_PRINTED = Tolerance(reason="rounded to the digits printed, then equal")
_ONCE: dict[str, Any] = {"examples": [{}], "basis": "paper"}
_table_3_check = _on_sir("abreu/paper/table-3", _table_3, None, _AS_PRINTED, **_ONCE)

checks = [
    _fit_check(
        "abreu/fit",
        inputs=st.fixed_dictionaries({"data": _outbreaks(), "gamma": st.floats(0.02, 1)}),
        examples=[{"data": SERIES}],
    ),
    Check(
        "abreu/quantities",
        _quantities_in_r,
        _quantities,
        st.fixed_dictionaries(
            {
                "growth_rate": st.floats(-0.02, 1),
                "gamma": st.floats(0.02, 1),
                **dict.fromkeys(("S", "R"), st.floats(0, 1)),
                "I0": st.floats(1e-9, 100),
                "t": st.floats(0, 60),
            }
        ),
        Tolerance(rtol=1e-13, atol=1e-300, reason="the same few operations, but for exp"),
    ),
    _on_sir("abreu/susceptible", _susceptible_follow_recovered, _EPIDEMICS, _SOLVER, effort=0.4),
    _on_sir("abreu/early-exponential", _starts_exponentially, _EPIDEMICS, _TINY_SEED, effort=0.4),
    _on_sir("abreu/vaccination", _threshold_stops_growth, _EPIDEMICS, _TINY_SEED, effort=0.4),
    Property(
        "abreu/paper/summary",
        _printed_summary,
        tolerance=EXACT,
        port=printout,
        reference=in_r("lm_printout"),
        **_ONCE,
    ),
    Property(
        "abreu/paper/constants",
        _printed_constants,
        tolerance=_AS_PRINTED,
        port=_fit,
        reference=_fit_in_r,
        to_reference=_counts_for_r,
        **_ONCE,
    ),
    Property(
        "abreu/paper/vaccination",
        _printed_vaccination,
        tolerance=_AS_PRINTED,
        port=_quantities,
        reference=_quantities_in_r,
        **_ONCE,
    ),
    _table_3_check,
    _on_sir("abreu/paper/conclusions", _conclusions, None, _AS_PRINTED, **_ONCE),
    KnownDifference(
        "abreu/erratum/table-3-accuracy",
        _table_3_check,
        _TIGHT,
        reason="Table 3 carries the error of deSolve's default tolerances: I(1) is 8.523626e-05",
        size=(1e-7, 1e-5),
    ),
    KnownDifference(
        "abreu/erratum/runge-kutta",
        _table_3_check,
        {"method": "rk4"},
        reason="the text says Runge–Kutta, but Table 3 comes from deSolve's default, LSODA",
        size=(1e-7, 1e-5),
    ),
    KnownDifference(
        "abreu/erratum/r-squared",
        Property(
            "abreu/paper/r-squared",
            lambda run: (round(run(**_REGRESSION)["r_squared"], 4), PAPER["r_squared_in_the_text"]),
            tolerance=_AS_PRINTED,
            port=results,
            reference=in_r("lm_results"),
            **_ONCE,
        ),
        {},
        reason="the text's R² of 0.9833 is the adjusted one; R² is 0.9852",
        size=(0.00185, 0.00195),
    ),
]
