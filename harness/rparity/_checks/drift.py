"""Whether today's R still gives the answers that were recorded."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.elementwise import compare
from rparity._compare.lenient import Aligner
from rparity._compare.outputs import outputs
from rparity._compare.tolerance import Tolerance, WithRounding
from rparity._engine.observation import Example
from rparity._engine.rounding import rounding_errors
from rparity._engine.runner import Runner
from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._inputs.leaves import Inputs
from rparity._inputs.measures import in_a_line
from rparity._phrases import counted
from rparity._r.function import resolved
from rparity._r.session import session
from rparity._stored import recordings
from rparity._stored.recordings import Case
from rparity._supervision.journal import Watcher

# The same R gives other last digits on another processor.
_SAME = Tolerance(rtol=1e-10, rounding=True)
_MOST_SHOWN = 3


@dataclass
class Drift:
    """`moves` are each a relative size, and the words for it."""

    then: Mapping[str, str | None]
    now: Mapping[str, str | None]
    asked: int = 0
    moves: list[tuple[float, str]] = field(default_factory=list)

    def add(self, old: Case, new: Case | None) -> None:
        """`new` is None if R gave neither an answer nor an error."""
        self.asked += 1
        if move := _move(old, new):
            self.moves.append((move[0], f"{move[1]}, for {in_a_line(old.inputs)}"))

    @property
    def versions(self) -> str:
        changed = [x for x in self.then if self.then[x] != self.now.get(x)]
        if not changed:
            return "with the same versions, " + ", ".join(f"{x} {y}" for x, y in self.then.items())
        steps = (f"{x} {self.then[x]} to {self.now.get(x) or 'none'}" for x in changed)
        return f"from {', '.join(steps)}"

    def __str__(self) -> str:
        lead = f"{len(self.moves)} of {counted(self.asked, 'answer')} moved, {self.versions}"
        largest = sorted(self.moves, key=lambda move: -move[0])[:_MOST_SHOWN]
        return "\n  ".join([f"{lead}:" if largest else f"{lead}.", *(text for _, text in largest)])


def _move(old: Case, new: Case | None) -> tuple[float, str] | None:
    if new is None:
        return np.inf, "R now crashes or gives a result that is not data"
    if (old.error is None) != (new.error is None):
        return np.inf, "R now answers" if new.error is None else f"R now refuses ({new.error})"
    moves = (_change(old.inputs, *pair) for pair in zip(old.answers, new.answers, strict=False))
    return max(filter(None, moves), default=None)


def _change(inputs: Inputs, old: Any, new: Any) -> tuple[float, str] | None:
    try:
        if compare(old, new, _SAME).beyond == 0:
            return None
        noise = rounding_errors(inputs, outputs(old, new, _SAME) or (), ())
        found = compare(old, new, WithRounding(_SAME, noise))
    except ShapeMismatch as x:
        return np.inf, f"the {x.what} at {x.path} were {x.reference} and are {x.port}"
    if not (found.beyond and (worst := found.worst)):
        return None
    values = f"{worst.path} was {worst.reference!r:.40} and is {worst.port!r:.40}"
    if not np.isfinite(worst.error):
        return np.inf, values
    share = worst.error / max(abs(worst.reference), abs(worst.port))
    return share, f"{values}, a change of {worst.error:.2g} ({100 * share:.2g}%)"


def drift_of(spec: Spec, folder: Path, watcher: Watcher) -> Drift:
    """Asks R the recorded inputs again, even if the recording is stale."""
    kept = recordings.read_as_it_is(folder, spec.name, spec.arguments)
    runner = Runner(Settings(seed=kept.seed), watcher, spec)
    wanted = [name for name in kept.versions if name != "R"]
    drift = Drift(kept.versions, session.versions(wanted))
    for case in kept.cases:
        drift.add(
            case, runner.record(replace(spec, known=()), Example(case.inputs)).example.recorded
        )
    return drift


def who_moved(spec: Spec, folder: Path, watcher: Watcher) -> str:
    """For a check that has failed against live R. Empty if it has no recording of that function."""
    kept = recordings.read_as_it_is(folder, spec.name, spec.arguments)
    if kept.function != str(resolved(spec.reference)) or not kept.cases:
        return ""
    drift, runner = drift_of(spec, folder, watcher), Runner(Settings(seed=kept.seed), watcher, spec)
    runner.aligner = Aligner(kept.pairing | dict(spec.outputs), spec.ignore)
    failed = sum(runner.observe(spec, Example(x.inputs, recorded=x)).failed for x in kept.cases)
    if failed:
        port = f"it fails on {failed} of {counted(drift.asked, 'recorded answer')}"
        if drift.moves:
            return f"Both R and the port moved. As for the port, {port}. In R, {drift}"
        return f"The port moved: {port}, all of which R still gives ({drift.versions})."
    if drift.moves:
        return f"R moved, and the port still agrees with the recording: {drift}"
    return (
        f"R and the port both still give the {counted(drift.asked, 'recorded answer')} "
        f"({drift.versions}), so the recording has no input like this one."
    )
