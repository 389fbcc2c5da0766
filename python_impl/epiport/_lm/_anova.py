"""Tables of sums of squares: terms added in turn, terms dropped singly, and models compared."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._lm._formula import read_formula
from epiport._lm._inference import chi_squared_test, f_test
from epiport._lm._least_squares import solve, triangle_of
from epiport._lm._regression import Regression
from epiport._lm._update import updated
from epiport._parameters import Array, suggestion


@np.errstate(divide="ignore", invalid="ignore")
def sequential_table(fit: Regression) -> pd.DataFrame:
    """A term whose columns are all aliased has no row."""
    _warn_if_exact(fit)
    terms = fit.rows.terms[fit.solution.kept]
    listed = np.unique(terms[terms >= 0])
    df = np.array([*(np.sum(terms == term) for term in listed), fit.df])
    added = (np.sum(fit.solution.effects[terms == term] ** 2) for term in listed)
    squares = np.array([*added, fit.residual_sum])
    F, p = f_test(squares, df, fit.sigma**2, fit.df)
    F[-1] = p[-1] = np.nan
    labels = fit.formula.term_labels
    columns = {"Df": df, "Sum Sq": squares, "Mean Sq": squares / df, "F value": F, "Pr(>F)": p}
    return pd.DataFrame(columns, [*(labels[term] for term in listed), "Residuals"])


@np.errstate(divide="ignore", invalid="ignore")
def comparison_table(fits: Sequence[Regression], test: str) -> pd.DataFrame:
    """Each model against the one before it, with the variance of the largest."""
    if len(responses := {fit.formula.labels[0] for fit in fits}) > 1:
        raise InputError(f"the models must have one response, got {sorted(responses)}")
    if len(set(sizes := [len(fit.response) for fit in fits])) > 1:
        raise InputError(
            f"the models must be fitted to the same rows, got {sizes} rows; "
            "leave out first the rows with a missing value in any of them"
        )
    if not all(np.array_equal(fit.response, fits[0].response) for fit in fits):
        warn("the models were fitted to different data, so the tests do not compare them")
    largest = min(fits, key=lambda fit: fit.df)
    _warn_if_exact(largest)
    left, residual = np.array([fit.df for fit in fits]), np.array([x.residual_sum for x in fits])
    df, squares = (np.append(np.nan, x[:-1] - x[1:]) for x in (left, residual))
    columns = {"Res.Df": left, "RSS": residual, "Df": df, "Sum of Sq": squares}
    # A step to a smaller model is tested as the step back; one between equals has no test.
    gained = np.where((df != 0) & (squares * df >= 0), np.abs(squares), np.nan)
    if test == "F":
        columns["F"], columns["Pr(>F)"] = f_test(gained, np.abs(df), largest.sigma**2, largest.df)
    elif test == "Chisq":
        columns["Pr(>Chi)"] = chi_squared_test(gained / largest.sigma**2, np.abs(df))
    return pd.DataFrame(columns, pd.RangeIndex(1, len(fits) + 1))


@np.errstate(divide="ignore", invalid="ignore")
def deletion_table(
    fit: Regression, scope: Sequence[str] | None, test: str, k: float
) -> pd.DataFrame:
    _warn_if_exact(fit)
    terms, n = _droppable(fit, scope), len(fit.response)  # R counts rows of weight 0 here
    smaller = [(fit.rank, fit.residual_sum), *(_without(fit, term) for term in terms)]
    rank, residual = np.array(smaller).T
    df, squares = fit.rank - rank, residual - fit.residual_sum
    df[0] = squares[0] = np.nan
    aic = n * np.log(residual / n) + k * rank
    columns: dict[str, Array] = {"Df": df, "Sum of Sq": squares, "RSS": residual, "AIC": aic}
    tested = np.where(df > 0, df, np.nan)
    if test == "F":
        columns["F value"], columns["Pr(>F)"] = f_test(squares, tested, fit.sigma**2, fit.df)
    elif test == "Chisq":
        columns["Pr(>Chi)"] = chi_squared_test(n * np.log(residual / fit.residual_sum), tested)
    labels = fit.formula.term_labels
    return pd.DataFrame(columns, ["<none>", *(labels[term] for term in terms)])


def _droppable(fit: Regression, scope: Sequence[str] | None) -> list[int]:
    """By default the terms that are part of no interaction."""
    labels, terms = fit.formula.term_labels, [set(term) for term in fit.formula.terms]
    if scope is None:
        return [i for i, term in enumerate(terms) if not any(term < other for other in terms)]
    if isinstance(scope, str) and "~" in scope and scope not in labels:
        scope = read_formula(updated(fit.formula, scope), ()).term_labels
    names = list(scope) if pd.api.types.is_list_like(scope) else [str(scope)]
    for name in names:
        if name not in labels:
            hint = suggestion(str(name), labels)
            raise InputError(f"scope must name terms among {labels}, got {name!r}{hint}")
    return [labels.index(name) for name in names]


def _without(fit: Regression, term: int) -> tuple[int, float]:
    """The rank and the residual sum. The triangle has the sums of squares of the data."""
    X, y = fit.triangle[:, :-1][:, fit.rows.terms != term], fit.triangle[:, -1]
    smaller = solve(X, y, triangle_of(X, y))
    rank = len(smaller.kept)
    return rank, fit.residual_sum if rank == fit.rank else smaller.residual_sum


def _warn_if_exact(fit: Regression) -> None:
    if fit.is_exact:
        warn("the fit is exact, so its tests are only rounding error")
