"""Costa: the closed forms against their ODE, the fit against `nls`, and the paper's figures."""

from epiparity.costa import _curves, _fits
from epiparity.costa._fits import verify_fit

__all__ = ["checks", "verify_fit"]

checks = [*_curves.checks, *_fits.checks]
