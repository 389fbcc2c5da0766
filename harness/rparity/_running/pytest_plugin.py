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
    if checks:
        from rparity._report import terminal

        verbose = terminalreporter.config.get_verbosity() > 0
        terminalreporter.section("rparity")
        listed = checks if verbose or len(checks) <= terminal.LONGEST_TABLE else []
        lines = [f"{check['name']}: {check['rests_on']}" for check in listed]
        lines += terminal.errors_as_text(checks)
        lines += [terminal.details(checks)] if verbose else terminal.most_important(checks)
        for text in filter(None, lines):
            terminalreporter.line(printable(text))
