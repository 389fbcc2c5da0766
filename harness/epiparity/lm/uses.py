"""A fit with any of `lm`'s arguments, and what is done with it: tables, updates, diagnostics."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import BothSides, Call, quietly
from epiparity.lm import inputs
from epiparity.lm.agreement import (
    BY_COLUMN,
    COVERED,
    NEAR_ZERO,
    P_VALUE,
    ill_conditioned,
    prints_rounding,
    rounding_decides,
)
from epiport import KnownFaultWarning, lm
from rparity import RFunction, Tolerance

in_r = partial(RFunction, source=R_SCRIPTS / "lm_uses.R", origin="original", covers=COVERED)

_BY_ROW = ("cooks_distance", "standardised_residuals", "studentised_residuals")
_OVERALL = ("log_likelihood", "aic", "bic", "deviance", "nobs", "df_residual")


def design_of(fit: Any) -> Call:
    matrix = fit.model_matrix()
    return {"terms": list(matrix), "matrix": matrix.to_numpy()}


def _arguments(**model: Any) -> Call:
    fit = lm(**model)
    return design_of(fit) | {
        "coefficients": fit.coefficients.to_numpy(),
        "fitted_values": fit.fitted_values.to_numpy(),
        "summary": fit.summary().splitlines(),
    }


def _goodness(**model: Any) -> Call:
    fits = {"original": lm(**model, variant="original"), "corrected": lm(**model)}
    names = ("r_squared", "adj_r_squared", "f_statistic")
    return {variant: {x: getattr(fit, x) for x in names} for variant, fit in fits.items()}


def _tables(options: Call, **model: Any) -> dict[str, pd.DataFrame]:
    fit = lm(**model)
    return {"anova": fit.anova(), "drop1": fit.drop1(**options)}


def diagnostics_of(fit: Any) -> Call:
    by_row = {name: getattr(fit, name).to_numpy() for name in ("hat_values", *_BY_ROW)}
    return by_row | {name: getattr(fit, name) for name in _OVERALL}


def without_0_over_0(found: Call) -> Call:
    """R divides rounding error by rounding error where the port gives NaN.

    That is on a row of leverage 1, and where leaving a row out leaves no degree of freedom.
    """
    undefined = np.asarray(found["hat_values"]) > 1 - 1e-6
    found = found | {name: np.where(undefined, np.nan, found[name]) for name in _BY_ROW}
    return found | {"studentised_residuals": []} if found["df_residual"] == 1 else found


def _updated_fits(changes: list[str], **model: Any) -> list[Any]:
    fits = [lm(**model)]
    for change in changes:
        fits.append(fits[-1].update(change))
    return fits


def _updates(test: str, **call: Any) -> Call:
    first, *later = _updated_fits(**call)
    return {
        "formula": re.sub(r"[()\s]", "", later[-1].formula),
        "terms": list(later[-1].coefficients.index),
        "coefficients": later[-1].coefficients.to_numpy(),
        "anova": first.anova(*later, test=test),
    }


def _rounding_decides_an_update(test: str, **call: Any) -> str | None:
    return next(filter(None, map(ill_conditioned, _updated_fits(**call))), None)


def _plots(**model: Any) -> list[Call]:
    panels = []
    for axes in lm(**model).plot().axes:
        points, following = axes.lines[:2]
        smooth = {"smooth": following.get_ydata()} if following.get_label() == "_smooth" else {}
        panels.append({"x": points.get_xdata(), "y": points.get_ydata(), **smooth})
    return panels


_DIFFERENCE = Tolerance(
    rtol=1e-8, relative_to="table", reason="it is a difference of two values in the column RSS"
)
IN_TABLES = {
    "*": BY_COLUMN,
    "Sum of Sq": _DIFFERENCE,
    **dict.fromkeys(("F", "F value"), NEAR_ZERO),
    **dict.fromkeys(("Pr(>F)", "Pr(>Chi)"), P_VALUE),
}
_SMOOTH = Tolerance(
    rtol=1e-5,
    relative_to="column",
    reason="R's lowess rounds a weight to 0 or 1 within a thousandth of either end of its range",
)


def _tolerances(*unused: str) -> dict[str, Tolerance]:
    return {name: x for name, x in IN_TABLES.items() if name not in unused}


_ARGUMENTS = BothSides(_arguments, in_r("lm_arguments"), excuse=prints_rounding)
_GOODNESS = BothSides(quietly(_goodness, KnownFaultWarning), in_r("lm_goodness"))
TABLES = BothSides(_tables, in_r("lm_tables"), excuse=rounding_decides)
_UPDATES = BothSides(_updates, in_r("lm_updates"), excuse=_rounding_decides_an_update)
_DIAGNOSTICS = BothSides(
    lambda **model: diagnostics_of(lm(**model)),
    in_r("lm_diagnostics"),
    from_port=without_0_over_0,
    from_reference=without_0_over_0,
    excuse=rounding_decides,
)
_PLOTS = BothSides(_plots, in_r("lm_plots"))

_TESTS = st.sampled_from(["F", "Chisq", "none"])
_DROP1 = st.fixed_dictionaries({}, optional={"test": _TESTS, "k": st.floats(0, 5)})
_CHANGES = st.lists(st.sampled_from(inputs.CHANGES), min_size=1, max_size=3)
_WITH_OFFSET = inputs.with_arguments(inputs.SMALL_FITS).map(lambda x: x | {"offset": "z.1^2"})


def _never_emptied(fit: Call) -> Call:
    """R errs where dropping a term leaves no column: see lm/fault/drop-only-term."""
    has_intercept = not re.search(r"~ 0 \+|- 1$", fit["formula"])
    return fit if has_intercept else fit | {"formula": f"{fit['formula']} + cos(x)"}


def _with(fits: st.SearchStrategy[Call], **more: st.SearchStrategy[Any]) -> Any:
    return st.builds(lambda fit, **drawn: fit | drawn, fits, **more)


checks = [
    _ARGUMENTS.agree("lm/arguments", inputs.FULL_FITS, BY_COLUMN, *inputs.CODED),
    _GOODNESS.agree(
        "lm/offset-variants", _WITH_OFFSET, NEAR_ZERO, *inputs.OFFSETS, excuse=rounding_decides
    ),
    TABLES.agree(
        "lm/anova",
        _with(inputs.FULL_FITS.map(_never_emptied), options=_DROP1),
        _tolerances("F"),
        *(x | {"options": {"test": "F"}} for x in inputs.DEGENERATE[:6]),
        {"formula": "y ~ 0 + x", "data": inputs.EIGHT, "weights": "w", "options": {}},
        {"formula": "y ~ x*sex + dose", "data": inputs.TABLE, "options": {"test": "Chisq"}},
        {"formula": "y ~ x*sex", "data": inputs.TABLE, "options": {"scope": ["sex", "x"]}},
    ),
    _UPDATES.agree(
        "lm/update",
        _with(inputs.COMPLETE_FITS, changes=_CHANGES, test=_TESTS),
        _tolerances("F value"),
    ),
    _DIAGNOSTICS.agree("lm/diagnostics", inputs.FULL_FITS, BY_COLUMN, *inputs.DEGENERATE[:6]),
    _PLOTS.agree("lm/plots", None, {"*": BY_COLUMN, "smooth": _SMOOTH}, *inputs.PLOTTED),
]
