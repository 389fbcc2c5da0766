"""Examples with R's answers: made once with live R, and read back for a replay."""

from collections.abc import Sequence
from dataclasses import replace

from rparity._compare.distribution import draws
from rparity._engine.loop import run
from rparity._engine.observation import Example, Observation
from rparity._engine.rounding import allows_rounding
from rparity._engine.runner import Runner
from rparity._engine.summary import Summary
from rparity._errors import RecordingError
from rparity._inputs.leaves import Inputs
from rparity._sources.own import OwnInputs
from rparity._stored import recordings
from rparity._stored.recordings import Case

_SPARE_EXAMPLES = 30


def recorded_examples(runner: Runner, summary: Summary, fixed: Sequence[Inputs]) -> list[Example]:
    """They must include `fixed`. The summary is told where they come from."""
    spec, folder = summary.spec, summary.settings.replay
    assert folder is not None
    cases, source, pairing = recordings.read(
        folder,
        spec.name,
        spec.reference,
        fixed=fixed,
        arguments=spec.arguments,
        require_original=summary.settings.require_original,
    )
    for case in (case for case in cases if case.error is None):
        if len(case.answers) != draws(tolerance := spec.tolerance_for(case.inputs)):
            raise recordings.stale(folder, spec.name, "it has another number of draws")
        if case.nearby is None and allows_rounding(tolerance):
            raise recordings.stale(folder, spec.name, "the tolerance now allows for rounding")
    runner.aligner.pairing = pairing | runner.aligner.pairing
    summary.reference, summary.reference_detail = "recorded", source
    return [Example(case.inputs, recorded=case) for case in cases]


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
