"""R's random stream after `set.seed`, drawn from one request at a time."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from rparity._r.function import RFunction, checked_seed, load, resolved
from rparity._r.session import session
from rparity._r.to_r import to_r
from rparity._r.vector import RVector, text

_SECONDS = 60.0


class Stream(Protocol):
    def draw(self, sampler: str, arguments: Mapping[str, Any]) -> NDArray[np.float64]:
        """What R's function of that name gives for these arguments."""


class LiveStream:
    """With `function`, the generator is of the kind that its file chose with RNGkind."""

    def __init__(self, seed: int, function: RFunction | None = None) -> None:
        self._seed, self._function = checked_seed(seed), function
        self._state: RVector | None = None

    def draw(self, sampler: str, arguments: Mapping[str, Any]) -> NDArray[np.float64]:
        with session.lock:
            request = {
                "operation": text("draw"),
                "state": self._state or self._first_state(),
                "sampler": text(sampler),
                "arguments": to_r(arguments, f"the arguments of {sampler}"),
            }
            reply = session.ask(request, _SECONDS).value
            assert reply is not None
            values, self._state = reply.values
        return np.array(values.values)

    def _first_state(self) -> RVector | None:
        key = text(load(resolved(self._function))[0]) if self._function else None
        seed = RVector("integer", [self._seed])
        request = {"operation": text("seeded_state"), "key": key, "seed": seed}
        return session.ask(request, _SECONDS).value
