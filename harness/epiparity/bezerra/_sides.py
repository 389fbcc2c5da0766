"""Each R function, beside the port called with the same arguments."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epiparity._locations import R_SCRIPTS
from epiport import DataWarning, sirm
from epiport._parameters import Variant
from epiport.sirm._equations import Constants
from epiport.sirm._reconstruction import read_rates
from rparity import RFunction, Tolerance


def in_r(name: str, timeout: float = 60) -> RFunction:
    return RFunction(name, source=R_SCRIPTS / "bezerra.R", timeout=timeout)


SOLVED = Tolerance(
    rtol=1e-7,
    atol=1e-9,
    relative_to="column",
    reason="each side solves to 1e-11 a step in its own units, and growth magnifies early errors",
)
ROUNDING = Tolerance(
    rtol=1e-9,
    atol=1e-9,
    relative_to="column",
    reason="the same sums in another order; a slope is a small difference of large counts",
)


def constant_rates(**arguments: Any) -> pd.DataFrame:
    return sirm.SIRM(**arguments).results


def stages(
    confirmed: ArrayLike,
    deaths: ArrayLike,
    population: float,
    cap: float,
    tau: float = 14,
    mu: float = 0,
    lethality: float | None = None,
    variant: Variant = "corrected",
) -> pd.DataFrame:
    """Sections 3.4 to 3.6 alone, without the cost of solving the model."""
    cases, dead = np.array([confirmed, deaths], dtype=float)
    return read_rates(cases, dead, Constants(population, tau, 0, mu), cap, lethality, variant)


def quiet_fit(data: pd.DataFrame, **options: Any) -> sirm.SirmFit:
    """The suite feeds the fit odd counts on purpose, so what it says of them is no news."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        return sirm.fit(data, **options)


def fit_counts(confirmed: ArrayLike, deaths: ArrayLike, **options: Any) -> sirm.SirmFit:
    data = pd.DataFrame({"confirmed": confirmed, "deaths": deaths})
    return quiet_fit(data.set_axis(pd.date_range("2020-03-01", periods=len(data))), **options)


def published(**arguments: Any) -> dict[str, Any]:
    return outputs(fit_counts(**arguments, method="published"))


def outputs(fit: sirm.SirmFit) -> dict[str, Any]:
    """A fit as R's `sirm_published` or `sirm_judge` reports it."""
    series = fit.series.reset_index(drop=True)
    if fit.data["deaths"].isna().all():
        series = series.fillna({"deaths": 0, "lethality": 0})
    if fit.stages is not None:
        return {"stages": fit.stages.reset_index(drop=True), "series": series}
    return {"series": series, "misfit": fit.misfit, "least": fit.misfit}


def to_judge(fit: sirm.SirmFit) -> dict[str, Any]:
    """The arguments with which R's `sirm_judge` examines a calibrated fit."""
    series = outputs(fit)["series"]
    return {
        "counts": {name: fit.data[name].to_numpy() for name in fit.misfit or ()},
        "kappa": series["kappa"].to_numpy(),
        "lethality": series["lethality"].to_numpy(),
        "init": dict(fit.init),
        **fit.pars,
    }
