"""Ports with one planted mistake each, and the kinds of diagnosis that are true of it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy import signal, special, stats

from rparity import Check, RFunction, Tolerance
from rparity import strategies as rs

CLOSE = Tolerance(rtol=1e-9, atol=1e-9)
number = st.floats(-100, 100)
vector = st.lists(number, min_size=2, max_size=30)
distinct = st.lists(st.integers(-500, 500).map(lambda x: x / 8), min_size=3, unique=True)
positive = st.floats(0.1, 50)
with_gaps = st.lists(number | number | number | st.just(math.nan), min_size=2, max_size=8)


def matrices(rows, columns):
    shapes = st.tuples(rows, columns)
    cells = lambda s: st.lists(number, min_size=s[0] * s[1], max_size=s[0] * s[1]).map(  # noqa: E731
        lambda x: np.reshape(x, s)
    )
    return shapes.flatmap(cells)


class Planted(NamedTuple):
    check: Check
    kinds: list[str]  # the first must be named; the others may be
    words: str


MISTAKES = {}


def plant(name, kinds, words, reference, port, tolerance=CLOSE, hooks=None, **inputs):
    function = RFunction.inline(reference) if "(" in reference else RFunction(reference)
    strategy = inputs.pop("_", None) or st.fixed_dictionaries(inputs)
    check = Check(name, function, port, strategy, tolerance, **hooks or {})
    MISTAKES[name] = Planted(check, kinds.split(), words)


BARE = {"from_reference": np.asarray}
P_VALUE = {"from_reference": lambda test: test["p.value"]}

plant(
    "sd",
    "factor",
    "√((n − 1)/n), where n is the length of x",
    "stats::sd",
    lambda x: np.std(x),
    x=vector,
)
plant("var", "factor", "times (n − 1)/n", "stats::var", lambda x: np.var(x), x=vector)
plant(
    "mad",
    "factor option",
    "1/1.4826",
    "stats::mad",
    lambda x: stats.median_abs_deviation(x),
    x=vector,
)
plant("log10", "factor", "ln 10", "base::log10", lambda x: np.log(x), x=positive)
plant("sum", "factor", "times 1/n", "function(x) sum(x)", lambda x: np.mean(x), x=vector)
plant(
    "summary",
    "factor",
    "at result['sd'], ",
    "function(x) c(mean = mean(x), sd = sd(x))",
    lambda x: {"mean": np.mean(x), "sd": np.std(x)},
    x=vector,
)
plant(
    "which.max", "offset", "R counts from 1", "base::which.max", lambda x: np.argmax(x), x=distinct
)
plant("order", "offset", "minus 1", "function(x) order(x)", lambda x: np.argsort(x), x=distinct)
plant(
    "kurtosis",
    "offset",
    "minus 3",
    "function(x) mean((x - mean(x))^4) / mean((x - mean(x))^2)^2",
    lambda x: stats.kurtosis(x),
    x=distinct,
)
plant(
    "tail",
    "offset",
    "q - 1 for q",
    "stats::ppois",
    lambda q, **rate: stats.poisson.cdf(q - 1, rate["lambda"]),
    **{"q": st.integers(1, 12), "lambda": st.floats(2, 9)},
)
plant("diff", "sign", "opposite sign", "base::diff", lambda x: np.subtract(x[:-1], x[1:]), x=vector)
plant(
    "abs",
    "sign",
    "but for the sign",
    "function(x) x - mean(x)",
    lambda x: abs(x - np.mean(x)),
    x=vector,
)
plant(
    "outer",
    "transposed",
    "transposed",
    "function(x, y) outer(x, y)",
    lambda x, y: np.outer(y, x),
    x=vector,
    y=vector,
)
plant(
    "square",
    "transposed",
    "transposed",
    "function(m) apply(m, 1, cumsum)",
    lambda m: np.cumsum(m, 1),
    m=matrices(st.just(3), st.just(3)),
)
plant("sort", "order option", "reverse order", "base::sort", lambda x: np.sort(x)[::-1], x=vector)
plant("unique", "order", "another order", "base::unique", lambda x: np.unique(x), x=vector)
plant(
    "fill",
    "order",
    "by row",
    "function(x) matrix(x, 2)",
    lambda x: np.reshape(x, (2, 3)),
    x=st.lists(number, min_size=6, max_size=6),
)
plant(
    "table",
    "order",
    "same names",
    "function(x) c(table(x))",
    lambda x: pd.Series(x).value_counts(),
    x=st.lists(st.sampled_from("abcde"), min_size=4),
)
plant(
    "cumsum",
    "shifted",
    "1 place later",
    "base::cumsum",
    lambda x: np.r_[0, np.cumsum(x)[:-1]],
    x=vector,
)
plant(
    "window",
    "shifted",
    "places later",
    "function(x, k) c(stats::filter(x, rep(1 / k, k)))",
    lambda x, k: pd.Series(x).rolling(k).mean(),
    x=st.lists(number, min_size=10),
    k=st.sampled_from([3, 5, 7]),
)
plant(
    "float32",
    "rounding",
    "single precision",
    "base::mean",
    lambda x: np.mean(np.float32(x)),
    x=vector,
)
plant(
    "float32-inputs",
    "rounding",
    "single precision",
    "base::sin",
    lambda x: math.sin(np.float32(x)),
    x=number,
)
plant(
    "decimals",
    "rounding",
    "rounded to 4 decimals",
    "stats::pnorm",
    lambda q: round(special.ndtr(q), 4),
    q=st.floats(-3, 3),
)
plant(
    "floor",
    "rounding",
    "rounded down to whole",
    "function(x, y) x / y",
    lambda x, y: x // y,
    x=number,
    y=positive,
)
plant(
    "last-bit",
    "rounding",
    "last digits",
    "function(x) exp(lgamma(x))",
    lambda x: special.gamma(x),
    Tolerance(),
    x=positive,
)
plant(
    "quantile",
    "option",
    "type = 6",
    "stats::quantile",
    lambda x, probs: np.quantile(x, probs, method="weibull"),
    hooks=BARE,
    x=vector,
    probs=st.floats(0, 1),
)
plant(
    "rank",
    "option",
    'ties.method = "min"',
    "base::rank",
    lambda x: stats.rankdata(x, "min"),
    x=st.lists(st.integers(0, 9), min_size=2),
)
plant(
    "welch",
    "option",
    "var.equal = TRUE",
    "stats::t.test",
    lambda x, y: stats.ttest_ind(x, y).pvalue,
    hooks=P_VALUE,
    x=distinct,
    y=distinct,
)
plant("na.rm", "option", "na.rm = TRUE", "stats::median", lambda x: np.nanmedian(x), x=with_gaps)
plant(
    "trim",
    "option",
    "trim = 0 in place of",
    "base::mean",
    lambda x, trim: np.mean(x),
    x=distinct,
    trim=st.floats(0, 0.4),
)
plant(
    "rate",
    "option",
    "1/rate for rate",
    "stats::pexp",
    lambda q, rate: stats.expon.cdf(q, scale=rate),
    q=st.floats(0, 3),
    rate=st.floats(0.2, 5),
)
plant(
    "median",
    "only-when",
    "the length of x is even",
    "stats::median",
    lambda x: np.sort(x)[len(x) // 2],
    x=vector,
)
plant(
    "ties",
    "only-when",
    "x has ties",
    "function(x) rank(x) / length(x)",
    lambda x: stats.rankdata(x, "dense") / len(x),
    x=st.lists(st.integers(0, 30), min_size=2),
)
plant(
    "branch",
    "only-when",
    "R takes the branch `length(x) > 8`",
    "function(x) if (length(x) > 8) mean(x) else median(x)",
    lambda x: np.median(x),
    x=distinct,
)
plant(
    "gaps",
    "only-when",
    "x has a missing value",
    "base::cummax",
    lambda x: np.fmax.accumulate(x),
    x=with_gaps,
)
plant(
    "negative",
    "only-when",
    "x is negative",
    "function(x) x %% 3",
    lambda x: math.fmod(x, 3),
    x=number,
)
plant(
    "raises",
    "only-when",
    "x has a missing value",
    "function(x) cumsum(x)",
    lambda x: np.cumsum(np.asarray_chkfinite(x)),
    x=with_gaps,
)
plant(
    "either",
    "only-when",
    "the input as a whole has a missing value",
    "function(x, y) mean(na.omit(x)) - mean(na.omit(y))",
    lambda x, y: np.mean(x) - np.mean(y),
    x=rs.samples(min_size=4, max_size=12),
    y=rs.samples(min_size=4, max_size=12),
)

# Nothing simple is true of these.
plant("none/median", "", "", "stats::median", lambda x: np.mean(x), x=vector)
plant("none/cos", "", "", "base::sin", lambda x: math.cos(x), x=number)
plant("none/zero", "", "", "stats::pnorm", lambda q: 0.0, q=number)
plant("none/ranks", "", "", "function(x) rank(x)", lambda x: np.argsort(x) + 1, x=distinct)
plant("none/detrend", "", "", "function(x) x - mean(x)", lambda x: signal.detrend(x), x=vector)
plant("none/spread", "", "", "stats::sd", lambda x: np.ptp(x) / 4, x=rs.samples(min_size=3))
plant("none/affine", "", "", "base::exp", lambda x: 2 * math.exp(x) + 1, x=st.floats(-5, 5))
