"""Sections 3.1 and 3.2: the model's constant rates, from figures that are easier to come by."""

import math

from epiport.modelling import Parameter, equation
from epiport.sirm._equations import TAU, exit_rates

_BIRTHS = Parameter("births", "births per person per year")
_DEATHS = Parameter("deaths", "deaths per person per year", high=1, below=True)
LETHALITY = Parameter("lethality", "chance that an infection ends in death", high=1)


@equation
def _compound(TNA: float, TMA: float) -> tuple[float, float]:
    nu = math.expm1(math.log1p(TNA) / 365)  # (3.1)
    mu = -math.expm1(math.log1p(-TMA) / 365)
    return nu, mu


@equation
def chance_of_staying(n: float) -> float:
    """The chance q of being ill a step later, when an infection lasts `n` more steps on average."""
    return n / (1 + n)  # (3.4)


@equation
def _outcomes(q: float, lethality: float) -> tuple[float, ...]:
    p = (1 - lethality) * (1 - q)
    s = lethality * (1 - q)
    F = q / (1 - q) ** 2  # (3.3)
    return p, s, p * F, s * F


def vital_rates(births: float, deaths: float) -> dict[str, float]:
    """Turn yearly birth and death rates into the daily ones that compound to them (equation 3.1).

    Parameters
    ----------
    births, deaths
        The births and the deaths per person per year, such as 0.014 for 14 per thousand.

    Returns
    -------
    dict
        `nu` and `mu`, per day, which `fit` and `solve` take.

    Examples
    --------
    >>> from epiport import sirm
    >>> rates = sirm.vital_rates(births=0.014, deaths=0.006)
    >>> print(f"{rates['nu']:.3g} {rates['mu']:.3g}")
    3.81e-05 1.65e-05
    """
    nu, mu = _compound(_BIRTHS.check(births), _DEATHS.check(deaths))
    return {"nu": nu, "mu": mu}


def infection_course(lethality: float, tau: float = 14) -> dict[str, float]:
    """Work out the daily chances and rates of recovery and death (section 3.2).

    Parameters
    ----------
    lethality
        The chance that an infection ends in death.
    tau
        The mean length of an infection, in days (default 14).

    Returns
    -------
    dict
        `q`, `p` and `s` are the chances of staying ill, of recovering and of dying on a given day.
        `n_rho` and `n_lam` are the parts of `tau` that are owed to those who recover and to those
        who die. `rho` and `lam` are the rates of recovery and death in equation 2.2, per day.

    Examples
    --------
    >>> from epiport import sirm
    >>> course = sirm.infection_course(0.14)
    >>> round(course["rho"], 4), round(course["lam"], 4)
    (0.0614, 0.01)
    """
    lethality, tau = LETHALITY.check(lethality), TAU.check(tau)
    q = chance_of_staying(tau)
    values = (q, *_outcomes(q, lethality), *exit_rates(lethality, tau))
    return dict(zip(("q", "p", "s", "n_rho", "n_lam", "rho", "lam"), values, strict=True))
