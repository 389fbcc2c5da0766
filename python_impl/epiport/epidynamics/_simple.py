"""Keeling and Rohani, chapter 2: one homogeneous population."""

from epiport._model import equation
from epiport._ode import OdeModel
from epiport._parameters import Parameter


@equation
def _sir(t: float, S: float, I: float, R: float, beta: float, gamma: float) -> tuple[float, ...]:
    dS = -beta * S * I
    dI = beta * S * I - gamma * I
    dR = gamma * I
    return dS, dI, dR


SIR = OdeModel(
    name="SIR",
    summary="an epidemic in a closed population",
    source="Keeling and Rohani, Modeling Infectious Diseases in Humans and Animals, program 2.1",
    states=(
        Parameter("S", "susceptible share"),
        Parameter("I", "infectious share"),
        Parameter("R", "recovered share"),
    ),
    parameters=(
        Parameter("beta", "transmission rate, per unit of time"),
        Parameter("gamma", "recovery rate, per unit of time"),
    ),
    equations=_sir,
    example={
        "pars": {"beta": 0.2969558, "gamma": 0.1},
        "init": {"S": 0.99993, "I": 7e-5, "R": 0},
        "time": range(181),
    },
)
