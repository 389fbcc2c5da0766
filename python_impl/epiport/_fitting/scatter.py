"""How much more than Poisson counts the reports vary about their means."""

from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import digamma, gammaln, xlogy

from epiport._fitting.reports import Days, Reports
from epiport._parameters import Array

_NEARLY_POISSON = 0.01
_CLEARLY_LIKELIER = 2


def deviances(y: Array, means: Array, excess: Array | float) -> Array:
    """Of each count, if its variance is mean + `excess`·mean²."""
    rest = y - means
    if np.any(excess):
        rest = (y + 1 / excess) * (np.log1p(excess * y) - np.log1p(excess * means))
    found: Array = 2 * (xlogy(y, y / means) - rest)
    return found


def log_likelihood(y: Array, means: Array, excess: float) -> float:
    """Of the same counts."""
    if excess:
        return float(_log_likelihood(y, means, np.array(1 / excess)) - gammaln(y + 1).sum())
    return float(np.sum(xlogy(y, means) - means - gammaln(y + 1)))


def best_dispersion(y: Array, means: Array, spans: Days) -> float:
    """The likeliest multiple of mean² in a day's variance; 0 if it would add under 1% to each."""

    def slope(log_dispersion: float) -> float:
        size = spans / np.exp(log_dispersion)
        by_size = digamma(y + size) - digamma(size) - np.log1p(means / size)
        return -float(size @ (by_size + (means - y) / (size + means)))

    # A grid comes first, as there can be two maxima.
    grid = np.linspace(np.log(_NEARLY_POISSON / (means / spans).max()), np.log(1000), 60)
    best = int(np.argmax(_log_likelihood(y, means, spans / np.exp(grid[:, None]))))
    left, right = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    if slope(left) <= 0 or slope(right) >= 0:
        return float(np.exp(grid[best])) if best else 0.0
    return float(np.exp(brentq(slope, left, right, xtol=1e-9)))


def is_proportional(reports: Reports, poisson: Array, means: Array, dispersion: float) -> bool:
    """Whether a variance proportional to the `poisson` means beats `dispersion` about `means`."""
    y = reports.cases
    best = minimize_scalar(
        lambda log_excess: -_log_likelihood(y, poisson, poisson / np.exp(log_excess)),
        bounds=(np.log(_NEARLY_POISSON), 20),
    )
    quadratic = _log_likelihood(y, means, reports.spans / dispersion)
    return bool(-best.fun > quadratic + _CLEARLY_LIKELIER)


def _log_likelihood(y: Array, means: Array, size: Array) -> Any:
    """Of negative binomial counts, without the factorials, for each row of `size`."""
    logs = gammaln(y + size) - gammaln(size) - size * np.log1p(means / size)
    return (logs - y * np.log1p(size / means)).sum(axis=-1)
