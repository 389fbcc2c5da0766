"""How far each row pulls the fit (Belsley, Kuh and Welsch, Regression Diagnostics)."""

from typing import NamedTuple

import numpy as np

from epiport._lm._regression import Regression
from epiport._parameters import Array

_FITTED_EXACTLY = 1 - 1e-13  # a leverage above this is 1 but for rounding


class Influence(NamedTuple):
    """A value for each row of positive weight."""

    leverage: Array
    standardised: Array
    studentised: Array
    cooks_distance: Array


@np.errstate(divide="ignore", invalid="ignore")
def influence_of(fit: Regression) -> Influence:
    """A row of leverage 1 has no residual to judge, and gets NaN for the rest."""
    Q = np.linalg.qr(fit.weighted()[0][:, fit.solution.kept]).Q
    leverage = np.sum(Q**2, axis=1)
    leverage[leverage > _FITTED_EXACTLY] = 1
    free = np.where(leverage < 1, 1 - leverage, np.nan)
    residuals = fit.residuals[fit.counted] * np.sqrt(fit.weights[fit.counted])
    standardised = residuals / (fit.sigma * np.sqrt(free))
    without_row = (fit.residual_sum - residuals**2 / free) / ((fit.df - 1) or np.nan)
    # With no coefficient, R keeps the sigma of all the rows.
    studentised = residuals / np.sqrt(without_row * free) if fit.rank else standardised
    distance = standardised**2 * leverage / (free * fit.rank)
    return Influence(leverage, standardised, studentised, distance)
