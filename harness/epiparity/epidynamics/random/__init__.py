"""The checks of the six random EpiDynamics models."""

from epiparity.epidynamics.random import _agreement, _distributions, _faults, _invariants, _limits

checks = [
    *_agreement.checks,
    *_invariants.checks,
    *_limits.checks,
    *_distributions.checks,
    *_faults.checks,
]
