"""Programs 6.3 to 6.6: individuals are infected, recover, are born and die by chance."""

from dataclasses import replace
from typing import Any

from epiport._engines.events import Event, Process
from epiport.epidynamics._random._event_models import ExactSIR, ExactSIS, LeapingSIR
from epiport.epidynamics._terms import BETA, GAMMA, MOST_PEOPLE, MU, count, program
from epiport.modelling import Parameter, equation

_WHOLE_SIR = (
    count("X", "susceptible", whole=True),
    count("Y", "infectious", whole=True),
    count("N", "all", whole=True),
)


def _divisor(N: Any) -> Any:
    """N, or 1 for a population that has died out, where X Y / N would be 0 / 0."""
    return N + (N == 0)


@equation
def _sis_rates(Y: float, beta: float, gamma: float, N: float) -> tuple[float, ...]:
    return beta * (N - Y) * Y / N, gamma * Y


SISDemogStoch = ExactSIS(
    name="SISDemogStoch",
    summary="an infection without immunity, event by event",
    source=program("6.3"),
    states=(count("Y", "infectious", whole=True),),
    parameters=(
        BETA,
        GAMMA,
        Parameter("N", "population, in individuals", low=1, high=MOST_PEOPLE, whole=True),
    ),
    process=Process(
        classes=("Y",),
        events=(Event("infection", target="Y"), Event("recovery", source="Y")),
        rates=_sis_rates,
    ),
    variants="The original reports Y = 0 in the first row.",
    example={
        "pars": {"beta": 0.03, "gamma": 0.01, "N": 100},
        "init": {"Y": 70},
        "end_time": 3650,
        "seed": 1,
    },
)


@equation
def _sir_rates(
    X: float, Y: float, Z: float, beta: float, gamma: float, mu: float
) -> tuple[float, ...]:
    N = X + Y + Z
    return beta * X * Y / _divisor(N), gamma * Y, mu * N, mu * X, mu * Y, mu * Z


_SIR = Process(
    classes=("X", "Y", "Z"),
    events=(
        Event("infection", source="X", target="Y"),
        Event("recovery", source="Y", target="Z"),
        Event("birth", target="X"),
        Event("death of a susceptible", source="X"),
        Event("death of an infectious", source="Y"),
        Event("death of a recovered", source="Z"),
    ),
    rates=_sir_rates,
)

SIRDemogStoch = ExactSIR(
    name="SIRDemogStoch",
    summary="SIR with births and deaths, event by event",
    source=program("6.4"),
    states=_WHOLE_SIR,
    outputs={"Z": "number of recovered individuals"},
    parameters=(BETA, GAMMA, MU),
    process=_SIR,
    variants="Once no event can happen, the original adds an infection at time infinity.",
    example={
        "pars": {"beta": 1, "gamma": 0.1, "mu": 5e-4},
        "init": {"X": 500, "Y": 25, "N": 5000},
        "time": 730,
        "seed": 1,
    },
)

SIRTauLeap = LeapingSIR(
    name="SIRTauLeap",
    summary="SIR with births and deaths, in leaps of Poisson counts",
    source=program("6.5"),
    states=(count("X", "susceptible"), count("Y", "infectious"), count("Z", "recovered")),
    parameters=(
        *SIRDemogStoch.parameters,
        Parameter("N", "population at the start; the run itself uses X + Y + Z"),
        Parameter("tau", "length of a leap, in units of time", above=True),
    ),
    process=_SIR,
    variants="The original always leaps by 1, and uses tau only to label the times.",
    example={
        "pars": {"beta": 1, "gamma": 0.1, "mu": 5e-4, "N": 50, "tau": 1},
        "init": {"X": 5, "Y": 1, "Z": 44},
        "end_time": 730,
        "seed": 1,
    },
)


@equation
def _import_rates(
    X: float, Y: float, Z: float, beta: float, gamma: float, mu: float, epsilon: float, delta: float
) -> tuple[float, ...]:
    return *_sir_rates(X, Y, Z, beta, gamma, mu), epsilon * X, delta


SIR2TypesImports = replace(
    SIRDemogStoch,
    name="SIR2TypesImports",
    summary="SIR with births, deaths and infection from outside, event by event",
    source=program("6.6"),
    parameters=(
        *SIRDemogStoch.parameters,
        Parameter("epsilon", "rate of infection from outside, per susceptible and unit of time"),
        Parameter("delta", "infectious immigrants per unit of time"),
    ),
    process=Process(
        classes=_SIR.classes,
        events=(
            *_SIR.events,
            Event("infection from outside", source="X", target="Y"),
            Event("immigration", target="Y"),
        ),
        rates=_import_rates,
    ),
    example={
        "pars": {"beta": 1, "gamma": 0.1, "mu": 5e-4, "epsilon": 2e-5, "delta": 0.01},
        "init": {"X": 5, "Y": 2, "N": 50},
        "time": 730,
        "seed": 1,
    },
)
