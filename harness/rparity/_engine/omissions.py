"""What agreement on the examples leaves unsaid: parts that were dropped, and idle tolerances."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from rparity._compare.tolerance import WithRounding, by_output
from rparity._engine.collation import CollationProbe
from rparity._engine.observation import Observation
from rparity._phrases import and_more
from rparity._r.function import Answer

_MOST_NAMED = 6


class Omissions:
    def __init__(self) -> None:
        self._lost: dict[str, dict[str, None]] = defaultdict(dict)  # paths, by attribute
        self._collation = CollationProbe()
        self._unused_tolerances: set[str] | None = None
        self._only_missing: dict[str, bool] = {}  # by side

    def add(self, seen: Observation) -> None:
        for call, answer in seen.r_calls:
            if isinstance(answer, Answer):
                for path, attribute in answer.lost:
                    self._lost[attribute][path] = None
                self._collation.probe(call, answer, urgent=seen.failed)
        for _, _, tolerance, side, found in seen.pairs:
            if found and isinstance(tolerance, Mapping | WithRounding):
                unused = by_output(tolerance).keys() - found.tolerances_used - {"*"}
                before = self._unused_tolerances
                self._unused_tolerances = unused if before is None else before & unused
            if found and found.values and not found.beyond:
                so_far = self._only_missing.get(side, True)
                self._only_missing[side] = so_far and found.missing == found.values

    def warnings(self) -> Iterator[str]:
        for name in sorted(self._unused_tolerances or ()):
            yield f"the tolerance for {name!r} matched no output"
        for side in (side for side, only in self._only_missing.items() if only):
            yield f"{side}: every value compared was missing, which matched a missing one"

    def notes(self) -> Iterator[str]:
        lost = dict(self._lost)
        if elements := lost.pop("", ()):
            yield f"Not compared, since it is not data: {and_more(elements, _MOST_NAMED)}."
        if lost:
            places = (f"{name} of {and_more(paths, 2)}" for name, paths in lost.items())
            example = next((name for name in lost if name != "class"), "class")
            yield (
                "R's attributes were dropped, and not compared: "
                f"{and_more(places, _MOST_NAMED, '; ')}. "
                f"A check compares one with RFunction(..., attributes=[{example!r}])."
            )
        if self._collation.note:
            yield self._collation.note
