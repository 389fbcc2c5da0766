"""What `rparity verify`, `record` and `list` do. Only a runner imports the suite."""

import argparse
import shlex
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from rparity._checks.trial import Settings
from rparity._errors import RUnavailable, SuiteError
from rparity._printable import show
from rparity._report import folder
from rparity._report.page import as_html
from rparity._report.summary import EXIT_CODES, report
from rparity._report.terminal import as_text
from rparity._running import tasks
from rparity._running.pytest_items import replay_options
from rparity._running.run import Run, default_jobs, run_suite
from rparity._running.suite import NamedSuite, Recipe
from rparity._running.suite_plugin import Plan, supervise
from rparity._running.tasks import Order, Outline, Recording
from rparity._stored.notation import to_text
from rparity._supervision.journal import Lost
from rparity._supervision.supervisor import Supervisor

Answer = TypeVar("Answer")


def list_checks(args: argparse.Namespace) -> int:
    with supervise(NamedSuite(args.suite)) as supervisor:
        show("\n".join(_ask(supervisor, tasks.outline).bases))
    return 0


def verify(args: argparse.Namespace) -> int:
    if args.replay and (args.explore or args.min_coverage is not None):
        raise SuiteError("--explore and --min-coverage need live R, which --replay does not start")
    return verify_recipe(NamedSuite(args.suite), args)


def verify_recipe(recipe: Recipe, args: argparse.Namespace) -> int:
    """Run the recipe's checks, print and write the report, and give the exit code.

    `args` has the options of `verify`. The caller has emptied the report's folder.
    """
    start = time.monotonic()
    with supervise(recipe, in_process=args.in_process) as supervisor:
        outline = _ask(supervisor, tasks.outline)
        try:
            versions = {} if args.replay else _ask(supervisor, tasks.r_versions)
        except RUnavailable as error:
            if not isinstance(recipe, NamedSuite):
                raise
            raise RUnavailable(f"{error} Without R, --replay uses recorded answers.") from None
        replay = Path(args.recordings or outline.recordings) if args.replay else None
        run = _run(recipe, supervisor, outline, args, replay=replay)
    circumstances = {
        "suite": recipe.name,
        "seed": args.seed,
        "examples": args.examples,
        "replay": args.replay,
        "seconds": round(time.monotonic() - start, 2),
    }
    found, out = report(run.entries, circumstances, versions), Path(args.out)
    for entry in run.entries:
        entry["scripts"] = folder.write_scripts(out, entry["scripts"])
    show(as_text(found, out, every_check=args.verbose))
    folder.write(out, data=to_text(found), junit=run.junit, page=as_html(found))
    show(f"Report: {out / folder.PAGE}")
    return EXIT_CODES[found["verdict"]]


def record(args: argparse.Namespace) -> int:
    recipe = NamedSuite(args.suite, command="record")
    with supervise(recipe, in_process=args.in_process) as supervisor:
        outline = _ask(supervisor, tasks.outline)
        _ask(supervisor, tasks.r_versions)
        recording = Recording(Path(args.recordings or outline.recordings), args.replace_originals)
        entries = _run(recipe, supervisor, outline, args, recording=recording).entries
    troubled = [entry for entry in entries if entry["status"] != "passed"]
    for entry in troubled:
        lines = [f"NOT RECORDED {entry['name']}: {entry['reason'] or entry['message']}"]
        lines += [f"Input: {entry['counterexample_text']}"] if entry["counterexample_text"] else []
        lines += [f"Replay: {entry['replay']}"] if entry["replay"] else []
        show("\n".join(lines), sys.stderr)
    stored = [entry for entry in entries if entry["status"] == "passed" and entry["examples"]]
    for entry in stored:
        for note in entry["notes"]:
            show(f"{entry['name']}: {note}")
    for package, n in Counter(x for entry in stored for x in entry["missing_packages"]).items():
        show(f"The original {package} is not installed: a fallback answered for {n} of the checks.")
    answers = sum(entry["examples"] for entry in stored)
    checks = f"{len(stored)} check{'s' * (len(stored) != 1)}"
    show(f"Recorded {answers} answer{'s' * (answers != 1)} of R for {checks} in {recording.folder}")
    return 2 if troubled or not stored else 0


def _ask(supervisor: Supervisor, task: Callable[[Any, Any], Answer]) -> Answer:
    try:
        return supervisor.ask(task)
    except Lost as lost:
        raise SuiteError(f"before any check had run, the suite {lost.loss.what}") from None


def _run(
    recipe: Recipe,
    supervisor: Supervisor,
    outline: Outline,
    args: argparse.Namespace,
    *,
    replay: Path | None = None,
    recording: Recording | None = None,
) -> Run:
    if unknown := [name for name in args.check if name not in outline.bases]:
        raise SuiteError(
            f"there is no check {unknown[0]!r}; `rparity list SUITE` gives their names"
        )
    settings = Settings(
        examples=args.examples,
        seed=args.seed,
        replay=replay,
        require_original=args.require_original,
        explore=args.explore,
        strict=args.strict,
        min_coverage=args.min_coverage,
        keep_going=args.keep_going,
        diagnose=recording is None,
    )
    program, options = _program(), replay_options("--", settings, args.recordings)
    orders = [
        Order(
            key=name,
            name=name,
            basis=basis,
            settings=settings,
            replay=shlex.join([program, *recipe.arguments(name), *options]),
            recording=recording,
        )
        for name, basis in outline.bases.items()
        if not args.check or name in args.check
    ]
    jobs = 1 if args.in_process else args.jobs or default_jobs(len(orders))
    plan = Plan(recipe, orders)
    return run_suite(plan, supervisor, keyword=args.k, jobs=jobs, in_process=args.in_process)


def _program() -> str:
    beside = Path(sys.executable).with_name("rparity")
    on_path = shutil.which("rparity") == str(beside) or not beside.exists()
    return "rparity" if on_path else str(beside)
