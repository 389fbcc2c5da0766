"""How far a port may be from its reference."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

_SCALES = {"value": "", "column": " of the column's largest", "table": " of the table's largest"}


@dataclass(frozen=True, kw_only=True)
class Tolerance:
    """How far each element of a port's result may be from the reference's.

    An element passes if ``abs(port - reference) <= atol + rtol * scale``. Text, dates, logicals
    and factor levels are always compared exactly. A missing value (NA or NaN) matches only a
    missing one, and an infinity only the same infinity.

    Parameters
    ----------
    rtol, atol
        The relative and the absolute tolerance. Both are 0 by default, which demands equality.
    relative_to
        What the scale is. "value", the default, is the size of that element of the reference, and
        suits closed forms and statistics. "column" is the largest size in its column or vector,
        and suits solved equations whose values pass through zero. "table" is the largest in its
        table, leaving out a column named `time`, `t` or `date`; it suits compartments that
        exchange people, where one of them stays near zero.
    rounding
        If True, a `Check` also allows each element the error that rounding alone can cause in it.
        To find that, it asks the reference again with the inputs moved slightly. A residual that
        is 0 but for rounding then passes, while a probability of 1e-24 must still be right. This
        is usually better than an `atol`, which overlooks every small answer.
    reason
        Why this much error is to be expected. It appears in reports.

    Examples
    --------
    >>> from rparity import Tolerance
    >>> print(Tolerance(rtol=1e-6, relative_to="column", reason="the solver's own error"))
    rtol 1e-06 of the column's largest (the solver's own error)
    """

    rtol: float = 0.0
    atol: float = 0.0
    relative_to: Literal["value", "column", "table"] = "value"
    rounding: bool = False
    reason: str = ""

    def __post_init__(self) -> None:
        for name, value in (("rtol", self.rtol), ("atol", self.atol)):
            if not 0 <= value < math.inf:
                raise ValueError(f"{name} must be finite and at least 0, got {value!r}")
        if self.relative_to not in _SCALES:
            raise ValueError(f"relative_to must be in {list(_SCALES)}, got {self.relative_to!r}")

    def __str__(self) -> str:
        parts = [f"rtol {self.rtol:g}{_SCALES[self.relative_to]}"] if self.rtol else []
        parts += [f"atol {self.atol:g}"] if self.atol else []
        parts += ["rounding"] if self.rounding else []
        return (" + ".join(parts) or "exact") + (f" ({self.reason})" if self.reason else "")


class WithRounding(NamedTuple):
    """The tolerance for one example, with what rounding can do to each element, by its path."""

    tolerance: Tolerance | Mapping[str, Tolerance]
    errors: Mapping[str, NDArray[Any]]


ForElements: TypeAlias = Tolerance | Mapping[str, Tolerance] | WithRounding


def by_output(tolerance: ForElements) -> Mapping[str, Tolerance]:
    """The key "*" covers the outputs that are not named."""
    plain = tolerance.tolerance if isinstance(tolerance, WithRounding) else tolerance
    return {"*": plain} if isinstance(plain, Tolerance) else plain
