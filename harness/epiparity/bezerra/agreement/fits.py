"""A whole fit, and its repetition in R on whatever counts it was made from."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from epiparity._kit.case_series import dated
from epiparity._kit.locations import R_SCRIPTS, without_data
from epiparity._kit.sides import BothSides, Call, Run, quietly
from epiparity.bezerra.inputs import counts
from epiport import sirm
from rparity import Check, RFunction, Tolerance

in_r = partial(RFunction, source=R_SCRIPTS / "bezerra.R")
quiet_fit = quietly(sirm.fit)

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
_MISFIT = Tolerance(
    rtol=1e-6,
    atol=1e-6,
    reason="the fit stops when a step would save 1e-9 of the misfit; the solvers add the rest",
)
PUBLISHED = {"stages": ROUNDING, "series": SOLVED}
CALIBRATED = {"series": SOLVED, "misfit": _MISFIT, "least": _MISFIT}


def verify_fit(data: pd.DataFrame, **options: Any) -> list[Check]:
    """Checks that repeat ``sirm.fit(data, **options)`` in R, from the counts that it selects.

    For the published method R does the whole chain. For the calibrated one it takes the fitted
    rates and first day, solves the model, works out the misfit and tries to lower it.
    """
    method = options.get("method", "calibrated")
    return [_repeated(f"fit/sirm/{method}", method, lambda data: (data, options), {"data": data})]


def on_places(name: str, method: str, *places: Call) -> Check:
    """The same check of the real counts."""
    check = _repeated(name, method, lambda place: (counts(place), {"preset": place}), *places)
    return replace(check, skip=without_data())


def _repeated(name: str, method: str, request: Run, *examples: Call) -> Check:
    """A check of the fits that `request`, given an example, returns the data and options of."""

    def fit(example: Call) -> tuple[sirm.SirmFit, Call]:
        data, options = request(**example)
        return quiet_fit(data, **options | {"method": method}), options

    published = method == "published"
    sides = BothSides(
        lambda **example: outputs(fit(example)[0]),
        in_r("sirm_published" if published else "sirm_judge", timeout=600),
        to_reference=lambda x: _to_published(*fit(x)) if published else to_judge(fit(x)[0]),
    )
    return sides.agree(name, None, PUBLISHED if published else CALIBRATED, *examples, record=False)


def fit_counts(confirmed: ArrayLike, deaths: ArrayLike, **options: Any) -> Any:
    return quiet_fit(dated(confirmed=confirmed, deaths=deaths), **options)


def outputs(fit: sirm.SirmFit) -> dict[str, Any]:
    """A fit as R's `sirm_published` or `sirm_judge` reports it."""
    series = _without_set_aside(fit.series, fit).reset_index(drop=True)
    if fit.data["deaths"].isna().all():
        series = series.fillna({"deaths": 0, "lethality": 0})
    if fit.stages is not None:
        return {"stages": fit.stages.reset_index(drop=True), "series": series}
    return {"series": series, "misfit": fit.misfit, "least": fit.misfit}


def _without_set_aside(table: pd.DataFrame, fit: sirm.SirmFit) -> pd.DataFrame:
    return table.assign(confirmed=table["confirmed"].sub(fit.set_aside))


def to_judge(fit: sirm.SirmFit) -> dict[str, Any]:
    """The arguments with which R's `sirm_judge` examines a calibrated fit."""
    series = outputs(fit)["series"]
    return {
        "counts": {
            name: _without_set_aside(fit.data, fit)[name].to_numpy() for name in fit.misfit or ()
        },
        "kappa": series["kappa"].to_numpy(),
        "lethality": series["lethality"].to_numpy(),
        "init": dict(fit.init),
        **fit.pars,
    }


def _to_published(fit: sirm.SirmFit, options: dict[str, Any]) -> dict[str, Any]:
    return {
        **{name: fit.data[name].to_numpy() for name in ("confirmed", "deaths")},
        **fit.pars,
        **{name: options[name] for name in ("active", "lethality", "variant") if name in options},
        "cap": options.get("cap") or sirm.PRESETS[options["preset"]].cap,
    }
