"""The years that the label of an age group stands for."""

import math
import re
from itertools import combinations

from epiport._text.spelling import simplify

_LABEL = re.compile(
    r"(?:x|ages?|aged|idade|edad|eta|de|from)?[ _]*"
    r"(?:(?:<|under|less than|menor de|menos de|menor)[ _]*(?P<under>\d{1,3})"
    r"|(?:>=|≥)?[ _]*(?P<first>\d{1,3})(?:[ _]*(?:[-–—_ ]|to|a|ate)[ _]*(?P<last>\d{1,3}))?)"
    r"[ _]*(?:years?|anos?|anni)?[ _]*"
    r"(?:\+|plus|(?:and|or|e|ou|y|o)[ _](?:over|older|more|above|mais|mas|piu|oltre))?"
    r"[ _]*(?:years?|anos?|anni)?"
)


def years(label: str) -> tuple[int, int | None] | None:
    """The first and, if stated, last year of "5-9", "80+", "age5"...; None for other text."""
    match = _LABEL.fullmatch(simplify(label))
    if match is None:
        return None
    if match["under"]:
        return 0, int(match["under"]) - 1
    return int(match["first"]), int(match["last"]) if match["last"] else None


def band(label: str) -> tuple[int, float] | None:
    """The first and last year of a range of ages. A lone number may be a code, so has none."""
    text = re.sub(r"\b[ay](?=\d)| ?(ans|jahre)\b", "", label)  # A05-A14, Y15-24
    above = re.fullmatch(r"(?:>|over) ?(\d+)", text)
    if (span := (int(above[1]) + 1, None) if above else years(text)) is None:
        return None
    first, last = span
    if last is None:
        return (first, math.inf) if re.search(r"[+>≥]|plus|o[vl]|m[ao]|abo|piu", text) else None
    return (first, last) if first <= last else None


def clashes(bands: dict[str, tuple[int, float]]) -> list[tuple[str, str]]:
    """The pairs of bands that share some ages. "0-10" and "10-20" only meet."""
    pairs = combinations(bands, 2)
    return [(a, b) for a, b in pairs if bands[a][0] < bands[b][1] and bands[b][0] < bands[a][1]]
