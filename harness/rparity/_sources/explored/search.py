"""The search: vary inputs, keep those that reach a new branch, and stop at a different answer."""

import contextlib
import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rparity._engine.failure import Failure
from rparity._engine.loop import Attempt, Source, Stop, run
from rparity._engine.notes import Rank
from rparity._engine.observation import Example, Observation
from rparity._engine.runner import Runner
from rparity._engine.summary import NEVER_FATAL, NO_ANSWER, Summary
from rparity._inputs.leaves import Inputs, fingerprint
from rparity._inputs.other_kinds import other_kinds
from rparity._inputs.shrinking import shrunk
from rparity._inputs.starts import distinct
from rparity._inputs.values import pick
from rparity._phrases import first_few
from rparity._sources.explored.corpus import Corpus
from rparity._sources.explored.nonfatal import NonfatalFindings
from rparity._sources.explored.preparation import Preparation
from rparity._sources.explored.seeds import from_own_inputs, from_real_calls
from rparity._sources.own import OwnInputs

PER_EXAMPLE = 20
"""How many inputs are made up for each example asked for."""

_MOST_UNANSWERED = 3
_MOST_FOR_A_CAUSE = 150
_PROGRESS_SECONDS = 2.0


class MadeUpInputs(Source):
    def __init__(self, runner: Runner, summary: Summary) -> None:
        super().__init__(runner, summary)
        self._rng = np.random.default_rng(self.settings.seed % 2**64)
        self._corpus = Corpus(self._rng)
        self._budget = math.ceil(round(PER_EXAMPLE * self.settings.examples * self.spec.effort, 6))
        self._tried: set[bytes] = set()
        self._failing: list[Inputs] = []
        self._progress_shown = -math.inf

    def compare(self) -> None:
        """Run the inputs that the user wrote, and then search from them or from R's own calls."""
        runner, summary, has_inputs = self.runner, self.summary, self.spec.has_inputs
        if has_inputs:
            OwnInputs(runner, summary, None, self._keep).compare()
            self._seeds = from_own_inputs(runner, self.spec, distinct(self._corpus.compared))
        else:
            self._seeds = from_real_calls(runner, summary)
        summary.spec = self._seeds.spec
        if self._seeds.accepted_by_both:
            self._ready = Preparation(runner, summary, self._seeds, self._rng)
            self._nonfatal = NonfatalFindings(self._ready.probes, self._ready.space)
            summary.more_examples, summary.is_made_up = self._more_examples, True
        if self._seeds.written:
            OwnInputs(runner, summary, map(Example, self._seeds.written), self._keep).compare()
        if self._seeds.accepted_by_both:
            try:
                run(self, summary)
            finally:
                self._say_what_was_done()
        if not has_inputs:
            summary.require_enough()

    def go_on_past_the_failure(self) -> None:
        """To find inputs for a suite that is worth having once the port is mended."""
        if not hasattr(self, "_ready"):
            return
        reported, self.settings = self.summary, replace(self.settings, keep_going=True)
        self.summary = Summary(reported.spec, self.settings)
        with contextlib.suppress(Stop):
            run(self, self.summary)
        self.summary = reported

    def worth_keeping(self) -> list[Inputs]:
        return distinct([*self._corpus.worth_keeping(), self.summary.counterexample])

    def offer(self, attempt: Attempt) -> None:
        # A port that keeps state may have gone wrong only once, while the search was prepared.
        for example in self.runner.unjudged:
            if (
                self.observe(example).failed
                and not self.observe(replace(example, results=None)).failed
            ):
                attempt(example)
        for inputs in map(self._ready.probes.limits.applied, self._inputs()):
            if len(self._tried) >= self._budget:
                return
            if self._nonfatal.counts[NO_ANSWER] >= _MOST_UNANSWERED:
                why = "since R kept crashing or taking too long"
                self.summary.note(f"The search ended early, {why}.", rank=Rank.CUT_SHORT)
                return
            if (key := fingerprint(inputs)) not in self._tried:
                self._tried.add(key)
                attempt(Example(inputs, "made-up"))
                self._show_progress()

    def observe(self, example: Example) -> Observation:
        _, spec, limits = self._ready.probes
        seen = self.runner.observe(spec, replace(example, inputs=limits.applied(example.inputs)))
        if seen.outcome not in ("failed", "excused"):
            return seen
        reason = self._nonfatal.reason(seen) or ""
        is_fatal = not reason or (self.settings.strict and reason not in NEVER_FATAL)
        return replace(seen, outcome="failed" if is_fatal else "listed", reason=reason)

    def feedback(self, seen: Observation) -> None:
        self._nonfatal.add(seen)
        self._keep(seen)
        if seen.failed:
            self._failing.append(seen.inputs)

    def shrink(self, failed: Observation) -> Observation:
        alike, keeps_going = {fingerprint(failed.inputs): failed}, self.settings.keep_going

        def symptom(seen: Observation) -> object:
            is_finite = bool(seen.differences) and all(
                np.isfinite(x.error).all() for x in seen.outputs if x.is_paired
            )
            return seen.symptom if keeps_going else (seen.cause, seen.reason, is_finite)

        def fails(inputs: Inputs) -> bool:
            seen = self.observe(Example(inputs, "made-up"))
            if seen.failed and symptom(seen) == symptom(failed):
                alike[fingerprint(inputs)] = seen
            return fingerprint(inputs) in alike

        if self.settings.shrink:
            self.spec.on_progress("Found a difference; looking for a smaller input that shows it")
            seconds = 2 * self.settings.patience
            failed = alike[fingerprint(shrunk(failed.inputs, self._ready.space, fails, seconds))]
        if keeps_going:
            return failed
        if failed.reason:
            return failed.hinted("strict", failed.reason)
        is_blind = not self.spec.takes_r_stream(failed.inputs)
        is_random = is_blind and self._ready.probes.is_random(failed.inputs)
        return failed.hinted("random") if is_random else failed

    def _keep(self, seen: Observation) -> None:
        if seen.outcome == "agreed" or (seen.failed and self.settings.keep_going):
            self._corpus.add(seen)

    def _inputs(self) -> Iterator[Inputs]:
        seeds, ready = self._seeds, self._ready
        if not self.spec.has_inputs:
            written = set(map(id, seeds.written))
            yield from (x for x in seeds.accepted_by_both if id(x) not in written)
            yield from seeds.rejected_by_port[:10]
        yield from ready.bases
        yield from () if self.summary.spec.states else other_kinds(ready.bases[0], ready.space)
        for i, base in enumerate(ready.bases):
            share = 0.35 if i == 0 else 0.1
            yield from itertools.islice(ready.variations.sweep(base), int(share * self._budget))
        for step in range(5 * self._budget if self._corpus.compared else 0):
            if step % 50 == 0:
                ready.read_new_helpers()
            parent, variables = self._corpus.parent(self.summary.reached.marks)
            focus = [x.name for x in seeds.parameters.values() if x.r_name in variables]
            yield ready.variations.mutated(parent, focus)

    def _more_examples(self) -> Iterator[Observation]:
        """In turn: a failing call on new data, a failing one with small changes, and any other."""
        rng, variations = self._rng, self._ready.variations
        failing = [*self._failing, self.summary.counterexample or self._ready.bases[0]]
        others = [*self._corpus.compared, *self._ready.bases]
        yield from (self.observe(Example(inputs, "made-up")) for inputs in failing[-2:])
        for _ in range(_MOST_FOR_A_CAUSE):
            for inputs in (
                variations.ordinary(pick(rng, failing), int(rng.integers(4, 25))),
                variations.mutated(pick(rng, failing)),
                variations.mutated(pick(rng, others)),
            ):
                if (seen := self.observe(Example(inputs, "made-up"))).failed:
                    failing.append(inputs)
                yield seen

    def _show_progress(self) -> None:
        if time.monotonic() > self._progress_shown + _PROGRESS_SECONDS:
            self._progress_shown, (reached, branches) = (
                time.monotonic(),
                self.summary.reached.counts(),
            )
            tried = f"{len(self._tried)} of {self._budget} inputs tried"
            self.spec.on_progress(
                f"{tried}, {reached} of {branches} branches reached" if branches else tried
            )

    def _say_what_was_done(self) -> None:
        if self.spec.has_inputs:
            tried = f"After its own inputs, {len(self._tried)} made-up ones were tried."
            self.summary.note(tried, rank=Rank.DETAIL)
        self.summary.note(*self._nonfatal.notes(), rank=Rank.DISAGREED)
        if (refused := self._nonfatal.refused_by_port) > self.summary.examples:
            facts = {"refused": refused, "answered": refused + self.summary.examples}
            self.summary.doubts.append(Failure("mostly-refused", facts=facts))
        for limits, names in self._ready.space.limits().items():
            self.summary.note(f"Given only {limits}: {first_few(names, 8)}.", rank=Rank.NOT_TRIED)
