"""The printed summary of a linear model, character for character as in R."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from epiport._lm._printing import (
    format_numbers,
    format_p_values,
    format_statistic,
    named_vector,
    table,
)
from epiport._lm._syntax import CallNode, deparse
from epiport._parameters import Array
from epiport._text.wording import plural

_DIGITS = 4
_STARS = {0.001: "***", 0.01: "**", 0.05: "*", 0.1: "."}
_LEGEND = "Signif. codes:  0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1"


class _Printout(str):
    """Text that shows as itself at a prompt, as in R."""

    __repr__ = str.__str__


def summary_text(call: CallNode, *parts: Iterable[str]) -> str:
    """The call, and then the lines of each part."""
    blocks = (["Call:", call_text(call)], *parts)
    return _Printout("\n" + "".join("\n".join(block) + "\n\n" for block in blocks))


def call_text(call: CallNode) -> str:
    return deparse(call, break_after=60)


def percent_labels(level: float) -> list[str]:
    """The headings of an interval's two limits, such as "2.5 %" and "97.5 %"."""
    tail = (1 - level) / 2
    percents = (100 * tail, 100 * (1 - tail))
    rounded = (np.format_float_positional(p, 3, fractional=False, trim="-") for p in percents)
    decimals = max(len(text.partition(".")[2]) for text in rounded)
    return [f"{p:.{decimals}f} %" for p in percents]


def residual_lines(residuals: pd.Series, weights: Array, df: int, rank: int) -> Iterator[str]:
    yield "Weighted Residuals:" if np.ptp(weights) else "Residuals:"
    residuals = residuals.where(weights > 0, 0) * np.sqrt(weights)
    if df > 5:
        quartiles = np.quantile(residuals, [0, 0.25, 0.5, 0.75, 1]).tolist()
        largest = max(map(abs, quartiles)) or 1
        decimals = max(0, math.floor(_DIGITS + 1.5 - math.log10(largest)))
        cells = format_numbers([round(q, decimals) for q in quartiles], _DIGITS)
        yield from named_vector(["Min", "1Q", "Median", "3Q", "Max"], cells)
    elif df:
        yield from named_vector(_row_names(residuals.index), format_numbers(residuals, _DIGITS))
    else:
        yield f"ALL {rank} residuals are 0: no residual degrees of freedom!"


def _row_names(index: pd.Index) -> list[str]:
    """Rows that pandas numbered from 0 are numbered from 1, as R would have them."""
    numbered = index.name is None and pd.api.types.is_integer_dtype(index)
    return [str(label + 1 if numbered else label) for label in index]


def coefficient_lines(
    estimates: pd.Series, errors: pd.Series, t_values: pd.Series, p_values: list[float]
) -> Iterator[str]:
    if estimates.empty:
        yield "No Coefficients"
        return
    aliased = estimates.isna().to_numpy()
    note = f" ({aliased.sum()} not defined because of singularities)" if aliased.any() else ""
    yield f"Coefficients:{note}"
    sizes = _format_sizes([*estimates, *errors])
    cells = {
        "Estimate": sizes[: len(aliased)],
        "Std. Error": sizes[len(aliased) :],
        "t value": format_numbers([round(t, _DIGITS - 1) for t in t_values], _DIGITS),
        "Pr(>|t|)": format_p_values(p_values, _DIGITS - 1),
    }
    # Estimates and their errors are padded to one width, as they share one notation.
    width = max(len(size) for size in sizes if size != "NaN") if not aliased.all() else 0
    cells["Estimate"] = [cell.rjust(width) for cell in cells["Estimate"]]
    cells["Std. Error"] = [cell.rjust(width) for cell in cells["Std. Error"]]
    columns = [[heading, *np.where(aliased, "NA", cell)] for heading, cell in cells.items()]
    starred = any(p < max(_STARS) for p in p_values)
    if starred:
        stars = [next((s for limit, s in _STARS.items() if p <= limit), " ") for p in p_values]
        columns.append(["", *(s.ljust(max(map(len, stars))) for s in stars)])
    yield from table(list(estimates.index), columns)
    if starred:
        yield from ("---", _LEGEND)


def _format_sizes(values: list[float]) -> list[str]:
    """Rounded to where the smallest has four digits, though to one decimal at least."""
    smallest = min((abs(x) for x in values if x and math.isfinite(x)), default=1)
    decimals = max(1, _DIGITS - 1 - math.floor(math.log10(smallest)))
    return format_numbers([round(x, decimals) for x in values], _DIGITS)


def error_lines(sigma: float, df: int, omitted: int) -> Iterator[str]:
    (shown,) = format_numbers([float(f"{sigma:.{_DIGITS}g}")], 7)
    yield f"Residual standard error: {shown} on {df} degrees of freedom"
    if omitted:
        yield f"  ({omitted} {plural('observation', omitted)} deleted due to missingness)"


def goodness_lines(goodness: Sequence[float], df_model: int, df: int) -> Iterator[str]:
    """`goodness` is R², adjusted R², F and its p-value."""
    if df_model:
        r_squared, adjusted, F = map(format_statistic, goodness[:3])
        p_value = format_p_values(goodness[3:], _DIGITS)[0].replace("NaN", "NA")
        yield f"Multiple R-squared:  {r_squared},\tAdjusted R-squared:  {adjusted} "
        yield f"F-statistic: {F} on {df_model} and {df} DF,  p-value: {p_value}"
