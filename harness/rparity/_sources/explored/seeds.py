"""Where a search starts: the check's own inputs, or real calls fitted to the port."""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rparity._engine.failure import Failed, Failure
from rparity._engine.notes import Rank
from rparity._engine.observation import Observation
from rparity._engine.runner import Runner
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._inputs import harvest, starts
from rparity._inputs.leaves import Inputs, fingerprint
from rparity._inputs.pairing import PortParameter, Renaming, constants_in, keyword_for, paired
from rparity._inputs.survey import Survey, survey
from rparity._phrases import counted
from rparity._r.function import resolved
from rparity._r.objects import THEN, RObject, steps_in
from rparity._sources.explored.probes import Probes, differences
from rparity._sources.explored.solver import ways_to_call

_MOST_CALLS = 60
_STAND_IN = 0.640625


@dataclass
class SeedInputs:
    """`spec` gives R's names to the `parameters`. `written` are the calls in the user's script."""

    spec: Spec
    parameters: dict[str, PortParameter]
    accepted_by_both: list[Inputs]
    rejected_by_port: list[Inputs] = field(default_factory=list)
    written: list[Inputs] = field(default_factory=list)


def surveyed(runner: Runner, spec: Spec, inputs: Inputs) -> Survey:
    return survey(resolved(spec.reference), spec.r_arguments(inputs), runner.caller.helpers)


def from_own_inputs(runner: Runner, spec: Spec, held: list[Inputs]) -> SeedInputs:
    """To their arguments are added those that the port declares, if they reach R."""
    signature, known = spec.signature.without_rng(), surveyed(runner, spec, held[-1])
    declared = {parameter.name: parameter for parameter in signature.parameters}
    given = dict.fromkeys(name for inputs in held for name in inputs)
    names = [*declared, *given]
    if signature.any_keyword:
        taken = set(map(spec.r_name, names))
        names += [keyword_for(x) for x in known.arguments if x != "..." and x not in taken]
    parameters = {}
    for name in dict.fromkeys(names):
        inputs = next((x for x in reversed(held) if name in x), held[-1])
        target = spec.r_name(_reaching_r(spec, inputs, name) or "")
        if name in given or target in spec.r_formals:
            parameter = declared.get(name) or PortParameter(name)
            always = all(name in inputs for inputs in held)
            # An argument that the author always gives may be one whose defaults differ.
            optional = parameter.optional and not always
            parameters[name] = replace(parameter, r_name=target or None, optional=optional)
    return SeedInputs(spec, parameters, held)


def _reaching_r(spec: Spec, inputs: Inputs, name: str) -> str | None:
    """The argument of R in which the check's hook puts this input, unchanged."""
    try:
        arguments = spec.arguments(inputs if name in inputs else inputs | {name: _STAND_IN})
    except Exception:
        return None
    value = fingerprint({"": inputs.get(name, _STAND_IN)})
    same = [key for key, item in arguments.items() if fingerprint({"": item}) == value]
    return name if name in same else next(iter(same), None)


def from_real_calls(runner: Runner, summary: Summary) -> SeedInputs:
    """From the script, or else the help pages, or else the two signatures."""
    spec, script, function = summary.spec, summary.spec.script, resolved(summary.spec.reference)
    if script or not (function.source or function.code):
        spec.on_progress(f"Looking for calls of {function.name} in {script or 'its help pages'}")
    if spec.calls:
        given = dict.fromkeys(name for call in spec.calls.calls for name in call)
        as_in_r = {
            x: PortParameter(x, x, all(x not in c for c in spec.calls.calls[:1])) for x in given
        }
        return SeedInputs(spec, as_in_r, spec.calls.calls, written=spec.calls.calls)
    steps = list(spec.steps)
    found = (
        harvest.from_script(function, script, steps)
        if script
        else harvest.from_help_pages(function, steps)
    )
    summary.note(*found.problems, rank=Rank.CUT_SHORT)
    if found.by_a_solver:
        return _from_a_solver(runner, summary, _spread(found.calls, _MOST_CALLS))
    known = survey(function, {})
    passed = (name for call in [*found.calls, *found.whole] for name in call or () if name != THEN)
    parameters = paired(spec.signature.without_rng(), known, passed)
    _say_what_is_paired(summary, parameters, known)
    parameters = [x for x in parameters if x.r_name or not x.optional]
    names = {x.name: x.r_name for x in parameters if x.r_name and x.r_name != spec.r_name(x.name)}
    if names and not spec.to_reference:
        spec = replace(spec, to_reference=Renaming(names))
    if any(THEN in call for call in found.calls):
        parameters.append(PortParameter(THEN, THEN, optional=False))
    seeds = SeedInputs(spec, {x.name: x for x in parameters}, [])
    sorter = _Sorter(seeds, Probes(runner, spec))
    ported, defaults = {x.r_name for x in parameters}, functools.partial(survey, function)

    def fitted(call: Inputs | None) -> Inputs | None:
        spelled = call if script or not call else starts.spelled_out(call, known)
        return starts.as_inputs(spelled, parameters, defaults) if spelled else None

    for plain, whole in _spread(list(zip(found.calls, found.whole, strict=True)), _MOST_CALLS):
        # Plain data can be varied, and suit most ports. Objects are for calls that need them.
        inputs, call = fitted(plain), plain
        if whole and (steps_in(whole) or not (inputs and sorter.probes.r(inputs))):
            inputs, call = fitted(sorter.with_fewer_objects(whole, fitted)) or inputs, whole
        is_opaque = (isinstance(x, RObject) and x.value is None for x in (inputs or {}).values())
        if inputs and not any(is_opaque):  # of such an object the port could be given nothing
            sorter.take(inputs, is_written=bool(script) and ported >= set(call))
    if seeds.accepted_by_both:
        calls = counted(len(seeds.accepted_by_both), "call")
        where = script.name if script else "the package's help pages"
        summary.note(f"The search started from {calls} in {where}.", rank=Rank.DETAIL)
    elif not seeds.written:
        sorter.take_first(starts.guesses(parameters, known, constants_in(spec.port)[1]))
        summary.note(
            "No real call was found that both sides take, so the search started from a guess: "
            "an R script that calls the function (--from) gives it better inputs.",
            rank=Rank.NOT_TRIED,
        )
    return seeds


