"""Examples with R's answers: made once with live R, and read back for a replay."""

import contextlib
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import hypothesis
import numpy as np
from hypothesis.strategies import SearchStrategy

from rparity._compare.distribution import draws
from rparity._engine.failure import Failed
from rparity._engine.loop import run
from rparity._engine.observation import Example, Observation
from rparity._engine.rounding import allows_rounding
from rparity._engine.runner import Runner
from rparity._engine.summary import Summary
from rparity._errors import RecordingError
from rparity._inputs.leaves import Inputs
from rparity._sources.generated import generate
from rparity._sources.own import OwnInputs
from rparity._stored import recordings
from rparity._stored.files import checksum
from rparity._stored.fingerprints import fingerprint
from rparity._stored.recordings import Case

_SPARE_EXAMPLES = 30
_TELLING_DRAWS = 15


def recorded_examples(runner: Runner, summary: Summary, fixed: Sequence[Inputs]) -> list[Example]:
    """They must include `fixed`. The summary is told where they come from."""
    spec, folder = summary.spec, summary.settings.replay
    assert folder is not None
    kept = recordings.read(
        folder,
        spec.name,
        spec.reference,
        fixed=fixed,
        arguments=spec.arguments,
        require_original=summary.settings.require_original,
    )
    if kept.strategy and spec.inputs is not None and not spec.known:
        _require_the_same_strategy(summary, kept.strategy)
    for case in (case for case in kept.cases if case.error is None):
        if len(case.answers) != draws(tolerance := spec.tolerance_for(case.inputs)):
            raise recordings.stale(folder, spec.name, "it has another number of draws")
        if case.nearby is None and allows_rounding(tolerance):
            raise recordings.stale(folder, spec.name, "the tolerance now allows for rounding")
    runner.aligner.pairing = kept.pairing | runner.aligner.pairing
    versions = ", ".join(f"{package} {version}" for package, version in kept.versions.items())
    summary.reference, summary.recorded_with = "recorded", kept.versions
    summary.reference_detail = f"from {kept.origin}, {kept.function}; {versions}"
    return [Example(case.inputs, recorded=case) for case in kept.cases]


def strategy_traits(strategy: SearchStrategy[Any]) -> dict[str, Any]:
    """A strategy is known by the bounds that it states and by what it draws."""
    drawn: list[str] = []

    def take(inputs: Inputs) -> str:
        drawn.append(fingerprint(inputs))
        return "agreed"

    with contextlib.suppress(Failed):
        generate(strategy, take, examples=_TELLING_DRAWS, seed=0, warn=lambda _: None)
    bounds = re.findall(r"\b(?:min|max)_\w+=[-+.\de]+", repr(strategy))
    return {"libraries": _libraries(), "sha256": checksum([bounds, drawn])}


def _libraries() -> str:
    """Those that decide what a seed draws."""
    python = ".".join(map(str, sys.version_info[:2]))
    return f"Hypothesis {hypothesis.__version__}, NumPy {np.__version__}, Python {python}"


def _require_the_same_strategy(summary: Summary, recorded: dict[str, Any]) -> None:
    spec, folder = summary.spec, summary.settings.replay
    assert folder is not None
    assert spec.inputs is not None
    if recorded["libraries"] != _libraries():
        summary.note(
            f"It was recorded with {recorded['libraries']}, so a change to its strategy would "
            "go unnoticed here."
        )
    elif strategy_traits(spec.inputs) != recorded:
        raise recordings.stale(folder, spec.name, "the strategy for its inputs has changed")


def cases_to_record(runner: Runner, summary: Summary) -> list[Case]:
    """Every fixed example, and of the generated ones as many answers as refusals, at most."""
    count, examples = runner.settings.examples, list[Example]()
    settings = replace(runner.settings, examples=2 * count + _SPARE_EXAMPLES, remember=False)
    asker = Runner(settings, runner.watcher, summary.spec)
    run(_Recorder(asker, summary, None, lambda seen: examples.append(seen.example)), summary)
    cases = [x.recorded for x in examples if x.recorded and x.origin == "fixed"]
    generated = [x.recorded for x in examples if x.recorded and x.origin == "generated"]
    cases += _spread([case for case in generated if case.error is None], count)
    cases += _spread([case for case in generated if case.error is not None], count)
    if summary.spec.inputs is not None and all(case.error is not None for case in cases):
        last = f" The last refusal: {cases[-1].error}" if cases else ""
        raise RecordingError(f"R answered no example, so a replay would compare nothing.{last}")
    return cases


class _Recorder(OwnInputs):
    def observe(self, example: Example) -> Observation:
        return self.runner.record(self.spec, example)

    def shrink(self, failed: Observation) -> Observation:
        return failed


def _spread(cases: list[Case], count: int) -> list[Case]:
    """Some from along the run: Hypothesis opens with zeros, and its neighbours are near copies."""
    kept = {len(cases) * (i + 1) // count - 1 for i in range(count)}
    return [case for i, case in enumerate(cases) if i in kept]
