"""Lending R's random stream to a port that takes `rng`, live or from a recording."""

import numbers
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rparity._errors import RecordingError
from rparity._inputs.pairing import Signature, signature_of
from rparity._r.function import RFunction
from rparity._r.generator import RGenerator
from rparity._r.stream import LiveStream, Stream
from rparity._stored.fingerprints import fingerprint
from rparity._stored.recordings import Draw

KEYWORD = "rng"


def without_rng(signature: Signature) -> Signature:
    return replace(
        signature,
        parameters=tuple(x for x in signature.parameters if x.name != KEYWORD),
        positional=tuple(name for name in signature.positional if name != KEYWORD),
    )


class Borrower:
    """A port, and whether it is to be given `rng`."""

    def __init__(self, port: Callable[..., Any]) -> None:
        signature = signature_of(port)
        declared = {parameter.name: parameter for parameter in signature.parameters}
        self._rng = declared.get(KEYWORD)
        self.takes_seed = "seed" in declared or signature.any_keyword

    def borrows(self, inputs: Mapping[str, Any], *, is_lenient: bool) -> bool:
        """An optional `rng` is left alone where the check could be run without it."""
        if self._rng is None or KEYWORD in inputs:
            return False
        return not self._rng.optional or is_lenient or ("seed" in inputs and not self.takes_seed)

    def without_stream(self, port: Callable[..., Any]) -> Callable[..., Any]:
        """Something with the signature that the check's inputs must fit."""
        return port if self._rng is None else lambda **_: None

    def given(self, port: Callable[..., Any], stream: Stream) -> Callable[..., Any]:
        def call(**inputs: Any) -> Any:
            own = {name: x for name, x in inputs.items() if name != "seed" or self.takes_seed}
            return port(**own, rng=RGenerator._of(stream))

        return call


def seed_of(arguments: Mapping[str, Any]) -> int | None:
    """The seed among R's arguments, which either rparity or the function itself sets."""
    seed: Any = arguments.get("seed")
    return int(float(seed)) if isinstance(seed, numbers.Real) and float(seed).is_integer() else None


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
