"""`rparity audit`: gather the real calls, judge each export in a child process, and report."""

import argparse
import contextlib
import functools
import os
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rparity._audit import drift, gathering, parity, recording, tasks
from rparity._audit.answers import Answers
from rparity._audit.gathering import Found
from rparity._audit.recording import Index
from rparity._audit.rows import Row, empty_row
from rparity._audit.suggestions import as_toml
from rparity._checks.configuration import Configuration
from rparity._engine.settings import Settings
from rparity._errors import RUnavailable, SuiteError
from rparity._inputs.counterparts import Export
from rparity._printable import show
from rparity._r import memory
from rparity._r.session import session
from rparity._running.jobs import cores, share_out
from rparity._running.suite import Recipe
from rparity._supervision.journal import Lost
from rparity._supervision.supervisor import Supervisor

_DIAGNOSIS_SECONDS = 1.5


def audit(args: argparse.Namespace) -> int:
    start, out = time.monotonic(), Path(args.folder)
    if args.only_check:
        if not args.record:
            raise SuiteError("--check needs --record with the folder of the recording")
        return 1 if drift.say_what_moved(Path(args.record), args.only) else 0
    parity.clear(out, keep=[args.baseline, args.config])
    baseline = parity.read_baseline(Path(args.baseline), args.package) if args.baseline else None
    if args.replay and (args.record or args.explore or args.scripts):
        raise SuiteError(
            "--record, --explore and --from need live R, which --replay does not start"
        )
    if args.r_memory:
        os.environ[memory.SETTING] = str(args.r_memory)
    configuration = Configuration.read(Path(args.config)) if args.config else Configuration()
    scripts, jobs = gathering.users_scripts(args.scripts), args.jobs or cores()
    if args.replay:
        index = recording.read_index(Path(args.replay), args.package)
    else:
        exports = gathering.exports_of(args.package)
        index = Index(args.package, session.versions([args.package]), exports, [], [])
    chosen, moved = _chosen(index, args.only, configuration), None
    if args.record and recording.has_index(Path(args.record)):
        recording.read_index(Path(args.record), args.package)  # or another's would be replaced
        with contextlib.suppress(SuiteError):  # a damaged one is what recording mends
            moved = drift.say_what_moved(Path(args.record), args.only)
    with tempfile.TemporaryDirectory(prefix="rparity-", ignore_cleanup_errors=True) as scratch:
        plan = tasks.Plan(args.module, index.exports, configuration, scratch, args.timeout)
        recipe = Recipe(args.module, functools.partial(tasks.load, plan), lambda _: [])
        with Supervisor(recipe.load, recipe.name, "clean") as first:
            outline, calls = first.ask(tasks.outline), dict[str, list[Found]]()
            if not args.replay:
                calls, notes = gathering.gathered(args.package, index.exports, scripts, jobs)
                index = index._replace(notes=notes)
                session.stop()
            auditor = _Auditor(args, index, outline, calls)
            rows = share_out(chosen, auditor.row, recipe, first, min(jobs, len(chosen)), "export")
    for row in (x for x in rows if moved is not None and x["difference"]):
        who = "R's answers have moved" if row["name"] in (moved or ()) else "R has not moved"
        row["difference"]["diagnosis"].append(f"{who} since the last recording.")
    if args.record:
        auditor.write_index(chosen)
    run = {"module": args.module, "replay": bool(args.replay), "seconds": time.monotonic() - start}
    found = parity.report(index, outline.versions, rows, run, baseline)
    show(parity.as_text(found, verbose=args.verbose))
    show(f"Report: {parity.write(out, found, with_data=args.with_data)}")
    return 0 if found["verdict"] == "passed" else 1


def _chosen(index: Index, only: list[str], configuration: Configuration) -> list[Export]:
    names = [export.name for export in index.exports]
    configured = (name.removeprefix(f"{index.package}::") for name in configuration.functions)
    for name in [*only, *(x for x in configured if "::" not in x)]:
        if name not in names:
            where = "--only" if name in only else "the configuration"
            raise SuiteError(f"{where} names {name!r}, which {index.package} does not export")
    if not names:
        raise SuiteError(f"{index.package} exports no function")
    return [export for export in index.exports if export.name in only or not only]


@dataclass(frozen=True)
class _Auditor:
    args: argparse.Namespace
    index: Index
    outline: tasks.Pairs
    calls: dict[str, list[Found]]

    def row(self, export: Export, child: Supervisor) -> Row:
        """Always a status, whatever becomes of the child."""
        port, others = self.outline.ports.get(export.name), self.outline.candidates.get(export.name)
        if not (port or others or self.args.record):
            return empty_row(export, "absent")
        try:
            answers = self._answers(export, child)
            row = (
                child.ask(tasks.judge_calls, export, answers)
                if port
                else empty_row(export, "absent")
            )
        except Lost as lost:
            status: Any = "differs" if lost.loss.who == "port" else "inconclusive"
            reason = str(lost.loss).replace("The", "the", 1)
            return empty_row(export, status if port else "absent", reason, port)
        # What follows only adds to the status, so a port that is lost in it changes nothing.
        with contextlib.suppress(Lost, RUnavailable):
            is_open = others or row["status"] == "differs" or row["inconclusive_calls"]
            if is_open and (keys := child.ask(tasks.suggest, export, answers, others or ())):
                row["suggestion"] = as_toml(export.name, keys)
            if row["status"] == "differs" and row["difference"]:
                row["difference"]["diagnosis"] = self._diagnosis(export, answers, row, child)
        if self.args.explore and row["calls"]["agree"]:
            row["explored"] = self._explored(export, answers, child)
        return row

    def _answers(self, export: Export, child: Supervisor) -> Answers:
        if self.args.replay:
            if export.name not in self.index.recorded:
                raise SuiteError(f"{self.args.replay} has no recording of {export.name}")
            return recording.read(Path(self.args.replay), export)
        calls = self.calls[export.r_name]
        answers = child.ask(tasks.ask_r, export, calls) if calls else Answers([], [], 0)
        if self.args.record:
            recording.write(Path(self.args.record), export, answers)
        return answers

    def write_index(self, chosen: list[Export]) -> None:
        """After --only, the other exports keep their recordings."""
        folder, names = Path(self.args.record), [export.name for export in chosen]
        if self.args.only and recording.has_index(folder):
            names += recording.read_index(folder, self.index.package).recorded
        recording.write_index(folder, self.index._replace(recorded=sorted(set(names))))

    def _diagnosis(
        self, export: Export, answers: Answers, row: Row, child: Supervisor
    ) -> list[str]:
        if row["suggestion"]:
            return ["Every call agrees under the suggested configuration."]
        if self.args.replay or not all(x.is_quick for x in answers.calls if not x.obstacle):
            return []
        settings = Settings(examples=1, seed=self.args.seed, patience=_DIAGNOSIS_SECONDS)
        found = child.ask(tasks.search, export, answers, settings, "differs")
        return list(map(str, found["result"].diagnosis)) if found else []

    def _explored(
        self, export: Export, answers: Answers, child: Supervisor
    ) -> dict[str, Any] | None:
        settings = Settings(examples=self.args.examples, seed=self.args.seed, patience=5)
        try:
            found = child.ask(tasks.search, export, answers, settings, "agrees")
        except (Lost, RUnavailable) as error:
            return {"status": "inconclusive", "reason": str(getattr(error, "loss", error))}
        return parity.explored(**found) if found else None
