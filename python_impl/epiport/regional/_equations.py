"""Ridenti's section 3: a population in strata. Cells, regions and ages share these equations.

A class (S, E, I, R) is an array of persons, ages by regions; either axis may have length 1.
A rate is per day, and is a number or an array that broadcasts against a class. The report's
equations in densities (14-25) are these divided by the cell's area.
"""

from typing import Any

import numpy as np

from epiport._engines.blas import product
from epiport.modelling import Array, equation

_NOBODY = 1e-200  # stands in for the N of an empty place, where I is 0 too


@equation
def force_of_infection(I: Array, N: Array, beta: Array, mixing: Array) -> Array:
    """The sum over j of beta[i, k, j] I[i, j] / N[i] in (35).

    `mixing` is indexed [k, j], or [i, k, j] where it differs by region.
    """
    prevalence = I / np.maximum(N.sum(axis=0), _NOBODY)
    met = mixing @ prevalence if mixing.ndim == 2 else np.einsum("ikj,ji->ki", mixing, prevalence)
    force: Array = beta * met
    return force


@equation
def births_from_everyone(N: Array, Lambda: Array) -> Array:
    """Births a day in each region, as in (29)."""
    born: Array = (Lambda * N).sum(axis=0)
    return born


@equation
def births_from_the_youngest(N: Array, Lambda: Array) -> Array:
    """Births a day in each region as (35) and (41) print them."""
    born: Array = (Lambda * N)[0]
    return born


@equation
def sir(
    S: Array, I: Array, R: Array, force: Array, births: Array,
    gamma: Array, mu_eq: Array, mu_cov: Array,
) -> tuple[Array, ...]:  # fmt: skip
    """What happens within each stratum; `net_flux` adds the Γ terms."""
    dS = births - mu_eq * S - force * S  # (14)
    dI = force * S - (mu_eq + mu_cov + gamma) * I  # (15)
    dR = gamma * I - mu_eq * R  # (16)
    return dS, dI, dR


@equation
def seir(
    S: Array, E: Array, I: Array, R: Array, force: Array, births: Array,
    gamma: Array, mu_eq: Array, mu_cov: Array, a: Array,
) -> tuple[Array, ...]:  # fmt: skip
    """What happens within each stratum; `net_flux` adds the Γ terms."""
    dS = births - mu_eq * S - force * S  # (20), (29), (35), (41)
    dE = force * S - (mu_eq + a) * E  # (21), (30), (36), (42)
    dI = a * E - (mu_eq + mu_cov + gamma) * I  # (22), (31), (37), (43)
    dR = gamma * I - mu_eq * R  # (23), (32), (38), (44)
    return dS, dE, dI, dR


@equation
def net_flux(X: Array, xi: Array, f: Any) -> Array:
    """Γ for every class at once: `X` is classes by ages by regions.

    ``f[i, j]``, dense or sparse, is the share of those leaving j who arrive in i.
    """
    leaving = xi * X  # (26)
    arriving = product(leaving.reshape(-1, f.shape[0]), f.T).reshape(X.shape)  # (27)
    net: Array = arriving - leaving
    return net
