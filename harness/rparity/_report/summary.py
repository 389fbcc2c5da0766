"""A run as a whole: its verdict, the references it used, and report.json."""

import datetime as dt
import platform
from collections import Counter
from collections.abc import Mapping
from importlib import metadata
from typing import Any, TypeAlias

from rparity._phrases import counted
from rparity._report import coverage
from rparity._report.entry import Entry

Report: TypeAlias = dict[str, Any]

EXIT_CODES = {"passed": 0, "failed": 1, "incomplete": 2}
_FORMAT = 1
_LIBRARIES = ("epiparity", "rpy2", "numpy", "scipy", "pandas", "hypothesis", "pytest")


def report(entries: list[Entry], run: Mapping[str, Any], r: Mapping[str, str | None]) -> Report:
    """`run` is how the suite was run; `r` the versions of R and the packages that it declares."""
    r = {**r, **_merged(entries, "r_packages")}
    environment = {"python": platform.python_version(), "platform": platform.platform(), **r}
    environment |= {name: _version(name) for name in _LIBRARIES}
    return {
        "format": _FORMAT,
        "verdict": _verdict(entries),
        "finished": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        **run,
        "r_packages": [name for name in r if name != "R"],
        "port_packages": _merged(entries, "port_packages"),
        "environment": environment,
        "coverage": coverage.of_run(entries),
        "checks": entries,
    }


def _merged(entries: list[Entry], key: str) -> dict[str, str]:
    return dict(sorted(pair for entry in entries for pair in entry[key].items()))


def _version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _verdict(entries: list[Entry]) -> str:
    statuses = {entry["status"] for entry in entries}
    if "failed" in statuses:
        return "failed"
    blocked = any(entry["blocked"] for entry in entries)
    return "incomplete" if blocked or statuses == {"not-run"} else "passed"


def counts(report: Report) -> str:
    tally = Counter(entry["status"] for entry in report["checks"])
    known, skipped = tally["known-difference"], tally["not-run"]
    parts = [f"{tally['passed']} passed", f"{tally['failed']} failed"]
    parts += [counted(known, "known difference")] if known else []
    parts += [f"{skipped} not run"] if skipped else []
    return ", ".join(parts)


def remarks(report: Report) -> list[str]:
    """What the verdict rests on, and what it leaves out, a sentence each."""
    checks, environment = report["checks"], report["environment"]
    used = Counter(entry["reference"] for entry in checks if entry["status"] != "not-run")
    lines = (
        ["References: " + ", ".join(f"{n} {name}" for name, n in used.most_common()) + "."]
        if used
        else []
    )
    if report["replay"]:
        lines.append("R was not run: this is a replay of recorded answers.")
    else:
        live = [
            f"{name} {environment[name]}"
            for name in ["R", *report["r_packages"]]
            if environment[name]
        ]
        lines.append(f"Live: {', '.join(live)}.")
    if len(checks) > 1 and report["coverage"]:
        lines.append(coverage.in_a_sentence(report["coverage"]))
    if ports := [f"{name} {version}" for name, version in report["port_packages"].items()]:
        lines.append(f"The ports use {', '.join(ports)}.")
    for package, n in Counter(x for entry in checks for x in entry["missing_packages"]).items():
        lines.append(
            f"The original {package} is not installed: {counted(n, 'check')} used "
            "the fallback R version in its place."
        )
    skipped = Counter(x["reason"] for x in checks if x["status"] == "not-run" and not x["blocked"])
    lines += [f"Not run ({n}): {reason}." for reason, n in skipped.items()]
    if excused := sum(entry["excused"] for entry in checks):
        lines.append(f"Examples excused, with the reasons in the report: {excused}.")
    return lines


def notes(checks: list[Entry]) -> list[str]:
    """Each note once, with the checks that share it; the most widely shared first."""
    sharing: dict[str, list[str]] = {}
    for entry in checks:
        for note in dict.fromkeys(entry["notes"]):
            sharing.setdefault(note, []).append(entry["name"])
    ranked = sorted(sharing.items(), key=lambda item: -len(item[1]))
    if len(checks) == 1:
        return [f"Note: {note}" for note in sharing]
    return [f"Note on {_some(names)}: {note}" for note, names in ranked]


def _some(names: list[str]) -> str:
    return (
        " and ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1} more checks"
    )


def worst_error(entry: Entry) -> str:
    """The worst error and its share of the allowance, in a few characters."""
    if not (worst := entry["worst"]):
        return "-"
    if worst["error"] is None:
        return "unlike"
    if not worst["error"]:
        return "0"
    ratio = worst["ratio"]
    if ratio is None or ratio > 1:
        return f"{worst['error']:.1e} (" + (f"{ratio:.2g}×)" if ratio else "0 allowed)")
    return f"{worst['error']:.1e} (" + (f"{100 * ratio:.3g}%)" if ratio >= 0.01 else "<1%)")
