"""Adding up the observations of a run. They are not kept, since their results may be large."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from rparity._compare.comparison import Difference
from rparity._engine.coverage import Coverage, Reached
from rparity._engine.evidence import Grounds
from rparity._engine.failure import Failed, Failure
from rparity._engine.notes import Rank
from rparity._engine.observation import Observation
from rparity._engine.omissions import Omissions
from rparity._engine.port_coverage import Branches, Jump, PortCoverage
from rparity._engine.quantiles import ErrorQuantiles
from rparity._engine.settings import Settings
from rparity._engine.spec import SHOWS, Spec
from rparity._inputs.leaves import Inputs, fingerprint

Status: TypeAlias = Literal["passed", "failed", "inconclusive", "known-difference", "not-run"]

MOST_EXCUSED = 0.05
NO_ANSWER, NO_MEMORY = NEVER_FATAL = "R crashed or took too long", "R ran out of memory"
_MOST_WARNINGS, _MOST_SHRUNK = 5, 5


@dataclass
class Group:
    """The examples that failed with one symptom. `shrink` belongs to the smallest one's source."""

    smallest: Observation
    shrink: Callable[[Observation], Observation]
    count: int = 0


class Listed(NamedTuple):
    """A note on the made-up inputs that failed for one nonfatal reason, with the shortest."""

    reason: str
    times: int
    call: str
    failure: Failure


