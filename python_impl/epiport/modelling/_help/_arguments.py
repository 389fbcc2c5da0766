"""The arguments that many kinds of model take, each explained once."""

SHARED = """
Parameters
----------
pars
    The parameters, as a dict or a pandas Series, in any order:
init
    The states at the start, as a dict or a pandas Series, in any order:
time
    The times to report, in increasing order, such as ``range(181)``. The run starts at the first.
variant
    ``"original"`` follows the source, with its known faults, and ``"corrected"`` mends them.
seed
    Where the random numbers come from. A whole number gives those of R after ``set.seed(seed)``.
    An `epiport.RRandom` or a NumPy `Generator` is drawn from, and goes on from there in the next
    call. By default each run differs.
max_events
    The most events, leaps or draws of the noise in a run. A longer run raises `SolverError`.
method
    The solver, by its name in R's deSolve. ``"lsoda"``, ``"lsodar"``, ``"euler"`` and ``"rk4"``
    take deSolve's steps. ``"ode45"``, ``"ode23"``, ``"radau"``, ``"lsode"``, ``"bdf"``, ``"vode"``
    and ``"adams"`` use SciPy's solvers, and agree with deSolve to the tolerance asked for,
    provided that `atol` is well below the smallest class that matters.
rtol
    The relative error allowed in a step: one number, or one for each state. radau, lsode, bdf and
    vode take the smallest of several.
atol
    The absolute error allowed in a step: one number, or one for each state. Set it well below the
    smallest value that matters.
hini
    The first step; None or 0 leaves it to the solver. For euler and rk4 it is the size of every
    step: None takes `hmax`, and 0 takes one step to each output time.
hmax
    The largest step, or 0 for no limit. None takes the largest gap between two output times.
maxsteps
    The most steps between two output times.
events
    Sudden changes of the states, such as a vaccination campaign. Give a table (a DataFrame, a dict
    of columns or a list of rows, alone or as ``{"data": table}``) with the columns `var` (a state's
    name, or its number from 1), `time`, `value` and `method` (``"add"``, ``"multiply"`` or
    ``"replace"``). Or give ``{"func": f, "time": times}``, where ``f(t, y, pars)`` returns the new
    `y` or a dict of the states to change. With ``"root": True`` in place of ``"time"``, `f` acts at
    each root of `rootfunc` and the run goes on, except at the roots numbered in ``"terminalroot"``.
    Those need no `f`.

    A row shows the state before the events at its time, and an event between two output times gets
    a row of its own. Events at one time act in the order given.

    The original variant keeps three of deSolve's faults with a function, and warns of each: a time
    outside the run lengthens it, a repeated time cancels the later ones, and ``"root"`` cancels
    ``"time"``.
rootfunc
    A function ``rootfunc(t, y, pars)`` that returns one or more numbers; ``y["I"]`` reads a state.
    The run ends where one of them reaches zero, and the result's `roots` says where. A zero at the
    start is not a root, nor is a jump across zero by an event. Not for euler and rk4.

Raises
------
InputError
    If a value is missing, out of its range or of the wrong shape.
SolverError
    If the run cannot be finished. No partial result is returned.
"""
