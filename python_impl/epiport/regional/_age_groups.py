"""The years that the labels of age groups stand for."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from epiport._errors import InputError
from epiport._reading.spelling import simplify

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


def youngest_first(labels: Sequence[str]) -> list[str]:
    """`labels` by age if they all state years, else as they are ("children", "adults")."""
    spans = [years(label) for label in labels]
    firsts = {label: span[0] for label, span in zip(labels, spans, strict=True) if span}
    return sorted(labels, key=firsts.__getitem__) if all(spans) else list(labels)


def edges(labels: Sequence[str], argument: str) -> list[float] | None:
    """The ages at which the groups start, then the last one's end; None unless all state years."""
    spans = [span for label in labels if (span := years(label))]
    if len(spans) < len(labels):
        return None
    for (one, (first, last)), (following, (start, _)) in pairwise(zip(labels, spans, strict=True)):
        if start <= first or (last is not None and start not in (last, last + 1)):
            raise InputError(
                f"{argument} must have its age groups youngest first, without gap or overlap,"
                f" but {following!r} follows {one!r}"
            )
    end = spans[-1][1]
    return [*(first for first, _ in spans), math.inf if end is None else end + 1]
