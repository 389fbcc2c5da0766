"""What went wrong, as data. _report/failures.py has the words for each cause and each hint."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, TypeAlias, get_args

from rparity._compare.comparison import Comparison, ShapeMismatch

# The causes that `FailureGroup.kind` tells apart. It calls any other a "fault".
_Kind: TypeAlias = Literal[
    "values", "shape", "reference-error", "port-error", "changed-arguments", "crash"
]
_OfAnExample: TypeAlias = Literal[
    "both-refused", "reference-fault", "claim-fault", "hook-fault", "cannot-cross", "calling-r",
    "unknown-keyword", "package-missing", "discarded", "lost",
]  # fmt: skip
_OfARun: TypeAlias = Literal[
    "strategy-fault", "unpaired-argument", "no-start", "nothing-reached", "all-empty", "all-known",
    "only-fixed", "side-not-run", "low-coverage", "agreed", "no-longer-differs",
]  # fmt: skip
_OfADoubt: TypeAlias = Literal[
    "idle-outputs", "swamped", "one-answer", "mostly-refused", "unconfirmed-order", "unsure-pair"
]
Cause: TypeAlias = _Kind | _OfAnExample | _OfARun | _OfADoubt
Hint: TypeAlias = Literal[
    "remembered", "kept", "flaky", "strict", "random", "advice", "too-many-excused", "not-known",
    "pin-mended", "pin-kind", "pin-place", "pin-size",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Failure:
    """`error` is in the words of whoever raised it. `facts` are what else its account needs.

    `side` names the side of a `Property` that failed, and is empty for a `Check`.
    """

    cause: Cause
    error: str = ""
    facts: Mapping[str, Any] = field(default_factory=dict)
    side: str = ""
    comparison: Comparison | None = None
    mismatch: ShapeMismatch | None = None
    raised: type[BaseException] | None = None  # by the port
    hints: tuple[tuple[Hint, Any], ...] = ()

    @property
    def kind(self) -> str:
        return self.cause if self.cause in get_args(_Kind) else "fault"

    def hinted(self, hint: Hint, detail: Any = None) -> Self:
        return replace(self, hints=(*self.hints, (hint, detail)))


class Failed(Exception):
    """Ends an example, or a whole run, at once."""

    def __init__(self, failure: Failure, inputs: dict[str, Any] | None = None) -> None:
        self.failure, self.inputs = failure, inputs
