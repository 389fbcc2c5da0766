"""A fit that is a closed curve, with an interval for each estimate."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from epiport._errors import InputError
from epiport._fitting.fit import NOUNS, Fit, rounded
from epiport._parameters import Array

_CAVEAT = (
    "The nominal intervals treat the days' errors as independent. In a running total they are not, "
    "so these intervals miss the truth more often than not. Quote those of the counts method."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CurveFit(Fit):
    """A curve, fitted by the `method` "published" or "counts". See `GrowthFit` for the fields."""

    estimates: pd.DataFrame
    method: str = "published"
    reason: str | None = None
    by_counts: Self | None = None

    def __repr__(self) -> str:
        limits = "nominal limits, which are too narrow" if self._is_published else "95% limits"
        return f"{super().__repr__()}\nMethod: {self.method}, with {limits}."

    @property
    def _is_published(self) -> bool:
        return self.method == "published"

    @property
    def series(self) -> pd.DataFrame:
        """The model's cumulative counts on the dates of `data`."""
        days = np.arange(len(self.data), dtype=float)
        return pd.DataFrame(self._counts(days), self.data.index)

    def _ahead(self, days: int) -> pd.DataFrame:
        return pd.DataFrame(self._counts(np.arange(days, dtype=float) + len(self.data)))

    def _paragraphs(self) -> list[str]:
        misses = [f"{rounded(miss)} {NOUNS[str(x)]}" for x, miss in self._rmse.dropna().items()]
        findings = [
            *self._findings(),
            f"The curve typically misses by {' and '.join(misses)} (RMSE).",
        ]
        return [self._heading, "\n".join(f"- {line}" for line in findings), *self._closing()]

    def _closing(self) -> list[str]:
        """A paragraph on the method, and one on its limits."""
        method = "Method: published, least squares on the running total."
        if self.by_counts is None:
            return [f"{method} The counts method cannot be fitted to these data.", _CAVEAT]
        other: CurveFit = self.by_counts
        lines = [f"{method} The counts method, which fits new cases, gives:"]
        lines += [f"- {line}" for line in other._main_findings()]
        lines += [f"- Caution: {x}." for x in other.cautions if x not in self.cautions]
        return ["\n".join(lines), _CAVEAT]

    @abstractmethod
    def _counts(self, days: Array) -> dict[str, Array]:
        """The cumulative counts, `days` after the first date."""

    @abstractmethod
    def _findings(self) -> list[str]: ...

    @abstractmethod
    def _main_findings(self) -> list[str]:
        """Those that are given beside another method's."""

    def _estimate(self, name: str) -> float:
        return float(self.estimates["estimate"][name])

    def _row(self, name: str) -> Array:
        """An estimate and its two limits."""
        return np.asarray(self.estimates.loc[name])

    def _quote(self, name: str, unit: str = "", scale: float = 1) -> str:
        """An estimate and its interval, as they stand in a sentence."""
        estimate, low, high = scale * self._row(name)
        if np.isnan(low):
            return f"{rounded(estimate)}{unit}"
        upper = f"to {rounded(high)}" if high < np.inf else "or more"
        label = "nominal" if self._is_published else "95%"
        return f"{rounded(estimate)}{unit} ({label} interval: {rounded(low)} {upper})"


def estimates_table(rows: Mapping[str, float | Sequence[float] | Array]) -> pd.DataFrame:
    """Each row is an estimate and its two limits, or an estimate alone."""
    cells = [[*np.atleast_1d(row), np.nan, np.nan][:3] for row in rows.values()]
    index = pd.Index(list(rows), name="quantity")
    return pd.DataFrame(cells, index, ["estimate", "low", "high"], dtype=float)


def check_growth(confirmed: pd.Series, fewest_days: int) -> None:
    """Refuse counts that no rising curve can be fitted to."""
    if len(confirmed) < fewest_days:
        raise InputError(
            f"data must have cases on {fewest_days} days or more, got {len(confirmed)}"
        )
    first, last = confirmed.iloc[[0, -1]]
    if last <= first:
        raise InputError(
            f"confirmed must be a running total that rises, but goes from {first:,.10g} to "
            f"{last:,.10g}; if these are new cases a day, add them up first"
        )
