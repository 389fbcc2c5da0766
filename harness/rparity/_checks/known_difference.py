"""A failure that is understood, pinned so that it cannot change or vanish unnoticed."""

import copy
import inspect
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal

from rparity._checks.base import BaseCheck, check_name, spec_of
from rparity._checks.check import Check
from rparity._checks.property import Property
from rparity._engine.spec import SHOWS, Known, Spec, are_keywords
from rparity._report.failures import message


@dataclass(eq=False, repr=False)
class KnownDifference(BaseCheck):
    """A disagreement that you understand and accept, with an example that must keep showing it.

    Its status is "known-difference", which counts as a pass. It fails if the example no longer
    differs, or differs in another way. A `Property` must fail on each of its sides.

    Parameters
    ----------
    name
        Its name in reports.
    check
        A `Check` or a `Property`. To give one check several regions (see `where`), pass here the
        `KnownDifference` that has the region before this one.
    example
        A dict of the keyword arguments that show the difference.
    reason
        What is wrong and on which side. It appears in reports.
    shows
        The kind of difference: "values" (the default), "shape", "reference-error" (only the
        reference raises) or "port-error" (only the port raises).
    at
        Text that the failure's message must contain, such as a column's name.
    size
        A pair of bounds on the largest absolute difference on `example`. The upper bound applies
        to the whole region too.
    where
        A function that takes the inputs as keywords, and is true in the region where the
        difference is accepted. All of the check's inputs are then run as well, so put this in the
        suite in place of the check. Outside the region they must agree, and at least one must.
        Inside it they may differ only as `shows`, `at` and `size` say. By default only `example`
        is run.

    Examples
    --------
    >>> import math
    >>> from rparity import Check, KnownDifference, RFunction
    >>> rounding = Check("round", RFunction("base::round"), lambda x: math.floor(x + 0.5))
    >>> halves = KnownDifference("round/halves", rounding, {"x": 0.5}, reason="R rounds to even")
    >>> halves.run().status
    'known-difference'
    """

    name: str
    check: "Check | Property | KnownDifference"
    example: Mapping[str, Any]
    _: KW_ONLY
    reason: str
    shows: Literal["values", "shape", "reference-error", "port-error"] = "values"
    at: str | None = None
    size: tuple[float, float] | None = None
    where: Callable[..., object] | None = None

    def __post_init__(self) -> None:
        check_name(self.name)
        if not (self.where is None or callable(self.where)):
            raise TypeError(f"{self.name}: where must be a function, got {self.where!r:.60}")
        extends = self.where and isinstance(self.check, KnownDifference) and self.check.where
        if not (extends or isinstance(self.check, Check | Property)):
            raise TypeError(f"{self.name}: check must be a Check or Property, got {self.check!r}")
        if not are_keywords(self.example):
            raise TypeError(f"{self.name}: example must be a dict of keyword arguments")
        if not self.reason.strip():
            raise ValueError(f"{self.name}: a known difference needs a reason")
        if self.shows not in SHOWS:
            raise ValueError(f"{self.name}: shows must be one of {SHOWS}, got {self.shows!r}")
        if self.size and self.shows != "values":
            raise ValueError(f"{self.name}: only a difference in values has a size")
        if self.where:
            try:
                inspect.signature(self.where).bind(**self.example)
            except TypeError as error:
                rule = "where must take the inputs as keyword arguments, as the port does"
                raise TypeError(f"{self.name}: {rule}; {error}") from None
            if not self.where(**copy.deepcopy(dict(self.example))):
                raise ValueError(f"{self.name}: the example lies outside the region given by where")
            if not ((spec := spec_of(self.check)).has_inputs or spec.explore):
                raise ValueError(
                    f"{self.name}: a region needs a check with inputs, or explore=True"
                )
        self.skip: str | None = self.check.skip
        self.timeout: float | None = self.check.timeout
        self.port: Any = self.check.port

    def _spec(self) -> Spec:
        spec = spec_of(self.check)
        known = Known(
            name=self.name,
            example=dict(self.example),
            reason=self.reason,
            shows=self.shows,
            at=self.at,
            is_at=lambda failure: self.at is None or self.at in message(failure),
            size=self.size,
            where=self.where,
        )
        if isinstance(self.check, Check) and not (
            self.check.lenient or self.check.explore or spec.outputs or spec.states
        ):
            spec = replace(spec, lenient=False)  # the example is an input that the user wrote
        if not self.where:
            spec = replace(spec, inputs=None, examples=())
        regions = known, *spec.known
        return replace(spec, name=self.name, skip=self.skip, timeout=self.timeout, known=regions)
