"""The geometry of a check's chart: both sides overlaid, and their difference beneath.

The page's template turns it into SVG. A run has hundreds of charts, and matplotlib would add
more time and bytes for them than the checks themselves take.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEFT, RIGHT = 76, 630
_VALUES, _DIFFERENCE = (160, 24), (276, 196)  # each panel's bottom and top
_FEW_POINTS = 40


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    pixels: tuple[int, int]

    @classmethod
    def over(cls, values: NDArray[Any], pixels: tuple[int, int]) -> "_Scale":
        finite = values[np.isfinite(values)]
        return cls(finite.min(), finite.max(), pixels) if finite.size else cls(0, 0, pixels)

    def __call__(self, values: Any) -> Any:
        span = self.high / 2 - self.low / 2  # halved, so that it cannot overflow
        share = (values / 2 - self.low / 2) / span if span else values * 0 + 0.5
        return self.pixels[0] + share * (self.pixels[1] - self.pixels[0])

    def ticks(self, *, whole: bool = False) -> list[tuple[float, str]]:
        """At both ends, and between them: at zero if that is clear of the ends' labels."""
        middle = self.low / 2 + self.high / 2
        if abs(middle) < (self.high / 2 - self.low / 2) / 2:
            middle = 0
        values = dict.fromkeys([self.low, np.floor(middle) if whole else middle, self.high])
        return [(round(float(self(value)), 1), f"{value:.4g}") for value in values]


def chart(curve: Mapping[str, Any]) -> dict[str, Any]:
    x, reference, port, allowance = (
        np.array(curve[name], dtype=float) for name in ("x", "reference", "port", "allowance")
    )
    with np.errstate(all="ignore"):
        difference = port - reference
        across = _Scale.over(x, (LEFT, RIGHT))
        values = _Scale.over(np.concatenate([reference, port]), _VALUES)
        errors = _Scale.over(np.concatenate([difference, allowance, -allowance]), _DIFFERENCE)

        def path(scale: _Scale, y: NDArray[Any], dots: bool = False) -> str:
            return _path(across(x), scale(y), dots=dots)

        return {
            "reference": path(values, reference),
            "port": path(values, port),
            "difference": path(errors, difference),
            "dots": path(values, port, True) + path(errors, difference, True)
            if len(x) <= _FEW_POINTS
            else "",
            "allowance": path(errors, allowance) + path(errors, -allowance),
            "x_ticks": across.ticks(whole=bool((x % 1 == 0).all())),
            "y_ticks": values.ticks() + errors.ticks(),
        }


def _path(x: NDArray[Any], y: NDArray[Any], *, dots: bool) -> str:
    """SVG path data that lifts the pen at missing values."""
    steps, drawing = [], False
    for point in zip(x, y, strict=True):
        if known := bool(np.isfinite(point).all()):
            place = f"{point[0]:.1f} {point[1]:.1f}"
            steps.append(f"L{place}" if drawing and not dots else f"M{place}h0")
        drawing = known
    return "".join(steps)
