"""What rparity raises and warns of."""


class RError(Exception):
    """The R function signalled an error. In a check, the port must refuse the same input."""


class RCrash(Exception):
    """R quit or crashed during a call. The next call gets a new R."""


class RTimeout(RCrash):
    """R did not answer in time and was stopped. The next call gets a new R."""


class RUnavailable(Exception):
    """R, rpy2, a package or the function itself cannot be had. The message gives the cure."""


class ConversionError(TypeError):
    """A value cannot cross between Python and R, or be stored. The message names it."""


class RecordingError(Exception):
    """A recording is missing, stale or damaged."""


class RWarning(UserWarning):
    """A warning that R gave during a call."""


class RForbidden(RUnavailable):
    """Live R was asked for during a replay."""


class SuiteError(Exception):
    """A suite cannot be loaded or run."""
