"""Predicting from one day after another, and scoring each prediction against what followed."""

import warnings
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from epiport import DataWarning, Fit, InputError, SolverError, growth, logistic, sirm
from maintenance.backtest.places import COUNTRIES, cases_of

DAYS = 14
MOST_ERROR = 0.85
COVERAGE = 0.72, 0.88
GROUPS = "countries", "in Brazil"
_WEEK = 7
_FIRST_ORIGIN = 28
# After a quieter week the baseline is near 0, and any other guess beats it.
_FEWEST_CASES = 10

# Each model's fit to the counts known so far. SIRM's predictions use the rows before `start` too,
# so it only saves time.
MODELS: dict[str, Callable[[pd.DataFrame, float], Fit]] = {
    "sirm": lambda known, size: sirm.fit(known, population=size, start=known.index[-_FIRST_ORIGIN]),
    "growth": lambda known, _: growth.fit(known.tail(4 * _WEEK), method="counts"),
    "logistic": lambda known, _: logistic.fit(known.tail(12 * _WEEK), method="counts"),
}


def trials(model: str, places: Iterable[str], every: int) -> pd.DataFrame:
    """A row for each prediction, made `every` so many days, in new cases over the next `DAYS`.

    Its own columns are NaN where the model could not be fitted.
    """
    rows = []
    for place in places:
        cases, population = cases_of(place)
        total = cases["confirmed"].to_numpy()
        for day in range(_FIRST_ORIGIN, len(total) - DAYS, every):
            week, seen = total[day] - total[day - _WEEK], total[day + DAYS] - total[day]
            if week >= _FEWEST_CASES and seen >= 0:
                row = {
                    "group": GROUPS[place not in COUNTRIES],
                    "place": place,
                    "origin": cases.index[day],
                    "seen": seen,
                    "baseline": week * DAYS / _WEEK,
                }
                rows.append(row | _predicted(model, cases.iloc[: day + 1], population))
    return pd.DataFrame(rows)


def _predicted(model: str, known: pd.DataFrame, population: float) -> dict[str, float]:
    names = ["predicted", "low80", "high80", "low95", "high95"]
    try:
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            fit = MODELS[model](known, population)
            usual, wide = (fit.predict(DAYS, level).to_numpy()[-1] for level in (0.8, 0.95))
    except (InputError, SolverError):
        return dict.fromkeys(names, np.nan)
    return dict(zip(names, np.append(usual, wide[1:]) - known["confirmed"].iloc[-1], strict=True))


def score(table: pd.DataFrame) -> dict[str, float]:
    """The mean absolute errors of log(1 + new cases), their ratio, and the intervals' coverage."""
    made = table.dropna()
    error, baseline = (
        np.abs(np.log1p(made[name]) - np.log1p(made["seen"])).mean()
        for name in ("predicted", "baseline")
    )
    return {
        "predictions": len(made),
        "not fitted": len(table) - len(made),
        "error": error,
        "baseline": baseline,
        "ratio": error / baseline,
        **{
            f"{x}%": made["seen"].between(made[f"low{x}"], made[f"high{x}"]).mean()
            for x in (80, 95)
        },
    }


def missed_targets(table: pd.DataFrame) -> list[str]:
    """SIRM's targets: the ratio of errors in the countries, and the coverage in each group."""
    missed = []
    for group in GROUPS:
        found = score(table[table["group"] == group])
        if found["not fitted"]:
            missed.append(f"{group}: {found['not fitted']} fits failed")
        if group == "countries" and not found["ratio"] <= MOST_ERROR:
            missed.append(f"{group}: the error is {found['ratio']:.3f} of the baseline's")
        if not COVERAGE[0] <= found["80%"] <= COVERAGE[1]:
            missed.append(f"{group}: the 80% interval covers {found['80%']:.1%}")
    return missed
