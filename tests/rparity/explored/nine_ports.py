"""Nine ports with one mistake each, the same ports mended, and the inputs a user might write."""

import math

import numpy as np
from hypothesis import strategies as st
from scipy import stats

CENTRE = "centre <- function(x) if (length(x) >= 30) mean(x, trim = 0.1) else median(x)\n"


def wrong_mean(x, trim=0):
    return np.mean(x)


def mean(x, trim=0):
    if np.isnan(x).any():  # an old SciPy would trim the NaN away
        return np.nan
    return np.median(x) if trim >= 0.5 else stats.trim_mean(x, trim)


def wrong_quantile(x, probs, type=7):
    return np.quantile(x, probs, method={7: "linear", 6: "hazen"}[type])


def quantile(x, probs, type=7):
    probs = np.asarray(probs, float)  # NumPy 1.25 gives the largest value for the integer 0
    return np.quantile(x, probs, method={7: "linear", 6: "weibull"}[type])


def wrong_signed_rank(x):
    return signed_rank(x, below=math.inf)


def signed_rank(x, *, below=50):
    x = np.asarray(x, float)
    x = x[~np.isnan(x)]
    if len(set(np.abs(x))) < len(x) or not x.all():
        raise ValueError("ties and zeros are treated differently from one R to the next")
    return stats.wilcoxon(x, method="exact" if len(x) < below else "approx", correction=True).pvalue


def wrong_ks(x, y):
    return ks(x, y, below=math.inf)


def ks(x, y, *, below=100):
    x = np.asarray(x, float)
    x = x[~np.isnan(x)]
    if not isinstance(y, str) or y != "pnorm" or len(set(x)) < len(x):
        raise ValueError("only a sample without ties, against the normal law")
    return stats.kstest(x, "norm", method="exact" if len(x) < below else "asymp").pvalue


def wrong_centre(x):
    return np.median(x)


def centre(x):
    return mean(x, 0.1) if len(x) >= 30 else np.median(x)


def wrong_pnorm(q, log_p):
    return np.log(stats.norm.cdf(q)) if log_p else stats.norm.cdf(q)


def pnorm(q, log_p):
    return stats.norm.logcdf(q) if log_p else stats.norm.cdf(q)


def wrong_rounded(x):
    return math.floor(x + 0.5)


def rounded(x):
    return round(x)


def wrong_median(x):
    return np.nanmedian(x)


def median(x):
    return np.median(x)


def wrong_cummax(x):
    return np.fmax.accumulate(x)


def cummax(x):
    return np.maximum.accumulate(x)


number = st.floats(-1e3, 1e3)
vector = st.lists(number, min_size=1)
CASES = {
    "mean": ("base::mean", {"x": vector}),
    "quantile": ("stats::quantile", {"x": vector, "probs": st.floats(0, 1)}),
    "signed_rank": (
        "stats::wilcox.test",
        {"x": st.lists(st.integers(-1000, 1000).filter(bool), min_size=3, unique_by=abs)},
    ),
    "ks": (
        "stats::ks.test",
        {"x": st.lists(st.floats(-3, 3), min_size=3, unique=True), "y": st.just("pnorm")},
    ),
    "centre": ("centre", {"x": vector}),
    "pnorm": ("stats::pnorm", {"q": st.floats(-10, 10), "log_p": st.just(True)}),
    "rounded": ("base::round", {"x": number}),
    "median": ("stats::median", {"x": vector}),
    "cummax": ("base::cummax", {"x": st.lists(st.floats(), min_size=1)}),
}
