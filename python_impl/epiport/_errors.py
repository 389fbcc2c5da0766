"""What epiport raises and warns of."""


class InputError(ValueError):
    """An argument or a file cannot be used. The message names it and the rule it breaks."""


class SolverError(RuntimeError):
    """A solver, a fit or a random run gave up. No partial result is returned."""


class KnownFaultWarning(UserWarning):
    """A known fault of the source, kept by ``variant="original"``, changes this answer."""


class UnusedParameterWarning(UserWarning):
    """A parameter was given that the model does not have."""


class DataWarning(UserWarning):
    """The data were repaired, or are too weak to support part of the answer."""
