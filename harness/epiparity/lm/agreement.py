"""Numbers, term names, predictions and the printed summary, on generated and certified data."""

from functools import partial
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import R_SCRIPTS, without_data
from epiparity._kit.sides import BothSides, Call, quietly
from epiparity.lm import inputs
from epiport import lm
from rparity import Check, RFunction, Tolerance

COVERED = ("stats::lm", "stats::summary.lm", "stats::predict.lm")
# Our R here only unpacks what `lm` returns, so the reference is the original.
_in_r = partial(RFunction, source=R_SCRIPTS / "lm.R", origin="original", covers=COVERED)


def _results(*, level: float = 0.95, **model: Any) -> dict[str, Any]:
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


def _printout(**model: Any) -> list[str]:
    return lm(**model).summary().splitlines()


def _terms(formula: str, data: pd.DataFrame) -> pd.DataFrame:
    coefficients = lm(formula, data).coefficients
    return pd.DataFrame({"term": coefficients.index, "aliased": coefficients.isna().to_numpy()})


def _predictions(formula: str, data: Any, weights: Any, newdata: Any, **options: Any) -> Any:
    return lm(formula, data, weights).predict(newdata, weights=weights, **options)


def _with_offset(formula: str, data: pd.DataFrame, weights: str | None) -> dict[str, Any]:
    """A fit with an offset is the fit of the response less it, but for the fitted values."""
    found = _results(formula=f"{formula} + offset(z.1)", data=data, weights=weights)
    rows = lm(formula, data, weights).residuals.index
    return found | {"fitted_values": found["fitted_values"] - data["z.1"][rows].to_numpy()}


def _less_offset(call: Call) -> Call:
    response, terms = call["formula"].split("~")
    return call | {"formula": f"I({response} - z.1) ~ {terms}"}


def _leaving_out(*names: str) -> BothSides:
    def view(found: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in found.items() if name not in names}

    return BothSides(_results, _in_r("lm_results"), from_port=view, from_reference=view)


def fit_of(**call: Any) -> Any:
    """The fit that a check's inputs describe, whatever else they hold."""
    return lm(**{name: call[name] for name in signature(lm).parameters if name in call})


def rounding_decides(**call: Any) -> str | None:
    return ill_conditioned(fit_of(**call))


def ill_conditioned(fit: Any) -> str | None:
    if not (fit.df_residual and fit.rank):
        return None
    errors = fit.std_errors.dropna()
    kept = fit.std_errors.notna().to_numpy()
    correlations = fit.vcov().to_numpy()[np.ix_(kept, kept)] / np.outer(errors, errors)
    if np.linalg.cond(correlations) > 1e12:
        return "the columns' condition number is over 1e6, so rounding reaches the digits compared"
    return None


def prints_rounding(**call: Any) -> str | None:
    fit = fit_of(**call)
    if 0 < fit.df_residual <= 5 and fit.residuals.abs().min() < 1e-10 * fit.sigma:
        return "a row is fitted exactly, so its printed residual is rounding error"
    return rounding_decides(**call)


_WHY = "two Householder QRs differ by rounding times the condition number, up to 1e6 here"
_BY_VALUE = Tolerance(rtol=1e-8, reason=_WHY)
BY_COLUMN = Tolerance(rtol=1e-8, relative_to="column", reason=f"{_WHY}; one value may be near 0")
NEAR_ZERO = Tolerance(rtol=1e-8, atol=1e-10, reason=f"{_WHY}; it may be near 0")
P_VALUE = Tolerance(
    rtol=1e-6,
    atol=1e-240,
    reason="a small p magnifies the error in t by the degrees of freedom; "
    "below 1e-240, both R and SciPy lose digits to underflow",
)
_NUMBERS = {
    "*": BY_COLUMN,
    "std_errors": _BY_VALUE,
    **dict.fromkeys(("r_squared", "adj_r_squared", "f_statistic"), NEAR_ZERO),
    **dict.fromkeys(("p_values", "f_p_value"), P_VALUE),
}
SAME_TEXT = Tolerance(reason="names and printed text must be equal")
_AS_GOOD_AS_R = Tolerance(
    rtol=9, reason="an error up to ten times R's is R's correct digits, less one"
)
_FILIP = Tolerance(
    rtol=1e-4,
    relative_to="column",
    reason="both drop x^10, so NIST's values do not apply; what is left is conditioned at 1e9",
)

