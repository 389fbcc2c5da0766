"""The likeliest values, their profile intervals, and the reasons to doubt them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from epiport._fitting.search import LEVEL, ends
from epiport._parameters import Array
from epiport._text.wording import listed
from epiport.modelling._fit._likelihood import ModelLikelihood

_TRIED, _FOLLOWED = 16, 3  # starts for each unknown, and the best of them that are climbed
_ROUGHLY = 1e-3  # of deviance


@dataclass(frozen=True)
class Optimum:
    """`limits[k, side]` is the point at which unknown k is at that end of its interval."""

    likelihood: ModelLikelihood
    x: Array
    deviance: float
    allowance: float
    limits: Array
    rival: Array | None = None


def optimum(likelihood: ModelLikelihood) -> Optimum:
    guess, rng = likelihood.unknowns.guess, np.random.default_rng(0)
    spread = np.geomspace(0.3, 6, _TRIED * len(guess))[:, None]
    tried = np.clip(guess + spread * rng.normal(size=(len(spread), len(guess))), *likelihood.bounds)
    starts = [guess, *sorted(tried, key=likelihood.deviance)[: _FOLLOWED + len(guess) // 2]]
    peaks = [likelihood.maximum(x, precision=_ROUGHLY) for x in starts]
    # Where two are equally good, the one reached from the user's guess is kept.
    best = next(x for x, height in peaks if height <= min(y for _, y in peaks) + 10 * _ROUGHLY)
    found = _profiled(_with_fine_steps(likelihood, best), best)
    for x, deviance in peaks:
        low, high = found.limits.diagonal(axis1=0, axis2=2)
        if deviance < found.deviance + found.allowance - 0.1 and ((x < low) | (x > high)).any():
            other = _limits(replace(found, x=x))
            is_wider = (other - found.limits).diagonal(axis1=0, axis2=2).T * [-1, 1] > 0
            limits = np.where(is_wider[:, :, None], other, found.limits)
            found = replace(found, limits=limits, rival=x)
    return found


def _with_fine_steps(likelihood: ModelLikelihood, x: Array) -> ModelLikelihood:
    """Incidence is added up in ever shorter steps, until they no longer matter."""
    for _ in range(4 if likelihood.observer.incidence else 0):
        observer = replace(likelihood.observer, step=likelihood.observer.step / 4)
        finer = replace(likelihood, observer=observer)
        means = finer.means(x)
        if np.allclose(likelihood.means(x), means, rtol=1e-6, atol=1e-8 * np.abs(means).max()):
            break
        likelihood = finer
    return likelihood


def _profiled(likelihood: ModelLikelihood, x: Array) -> Optimum:
    x, deviance = likelihood.maximum(x, precision=likelihood.precision / 1000)
    found = Optimum(likelihood, x, deviance, _allowance(likelihood), np.empty(0))
    return replace(found, limits=_limits(found))


def _limits(peak: Optimum) -> Array:
    return np.array([ends(peak, k) for k in range(len(peak.x))])


def _allowance(likelihood: ModelLikelihood) -> float:
    """χ²'s. Where the spread is estimated too, that of Student's t, as in R's confint for nls."""
    if likelihood.family == "poisson":
        return float(special.ndtri((1 + LEVEL) / 2) ** 2)
    count = np.count_nonzero(~np.isnan(likelihood.observed))
    df = count - len(likelihood.unknowns.names) - len(likelihood.observed) + 1
    return float(count * np.log1p(special.stdtrit(df, (1 + LEVEL) / 2) ** 2 / df))


def intervals(found: Optimum) -> Array:
    """The lower limits and the upper."""
    points = found.limits.diagonal(axis1=0, axis2=2)
    return np.array([found.likelihood.unknowns.reported(x) for x in points])


def cautions(found: Optimum) -> Iterator[str]:
    unknowns = found.likelihood.unknowns
    names, edges = np.array(unknowns.names), unknowns.reported(found.x)
    is_bound = (found.x <= unknowns.bounds[0]) | (found.x >= unknowns.bounds[1])
    for name, edge in zip(names[is_bound], edges[is_bound], strict=True):
        yield (
            f"the best value of {name} lies on a bound of its range, {edge:g}"
            if np.isfinite(edge)
            else f"{name} grows without bound, so its estimate means nothing"
        )
    low, high = intervals(found) - unknowns.origin
    is_open = np.isinf([low, high]).any(axis=0)
    is_loose = is_open | ((low >= 0) & (high > 2 * low))
    # One that goes far as another crosses its own interval can make up for it.
    travel = np.abs(found.limits[:, 1] - found.limits[:, 0])
    follows = (travel > np.minimum(0.25 * travel.diagonal(), 1)) & is_loose & is_loose[:, None]
    is_vague = is_open | (high > 10 * low)
    follows &= follows.T & (is_vague | is_vague[:, None] | np.eye(len(names), dtype=bool))
    for group in dict.fromkeys(tuple(names[row]) for row in follows if row.sum() > 1):
        yield (
            f"the data cannot tell {listed(group, joint=' and ')} apart: a change in one is made "
            "up by another. Fix one of them, or observe more"
        )
    for name in names[is_open & (follows.sum(axis=1) < 2) & ~is_bound]:
        yield f"the data do not determine {name}: its interval has no end"
    if found.rival is not None:
        values = (
            f"{x} = {y:.4g}" for x, y in zip(names, unknowns.values(found.rival), strict=True)
        )
        yield f"a second optimum fits about as well, and the intervals cover both: {listed(values)}"
    yield from _of_the_scatter(found)


def _of_the_scatter(found: Optimum) -> Iterator[str]:
    likelihood = found.likelihood
    misfits = likelihood.misfits(likelihood.means(found.x))
    for name, misfit in zip(likelihood.observer.formulas, misfits, strict=True):
        residuals = misfit.residuals
        squares, df = residuals @ residuals, max(len(residuals) - len(found.x), 1)
        if likelihood.family == "poisson" and squares > max(1.5 * df, special.chdtri(df, 0.001)):
            yield (
                f"{name} varies {squares / df:.1f} times as much about the model as Poisson counts "
                "would, so the intervals are too narrow; try the family negbin"
            )
        persistence = residuals[1:] @ residuals[:-1] / np.maximum(squares, len(residuals))
        if persistence > 3 / np.sqrt(len(residuals)):
            yield (
                f"{name} stays above or below the model for long spells, so the model may be wrong "
                "and the intervals too narrow"
            )
