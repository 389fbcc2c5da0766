"""Telling apart the two ways in which builds of deSolve treat a derivative that is NA.

Fortran leaves the largest of a number and NaN to the compiler. In Debian's build for x86-64, which
the ports and the recordings follow, LSODA's measure of error forgets every state before an NA. In
conda-forge's it skips the NA alone, so a few of the original's faults show differently there.
"""

import functools

from rparity import RFunction

_FORGETS = RFunction.inline(
    """function() {
      rates <- function(time, state, pars) list(c(-5 * state[1], NA, 0))
      solved <- suppressWarnings(deSolve::lsoda(c(1, 0, 1), 0:1, rates, NULL))
      !isTRUE(abs(solved[2, 2] - exp(-5)) < 1e-4)
    }""",
    requires="deSolve",
)


@functools.cache
def skips_na() -> bool:
    """Whether the running deSolve still controls the error of a state that comes before an NA."""
    return not _FORGETS()
