"""What one example can come to, and its account in words."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from rparity._compare.comparison import Comparison, ShapeMismatch

FailureKind: TypeAlias = Literal[
    "values", "shape", "reference-error", "port-error", "changed-arguments", "crash", "fault"
]


@dataclass(frozen=True)
class Held:
    comparison: Comparison


@dataclass(frozen=True)
class Refused:
    """Both sides raised, which is agreement, but compares nothing."""

    message: str


@dataclass(frozen=True)
class Excused:
    reason: str
    inputs: dict[str, Any]
    failure: "Failure"


@dataclass(frozen=True)
class Covered:
    """It differs as a known difference says that it may."""


@dataclass(eq=False)
class Failure(Exception):
    """Raised to end an example at once, and then kept as its outcome."""

    kind: FailureKind
    message: str
    comparison: Comparison | None = None
    raised: type[BaseException] | None = None  # by the port


Outcome: TypeAlias = Held | Refused | Excused | Covered | Failure


def values_differ(comparison: Comparison, sides: tuple[str, str]) -> Failure:
    worst = comparison.worst
    assert worst is not None
    error = f"{worst.error:.3g}"
    if worst.allowance > 0 and worst.error < float("inf"):
        error += f", {worst.ratio:.3g} times the allowance"
    rows = [
        (sides[0], f"{worst.reference!r:.2000}"),
        (sides[1], f"{worst.port!r:.2000}"),
        ("error", error),
        ("allowance", f"{worst.allowance:.3g}, from {worst.tolerance}"),
    ]
    lines = [f"Values differ at {worst.path}", *_aligned(rows)]
    if comparison.beyond > 1:
        first = f"; the first is {comparison.first_beyond}" if comparison.first_beyond else ""
        lines.append(
            f"{comparison.beyond} of {comparison.values} values are outside the tolerance{first}."
        )
    return Failure("values", "\n".join(lines), comparison)


def shapes_differ(mismatch: ShapeMismatch, sides: tuple[str, str]) -> Failure:
    rows = [(sides[0], mismatch.reference), (sides[1], mismatch.port)]
    return Failure(
        "shape", "\n".join([f"The {mismatch.what} differ at {mismatch.path}", *_aligned(rows)])
    )


def _aligned(rows: list[tuple[str, str]]) -> list[str]:
    width = max(len(label) for label, _ in rows)
    return [f"  {label:<{width}}  {value}" for label, value in rows]
