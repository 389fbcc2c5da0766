"""R's data as R holds it: a typed vector with attributes."""

import struct
from dataclasses import dataclass, field
from typing import Any, Literal, Self, TypeAlias

RType: TypeAlias = Literal["logical", "integer", "double", "complex", "character", "raw", "list"]

CODE_CLASS = "rparity_code"
"""Of a character vector of one, which stands for an `RCode`. R replaces it by the code's value."""

SPARSE_CLASS = "rparity_sparse"
"""Of a list of `i`, `p`, `x` and `Dim`: the slots of Matrix's dgCMatrix, or if `x` is logical of
its lgCMatrix. `i` and `p` count from 0. R replaces the list by that matrix, and the reverse."""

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
    """A Python list that reaches R as a list without names, and what such a list comes back as.

    A plain list of numbers, or of other scalars of one type, would become a vector instead.

    Parameters
    ----------
    iterable
        The elements, as for `list`.

    Examples
    --------
    >>> from rparity import RFunction, RList
    >>> class_of = RFunction("base::class")
    >>> class_of([1.0, 2.0]), class_of(RList([1.0, 2.0]))
    ('numeric', 'list')
    """


class RCode(str):
    """An argument that R evaluates, such as a formula or a function. A port receives it as text.

    It stands in the call as if you had typed it there, and may also be an element of a list or a
    dict. No other text is ever evaluated. Whatever is made from an RCode, as by ``+`` or
    ``format``, is ordinary text again, and so is an RCode in an array or a table's column.

    Parameters
    ----------
    code
        R code. It can use the call's other arguments, and what the function's file defines or its
        packages export.

    Examples
    --------
    >>> import pandas as pd
    >>> from rparity import RCode, RFunction
    >>> table = pd.DataFrame({"x": [1, 2, 3, 4], "y": [2, 4, 8, 16]})
    >>> slope = RFunction("stats::glm", select="coefficients$x")
    >>> round(slope(RCode("y ~ x"), data=table, family=RCode("poisson()")), 3)
    0.693
    """

    __slots__ = ()

    def __new__(cls, code: str) -> Self:
        if not isinstance(code, str):
            raise TypeError(f"RCode takes text such as 'y ~ x', got {code!r:.80}")
        return super().__new__(cls, code)

    def __repr__(self) -> str:
        return f"RCode({super().__repr__()})"


def text(*values: str | None) -> RVector:
    return RVector("character", list(values))


def is_na_real(value: float) -> bool:
    """Whether a NaN is R's NA."""
    return value != value and struct.pack("<d", value)[:4] == struct.pack("<I", 1954)