RESULTS = BothSides(_results, _in_r("lm_results"))
PRINTOUT = BothSides(_printout, _in_r("lm_printout"))
_TERMS = BothSides(_terms, _in_r("lm_terms"), excuse=rounding_decides)
PREDICTIONS = BothSides(quietly(_predictions), _in_r("lm_predictions"), excuse=rounding_decides)
_OFFSET = BothSides(_with_offset, _in_r("lm_results"), to_reference=_less_offset)
# With an offset, R² and F depend on R's version; lm/offset-variants has them.
_OFFSET_IN_R = _leaving_out("r_squared", "adj_r_squared", "f_statistic", "f_p_value")
# These are rounding error, or ratios to it.
_EXACT_FIT = _leaving_out(
    "residuals", "sigma", "std_errors", "t_values", "p_values", "f_statistic", "f_p_value"
)


def _correct_digits(found: dict[str, Any], certified: dict[str, Any]) -> dict[str, float]:
    """For each quantity, the log relative error of its worst element; absolute where it is 0."""
    digits = {}
    for name, truth in certified.items():
        error = np.abs(found[name] - truth) / np.where(truth, np.abs(truth), 1)
        digits[name] = float(-np.log10(max(np.max(error), 1e-15)))
    return digits


def _nist(dataset: str) -> Check:
    """Each side's error from the certified values; for Filip, the results themselves."""

    def model(dataset: str) -> Call:
        return {"formula": inputs.NIST_FORMULAS[dataset], "data": inputs.read_dataset(dataset)[0]}

    def errors(found: dict[str, Any]) -> dict[str, float]:
        digits = _correct_digits(found, inputs.read_dataset(dataset)[1])
        return {name: 10**-count for name, count in digits.items()}

    view, tolerance = (None, _FILIP) if dataset == "Filip" else (errors, _AS_GOOD_AS_R)
    return Check(
        f"lm/nist/{dataset}",
        _in_r("lm_results"),
        lambda dataset: _results(**model(dataset)),
        tolerance=tolerance,
        examples=[{"dataset": dataset}],
        to_reference=lambda call: model(**call),
        from_reference=view,
        from_port=view,
        skip=without_data(),
        record=False,
    )


_ANY_FIT = inputs.FITS | inputs.SMALL_FITS
_WITH_LEVEL = st.builds(lambda fit, level: fit | {"level": level}, _ANY_FIT, inputs.LEVELS)
_FIXED = [*inputs.REFUSED, *inputs.DEGENERATE]

checks = [
    RESULTS.agree("lm/results", _WITH_LEVEL, _NUMBERS, *_FIXED, excuse=rounding_decides),
    _TERMS.agree("lm/terms", inputs.TERMS, SAME_TEXT),
    PRINTOUT.agree("lm/summary", _ANY_FIT, SAME_TEXT, *inputs.EDGES, excuse=prints_rounding),
    PREDICTIONS.agree("lm/predict", inputs.predictions(), BY_COLUMN, *inputs.ALIASED),
    _OFFSET.agree("lm/offset", inputs.SMALL_FITS, _NUMBERS, excuse=rounding_decides),
    _OFFSET_IN_R.agree("lm/offset-in-r", None, BY_COLUMN, *inputs.OFFSETS),
    _EXACT_FIT.agree("lm/exact-fit", None, BY_COLUMN, *inputs.EXACT),
    *map(_nist, inputs.NIST_FORMULAS),
]
