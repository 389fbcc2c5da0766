"""A check as a pytest item."""

import json
import shlex
import warnings
from pathlib import Path
from typing import Any

import pytest

from rparity._checks.base import BaseCheck
from rparity._checks.trial import Settings
from rparity._running.suite import checks_in, distinct, recordings_folder
from rparity._running.tasks import Order, Verdict, carry_out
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
        verdict = carry_out(self.order(), supervisor)
        keys = "name", "reference", "examples", "notes", "error_quantiles"
        summary = {key: verdict.entry[key] for key in keys}
        coverage = verdict.entry["coverage"]
        summary["coverage"] = coverage and {"summary": coverage["summary"]}
        self.user_properties.append(("rparity", json.dumps(summary)))
        for warning in supervisor.warnings:
            # Shown even where warnings are errors, since the verdict itself is sound.
            warnings.showwarning(RuntimeWarning(warning), RuntimeWarning, str(self.path), 0)
        conclude(verdict)

    def order(self) -> Order:
        option = self.config.getoption
        settings = Settings(
            examples=option("rparity_examples"),
            seed=option("rparity_seed"),
            replay=self.recordings if option("rparity_replay") else None,
            require_original=option("rparity_require_original"),
            explore=option("rparity_explore"),
            strict=option("rparity_strict"),
            min_coverage=option("rparity_min_coverage"),
            keep_going=option("rparity_keep_going"),
        )
        options = replay_options("--rparity-", settings, option("rparity_recordings"))
        return Order(
            key=str(id(self.check)),
            name=self.name,
            basis=self.check._basis(),
            settings=settings,
            replay=shlex.join(["pytest", self.nodeid, *options]),
        )

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def conclude(verdict: Verdict) -> None:
    """End the test in the way that stands for the verdict."""
    status = verdict.entry["status"]
    if status == "failed" or verdict.entry["blocked"]:
        pytest.fail(verdict.text, pytrace=False)
    if status == "not-run":
        pytest.skip(verdict.text)
    if status == "known-difference":
        # pytest.xfail() would have pytest parse each file of a traceback that it never shows.
        raise pytest.xfail.Exception(verdict.text, pytrace=False)


def replay_options(prefix: str, settings: Settings, recordings: str | None) -> list[str]:
    options = [f"seed={settings.seed}", f"examples={settings.examples}"]
    options += ["replay"] if settings.replay else []
    options += ["require-original"] if settings.require_original else []
    options += ["explore"] if settings.explore else []
    options += ["strict"] if settings.strict else []
    options += ["keep-going"] if settings.keep_going else []
    options += [f"min-coverage={settings.min_coverage}"] if settings.min_coverage else []
    options += [f"recordings={recordings}"] if recordings else []
    return [prefix + option for option in options]


def _supervisor(session: pytest.Session) -> Supervisor:
    """One for the whole run. Its runner is forked at the first check, when all are collected."""
    if _SUPERVISOR not in session.stash:
        checks = {str(id(x.check)): x.check for x in session.items if isinstance(x, CheckItem)}
        debugging = any(
            session.config.getoption(name, False)
            for name in ("rparity_in_process", "usepdb", "trace")
        )
        supervisor = Supervisor(lambda: checks, "the checks", "never" if debugging else "if-safe")
        session.stash[_SUPERVISOR] = supervisor
        session.config.add_cleanup(supervisor.close)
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
