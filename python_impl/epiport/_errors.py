"""What epiport raises and warns of."""

import inspect
import warnings

# The others are on the way to a cached property, a copy and a function under np.errstate.
_OURS = ("epiport", "functools", "dataclasses", "numpy", "contextlib")


class InputError(ValueError):
    """Raised when an argument or a file cannot be used. The message says which, and why."""


class SolverError(RuntimeError):
    """Raised when a solver, a fit or a random run gives up. No partial result is returned."""


class KnownFaultWarning(UserWarning):
    """Given when a known fault of a model's source changes the answer.

    ``variant="original"`` keeps such faults. Pass ``variant="corrected"`` to avoid them.
    """


class UnusedParameterWarning(UserWarning):
    """Given when a call supplies a value that the model does not use, such as a misspelt name."""


class DataWarning(UserWarning):
    """Given when the data were repaired, or are too weak to support part of the answer."""


class PopulationWarning(DataWarning):
    """Given when a model's start contradicts its population. The command refuses such a run."""


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Warn, naming the nearest caller outside epiport however deep the call has gone."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
