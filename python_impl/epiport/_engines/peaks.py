"""When the highest value of a run is a peak."""

from typing import Any

_LEAST_FALL = 1e-4  # on a plateau, the solver's error alone decides which value is the highest


def has_passed(highest: Any, last: Any) -> Any:
    """Whether a curve that ends at `last` has come down from its `highest` value."""
    return last < (1 - _LEAST_FALL) * highest
