"""An audit as a whole: parity.json, its pages, and the summary in the terminal."""

import copy
import datetime as dt
import json
import platform
import re
import textwrap
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import jinja2

from rparity._audit.recording import Index
from rparity._audit.rows import WITH_DATA, Row
from rparity._errors import SuiteError
from rparity._printable import printable
from rparity._report import folder, wording
from rparity._report.result import CheckResult, rests_on
from rparity._stored.files import write_whole

Parity: TypeAlias = dict[str, Any]

_FORMAT = 1
_DATA, _MARKDOWN, _PAGE, _SUGGESTED = _FILES = (
    "parity.json", "parity.md", "parity.html", "suggested.toml",
)  # fmt: skip
_WORST_FIRST = "differs", "absent", "inconclusive", "known", "agrees"
_ON_A_PAGE = "differs", "known", "agrees", "inconclusive", "absent"
_IN_TOTALS = {"agrees": "agree", "differs": "differ", "known": "known"}
_MOST_SHOWN = 12


def read_baseline(path: Path, package: str) -> dict[str, str]:
    """Each export's status."""
    try:
        stored = json.loads(path.read_text("utf-8-sig"))
        statuses = {row["name"]: row["status"] for row in stored["exports"]}
        is_sound = stored["format"] == _FORMAT and {*statuses.values()} <= {*_WORST_FIRST}
    except OSError as error:
        raise SuiteError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, TypeError, KeyError):
        is_sound = False
    if not is_sound:
        raise SuiteError(f"{path} is not a parity.json of format {_FORMAT}")
    if stored.get("package", package) != package:
        raise SuiteError(f"{path} is an audit of {stored['package']}, not of {package}")
    return statuses


def clear(out: Path, keep: list[str | None]) -> None:
    """No page outlives the run that may contradict it. The files in `keep` are the run's input."""
    out.mkdir(parents=True, exist_ok=True)
    folder.clear_scripts(out)
    for path in (out / name for name in _FILES):
        if path.resolve() not in (Path(x).resolve() for x in keep if x):
            path.unlink(missing_ok=True)


def explored(result: CheckResult, scripts: Mapping[str, str]) -> dict[str, Any]:
    statuses = {"passed": "agrees", "failed": "differs"}
    inputs = result.counterexample
    return {
        "status": statuses.get(result.status, "inconclusive"),
        "reason": rests_on(result),
        "diagnosis": list(map(str, result.diagnosis)),
        "message": result.message,
        "input": "" if inputs is None else wording.shown(inputs, most_lines=8),
        "scripts": {f"explored-{name}": text for name, text in scripts.items()},
    }


def report(
    index: Index,
    port_versions: Mapping[str, str],
    rows: list[Row],
    run: Mapping[str, Any],
    baseline: Mapping[str, str] | None,
) -> Parity:
    worse = []
    for row in rows if baseline is not None else ():
        before = (baseline or {}).get(row["name"], "absent")
        if _WORST_FIRST.index(row["status"]) < _WORST_FIRST.index(before):
            worse.append({"name": row["name"], "was": before, "is": row["status"]})
    totals = Counter(row["status"] for row in rows)
    if baseline is not None:
        verdict = "failed" if worse else "passed"
    elif totals["differs"] or totals["absent"]:
        verdict = "failed"
    else:
        verdict = "inconclusive" if totals["inconclusive"] else "passed"
    return {
        "format": _FORMAT,
        "verdict": verdict,
        "package": index.package,
        **run,
        "seconds": round(run["seconds"], 1),
        "finished": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        "versions": {**index.versions, "Python": platform.python_version()},
        "port_versions": dict(port_versions),
        "totals": {x: totals[x] for x in ("agrees", "differs", "known", "inconclusive", "absent")},
        "worse": None if baseline is None else worse,
        "notes": index.notes,
        "exports": rows,
    }


def _totals(found: Parity) -> str:
    counts = (f"{n} {_IN_TOTALS.get(status, status)}" for status, n in found["totals"].items() if n)
    rows = found["exports"]
    calls = sum((Counter(row["calls"]) for row in rows), Counter[str]())
    compared = f"{calls['agree'] + calls['differ']:,} of {calls.total():,} real calls compared"
    return f"{', '.join(counts)} of {len(rows)} exports; {compared}"


