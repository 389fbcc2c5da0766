"""What `rparity verify`, `record` and `list` do. Only a child process imports the suite."""

import argparse
import os
import shlex
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from rparity._engine.settings import Settings
from rparity._errors import RUnavailable, SuiteError
from rparity._phrases import counted
from rparity._printable import show
from rparity._r import memory
from rparity._report import folder
from rparity._report.junit import as_junit
from rparity._report.page import as_html
from rparity._report.summary import EXIT_CODES, report
from rparity._report.terminal import as_text
from rparity._running import options, tasks
from rparity._running.jobs import default_jobs, share_out
from rparity._running.suite import Recipe, is_a_folder, named_suites
from rparity._running.tasks import Finished, Order
from rparity._stored.notation import to_text
from rparity._supervision.journal import Lost
from rparity._supervision.supervisor import Supervisor

Answer = TypeVar("Answer")

_SEE_LIST = "`rparity list SUITE` gives their names"


def list_checks(args: argparse.Namespace) -> int:
    recipe = named_suites(args.suite, "list")
    with Supervisor(recipe.load, recipe.name, "clean") as supervisor:
        show("\n".join(_ask(supervisor, tasks.outline).bases))
    return 0


def verify(args: argparse.Namespace) -> int:
    if args.replay and (args.explore or args.min_coverage is not None):
        raise SuiteError("--explore and --min-coverage need live R, which --replay does not start")
    return verify_recipe(named_suites(args.suite, "verify"), args)


def verify_recipe(recipe: Recipe, args: argparse.Namespace) -> int:
    """Run the recipe's checks, print and write the report, and give the exit code."""
    start, out = time.monotonic(), Path(args.out)
    finished, versions, _ = _run(recipe, args)
    entries, seconds = [x.entry for x in finished], round(time.monotonic() - start, 2)
    run = {"suite": recipe.name, "seed": args.seed, "examples": args.examples}
    found = report(entries, run | {"replay": args.replay, "seconds": seconds}, versions)
    for entry in entries:
        entry["scripts"] = folder.write_scripts(out, entry["scripts"])
    show(as_text(found, out, verbose=args.verbose))
    junit = as_junit(found, (x.text for x in finished))
    folder.write(out, data=to_text(found), junit=junit, page=as_html(found))
    show(f"Report: {out / folder.PAGE}")
    return EXIT_CODES[found["verdict"]]


def record(args: argparse.Namespace) -> int:
    recipe = named_suites(args.suite, "record")
    code = _say_what_moved(recipe, args)
    if args.check_again:
        return code
    finished, _, recordings = _run(recipe, args, to_record=True)
    troubled = [entry for entry, _ in finished if entry["status"] != "passed"]
    for entry in troubled:
        lines = [f"NOT RECORDED {entry['name']}: {entry['reason'] or entry['message']}"]
        lines += [f"Input: {entry['counterexample_text']}"] if entry["counterexample_text"] else []
        lines += [f"Replay: {entry['replay']}"] if entry["replay"] else []
        show("\n".join(lines), sys.stderr)
    stored = [entry for entry, _ in finished if entry["status"] == "passed" and entry["examples"]]
    for entry in stored:
        for note in entry["notes"]:
            show(f"{entry['name']}: {note}")
    for package, n in Counter(x for entry in stored for x in entry["missing_packages"]).items():
        show(f"The original {package} is not installed: a fallback answered for {n} of the checks.")
    answers = counted(sum(entry["examples"] for entry in stored), "answer")
    show(f"Recorded {answers} of R for {counted(len(stored), 'check')} in {recordings}")
    return 2 if troubled or not stored else 0


