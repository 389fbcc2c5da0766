"""The slow checks: more epidemics beside R, and how often the intervals hold the truth."""

from functools import partial

import numpy as np

from epiparity._kit.sides import BothSides, Claim, Run
from epiparity.fitting.agreement import FIT, SEARCHED, fit_epidemic
from epiparity.fitting.inputs import EPIDEMICS, FAMILIES, epidemic
from rparity import Tolerance

_RUNS = 300
_COVERS = Tolerance(atol=0.03, reason="a 95% interval must cover in 92 to 98% of epidemics")


def _share_covered(fit: Run, family: str, latent: bool) -> Claim:
    """Over both rates. Prevalence and incidence take turns."""
    covered = []
    for seed in range(_RUNS):
        call, truth = epidemic(seed, family, latent=latent, incidence=bool(seed % 2))
        found, rates = fit(**call), list(truth.values())
        covered.append((found["low"] <= rates) & (rates <= found["high"]))
    return np.mean(covered), 0.95


_COVERAGE = [
    BothSides(fit_epidemic).give(
        f"fitting/deep/coverage/{model}-{family}",
        partial(_share_covered, family=family, latent=model == "SEIR"),
        _COVERS,
        basis="theory",
    )
    for model in ("SIR", "SEIR")
    for family in FAMILIES
]
checks = [
    *_COVERAGE,
    FIT.agree("fitting/deep/epidemics", EPIDEMICS, SEARCHED, effort=0.2, record=False),
]
