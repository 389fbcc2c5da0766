"""Comparing two random functions by the distribution of what they return."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._comparison import Comparison, Curve, Difference, ShapeMismatch

_SMALLEST_GAP_NEEDED = 0.9


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """A tolerance for random results: a two-sample Kolmogorov–Smirnov test on each output.

    Each side returns a sample: a vector, or a dict, table or matrix with a sample in each column.
    With `draws`, each side is instead called that many times for one draw of each output.
    `false_alarm` is the chance that one example fails although the distributions are the same;
    it is shared among the outputs, and is conservative for counts.
    """

    false_alarm: float = 1e-6
    draws: int | None = None
    reason: str = ""

    def __post_init__(self) -> None:
        if not 0 < self.false_alarm < 1:
            raise ValueError(f"false_alarm must be between 0 and 1, got {self.false_alarm!r}")
        if self.draws is not None and self.draws < 1:
            raise ValueError(f"draws must be at least 1, got {self.draws!r}")

    def __str__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        return f"same distribution, false-alarm rate {self.false_alarm:g} an example{reason}"


def pooled(draws: list[Any]) -> Any:
    """Single draws as one sample with a column for each output."""
    if isinstance(draws[0], Mapping | pd.Series):
        return pd.DataFrame([dict(draw) for draw in draws])
    rows = np.array([np.ravel(draw) for draw in draws])
    return rows[:, 0] if rows.shape[1] == 1 else rows


def compare_samples(reference: Any, port: Any, distribution: Distribution) -> Comparison:
    expected, actual = _samples(reference), _samples(port)
    if expected.keys() != actual.keys():
        raise ShapeMismatch("result", "outputs", str(list(expected)), str(list(actual)))
    found = Comparison()
    for path, sample in expected.items():
        n, m = len(sample), len(actual[path])
        # Smirnov's limit law, P(D > d) ≈ 2 exp(−2 d² nm / (n + m)), solved for d.
        rate = distribution.false_alarm / len(expected)
        critical = math.sqrt(math.log(2 / rate) * (n + m) / (2 * n * m)) if n * m else math.inf
        if critical > _SMALLEST_GAP_NEEDED:
            raise ValueError(f"samples of {n} and {m} are too small to tell distributions apart")
        x = np.unique(np.concatenate([sample, actual[path]]))  # NaN sorts last, as one value
        shares = [np.searchsorted(side, x, "right") / len(side) for side in (sample, actual[path])]
        gaps = np.abs(shares[1] - shares[0])
        i = int(gaps.argmax())
        gap, where = float(gaps[i]), f"the share of {path} at or below {x[i]:g}"
        found.values += 1
        found.beyond += gap > critical
        found.largest_error = max(found.largest_error, gap)
        if not found.worst or gap / critical > found.worst.ratio:
            limit = np.full(len(x), critical)
            curve = Curve("cumulative share", path, x, shares[0], shares[1], limit)
            at = float(shares[0][i]), float(shares[1][i])
            found.worst = Difference(
                where, *at, gap, critical, gap / critical, str(distribution), curve
            )
    return found


def _samples(result: Any) -> dict[str, NDArray[np.float64]]:
    if isinstance(result, Mapping | pd.DataFrame):
        columns = {f"result[{name!r}]": column for name, column in result.items()}
    elif np.ndim(result) == 2:
        columns = {f"result[:, {j}]": column for j, column in enumerate(np.transpose(result))}
    else:
        columns = {"result": result}
    return {path: np.sort(np.asarray(x, dtype=float), axis=None) for path, x in columns.items()}
