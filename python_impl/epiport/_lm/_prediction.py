"""What a fit predicts, on its own rows or on new ones, and how surely."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._lm._arguments import by_row, check_weights
from epiport._lm._design import DesignRows
from epiport._lm._inference import t_interval
from epiport._lm._regression import Regression
from epiport._lm._table import Dataset
from epiport._parameters import Array


@np.errstate(divide="ignore", invalid="ignore")
def predictions(
    fit: Regression, new: Dataset | None, interval: str, level: float, weights: Any, se_fit: bool
) -> pd.DataFrame:
    """The column fit, then lwr and upr with an interval, then se.fit if it is asked for."""
    rows, offset = (fit.rows, fit.rows.offset) if new is None else _new_rows(fit, new)
    X = rows.matrix[:, fit.solution.kept]
    columns = {"fit": X @ fit.solution.coefficients + offset}
    if interval != "none" or se_fit:
        variance = np.sum((X @ fit.solution.root) ** 2, axis=1)
        if interval != "none":
            noise = 1 / _weights(fit, new, weights) if interval == "prediction" else 0
            error = fit.sigma * np.sqrt(variance + noise)
            columns["lwr"], columns["upr"] = t_interval(columns["fit"], error, fit.df, level)
        if se_fit:
            columns["se.fit"] = fit.sigma * np.sqrt(variance)
    return pd.DataFrame(columns, fit.index if new is None else new.frame.index)


def _new_rows(fit: Regression, new: Dataset) -> tuple[DesignRows, Array]:
    rows = fit.design.rows(new)
    if fit.rank < len(rows.names):
        warn("the fit has aliased terms, so predictions on new data may mislead")
    if "offset" not in fit.given:
        return rows, rows.offset
    if not isinstance(text := fit.given["offset"].given, str):
        raise InputError(
            "the fit's offset is a vector, so it is unknown on new data; "
            "fit with the name of a column as the offset"
        )
    return rows, rows.offset + by_row("offset", text, new).numbers


def _weights(fit: Regression, new: Dataset | None, weights: Any) -> Array:
    """The weights of the observations to come."""
    if weights is not None:
        data, rows = (fit.data, fit.rows.chosen) if new is None else (new, slice(None))
        if isinstance(weights, Real):
            weights = np.full(len(data), weights)
        return check_weights(by_row("weights", weights, data).numbers[rows])
    if "weights" in fit.given:
        assumed = "the variances of its own weights" if new is None else "constant variance"
        warn(f"the fit is weighted, and the prediction interval assumes {assumed}; pass weights=")
    return fit.weights if new is None else np.ones(len(new))
