"""The counts method: against `glm`, `MASS::glm.nb` and `optim`, and on simulated epidemics."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.case_series import counts_for_r, dated, fit_results
from epiparity._kit.locations import R_SCRIPTS
from epiparity._kit.reporting import (
    COVERS,
    EVERY_FLAW,
    examples,
    new_cases,
    reported,
    share_covered,
    untidy,
)
from epiparity._kit.sides import BothSides, quietly
from epiparity._kit.strategies import powers_of_ten
from epiparity.abreu.inputs import SERIES
from epiport import growth
from rparity import Property, RFunction, Tolerance


def _pair(function: str, results: list[str], **more: Any) -> BothSides:
    def port(data: pd.DataFrame, **options: Any) -> dict[str, Any]:
        found = fit_results(growth.fit, data, method="counts", **options)
        return {name: found[name] for name in results}

    in_r = RFunction(function, source=R_SCRIPTS / "counts.R", **more)
    return BothSides(port, in_r, to_reference=partial(counts_for_r, columns=("confirmed",)))


FIT = _pair("growth_by_counts", ["growth_rate", "r0", "confirmed"])
GLM = _pair("growth_by_glm", ["growth_rate"], requires=["MASS"])
SEARCHED = Tolerance(
    rtol=1e-4, relative_to="column", reason="each side finds the dispersion to five digits or so"
)


def _means(days: int, average: float, foldings: float) -> Any:
    shape = np.exp(np.linspace(0, foldings, days))
    return average * shape / shape.mean()


def _epidemic(rng: np.random.Generator, habit: str, scatter: str, daily: float, first: bool) -> Any:
    """Synthetic. The `first` days of an outbreak, or else a later rise or fall."""
    days = int(rng.integers(35, 57) if habit == "weekly" else rng.integers(14, 43))
    foldings = rng.uniform(2, 5) if first else rng.uniform(-3, 4)
    rate, means = foldings / (days - 1), _means(days, daily, foldings)
    earlier = np.ceil(means[0] / np.expm1(rate)) if first else 1000
    totals = earlier + np.cumsum(new_cases(rng, means, scatter, habit))
    return reported(rng, totals, habit), {"growth_rate": rate}


def coverage(name: str, runs: int, scatter: str, daily: float, method: str | None) -> Property:
    """With no `method` named, the epidemics are such as the published one is meant for."""
    kind: dict[str, Any] = {"scatter": scatter, "daily": daily, "first": method is None}
    claim = partial(share_covered, epidemic=_epidemic, runs=runs, method=method, **kind)
    return BothSides(quietly(growth.fit)).give(name, claim, COVERS, basis="theory")


_MEANS = st.builds(_means, st.integers(8, 60), powers_of_ten(0.5, 4), st.floats(-4, 5))
ANY_REPORTS = st.fixed_dictionaries({"data": untidy(_MEANS), "gamma": st.floats(0.02, 1)})
DAILY_REPORTS = st.fixed_dictionaries({"data": untidy(_MEANS, habits=("daily", "rhythm"))})
_FALLING = [{"data": EVERY_FLAW}, *examples(_means(42, 200, -3))]
_RISING = [{"data": SERIES}, *examples(_means(35, 500, 5), ("daily", "rhythm") * 3)]

# R's searches are slow, so generated inputs are left to the deep suite.
_FROM_ZERO = {
    "data": dated(confirmed=np.cumsum([0] * 8 + [3, 4, 3, 5, 4, 5])),
    "start": "2020-03-01",
}
checks = [
    FIT.agree("abreu/counts/optim", None, SEARCHED, *_FALLING, _FROM_ZERO),
    GLM.agree("abreu/counts/glm", None, SEARCHED, *_RISING),
]
