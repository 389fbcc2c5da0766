"""RVector to and from the bytes of R's `serialize` (version 2, native order; see R Internals).

A whole call crosses rpy2 as one raw vector. That keeps every bit of every value, costs one
foreign call instead of several per object, and does not depend on any release's converters.
"""

import struct

import numpy as np

from rparity._errors import ConversionError
from rparity._r.vector import RType, RVector

_CODES: dict[RType, int] = {
    "logical": 10,
    "integer": 13,
    "double": 14,
    "complex": 15,
    "character": 16,
    "list": 19,
    "raw": 24,
}
_TYPES = {code: name for name, code in _CODES.items()}
_DTYPES = {"logical": "i4", "integer": "i4", "double": "f8", "complex": "c16", "raw": "u1"}
_SYMBOL, _PAIR, _STRING, _NULL, _REFERENCE = 1, 2, 9, 254, 255
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG = 1 << 8, 1 << 9, 1 << 10
_LATIN1, _UTF8 = 1 << 14, 1 << 15
_HEADER = b"B\n" + struct.pack("=3i", 2, 0x040000, 0x020300)
_ONE, _TWO = struct.Struct("=i"), struct.Struct("=2i")


def serialize(vector: RVector | None) -> bytes:
    parts = [_HEADER]
    _write(vector, parts)
    return b"".join(parts)


def _write(vector: RVector | None, parts: list[bytes]) -> None:
    if vector is None:
        parts.append(_ONE.pack(_NULL))
        return
    flags = _CODES[vector.type]
    if vector.attributes:
        flags |= _HAS_ATTRIBUTES | (_IS_OBJECT if "class" in vector.attributes else 0)
    parts.append(_TWO.pack(flags, len(vector.values)))
    if vector.type == "list":
        for item in vector.values:
            _write(item, parts)
    elif vector.type == "character":
        parts += map(_string, vector.values)
    else:
        parts.append(np.asarray(vector.values, _DTYPES[vector.type]).tobytes())
    if vector.attributes:
        for name, value in vector.attributes.items():
            parts += _TWO.pack(_PAIR | _HAS_TAG, _SYMBOL), _string(name)
            _write(value, parts)
        parts.append(_ONE.pack(_NULL))


def _string(value: str | None) -> bytes:
    if value is None:
        return _TWO.pack(_STRING, -1)
    encoded = value.encode()
    return _TWO.pack(_STRING | _UTF8, len(encoded)) + encoded


def unserialize(data: bytes) -> RVector | None:
    return _Reader(data).vector()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = len(_HEADER)
        self.symbols: list[str] = []

    def integer(self) -> int:
        value: int = _ONE.unpack_from(self.data, self.at)[0]
        self.at += 4
        return value

    def string(self) -> str | None:
        flags, size = _TWO.unpack_from(self.data, self.at)
        self.at += 8
        if size < 0:
            return None
        encoded = self.data[self.at : self.at + size]
        self.at += size
        encoding = "Windows-1252" if flags & _LATIN1 else "UTF-8"  # which is how R reads latin1
        try:
            return encoded.decode(encoding)
        except UnicodeDecodeError:
            raise ConversionError(
                f"R returned text that is not {encoding}: {encoded!r:.60}"
            ) from None

    def symbol(self) -> str:
        flags = self.integer()
        if flags & 0xFF == _REFERENCE:
            return self.symbols[(flags >> 8) - 1]
        self.symbols.append(self.string() or "")
        return self.symbols[-1]

    def vector(self) -> RVector | None:
        flags = self.integer()
        if flags & 0xFF == _NULL:
            return None
        if flags & 0xFF not in _TYPES:
            raise ConversionError("R's result has an attribute that is not data, such as a call")
        kind, size = _TYPES[flags & 0xFF], self.integer()
        if kind == "list":
            vector = RVector(kind, [self.vector() for _ in range(size)])
        elif kind == "character":
            vector = RVector(kind, [self.string() for _ in range(size)])
        else:
            vector = RVector(kind, np.frombuffer(self.data, _DTYPES[kind], size, self.at))
            self.at += vector.values.nbytes
        while flags & _HAS_ATTRIBUTES and self.integer() != _NULL:
            name = self.symbol()
            if (value := self.vector()) is not None:
                vector.attributes[name] = value
        return vector
