"""Hypothesis strategies for the data that statistical functions take.

Plain lists of floats seldom have the ties, missing values and lengths at which R changes its
method. These strategies give all three within the 50 examples of a default run. Most examples are
short and plain, and some are hundreds long. A failure shrinks to a few round numbers that keep only
what it needs.

Each of the switches `ties`, `na` and `outliers` means "in some examples" when True, and "never"
when False. A missing value is a NaN in Python, and reaches R as `NA`.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from numpy.typing import NDArray

from rparity._synthetic import arguments, tables
from rparity._synthetic.numbers import Numbers

__all__ = ["matrices", "model_frames", "paired_samples", "probabilities", "samples"]

_LONGEST = 300


def samples(
    min_size: int = 1,
    max_size: int | None = None,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    integers: bool = False,
    ties: bool = True,
    na: bool = True,
    outliers: bool = True,
) -> st.SearchStrategy[NDArray[np.float64]]:
    """One-dimensional arrays of floats, on various scales and rounded to various digits.

    Parameters
    ----------
    min_size, max_size
        The least and the greatest length, counting NA. They are 1 and 300 by default, or the
        greatest is twice `min_size` if that is more.
    low, high
        Bounds on the values, which may reach them. By default there are none, but no value is
        infinite.
    integers
        If True, whole numbers only. They are still floats, so that they can be NA.
    ties
        By default, half of the examples repeat one value or many. False gives no ties.
    na
        By default, a quarter of the examples have one missing value or about 15% of them. False
        gives none.
    outliers
        By default, a quarter of the examples have values that lie 10 to 1,000 ranges away from the
        rest, or at the bounds. False gives none.

    Returns
    -------
    SearchStrategy
        A strategy for the array of one argument.

    Examples
    --------
    >>> import numpy as np
    >>> from hypothesis import strategies as st
    >>> from rparity import Check, RFunction
    >>> from rparity.strategies import samples
    >>> inputs = st.fixed_dictionaries({"x": samples()})
    >>> Check("max", RFunction("base::max"), lambda x: np.max(x), inputs).run(examples=10).status
    'passed'
    """
    sizes = arguments.checked_sizes("size", min_size, max_size, _LONGEST)
    allowed = arguments.checked_numbers(
        sizes[1], low, high, na=na, integers=integers, ties=ties, outliers=outliers
    )
    return tables.samples(sizes, allowed)


def paired_samples(
    min_size: int = 1,
    max_size: int | None = None,
    *,
    names: Sequence[str] = ("x", "y"),
    others: Mapping[str, st.SearchStrategy[Any]] | None = None,
    low: float = -math.inf,
    high: float = math.inf,
    integers: bool = False,
    ties: bool = True,
    na: bool = True,
    outliers: bool = True,
) -> st.SearchStrategy[dict[str, Any]]:
    """Dicts of samples of one length, often correlated, ready to be a check's `inputs`.

    For samples whose lengths may differ, use `samples` twice.

    Parameters
    ----------
    names
        The keys: two or more names of the function's arguments, by default "x" and "y".
    others
        Strategies for the function's other arguments, by name. They join the dict.
    min_size, max_size, low, high, integers, ties, na, outliers
        As for `samples`. Even with `ties=False`, two samples may have a value in common.

    Returns
    -------
    SearchStrategy
        A strategy for the whole dict of arguments.

    Examples
    --------
    >>> import numpy as np
    >>> from rparity import Check, RFunction
    >>> from rparity.strategies import paired_samples
    >>> pairs = paired_samples(max_size=20)
    >>> check = Check("pmax", RFunction("base::pmax"), lambda x, y: np.maximum(x, y), pairs)
    >>> check.run(examples=10).status
    'passed'
    """
    sizes = arguments.checked_sizes("size", min_size, max_size, _LONGEST)
    allowed = arguments.checked_numbers(
        sizes[1], low, high, na=na, integers=integers, ties=ties, outliers=outliers
    )
    if len(names := arguments.checked_names("names", names)) < 2:
        raise ValueError(f"names must hold two or more, got {names}; for one, use samples()")
    others = {} if others is None else others
    if not isinstance(others, Mapping) or not all(
        isinstance(other, st.SearchStrategy) for other in others.values()
    ):
        raise TypeError(
            f"others must be a dict of strategies, with st.just(...) for a constant; "
            f"got {others!r:.60}"
        )
    arguments.check_distinct([*names, *others])
    return tables.paired_samples(sizes, allowed, names, st.fixed_dictionaries(dict(others)))


def probabilities(
    min_size: int | None = None,
    max_size: int | None = None,
    *,
    ends: bool = True,
    tails: bool = True,
    na: bool = False,
    sum_to_one: bool = False,
) -> st.SearchStrategy[Any]:
    """Floats between 0 and 1, among them the usual levels such as 0.05; or arrays of them.

    Parameters
    ----------
    min_size, max_size
        With either one, or with `sum_to_one`, examples are arrays, of lengths as for `samples`.
    ends
        Whether some examples have exactly 0 or 1. True by default.
    tails
        Whether some examples have values as small as 1e-300, or as large as 1 - 1e-15. True by
        default.
    na
        Whether some examples have missing values. False by default.
    sum_to_one
        If True, each array adds up to 1, within rounding. It then has at least two values.

    Returns
    -------
    SearchStrategy
        A strategy for the float or the array of one argument.

    Examples
    --------
    >>> from scipy.special import ndtri
    >>> from hypothesis import strategies as st
    >>> from rparity import Check, RFunction, Tolerance
    >>> from rparity.strategies import probabilities
    >>> inputs, close = st.fixed_dictionaries({"p": probabilities()}), Tolerance(rtol=1e-9)
    >>> Check("qnorm", RFunction("stats::qnorm"), lambda p: ndtri(p), inputs, close).run(10).status
    'passed'
    """
    arguments.check_switches(ends=ends, tails=tails, na=na, sum_to_one=sum_to_one)
    if na and sum_to_one:
        raise ValueError("probabilities with na=True cannot sum to one")
    sizes = None
    if sum_to_one or min_size is not None or max_size is not None:
        usual, floor = (2, 2) if sum_to_one else (1, 0)
        fewest = usual if min_size is None else min_size
        sizes = arguments.checked_sizes("size", fewest, max_size, _LONGEST, floor)
    return tables.probabilities(sizes, ends, tails, na, sum_to_one)


def matrices(
    min_rows: int = 1,
    max_rows: int | None = None,
    *,
    min_columns: int = 1,
    max_columns: int | None = None,
    kind: Literal["any", "square", "symmetric", "positive_definite"] = "any",
    low: float = -math.inf,
    high: float = math.inf,
    integers: bool = False,
    ties: bool = True,
    na: bool = True,
    outliers: bool = True,
) -> st.SearchStrategy[NDArray[np.float64]]:
    """Two-dimensional arrays of floats, whose columns are samples that are often correlated.

    Parameters
    ----------
    min_rows, max_rows, min_columns, max_columns
        The shape: by default up to 300 rows and 6 columns, or twice the minimum if that is more.
    kind
        "any" (the default), "square", "symmetric" or "positive_definite". The last three are
        square, within the limits on both rows and columns; a maximum for either is enough. A
        positive definite matrix is symmetric and far from singular. It has no NA, and takes none of
        `low`, `high`, `integers` and `ties`. A symmetric one does not take `ties`.
    low, high, integers, ties, na, outliers
        As for `samples`. A tie is within a column.

    Returns
    -------
    SearchStrategy
        A strategy for the array of one argument.

    Examples
    --------
    >>> from hypothesis import strategies as st
    >>> from rparity import Check, RFunction
    >>> from rparity.strategies import matrices
    >>> inputs = st.fixed_dictionaries({"x": matrices(max_rows=5)})
    >>> Check("t", RFunction("base::t"), lambda x: x.T, inputs).run(examples=10).status
    'passed'
    """
    arguments.check_choice("kind", kind, ("any", "square", "symmetric", "positive_definite"))
    heights = arguments.checked_sizes("rows", min_rows, max_rows, _LONGEST, floor=1)
    widths = arguments.checked_sizes("columns", min_columns, max_columns, 6, floor=1)
    if kind != "any":
        fewest = max(min_rows, min_columns)
        most = min(filter(None, [max_rows, max_columns]), default=max(6, 2 * fewest))
        if most < fewest:
            raise ValueError(f"a {kind} matrix cannot have a size from {fewest} to {most}")
        heights = (fewest, most)
    allowed = arguments.checked_numbers(
        heights[1], low, high, na=na, integers=integers, ties=ties, outliers=outliers
    )
    if kind == "positive_definite" and allowed != Numbers(ties=True, na=na, outliers=outliers):
        raise ValueError("a positive_definite matrix takes none of low, high, integers and ties")
    if kind == "symmetric" and not ties:
        raise ValueError("a symmetric matrix cannot be kept free of ties")
    return tables.matrices(heights, widths, kind, allowed)


def model_frames(
    min_rows: int = 12,
    max_rows: int | None = None,
    *,
    response: str = "y",
    numeric: Sequence[str] = ("x", "z"),
    factors: Sequence[str] = ("g",),
    weights: str | None = None,
    family: Literal["gaussian", "binomial", "poisson"] = "gaussian",
    low: float = -math.inf,
    high: float = math.inf,
    ties: bool = True,
    na: bool = True,
    outliers: bool = True,
) -> st.SearchStrategy[pd.DataFrame]:
    """DataFrames to fit a model to: a response that depends on the predictors, with noise.

    Parameters
    ----------
    min_rows, max_rows
        The number of rows, which is at least 4. By default it is from 12 to 300, or to twice
        `min_rows` if that is more.
    response
        The name of the first column, "y" by default.
    numeric
        The names of the numeric predictors, "x" and "z" by default. They are often correlated.
    factors
        The names of the categorical predictors, "g" by default. Each has two to four levels, "a" to
        "d", in that order or the reverse. Every level occurs twice or more, unless NA takes its
        place.
    weights
        A name for a column of weights, from 0.5 to 5 and never NA. By default there is none.
    family
        The response: any number for "gaussian" (the default), 0 or 1 for "binomial", or a count for
        "poisson".
    low, high
        Bounds on the numeric predictors, as for a formula that takes their logarithm.
    ties, na, outliers
        As for `samples`. `ties` and `outliers` cover numeric predictors and a gaussian response.

    Returns
    -------
    SearchStrategy
        A strategy for the DataFrame of one argument.

    Examples
    --------
    >>> from hypothesis import strategies as st
    >>> from rparity import Check, RFunction
    >>> from rparity.strategies import model_frames
    >>> inputs = st.fixed_dictionaries({"data": model_frames(max_rows=20)})
    >>> rows_used = RFunction.inline("function(data) nobs(lm(y ~ x, data))")
    >>> check = Check("nobs", rows_used, lambda data: len(data[["y", "x"]].dropna()), inputs)
    >>> check.run(examples=10).status
    'passed'
    """
    sizes = arguments.checked_sizes("rows", min_rows, max_rows, _LONGEST, floor=4)
    arguments.check_choice("family", family, ("gaussian", "binomial", "poisson"))
    allowed = arguments.checked_numbers(sizes[1], low, high, na=na, ties=ties, outliers=outliers)
    numeric = arguments.checked_names("numeric", numeric)
    factors = arguments.checked_names("factors", factors)
    arguments.check_distinct(
        [response, *numeric, *factors] + ([] if weights is None else [weights])
    )
    return tables.model_frames(sizes, response, numeric, factors, weights, family, allowed)
