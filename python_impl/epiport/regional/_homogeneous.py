"""Ridenti's section 2: one population, with births and deaths."""

from dataclasses import replace

import numpy as np

from epiport._errors import InputError
from epiport.modelling import OdeModel, Parameter, Values, equation
from epiport.regional._rates import SEIR_EXAMPLE, SEIR_RATES, SIR_EXAMPLE, SIR_RATES, SOURCE

# Births bring an epidemic back from troughs far below one person, so I needs its digits there too.
_SOLVER = {"rtol": 1e-10, "atol": 1e-20}
_S = Parameter("S", "susceptible persons")
_E = Parameter("E", "exposed persons", default=0)
_I = Parameter("I", "infectious persons")
_R = Parameter("R", "recovered persons", default=0)


@equation
def _sir(
    t: float, S: float, I: float, R: float,
    beta: float, gamma: float, Lambda: float, mu_eq: float, mu_cov: float,
) -> tuple[float, ...]:  # fmt: skip
    N = S + I + R  # (5)
    dS = Lambda * N - mu_eq * S - beta * S / N * I  # (1)
    dI = beta * S / N * I - (mu_eq + mu_cov + gamma) * I  # (2)
    dR = gamma * I - mu_eq * R  # (3)
    return dS, dI, dR


@equation
def _seir(
    t: float, S: float, E: float, I: float, R: float,
    beta: float, gamma: float, Lambda: float, mu_eq: float, mu_cov: float, a: float,
) -> tuple[float, ...]:  # fmt: skip
    N = S + E + I + R  # (11)
    dS = Lambda * N - mu_eq * S - beta * S / N * I  # (6), with births as in (1)
    dE = beta * S / N * I - (mu_eq + a) * E  # (7)
    dI = a * E - (mu_eq + mu_cov + gamma) * I  # (8)
    dR = gamma * I - mu_eq * R  # (9)
    return dS, dE, dI, dR


@equation
def _seir_as_printed(
    t: float, S: float, E: float, I: float, R: float,
    beta: float, gamma: float, Lambda: float, mu_eq: float, mu_cov: float, a: float,
) -> tuple[float, ...]:  # fmt: skip
    dS, dE, dI, dR = _seir(t, S, E, I, R, beta, gamma, 0, mu_eq, mu_cov, a)
    return Lambda + dS, dE, dI, dR  # (6): Lambda persons a day, whatever the population


def _peopled(pars: Values, init: Values) -> tuple[Values, Values]:
    if np.any(sum(init.values()) == 0):
        raise InputError("init must hold somebody, but every class is 0")
    return pars, init


SIRVital = OdeModel(
    name="SIRVital",
    summary="SIR with births, deaths and deaths from the disease (its example is synthetic)",
    source=f"{SOURCE}, equations 1-5",
    states=(_S, _I, _R),
    parameters=SIR_RATES,
    equations=_sir,
    prepare=_peopled,
    time_unit="days",
    default_variant="corrected",
    solver=_SOLVER,
    example={"pars": SIR_EXAMPLE, "init": {"S": 999_990, "I": 10, "R": 0}, "time": range(181)},
)

SEIRVital = replace(
    SIRVital,
    name="SEIRVital",
    summary="SEIR with births, deaths and deaths from the disease (its example is synthetic)",
    source=f"{SOURCE}, equations 6-11",
    states=(_S, _E, _I, _R),
    parameters=SEIR_RATES,
    equations=_seir_as_printed,
    corrected=_seir,
    variants="The original has Lambda births a day, as the report prints equation 6. The corrected "
    "variant has Lambda for each person.",
    example={
        "pars": SEIR_EXAMPLE,
        "init": {"S": 999_990, "E": 0, "I": 10, "R": 0},
        "time": range(241),
    },
)
