"""Why a check failed: more examples are run, and what holds on all of them is reported."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from rparity._diagnosis.circumstances import is_telling, only_when
from rparity._diagnosis.forms import of_another_form
from rparity._diagnosis.options import ArgumentSearch
from rparity._diagnosis.rules import Diagnosis, Rule, rules
from rparity._diagnosis.samples import Sample
from rparity._engine.observation import Observation
from rparity._engine.runner import Runner
from rparity._engine.summary import Summary
from rparity._errors import described
from rparity._inputs.leaves import fingerprint
from rparity._inputs.measures import largest_input, sizes

Diagnoses = dict[Hashable, list[Diagnosis]]
"""Under None, those of all failures together; under its symptom, those of one group."""

_EXPLICABLE = ("values", "shape", "port-error", "reference-error")
_WANTED, _MOST_EXAMPLES, _MOST_VALUES = 40, 550, 2_000_000
_MOST_GROUPS = 5


def diagnose(runner: Runner, summary: Summary) -> Diagnoses:
    """What can be said of a failure's cause. Advice on the check becomes a hint of the failure."""
    failures = [group.smallest.failure for group in summary.groups] or [summary.failure]
    if not (summary.more_examples and any(x and x.cause in _EXPLICABLE for x in failures)):
        return {}
    summary.spec.on_progress("Looking for the cause")
    found: Diagnoses = {}
    try:
        seen = _gathered(summary.more_examples(), summary.settings.patience)
        search = ArgumentSearch(runner, summary.spec)
        found[None], advice, explained = _diagnosed(seen, summary, search)
        _show_one_of(explained, summary)
        if advice and summary.failure:
            summary.failure = summary.failure.hinted("advice", advice)
            for group in [x for x in summary.groups if x.smallest.cause == "shape"][:1]:
                group.smallest = group.smallest.hinted("advice", advice)
        if len(summary.groups) > 1 and not found[None]:
            for symptom in (group.smallest.symptom for group in summary.groups[:_MOST_GROUPS]):
                own = [x for x in seen if x.symptom in (None, symptom)]
                found[symptom] = _diagnosed(own, summary, search)[0]
    except Exception as error:  # the verdict stands without a cause
        summary.cautions.append(f"the search for a cause ended at {described(error)}")
    return found


def _show_one_of(explained: Sequence[Observation], summary: Summary) -> None:
    """The input that is shown must be one on which the explanation can be seen at work."""
    failing = [x for x in explained if x.failed]
    telling = {fingerprint(x.inputs): x for x in failing if _gives_numbers(x)}
    if summary.groups or not telling or summary.counterexample is None:
        return
    if fingerprint(summary.counterexample) not in telling:
        shortest = telling[min(telling, key=len)]
        assert shortest.failure is not None
        summary.fail(shortest.failure, shortest.inputs)


def _gathered(observations: Iterable[Observation], seconds: float) -> list[Observation]:
    """Until there are plenty of failures, and either plenty of telling agreements or none."""
    found: dict[bytes, Observation] = {}
    failed = agreed = values = 0
    deadline = time.monotonic() + seconds
    for seen in (x for x in observations if x.outcome in ("agreed", "failed")):
        if seen.cause == "crash":
            break
        is_of_use = not seen.failed or seen.cause in _EXPLICABLE
        if is_of_use and found.setdefault(fingerprint(seen.inputs), seen) is seen:
            if seen.failed:
                failed += 1
            elif is_telling(seen):
                agreed += 1
            values += sum(output.reference.size for output in seen.outputs)
        is_ample = min(failed, agreed) >= _WANTED or failed >= (agreed + 2) * _WANTED
        is_full = len(found) >= _MOST_EXAMPLES or values > _MOST_VALUES
        if is_ample or is_full or time.monotonic() > deadline:
            break
    return list(found.values())


def _diagnosed(
    seen: Sequence[Observation], summary: Summary, search: ArgumentSearch
) -> tuple[list[Diagnosis], str, Sequence[Observation]]:
    """The explanations, advice on a line that the check lacks, and the examples of a rule."""
    if not any(x.failed for x in seen):
        return [], "", ()
    compared, which = [x for x in seen if x.has_elements], "examples"
    found, advice = of_another_form(compared, summary.spec)
    found = found or _rules(compared, search)
    # Made-up inputs seek out NA and the like, where a port may well have a second mistake.
    plain = [x for x in compared if _gives_numbers(x)]
    if summary.is_made_up and not found and len(compared) / 2 < len(plain) < len(compared):
        compared, which = plain, "examples where both sides give finite numbers"
        found = _rules(compared, search)
    if found:
        lead = f"In all {len(compared)} {which}"
        return [Diagnosis(rule.kind, f"{lead}, {rule.clause}.") for rule in found], advice, compared
    if advice or not (circumstance := only_when(seen)):
        return [], advice, ()
    found = _rules([x for x in circumstance.examples if x.has_elements], search, also_inputs=False)
    within = "".join(f" In all of those, {rule.clause}." for rule in found)
    return [Diagnosis("only-when", circumstance.text + within)], "", ()


def _gives_numbers(seen: Observation) -> bool:
    return bool(seen.outputs) and all(
        x.is_number and np.isfinite(x.reference).all() and np.isfinite(x.port).all()
        for x in seen.outputs
    )


def _rules(
    compared: Sequence[Observation], search: ArgumentSearch, *, also_inputs: bool = True
) -> list[Rule]:
    by_output: dict[str, list[Sample]] = defaultdict(list)
    for i, seen in enumerate(compared if all(x.outputs or not x.failure for x in compared) else ()):
        measures = sizes(seen.inputs), largest_input(seen.inputs)
        for output in seen.outputs:
            by_output[output.name].append(Sample(i, output, *measures))
    found = rules(by_output)
    if any(rule.is_negligible for rule in found):
        return found
    return found + search.matching(compared, also_inputs=also_inputs and not found)
