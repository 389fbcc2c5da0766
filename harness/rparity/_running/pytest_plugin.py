"""Makes each module-level check a pytest test. Loaded in every run, so it imports little."""

import json
import sys
from typing import Any

import pytest

from rparity._printable import printable
from rparity._running.options import SHARED


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("rparity", "checks against R").addoption
    add("--rparity-seed", type=int, default=0, help="seed of the generated examples (default 0)")
    for name, options in SHARED.items():
        add(f"--rparity-{name}", **options)


def pytest_pycollect_makeitem(collector: pytest.Collector, name: str, obj: object) -> Any:
    if "rparity._checks.base" not in sys.modules:  # nobody has made a check
        return None
    from rparity._running.pytest_items import collect

    return collect(collector, name, obj)


def pytest_terminal_summary(terminalreporter: "pytest.TerminalReporter") -> None:
    """What the checks that held have left out. A failure gives its notes itself."""
    checks = [
        json.loads(value)
        for outcome in ("passed", "xfailed")
        for report in terminalreporter.getreports(outcome)
        for name, value in getattr(report, "user_properties", ())
        if name == "rparity"
    ]
    if any(check["notes"] or check["coverage"] or check["error_quantiles"] for check in checks):
        from rparity._report import terminal

        every_note = terminalreporter.config.get_verbosity() > 0
        terminalreporter.section("rparity")
        is_short = every_note or len(checks) <= terminal.LONGEST_TABLE
        covered = terminal.coverage_as_text(checks) if is_short else ""
        notes = terminal.notes_as_text(checks, every_note=every_note)
        for text in filter(None, [*terminal.errors_as_text(checks), covered, notes]):
            terminalreporter.line(printable(text))
