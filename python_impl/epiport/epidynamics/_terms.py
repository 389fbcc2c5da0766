"""The words, states and rules that several declarations share."""

from typing import Any

import numpy as np

from epiport._errors import InputError, PopulationWarning, warn
from epiport._parameters import Array, Parameter

SUSCEPTIBLE = Parameter("S", "susceptible share")
INFECTIOUS = Parameter("I", "infectious share")
RECOVERED = Parameter("R", "recovered share")
SIR_STATES = (SUSCEPTIBLE, INFECTIOUS, RECOVERED)

BETA = Parameter("beta", "transmission rate, per unit of time")
GAMMA = Parameter("gamma", "recovery rate, per unit of time")
MU = Parameter("mu", "rate of births and of deaths, per head and unit of time")
DEATHS = Parameter("mu", "rate of deaths from other causes, per head and unit of time")

MOST_PEOPLE = 1e15  # beyond it, adding one individual to a float soon changes nothing

Derivatives = tuple[Any, ...]


def program(number: str) -> str:
    """The source of a model, by the number of its program in the book."""
    book = "Keeling and Rohani, Modeling Infectious Diseases in Humans and Animals"
    return f"{book}, program {number}"


def count(name: str, who: str, *, whole: bool = False) -> Parameter:
    return Parameter(name, f"number of {who} individuals", high=MOST_PEOPLE, whole=whole)


def check_groups(
    values: dict[str, Any], argument: str, groups: int, why: str, **ndims: int
) -> None:
    """Each value named in `ndims` has `groups` entries along each of that many leading axes."""
    for name, ndim in ndims.items():
        if (shape := values[name].shape[:ndim]) != (groups,) * ndim:
            wanted, got = (" × ".join(map(str, sizes)) for sizes in ((groups,) * ndim, shape))
            raise InputError(f"{argument}[{name!r}] must have {wanted} values ({why}), got {got}")


def check_within(part: Any, whole: Any, label: str, limit: str) -> None:
    """`part` is at most `whole`, give or take rounding."""
    if np.count_nonzero(over := part > whole * (1 + 1e-12) + 1e-15):
        got, allowed = (np.asarray(value)[over].flat[0] for value in (part, whole))
        raise InputError(f"{label} must be at most {limit} = {allowed:g}, got {got:g}")


def check_population(init: dict[str, Any], N: Any, label: str) -> None:
    """X + Y is at most N, or a tenth more: a start is often written as X = N and a few cases."""
    people, N = np.broadcast_arrays(init["X"] + init["Y"], N)
    if (over := people > 1.1 * N).any():
        warn(
            f"init['X'] + init['Y'] = {people[over][0]:g} is more than the population, "
            f"{label} = {N[over][0]:g}",
            PopulationWarning,
        )


def weighted_sums(matrix: Array, vector: Array) -> Array:
    """The product of a matrix and a vector, or of each member's in an ensemble."""
    if vector.ndim == 1:
        # Added from left to right, as R does: another order can change the solver's steps.
        return np.add.accumulate(matrix * vector, axis=1)[:, -1]
    products: Array = np.einsum("ijm,jm->im", matrix, vector)
    return products
