"""What to compare: the plain description that `Check`, `Property` and `KnownDifference` build."""

import copy
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

from hypothesis.strategies import SearchStrategy

from rparity._compare.distribution import Distribution
from rparity._compare.lenient import Pairing
from rparity._compare.parts import counted_from_zero
from rparity._compare.tolerance import Tolerance
from rparity._engine.failure import Failure
from rparity._engine.settings import Settings
from rparity._inputs.harvest import Harvest
from rparity._inputs.leaves import Inputs
from rparity._inputs.pairing import Renaming, Signature, by_keyword, signature_of
from rparity._inputs.ported import Ported
from rparity._r.function import RFunction, load, r_name, resolved

AnyTolerance: TypeAlias = Tolerance | Distribution | Mapping[str, Tolerance]

SHOWS = ("values", "shape", "reference-error", "port-error")  # what a known difference may show


@dataclass(frozen=True, kw_only=True)
class Known:
    """A `KnownDifference`. `is_at` says whether a failure is at the place that it names."""

    name: str
    example: Inputs
    reason: str
    shows: str
    at: str | None
    is_at: Callable[[Failure], bool]
    size: tuple[float, float] | None
    where: Callable[..., object] | None

    def covers(self, inputs: Inputs, failure: Failure) -> bool:
        error = failure.comparison.largest_error if failure.comparison else 0
        is_small = self.size is None or error <= self.size[1]
        is_alike = failure.kind == self.shows and is_small and self.is_at(failure)
        return is_alike and bool(self.where and self.where(**copy.deepcopy(inputs)))


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The fields down to `claim` are those of `Check` and `Property`, with defaults settled."""

    name: str
    reference: Any
    port: Any
    inputs: SearchStrategy[Any] | None
    examples: Sequence[Inputs]
    tolerance: AnyTolerance | Callable[..., AnyTolerance]
    to_reference: Callable[[Inputs], Mapping[str, Any]] | None
    from_reference: Callable[[Any], Any] | None
    from_port: Callable[[Any], Any] | None
    excuse: Callable[..., str | None] | None
    basis: str
    effort: float
    skip: str | None
    timeout: float | None
    record: bool = False
    explore: bool = False
    lenient: bool = False
    names: Literal["name", "position"] = "name"
    to_port: Callable[[Inputs], Mapping[str, Any]] | None = None
    outputs: Pairing = field(default_factory=dict)
    ignore: Sequence[str] = ()
    zero_based: Sequence[str] = ()
    fixed: Sequence[str] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    states: str | None = None
    steps: Mapping[str, Ported] = field(default_factory=dict)
    claim: Callable[..., tuple[Any, Any]] | None = None

    known: tuple[Known, ...] = ()
    in_scratch: bool = False  # whether R runs in a folder that is thrown away
    notes: tuple[str, ...] = ()
    reference_detail: str = ""  # for a Python reference, what stands behind it

    # For `rparity compare`: an R script to start from, why a difference is accepted, and whom to
    # tell of the search.
    script: Path | None = None
    accepted: str = ""
    calls: Harvest | None = None  # to start from, where an audit has found them already
    on_progress: Callable[[str], None] = lambda message: None
    on_explored: Callable[[Any], str] | None = None  # is given the run's summary, and gives a note

    # Chooses what to run in place of this, once the settings are known and R can be asked.
    instead: "Callable[[Spec, Settings], tuple[Spec, Settings]] | None" = None

    @property
    def has_inputs(self) -> bool:
        return self.inputs is not None or bool(self.examples)

    @property
    def r_functions(self) -> list[RFunction]:
        return [side for side in (self.reference, self.port) if isinstance(side, RFunction)]

    @property
    def selected(self) -> Sequence[str]:
        return self.reference.select if isinstance(self.reference, RFunction) else ()

    @property
    def name_of_whole(self) -> str:
        """What the reference's whole result is called as an output."""
        return self.selected[0] if len(self.selected) == 1 else "result"

    @property
    def is_recorded(self) -> bool:
        return self.record and self.r_functions == [self.reference]

    @cached_property
    def signature(self) -> Signature:
        """The port's."""
        return signature_of(self.port)

    @cached_property
    def port_by_keyword(self) -> Callable[..., Any]:
        return by_keyword(self.port)

    def takes_r_stream(self, inputs: Inputs) -> bool:
        """Whether the port is given `rng`. An optional one is left alone where it can be."""
        rng = self.signature.rng
        if rng is None or "rng" in inputs or not isinstance(self.reference, RFunction):
            return False
        needs_it = "seed" in inputs and not self.signature.takes_seed
        return not rng.optional or self.lenient or needs_it

    def tolerance_for(self, inputs: Inputs) -> AnyTolerance:
        if not callable(self.tolerance):
            return self.tolerance
        return checked_tolerance(self.tolerance(**copy.deepcopy(inputs)))

    def arguments(self, inputs: Inputs) -> Inputs:
        """What the reference is called with."""
        return _hooked("to_reference", self.to_reference, inputs)

    def port_arguments(self, inputs: Inputs) -> Inputs:
        if self.zero_based and not isinstance(self.port, Ported):  # which does this itself
            names = [x for x in inputs if self.is_among(x, self.zero_based)]
            inputs = inputs | {x: counted_from_zero(inputs[x], [x], x) for x in names}
        return _hooked("to_port", self.to_port, inputs)

    def is_among(self, keyword: str, names: Collection[str]) -> bool:
        """Whether they have this input, by its own name or by R's."""
        renamed = self.to_reference.names if isinstance(self.to_reference, Renaming) else {}
        return not {keyword, keyword.replace("_", "."), renamed.get(keyword)}.isdisjoint(names)

    def r_name(self, keyword: str) -> str:
        return r_name(keyword, self.r_formals)

    @cached_property
    def r_formals(self) -> list[str]:
        return load(resolved(self.reference))[1].of_any_method

    def r_arguments(self, inputs: Inputs) -> Inputs:
        """The same as `arguments`, under R's names."""
        return {self.r_name(name): value for name, value in self.arguments(inputs).items()}

    def label(self, side: str) -> str:
        """What a `Property` calls its "port" or its "reference"."""
        if isinstance(function := getattr(self, side), RFunction):
            return f"R ({resolved(function).origin})"
        return "Python" if side == "port" else "the reference"


def _hooked(name: str, hook: Callable[[Inputs], Any] | None, inputs: Inputs) -> Inputs:
    if not hook:
        return inputs
    if not are_keywords(arguments := hook(copy.deepcopy(inputs))):
        raise TypeError(f"{name} must return a dict of arguments, got {arguments!r:.60}")
    return dict(arguments)


def are_keywords(value: object) -> bool:
    return isinstance(value, Mapping) and all(isinstance(name, str) for name in value)


def checked_tolerance(tolerance: Any) -> AnyTolerance:
    if isinstance(tolerance, Tolerance | Distribution):
        return tolerance
    if isinstance(tolerance, Mapping) and all(isinstance(x, Tolerance) for x in tolerance.values()):
        return tolerance
    raise TypeError(
        "tolerance must be a Tolerance, a dict of them by output, or a Distribution; "
        f"got {tolerance!r:.60}"
    )
