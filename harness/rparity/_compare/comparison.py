"""What comparing two results finds."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray


class ShapeMismatch(Exception):
    """Two results differ in shape, names or type, so their values cannot be paired."""

    def __init__(self, path: str, what: str, reference: str, port: str) -> None:
        super().__init__(path, what, reference, port)
        self.path, self.what, self.reference, self.port = path, what, reference, port


@dataclass(frozen=True)
class Curve:
    """The vector that holds a difference, kept so that it can be drawn."""

    label: str
    x_label: str
    x: NDArray[Any]
    reference: NDArray[Any]
    port: NDArray[Any]
    allowance: NDArray[Any]


@dataclass(frozen=True)
class Difference:
    """One pair of elements. `path` is a Python expression; `ratio` is error over allowance."""

    path: str
    reference: Any
    port: Any
    error: float
    allowance: float
    ratio: float
    tolerance: str
    curve: Curve | None = None


@dataclass
class Comparison:
    worst: Difference | None = None
    first_beyond: str | None = None
    values: int = 0
    missing: int = 0  # of those values, how many are missing on both sides
    beyond: int = 0
    largest_error: float = 0.0
    tolerances_used: set[str] = field(default_factory=set)
    # By the path of each vector that is not all zeros: whether zeros would have failed.
    above_allowance: dict[str, bool] = field(default_factory=dict)
