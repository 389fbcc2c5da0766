"""LSODA for two unknowns, rounded as deSolve's is, to the last bit.

The method is not ours. This package follows that of ODEPACK's LSODA branch for branch, with its
constants, in the choice of each step, order and formula. LSODA is the work of Linda R. Petzold,
"Automatic selection of methods for solving stiff and nonstiff systems of ordinary differential
equations" (1983), and Alan C. Hindmarsh, "ODEPACK, a systematized collection of ODE solvers"
(1983).

SciPy's LSODA is several times faster and serves every smooth model. It rounds the stiff method's
linear solve differently, though, and when the right-hand side draws a random number at each
evaluation, that last bit grows until a step is judged differently and the draws fall out of line.
So the order of the arithmetic in this package matters, even where algebra says it should not.
"""

from epiport._engines.lsoda._stepper import solve_pair

__all__ = ["solve_pair"]
