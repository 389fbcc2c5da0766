"""What the user has ruled out for made-up inputs: changes to some arguments, and numbers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rparity._inputs.leaves import Inputs, Place, fingerprint, with_array
from rparity._inputs.measures import numbers_in


@dataclass(frozen=True)
class Limits:
    """A `fixed` argument takes only the values that it has in `starts`.

    `rigid` ones keep their length. `bounds` hold for every number at a place, or inside it.
    """

    starts: Sequence[Inputs] = ()
    fixed: Collection[str] = ()
    rigid: Collection[str] = ()
    bounds: Mapping[Place, tuple[float, float]] = field(default_factory=dict)

    def range_at(self, place: Place) -> tuple[float, float] | None:
        enclosing = (place[:depth] for depth in range(1, len(place) + 1))
        return next((self.bounds[x] for x in enclosing if x in self.bounds), None)

    def applied(self, inputs: Inputs) -> Inputs:
        """The nearest inputs that are within the limits."""
        for name in self.fixed if self.starts else ():
            if _value(inputs, name) not in (_value(start, name) for start in self.starts):
                inputs = {key: value for key, value in inputs.items() if key != name}
                inputs |= {key: value for key, value in self.starts[0].items() if key == name}
        for place, array in numbers_in(inputs).items() if self.bounds else ():
            if (ends := self.range_at(place)) and not (
                (ends[0] <= array) & (array <= ends[1])
            ).all():
                present = np.where(np.isnan(array), 1.0, array)
                inputs = with_array(inputs, place, np.clip(present, *ends))
        return inputs


def _value(inputs: Inputs, name: str) -> bytes | None:
    return fingerprint({name: inputs[name]}) if name in inputs else None
