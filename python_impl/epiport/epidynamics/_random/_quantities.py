"""The parameters and counts that the random models have in common."""

from epiport._parameters import Parameter

BOOK = "Keeling and Rohani, Modeling Infectious Diseases in Humans and Animals"
MOST_PEOPLE = 1e15  # beyond it, adding one individual to a float soon changes nothing

BETA = Parameter("beta", "transmission rate, per unit of time")
GAMMA = Parameter("gamma", "recovery rate, per unit of time")
MU = Parameter("mu", "birth and death rate, per individual and unit of time")


def count(name: str, who: str, *, whole: bool = False) -> Parameter:
    return Parameter(name, f"number of {who} individuals", high=MOST_PEOPLE, whole=whole)
