"""Generated arguments for each random model."""

import math
from typing import Any

import numpy as np
from hypothesis import strategies as st

from epiparity._kit.sides import Call
from epiparity._kit.strategies import SEEDS, Calls


def between(low: float, high: float) -> st.SearchStrategy[float]:
    """Evenly spread in the logarithm."""
    return st.floats(0, 1).map(lambda share: low * (high / low) ** share)


def _rate(low: float, high: float) -> st.SearchStrategy[float]:
    """Mostly anywhere in the range; sometimes 0, or a round number that lands means on 10."""
    special = st.sampled_from([0.0, 0.1, 0.5])
    return st.integers(0, 7).flatmap(lambda i: special if i == 7 else between(low, high))


def _whole(low: float, high: float) -> st.SearchStrategy[int]:
    return between(low, high).map(round)


_RATES = {"beta": _rate(0.01, 10), "gamma": _rate(0.01, 2), "mu": _rate(1e-4, 0.5)}
_IMPORTS = {"epsilon": _rate(1e-4, 0.5), "delta": _rate(0.01, 5)}
_SOLVERS: Calls = st.sampled_from(
    [
        *[{}] * 6,
        {"method": "euler"},
        {"method": "rk4"},
        {"method": "rk4", "hini": 0.25},
        {"rtol": 1e-4, "atol": [1e-3, 1e-2], "hini": 1e-3},
        {"hmax": 0.3, "maxsteps": 20_000},
    ]
)


def _horizon(draw: st.DrawFn, total_rate: float, growth: float) -> float:
    """Time for some tens of events at the opening rate, unless that rate could explode first."""
    return draw(st.floats(0, 1).map(lambda x: 1 - x)) * min(
        40 / (total_rate or 1), 2 / (growth or 1e-3)
    )


@st.composite
def sis(draw: st.DrawFn) -> Call:
    N = draw(_whole(1, 1e6))
    beta, gamma, Y = draw(_RATES["beta"]), draw(_RATES["gamma"]), N - draw(st.integers(0, N))
    end = _horizon(draw, (beta + gamma) * max(Y, 1), beta if N > 20 else beta / 5)
    pars = {"beta": beta, "gamma": gamma, "N": N}
    return {"pars": pars, "init": Y, "end_time": end, "seed": draw(SEEDS)}


@st.composite
def exact_sir(draw: st.DrawFn, *, imports: bool) -> Call:
    pars = draw(st.fixed_dictionaries(_RATES | _IMPORTS if imports else _RATES))
    largest = draw(st.sampled_from([1e3, 1e6, 5]))
    X, Y, Z = (draw(_whole(1, largest)) - draw(st.integers(0, 1)) for _ in range(3))
    X += X + Y + Z == 0
    outside = pars.get("epsilon", 0) * X + pars.get("delta", 0)
    inside = pars["beta"] * X * Y / (X + Y + Z) + pars["gamma"] * Y + 2 * pars["mu"] * (X + Y + Z)
    fastest = max(pars.values())
    end = _horizon(draw, inside + outside, fastest if largest > 5 else fastest / 10)
    init = {"X": X, "Y": Y, "N": X + Y + Z}
    return {"pars": pars, "init": init, "time": end, "seed": draw(SEEDS)}


@st.composite
def tau_leap(draw: st.DrawFn) -> Call:
    largest = draw(st.sampled_from([1e9, 1e3, 10]))
    sizes = _whole(1, largest) | st.sampled_from([0, 20, 100]) | between(1, largest)
    init = {name: draw(sizes) for name in "XYZ"}
    tau = draw(st.sampled_from([1.0, 0.1, 0.25, 2.0]) | between(0.01, 3))
    pars = {**draw(st.fixed_dictionaries(_RATES)), "N": sum(init.values()), "tau": tau}
    end = tau * (25 - draw(st.integers(0, 25) | st.floats(0, 25)))
    return {"pars": pars, "init": init, "end_time": end, "seed": draw(SEEDS)}


@st.composite
def _noisy(draw: st.DrawFn, fewest: float) -> Call:
    """Rates slow enough that, in 8 units of time, the mean of a class falls 25-fold at most."""
    N = draw(between(100 * fewest, 1e9))
    rates = {"beta": _rate(0.01, 1), "gamma": between(0.01, 0.3), "mu": between(1e-4, 0.1)}
    init = {"X": N * draw(between(0.01, 0.9)), "Y": draw(between(fewest, 0.03 * N))}
    return {
        "pars": {**draw(st.fixed_dictionaries(rates)), "N": N},
        "init": init,
        "seed": draw(SEEDS),
    }


@st.composite
def additive(draw: st.DrawFn) -> Call:
    """What the original answers: step 1. Louder or longer noise makes its solver chaotic."""
    inputs = draw(_noisy(fewest=2))
    inputs["pars"]["noise"] = min(inputs["init"].values()) * draw(between(1e-5, 1e-3))
    days = draw(st.integers(1, 3))
    grids: list[Any] = [*[range(days + 1)] * 5, [0, days], [0, 0.5, days + 0.5], [-1, days], [2, 3]]
    time = [float(t) for t in draw(st.sampled_from(grids))]
    return {**inputs, "time": time, **draw(_SOLVERS)}


@st.composite
def additive_any_step(draw: st.DrawFn) -> Call:
    """Any step and any grid, with noise that can empty a class."""
    inputs = draw(_noisy(fewest=2))
    inputs["pars"]["noise"] = min(inputs["init"].values()) * draw(between(1e-3, 2))
    step = draw(st.sampled_from([1.0, 0.1, 0.5]) | between(0.05, 2))
    gaps = draw(st.lists(st.just(step) | between(0.1 * step, 2 * step), min_size=1, max_size=5))
    time = np.cumsum([draw(st.sampled_from([0.0, 1.0, -3.5, 100.0])), *gaps]).tolist()
    return {**inputs, "time": time, "step": step, **draw(_SOLVERS)}


@st.composite
def scaled(draw: st.DrawFn, *, fewest: float = 5000, shortest: float = 1) -> Call:
    """By default what the original answers: steps of 1 or more, and no class near extinction."""
    inputs = draw(_noisy(fewest))
    step = inputs["pars"]["step"] = draw(st.sampled_from([1.0, 2.0]) | between(shortest, 3))
    longest = math.floor(5 * min(step, 1))
    end = longest - draw(st.integers(0, longest) | st.floats(0, longest))
    return {**inputs, "time": float(end), **draw(_SOLVERS)}


ANY_VALID: dict[str, Calls] = {
    "SIRAdditiveNoise": additive_any_step(),
    "SIRScaledAdditiveNoise": scaled(fewest=0.5, shortest=0.2),
    "SISDemogStoch": sis(),
    "SIRDemogStoch": exact_sir(imports=False),
    "SIR2TypesImports": exact_sir(imports=True),
    "SIRTauLeap": tau_leap(),
}
FOR_THE_ORIGINAL = ANY_VALID | {"SIRAdditiveNoise": additive(), "SIRScaledAdditiveNoise": scaled()}


def any_seed(**inputs: Any) -> Calls:
    return SEEDS.map(lambda seed: {**inputs, "seed": seed})
