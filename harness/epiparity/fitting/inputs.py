"""The boarding school's influenza, and simulated epidemics."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import FIXTURES
from epiparity._kit.sides import Call
from epiport.epidynamics import SEIR, SIR
from epiport.modelling import OdeModel

FAMILIES = ("poisson", "negbin", "normal")

SCHOOL: Call = {
    "data": pd.read_csv(FIXTURES / "examples/boarding_school.csv").set_axis(["time", "y"], axis=1),
    "estimate": {"beta": 1.5, "gamma": 0.5},
    "pars": {},
    "init": {"S": 762 / 763, "I": 1 / 763, "R": 0.0},
    "scale": 763.0,
    "family": "poisson",
    "incidence": False,
}


def model_of(init: Call) -> OdeModel:
    return SEIR if "E" in init else SIR


def epidemic(seed: int, family: str, *, latent: bool, incidence: bool) -> tuple[Call, Call]:
    """A whole wave in 30 reports, of which up to three are missing, and its true rates."""
    rng = np.random.default_rng(seed)
    gamma, r0, people = rng.uniform(0.15, 0.5), rng.uniform(2, 4), round(10 ** rng.uniform(3.5, 5))
    truth = {"beta": r0 * gamma, "gamma": gamma}
    pars = {"sigma": 2 * gamma, "mu": 0.0} if latent else {}
    init = {"S": 0.998, **({"E": 0.0} if latent else {}), "I": 0.002, "R": 0.0}
    time = np.linspace(0, (2 if latent else 1) * 14 / gamma / (r0 - 1), 31)
    run = model_of(init)(truth | pars, init, time, rtol=1e-9, atol=1e-12).results
    means = people * (-np.diff(run["S"]) if incidence else run["I"].to_numpy()[1:])
    drawn = {
        "poisson": rng.poisson(means),
        "negbin": rng.negative_binomial(20, 20 / (20 + means)),
        "normal": rng.normal(means, means.max() / 30),
    }
    y = np.append(np.nan, drawn[family])
    y[rng.integers(31, size=3)] = np.nan
    call = {
        "data": pd.DataFrame({"time": time, "y": y}),
        "estimate": {name: rate * rng.uniform(0.8, 1.25) for name, rate in truth.items()},
        "pars": pars,
        "init": init,
        "scale": float(people),
        "family": family,
        "incidence": incidence,
    }
    return call, truth


EPIDEMICS = st.builds(
    epidemic,
    st.integers(0, 2**32),
    st.sampled_from(FAMILIES),
    latent=st.booleans(),
    incidence=st.booleans(),
).map(lambda pair: pair[0])
OF_INCIDENCE = epidemic(1, "negbin", latent=True, incidence=True)[0]
SEEDED = [
    OF_INCIDENCE,
    epidemic(2, "poisson", latent=False, incidence=True)[0],
    epidemic(3, "normal", latent=True, incidence=False)[0],
]
