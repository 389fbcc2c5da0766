"""Before a search: which values the arguments take, and which part of R's result is meant."""

import itertools
from dataclasses import replace

from numpy.random import Generator

from rparity._compare.lenient import Aligner
from rparity._engine.runner import Runner
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._inputs.leaves import Inputs, Place, holds_integers, leaf_at, row_counts
from rparity._inputs.limits import Limits
from rparity._inputs.measures import numbers_in
from rparity._inputs.pairing import PortParameter, constants_in
from rparity._inputs.space import Space
from rparity._inputs.variation import Variations
from rparity._r.function import resolved, with_options
from rparity._sources.explored.probes import Probes
from rparity._sources.explored.seeds import SeedInputs, surveyed
from rparity._sources.explored.selection import pairing
from rparity._sources.explored.solver import surroundings

_LEAST_R_SECONDS = 5.0
_MOST_BASES = 3


class Preparation:
    """The spec in `probes` is wary of made-up calls.

    `bases` are calls on a dozen unremarkable values, to which each change is made in turn.
    """

    def __init__(self, runner: Runner, summary: Summary, seeds: SeedInputs, rng: Generator) -> None:
        self._runner, self._seeds, self._rng, self.spec = runner, seeds, rng, seeds.spec
        self._starts = seeds.accepted_by_both
        self._patience = max(_LEAST_R_SECONDS, 50 * runner.caller.seconds["r"] / len(self._starts))
        self.probes = Probes(runner, self._wary(), self._limits())
        real = {name for name, x in seeds.parameters.items() if self._is_real(x)}
        self._survey(set(), real, set())
        self.bases = self._ordinary_bases()
        from_help_pages = not (self.spec.has_inputs or self.spec.script)
        self.probes.find_real(self.space, self.bases[0], in_examples=from_help_pages)
        self.probes.find_unpaired(self.space, self.variations, self.bases[0])
        self.probes.find_signed(self.space, self.bases[0])
        self._survey(self.space.signed, self.space.real, self.space.unpaired)
        varied = (self.variations.ordinary(self.bases[0], rows) for rows in range(5, 15))
        samples = itertools.chain(self._starts[:10], self.bases, varied)
        if self.spec.lenient and not self.spec.has_inputs:
            results = [found for x in samples if (found := self.probes.both(x).results)]
            runner.aligner = Aligner(pairing(summary, results), self.spec.ignore, guess=False)

    def _limits(self) -> Limits:
        spec, names, starts = self.spec, self._seeds.parameters, self._starts

        def meant(name: str) -> list[str]:
            return [x for x in names if spec.is_among(x, [name]) or names[x].r_name == name]

        fixed = [x for name in spec.fixed for x in meant(name)]
        bounds = surroundings(starts) if spec.states else {}
        bounds |= {(x,): ends for name, ends in spec.bounds.items() for x in meant(name)}
        return Limits(starts, fixed, list(names) if spec.states else (), bounds)

    def _wary(self) -> Spec:
        reference = self.spec.reference
        return replace(
            self.spec,
            reference=with_options(reference, timeout=min(reference.timeout, self._patience)),
            in_scratch=resolved(reference).source is None,  # a made-up text may name a file
        )

    def read_new_helpers(self) -> None:
        if len(self._runner.caller.helpers) > self._helpers_read:
            self._survey(self.space.signed, self.space.real, self.space.unpaired)

    def _survey(self, signed: set[Place], real: set[str], unpaired: set[frozenset[Place]]) -> None:
        seeds, self._helpers_read = self._seeds, len(self._runner.caller.helpers)
        survey = surveyed(self._runner, self.spec, self._starts[0])
        numbers = constants_in(self.spec.port)[0]
        self.space = Space(
            seeds.parameters,
            survey,
            self._starts,
            seeds.rejected_by_port,
            numbers,
            self.probes.limits,
            signed,
            real,
            unpaired,
        )
        self.variations = Variations(self.space, self._rng)

    def _is_real(self, parameter: PortParameter) -> bool:
        """To someone who writes Python, 2.0 is a number that happens to be whole."""
        if parameter.annotation in (int, float):
            return parameter.annotation is float
        written = self._starts if self.spec.has_inputs else []
        values = [parameter.default, *(inputs.get(parameter.name) for inputs in written)]
        return any(
            array.size and not holds_integers(leaf_at(value, place))
            for value in values
            for place, array in numbers_in(value).items()
        )

    def _ordinary_bases(self) -> list[Inputs]:
        """One for each of the commonest sets of vectors."""
        by_data: dict[frozenset[Place], list[Inputs]] = {}
        for inputs in self._starts:
            by_data.setdefault(frozenset(row_counts(inputs)), []).append(inputs)
        bases = []
        for alike in sorted(by_data.values(), key=len, reverse=True)[:_MOST_BASES]:
            plain = min(reversed(alike), key=len)
            tries = (self.variations.ordinary(x, 12) for x in (plain, plain, alike[0]))
            bases.append(next((x for x in tries if self.probes.both(x).results), plain))
        return bases
