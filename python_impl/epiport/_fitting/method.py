"""Choosing between a paper's own method and the counts method."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from epiport._errors import DataWarning, InputError, SolverError
from epiport._fitting.curve_fit import CurveFit
from epiport._fitting.series import Date, daily_series, from_first_case, warn_of_flaws
from epiport._parameters import check_choice

F = TypeVar("F", bound=CurveFit)


def fit_by_method(
    data: pd.DataFrame,
    method: str | None,
    columns: list[str],
    start: Date | None,
    *,
    published: Callable[[pd.DataFrame], F],
    counts: Callable[[pd.DataFrame], F],
    objection: Callable[[F, F], str | None],
) -> F:
    """Fit the `columns` of `data` by `method`, or else by the published one if it holds.

    `objection(published, counts)` names an assumption of the paper that the data break, if any.
    """
    if method is not None:
        check_choice(method, ("counts", "published"), "method")
    series = daily_series(data, start).filter(columns)
    changes: dict[str, Any]
    by_counts = _attempt(counts, series)
    by_paper = (
        by_counts
        if method == "counts"
        else _attempt(lambda x: published(from_first_case(x)), series)
    )
    if isinstance(by_counts, Exception):
        if isinstance(by_paper, Exception):
            raise by_paper
        chosen, changes = by_paper, {"cautions": (*by_paper.cautions, *_late(series, by_counts))}
    elif method == "counts":
        chosen, changes = by_counts, {}
    elif isinstance(by_paper, Exception):
        if method:
            raise by_paper
        chosen, changes = by_counts, {"reason": "it finds no curve that fits the totals"}
    elif (reason := _zeros(series) or objection(by_paper, by_counts)) and not method:
        chosen, changes = by_counts, {"reason": reason}
    else:
        chosen, changes = by_paper, {"by_counts": by_counts}
        if reason:
            unsuited = f"the published method does not suit these data, as {reason}"
            changes["cautions"] = (*by_paper.cautions, unsuited)
    if chosen is by_counts:
        warn_of_flaws(series, gaps="the next count covers the gap", falls="taken as a correction")
    else:
        warn_of_flaws(series)
    return replace(chosen, **changes)  # a new fit gives its cautions as warnings


def _zeros(series: pd.DataFrame) -> str | None:
    return None if series["confirmed"].iloc[0] else "it leaves out the days before the first case"


def _late(series: pd.DataFrame, error: Exception) -> list[str]:
    """The one assumption that can be checked without the counts method."""
    first, last = series["confirmed"].iloc[[0, -1]]
    if first < 2 * (last - first):
        return []
    return [f"the published method does not suit a total that was already high, and {error}"]


def _attempt(fit: Callable[[pd.DataFrame], F], series: pd.DataFrame) -> F | Exception:
    try:
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            return fit(series)
    except (InputError, SolverError) as error:
        return error
