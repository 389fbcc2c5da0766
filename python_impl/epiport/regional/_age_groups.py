"""The order of age groups, and the ages at which they meet."""

import math
from collections.abc import Sequence
from itertools import pairwise

from epiport._errors import InputError
from epiport._text.ages import years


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
