"""A check as a pytest item."""

import json
import shlex
import warnings
from pathlib import Path
from typing import Any

import pytest

from rparity._checks.base import BaseCheck, spec_of
from rparity._engine.settings import Settings
from rparity._running import options
from rparity._running.suite import Suite, checks_in, distinct, recordings_folder
from rparity._running.tasks import Order, carry_out
from rparity._supervision.supervisor import Supervisor

_COLLECTED = pytest.StashKey[list[BaseCheck]]()
_SUPERVISOR = pytest.StashKey[Supervisor]()


class CheckItem(pytest.Item):
    """A check in the user's own pytest run."""

    def __init__(self, *, check: BaseCheck, recordings: Path, **arguments: Any) -> None:
        super().__init__(name=check.name, **arguments)
        self.check = check
        self.recordings = Path(self.config.getoption("rparity_recordings") or recordings)

    def runtest(self) -> None:
        supervisor = _supervisor(self.session)
        entry, text = carry_out(self.order(), supervisor)
        keys = (
            "name",
            "reference",
            "examples",
            "rests_on",
            "notes",
            "warnings",
            "highlights",
            "error_quantiles",
        )
        summary = {key: entry[key] for key in keys}
        coverage, of_port = entry["coverage"], entry["port_coverage"]
        summary["port_coverage"] = of_port and {"unreached": of_port["unreached"]}
        summary["coverage"] = coverage and {"summary": coverage["summary"]}
        self.user_properties.append(("rparity", json.dumps(summary)))
        self.user_properties.append(("rests_on", entry["rests_on"]))
        for warning in supervisor.warnings:
            # Shown even where warnings are errors, since the verdict itself is sound.
            warnings.showwarning(RuntimeWarning(warning), RuntimeWarning, str(self.path), 0)
        if entry["status"] in ("failed", "inconclusive") or entry["blocked"]:
            pytest.fail(text, pytrace=False)
        if entry["status"] == "not-run":
            pytest.skip(text)
        if entry["status"] == "known-difference":
            # pytest.xfail() would have pytest parse each file of a traceback that it never shows.
            raise pytest.xfail.Exception(text, pytrace=False)

    def order(self) -> Order:
        def option(name: str) -> Any:
            return self.config.getoption(f"rparity_{name}")

        recordings = self.recordings if option("replay") else None
        settings = Settings(
            **options.as_settings(option), replay=recordings, recordings=self.recordings
        )
        replay = shlex.join(["pytest", self.nodeid, *options.repeated("--rparity-", option)])
        return Order(str(id(self.check)), self.name, spec_of(self.check).basis, settings, replay)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def _supervisor(session: pytest.Session) -> Supervisor:
    """One for the whole run. Its child is forked at the first check, when all are collected."""
    if _SUPERVISOR not in session.stash:
        checks = (x.check for x in session.items if isinstance(x, CheckItem))
        suite = Suite({str(id(check)): spec_of(check) for check in checks})
        debugging = any(
            session.config.getoption(name, False)
            for name in ("rparity_in_process", "usepdb", "trace")
        )
        supervisor = Supervisor(lambda: suite, "the checks", "in-process" if debugging else "fork")
        session.stash[_SUPERVISOR] = supervisor
        session.addfinalizer(supervisor.close)  # before pytest-cov gathers the child's figures
    return session.stash[_SUPERVISOR]


def collect(collector: pytest.Collector, name: str, value: object) -> list[CheckItem] | None:
    if not isinstance(collector, pytest.Module) or name.startswith("_") or not checks_in(value):
        return None
    known = collector.stash.get(_COLLECTED, [])
    collector.stash[_COLLECTED] = checks = distinct([known, value])
    folder = recordings_folder(collector.obj)
    return [
        CheckItem.from_parent(collector, check=x, recordings=folder) for x in checks[len(known) :]
    ]
