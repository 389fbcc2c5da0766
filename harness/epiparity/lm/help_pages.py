"""The calls of `lm` in the help pages of the R that is running. None of them is stored."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.sides import Call
from epiparity.lm.agreement import COVERED
from epiparity.lm.uses import IN_TABLES, diagnostics_of, without_0_over_0
from epiport import InputError, lm
from rparity import Check, RFunction

_SCRIPT = R_SCRIPTS / "lm_help_pages.R"
_in_r = partial(RFunction, source=_SCRIPT, origin="original", timeout=300)
_CALLS = _in_r("help_page_calls")
# How many calls must agree. MASS comes with most copies of R, but not with all.
_FEWEST = {"stats": 44, "datasets": 20, "MASS": 10}


def _results(**model: Any) -> Call:
    fit = lm(**model)
    return {
        "terms": list(fit.coefficients.index),
        "coefficients": fit.coefficients.to_numpy(),
        "std_errors": fit.std_errors.to_numpy(),
        "fitted_values": fit.fitted_values.to_numpy(),
        "r_squared": fit.r_squared,
        "anova": fit.anova(),
        "drop1": fit.drop1(test="F"),
        "diagnostics": diagnostics_of(fit),
    }


def _attempts(
    packages: list[str], port: Callable[..., Any]
) -> tuple[Call, dict[str, str], list[str]]:
    """The port's results by call, its reasons for refusing the others, and the packages read."""
    found = _CALLS(packages, str(_SCRIPT))
    results, refusals = {}, {}
    for name, arguments in (found["calls"] or {}).items():
        try:
            results[name] = port(**arguments)
        except InputError as error:
            refusals[name] = str(error)
    return results, refusals, list(found["packages"])


def _port(packages: list[str]) -> Call:
    results, refusals, read = _attempts(packages, _results)
    counts = (
        f"{len(results)} of the {len(results) + len(refusals)} calls in the help pages of "
        f"{', '.join(read)} are compared with R, and {len(refusals)} refused"
    )
    reasons = [f"{name} is refused: {reason}" for name, reason in refusals.items()]
    if len(results) < (fewest := sum(_FEWEST[name] for name in read)):
        raise AssertionError("\n".join([f"{counts}; {fewest} must agree.", *reasons]))
    absent = [
        f"{name} is not installed, so it is left out" for name in packages if name not in read
    ]
    for remark in (counts, *absent, *reasons):
        warnings.warn(remark, stacklevel=1)
    return results


def _comparable(results: Call) -> Call:
    return {
        name: x | {"diagnostics": without_0_over_0(x["diagnostics"])} for name, x in results.items()
    }


checks = [
    Check(
        "lm/help-pages",
        _in_r("help_page_results", covers=COVERED),
        _port,
        tolerance={name: x for name, x in IN_TABLES.items() if name not in ("F", "Pr(>Chi)")},
        examples=[{"packages": list(_FEWEST)}],
        to_reference=lambda call: (
            call | {"script": str(_SCRIPT), "wanted": list(_attempts(**call, port=lm)[0])}
        ),
        from_reference=_comparable,
        from_port=_comparable,
        record=False,
        timeout=600,
    )
]
