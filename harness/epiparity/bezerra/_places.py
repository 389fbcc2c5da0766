"""The paper's six places, on the real counts."""

from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from epiparity._locations import data_file, without_data
from epiparity.bezerra._fits import repeated
from epiparity.bezerra._sides import quiet_fit
from epiport import read_cases, sirm
from rparity import Check, KnownDifference, Property, Tolerance

EVERY_PLACE = [{"place": place} for place in sirm.PRESETS]


@cache
def counts(place: str) -> pd.DataFrame:
    """All the cases and deaths of one of the presets."""
    path = data_file("cases/datahub_brazil_places.csv")
    if path is None:
        raise FileNotFoundError(without_data())
    return read_cases(path, place=sirm.PRESETS[place].code or place)


def relative_errors(fit: sirm.SirmFit) -> dict[str, float]:
    """The root mean square error of each count, over its final value."""
    errors = ((fit.series[fit.data.columns] - fit.data) ** 2).mean() ** 0.5 / fit.data.iloc[-1]
    return {str(name): float(error) for name, error in errors.items()}


def against_r(name: str, method: str, places: list[dict[str, str]]) -> Check:
    return repeated(
        name, lambda place: (counts(place), {"preset": place}), places, method, without_data()
    )


def _follows_counts(run: Callable[..., sirm.SirmFit], **example: Any) -> tuple[Any, Any]:
    return relative_errors(run(**example)), {"confirmed": 0.0, "deaths": 0.0}


def _accuracy(method: str, tolerance: Tolerance | dict[str, Tolerance]) -> Property:
    return Property(
        f"bezerra/places/{method}/accuracy",
        _follows_counts,
        tolerance=tolerance,
        port=lambda place, **more: quiet_fit(counts(place), preset=place, method=method, **more),
        basis="paper",
        examples=EVERY_PLACE,
        skip=without_data(),
    )


_published = _accuracy(
    "published",
    {
        name: Tolerance(atol=worst, reason="the method's own error, largest in Campina Grande")
        for name, worst in (("confirmed", 0.125), ("deaths", 0.18))
    },
)

checks = [
    _accuracy("calibrated", Tolerance(atol=0.005, reason="the aim: 0.5% of the final count")),
    _published,
    against_r("bezerra/places/published/agrees", "published", [{"place": "Itabaiana"}]),
    against_r("bezerra/places/calibrated/minimises", "calibrated", [{"place": "Itabaiana"}]),
    KnownDifference(
        "bezerra/errata/constant-lethality",
        _published,
        {"place": "Brazil", "lethality": 0.14},
        reason="Section 4 says that the chance of dying was 0.14, which gives several times "
        "Brazil's deaths. The authors' results use the daily estimate of section 3.6.",
        at="deaths",
        size=(1.71, 1.72),
    ),
]
