"""The regions, cells or age groups of a model, and how users may refer to one."""

import difflib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from epiport._errors import InputError
from epiport._text.spelling import simplify
from epiport._text.wording import listed, quoted
from epiport.regional._columns import as_label


@dataclass(frozen=True)
class Axis:
    """`labels` are distinct; each list of `aliases` gives every member one more name.

    `keys` are the columns that identify a member in the results.
    """

    noun: str
    labels: Sequence[str]
    keys: Mapping[str, Sequence[str] | Sequence[int]]
    aliases: Sequence[Sequence[str]] = ()

    def __len__(self) -> int:
        return len(self.labels)

    def __contains__(self, name: object) -> bool:
        return _key(name) in self._positions

    def find(self, name: object, argument: str) -> int:
        """The position of the one member called `name`, whatever its case and accents."""
        found = self._positions.get(_key(name), [])
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{argument}: {quoted(name)} is ambiguous;"
                f" say {listed(map(self._describe, found), joint=' or ')}"
            )
        close = difflib.get_close_matches(_key(name), self._positions)
        meant = dict.fromkeys(k for key in close for k in self._positions[key])
        hint = "did you mean" if meant else "there are"
        raise InputError(
            f"{argument}: no {self.noun} is called {quoted(name)};"
            f" {hint} {listed(map(self._describe, meant or range(len(self))), most=4)}"
        )

    def find_each(self, names: Sequence[object], argument: str) -> list[int]:
        """The positions of `names`, no two of which may be the same member."""
        positions: dict[int, object] = {}
        for name in names:
            if (k := self.find(name, argument)) in positions:
                raise InputError(
                    f"{argument}: {quoted(positions[k])} and {quoted(name)} are one {self.noun}"
                )
            positions[k] = name
        return list(positions)

    def _describe(self, k: int) -> str:
        alias = self.aliases[0][k] if self.aliases else self.labels[k]
        return quoted(self.labels[k]) + (f" ({alias})" if alias != self.labels[k] else "")

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = defaultdict(list)
        for names in self.aliases:
            for k, key in enumerate(map(_key, names)):
                if k not in positions[key]:
                    positions[key].append(k)
        return {**positions, **{_key(label): [k] for k, label in enumerate(self.labels)}}


def _key(name: object) -> str:
    text = ",".join(map(as_label, name)) if isinstance(name, tuple) else as_label(name)
    return simplify(text).replace(", ", ",")
