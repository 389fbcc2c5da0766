"""Numbers, term names, predictions and the printed summary, on generated formulas and tables."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._locations import R_SCRIPTS
from epiparity.lm import _inputs
from epiport import DataWarning, lm
from rparity import Check, RFunction, Tolerance


def in_r(function: str) -> RFunction:
    """Our R here only unpacks what `lm` returns, so the reference is the original."""
    return RFunction(function, source=R_SCRIPTS / "lm.R", origin="original")


def results(*, level: float = 0.95, **model: Any) -> dict[str, Any]:
    fit = lm(**model)
    limits = fit.confint(level)
    vectors = ("coefficients", "std_errors", "t_values", "p_values", "residuals", "fitted_values")
    numbers = ("sigma", "df_residual", "r_squared", "adj_r_squared", "f_statistic", "f_p_value")
    return {
        "terms": list(fit.coefficients.index),
        **{name: getattr(fit, name).to_numpy() for name in vectors},
        "limits": list(limits),
        "low": limits.iloc[:, 0].to_numpy(),
        "high": limits.iloc[:, 1].to_numpy(),
        **{name: getattr(fit, name) for name in numbers},
    }


def printout(**model: Any) -> list[str]:
    return lm(**model).summary().splitlines()


def _terms(formula: str, data: pd.DataFrame) -> pd.DataFrame:
    coefficients = lm(formula, data).coefficients
    return pd.DataFrame({"term": coefficients.index, "aliased": coefficients.isna().to_numpy()})


def _predictions(formula: str, data: Any, weights: Any, newdata: Any, **options: Any) -> Any:
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # of aliased terms
        return lm(formula, data, weights).predict(newdata, weights=weights, **options)


def _with_offset(formula: str, data: pd.DataFrame, weights: str | None) -> dict[str, Any]:
    """A fit with an offset is the fit of the response less it, but for the fitted values."""
    found = results(
        formula=f"{formula} + offset(z.1)", data=data, weights=weights, variant="corrected"
    )
    rows = lm(formula, data, weights).residuals.index
    return found | {"fitted_values": found["fitted_values"] - data["z.1"][rows].to_numpy()}


def _less_offset(inputs: dict[str, Any]) -> dict[str, Any]:
    response, terms = inputs["formula"].split("~")
    return inputs | {"formula": f"I({response} - z.1) ~ {terms}"}


def _rounding_decides(formula: str, data: Any, weights: Any = None, **_: Any) -> str | None:
    fit = lm(formula, data, weights)
    if not fit.df_residual:
        return None
    errors = fit.std_errors.dropna()
    kept = fit.std_errors.notna().to_numpy()
    correlations = fit.vcov().to_numpy()[np.ix_(kept, kept)] / np.outer(errors, errors)
    if np.linalg.cond(correlations) > 1e12:
        return "the columns' condition number is over 1e6, so rounding reaches the digits compared"
    return None


def _prints_rounding(formula: str, data: Any, weights: Any = None) -> str | None:
    fit = lm(formula, data, weights)
    if 0 < fit.df_residual <= 5 and fit.residuals.abs().min() < 1e-10 * fit.sigma:
        return "a row is fitted exactly, so its printed residual is rounding error"
    return _rounding_decides(formula, data, weights)


_WHY = "two Householder QRs differ by rounding times the condition number, up to 1e6 here"
_BY_VALUE = Tolerance(rtol=1e-8, reason=_WHY)
_BY_COLUMN = Tolerance(rtol=1e-8, relative_to="column", reason=f"{_WHY}; one value may be near 0")
_NEAR_ZERO = Tolerance(rtol=1e-8, atol=1e-10, reason=f"{_WHY}; it may be near 0")
_P_VALUE = Tolerance(
    rtol=1e-6, reason="a small p magnifies the error in t by the degrees of freedom"
)
_RESULTS = {
    "*": _BY_COLUMN,
    "std_errors": _BY_VALUE,
    **dict.fromkeys(("r_squared", "adj_r_squared", "f_statistic"), _NEAR_ZERO),
    **dict.fromkeys(("p_values", "f_p_value"), _P_VALUE),
}
EXACT = Tolerance(reason="names and printed text must be equal")

_FITS = _inputs.fits(_inputs.formulas(), _inputs.tables(45, 60))
_SMALL_FITS = _inputs.fits(_inputs.formulas(factors=False, most=1), _inputs.tables(6, 12))
_LEVELS = st.sampled_from([0.95, 0.5, 0.9, 0.99, 0.999, 0.6827])
_TABLE = _inputs.example_table(24)
_FEW = _TABLE[["y", "x", "dia útil", "sex"]]
_EDGES = [
    {"formula": "y ~ 1", "data": _FEW[:4]},
    {"formula": "y ~ 0", "data": _FEW[:4].assign(w=[1, np.nan, 0, 2]), "weights": "w"},
    {"formula": "y ~ x", "data": _FEW[:2]},
    {"formula": "y ~ x + I(2*x) + sex", "data": _FEW},
    {"formula": "y ~ `dia útil` + `dia útil` + x - `dia útil`", "data": _TABLE, "weights": "w"},
    {"formula": "y ~ 0 + I(0*x)", "data": _FEW},
    {"formula": "log(x) ~ .^2", "data": _FEW},
    {"formula": "I(x > 2) ~ . - sex", "data": _FEW},
]
_REFUSED = ["y ~ absent", "y ~ 2 + x", "y ~ log(0*x)", "y ~ factor(x > 0)", "y ~ poly(x, 24)"]

checks = [
    Check(
        "lm/results",
        in_r("lm_results"),
        results,
        st.builds(lambda fit, level: fit | {"level": level}, _FITS | _SMALL_FITS, _LEVELS),
        _RESULTS,
        examples=[{"formula": formula, "data": _FEW} for formula in _REFUSED],
        excuse=_rounding_decides,
    ),
    Check(
        "lm/terms",
        in_r("lm_terms"),
        _terms,
        st.fixed_dictionaries({"formula": _inputs.formulas(most=4), "data": st.just(_TABLE)}),
        EXACT,
        excuse=_rounding_decides,
    ),
    Check(
        "lm/summary",
        in_r("lm_printout"),
        printout,
        _FITS | _SMALL_FITS,
        EXACT,
        examples=_EDGES,
        excuse=_prints_rounding,
    ),
    Check(
        "lm/predict",
        in_r("lm_predictions"),
        _predictions,
        _inputs.predictions(),
        _BY_COLUMN,
        excuse=_rounding_decides,
    ),
    Check(
        "lm/offset",
        in_r("lm_results"),
        _with_offset,
        _SMALL_FITS,
        _RESULTS,
        to_reference=_less_offset,
        excuse=_rounding_decides,
    ),
]
