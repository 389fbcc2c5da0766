"""The fit, against R's `nls` and NIST's certified logistic regression."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy.special import expit, stdtrit

from epiparity._case_series import counts_for_r, fit_results
from epiparity._locations import data_file, without_data
from epiparity.costa._curves import PAPER, in_r
from epiparity.lm._nist import read_dataset
from epiport import logistic
from rparity import Check, KnownDifference, Property, Tolerance

Run = Callable[..., Any]


def ministry_series() -> pd.DataFrame:
    """Brazil's counts over the paper's period, from the real data."""
    columns = {"data": "date", "casosAcumulado": "confirmed", "obitosAcumulado": "deaths"}
    path = data_file("cases/ms_brazil_national.csv")
    table = pd.read_csv(str(path), usecols=list(columns), parse_dates=["data"])
    return table.rename(columns=columns).set_index("date")[
        PAPER["first_day"] : PAPER["last_day_of_data"]
    ]


def _fit(data: pd.DataFrame, **options: Any) -> dict[str, Any]:
    found = fit_results(logistic.fit, data, **options)
    for checked_elsewhere in ("peak_daily_cases", "final_deaths"):  # in costa/peaks-and-limits
        found.pop(checked_elsewhere, None)
    # The final size itself is unbounded as b nears 0, so no tolerance would suit it.
    found["inverse_final_cases"] = 1 / found.pop("final_cases")[[0, 2, 1]]
    return found


_counts_for_r = partial(counts_for_r, columns=("confirmed", "deaths"))


@st.composite
def _outbreaks(draw: st.DrawFn) -> pd.DataFrame:
    """Synthetic: Poisson cases about a logistic curve, seen until before or after its peak."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    days = np.arange(draw(st.integers(12, 40)))
    start, end = draw(st.floats(-6, -2)), draw(st.floats(-0.5, 6))
    totals = 10 ** draw(st.floats(3.5, 7)) * expit(np.linspace(start, end, len(days)))
    new_cases = 1 + rng.poisson(np.diff(totals, prepend=0) * rng.gamma(20, 1 / 20, len(days)))
    counts = np.cumsum([new_cases, rng.binomial(new_cases, 0.05)], axis=1).astype(float)
    counts[:, 4:-1][:, rng.random(len(days) - 5) < draw(st.sampled_from([0, 0.2]))] = np.nan
    dates = pd.date_range("2020-03-01", periods=len(days))
    return pd.DataFrame({"date": dates, "confirmed": counts[0], "deaths": counts[1]})


_NLS = Tolerance(
    rtol=1e-5,
    relative_to="column",
    reason="nls stops when the sum of squares does, which leaves about half the digits",
)
_fit_check = partial(
    Check, reference=in_r("fit_logistic"), port=_fit, tolerance=_NLS, to_reference=_counts_for_r
)


def verify_fit(data: pd.DataFrame, **options: Any) -> list[Check]:
    """Checks that repeat ``epiport.logistic.fit(data, **options)`` with R's `nls`."""
    return [_fit_check("fit/logistic", examples=[{"data": data, **options}], record=False)]


def _on_real_data(name: str, claim: Run, tolerance: Tolerance, basis: str) -> Property:
    return Property(
        name,
        claim,
        tolerance=tolerance,
        port=_fit,
        reference=in_r("fit_logistic"),
        to_reference=_counts_for_r,
        basis=basis,
        examples=[{}],
        skip=without_data(),
    )


def _rat42(run: Run) -> Any:
    """NIST's b1/(1 + exp(b2 − b3·x)) is equation 5 with b1 = a/b and b3 = a."""
    table, certified = read_dataset("Rat42")
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(table["x"], unit="D")
    fit = run(data=pd.DataFrame({"date": dates, "confirmed": table["y"]}), free_start=True)
    (a, _, a_high), (inverse, _, inverse_high) = fit["a"], fit["inverse_final_cases"]
    b2 = np.log(1 / (inverse * fit["u0"][0]) - 1) + a * table["x"][0]
    errors = np.array([(inverse_high - inverse) / inverse**2, a_high - a]) / stdtrit(6, 0.975)
    found = [1 / inverse, b2, a, *errors]
    return found, [*certified["coefficients"], *certified["std_errors"][[0, 2]]]


def _ministry_start(run: Run) -> Any:
    fit = run(data=ministry_series())
    return [fit["confirmed"][0], fit["deaths"][0]], [PAPER["constants"][x] for x in ("u0", "v0")]


def _ministry_constants(expected: dict[str, float]) -> Run:
    def claim(run: Run) -> Any:
        fit = run(data=ministry_series())
        return {name: float(f"{fit[name][0]:.5g}") for name in "ab"}, expected

    return claim


checks = [
    _fit_check(
        "costa/fit",
        inputs=st.fixed_dictionaries(
            {"data": _outbreaks(), "free_start": st.booleans()},
            optional={"decay": st.floats(0, 0.3)},
        ),
    ),
    _on_real_data(
        "costa/fit/nist-Rat42",
        _rat42,
        Tolerance(rtol=1e-7, reason="nls stops with about half the digits; NIST certifies 11"),
        "recorded",
    ),
    _on_real_data(
        "costa/fit/ministry",
        _ministry_constants({"a": 0.16145, "b": 1.8686e-6}),
        Tolerance(reason="rounded to five digits, then equal"),
        "recorded",
    ),
    _on_real_data(
        "costa/paper/first-counts",
        _ministry_start,
        Tolerance(atol=1e-9, reason="the curves start at the counts"),
        "paper",
    ),
    KnownDifference(
        "costa/erratum/best-fit",
        _on_real_data(
            "costa/paper/constants",
            _ministry_constants({name: PAPER["constants"][name] for name in "ab"}),
            Tolerance(rtol=0.01, reason="printed to two or three digits"),
            "paper",
        ),
        {},
        reason="the paper's best fit, a = 0.135, is not that of least squares, a = 0.16145",
        size=(0.0264, 0.0265),
    ),
]
