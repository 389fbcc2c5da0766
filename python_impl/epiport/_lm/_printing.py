"""Numbers and tables laid out as R's console shows them."""

import math
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

_CONSOLE_WIDTH = 80
_SMALLEST_P = sys.float_info.epsilon


def format_numbers(values: Iterable[float], digits: int) -> list[str]:
    """`values` in one notation, in which each has up to `digits` significant digits.

    Fixed notation is used unless scientific notation is narrower.
    """
    values = [float(value) + 0.0 for value in values]  # adding zero turns -0 into 0
    finite = [value for value in values if math.isfinite(value)]
    shapes = [_exponent_and_digits(value, digits) for value in finite]
    fixed = f".{max([0, *(needed - 1 - exponent for exponent, needed in shapes)])}f"
    scientific = f".{max([0, *(needed - 1 for _, needed in shapes)])}e"
    notation = min(
        (fixed, scientific), key=lambda n: max((len(format(x, n)) for x in finite), default=0)
    )
    return [format(x, notation) if math.isfinite(x) else _not_finite(x) for x in values]


def as_text(value: float) -> str:
    """A number as it stands in a term's name or a factor's level."""
    return format_numbers([value], 15)[0]


def format_statistic(value: float) -> str:
    """R², or F: four significant digits in at least five places."""
    return (f"{value:.4g}" if math.isfinite(value) else _not_finite(value)).rjust(5)


def format_p_values(values: Sequence[float], digits: int) -> list[str]:
    """Ordinary p-values share one notation, small ones another, and the least become a bound."""
    texts = ["NaN"] * len(values)
    for low, high in ((1e-4, math.inf), (_SMALLEST_P, 1e-4)):
        rows = [row for row, p in enumerate(values) if low <= p < high]
        for row, text in zip(rows, format_numbers([values[r] for r in rows], digits), strict=True):
            texts[row] = text
    has_room = digits > 3 or any(len(text) > 6 for text in texts)
    bound = f"<{' ' if has_room else ''}{_SMALLEST_P:.{digits - 3}e}"
    return [bound if p < _SMALLEST_P else text for p, text in zip(values, texts, strict=True)]


def named_vector(names: Sequence[str], cells: Sequence[str]) -> Iterator[str]:
    """Names over values, in columns of one width."""
    width = max(map(_width, [*names, *cells]))
    per_line = max(1, _CONSOLE_WIDTH // (width + 1))
    for start in range(0, len(cells), per_line):
        for row in (names, cells):
            yield "".join(f"{_padding(x, width)}{x} " for x in row[start : start + per_line])


def table(row_names: Sequence[str], columns: Sequence[Sequence[str]]) -> Iterator[str]:
    """Each column is its heading, then its cells. Those that pass the margin go underneath."""
    name_width = max(map(_width, row_names))
    margin = [name + _padding(name, name_width) for name in ["", *row_names]]
    lines = margin
    for column in columns:
        width = 1 + max(map(len, column))
        if lines is not margin and len(lines[0]) + width >= _CONSOLE_WIDTH:
            yield from lines
            lines = margin
        lines = [line + cell.rjust(width) for line, cell in zip(lines, column, strict=True)]
    yield from lines


def _exponent_and_digits(value: float, digits: int) -> tuple[int, int]:
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    return int(exponent), max(1, len(mantissa.replace(".", "").rstrip("0")))


def _not_finite(value: float) -> str:
    return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"


def _width(text: str) -> int:
    """Places on the screen: none for a combining accent, two for an ideograph."""
    letters = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in letters)


def _padding(text: str, width: int) -> str:
    return " " * (width - _width(text))
