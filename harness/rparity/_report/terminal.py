"""A report as text."""

import textwrap
from pathlib import Path

from rparity._report import wording
from rparity._report.entry import Entry
from rparity._report.summary import Report, counts, highlights, notes, remarks, worst_error

LONGEST_TABLE = 45
_MOST_HIGHLIGHTS = 4
_HEADINGS = ("check", "reference", "examples", "outputs", "worst error (of allowed)", "verdict")
_TROUBLED = "failed", "inconclusive"


def as_text(report: Report, out: Path = Path(), *, verbose: bool) -> str:
    checks = report["checks"]
    blocks = [_table(checks, verbose)]
    blocks += [_trouble(entry, out) for entry in checks if entry["status"] in _TROUBLED]
    blocks += errors_as_text([entry for entry in checks if entry["status"] not in _TROUBLED])
    blocked = {entry["reason"]: entry["name"] for entry in checks if entry["blocked"]}
    blocks += [f"COULD NOT RUN {name}: {reason}" for reason, name in blocked.items()]
    blocks += filter(None, [details(checks) if verbose else ""])
    run = f"{report['seconds']:.0f} s, seed {report['seed']}"
    verdict = f"{report['verdict'].upper()}: {counts(report)}; {report['rests_on']} ({run})"
    beneath = [] if verbose else [f"  {line}" for line in most_important(checks)]
    return "\n\n".join([*blocks, "\n".join([*remarks(report), verdict, *beneath])])


def errors_as_text(checks: list[Entry]) -> list[str]:
    tables = ((x["name"], wording.quantiles(x["error_quantiles"])) for x in checks)
    return [f"{name}\n{textwrap.indent(table, '  ')}" for name, table in tables if table]


def most_important(checks: list[Entry]) -> list[str]:
    """In a long suite, the verdict's own total says more than any one check's coverage."""
    lines = highlights(checks)
    if len(checks) > LONGEST_TABLE:
        lines = [line for line in lines if not line.startswith(("Coverage", "Port coverage"))]
    return lines[:_MOST_HIGHLIGHTS]


def details(checks: list[Entry]) -> str:
    lines = [
        f"Coverage of {x['name']}: {x['coverage']['summary']}" for x in checks if x["coverage"]
    ]
    for check in (x for x in checks if x["port_coverage"]):
        lines += [
            f"Never reached in {check['name']}: {x}" for x in check["port_coverage"]["unreached"]
        ]
    lines += [f"Warning in {x['name']}: {text}" for x in checks for text in x["warnings"]]
    return "\n".join([*lines, *notes(checks)])


def _table(checks: list[Entry], every_check: bool) -> str:
    if every_check or len(checks) <= LONGEST_TABLE:
        groups = [(entry["name"], [entry]) for entry in checks]
    else:
        troubled = [x for x in checks if x["status"] in _TROUBLED or x["blocked"]]
        groups = _families([entry for entry in checks if entry not in troubled], 1)
        groups += [(entry["name"], [entry]) for entry in troubled]
    rows = [_HEADINGS, *(_row(name, entries) for name, entries in groups)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "{:<%d}  {:<%d}  {:>%d}  {:>%d}  {:<%d}  {}" % tuple(widths[:5])  # noqa: UP031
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
    compared = sum(len(entry["outputs"]["compared"]) for entry in entries)
    outputs = f"{compared}/{compared + sum(len(x['outputs']['not_compared']) for x in entries)}"
    if len(entries) == 1:
        (entry,) = entries
        verdict = entry["status"].upper() if entry["status"] in _TROUBLED else entry["status"]
        return entry["name"], entry["reference"], examples, outputs, worst_error(entry), verdict
    held = [entry for entry in entries if entry["status"] == "passed" and entry["worst"]]
    worst = max(held, key=lambda entry: entry["worst"]["ratio"], default=None)
    references = ", ".join(sorted({x["reference"] for x in entries if x["status"] != "not-run"}))
    verdict = counts({"checks": entries}).replace(", 0 failed", "").removeprefix("0 passed, ")
    return (
        f"{family}/*",
        references,
        examples,
        outputs,
        worst_error(worst) if worst else "-",
        verdict,
    )


def _trouble(entry: Entry, out: Path) -> str:
    detail = f" ({entry['reference_detail']})" if entry["reference_detail"] else ""
    lines = [entry["reason"], wording.failure(entry), wording.quantiles(entry["error_quantiles"])]
    lines += [f"Replay: {entry['replay']}"] if entry["replay"] else []
    if scripts := [str(out / name) for name in entry["scripts"]]:
        more = " and more beside them" if len(scripts) > 2 else ""
        lines.append(f"Scripts: {' '.join(scripts[:2])}{more}")
    body = textwrap.indent("\n".join(filter(None, lines)), "  ")
    return (
        f"{entry['status'].upper()} {entry['name']}, against {entry['reference']}{detail}\n{body}"
    )
