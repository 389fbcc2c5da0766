"""Which sources a run takes its examples from."""

from rparity._compare.distribution import Distribution
from rparity._engine.loop import ended_by_a_failure
from rparity._engine.runner import Runner
from rparity._engine.summary import Summary
from rparity._errors import RForbidden
from rparity._r.function import RFunction
from rparity._sources.explored.search import MadeUpInputs
from rparity._sources.own import OwnInputs
from rparity._sources.pins import pinned_failure
from rparity._sources.recorded import recorded_examples


def run_examples(runner: Runner, summary: Summary) -> None:
    spec, search, pinned = summary.spec, None, None
    summary.note(*spec.notes)
    with ended_by_a_failure(summary):
        pinned = pinned_failure(runner, summary) if spec.known else None
        if not spec.known or spec.known[0].where:  # without a region there is only the pin
            search = MadeUpInputs(runner, summary) if explores(summary) else None
            (search or _own_inputs(runner, summary)).compare()
    if search and spec.on_explored:
        if summary.counterexample is not None and not spec.accepted:
            search.go_on_past_the_failure()
        summary.worth_keeping = search.worth_keeping()
    if pinned:
        summary.accept_known(pinned)


def _own_inputs(runner: Runner, summary: Summary) -> OwnInputs:
    if not _replays(summary):
        return OwnInputs(runner, summary)
    if not summary.spec.is_recorded:
        raise RForbidden("it is not recorded, and needs live R")
    return OwnInputs(runner, summary, recorded_examples(runner, summary, summary.spec.examples))


def _replays(summary: Summary) -> bool:
    is_of_r = isinstance(summary.spec.reference, RFunction) and not summary.spec.claim
    return is_of_r and summary.settings.replay is not None


def explores(summary: Summary) -> bool:
    spec = summary.spec
    if spec.claim or _replays(summary) or not (spec.explore or summary.settings.explore):
        return False
    if not isinstance(spec.reference, RFunction):
        summary.note("Not explored, since its reference is not an R function.")
    elif isinstance(spec.tolerance, Distribution):
        summary.note("Not explored, since so many random samples would raise false alarms.")
    else:
        return True
    return False
