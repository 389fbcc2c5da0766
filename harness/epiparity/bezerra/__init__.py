"""Bezerra et al.: the SIRM model, and each stage from case counts to its solution."""

from epiparity.bezerra import _agreement, _invariants, _paper, _places
from epiparity.bezerra._fits import verify_fit

__all__ = ["checks", "verify_fit"]

checks = [*_agreement.checks, *_invariants.checks, *_paper.checks, *_places.checks]
