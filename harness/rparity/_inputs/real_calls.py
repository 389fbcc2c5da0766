"""The calls that server/watching.R has written down, with the results that they pass on."""

import contextlib
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from rparity._errors import ConversionError
from rparity._r.from_r import from_r
from rparity._r.objects import THEN, RObject, Step
from rparity._r.serialization import unserialize
from rparity._r.time_series import RTimeSeries
from rparity._r.to_r import to_r
from rparity._r.vector import RCode

Call: TypeAlias = dict[str, Any]
"""By R's names for the arguments, in R's order; `..1` and so on for unnamed ones in `...`."""


class _Earlier(NamedTuple):
    call: "RealCall"
    is_object: bool


@dataclass
class RealCall:
    """`arguments` are R's own values, and None if one was too large. `plain` are only the data."""

    function: str
    arguments: Call | None
    plain: Call = field(default_factory=dict)
    earlier: dict[str, _Earlier] = field(default_factory=dict)
    is_inner: bool = False  # whether another of the watched functions made it
    by_a_solver: bool = False
    raised: bool = False

    def with_steps(self, *, only_objects: bool = False) -> Call | None:
        """The arguments, with a `Step` for each that was an earlier result."""
        if self.arguments is None:
            return None
        steps = {
            name: Step(call.function, inner)
            for name, (call, is_object) in self.earlier.items()
            if (is_object or not only_objects)
            and (inner := call.with_steps(only_objects=only_objects)) is not None
        }
        return self.arguments | steps


def calls_in(log: bytes) -> list[RealCall]:
    """A call that returned a function comes once for each call of that, with the input `THEN`."""
    by_id: dict[int, RealCall] = {}
    continued: dict[int, list[RealCall]] = {}
    for record in _records(log):
        if "raised" in record:
            by_id.get(record["raised"], RealCall("", None)).raised = True
            continue
        given = record["arguments"] or {}
        call = RealCall(
            record["name"],
            None if any("is_too_large" in x for x in given.values()) else _values(given),
            _unpacked(record["plain"]) or {},
            {
                name: _Earlier(by_id[x["step"]], x["is_object"])
                for name, x in given.items()
                if x["step"] in by_id and "is_object" in x
            },
            record["is_inner"],
            record["by_a_solver"],
        )
        if record["made_by"] is None:
            by_id[record["id"]] = call
        elif (
            (maker := by_id.get(record["made_by"]))
            and maker.arguments is not None
            and call.arguments
        ):
            then = {THEN: call.arguments}
            both = replace(maker, arguments=maker.arguments | then, plain=maker.plain | then)
            continued.setdefault(record["made_by"], []).append(both)
    return [x for number, call in by_id.items() for x in continued.get(number, [call])]


def _records(log: bytes) -> Iterator[dict[str, Any]]:
    at = 0
    while at + 4 <= len(log):
        start, at = at + 4, at + 4 + struct.unpack_from("=i", log, at)[0]
        if at <= len(log) and (record := _unpacked(log[start:at])):  # or R was stopped as it wrote
            yield record


def _unpacked(packed: bytes | None) -> Any:
    with contextlib.suppress(ConversionError):
        return from_r(unserialize(packed), "a call") if packed else None
    return None


def _values(given: dict[str, Any]) -> Call:
    return {name: _value(fields) for name, fields in given.items()}


def _value(fields: dict[str, Any]) -> Any:
    if "code" in fields:
        return RCode(fields["code"])
    view = fields["text"] or _unpacked(fields["view"])
    with contextlib.suppress(ConversionError, ValueError, TypeError):
        if fields["tsp"] is not None:
            return RTimeSeries(view, float(fields["tsp"][2]), float(fields["tsp"][0]))
        if fields["is_data"] and (
            to_r(view, "it") is not None or len(fields["bytes"]) < 20
        ):  # NULL
            return view
    return RObject(fields["bytes"], view)
