"""Giving R's random stream to a port that takes `rng`, live or from a recording."""

import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rparity._engine.settings import Settings
from rparity._engine.spec import Spec
from rparity._errors import RecordingError
from rparity._inputs.leaves import Inputs
from rparity._r.function import RFunction
from rparity._r.generator import StreamGenerator
from rparity._r.stream import LiveStream, Stream
from rparity._stored.fingerprints import fingerprint
from rparity._stored.recordings import Draw


def with_stream(spec: Spec, stream: Stream) -> Callable[..., Any]:
    def port(**inputs: Any) -> Any:
        if not spec.signature.takes_seed:
            inputs.pop("seed", None)
        return spec.port_by_keyword(**inputs, rng=StreamGenerator(stream))

    return port


def stream_seed(spec: Spec, settings: Settings, inputs: Inputs, draw: int = 0) -> int:
    """The seed among R's arguments, which rparity or the function itself sets; else the run's."""
    seed: Any = spec.arguments(inputs).get("seed")
    is_given = isinstance(seed, numbers.Real) and float(seed).is_integer()
    return int(float(seed)) + draw if is_given else settings.r_seed(draw)


class KeptStream(LiveStream):
    def __init__(self, seed: int, function: RFunction, kept: list[Draw]) -> None:
        super().__init__(seed, function)
        self._kept = kept

    def draw(self, sampler: str, arguments: Mapping[str, Any]) -> NDArray[np.float64]:
        values = super().draw(sampler, arguments)
        self._kept.append((_request(sampler, arguments), values.copy()))
        return values


class RecordedStream:
    def __init__(self, name: str, draws: Iterator[Draw]) -> None:
        self._name, self._draws = name, draws

    def draw(self, sampler: str, arguments: Mapping[str, Any]) -> NDArray[np.float64]:
        request, values = next(self._draws, ("", np.zeros(0)))
        if request != _request(sampler, arguments):
            raise RecordingError(
                f"the port of {self._name} asks for other random numbers than were recorded, at a "
                f"call of {sampler}. Run it against live R, and if it holds, record it again."
            )
        return values.copy()


def _request(sampler: str, arguments: Mapping[str, Any]) -> str:
    plain = {name: np.asarray(value).tolist() for name, value in arguments.items()}
    return f"{sampler} {fingerprint(plain)}"
