"""Finding a table's separator, header and footnotes among the lines of a file."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby

_SEPARATORS = "\t;|,"  # a tie goes to the earlier: commas also occur in numbers and names
_NUMBER = re.compile(r"[-+]?[\d.,]+")


def find_separator(text: str) -> str:
    """The separator that cuts the longest run of lines into equally many cells."""
    if declared := re.match(r'"?sep=(.)"?\s', text):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', "x", text).splitlines() if line.strip()]

    def longest_run(separator: str) -> int:
        runs = groupby(line.count(separator) for line in lines)
        return max((len(list(run)) for count, run in runs if count), default=0)

    best = max(_SEPARATORS, key=longest_run)
    return best if longest_run(best) else ","


def find_header(rows: list[list[str]], known: Callable[[str], bool] | None) -> int:
    """The position of the header: the row with most ``known`` names, or else by its shape."""
    filled = [0 if _is_comment(row) else sum(map(bool, row)) for row in rows]
    if known is not None:
        scores = [
            sum(map(known, row[:40])) if n else 0 for row, n in zip(rows, filled, strict=True)
        ]
        if max(scores) >= 2:
            return scores.index(max(scores))
    enough = max(min(2, max(filled)), 0.6 * max(filled))
    header, *later = [at for at, n in enumerate(filled) if n >= enough]
    for at in later:
        # Lines such as "Source:,Ministry" are shorter than the header, or set off from it.
        shorter = rows[header][0] and filled[header] < filled[at]
        set_off = not any(rows[at - 1])
        if any(_NUMBER.fullmatch(cell) for cell in rows[at]):
            break
        if shorter or set_off:
            header = at
    return header


def is_tag_row(row: list[str]) -> bool:
    """Whether this is the row of HXL hashtags that humanitarian data carry under the header."""
    return any(row) and all(re.match(r"#[a-zA-Z]", cell) for cell in row if cell)


def column_names(header: list[str], body: list[list[str]]) -> tuple[list[str], list[str]]:
    """A distinct name for each column, and which of them were made up."""
    named = max(i for i, cell in enumerate(header, 1) if cell)
    usual = Counter(map(len, body)).most_common(1)[0][0]
    # The header and the rows may differ by a separator at the end of the line.
    only_padding = usual >= named and not any(any(row[len(header) :]) for row in body)
    width = usual if only_padding else len(header)
    names, unnamed = [], []
    seen: Counter[str] = Counter()
    for i, cell in enumerate((header + [""] * width)[:width], 1):
        name = base = cell or f"column {i}"
        while seen[name]:
            seen[base] += 1
            name = f"{base} ({seen[base]})"
        seen[name] += 1
        names.append(name)
        if not cell:
            unnamed.append(name)
    return names, unnamed


def is_footnote(row: list[str], width: int) -> bool:
    """Whether a last line of the wrong width is a remark, rather than data cut short."""
    first = row[0].strip()
    wordy = " " in first and len(row) < width and not any(c.strip()[:1].isdigit() for c in row)
    marked = re.match(r"[#*]|[^\W\d]\D*:", first) is not None
    return len(row) != width and (wordy or marked)


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("# ") and not any(row[2:])
