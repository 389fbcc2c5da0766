"""An audit's calls and R's answers on disk. The format is described in docs/auditing.md."""

import gzip
import json
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from rparity._audit.answers import Answered, Answers
from rparity._audit.gathering import Found
from rparity._errors import SuiteError
from rparity._inputs.counterparts import Export
from rparity._stored.files import file_name, write_whole
from rparity._stored.notation import decode, encode

_FORMAT = 1
_INDEX = "audit.json"
_RENEW = "Run `rparity audit --record` where R is installed."


class Index(NamedTuple):
    """`recorded` names the exports that have a file."""

    package: str
    versions: dict[str, str | None]
    exports: list[Export]
    recorded: list[str]
    notes: list[str]


def write_index(folder: Path, index: Index) -> None:
    stored = {"format": _FORMAT, **index._asdict(), "exports": [x._asdict() for x in index.exports]}
    write_whole(folder / _INDEX, json.dumps(stored, indent=1) + "\n")


def has_index(folder: Path) -> bool:
    return (folder / _INDEX).exists()


def read_index(folder: Path, package: str | None = None) -> Index:
    try:
        stored = json.loads((folder / _INDEX).read_bytes())
        if (version := stored.pop("format")) != _FORMAT:
            raise SuiteError(f"{folder} has format {version!r}; upgrade rparity, which reads 1")
        index = Index(**stored | {"exports": [Export(**x) for x in stored["exports"]]})
    except FileNotFoundError:
        raise SuiteError(f"there is no recording of an audit in {folder}. {_RENEW}") from None
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise SuiteError(f"{folder / _INDEX} is damaged: {error!r}. {_RENEW}") from None
    if package and index.package != package:
        raise SuiteError(f"{folder} is a recording of {index.package}, not of {package}")
    return index


def _path(folder: Path, export: Export) -> Path:
    return folder / file_name(export.name, suffix=".json.gz")


def write(folder: Path, export: Export, answers: Answers) -> None:
    calls = [
        {x.name: getattr(call, x.name) for x in fields(call)} | {"call": call.call._asdict()}
        for call in answers.calls
    ]
    stored = {"format": _FORMAT, **vars(answers), "calls": encode(calls)}
    write_whole(_path(folder, export), gzip.compress(json.dumps(stored).encode(), 6, mtime=0))


def read(folder: Path, export: Export) -> Answers:
    path = _path(folder, export)
    try:
        stored: Any = json.loads(gzip.decompress(path.read_bytes()))
        calls = [Answered(**x | {"call": Found(**x["call"])}) for x in decode(stored["calls"])]
        return Answers(calls, stored["branches"], stored["branch_count"])
    except (OSError, EOFError, zlib.error, ValueError, TypeError, KeyError) as error:
        raise SuiteError(f"the recording {path} is missing or damaged: {error}. {_RENEW}") from None
