"""Real calls of R functions, taken from their package's help pages or from the user's script.

Both run in an R of their own, which is thrown away: they may hang, quit or change anything in it.
"""

import contextlib
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from rparity._errors import RCrash, RError, SuiteError
from rparity._inputs.leaves import form_of
from rparity._inputs.real_calls import Call, RealCall, calls_in
from rparity._r.function import RFunction, ask_about, ask_r, load, package_and_name
from rparity._r.session import Session, session
from rparity._stored.harvests import HarvestCache

_OWN_PAGE_SECONDS, _OTHER_PAGE_SECONDS, SCRIPT_SECONDS = 30.0, 5.0, 600.0
_MOST_OTHER_PAGES = 12
_MOST_FROM_ANOTHER_PAGE = 10


class Harvest(NamedTuple):
    """The calls, by R's names for the arguments, and whatever went wrong on the way.

    `calls` hold plain data alone. `whole` are the same calls with their objects, or None.
    """

    calls: list[Call]
    problems: list[str]
    whole: Sequence[Call | None] = ()
    by_a_solver: bool = False  # whether the function gives the derivatives of a deSolve model


class Script(NamedTuple):
    """Without a `folder` it is an example, and runs in one that is thrown away."""

    code: str
    seconds: float
    folder: Path | None = None
    is_test: bool = False


class Ran(NamedTuple):
    """`stopped` is what ended the code, and `errors` are those after which it went on."""

    calls: list[RealCall]
    stopped: list[str]
    errors: list[str]


def from_help_pages(function: RFunction, steps: Sequence[str] = ()) -> Harvest:
    """No calls for the user's own code. They are kept until the package's version changes.

    `steps` name the other functions whose results are to become a `Step`.
    """
    if function.source or function.code:
        return Harvest([], [])
    cache = HarvestCache(" ".join([function.name, *steps]), session.versions(function.requires))
    if (kept := cache.read()) is not None:
        return Harvest(*kept)
    own, others, problems = list[RealCall](), list[RealCall](), list[str]()
    with another_r() as r:
        pages = ask_about(function, "examples", r, most_pages=_MOST_OTHER_PAGES)
        for code in pages["own"]:
            ran = _run_for(function, steps, r, Script(code, _OWN_PAGE_SECONDS))
            own += ran.calls
            problems += [f"The help page's examples did not run to their end: {x}." for x in ran[1]]
        # Other pages also pass it their own classes of object, which is no part of its usual job.
        forms = {(name, form_of(value)) for call in own for name, value in call.plain.items()}
        named = {name for name, _ in forms}
        for code in pages["others"]:
            usual = [
                call
                for call in _run_for(function, steps, r, Script(code, _OTHER_PAGE_SECONDS)).calls
                if all((x, form_of(call.plain[x])) in forms for x in named.intersection(call.plain))
            ]
            others += usual[:_MOST_FROM_ANOTHER_PAGE]
    found = _harvest(own + others, problems)
    cache.write(*found[:3])
    return found


def from_script(function: RFunction, script: Path, steps: Sequence[str] = ()) -> Harvest:
    """The script runs in the working directory, and if that gives no call, in its own folder."""
    code, errors = read_script(script), list[str]()
    for folder in dict.fromkeys([Path.cwd().resolve(), script.resolve().parent]):
        with another_r() as r:
            ran = _run_for(function, steps, r, Script(code, SCRIPT_SECONDS, folder))
        errors = [*ran.errors, *ran.stopped]
        if ran.calls:
            problems = [f"{script.name} met an error, so calls may be missing: {x}" for x in errors]
            return _harvest(ran.calls, problems[:1])
    why = f" Its first error: {errors[0]}" if errors else ""
    raise SuiteError(f"{script} made no call of {function.name} with plain data.{why}")


def read_script(script: Path) -> str:
    try:
        return script.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise SuiteError(f"cannot read {script}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise SuiteError(f"{script} is not UTF-8; save the file in that encoding") from None


def _harvest(calls: list[RealCall], problems: list[str]) -> Harvest:
    whole = [call.with_steps(only_objects=True) for call in calls]
    return Harvest([x.plain for x in calls], problems, whole, any(x.by_a_solver for x in calls))


@contextlib.contextmanager
def another_r() -> Iterator[Session]:
    r = Session()
    try:
        with session.waiting():
            yield r
    finally:
        r.stop()


def _run_for(function: RFunction, steps: Sequence[str], r: Session, script: Script) -> Ran:
    package = package_and_name(function)[0] if script.folder is None else None
    fields = {"main": function.name, "key": load(function, r)[0], "unthinned": 150}
    ran = run(r, script, [function.name, *steps], package, **fields)
    calls = [x for x in ran.calls if x.function == function.name and (x.plain or x.arguments)]
    return ran._replace(calls=calls)


def run(r: Session, script: Script, watched: list[str], package: str | None, **fields: Any) -> Ran:
    """With `package` attached, and the `watched` functions writing down their calls."""
    errors, stopped = [], []
    with (
        tempfile.TemporaryDirectory(prefix="rparity-", ignore_cleanup_errors=True) as scratch,
        tempfile.NamedTemporaryFile(prefix="rparity-") as log,
    ):
        fields |= {"code": script.code, "folder": str(script.folder or scratch), "log": log.name}
        fields |= {"is_example": script.folder is None, "is_test": script.is_test}
        try:
            errors = ask_r(r, "harvest", script.seconds, watched=watched, package=package, **fields)
        except (RCrash, RError) as error:
            stopped = [str(error)]
        return Ran(calls_in(log.read()), stopped, errors)
