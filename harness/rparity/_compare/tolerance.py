"""How far a port may be from its reference."""

import math
from dataclasses import dataclass
from typing import Literal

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
        return (" + ".join(parts) or "exact") + (f" ({self.reason})" if self.reason else "")
