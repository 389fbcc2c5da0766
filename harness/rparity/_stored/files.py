"""Naming files after checks, and writing them whole or not at all."""

import hashlib
import json
import os
import re
import threading
from pathlib import Path
from typing import Any

_STAMP = "# Written by {}, format 1, {}. Once edited, it is never overwritten.\n"
_STAMPED = re.compile(r"# Written by [a-z ]+, format \d+, (\w+)\..*\n")


def home() -> Path:
    """Where rparity keeps what it has learnt between runs."""
    return Path(os.environ.get("RPARITY_HOME") or ".rparity")


def file_name(check_name: str, distinction: str = "", suffix: str = ".json") -> str:
    """Safe and readable; the digest keeps apart names that differ in case or punctuation."""
    readable = re.sub(r"[^A-Za-z0-9]+", "-", check_name).strip("-")[:80] or "check"
    return f"{readable}.{digest(check_name + distinction)[:6]}{suffix}"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()


def checksum(stored: Any) -> str:
    """Of JSON's content, so that line ends and indentation may change."""
    return digest(json.dumps(stored, sort_keys=True))


def stamped(code: str, writer: str) -> str:
    """R or Python code under a line by which `is_as_written` can tell whether it was edited."""
    return _STAMP.format(writer, digest(code)[:8]) + code


def is_as_written(path: Path) -> bool:
    text = path.read_text("utf-8", errors="replace") if path.is_file() else ""
    stamp = _STAMPED.match(text)
    return bool(stamp and stamp[1] == digest(text[stamp.end() :])[:8])


def write_stamped(path: Path, code: str) -> Path:
    """Beside an edited file of that name, if there is one. Gives the path written."""
    while os.path.lexists(path) and not is_as_written(path):
        path = path.with_stem(f"{path.stem}-new")
    write_whole(path, code)
    return path


def write_whole(path: Path, content: str | bytes) -> None:
    if isinstance(content, str):
        content = content.encode(errors="backslashreplace")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.{threading.get_ident()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
