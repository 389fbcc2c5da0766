"""A report as text."""

import textwrap

from rparity._report.entry import Entry
from rparity._report.summary import Report, counts, remarks, worst_error

_LONGEST_TABLE = 45
_HEADINGS = ("check", "reference", "examples", "worst error (of allowed)", "verdict")


def as_text(report: Report, *, every_check: bool) -> str:
    checks = report["checks"]
    blocks = [_table(checks, every_check)]
    blocks += [_trouble(entry) for entry in checks if entry["status"] == "failed"]
    blocked = {entry["reason"]: entry["name"] for entry in checks if entry["blocked"]}
    blocks += [f"COULD NOT RUN {name}: {reason}" for reason, name in blocked.items()]
    if len(checks) <= _LONGEST_TABLE or every_check:
        warned = [f"Warning in {x['name']}: {text}" for x in checks for text in x["warnings"]]
        blocks += ["\n".join(warned)] if warned else []
    run = f"{report['seconds']:.0f} s, seed {report['seed']}"
    verdict = f"{report['verdict'].upper()}: {counts(report)} ({run})"
    return "\n\n".join([*blocks, "\n".join([*remarks(report), verdict])])


def _table(checks: list[Entry], every_check: bool) -> str:
    """A row for each check; in a long run, one for each family of names that went well."""
    groups: dict[str, list[Entry]] = {entry["name"]: [entry] for entry in checks}
    for depth in (2, 1):
        if len(groups) > _LONGEST_TABLE and not every_check:
            groups = {}
            for entry in checks:
                family = "/".join(entry["name"].split("/")[:depth])
                alone = entry["status"] == "failed" or entry["blocked"]
                groups.setdefault(f"{entry['name']}\0" if alone else family, []).append(entry)
    rows = [_HEADINGS, *(_row(name, entries) for name, entries in groups.items())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "{:<%d}  {:<%d}  {:>%d}  {:<%d}  {}" % tuple(widths[:4])  # noqa: UP031
    return "\n".join(layout.format(*row) for row in rows)


def _row(family: str, entries: list[Entry]) -> tuple[str, ...]:
    examples = str(sum(entry["examples"] for entry in entries))
    if len(entries) == 1:
        (entry,) = entries
        verdict = "FAILED" if entry["status"] == "failed" else entry["status"]
        return entry["name"], entry["reference"], examples, worst_error(entry), verdict
    held = [entry for entry in entries if entry["status"] == "passed" and entry["worst"]]
    worst = max(held, key=lambda entry: entry["worst"]["ratio"], default=None)
    references = ", ".join(sorted({x["reference"] for x in entries if x["status"] != "not-run"}))
    verdict = counts({"checks": entries}).replace(", 0 failed", "")
    return f"{family}/*", references, examples, worst_error(worst) if worst else "-", verdict


def _trouble(entry: Entry) -> str:
    detail = f" ({entry['reference_detail']})" if entry["reference_detail"] else ""
    lines = [entry["reason"], entry["message"]]
    if entry["counterexample_text"]:
        lines += ["Input:", textwrap.indent(entry["counterexample_text"], "  ")]
    lines += [f"Replay: {entry['replay']}"] if entry["replay"] else []
    body = textwrap.indent("\n".join(filter(None, lines)), "  ")
    return f"FAILED {entry['name']}, against {entry['reference']}{detail}\n{body}"
