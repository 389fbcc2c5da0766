"""Warnings that point at the user's own line."""

import inspect
import warnings


def warn(message: str, category: type[Warning]) -> None:
    """Warn, naming the nearest caller outside epiport however deep the call has gone."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "epiport":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
