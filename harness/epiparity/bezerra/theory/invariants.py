"""Balances, bounds and reductions, on generated epidemics."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from epiparity._kit.sides import BothSides, Claim, Run
from epiparity._kit.strategies import Calls, with_drawn
from epiparity.bezerra.agreement import COURSE, MODEL, SOLUTION, STAGES
from epiparity.bezerra.agreement.fits import ROUNDING, SOLVED
from epiparity.bezerra.inputs import bulletins, cap, constant_rates, daily_rates, lethality, tau
from rparity import Tolerance

_CLASSES = ["susceptible", "active", "recovered", "deaths"]
_ONE_IN_A_BILLION = Tolerance(atol=1e-9, reason="shares of the population, solved to 1e-11 a step")


def _conserves(run: Run, **inputs: Any) -> Claim:
    """With no births and no other deaths, the four classes keep their sum."""
    total = run(**inputs | {"nu": 0.0, "mu": 0.0})[_CLASSES].sum(axis=1)
    return total.to_numpy() / inputs["population"], 1.0


def _balances(run: Run, **inputs: Any) -> Claim:
    """If the disease kills nobody, the living grow at the rate ν − μ, whatever κ does."""
    living = run(**inputs | {"lethality": 0.0})[_CLASSES[:3]].sum(axis=1).to_numpy()
    return living, living[0] * np.exp((inputs["nu"] - inputs["mu"]) * np.arange(len(living)))


def _stays_in_order(run: Run, **inputs: Any) -> Claim:
    """No class is negative, and the dead stay dead."""
    shares = run(**inputs)[_CLASSES].to_numpy() / inputs["population"]
    return np.minimum(np.append(shares, np.diff(shares[:, 3])), 0), 0.0


def _keeps_every_day(run: Run, **inputs: Any) -> Claim:
    """While everyone is susceptible, each day multiplies the ill by exp(κ − μ − 1/τ)."""
    everyone = {"population": 1e18, "init": {"S": 1e18, "I": 1.0, "R": 0.0, "M": 0.0}}
    active = run(**inputs | everyone | {"nu": inputs["mu"]})["active"].to_numpy()
    growth = np.array(inputs["kappa"][:-1]) - inputs["mu"] - 1 / inputs["tau"]
    return active[1:] / active[:-1], np.exp(growth)


def _turns_at_one(run: Run, **inputs: Any) -> Claim:
    """Where κ puts R₀(t) at 1 and births keep S still, the ill neither grow nor shrink (3.7)."""
    S, I = inputs["init"]["S"], inputs["init"]["I"]
    leaving = inputs["mu"] + 1 / inputs["tau"]
    steady = {
        "init": inputs["init"] | {"R": 0.0},
        "kappa": [leaving * inputs["population"] / S] * 3,
        "nu": (inputs["mu"] * S + leaving * I) / (S + I),
        "lethality": 1.0,  # so that R stays empty
    }
    table = run(**inputs | steady)
    return np.append(table["r_t"], table["active"] / I), 1.0


def _reduces_to_sir(run: Run, pars: dict[str, float], **inputs: Any) -> Claim:
    """Without births and other deaths, S = S₀·exp(−κτ·removed), as in equation 2.1."""
    table = run(pars=pars | {"nu": 0.0, "mu": 0.0}, **inputs)
    removed = (table["R"] + table["M"]).to_numpy()
    R0 = pars["kappa"] / (pars["rho"] + pars["lam"])
    return table["S"].to_numpy(), inputs["init"]["S"] * np.exp(-R0 * (removed - removed[0]))


def _accounts_for_every_case(run: Run, **inputs: Any) -> Claim:
    """In the text's form, each confirmed case is active, recovered or dead."""
    table = run(**inputs, variant="original")
    return table[["active", "recovered", "dead"]].sum(axis=1).to_numpy(), inputs["confirmed"]


def _respects_bounds(run: Run, **inputs: Any) -> Claim:
    rates = run(**inputs)[["kappa", "lethality"]].to_numpy()
    return rates, np.clip(rates, 0, [inputs["cap"], 1])


def _ignores_scale(run: Run, **inputs: Any) -> Claim:
    """A place with seven times the people, cases and deaths has the same rates."""
    larger = {name: 7.0 * np.array(inputs[name]) for name in ("confirmed", "deaths")}
    scaled = run(**inputs | larger | {"population": 7 * inputs["population"]})
    rates = ["kappa", "lethality", "r_t"]
    return scaled[rates], run(**inputs)[rates]


def _course_adds_up(run: Run, lethality: float, tau: float) -> Claim:
    course = run(lethality=lethality, tau=tau)
    groups = ("q", "p", "s"), ("n_rho", "n_lam"), ("rho", "lam")
    return [sum(course[name] for name in group) for group in groups], [1, tau, 1 / tau]


_BULLETINS = with_drawn(bulletins(longest=16), cap=cap)
_RISING = with_drawn(bulletins(longest=16, falls=False), cap=cap)
_COURSES = st.fixed_dictionaries({"lethality": lethality, "tau": tau})
_CLAIMS: list[tuple[BothSides, str, Run, Calls, Tolerance]] = [
    (SOLUTION, "solve/conserves", _conserves, daily_rates(), _ONE_IN_A_BILLION),
    (SOLUTION, "solve/population-balance", _balances, daily_rates(), SOLVED),
    (SOLUTION, "solve/positive", _stays_in_order, daily_rates(), _ONE_IN_A_BILLION),
    (SOLUTION, "solve/keeps-every-day", _keeps_every_day, daily_rates(), SOLVED),
    (SOLUTION, "solve/threshold", _turns_at_one, daily_rates(), SOLVED),
    (STAGES, "stages/accounts-for-every-case", _accounts_for_every_case, _BULLETINS, ROUNDING),
    (STAGES, "stages/bounds", _respects_bounds, _BULLETINS, ROUNDING),
    (STAGES, "stages/scale", _ignores_scale, _RISING, ROUNDING),
    (MODEL, "SIRM/reduces-to-sir", _reduces_to_sir, constant_rates(), SOLVED),
    (COURSE, "infection-course/adds-up", _course_adds_up, _COURSES, ROUNDING),
]

checks = [
    sides.hold(f"bezerra/{name}", claim, calls, tolerance, effort=0.3)
    for sides, name, claim, calls, tolerance in _CLAIMS
]
