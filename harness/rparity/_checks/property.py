"""A claim that must hold of the port and of R alike, since R can be wrong too."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from hypothesis.strategies import SearchStrategy

from rparity._checks.base import BaseCheck, spec_from_fields, validate
from rparity._compare.tolerance import Tolerance
from rparity._engine.spec import AnyTolerance, Spec


@dataclass(eq=False, repr=False)
class Property(BaseCheck):
    """A claim that must hold of the port and of R alike, such as a conservation law.

    A `Check` shows that two functions agree, but both could be wrong. A property holds each of
    them to something that is known independently. It fails if either side raises an error. In a
    replay only the port is tested.

    Parameters
    ----------
    name
        The property's name in reports.
    claim
        A function ``claim(run, **inputs)`` that returns ``(observed, expected)``, which must
        agree. It is called once with the port as `run` and once with the reference, and must call
        `run` at least once, with keyword arguments. A scalar `expected` stands for every element,
        so ``x >= 0`` is written ``(np.minimum(x, 0), 0)``.
    inputs
        A Hypothesis strategy that generates dicts of keyword arguments for the claim.
    tolerance
        How far `observed` may be from `expected`, in any form that `Check` takes. Exact by default.
    port, reference
        The Python function and the `RFunction` that the claim is about. Give either or both.
    basis
        Where `expected` comes from, for reports: "theory" (the default), "paper" or "recorded".
    examples
        A list of dicts of keyword arguments, which are tried before the generated ones.
    to_reference, from_reference, from_port
        As for `Check`. They apply to each call of `run`.
    excuse, effort, skip, timeout
        As for `Check`.

    Examples
    --------
    >>> import numpy as np
    >>> from rparity import Property, RFunction
    >>> def ignores_a_shift(run, x):
    ...     return run(x=np.add(x, 10)), run(x=x)
    >>> shift = Property(
    ...     "var/shift",
    ...     ignores_a_shift,
    ...     examples=[{"x": [1.0, 2.0, 6.0]}],
    ...     port=lambda x: np.var(x, ddof=1),
    ...     reference=RFunction("stats::var"),
    ... )
    >>> shift.run().status
    'passed'
    """

    name: str
    claim: Callable[..., tuple[Any, Any]]
    inputs: SearchStrategy[Any] | None = None
    tolerance: AnyTolerance | Callable[..., AnyTolerance] = field(default_factory=Tolerance)
    _: KW_ONLY
    examples: Sequence[Mapping[str, Any]] = ()
    to_reference: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None
    from_reference: Callable[[Any], Any] | None = None
    from_port: Callable[[Any], Any] | None = None
    excuse: Callable[..., str | None] | None = None
    effort: float = 1.0
    skip: str | None = None
    timeout: float | None = None
    port: Callable[..., Any] | None = None
    reference: Callable[..., Any] | None = None
    basis: str = "theory"

    def __post_init__(self) -> None:
        given = {"port": self.port, "reference": self.reference}
        if not (sides := {name: side for name, side in given.items() if side is not None}):
            raise TypeError(f"{self.name}: a property needs a port, a reference or both")
        self.examples = list(self.examples)
        validate(self, {"claim": self.claim, **sides})

    def _spec(self) -> Spec:
        return spec_from_fields(self, Property)
