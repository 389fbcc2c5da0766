"""The counts method: against R's `optim`, and on simulated epidemics."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy.special import expit

from epiparity._kit.case_series import counts_for_r, dated, fit_results
from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.reporting import (
    COVERS,
    EVERY_FLAW,
    examples,
    new_cases,
    reported,
    share_covered,
    untidy,
)
from epiparity._kit.sides import BothSides, quietly
from epiparity._kit.strategies import powers_of_ten
from epiport import logistic
from rparity import Property, RFunction, Tolerance


def _fit(data: pd.DataFrame, **options: Any) -> dict[str, Any]:
    """No tolerance would suit a constant that may grow without bound, so those are inverted."""
    found = fit_results(logistic.fit, data, method="counts", **options)
    with np.errstate(divide="ignore", over="ignore"):
        results = {
            **{name: found[name] for name in ("a", "b")},
            "inverse_u0": 1 / found["u0"],
            "inverse_to_come": 1 / (1 + found["final_cases"] - found["confirmed"][-1]),
            "inverse_peak_day": 1 / (1 + found["peak_day"]),
            "confirmed": found["confirmed"],
        }
    return results | ({"k0": found["k0"][0], "deaths": found["deaths"]} if "k0" in found else {})


FIT = BothSides(
    _fit,
    RFunction("logistic_by_counts", source=R_SCRIPTS / "counts.R"),
    to_reference=partial(counts_for_r, columns=("confirmed", "deaths")),
)
SEARCHED = Tolerance(
    rtol=1e-3,
    relative_to="column",
    reason="a limit is a search within a search, from a dispersion found to five digits or so",
)


def _means(size: float, days: int, start: float, end: float, after: int = 0) -> Any:
    """The new cases of a wave whose share of `size` has the logits `start` to `end` over `days`."""
    rate = (end - start) / (days - 1)
    return size * np.diff(expit(start + rate * np.arange(-1, days + after)))


def _epidemic(rng: np.random.Generator, habit: str, scatter: str, size: float, seen: str) -> Any:
    """Synthetic. The true final size is the number of cases that the epidemic goes on to have."""
    days = int(rng.integers(56, 100) if habit == "weekly" else rng.integers(28, 80))
    start, end = rng.uniform(-6, -3), rng.uniform(*((-1.5, 0) if seen == "before" else (1, 5)))
    rate = (end - start) / (days - 1)
    new = new_cases(rng, _means(size, days, start, end, round(30 / rate)), scatter, habit)
    totals = np.ceil(size * expit(start - rate)) + np.cumsum(new)
    truth = {"a": rate, "peak_day": -start / rate, "final_cases": totals[-1]}
    return reported(rng, totals[:days], habit), truth | {"b": rate / size}


def _deadly_epidemic(
    rng: np.random.Generator, habit: str, scatter: str, size: float, seen: str
) -> Any:
    """With daily counts of deaths, which follow equation 6."""
    data, truth = _epidemic(rng, habit, scatter, size, seen)
    start = {"u0": size * expit(-truth["a"] * truth["peak_day"]), "k0": 0.02}
    totals = logistic.deaths(range(len(data)), a=truth["a"], b=truth["b"], v0=0, **start)
    new = new_cases(rng, np.diff(totals), scatter, "daily")
    return data.assign(deaths=np.append(0, np.cumsum(new))), truth | start


def coverage(
    name: str, runs: int, method: str | None, deaths: bool = False, **kind: Any
) -> Property:
    epidemic = _deadly_epidemic if deaths else _epidemic
    claim = partial(share_covered, epidemic=epidemic, runs=runs, method=method, **kind)
    return BothSides(quietly(logistic.fit)).give(name, claim, COVERS, basis="theory")


def _with_deaths(data: pd.DataFrame, share: float | None) -> pd.DataFrame:
    return data if share is None else data.assign(deaths=np.floor(share * data["confirmed"]))


_MEANS = st.builds(
    _means, powers_of_ten(2.7, 6), st.integers(15, 70), st.floats(-7, -2), st.floats(-1, 7)
) | st.builds(_means, st.just(1e5), st.integers(15, 70), st.floats(0, 3), st.floats(4, 7))
ANY_REPORTS = st.fixed_dictionaries(
    {"data": st.builds(_with_deaths, untidy(_MEANS), st.sampled_from([None, 0.03]))},
    optional={"decay": st.floats(0, 0.3)},
)

# Growth that speeds up and a fall that slows down put the best curve on either bound.
_BOUNDS = [
    {"data": _with_deaths(dated(confirmed=np.cumsum(np.round(new))), 0.03)}
    for new in (20 * np.exp(0.01 * np.arange(15) ** 2), 5000 / np.arange(5, 20))
]

_WAVES = [{"data": EVERY_FLAW}, *examples(_means(20_000, 42, -5, 2), ("gaps", "rhythm"))]

# R's searches are slow, so generated inputs are left to the deep suite.
checks = [FIT.agree("costa/counts/optim", None, SEARCHED, *_BOUNDS, *_WAVES)]
