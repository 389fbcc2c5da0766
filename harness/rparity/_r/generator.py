"""NumPy's names for drawing random numbers, answered by R."""

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from rparity._errors import RError
from rparity._r.stream import LiveStream, Stream

# As a subclass it passes unchanged through default_rng(rng). NumPy's overloads do not fit it.
if TYPE_CHECKING:
    _Generator: Any = object
else:
    _Generator = np.random.Generator

Size = int | tuple[int, ...] | None


class RGenerator(_Generator):  # type: ignore[misc]
    """A NumPy generator that draws from live R's random stream, as it is after ``set.seed(seed)``.

    A `Check` gives one to a port that takes `rng`. If the port makes the same draws as the R
    function, in the same order, the two answers are equal. The methods take NumPy's arguments,
    and each names the R call that it makes. NumPy's other methods raise `AttributeError`.

    Each call of a method is a call of R, so draw in vectors where R does. Every `size` is a count
    or a shape; without it there is one draw for each element of the parameters. A shape is filled
    by row, whereas R's `matrix` fills by column.

    Parameters
    ----------
    seed
        A whole number within ±(2^31 − 1).

    Notes
    -----
    In a check, the stream starts from the input `seed`, or without one from the run's seed. If
    the port's `rng` has a default, it is filled in only when there is a `seed` input that the port
    does not take, or when the check is lenient. Recordings keep the draws.

    Examples
    --------
    >>> from rparity import RGenerator
    >>> RGenerator(1).normal(size=2).round(4).tolist()  # set.seed(1); rnorm(2)
    [-0.6265, 0.1836]
    """

    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(0))
        self._stream: Stream = LiveStream(seed)

    def __reduce__(self) -> tuple[Any, ...]:
        return StreamGenerator, (self._stream,)

    def __repr__(self) -> str:
        return "<RGenerator>"

    __str__ = __repr__

    def random(self, size: Size = None) -> Any:
        """Draw between 0 and 1, as ``runif(n)`` does.

        Parameters
        ----------
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("runif", size)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``runif(n, low, high)`` does.

        Parameters
        ----------
        low, high
            The bounds, 0 and 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("runif", size, min=low, max=high)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``rnorm(n, loc, scale)`` does.

        Parameters
        ----------
        loc, scale
            The mean and the standard deviation, 0 and 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("rnorm", size, mean=loc, sd=scale)

    def standard_normal(self, size: Size = None) -> Any:
        """Draw as ``rnorm(n)`` does.

        Parameters
        ----------
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("rnorm", size)

    def lognormal(self, mean: Any = 0.0, sigma: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``rlnorm(n, mean, sigma)`` does.

        Parameters
        ----------
        mean, sigma
            The mean and the standard deviation of the logarithm, 0 and 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("rlnorm", size, meanlog=mean, sdlog=sigma)

    def exponential(self, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``rexp(n, rate)`` does.

        Parameters
        ----------
        scale
            The mean, which is ``1 / rate``. It is 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        if not np.all(np.greater_equal(scale, 0)):
            raise ValueError(f"scale must be at least 0, got {scale!r:.60}")
        # R multiplies by 1 / rate too. Sending 1 / scale would round twice.
        shape = np.shape(scale) if size is None else size
        return _plain(scale * np.asarray(self._drawn("rexp", shape)), size)

    def gamma(self, shape: Any, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``rgamma(n, shape, scale = scale)`` does.

        Parameters
        ----------
        shape, scale
            The distribution's parameters. The scale is ``1 / rate``, and 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("rgamma", size, shape=shape, scale=scale)

    def beta(self, a: Any, b: Any, size: Size = None) -> Any:
        """Draw as ``rbeta(n, a, b)`` does.

        Parameters
        ----------
        a, b
            The two shape parameters.
        size
            The number or shape of the draws.

        Returns
        -------
        float or ndarray
        """
        return self._drawn("rbeta", size, shape1=a, shape2=b)

    def binomial(self, n: Any, p: Any, size: Size = None) -> Any:
        """Draw as ``rbinom(count, n, p)`` does.

        Parameters
        ----------
        n, p
            The number of trials, and the probability of success in each.
        size
            The number or shape of the draws.

        Returns
        -------
        int or ndarray
        """
        return self._drawn("rbinom", size, int, size=n, prob=p)

    def poisson(self, lam: Any = 1.0, size: Size = None) -> Any:
        """Draw as ``rpois(n, lam)`` does.

        Parameters
        ----------
        lam
            The mean, 1 by default.
        size
            The number or shape of the draws.

        Returns
        -------
        int or ndarray
        """
        return self._drawn("rpois", size, int, **{"lambda": lam})

    def negative_binomial(self, n: Any, p: Any, size: Size = None) -> Any:
        """Draw as ``rnbinom(count, n, p)`` does.

        Parameters
        ----------
        n, p
            The number of successes awaited, and the probability of success in each trial.
        size
            The number or shape of the draws.

        Returns
        -------
        int or ndarray
        """
        return self._drawn("rnbinom", size, int, size=n, prob=p)

    def multinomial(self, n: int, pvals: Any, size: Size = None) -> Any:
        """Draw as ``t(rmultinom(count, n, pvals))`` does, with the outcomes along the last axis.

        Parameters
        ----------
        n, pvals
            The number of trials, and the probability of each outcome.
        size
            The number or shape of the draws.

        Returns
        -------
        ndarray
        """
        shape, prob = _shape(size), np.asarray(pvals, float)
        counts = self._asked("rmultinom", n=math.prod(shape), size=operator.index(n), prob=prob)
        return counts.astype(np.int64).reshape(*shape, len(prob))

    def integers(
        self, low: int, high: int | None = None, size: Size = None, *, endpoint: bool = False
    ) -> Any:
        """Draw as ``sample.int(high - low, n, replace = TRUE) - 1 + low`` does.

        Parameters
        ----------
        low, high
            Draws are from `low` to ``high - 1``, or without `high` from 0 to ``low - 1``.
        size
            The number or shape of the draws.
        endpoint
            If True, the upper bound can be drawn too.

        Returns
        -------
        int or ndarray
        """
        low, high = (0, low) if high is None else (low, high)
        return low + self.choice(operator.index(high - low) + endpoint, size)

    def choice(
        self, a: Any, size: Size = None, replace: bool = True, p: Any = None, axis: int = 0
    ) -> Any:
        """Draw as ``sample(a, n, replace, p)`` does.

        Parameters
        ----------
        a
            An array to choose from. A number stands for 0 to ``a - 1``, as in NumPy.
        size
            The number or shape of the draws.
        replace
            Whether an element can be drawn again. True by default, unlike in R.
        p
            The probability of each element. By default they are equally likely.
        axis
            The axis of `a` to choose along, 0 by default.

        Returns
        -------
        scalar or ndarray
        """
        count = operator.index(a) if np.ndim(a) == 0 else np.shape(a)[axis]
        prob, shape = None if p is None else np.asarray(p, float), _shape(size)
        places = self._asked(
            "sample.int", n=count, size=math.prod(shape), replace=bool(replace), prob=prob
        )
        chosen = _plain(places.astype(np.int64).reshape(shape) - 1, size)
        return chosen if np.ndim(a) == 0 else np.take(np.asarray(a), chosen, axis)

    def permutation(self, x: Any, axis: int = 0) -> Any:
        """Make a shuffled copy, as ``sample(x)`` does.

        Parameters
        ----------
        x
            An array. A number stands for 0 to ``x - 1``, as in NumPy.
        axis
            The axis to shuffle along, 0 by default.

        Returns
        -------
        ndarray
        """
        return self.choice(x, x if np.ndim(x) == 0 else np.shape(x)[axis], False, axis=axis)

    def shuffle(self, x: Any) -> None:
        """Shuffle in place, as ``x <- sample(x)`` does.

        Parameters
        ----------
        x
            An array or a list.
        """
        places = self.permutation(len(x))
        x[:] = x[places] if isinstance(x, np.ndarray) else [x[i] for i in places]

    def _drawn(self, sampler: str, size: Size, kind: type = float, /, **parameters: Any) -> Any:
        arrays = {name: np.asarray(value, float) for name, value in parameters.items()}
        own = np.broadcast_shapes(*(x.shape for x in arrays.values()))
        shape = own if size is None else _shape(size)
        flat = {k: np.broadcast_to(x, shape).ravel() if x.ndim else x for k, x in arrays.items()}
        values = self._asked(sampler, n=math.prod(shape), **flat)
        if np.isnan(values).any():
            raise ValueError(f"R's {sampler} has no value for {parameters!r:.200}")
        return _plain(values.astype(kind).reshape(shape), size)

    def _asked(self, sampler: str, /, **arguments: Any) -> Any:
        try:
            return self._stream.draw(sampler, arguments)
        except RError as error:  # as NumPy refuses a parameter
            raise ValueError(f"R's {sampler} refused: {error}") from None


class StreamGenerator(RGenerator):
    """Draws from a stream that is given, such as a recorded one."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(0)
        self._stream = stream


def _shape(size: Size) -> tuple[int, ...]:
    return () if size is None else np.broadcast_shapes(size)


def _plain(values: Any, size: Size) -> Any:
    return values.item() if size is None and values.ndim == 0 else values


def _absent(name: str) -> Callable[..., NoReturn]:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        """Not available: it raises `AttributeError`, since it would not draw as R does."""
        raise AttributeError(f"RGenerator has no {name}, since it would not draw as R does")

    return refuse


for _name in dir(np.random.Generator):
    if _name not in vars(RGenerator) and _name != "bit_generator" and not _name.startswith("_"):
        setattr(RGenerator, _name, _absent(_name))
