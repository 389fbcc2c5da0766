"""The checks of the EpiDynamics ports."""

from epiparity.epidynamics import (
    agreement,
    balances,
    ensembles,
    equilibria,
    faults,
    mean_transmission,
    random,
    recorded,
    reductions,
    sir,
)

checks = [
    *recorded.checks,
    *agreement.checks,
    *sir.checks,
    *balances.checks,
    *equilibria.checks,
    *reductions.checks,
    *mean_transmission.checks,
    *ensembles.checks,
    *faults.checks,
    *random.checks,
]
