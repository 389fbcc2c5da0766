"""Programs 6.1 and 6.2: the SIR equations in numbers of individuals, with normal noise.

Each xi is a standard normal deviate. Held for one `step` and divided by √step, it is white noise.
"""

from math import sqrt

from epiport.epidynamics._random._noise_models import STEP, AdditiveNoise, ScaledNoise
from epiport.epidynamics._terms import BETA, GAMMA, MU, count, program
from epiport.modelling import Parameter, equation

_STATES = (count("X", "susceptible"), count("Y", "infectious"))
_N = Parameter("N", "population, in individuals", above=True)
_STAYS_AT_0 = "It sets a negative count to 0, and its noise does not revive an extinct infection."


@equation
def _additive(
    X: float, Y: float, xi: float,
    beta: float, gamma: float, mu: float, noise: float, N: float, step: float,
) -> tuple[float, float]:  # fmt: skip
    infection = beta * X * Y / N + noise * xi / sqrt(step)
    dX = mu * N - infection - mu * X
    dY = infection - gamma * Y - mu * Y
    return dX, dY


@equation
def _additive_original(
    X: float, Y: float, xi: float, beta: float, gamma: float, mu: float, noise: float, N: float
) -> tuple[float, float]:
    # The order of the terms is part of the answer: see epiport._engines.lsoda.
    infection, jolt = beta * X * Y / N, noise * xi
    dX = mu * N - infection - jolt - mu * Y  # the fault: susceptibles die at mu X
    dY = infection + jolt - mu * Y - gamma * Y
    return dX, dY


SIRAdditiveNoise = AdditiveNoise(
    name="SIRAdditiveNoise",
    summary="SIR with noise of constant size in the rate of infection",
    source=program("6.1"),
    states=_STATES,
    parameters=(
        BETA,
        GAMMA,
        MU,
        Parameter("noise", "standard deviation of the infections in one unit of time"),
        _N,
    ),
    equations=_additive_original,
    corrected=_additive,
    variants=(
        "In the original, susceptibles die at mu Y in place of mu X, the noise is redrawn at each "
        "evaluation inside the solver, and rows are one unit apart whatever their labels. "
        f"The corrected run holds a draw for one step and divides it by √step. {_STAYS_AT_0}"
    ),
    example={
        "pars": {"beta": 1, "gamma": 0.1, "mu": 1 / (50 * 365), "noise": 10, "N": 1e6},
        "init": {"X": 1e5, "Y": 500},
        "time": range(731),
        "step": 1,
        "seed": 1,
    },
)


@equation
def _scaled(
    X: float, Y: float, xi: list[float], beta: float, gamma: float, mu: float, N: float, step: float
) -> tuple[float, float]:
    birth = mu * N + sqrt(mu * N / step) * xi[0]
    infection = beta * X * Y / N + sqrt(beta * X * Y / N / step) * xi[1]
    death_of_X = mu * X + sqrt(mu * X / step) * xi[2]
    recovery = gamma * Y + sqrt(gamma * Y / step) * xi[3]
    death_of_Y = mu * Y + sqrt(mu * Y / step) * xi[4]
    dX = birth - infection - death_of_X
    dY = infection - recovery - death_of_Y
    return dX, dY


SIRScaledAdditiveNoise = ScaledNoise(
    name="SIRScaledAdditiveNoise",
    summary="SIR with noise in every rate, of the size that chance events would have",
    source=program("6.2"),
    states=_STATES,
    parameters=(BETA, GAMMA, MU, _N, STEP),
    equations=_scaled,
    noises=5,
    variants=(
        "The original solves only the whole units of time in each step, runs one step past the "
        "end, and stops at a count of 0 or less. The corrected run does none of these. "
        f"{_STAYS_AT_0}"
    ),
    example={
        "pars": {"beta": 1, "gamma": 0.1, "mu": 1 / (50 * 365), "N": 1e6, "step": 1},
        "init": {"X": 1e5, "Y": 500},
        "time": 1825,
        "seed": 1,
    },
)
