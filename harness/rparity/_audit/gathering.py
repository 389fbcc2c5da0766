"""A package's exports, and their real calls in its help pages and vignettes, and in scripts."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from rparity._errors import RCrash, RError, RUnavailable, SuiteError
from rparity._inputs import harvest
from rparity._inputs.counterparts import Export
from rparity._inputs.harvest import Script
from rparity._inputs.leaves import fingerprint
from rparity._inputs.real_calls import Call
from rparity._r.function import RFunction, ask_r, resolved
from rparity._r.process import START_SECONDS
from rparity._r.session import session
from rparity._running.jobs import ProgressBar

_PAGE_SECONDS = 30.0
_MOST_OF_THE_PACKAGE, _MOST_OF_THE_USER, _FEW = 12, 60, 4


class Found(NamedTuple):
    """A real call. `inputs` have a `Step` for each earlier result, and `values` R's own result."""

    inputs: Call
    values: Call
    source: str
    is_the_users: bool = False
    raised: bool = False


def exports_of(package: str) -> list[Export]:
    """Raises `RUnavailable` if the package is missing."""
    resolved(RFunction("the audit", requires=[package]))
    try:
        listed = ask_r(session, "exports", START_SECONDS, package=package)
    except (RError, RCrash) as error:
        raise RUnavailable(f"cannot load {package}: {error}") from None
    return sorted((Export(**x) for x in listed), key=lambda x: (x.name.lower(), x.name))


def users_scripts(paths: Sequence[str]) -> dict[str, Script]:
    """A folder gives each of its scripts, after those that testthat would run first."""
    scripts = {}
    for path in map(Path, paths):
        if not path.is_dir():
            scripts[str(path)] = Script(
                harvest.read_script(path), harvest.SCRIPT_SECONDS, Path.cwd()
            )
            continue
        if not (files := sorted(x for x in path.rglob("*") if x.suffix in (".R", ".r"))):
            raise SuiteError(f"{path} has no .R file")
        helpers = [x for x in files if x.name.startswith(("helper", "setup"))]
        for file in (x for x in files if x not in helpers and x.name != "testthat.R"):
            parts = [*(x for x in helpers if x.parent == file.parent), file]
            code, is_test = "\n".join(map(harvest.read_script, parts)), file.name.startswith("test")
            scripts[str(file)] = Script(
                code, harvest.SCRIPT_SECONDS, file.parent.resolve(), is_test
            )
    return scripts


def gathered(
    package: str, exports: Sequence[Export], own: dict[str, Script], jobs: int
) -> tuple[dict[str, list[Found]], list[str]]:
    """The calls by each export's `r_name`, and notes on the code that did not run."""
    pages = ask_r(session, "package_examples", START_SECONDS, package=package)
    pairs = zip(pages["names"], pages["code"], strict=True)
    scripts = own | {name: Script(code, _PAGE_SECONDS) for name, code in pairs}
    waiting, ran = iter(scripts.items()), dict[str, harvest.Ran]()
    watched = list(dict.fromkeys(x.r_name for x in exports))

    def work() -> None:
        with harvest.another_r() as r:
            for name, script in waiting:
                ran[name] = harvest.run(r, script, watched, package, unthinned=20)
                bar.update()

    with ProgressBar(len(scripts), "page") as bar, ThreadPoolExecutor(jobs) as pool:
        try:
            for worker in [pool.submit(work) for _ in range(jobs)]:
                worker.result()
        finally:  # after Ctrl-C, the workers must find nothing more to do
            for _ in waiting:
                pass
    outer, inner = defaultdict[str, list[Found]](list), defaultdict[str, list[Found]](list)
    for name in scripts:
        for call in ran[name].calls:
            is_the_users = name in own and not call.is_inner
            if call.arguments is not None and (is_the_users or not call.raised):
                found = Found(
                    call.with_steps() or {}, call.arguments, name, is_the_users, call.raised
                )
                (inner if call.is_inner else outer)[call.function].append(found)
    notes, versions = list(_problems(ran, own)), session.versions(pages["suggested"])
    if lacking := ", ".join(name for name, version in versions.items() if version is None):
        notes.append(f"Calls may be missing: {package} suggests {lacking}, which R does not have.")
    return {x: _chosen(outer[x], inner[x]) for x in watched}, notes


def _chosen(outer: list[Found], inner: list[Found]) -> list[Found]:
    """The calls that exports make of each other serve where there are few others."""

    def spread(calls: list[Found], most: int) -> list[Found]:
        distinct: dict[bytes, Found] = {}
        for call in calls:
            with contextlib.suppress(TypeError, ValueError):
                distinct.setdefault(fingerprint(call.values), call)
        calls = list(distinct.values())
        return calls if len(calls) <= most else [calls[i * len(calls) // most] for i in range(most)]

    chosen = spread([x for x in outer if x.is_the_users], _MOST_OF_THE_USER)
    chosen += spread([x for x in outer if not x.is_the_users], _MOST_OF_THE_PACKAGE)
    return chosen + (spread(inner, _FEW - len(chosen)) if len(chosen) < _FEW else [])


def _problems(ran: dict[str, harvest.Ran], own: dict[str, Script]) -> Iterator[str]:
    for name, (calls, stopped, errors) in sorted(ran.items()):
        if name in own and (first := next(iter([*stopped, *errors]), "")):
            yield f"{name} met an error, so calls may be missing: {first}"
        elif name in own and not calls:
            yield f"{name} made no call of the package."
        elif stopped:
            yield f"The examples in {name} did not run to their end."
