"""The printed summary of a linear model, character for character as in R."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epiport._lm._printing import (
    format_numbers,
    format_p_values,
    format_statistic,
    named_vector,
    table,
)
from epiport._lm._syntax import Call, deparse
from epiport._parameters import Array

if TYPE_CHECKING:
    from epiport._lm._linear_model import LinearModel

_DIGITS = 4
_STARS = {0.001: "***", 0.01: "**", 0.05: "*", 0.1: "."}
_LEGEND = "Signif. codes:  0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1"


class _Printout(str):
    """Text that shows as itself at a prompt, as in R."""

    __repr__ = str.__str__


def summary_text(fit: "LinearModel", call: Call, weights: Array, df_model: int) -> str:
    # With no coefficient, R prints a count that includes rows of weight 0, and no omitted rows.
    df, omitted = (fit.df_residual, fit.omitted) if fit.rank else (len(weights), 0)
    parts = (
        ["Call:", call_text(call)],
        _residuals(fit, weights, df),
        _coefficients(fit),
        _overall(fit, df_model, df, omitted),
    )
    return _Printout("\n" + "".join("\n".join(part) + "\n\n" for part in parts))


def call_text(call: Call) -> str:
    return deparse(call, break_after=60)


def percent_labels(level: float) -> list[str]:
    """The headings of an interval's two limits, such as "2.5 %" and "97.5 %"."""
    tail = (1 - level) / 2
    percents = (100 * tail, 100 * (1 - tail))
    rounded = (np.format_float_positional(p, 3, fractional=False, trim="-") for p in percents)
    decimals = max(len(text.partition(".")[2]) for text in rounded)
    return [f"{p:.{decimals}f} %" for p in percents]


def _residuals(fit: "LinearModel", weights: Array, df: int) -> Iterator[str]:
    yield "Weighted Residuals:" if np.ptp(weights) else "Residuals:"
    residuals = fit.residuals * np.sqrt(weights)
    if df > 5:
        quartiles = np.quantile(residuals, [0, 0.25, 0.5, 0.75, 1]).tolist()
        largest = max(map(abs, quartiles)) or 1
        decimals = max(0, math.floor(_DIGITS + 1.5 - math.log10(largest)))
        cells = format_numbers([round(q, decimals) for q in quartiles], _DIGITS)
        yield from named_vector(["Min", "1Q", "Median", "3Q", "Max"], cells)
    elif df:
        yield from named_vector(_row_names(residuals.index), format_numbers(residuals, _DIGITS))
    else:
        yield f"ALL {fit.rank} residuals are 0: no residual degrees of freedom!"


def _row_names(index: pd.Index) -> list[str]:
    """Rows that pandas numbered from 0 are numbered from 1, as R would have them."""
    numbered = index.name is None and pd.api.types.is_integer_dtype(index)
    return [str(label + 1 if numbered else label) for label in index]


def _coefficients(fit: "LinearModel") -> Iterator[str]:
    if fit.coefficients.empty:
        yield "No Coefficients"
        return
    aliased = fit.coefficients.isna().to_numpy()
    note = f" ({aliased.sum()} not defined because of singularities)" if aliased.any() else ""
    yield f"Coefficients:{note}"
    p_values = fit.p_values.tolist()
    sizes = _format_sizes([*fit.coefficients, *fit.std_errors])
    cells = {
        "Estimate": sizes[: len(aliased)],
        "Std. Error": sizes[len(aliased) :],
        "t value": format_numbers([round(t, _DIGITS - 1) for t in fit.t_values], _DIGITS),
        "Pr(>|t|)": format_p_values(p_values, _DIGITS - 1),
    }
    # Estimates and their errors are padded to one width, as they share one notation.
    width = max(len(size) for size in sizes if size != "NaN") if fit.rank else 0
    cells["Estimate"] = [cell.rjust(width) for cell in cells["Estimate"]]
    cells["Std. Error"] = [cell.rjust(width) for cell in cells["Std. Error"]]
    columns = [[heading, *np.where(aliased, "NA", cell)] for heading, cell in cells.items()]
    starred = any(p < max(_STARS) for p in p_values)
    if starred:
        stars = [next((s for limit, s in _STARS.items() if p <= limit), " ") for p in p_values]
        columns.append(["", *(s.ljust(max(map(len, stars))) for s in stars)])
    yield from table(list(fit.coefficients.index), columns)
    if starred:
        yield from ("---", _LEGEND)


def _format_sizes(values: list[float]) -> list[str]:
    """Rounded to where the smallest has four digits, though to one decimal at least."""
    smallest = min((abs(x) for x in values if x and math.isfinite(x)), default=1)
    decimals = max(1, _DIGITS - 1 - math.floor(math.log10(smallest)))
    return format_numbers([round(x, decimals) for x in values], _DIGITS)


def _overall(fit: "LinearModel", df_model: int, df: int, omitted: int) -> Iterator[str]:
    (sigma,) = format_numbers([float(f"{fit.sigma:.{_DIGITS}g}")], 7)
    yield f"Residual standard error: {sigma} on {df} degrees of freedom"
    if omitted:
        rows = "observation" if omitted == 1 else "observations"
        yield f"  ({omitted} {rows} deleted due to missingness)"
    if df_model:
        yield (
            f"Multiple R-squared:  {format_statistic(fit.r_squared)},\t"
            f"Adjusted R-squared:  {format_statistic(fit.adj_r_squared)} "
        )
        p_value = format_p_values([fit.f_p_value], _DIGITS)[0].replace("NaN", "NA")
        yield (
            f"F-statistic: {format_statistic(fit.f_statistic)} on {df_model} and "
            f"{df} DF,  p-value: {p_value}"
        )
