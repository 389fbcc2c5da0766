"""What rparity raises and warns of, and how it tells of the errors of others."""

import traceback
from collections.abc import Sequence
from pathlib import Path

_STANDARD = str(Path(traceback.__file__).parent)  # Python's own library


class RError(Exception):
    """The R function signalled an error. In a check, the port must refuse the same input."""


class RCrash(Exception):
    """R quit or crashed during a call. The next call gets a new R."""


class RTimeout(RCrash):
    """R did not answer in time and was stopped. The next call gets a new R."""


class ROutOfMemory(RCrash, RError):
    """R reached its limit of memory, which is no refusal of an input."""


class RUnavailable(Exception):
    """R, rpy2, a package or the function is missing or does not load. The message has the cure."""


class ConversionError(TypeError):
    """A value cannot be converted between Python and R, or be stored. The message names it."""


class RecordingError(Exception):
    """A recording is missing, stale or damaged."""


class RWarning(UserWarning):
    """A warning that R gave during a call."""


class RForbidden(RUnavailable):
    """Live R was asked for during a replay."""


class RPackageMissing(RUnavailable, RError):
    """R's error was that a package is absent or does not load, which is no refusal of an input."""


class SuiteError(Exception):
    """A suite cannot be loaded or run."""


def described(error: BaseException) -> str:
    """An exception, with the last line of the user's code that it passed through."""
    what = f"{type(error).__name__}: {error}".removesuffix(": ")
    return what + location(traceback.extract_tb(error.__traceback__))


def location(frames: Sequence[traceback.FrameSummary]) -> str:
    """The innermost line of the user's code in a stack, in parentheses; else of a library."""
    ours = str(Path(__file__).parent)
    theirs = [frame for frame in frames if not frame.filename.startswith((ours, "<frozen"))]
    own = [x for x in theirs if "site-packages" not in x.filename]
    theirs = [x for x in own if not x.filename.startswith((_STANDARD, "<frozen"))] or theirs
    return f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
