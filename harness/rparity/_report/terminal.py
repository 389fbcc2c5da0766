"""A report as text."""

import textwrap
from pathlib import Path

from rparity._report import wording
from rparity._report.entry import Entry
from rparity._report.summary import Report, counts, notes, remarks, worst_error

LONGEST_TABLE = 45
_MOST_NOTES = 8
_HEADINGS = ("check", "reference", "examples", "worst error (of allowed)", "verdict")


def as_text(report: Report, out: Path = Path(), *, every_check: bool) -> str:
    checks = report["checks"]
    blocks = [_table(checks, every_check)]
    blocks += [_trouble(entry, out) for entry in checks if entry["status"] == "failed"]
    blocks += errors_as_text([entry for entry in checks if entry["status"] != "failed"])
    blocked = {entry["reason"]: entry["name"] for entry in checks if entry["blocked"]}
    blocks += [f"COULD NOT RUN {name}: {reason}" for reason, name in blocked.items()]
    if len(checks) <= LONGEST_TABLE or every_check:
        warned = [f"Warning in {x['name']}: {text}" for x in checks for text in x["warnings"]]
        blocks += filter(None, [coverage_as_text(checks), "\n".join(warned)])
    blocks += filter(None, [notes_as_text(checks, every_note=every_check)])
    run = f"{report['seconds']:.0f} s, seed {report['seed']}"
    verdict = f"{report['verdict'].upper()}: {counts(report)} ({run})"
    return "\n\n".join([*blocks, "\n".join([*remarks(report), verdict])])


def errors_as_text(checks: list[Entry]) -> list[str]:
    tables = ((x["name"], wording.quantiles(x["error_quantiles"])) for x in checks)
    return [f"{name}\n{textwrap.indent(table, '  ')}" for name, table in tables if table]


def coverage_as_text(checks: list[Entry]) -> str:
    covered = (x for x in checks if x["coverage"])
    return "\n".join(f"Coverage of {x['name']}: {x['coverage']['summary']}" for x in covered)


def notes_as_text(checks: list[Entry], *, every_note: bool) -> str:
    lines = notes(checks)
    if not every_note and len(checks) > 1 and len(lines) > _MOST_NOTES + 1:
        lines[_MOST_NOTES:] = [f"There are {len(lines) - _MOST_NOTES} more notes; -v prints them."]
    return "\n".join(lines)


def _table(checks: list[Entry], every_check: bool) -> str:
    if every_check or len(checks) <= LONGEST_TABLE:
        groups = [(entry["name"], [entry]) for entry in checks]
    else:
        troubled = [x for x in checks if x["status"] == "failed" or x["blocked"]]
        groups = _families([entry for entry in checks if entry not in troubled], 1)
        groups += [(entry["name"], [entry]) for entry in troubled]
    rows = [_HEADINGS, *(_row(name, entries) for name, entries in groups)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "{:<%d}  {:<%d}  {:>%d}  {:<%d}  {}" % tuple(widths[:4])  # noqa: UP031
    return "\n".join(layout.format(*row) for row in rows)


def _families(checks: list[Entry], depth: int) -> list[tuple[str, list[Entry]]]:
    """Checks grouped by the first parts of their names; a large family is divided further."""
    families: dict[str, list[Entry]] = {}
    for entry in checks:
        families.setdefault("/".join(entry["name"].split("/")[:depth]), []).append(entry)
    groups = []
    for family, members in families.items():
        finer = _families(members, depth + 1) if len(members) > LONGEST_TABLE else []
        groups += finer if 0 < len(finer) <= LONGEST_TABLE else [(family, members)]
    return groups


def _row(family: str, entries: list[Entry]) -> tuple[str, ...]:
    examples = str(sum(entry["examples"] for entry in entries))
    if len(entries) == 1:
        (entry,) = entries
        verdict = "FAILED" if entry["status"] == "failed" else entry["status"]
        return entry["name"], entry["reference"], examples, worst_error(entry), verdict
    held = [entry for entry in entries if entry["status"] == "passed" and entry["worst"]]
    worst = max(held, key=lambda entry: entry["worst"]["ratio"], default=None)
    references = ", ".join(sorted({x["reference"] for x in entries if x["status"] != "not-run"}))
    verdict = counts({"checks": entries}).replace(", 0 failed", "").removeprefix("0 passed, ")
    return f"{family}/*", references, examples, worst_error(worst) if worst else "-", verdict


def _trouble(entry: Entry, out: Path) -> str:
    detail = f" ({entry['reference_detail']})" if entry["reference_detail"] else ""
    lines = [entry["reason"], wording.failure(entry), wording.quantiles(entry["error_quantiles"])]
    lines += [f"Replay: {entry['replay']}"] if entry["replay"] else []
    if scripts := [str(out / name) for name in entry["scripts"]]:
        more = " and more beside them" if len(scripts) > 2 else ""
        lines.append(f"Scripts: {' '.join(scripts[:2])}{more}")
    body = textwrap.indent("\n".join(filter(None, lines)), "  ")
    return f"FAILED {entry['name']}, against {entry['reference']}{detail}\n{body}"
