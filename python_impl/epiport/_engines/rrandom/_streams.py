"""The public face of R's streams, and what a model's `seed=` may be."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epiport._engines.rrandom._continuous import Draw, normal
from epiport._engines.rrandom._poisson import poisson
from epiport._engines.rrandom._uniform import uniforms
from epiport._errors import InputError
from epiport._parameters import Array, Parameter

_LARGEST_MEAN = 1e15  # beyond it, floats no longer hold every whole number near the mean
_LARGEST_SEED = 2**31 - 1

_N = Parameter("n", "number of draws", whole=True)
_MIN = Parameter("min", "lower limit", low=-math.inf, ndim=(0, 1))
_MAX = Parameter("max", "upper limit", low=-math.inf, ndim=(0, 1))
_MEAN = Parameter("mean", "mean", low=-math.inf, ndim=(0, 1))
_SD = Parameter("sd", "standard deviation", ndim=(0, 1))
_LAMBDA = Parameter("lam", "mean count", high=_LARGEST_MEAN, ndim=(0, 1))


class RRandom:
    """The random numbers that R gives after ``set.seed(seed)``, with its default generators.

    The three methods share one stream, as in R, and a random model draws from it too if it is given
    as `seed`. A vector of limits, means or standard deviations is recycled to length `n`. Where R
    would return NaN with a warning, the methods raise `InputError`.

    Parameters
    ----------
    seed
        A whole number from −2,147,483,647 to 2,147,483,647.

    Examples
    --------
    >>> from epiport import RRandom
    >>> stream = RRandom(1)  # set.seed(1)
    >>> stream.runif(2).round(7).tolist()
    [0.2655087, 0.3721239]
    >>> stream.rpois(3, lam=4).tolist()
    [4, 7, 2]
    """

    def __init__(self, seed: int) -> None:
        self._uniforms = uniforms(_check_seed(seed))

    def __draws__(self) -> "Draws":
        """The same stream, for a random model."""
        uniform = self._uniforms.__next__
        return Draws(uniform, partial(normal, uniform), partial(poisson, uniform))

    def runif(self, n: int, min: ArrayLike = 0.0, max: ArrayLike = 1.0) -> Array:
        """Draw from a uniform distribution, as R's `runif` does.

        Parameters
        ----------
        n
            The number of draws.
        min, max
            The limits, by default 0 and 1.

        Returns
        -------
        numpy.ndarray
            `n` floats.
        """
        n = _N.check(n)
        low, high = np.resize(_MIN.check(min), n), np.resize(_MAX.check(max), n)
        if (crossed := low > high).any():
            i = crossed.argmax()
            raise InputError(f"min must be <= max, got {low[i]} and {high[i]}")
        return _shift_and_scale(self._uniforms, low, high - low)

    def rnorm(self, n: int, mean: ArrayLike = 0.0, sd: ArrayLike = 1.0) -> Array:
        """Draw from a normal distribution, as R's `rnorm` does.

        Parameters
        ----------
        n
            The number of draws.
        mean, sd
            The mean and the standard deviation, by default 0 and 1.

        Returns
        -------
        numpy.ndarray
            `n` floats.
        """
        n = _N.check(n)
        normals = iter(partial(normal, self._uniforms.__next__), None)
        return _shift_and_scale(
            normals, np.resize(_MEAN.check(mean), n), np.resize(_SD.check(sd), n)
        )

    def rpois(self, n: int, lam: ArrayLike) -> NDArray[np.int64]:
        """Draw from a Poisson distribution, as R's `rpois` does.

        Parameters
        ----------
        n
            The number of draws.
        lam
            The mean, from 0 to 1e15. R calls it ``lambda``.

        Returns
        -------
        numpy.ndarray
            `n` integers.
        """
        means = np.resize(_LAMBDA.check(lam), _N.check(n))
        counts = map(partial(poisson, self._uniforms.__next__), means.tolist())
        return np.fromiter(counts, np.int64, means.size)


def _check_seed(seed: float) -> int:
    whole = isinstance(seed, int | float | np.integer | np.floating) and type(seed) is not bool
    if not (whole and -_LARGEST_SEED <= seed <= _LARGEST_SEED and seed == int(seed)):
        raise InputError(
            f"seed must be a whole number from {-_LARGEST_SEED} to {_LARGEST_SEED}, "
            f"as for R's set.seed; got {seed!r:.60}"
        )
    return int(seed)


def _shift_and_scale(standard: Iterator[float], shift: Array, scale: Array) -> Array:
    """As in R, a deviate with no spread takes nothing from the stream."""
    spread = scale > 0
    shift[spread] += scale[spread] * np.fromiter(islice(standard, int(spread.sum())), np.float64)
    return shift


Seed: TypeAlias = int | RRandom | np.random.Generator | None


@dataclass(frozen=True)
class Draws:
    """Single draws, unchecked: what an engine needs of a generator."""

    uniform: Draw
    normal: Draw
    poisson: Callable[[float], int]


def as_stream(seed: Seed) -> Draws:
    """R's stream for a number or an `RRandom`; NumPy's for a Generator, or for None a fresh one."""
    if seed is None or isinstance(seed, np.random.Generator):
        rng = np.random.default_rng(seed)
        # 1 − u lies in (0, 1], so its logarithm exists.
        uniform = chain.from_iterable(iter(lambda: (1 - rng.random(256)).tolist(), None)).__next__
        return Draws(uniform, rng.standard_normal, rng.poisson)
    return (seed if isinstance(seed, RRandom) else RRandom(seed)).__draws__()


def as_generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    """NumPy's generator, from any number that `RRandom` takes."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(_check_seed(seed) % 2**32)
