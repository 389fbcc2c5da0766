"""What each public strategy draws, once its arguments have been checked."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from numpy.typing import NDArray

from rparity._synthetic.numbers import Numbers, numbers_for, with_na
from rparity._synthetic.rows import Rows

Sizes: TypeAlias = tuple[int, int]  # the fewest and the most

_USUAL_LEVELS = np.array([0.5, 0.25, 0.75, 0.1, 0.9, 0.05, 0.95, 0.025, 0.975, 0.01, 0.99])


@st.composite
def samples(draw: st.DrawFn, sizes: Sizes, allowed: Numbers) -> NDArray[np.float64]:
    return _table(Rows(draw, *sizes), (1, 1), allowed)[:, 0]


@st.composite
def paired_samples(
    draw: st.DrawFn, sizes: Sizes, allowed: Numbers, names: list[str], others: st.SearchStrategy
) -> Any:
    columns = _table(Rows(draw, *sizes), (len(names), len(names)), allowed).T
    return dict(zip(names, map(np.copy, columns), strict=True)) | draw(others)


def _table(rows: Rows, widths: Sizes, allowed: Numbers) -> NDArray[np.float64]:
    fewest, most = widths
    columns = rows.pick(np.linspace(fewest, most + 0.999, 48).astype(int).tolist())
    values = numbers_for(rows, allowed, columns)
    return with_na(values, rows.rare("na", allowed.na, columns))


@st.composite
def probabilities(
    draw: st.DrawFn, sizes: Sizes | None, ends: bool, tails: bool, na: bool, sum_to_one: bool
) -> Any:
    """Without `sizes`, a float in place of an array."""
    rows = Rows(draw, *sizes or (1, 1), choices=9)
    values = numbers_for(rows, Numbers(low=0.001, high=0.999, ties=True, na=na, outliers=False))
    lots, upper = rows.uniform("which"), rows.uniform("upper") < 0.4
    usual = _USUAL_LEVELS[(lots * len(_USUAL_LEVELS)).astype(int)]
    # No double lies between 1 - 1e-16 and 1, but there are many just above 0.
    tail = np.where(upper, 1 - 10 ** -np.ceil(3 + 12 * lots), 10 ** -np.ceil(3 + 297 * lots**3))
    special = [("usual", True, usual), ("tails", tails, tail), ("ends", ends, upper)]
    for purpose, allowed, replacement in special:
        values = np.where(rows.rare(purpose, allowed), replacement, values)
    if sum_to_one:
        values = values / values.sum() if values.any() else np.full_like(values, 1 / len(values))
        if not ends:  # beside 1e-300, any other value rounds to 1
            values = np.minimum(values, np.nextafter(1, 0))
    values = with_na(values, rows.rare("na", na))[:, 0]
    return values if sizes else values.item()


@st.composite
def matrices(draw: st.DrawFn, heights: Sizes, widths: Sizes, kind: str, allowed: Numbers) -> Any:
    rows = Rows(draw, *heights)
    if kind == "any":
        return _table(rows, widths, allowed)
    size = len(rows)
    values = numbers_for(rows, allowed, size)
    if kind == "positive_definite":
        # The ridge holds the condition number to about 100 times the size.
        product = np.einsum("ik,jk->ij", values, values)
        values = product + np.eye(size) * (product.max() / 100 or 1)
    missing = rows.rare("na", allowed.na and kind != "positive_definite", size)
    if kind == "square":
        return with_na(values, missing)
    return with_na(np.where(np.tri(size, dtype=bool), values, values.T), missing | missing.T)


@st.composite
def model_frames(
    draw: st.DrawFn,
    sizes: Sizes,
    response: str,
    numeric: Sequence[str],
    factors: Sequence[str],
    weights: str | None,
    family: str,
    allowed: Numbers,
) -> pd.DataFrame:
    rows = Rows(draw, *sizes, choices=10 + len(numeric) + 3 * len(factors))
    numbers = numbers_for(rows, allowed, len(numeric))
    groups = [_factor(rows, name) for name in factors]
    signal = np.zeros(len(rows))
    for predictor in [*numbers.T, *(group.codes for group in groups)]:
        if spread := predictor.std():
            slope = rows.pick([1, 0, -1, 0.5])
            signal += slope * (predictor - predictor.mean()) / spread
    outcome = _response(rows, signal, family, allowed)
    missing = rows.rare("na", allowed.na, 1 + len(numeric) + len(factors)).T
    columns: dict[str, Any] = {}
    for name, values in zip([response, *numeric], [outcome, *numbers.T], strict=True):
        columns[name] = with_na(values, missing[len(columns)])
    for name, group in zip(factors, groups, strict=True):
        group[missing[len(columns)]] = None
        columns[name] = group
    if weights is not None:
        columns[weights] = np.ceil(rows.uniform("weights")[:, 0] * 10) / 2
    return pd.DataFrame(columns)


def _factor(rows: Rows, name: str) -> "pd.Categorical[Any]":
    """Two to four levels of unequal sizes, each of which occurs twice or more."""
    count = min(rows.pick([2, 3, 4]), len(rows) // 2)
    codes = (rows.uniform(f"level of {name}")[:, 0] ** 1.5 * count).astype(int)
    reserved = np.argsort(rows.uniform(f"reserved in {name}")[:, 0])[: 2 * count]
    codes[reserved] = np.arange(2 * count) % count
    levels = list("abcd"[:count])
    # A port that sorts the levels itself gets another baseline than R.
    return pd.Categorical.from_codes(codes, pd.Index(levels[:: rows.pick([1, -1])]))


def _response(rows: Rows, signal: NDArray[Any], family: str, allowed: Numbers) -> Any:
    if family == "binomial":
        outcome = rows.uniform("outcome")[:, 0] < 1 / (1 + np.exp(-np.clip(signal / 2, -2, 2)))
        outcome[np.argsort(rows.uniform("both outcomes")[:, 0])[:2]] = [False, True]
        return outcome
    if family == "poisson":
        # The number of arrivals within the mean, which is at most 13, after exponential waits.
        arrivals = np.cumsum(-np.log(rows.uniform("waits", 40)), axis=1)
        return np.sum(arrivals < np.exp(1 + np.clip(signal / 3, -1.5, 1.5))[:, None], axis=1)
    noise = rows.uniform("noise", 3).sum(axis=1) * 2 - 3  # bell-shaped, of variance 1
    noise += 30 * rows.rare("outlying response", allowed.outliers)[:, 0]
    decimals = rows.pick([1, 2, 12]) if allowed.ties else 12
    return np.round(5 + 2 * signal + rows.pick([1, 3]) * noise, decimals)
