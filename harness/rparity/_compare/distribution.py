"""Comparing two random functions by the distribution of what they return."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rparity._compare.comparison import Comparison, Curve, Difference, ShapeMismatch
from rparity._compare.containers import plain_array, unnamed

_SMALLEST_GAP_NEEDED = 0.9


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """A tolerance for random results: a two-sample Kolmogorov–Smirnov test of each output.

    Each side returns a sample of numbers: a vector, or a dict, table or matrix with a sample in
    each column. In a `Check` the two samples must have the same size, so cut those of random
    length with its hooks. Missing or infinite values on one side alone fail once they are too
    many for chance. Each output is tested alone, so how they vary together is not tested.

    Parameters
    ----------
    false_alarm
        The chance that one example fails although the distributions are the same, 1e-6 by
        default. A check of 50 examples raises a false alarm at most 50 times as often. The chance
        is shared among the outputs, and for counts the true chance is smaller.
    draws
        For functions that return one draw instead of a sample: how many times to call each side.
        If `seed` is among the inputs, it counts up from call to call.
    reason
        Why the results are compared in this way. It appears in reports.

    Notes
    -----
    With k outputs and n draws on each side, the test detects a gap between the two cumulative
    distributions of √(ln(2k / false_alarm) / n). That is 0.085 for one output and 2,000 draws.
    Samples too small to show any gap fail the check.

    Examples
    --------
    >>> import numpy as np
    >>> from rparity import Check, Distribution, RFunction
    >>> uniform = Check(
    ...     "runif",
    ...     RFunction("stats::runif", seeded=True),
    ...     lambda n, seed: np.random.default_rng(seed).random(n),
    ...     tolerance=Distribution(),
    ...     examples=[{"n": 2000, "seed": 1}],
    ... )
    >>> uniform.run().status
    'passed'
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


def draws(tolerance: object) -> int:
    """How many times each side is called for one example."""
    return getattr(tolerance, "draws", None) or 1


def pooled(draws: list[Any]) -> Any:
    """Single draws as samples, under the same names and indices, with the draw's index first."""
    if isinstance(unnamed(draws[0]), Mapping | pd.Series | pd.DataFrame):
        names = dict.fromkeys(name for draw in draws for name, _ in draw.items())
        return {name: pooled([draw.get(name) for draw in draws]) for name in names}
    rows = [np.atleast_1d(plain_array(draw)) for draw in draws]
    if len(shapes := {row.shape for row in rows}) > 1:
        raise ValueError(f"each draw must have the same shape, got {sorted(shapes)[:4]}")
    return np.concatenate(rows) if shapes == {(1,)} else np.array(rows)


def compare_samples(
    reference: Any, port: Any, distribution: Distribution, *, same_size: bool = False
) -> Comparison:
    expected, actual = _samples(reference, "result"), _samples(port, "result")
    if expected.keys() != actual.keys():
        raise ShapeMismatch("result", "outputs", str(list(expected)), str(list(actual)))
    found = Comparison()
    for path, sample in expected.items():
        n, m = len(sample), len(actual[path])
        if same_size and n != m:
            raise ShapeMismatch(path, "sample sizes", str(n), str(m))
        rate = distribution.false_alarm / len(expected)
        if not (np.isfinite(sample).all() and np.isfinite(actual[path]).all()):
            rate /= 2  # two tests share it
            _refuse_lopsided_gaps(path, sample, actual[path], rate)
        # Smirnov's limit law, P(D > d) ≈ 2 exp(−2 d² nm / (n + m)), solved for d.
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


def _refuse_lopsided_gaps(path: str, sample: Any, other: Any, rate: float) -> None:
    """A few percent of NaN or infinities on one side alone is too small a gap for the main test.

    Under one law, k of them all fall in a sample that is a share s of the two with chance ≤ s^k.
    """
    sides, total = (sample, other), len(sample) + len(other)
    counts = [int((~np.isfinite(side)).sum()) for side in sides]
    chance = math.prod((len(side) / total) ** k for side, k in zip(sides, counts, strict=True))
    if 0 in counts and chance < rate / 2:
        shares = (f"{k} of {len(side)}" for side, k in zip(sides, counts, strict=True))
        raise ShapeMismatch(path, "counts of missing or infinite values", *shares)


def _samples(result: Any, path: str) -> dict[str, NDArray[np.float64]]:
    if isinstance(result, Mapping | pd.DataFrame):
        parts = [_samples(item, f"{path}[{name!r}]") for name, item in result.items()]
        return {where: sample for part in parts for where, sample in part.items()}
    values = np.atleast_1d(plain_array(result))
    if values.dtype != float:
        raise TypeError(
            f"a Distribution compares real numbers, but {path} holds {values.flat[0]!r:.40}; "
            "turn it into numbers with from_reference and from_port"
        )
    return {
        path + (f"[:, {', '.join(map(str, at))}]" if at else ""): np.sort(values[:, *at])
        for at in np.ndindex(values.shape[1:])
    }
