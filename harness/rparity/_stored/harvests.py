"""The calls found in a function's help pages, kept for as long as the package's version."""

import contextlib
import json
from collections.abc import Mapping
from typing import Any

from rparity._errors import ConversionError
from rparity._stored.files import file_name, home, write_whole
from rparity._stored.notation import decode, encode

_FORMAT = 2


class HarvestCache:
    """Only a saving of time: a file that cannot be read or written is done without."""

    def __init__(self, function: str, versions: Mapping[str, str | None]) -> None:
        self._header = {"format": _FORMAT, "function": function, "versions": dict(versions)}
        self._path = home() / "harvest" / file_name(function, json.dumps(self._header))

    def read(self) -> tuple[Any, list[str], Any] | None:
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads(self._path.read_bytes())
            if all(stored[key] == value for key, value in self._header.items()):
                return (
                    list(map(dict, decode(stored["calls"]))),
                    list(stored["problems"]),
                    decode(stored["whole"]),
                )
        return None

    def write(self, calls: list[dict[str, Any]], problems: list[str], whole: Any) -> None:
        with contextlib.suppress(OSError, ConversionError):
            stored = self._header | {
                "problems": problems,
                "calls": encode(calls),
                "whole": encode(whole),
            }
            write_whole(self._path, json.dumps(stored) + "\n")
