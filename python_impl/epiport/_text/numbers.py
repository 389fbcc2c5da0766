"""Text cells as numbers, with the decimal mark decided once for a whole column."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._text.wording import option, quoted

_MISSING = r"(?i)|na|n/a|#n/a|n\.a\.|nan|<na>|null|none|nd|n/d|n\.d\.|s/d|s/i|-+|–|—|\.+"
_SPACED = r"[-+]?[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?"
_LARGEST_COUNT = 1e15  # floats hold whole numbers exactly up to about here
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class ParsedCells:
    """For each distinct text: its value, or NaN, and whether it is neither number nor blank."""

    values: NDArray[np.float64]
    unreadable: NDArray[np.bool_]
    thousands: str | None = None  # the mark, when only "counts are whole" decided what it is


def parse_numbers(
    texts: "pd.Index[str]", decimal: str | None, whole: bool, locate: Callable[[int], str]
) -> ParsedCells:
    """Read distinct texts; ``locate`` says where the text at a position first stands."""
    cells = pd.Series(texts, dtype=str)
    if cells.str.fullmatch("[0-9]{0,15}").all():  # the usual column of counts
        digits = np.array([text or "nan" for text in cells.tolist()], float)
        return ParsedCells(digits, np.zeros(len(cells), bool))
    if not "".join(cells.tolist()).isascii():
        cells = cells.str.normalize("NFKC").str.replace("−", "-")
    cells = cells.str.strip()
    spaced = cells.str.fullmatch(_SPACED)
    if spaced.any():
        cells = cells.mask(spaced, cells.str.replace("[ '’]", "", regex=True))
    fits = {mark: cells.str.fullmatch(_pattern(mark)).to_numpy(bool) for mark in ".,"}
    thousands = None
    if decimal is None:
        decimal, thousands = _decimal_mark(cells, fits, whole, locate)
    plain = cells[fits[decimal]].str.replace(_OTHER_MARK[decimal], "").str.replace(",", ".")
    values = np.full(len(cells), np.nan)
    values[fits[decimal]] = plain.str.removeprefix("+").astype("float64[pyarrow]").to_numpy(float)
    values[np.abs(values) >= (_LARGEST_COUNT if whole else np.inf)] = np.nan
    return ParsedCells(
        values, np.isnan(values) & ~cells.str.fullmatch(_MISSING).to_numpy(bool), thousands
    )


def _pattern(decimal: str) -> str:
    group = f"[{_OTHER_MARK[decimal]}]"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    indian = rf"[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return (
        rf"[-+]?(?:(?:{grouped}|{indian})(?:[{decimal}][0-9]*)?"
        rf"|(?:[0-9]+[{decimal}]?[0-9]*|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?)"
    )


def _decimal_mark(
    cells: "pd.Series[str]",
    fits: dict[str, NDArray[np.bool_]],
    whole: bool,
    locate: Callable[[int], str],
) -> tuple[str, str | None]:
    """The decimal mark, and the thousands mark if that was inferred from ``whole``."""
    only = {mark: fits[mark] & ~fits[_OTHER_MARK[mark]] for mark in ".,"}
    either = fits["."] & fits[","] & cells.str.contains("[.,]").to_numpy(bool)
    advice = f"write the numbers one way, or give the decimal mark with {option('decimal')}"
    if only["."].any() and only[","].any():
        point, comma = int(only["."].argmax()), int(only[","].argmax())
        raise InputError(
            f"{locate(comma)}: {quoted(cells[comma])} needs a decimal comma, but "
            f"{quoted(cells[point])} in the same column needs a decimal point; {advice}"
        )
    for mark in ".,":
        if only[mark].any() and not (whole and _lost_zeros(cells, either, only[mark], mark)):
            return mark, None
    if not either.any():
        return ".", None
    first = int(either.argmax())
    mark = "." if "." in cells[first] else ","
    if whole and not (only["."] | only[","]).any():
        doubtful = cells[either]
        unmarked = cells.str.fullmatch("[1-9][0-9]*").any()
        padded = doubtful.str.endswith("000").all() and not unmarked  # 12.000 may be 12
        if doubtful.str.contains(mark, regex=False).all() and not padded:
            return _OTHER_MARK[mark], mark
    raise InputError(
        f"{locate(first)}: in {quoted(cells[first])} the {mark!r} can mark decimals or "
        f"thousands; {advice}"
    )


def _lost_zeros(
    cells: "pd.Series[str]", either: NDArray[np.bool_], decided: NDArray[np.bool_], mark: str
) -> bool:
    """Whether 1.23 beside 1.234 can be 1230 after a spreadsheet took it for a fraction."""
    short = cells[decided].str.fullmatch(rf"[1-9][0-9]{{0,2}}[{mark}][0-9]{{1,2}}")
    return bool(short.all() and cells[either].str.contains(mark, regex=False).any())
