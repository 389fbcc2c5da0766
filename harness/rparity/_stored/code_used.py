"""A digest of just that R code which made a recording, in whichever files it lies."""

import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from rparity._errors import RecordingError
from rparity._stored import r_code
from rparity._stored.files import checksum

_DEPTHS = {"(": 1, "[": 1, "[[": 2, "{": 1, ")": -1, "]": -1, "}": -1}


class _Statement(NamedTuple):
    """One at a file's top level. `name` is what it assigns to, or None."""

    tokens: list[str]
    name: str | None
    is_function: bool

    @property
    def words(self) -> set[str]:
        return {token.strip("\"'`") for token in self.tokens}


def described(source: Path, use: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """`use` is R's account: the `files` that it sourced, and the names `used` and `unused`."""
    files = [Path(os.path.relpath(x, source.parent)).as_posix() for x in use["files"]]
    found = {key: sorted(set(use[key])) for key in ("used", "unused")}
    found["files"] = sorted({x for x in files if (source.parent / x).is_file()} - {source.name})
    return found | {"sha256": digest_now(source, found)}


def digest_now(source: Path, code: Mapping[str, Any]) -> str:
    """Of the same parts of today's files."""
    paths = [source, *(source.parent / name for name in code["files"])]
    statements = [x for path in paths for x in _statements(r_code.tokens(text_of(path)))]
    names = {None, *code["used"]}
    # What runs as a file loads was not watched, so all that it names is taken to have run.
    loading = [x for x in statements if x.name in names and not x.is_function]
    followed = {id(x) for x in loading}
    for statement in loading:  # which grows
        words = statement.words
        loading += (new := [x for x in statements if x.name in words and id(x) not in followed])
        followed.update(map(id, new))
    names |= {x.name for x in loading}
    # A new function counts if it takes the place of one that R would have found elsewhere.
    mentioned = set[str]().union(*(x.words for x in statements if x.name in names))
    for name in (x.name for x in statements if x.is_function and x.name not in code["unused"]):
        generics = itertools.accumulate(str(name).split("."), "{}.{}".format)
        names |= set() if mentioned.isdisjoint(generics) else {name}
    counted = [x for x in statements if x.name in names]
    in_order = [x.tokens for x in counted if not x.is_function]
    functions = sorted((x for x in counted if x.is_function), key=lambda x: str(x.name))
    return checksum([in_order, [x.tokens for x in functions]])


def _statements(tokens: list[str]) -> Iterator[_Statement]:
    depth, own = 0, list[str]()
    for token in [*tokens, ";"]:
        depth += _DEPTHS.get(token, 0)
        if token != ";" or depth > 0:
            own.append(token)
        elif own:
            name = own[0].strip("\"'`") if own[1:2] in (["<-"], ["="], ["<<-"]) else None
            yield _Statement(own, name, bool(name) and own[2:3] in (["function"], ["\\"]))
            own = []
    if own:  # its brackets do not close
        yield _Statement(own, None, False)


def text_of(source: Path) -> str:
    try:
        return source.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise RecordingError(f"cannot read {source}: {error.strerror}") from None
