"""The pinned examples of known differences, which must keep failing in the way that they say."""

from dataclasses import replace

from rparity._engine.failure import Failed, Failure
from rparity._engine.observation import Example, Observation
from rparity._engine.runner import Runner
from rparity._engine.spec import Known
from rparity._engine.summary import Summary
from rparity._sources.recorded import recorded_examples


def pinned_failure(runner: Runner, summary: Summary) -> Failure:
    """That of the first known difference. Raises `Failed` if any of them does not show."""
    spec, failures = replace(summary.spec, known=()), []
    examples = [Example(known.example) for known in summary.spec.known]
    if runner.settings.replay and spec.is_recorded:
        cases = recorded_examples(runner, summary, [x.inputs for x in examples])
        examples = [replace(x, recorded=y.recorded) for x, y in zip(examples, cases, strict=False)]
    sides = [spec]
    if spec.claim:  # which must fail on each side by itself
        alone = {"port": replace(spec, reference=None), "reference": replace(spec, port=None)}
        sides = [alone[side] for side in runner.sides(spec)]
    for known, example in zip(summary.spec.known, examples, strict=True):
        for side in sides:
            summary.add_coverage(seen := runner.observe(side, example))
            if complaint := _complaint(known, seen):
                summary.reason, summary.counts["failed"] = known.reason, 1
                raise Failed(complaint, known.example)
        failures.append(seen.failure)
    assert failures[0] is not None
    return failures[0]


def _complaint(known: Known, seen: Observation) -> Failure | None:
    if seen.failure is None or seen.outcome == "excused":
        comparison = None if seen.failure else seen.pairs[-1].comparison
        return Failure("agreed", comparison=comparison).hinted("pin-mended")
    failure = seen.failure
    if seen.outcome == "refused":
        return failure.hinted("pin-mended")
    if failure.kind != known.shows:
        return failure.hinted("pin-kind", known.shows)
    if not known.is_at(failure):
        return failure.hinted("pin-place", known.at)
    if known.size and failure.comparison:
        (low, high), largest = known.size, failure.comparison.largest_error
        if not low <= largest <= high:
            return failure.hinted("pin-size", (low, high, largest))
    return None
