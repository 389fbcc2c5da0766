"""A run as a whole: its verdict, the references it used, and report.json."""

import datetime as dt
import itertools
import platform
from collections import Counter
from collections.abc import Mapping
from importlib import metadata
from typing import Any, TypeAlias

from rparity._phrases import counted
from rparity._report import coverage, wording
from rparity._report.entry import Entry

Report: TypeAlias = dict[str, Any]

EXIT_CODES = {"passed": 0, "failed": 1, "inconclusive": 1, "incomplete": 2}
_FORMAT = 1
_OUTPUTS = "compared", "not_compared"
_LIBRARIES = ("epiparity", "rpy2", "numpy", "scipy", "pandas", "hypothesis", "pytest")


def report(entries: list[Entry], run: Mapping[str, Any], r: Mapping[str, str | None]) -> Report:
    """`run` is how the suite was run; `r` the versions of R and the packages that it declares."""
    r = {**r, **_merged(entries, "r_packages")}
    environment = {"python": platform.python_version(), "platform": platform.platform(), **r}
    environment |= {name: _version(name) for name in _LIBRARIES}
    functions = coverage.of_run(entries)
    return {
        "format": _FORMAT,
        "verdict": _verdict(entries),
        "rests_on": _rests_on(entries, functions),
        "finished": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        **run,
        "r_packages": [name for name in r if name != "R"],
        "port_packages": _merged(entries, "port_packages"),
        "environment": environment,
        "coverage": functions,
        "port_coverage": coverage.of_ports(entries),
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
    if blocked or statuses == {"not-run"}:
        return "incomplete"
    return "inconclusive" if "inconclusive" in statuses else "passed"


def _rests_on(entries: list[Entry], functions: list[dict[str, Any]]) -> str:
    """A branch counts once, however many checks reached it."""
    compared, others = (sum(len(x["outputs"][key]) for x in entries) for key in _OUTPUTS)
    examples, tried = (sum(x[key] for x in entries) for key in ("examples", "inputs_tried"))
    reached, branches = (sum(x[key] for x in functions) for key in ("reached", "branches"))
    inputs = examples, max(examples, tried)
    return wording.extent((compared, compared + others), inputs, (reached, branches))


def counts(report: Report) -> str:
    tally = Counter(entry["status"] for entry in report["checks"])
    known, skipped = tally["known-difference"], tally["not-run"]
    parts = [f"{tally['passed']} passed", f"{tally['failed']} failed"]
    parts += [f"{tally['inconclusive']} inconclusive"] if tally["inconclusive"] else []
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
        versions = dict.fromkeys(
            f"{x} {y}" for each in checks for x, y in each["recorded_with"].items()
        )
        lines.append("R was not run: this is a replay of recorded answers.")
        lines += [f"They were recorded with {', '.join(versions)}."] if versions else []
    else:
        live = [
            f"{name} {environment[name]}"
            for name in ["R", *report["r_packages"]]
            if environment[name]
        ]
        lines.append(f"Live: {', '.join(live)}.")
    if report["port_coverage"]:
        lines.append(coverage.of_ports_in_a_sentence(report["port_coverage"], report["suite"]))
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
    return _merged_lines({x["name"]: [f"Note: {note}" for note in x["notes"]] for x in checks})


def highlights(checks: list[Entry]) -> list[str]:
    """The notes, warnings and gaps in coverage that matter, the most important first."""
    return _merged_lines({entry["name"]: entry["highlights"] for entry in checks})


def _merged_lines(by_check: Mapping[str, list[str]]) -> list[str]:
    """Each line once, with the checks that share it: their first lines, then their second."""
    sharing: dict[str, list[str]] = {}
    for turn in itertools.zip_longest(*by_check.values()):
        commonest = Counter(turn)
        for name, line in sorted(zip(by_check, turn, strict=True), key=lambda x: -commonest[x[1]]):
            if line:
                sharing.setdefault(line, []).append(name)
    if len(by_check) == 1:
        return list(sharing)
    labels = {"Note": "Note on", "Warning": "Warning in", "Coverage": "Coverage of"}
    labels["Port coverage"] = "Port coverage of"
    parts = ((line.partition(": "), names) for line, names in sharing.items())
    return [f"{labels[label]} {_some(names)}: {text}" for (label, _, text), names in parts]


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
