"""R's data as R holds it: a typed vector with attributes."""

import struct
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

RType: TypeAlias = Literal["logical", "integer", "double", "complex", "character", "raw", "list"]

NA_INTEGER = -(2**31)
# R marks NA by 1954 in a NaN's low word. This is the quiet form, which NumPy does not warn of.
NA_REAL: float = struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_07A2))[0]


@dataclass(slots=True)
class RVector:
    """`values` is a flat array in column order, or a list for text (None is NA) and for lists.

    R's NULL is None wherever an RVector could stand.
    """

    type: RType
    values: Any
    attributes: dict[str, "RVector"] = field(default_factory=dict)

    def attribute(self, name: str) -> Any:
        found = self.attributes.get(name)
        return None if found is None else found.values


class RList(list[Any]):
    """An R list without names. A plain list of like scalars would become a vector instead."""


def text(*values: str | None) -> RVector:
    return RVector("character", list(values))


def is_na_real(value: float) -> bool:
    """Whether a NaN is R's NA."""
    return value != value and struct.pack("<d", value)[:4] == struct.pack("<I", 1954)