def _versions(found: Parity) -> str:
    pairs = [*found["versions"].items(), *found["port_versions"].items()]
    return ", ".join(f"{name} {version or '(no version)'}" for name, version in pairs)


def _cells(row: Row) -> dict[str, str]:
    calls, outputs, coverage = row["calls"], row["outputs"], row["coverage"]

    def share(part: int, whole: int) -> str:
        return f"{part} of {whole}" if whole else ""

    compared = len(outputs["compared"])
    return {
        "calls": share(calls["agree"] + calls["differ"], sum(calls.values())),
        "outputs": share(compared, compared + len(outputs["not_compared"])),
        "branches": share(coverage["reached"], coverage["branches"]),
        "not_ported": ", ".join(row["arguments_not_ported"]),
    }


def as_text(found: Parity, *, verbose: bool) -> str:
    rows, blocks = found["exports"], []
    listed = [x for x in rows if verbose or len(rows) <= 45 or x["status"] in ("differs", "known")]
    table: list[tuple[str, ...]] = [
        ("export", "status", "calls compared", "outputs", "branches", "")
    ]
    table += [(x["name"], x["status"], *[*_cells(x).values()][:3], x["reason"]) for x in listed]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table)
    blocks += ["\n".join(lines)] if listed else []
    differing = [x for x in rows if x["status"] == "differs" and x["difference"]]
    for row in differing if verbose else differing[:_MOST_SHOWN]:
        difference = row["difference"]
        lines = (f"Diagnosis: {text}" for text in difference["diagnosis"])
        body = "\n".join(
            [f"{difference['call']}, from {difference['source']}", difference["message"], *lines]
        )
        blocks.append(f"DIFFERS {row['name']}\n{textwrap.indent(body, '  ')}")
    if made_up := [x for x in rows if x["explored"]]:
        unlike = [
            f"{x['name']} {x['explored']['status']}"
            for x in made_up
            if x["explored"]["status"] != "agrees"
        ]
        agreeing = f"{len(made_up) - len(unlike)} of {len(made_up)} exports agree"
        blocks.append(
            "; ".join([f"On made-up inputs, which decide no status, {agreeing}", *unlike])
        )
    if suggestions := _suggested(found):
        blocks.append(f"These lines of configuration would settle some findings:\n\n{suggestions}")
    lines = (f"WORSE {x['name']}: was {x['was']}, is {x['is']}" for x in found["worse"] or ())
    source = "R was not run: this is a replay, recorded with" if found["replay"] else "Live:"
    against = "" if found["worse"] is None else f"{len(found['worse'])} worse than the baseline; "
    verdict = f"{found['verdict'].upper()}: {against}{_totals(found)} ({found['seconds']:.0f} s)"
    notes = [f"  Note: {note}" for note in found["notes"][: None if verbose else 4]]
    return "\n\n".join(
        [*blocks, "\n".join([*lines, f"{source} {_versions(found)}.", verdict, *notes])]
    )


def _suggested(found: Parity) -> str:
    return "\n\n".join(row["suggestion"] for row in found["exports"] if row["suggestion"])


def write(out: Path, found: Parity, *, with_data: bool) -> Path:
    """Gives the path of the page."""
    found = copy.deepcopy(found) | {"with_data": with_data}
    for finding in filter(
        None, (x[key] for x in found["exports"] for key in ("difference", "explored"))
    ):
        finding["scripts"] = folder.write_scripts(out, finding.get("scripts", {}))
        for key in () if with_data else WITH_DATA:
            finding.pop(key, None)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["as_text"] = lambda text: re.sub(
        r"([\\`*_|<>\[\]$&~])", r"\\\1", " ".join(text.split())
    )
    names = {
        "found": found,
        "rows": sorted(found["exports"], key=lambda row: _ON_A_PAGE.index(row["status"])),
        "totals": _totals(found),
        "versions": _versions(found),
        "cells": _cells,
    }
    for name in (_PAGE, _MARKDOWN):
        write_whole(out / name, printable(environment.get_template(name).render(names)) + "\n")
    # If that file is still there, it is the configuration in use.
    if (suggestions := _suggested(found)) and not (out / _SUGGESTED).exists():
        write_whole(out / _SUGGESTED, suggestions + "\n")
    write_whole(out / _DATA, json.dumps(found, indent=1) + "\n")
    return out / _PAGE
