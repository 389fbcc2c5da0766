"""The normal theory of a least-squares fit."""

from typing import Any

import numpy as np
from scipy.special import betaln, chdtrc, fdtrc, stdtr, stdtrit

from epiport._parameters import Array
from epiport.modelling._model import equation


@equation
def t_test(estimate: Array, std_error: Array, df: int) -> tuple[Array, Array]:
    """t, and its two-sided p-value."""
    t = estimate / std_error
    return t, 2 * stdtr(df, -np.abs(t))


@equation
def t_interval(estimate: Any, std_error: Any, df: int, level: float) -> tuple[Any, Any]:
    margin = -_t_quantile(df, (1 - level) / 2) * std_error
    return estimate - margin, estimate + margin


@np.errstate(all="ignore")
def _t_quantile(df: int, p: float) -> Any:
    """SciPy 1.13's quantile has only ten digits, so one step of Newton's method follows it."""
    t = stdtrit(df, p)
    density = np.exp(-(df + 1) / 2 * np.log1p(t**2 / df) - betaln(df / 2, 0.5)) / np.sqrt(df)
    return t - (stdtr(df, t) - p) / density


@equation
def explained_sum(fitted: Array, weights: Array, intercept: bool) -> Any:
    """The sum of squares about the mean or, with no intercept, about zero."""
    centre = np.sum(weights * fitted) / np.sum(weights) if intercept else 0
    return np.sum(weights * (fitted - centre) ** 2)


@equation
def goodness_of_fit(explained: Any, residual: Any, df_model: int, df: int) -> tuple[Any, ...]:
    """R², adjusted R², F and its p-value."""
    r_squared = explained / (explained + residual)
    adjusted = 1 - (1 - r_squared) * (df_model + df) / df
    F = (explained / df_model) / (residual / df)
    return r_squared, adjusted, F, fdtrc(df_model, df, F)


@equation
def f_test(squares: Array, df: Array, variance: float, df_residual: int) -> tuple[Any, Any]:
    """F for sums of `squares` on `df` degrees of freedom, and its p-value."""
    F = squares / df / variance
    return F, fdtrc(df, df_residual, F)


def chi_squared_test(statistic: Array, df: Array) -> Array:
    """NaN where `df` is, for which SciPy 1.13 would give 1."""
    return np.where(np.isnan(df), np.nan, chdtrc(df, np.maximum(statistic, 0)))


@equation
def log_likelihood(residual_sum: float, weights: Array) -> float:
    """At its maximum, for normal errors whose variances go as 1 / `weights`."""
    n = len(weights)
    return float(np.sum(np.log(weights)) - n * (np.log(2 * np.pi * residual_sum / n) + 1)) / 2
