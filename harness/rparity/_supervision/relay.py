"""Passing on what a child prints: as harmless text, and not without end."""

import codecs
import sys

from rparity._printable import show

_MOST_BYTES = 1 << 20  # for each task
_LONGEST_LINE = 300


class Relay:
    """To the stream of that name in `sys`, looked up each time, since pytest replaces them."""

    def __init__(self, stream: str) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")
        self.begin()

    def begin(self) -> None:
        self._room, self._tail = _MOST_BYTES, ""

    @property
    def last_line(self) -> str:
        return self._tail.strip().rpartition("\n")[2].rpartition("\r")[2][-_LONGEST_LINE:]

    def pass_on(self, printed: bytes) -> None:
        text = self._decoder.decode(printed)
        self._tail = (self._tail + text)[-2 * _LONGEST_LINE :]
        if self._room <= 0:
            return
        self._room -= len(printed)
        text += "" if self._room > 0 else "\n(further output is left out)\n"
        stream = getattr(sys, self._stream)
        *redrawn, last = text.split("\r")  # a line of progress returns to its start
        for part in redrawn:
            show(part, stream, end="\r")
        show(last, stream, end="")