def _from_a_solver(runner: Runner, summary: Summary, calls: list[Inputs]) -> SeedInputs:
    """The inputs stay as R has them, and a hook hands them to the port in the way that it takes."""
    spec, names = summary.spec, list(calls[0])
    ways = [
        replace(spec, states=names[1], lenient=True, to_port=way, fixed=[*spec.fixed, *unused])
        for way in ways_to_call(spec.signature, calls[0])
        for unused in [{*names[2:]} - {x.argument for x in way.sources.values()}]
    ]
    spec = next((x for x in ways if runner.ask_both(x, calls[-1]).results), ways[-1])
    accepted = [call for call in calls if runner.ask_both(spec, call).results]
    visited = f"{len(calls)} of the states that the solver visited"
    summary.note(f"The derivatives were compared at {visited}, and around them.")
    parameters = {name: PortParameter(name, name, optional=False) for name in names}
    return SeedInputs(spec, parameters, accepted, written=calls)


def _spread(items: Sequence[Any], most: int) -> list[Any]:
    """The first ones, which a help page has before its loops, and some from along the rest."""
    first, rest = items[: most // 2], items[most // 2 :]
    return [*first, *rest[:: max(1, -(-len(rest) // (most // 2)))]]


def _say_what_is_paired(summary: Summary, parameters: list[PortParameter], known: Survey) -> None:
    lone = [x.name for x in parameters if not (x.r_name or x.optional)]
    if lone and not summary.spec.to_reference:
        function, names = resolved(summary.spec.reference), ", ".join(known.arguments)
        facts = {"name": lone[0], "function": str(function), "names": names}
        raise Failed(Failure("unpaired-argument", facts=facts))
    if pairs := [f"{x.name} for R's {x.r_name}" for x in parameters if x.by_position]:
        summary.note(f"By position, the port takes {', '.join(pairs)}.", rank=Rank.GUESSED)
    ported = {x.r_name for x in parameters}
    if absent := [name for name in known.arguments if name != "..." and name not in ported]:
        summary.note(f"Not ported, so never passed to R: {', '.join(absent)}.", rank=Rank.NOT_TRIED)
    if own := [x.name for x in parameters if x.r_name is None]:
        summary.note(f"Not in R, so left at the port's defaults: {', '.join(own)}.")


class _Sorter:
    """Tries calls on both sides, and puts each where it belongs among the seeds."""

    def __init__(self, seeds: SeedInputs, probes: Probes) -> None:
        self.seeds, self.probes = seeds, probes
        self._seen: set[bytes] = set()
        self._refusals: list[Observation] = []

    def take(self, inputs: Inputs, *, is_written: bool = False, is_real: bool = True) -> bool:
        """Whether both sides answer it. A call that is not real tells nothing if it is refused."""
        if (key := fingerprint(inputs)) in self._seen:
            return False
        self._seen.add(key)
        if plain := starts.without_names(inputs):
            named, unnamed = self.probes.r(inputs), self.probes.r(plain)
            if named and unnamed and not differences(named.value, unnamed.value):
                inputs = plain
        if is_written:
            self.seeds.written.append(inputs)
        if (seen := self.probes.both(inputs)).outcome in ("agreed", "known"):
            self.seeds.accepted_by_both.append(inputs)
            return True
        if seen.failure and seen.cause == "changed-arguments":
            raise Failed(seen.failure, inputs)
        self._refusals.append(seen)
        if is_real and seen.cause == "port-error":
            self.seeds.rejected_by_port.append(inputs)
            for plainer in starts.one_at_a_time(inputs):
                self.take(plainer, is_real=False)
        return False

    def with_fewer_objects(self, call: Inputs, fitted: Callable[[Inputs], Inputs | None]) -> Inputs:
        """With arrays, which can be varied, in place of R's objects if R answers the same."""
        values = {name: x.value for name, x in call.items() if isinstance(x, RObject)}
        plainer = call | {name: x for name, x in values.items() if isinstance(x, np.ndarray)}
        one, other = (self.probes.r(fitted(x) or {}) for x in (call, plainer))
        return plainer if one and other and not differences(one.value, other.value) else call

    def take_first(self, guesses: Iterable[Inputs]) -> None:
        """The first that R answers without a warning, and the port too. Else raises `Failed`."""
        for inputs in guesses:
            said = self.probes.r(inputs)
            if not (said and said.warned) and self.take(inputs, is_real=False):
                return
        # A failure of the port says more than one of R, and that more than a refusal by both.
        telling = min(
            self._refusals, key=lambda x: (not x.failed, x.cause == "reference-error"), default=None
        )
        failure = Failure("no-start", facts={"first": telling and telling.failure})
        raise Failed(failure, telling.inputs if telling else None)