def _say_what_moved(recipe: Recipe, args: argparse.Namespace) -> int:
    """Gives the exit code of --check. Without that option, a check may lack a recording."""
    entries = [x.entry for x in _run(recipe, args, to_record=True, check_again=True)[0]]
    asked = [entry for entry in entries if entry["examples"] and entry["reason"]]
    moved = [entry for entry in asked if entry["status"] == "failed"]
    troubled = [
        x for x in entries if x["status"] != "passed" and x not in moved and args.check_again
    ]
    for entry in moved:
        show(f"MOVED {entry['name']}: {entry['message']}")
    for entry in troubled:
        show(f"NOT CHECKED {entry['name']}: {entry['reason'] or entry['message']}", sys.stderr)
    if asked:
        answers = counted(sum(entry["examples"] for entry in asked), "recorded answer")
        outcome = f"Answers moved in {len(moved)}" if moved else "None moved"
        versions = Counter(entry["reason"] for entry in asked).most_common(1)[0][0]
        show(
            f"Asked R again for {answers} of {counted(len(asked), 'check')}. {outcome}, {versions}."
        )
    elif args.check_again and not troubled:
        show("None of these checks is recorded.", sys.stderr)
    return 1 if moved else 2 if troubled or not asked else 0


def _run(
    recipe: Recipe, args: argparse.Namespace, *, to_record: bool = False, check_again: bool = False
) -> tuple[list[Finished], dict[str, str | None], str]:
    """Each selected check's verdict, the versions of R and its packages, and the recordings."""
    if args.r_memory:  # every R is started from this environment
        os.environ[memory.SETTING] = str(args.r_memory)
    start: Any = "in-process" if args.in_process else "clean"
    with Supervisor(recipe.load, recipe.name, start) as supervisor:
        outline = _ask(supervisor, tasks.outline)
        try:
            versions = {} if args.replay else _ask(supervisor, tasks.r_versions)
        except RUnavailable as error:
            if to_record or "suite" not in args:
                raise
            raise RUnavailable(f"{error} Without R, --replay uses recorded answers.") from None
        given = options.as_settings(vars(args).get)
        given |= {"replace_originals": args.replace_originals, "check_again": check_again}
        program, repeated, orders = _program(), options.repeated("--", vars(args).get), []
        repeated += [f"--r-memory={args.r_memory:g}"] if args.r_memory else []
        for name in _selected(list(outline.bases), args):
            kept = _recordings(args, *outline.homes[name]) if name in outline.homes else None
            if check_again and not (args.check_again or (kept and kept.exists())):
                continue
            uses = {"replay": args.replay, "record": to_record, "recordings": True}
            settings = Settings(**given, **{use: kept for use in uses if uses[use]})  # type: ignore[arg-type]
            replay = shlex.join([program, *recipe.command(name), *repeated])
            orders.append(Order(name, name, outline.bases[name], settings, replay))
        jobs = args.jobs or default_jobs(len(orders))
        finished = share_out(orders, tasks.carry_out, recipe, supervisor, jobs)
    for order, (entry, _) in zip(orders, finished, strict=True):
        entry["suite"] = outline.homes.get(order.name, [recipe.name])[0]
    folders = dict.fromkeys(str(order.settings.recordings) for order in orders)
    return finished, versions, ", ".join(folders)


def _recordings(args: argparse.Namespace, suite: str, own: Path) -> Path:
    """Several suites share --recordings by a folder each."""
    if not args.recordings:
        return own
    are_several = len(args.suite) > 1 or is_a_folder(args.suite[0])
    return Path(args.recordings, Path(suite).name.removesuffix(".py") if are_several else "")


def _selected(names: list[str], args: argparse.Namespace) -> list[str]:
    if unknown := [name for name in args.check if name not in names]:
        raise SuiteError(f"there is no check {unknown[0]!r}; {_SEE_LIST}")
    asked_for = (name for name in names if name in args.check or not args.check)
    if not (selected := [name for name in asked_for if options.matches(args.k or "", name)]):
        raise SuiteError(f"no check is selected; {_SEE_LIST}")
    return selected


def _ask(supervisor: Supervisor, task: Callable[[Any, Any], Answer]) -> Answer:
    try:
        return supervisor.ask(task)
    except Lost as lost:
        raise SuiteError(f"before any check had run, the suite {lost.loss.what}") from None


def _program() -> str:
    beside = Path(sys.executable).with_name("rparity")
    on_path = shutil.which("rparity") == str(beside) or not beside.exists()
    return "rparity" if on_path else str(beside)
