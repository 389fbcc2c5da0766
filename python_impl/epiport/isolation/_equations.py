"""The equations as printed and as corrected, and their declaration."""

import numpy as np

from epiport._errors import InputError, PopulationWarning, warn
from epiport.modelling import OdeModel, Parameter, Values, equation

_ROUNDING = 0.01  # of N, so that round figures may be given


@equation
def _published(
    t: float, S: float, I: float, R: float, O: float,
    beta: float, gamma: float, M: float, A: float, N: float,
) -> tuple[float, ...]:  # fmt: skip
    dS = -beta * S * I * (1 - A) / N
    dI = beta * S * I * (1 - A) / N - gamma * I + M * I  # as printed: each death adds a case
    dR = gamma * I
    dO = M * I
    return dS, dI, dR, dO


@equation
def _corrected(
    t: float, S: float, I: float, R: float, O: float,
    beta: float, gamma: float, M: float, A: float, N: float,
) -> tuple[float, ...]:  # fmt: skip
    dS = -beta * S * I * (1 - A) / N
    dI = beta * S * I * (1 - A) / N - gamma * I - M * I
    dR = gamma * I
    dO = M * I
    return dS, dI, dR, dO


def within_the_population(pars: Values, init: Values) -> tuple[Values, Values]:
    """A start that is not of N persons changes the rate of infection, usually by mistake."""
    S, I, R, O, N = np.broadcast_arrays(*(init[name] for name in "SIRO"), pars["N"])
    if (over := S > N).any():
        raise InputError(
            f"init['S'] must be <= pars['N'] = {N[over][0]:.10g}, got {S[over][0]:.10g}"
        )
    total = S + R + O + np.where(S < N, I, 0)  # S = N is often written with the first cases on top
    if (apart := abs(total - N) > _ROUNDING * N).any():
        S, others, N = (values[apart][0] for values in (S, I + R + O, N))
        warn(
            f"S + I + R + O in init is {S + others:.10g}, but pars['N'] is {N:.10g}. They should "
            "agree: make S the rest of the population, and count anyone immune in R",
            PopulationWarning,
        )
    return pars, init


SIRIsolation = OdeModel(
    name="SIRIsolation",
    summary="SIR with deaths, where isolation removes a share of the contacts "
    "(its example has the paper's fatality, which is far too high: 25% of the infected die)",
    source="Vasconcelos, A Progressão do Covid-19 em Pernambuco",
    states=(
        Parameter("S", "susceptible persons"),
        Parameter("I", "infectious persons"),
        Parameter("R", "recovered persons", default=0),
        Parameter("O", "deaths (óbitos)", default=0),
    ),
    parameters=(
        Parameter("beta", "transmission rate without isolation, per day"),
        Parameter("gamma", "recovery rate, per day"),
        Parameter("M", "death rate of the infectious, per day"),
        # The paper lets A reach 2, but above 1 infection would run backwards.
        Parameter("A", "isolation: the share of contacts avoided", high=1),
        Parameter("N", "population, in persons: S + I + R + O at the start", above=True),
    ),
    equations=_published,
    corrected=_corrected,
    variants="In the original each death adds an infectious person, so the population grows. In "
    "the corrected variant it removes one.",
    prepare=within_the_population,
    time_unit="days",
    default_variant="corrected",
    solver={"rtol": 1e-10, "atol": 1e-12},
    example={
        "pars": {"beta": 0.58, "gamma": 1 / 6, "M": 0.0564358434, "A": 0.22, "N": 9_616_621},
        "init": {"S": 9_616_620, "I": 1, "R": 0, "O": 0},
        "time": range(91),
    },
)
