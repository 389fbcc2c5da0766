"""Makes each module-level check a pytest test. Loaded in every run, so it imports little."""

import json
import sys
from typing import Any

import pytest

from rparity._printable import printable
from rparity._running.cli import count, share


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("rparity", "checks against R").addoption
    add("--rparity-examples", type=count, default=50, help="generated a check (default 50)")
    add("--rparity-seed", type=int, default=0, help="seed of the generated examples (default 0)")
    add("--rparity-replay", action="store_true", help="use recordings instead of R")
    add("--rparity-recordings", metavar="DIR", help="the folder of recordings")
    add("--rparity-require-original", action="store_true", help="never use a fallback reference")
    add("--rparity-explore", action="store_true", help="also try inputs that rparity makes up")
    add("--rparity-strict", action="store_true", help="fail made-up inputs that one side refuses")
    add("--rparity-keep-going", action="store_true", help="run all examples; group the failures")
    add("--rparity-min-coverage", type=share, metavar="SHARE", help="of R's branches, from 0 to 1")
    add("--rparity-in-process", action="store_true", help="do not supervise ports, for debuggers")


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
