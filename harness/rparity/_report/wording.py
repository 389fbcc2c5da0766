"""Laying out a check's findings as text, from plain data as report.json has it."""

import pprint
import textwrap
from collections.abc import Mapping
from typing import Any

from rparity._frames import is_sparse
from rparity._phrases import counted

Share = tuple[int, int]  # so many of so many

_MOST_GROUPS, _MOST_OUTPUTS = 8, 30


def extent(outputs: Share, inputs: Share, branches: Share) -> str:
    """As in "2 of 6 outputs on 940 of 1,000 inputs, 31 of 37 branches"."""

    def of(share: Share, one: str, several: str) -> str:
        return f"{share[0]:,} of {share[1]:,} {one if share[1] == 1 else several}"

    text = of(inputs, "input", "inputs")
    text = f"{of(outputs, 'output', 'outputs')} on {text}" if outputs[1] else text
    return f"{text}, {of(branches, 'branch', 'branches')}" if branches[1] else text


def failure(findings: Mapping[str, Any]) -> str:
    if not (groups := findings["failures"]):
        return _described(findings)
    lines = [f"{in_groups(findings)}:"]
    for rank, group in enumerate(groups[: 2 * _MOST_GROUPS]):
        lines.append(f"{group['count']} × {group['summary']}")
        if rank < _MOST_GROUPS:
            lines.append(textwrap.indent(_described(group), "    "))
    if len(groups) > 2 * _MOST_GROUPS:
        lines.append("…")
    return "\n".join([*lines, *_diagnoses(findings)])


def in_groups(findings: Mapping[str, Any]) -> str:
    failed, ways = sum(x["count"] for x in findings["failures"]), len(findings["failures"])
    return f"{failed} of {findings['examples']} examples failed, in {counted(ways, 'way')}"


def _described(finding: Mapping[str, Any]) -> str:
    inputs = finding["counterexample_text"]
    lines = [finding["message"], inputs and f"Input:\n{textwrap.indent(inputs, '  ')}"]
    return "\n".join(filter(None, [*lines, *_diagnoses(finding)]))


def _diagnoses(finding: Mapping[str, Any]) -> list[str]:
    return [f"Diagnosis: {diagnosis['text']}" for diagnosis in finding["diagnosis"]]


def quantiles(by_output: Mapping[str, Mapping[str, Mapping[str, float | None]]]) -> str:
    """A table. None stands for infinity."""
    if not by_output:
        return ""
    labels = list(next(iter(by_output.values()))["absolute"])
    rows = [["Errors", "absolute:", *labels, "relative:", *labels]]
    for name, scales in list(by_output.items())[:_MOST_OUTPUTS]:
        rows.append([f"  {name}"])
        for values in scales.values():
            rows[-1] += ["", *("inf" if x is None else f"{x:.2g}" for x in values.values())]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([x[0].ljust(first), *map(str.rjust, x[1:], widths)]) for x in rows]
    if len(by_output) > _MOST_OUTPUTS:
        lines.append(f"  … {len(by_output) - _MOST_OUTPUTS} more outputs")
    return "\n".join(lines)


def shown(inputs: dict[str, Any], most_lines: int = 24) -> str:
    """Keyword arguments, one to a line or block; a long one is cut."""
    blocks = []
    for name, value in inputs.items():
        plain = pprint.pformat(value, width=88, compact=True, sort_dicts=False)
        lines = (str(value) if is_sparse(value) else plain).expandtabs().splitlines()
        if len(lines) > most_lines:
            lines[most_lines:] = [f"… {len(lines) - most_lines} more lines"]
        blocks.append(f"{name} = " + f"\n{' ' * (len(name) + 3)}".join(lines))
    return "\n".join(blocks) or "(no arguments)"