@dataclass
class Summary:
    """`spec` is the one that was run, which exploring may have fitted to R's arguments."""

    spec: Spec
    settings: Settings
    status: Status = "passed"
    reference: str = ""
    reference_detail: str = ""
    reason: str = ""
    failure: Failure | None = None
    counterexample: Inputs | None = None
    worst: Difference | None = None
    counts: Counter[str] = field(default_factory=Counter)  # by outcome
    groups: list[Group] = field(default_factory=list)  # once the run is over, commonest first
    known: Counter[str] = field(default_factory=Counter)  # by known difference
    largest_known_error: float = 0.0
    sides_called: set[str] = field(default_factory=set)
    reached: Reached = field(default_factory=Reached)
    omissions: Omissions = field(default_factory=Omissions)
    errors: ErrorQuantiles = field(default_factory=ErrorQuantiles)
    evidence: Grounds = field(default_factory=Grounds)
    doubts: list[Failure] = field(default_factory=list)  # any one makes a pass inconclusive
    notes: dict[str | Listed, Rank] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)  # warnings about the run, never left out
    refused_all: Failure | None = None  # the last refusal, if no generated example was compared
    missing_packages: list[str] = field(default_factory=list)
    r_packages: dict[str, str] = field(default_factory=dict)
    coverage: Coverage | None = None
    port_jumps: set[Jump] = field(default_factory=set)
    port_coverage: PortCoverage | None = None
    port_branches: dict[str, Branches] = field(default_factory=dict)  # by module
    recorded_with: dict[str, str | None] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    more_examples: Callable[[], Iterator[Observation]] | None = None  # for a diagnosis
    is_made_up: bool = False  # whether those are
    worth_keeping: list[Inputs] = field(default_factory=list)  # of the inputs that were made up

    def __post_init__(self) -> None:
        self._by_symptom: dict[Hashable, Group] = {}
        self._generated: Counter[str] = Counter()
        self._excuses: Counter[str] = Counter()
        self._first_excused: Observation | None = None
        self._last_refusal: Failure | None = None
        self._values = 0

    @property
    def examples(self) -> int:
        return self.counts["agreed"] + self.counts["failed"]

    def note(self, *notes: str | Listed, rank: Rank = Rank.OTHER) -> None:
        self.notes |= dict.fromkeys(notes, rank)

    def warn(self, warning: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings[warning] = None

    def fail(self, failure: Failure, inputs: Inputs | None = None) -> None:
        self.status, self.failure, self.counterexample = "failed", failure, inputs
        self.worst = failure.comparison.worst if failure.comparison else None

    def add_coverage(self, seen: Observation) -> None:
        """What an example showed beside its outcome."""
        self.note(*seen.notes)
        for warning in seen.warnings if seen.example.origin != "made-up" else ():
            self.warn(warning)
        for answer in seen.r_answers:
            self.reached.add(answer)
        self.port_jumps.update(seen.port_jumps)
        self.omissions.add(seen)
        self.evidence.add(self.spec, seen)
        self.sides_called.update(seen.sides_called)

    def add(self, seen: Observation, shrink: Callable[[Observation], Observation]) -> None:
        if seen.outcome == "discarded":
            return
        self.counts[seen.outcome] += 1
        if seen.outcome == "listed":
            return
        self.add_coverage(seen)
        if seen.example.origin == "generated":
            self._generated[seen.outcome] += 1
        if self.settings.keep_going and seen.outcome in ("agreed", "failed"):
            self.errors.add(seen.outputs)
        comparison = seen.failure and seen.failure.comparison
        match seen.outcome:
            case "agreed":
                for found in filter(None, (pair.comparison for pair in seen.pairs)):
                    self._values += found.values
                    self.worst = _worse(self.worst, found.worst)
            case "failed":
                symptom = seen.symptom if self.settings.keep_going else None
                group = self._by_symptom.setdefault(symptom, Group(seen, shrink))
                group.count += 1
                if group.count > 1 and _size(seen) < _size(group.smallest):
                    group.smallest, group.shrink = seen, shrink
            case "refused":
                self._last_refusal = seen.failure
            case "excused":
                self._excuses[seen.reason] += 1
                self._first_excused = self._first_excused or seen
            case "known":
                self.known[seen.reason] += 1
                error = comparison.largest_error if comparison else 0
                self.largest_known_error = max(self.largest_known_error, error)

    def require_enough(self, *, has_strategy: bool = False) -> None:
        """Raises `Failed` unless enough was compared for a pass to mean something."""
        self.cautions = [f"excused {n}: {reason}" for reason, n in self._excuses.most_common(5)]
        counts, generated, refusal = self.counts, self._generated, self._last_refusal
        if counts["failed"]:
            return
        if counts["known"] and not self._values:
            raise Failed(Failure("all-known"))
        if not self._values:
            facts = {"refused": counts["refused"], "last_refusal": refusal}
            raise Failed(Failure("all-empty" if self.examples else "nothing-reached", facts=facts))
        if counts["excused"] > max(1, MOST_EXCUSED * (self.examples + counts["excused"])):
            first = self._first_excused
            assert first is not None
            assert first.failure is not None
            raise Failed(first.failure.hinted("too-many-excused", counts["excused"]), first.inputs)
        if has_strategy and not (generated["agreed"] or generated["excused"]):
            if not generated["refused"]:
                raise Failed(Failure("only-fixed"))
            self.refused_all = refusal  # a check of bad input means this, so it only warns

    def shrink_failures(self) -> None:
        """End the run: the commonest way of failing becomes its failure."""
        ranked = sorted(self._by_symptom.values(), key=lambda group: -group.count)
        for group in ranked[:_MOST_SHRUNK]:
            group.smallest = group.shrink(group.smallest)
        if ranked and (first := ranked[0].smallest).failure:
            self.fail(first.failure, first.inputs)
            self.groups = ranked if self.settings.keep_going else []

    def weigh_the_evidence(self) -> None:
        """A run without a failure passes only if it could have had one."""
        if self.status == "passed" and (
            doubt := next(iter(self.doubts), None) or self.evidence.doubt(self.spec)
        ):
            self.status, self.failure = "inconclusive", doubt

    def accept_a_difference(self) -> None:
        """End a run for which the user has accepted a difference, without naming an example."""
        if self.status == "passed":
            self.fail(Failure("no-longer-differs", self.spec.accepted))
        elif self.counterexample is not None and self.failure and self.failure.kind in SHOWS:
            self.status, self.reason = "known-difference", self.spec.accepted

    def accept_known(self, pinned: Failure) -> None:
        """End the run of a known difference, whose pinned example has failed as it should."""
        known = self.spec.known
        if self.failure:
            self.failure = self.failure.hinted("not-known") if self.counterexample else self.failure
            return
        if known[0].where:
            self.note(self._on_the_region())
        self.fail(pinned, known[0].example)
        self.status, self.errors = "known-difference", ErrorQuantiles()
        self.reason = "; and ".join(x.reason for x in reversed(known))
        self.counts["failed"] += 1

    def _on_the_region(self) -> str:
        first, *others = (known.name for known in self.spec.known)
        differed = [f"{self.known[first]} differed in the known region"]
        differed += [f"{self.known[name]} in that of {name}" for name in others]
        if self.largest_known_error:
            differed.append(f"by up to {self.largest_known_error:.3g}")
        used = self.worst.ratio if self.worst else 0
        within = f", using up to {100 * used:.2g}% of the tolerance" if used else ""
        return f"{self.examples} examples agreed{within}, and {', '.join(differed)}."


def _size(seen: Observation) -> int:
    return len(fingerprint(seen.inputs))


def _worse(old: Difference | None, new: Difference | None) -> Difference | None:
    """The larger of two differences; between equals, the one with more to draw."""

    def rank(difference: Difference) -> tuple[float, int]:
        curve = difference.curve
        return difference.ratio, len(set(curve.reference[:200])) if curve else 0

    if old is None or new is None:
        return old or new
    return old if old.ratio > new.ratio else max(old, new, key=rank)
