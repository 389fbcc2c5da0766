"""Everything in the suite, and the slow, full-size checks: ``make verify-deep``."""

import epiparity
from epiparity.abreu import deep as abreu
from epiparity.bezerra import deep as bezerra
from epiparity.costa import deep as costa
from epiparity.epidynamics.random import deep as random_models
from epiparity.fitting import deep as fitting
from epiparity.ridenti import deep as ridenti

checks = [
    *ridenti.checks,
    *costa.checks,
    *abreu.checks,
    *bezerra.checks,
    *fitting.checks,
    *random_models.checks,
    *epiparity.checks,
]
