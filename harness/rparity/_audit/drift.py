"""Whether today's R still gives the answers in an audit's recording."""

import argparse
from pathlib import Path

from rparity._audit import gathering, recording
from rparity._audit.answers import Answered, answers_to
from rparity._checks.drift import Drift
from rparity._compare.parts import without
from rparity._errors import SuiteError
from rparity._printable import show
from rparity._r.session import session
from rparity._running.jobs import ProgressBar
from rparity._stored.recordings import Case
from rparity._supervision.journal import Watcher


def check(args: argparse.Namespace) -> int:
    """`rparity record DIR --check`, where DIR is an audit's."""
    if not args.check_again:
        raise SuiteError(f"{args.suite[0]} is an audit's; `rparity audit --record` renews it")
    return 1 if say_what_moved(Path(args.suite[0]), []) else 0


def say_what_moved(folder: Path, only: list[str]) -> list[str]:
    """Gives the names of the exports whose answers moved."""
    index = recording.read_index(folder)
    today = {export.name: export for export in gathering.exports_of(index.package)}
    whole, moved = Drift(index.versions, session.versions([index.package])), []
    chosen = [x for x in index.exports if x.name in index.recorded and (x.name in only or not only)]
    with ProgressBar(len(chosen), "export") as bar:
        for export in chosen:
            drift = Drift(whole.then, whole.now)
            old = [
                x
                for x in recording.read(folder, export).calls
                if not (x.obstacle or "" in x.random)
            ]
            for before in old:
                now = answers_to(today.get(export.name, export), [before.call], Watcher()).calls[0]
                is_lost = now.obstacle and now.error is None
                drift.add(_case(before, before), None if is_lost else _case(now, before))
            whole.asked += drift.asked
            if drift.moves:
                moved.append(export.name)
                show(f"MOVED {export.name}: {drift}")
            bar.update()
    outcome = f"Answers moved in {len(moved)} of {len(chosen)} exports" if moved else "None moved"
    show(f"Asked R again for {whole.asked} recorded answers. {outcome}, {whole.versions}.")
    return moved


def _case(answered: Answered, recorded: Answered) -> Case:
    answers = [] if answered.error is not None else [without(answered.answer, recorded.random)]
    return Case(answered.call.values, answers, answered.error)
