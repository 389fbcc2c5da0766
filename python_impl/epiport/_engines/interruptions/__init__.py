"""deSolve's `events` and `rootfunc`: what changes a run's state, or ends it, on the way."""

from epiport._engines.interruptions._layout import StateLayout
from epiport._engines.interruptions._run import Interruptions
from epiport._engines.interruptions._table import COLUMNS

__all__ = ["COLUMNS", "Interruptions", "StateLayout"]
