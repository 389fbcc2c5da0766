"""What one model's help says, beyond its declaration and the docstrings of its methods."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Particulars:
    variants: str  # how the two differ
    defaults: Mapping[str, Any] = field(default_factory=dict)  # in place of the method's
    # For each ``**name`` of a method, the keywords that it accepts, with their defaults.
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    not_taken: Collection[str] = ()  # arguments of the class that this model refuses
    remarks: Sequence[str] = ()  # paragraphs about a single run
    columns: Sequence[str] = ()  # of the results after the time, if known without a run
