"""How to run a check. `Check.run` explains each setting."""

import numbers
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Settings:
    examples: int = 100
    seed: int = 0
    replay: Path | None = None
    require_original: bool = False
    shrink: bool = True
    remember: bool = True
    explore: bool = False
    strict: bool = False
    min_coverage: float | None = None
    keep_going: bool = False
    diagnose: bool = True
    patience: float = 15.0  # seconds for each stage of a diagnosis, and half those for shrinking
    record: Path | None = None  # store R's answers in this folder, instead of verifying
    replace_originals: bool = False
    check_again: bool = (
        False  # with `record`: store nothing, but see whether the answers have moved
    )
    recordings: Path | None = None  # by which a live failure can tell which side has moved

    def __post_init__(self) -> None:
        if not isinstance(self.examples, numbers.Integral) or self.examples < 1:
            raise ValueError(f"examples must be a count of at least 1, got {self.examples!r:.60}")
        if not isinstance(self.seed, numbers.Integral):
            raise TypeError(f"seed must be an integer, got {self.seed!r}")
        if self.min_coverage is not None and not 0 <= self.min_coverage <= 1:
            raise ValueError(f"min_coverage must be from 0 to 1, got {self.min_coverage!r}")
        if self.replay and (self.explore or self.min_coverage is not None):
            raise ValueError("exploring and coverage need live R, which a replay does not start")

    def repeatable(self) -> dict[str, object]:
        """The options in force that a replay command must repeat, beside the seed and the count."""
        names = "explore", "strict", "min_coverage", "keep_going"
        return {name: getattr(self, name) for name in names if getattr(self, name)}

    def r_seed(self, draw: int = 0) -> int:
        return (self.seed + draw) % (2**31 - 1)
