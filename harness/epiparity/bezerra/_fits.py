"""A whole fit repeated in R, on whatever counts it was made from."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from epiparity.bezerra._sides import ROUNDING, SOLVED, in_r, outputs, quiet_fit, to_judge
from epiport import sirm
from rparity import Check, Tolerance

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
    return [repeated(f"fit/sirm/{method}", lambda data: (data, options), [{"data": data}], method)]


def repeated(
    name: str,
    request: Callable[..., tuple[pd.DataFrame, dict[str, Any]]],
    examples: Sequence[dict[str, Any]],
    method: str,
    skip: str | None = None,
) -> Check:
    """A check of the fits that `request`, given an example, returns the data and options of."""

    def port(**example: Any) -> dict[str, Any]:
        data, options = request(**example)
        return outputs(quiet_fit(data, **options | {"method": method}))

    def to_reference(example: dict[str, Any]) -> dict[str, Any]:
        data, options = request(**example)
        fit = quiet_fit(data, **options | {"method": method})
        return _to_published(fit, options) if method == "published" else to_judge(fit)

    return Check(
        name,
        in_r("sirm_published" if method == "published" else "sirm_judge", timeout=600),
        port,
        tolerance=PUBLISHED if method == "published" else CALIBRATED,
        examples=examples,
        to_reference=to_reference,
        skip=skip,
        record=False,
    )


def _to_published(fit: sirm.SirmFit, options: dict[str, Any]) -> dict[str, Any]:
    return {
        **{name: fit.data[name].to_numpy() for name in ("confirmed", "deaths")},
        **fit.pars,
        **{name: options[name] for name in ("active", "lethality", "variant") if name in options},
        "cap": options.get("cap") or sirm.PRESETS[options["preset"]].cap,
    }
