"""Real calls of an R function, taken from its package's help pages or from the user's script.

Both run in an R of their own, which is thrown away: they may hang, quit or change anything in it.
"""

import contextlib
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from rparity._errors import ConversionError, RCrash, RError, SuiteError
from rparity._inputs.leaves import form_of
from rparity._r.from_r import from_r
from rparity._r.function import RFunction, ask_about, with_options
from rparity._r.serialization import unserialize
from rparity._r.session import Session, session
from rparity._stored.harvests import HarvestCache

Call = dict[str, Any]

_OWN_PAGE_SECONDS, _OTHER_PAGE_SECONDS, _SCRIPT_SECONDS = 30.0, 5.0, 600.0
_MOST_OTHER_PAGES = 12
_MOST_FROM_ANOTHER_PAGE = 10


class Harvest(NamedTuple):
    """The calls, by R's names for the arguments, and whatever went wrong on the way."""

    calls: list[Call]
    problems: list[str]
    by_a_solver: bool = False  # whether the function gives the derivatives of a deSolve model


def from_help_pages(function: RFunction) -> Harvest:
    """No calls for the user's own code. They are kept until the package's version changes."""
    if function.source or function.code:
        return Harvest([], [])
    cache = HarvestCache(function.name, session.versions(function.requires))
    if (kept := cache.read()) is not None:
        return Harvest(*kept)
    own, others, problems = [], [], []
    with _another_r() as r:
        pages = ask_about(function, "examples", r, most_pages=_MOST_OTHER_PAGES)
        for code in pages["own"]:
            calls, stopped = _run_example(function, r, code, _OWN_PAGE_SECONDS)
            own += calls
            problems += stopped
        # Other pages also pass it their own classes of object, which is no part of its usual job.
        forms = {(name, form_of(value)) for call in own for name, value in call.items()}
        named = {name for name, _ in forms}
        for code in pages["others"]:
            calls, _ = _run_example(function, r, code, _OTHER_PAGE_SECONDS)
            usual = [
                call
                for call in calls
                if all((x, form_of(call[x])) in forms for x in named.intersection(call))
            ]
            others += usual[:_MOST_FROM_ANOTHER_PAGE]
    cache.write(own + others, problems)
    return Harvest(own + others, problems)


def from_script(function: RFunction, script: Path) -> Harvest:
    """The script runs in the working directory, and if that gives no call, in its own folder."""
    try:
        code = script.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise SuiteError(f"cannot read {script}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise SuiteError(f"{script} is not UTF-8; save the file in that encoding") from None
    errors: list[str] = []
    for folder in dict.fromkeys([Path.cwd().resolve(), script.resolve().parent]):
        with _another_r() as r:
            patient = with_options(function, timeout=_SCRIPT_SECONDS)
            found, raised = _run(patient, r, code, folder, is_example=False)
        errors = [*raised, *found.problems]
        if found.calls:
            problems = [f"{script.name} met an error, so calls may be missing: {x}" for x in errors]
            return found._replace(problems=problems[:1])
    why = f" Its first error: {errors[0]}" if errors else ""
    raise SuiteError(f"{script} made no call of {function.name} with plain data.{why}")


@contextlib.contextmanager
def _another_r() -> Iterator[Session]:
    r = Session()
    try:
        with session.waiting():
            yield r
    finally:
        r.stop()


def _run_example(
    function: RFunction, r: Session, code: str, seconds: float
) -> tuple[list[Call], list[str]]:
    function = with_options(function, timeout=seconds)
    with tempfile.TemporaryDirectory(prefix="rparity-", ignore_cleanup_errors=True) as scratch:
        (calls, stopped, _), _ = _run(function, r, code, Path(scratch), is_example=True)
    return calls, [f"The help page's examples did not run to their end: {x}." for x in stopped]


def _run(
    function: RFunction, r: Session, code: str, folder: Path, *, is_example: bool
) -> tuple[Harvest, list[str]]:
    """Its `problems` are what stopped the code. Beside it, the errors after which that went on."""
    raised, stopped = [], []
    with tempfile.NamedTemporaryFile(prefix="rparity-") as log:
        fields = {"code": code, "folder": str(folder), "log": log.name, "is_example": is_example}
        try:
            raised = ask_about(function, "harvest", r, **fields)
        except (RCrash, RError) as error:
            stopped = [str(error)]
        calls = list(_calls_in(log.read()))
    return Harvest([call for call, _ in calls], stopped, any(x for _, x in calls)), raised


def _calls_in(log: bytes) -> Iterator[tuple[Call, bool]]:
    at = 0
    while at + 4 <= len(log):
        start, at = at + 4, at + 4 + struct.unpack_from("=i", log, at)[0]
        if at > len(log):  # R was stopped as it wrote
            return
        with contextlib.suppress(ConversionError):
            call, by_a_solver = from_r(unserialize(log[start:at]), "a call")
            if call:
                yield call, by_a_solver
