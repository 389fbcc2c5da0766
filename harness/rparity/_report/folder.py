"""The folder of a report, which holds this run's files or none. It imports little, so that an
earlier run's files are gone as soon as the command has started."""

import contextlib
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from rparity._errors import SuiteError
from rparity._stored.files import is_as_written, write_stamped, write_whole

DATA, JUNIT, PAGE = _FILES = "report.json", "junit.xml", "report.html"
_SCRIPTS = "failures"


def prepare(out: Path) -> None:
    """Raises `SuiteError` unless `out` is now without a report, and can take a new one."""
    if left := clear(out):
        raise SuiteError(
            f"cannot replace {left[0]}, which is not of this run. Choose another folder with --out."
        )
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=out, buffering=0) as sample:
            sample.write(b"room")
    except OSError as error:
        raise SuiteError(
            f"cannot write a report in {out}: {error.strerror}. Choose another folder with --out."
        ) from None


def clear(out: Path) -> list[Path]:
    """Remove the report's files, and give those that are still there."""
    clear_scripts(out)
    for path in (out / name for name in _FILES):
        try:
            path.unlink()
        except OSError:  # in a read-only folder, a file may still let itself be emptied
            with contextlib.suppress(OSError):
                os.close(os.open(path, os.O_WRONLY | os.O_TRUNC | os.O_NOFOLLOW | os.O_NONBLOCK))
    return [out / name for name in _FILES if os.path.lexists(out / name)]


def clear_scripts(out: Path) -> None:
    with contextlib.suppress(OSError):
        for script in filter(is_as_written, list((out / _SCRIPTS).iterdir())):
            script.unlink()
        (out / _SCRIPTS).rmdir()


def write_scripts(out: Path, scripts: Mapping[str, str]) -> list[str]:
    """Gives their paths within `out`."""
    try:
        written = [write_stamped(out / _SCRIPTS / name, text) for name, text in scripts.items()]
    except OSError as error:
        raise SuiteError(f"cannot write in {out / _SCRIPTS}: {error.strerror}") from None
    return [path.relative_to(out).as_posix() for path in written]


def write(out: Path, *, data: str, junit: str, page: str) -> None:
    for name, text in ((PAGE, page), (JUNIT, junit), (DATA, data)):
        try:
            write_whole(out / name, text + "\n")
        except OSError as error:
            raise SuiteError(f"cannot write {out / name}: {error.strerror}") from None
