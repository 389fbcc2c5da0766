"""`OdeModel.fit`, against deSolve with optim and a profile in R."""

from epiparity.fitting import agreement

checks = agreement.checks
