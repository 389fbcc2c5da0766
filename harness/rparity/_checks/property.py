"""A claim that must hold of the port and of R alike, since R can be wrong too."""

import functools
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

from rparity._checks.outcome import Failure, Held
from rparity._checks.result import CheckResult
from rparity._checks.sampled import SampledCheck
from rparity._checks.tally import worse
from rparity._checks.trial import Allowance, Inputs, Raised, Trial
from rparity._compare.comparison import Comparison
from rparity._compare.containers import broadcast
from rparity._compare.tolerance import Tolerance
from rparity._errors import RForbidden
from rparity._r.function import RFunction


@dataclass(eq=False, repr=False)
class Property(SampledCheck):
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
    tolerance: Allowance | Callable[..., Allowance] = field(default_factory=Tolerance)
    _: KW_ONLY
    port: Callable[..., Any] | None = None
    reference: Callable[..., Any] | None = None
    basis: str = "theory"

    def __post_init__(self) -> None:
        given = {"port": self.port, "reference": self.reference}
        if not (sides := {name: side for name, side in given.items() if side is not None}):
            raise TypeError(f"{self.name}: a property needs a port, a reference or both")
        self._validate({"claim": self.claim, **sides})

    def _basis(self) -> str:
        return self.basis

    def _receiver(self) -> Callable[..., Any]:
        return functools.partial(self.claim, None)

    def _verdict(self, trial: Trial) -> CheckResult:
        result = super()._verdict(trial)
        if result and (idle := [x for x in self._sides(trial) if x not in trial.sides_run]):
            result.status = "failed"
            result.message = (
                f"The claim never called `run`: it says nothing of {self._label(idle[0])}."
            )
        return result

    def _sides(self, trial: Trial) -> list[str]:
        sides = ["port"] if self.port else []
        sides += ["reference"] if self.reference and not trial.settings.replay else []
        if not sides:
            raise RForbidden("it is a claim about R alone, which a replay does not start")
        return sides

    def _label(self, side: str) -> str:
        function = getattr(self, side)
        if isinstance(function, RFunction):
            return f"R ({function._resolved().origin})"
        return "Python" if side == "port" else "the reference"

    def _blank(self, trial: Trial) -> CheckResult:
        detail = "on " + " and ".join(map(self._label, self._sides(trial)))
        return CheckResult(
            name=self.name, status="passed", reference=self.basis, reference_detail=detail
        )

    def _examine(self, trial: Trial, inputs: Inputs) -> Held:
        together = Comparison()
        for side in self._sides(trial):
            comparison = self._examine_side(trial, side, inputs).comparison
            together.values += comparison.values
            together.worst = worse(together.worst, comparison.worst)
        return Held(together)

    def _examine_side(self, trial: Trial, side: str, inputs: Inputs) -> Held:
        label, run = self._label(side), functools.partial(self._call, trial, side)
        try:
            claimed = trial.call("claim", functools.partial(self.claim, run), inputs)
        except Raised as raised:
            raise Failure("fault", f"On {label}, the claim raised {raised}") from None
        if not (isinstance(claimed, tuple) and len(claimed) == 2):
            raise TypeError(f"a claim must return (observed, expected), got {claimed!r:.60}")
        observed, expected = claimed
        if np.isscalar(expected):
            expected = broadcast(expected, observed)
        return trial.judge(expected, observed, self._allowance(inputs), ("expected", label))

    def _call(self, trial: Trial, side: str, /, **arguments: Any) -> Any:
        trial.sides_run.add(side)
        hook = self.from_port if side == "port" else self.from_reference
        try:
            given = arguments if side == "port" else self._arguments(arguments)
            answer = trial.call(side, getattr(self, side), given)
        except Raised as raised:
            message = f"{self._label(side)} raised {raised}"
            raise Failure("port-error" if side == "port" else "reference-error", message) from None
        return hook(answer) if hook else answer

    def _store(self, folder: Path, trial: Trial) -> int:
        return 0
