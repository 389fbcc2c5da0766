"""Which of a place's rows for ages or sexes count everyone exactly once."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from epiport._errors import InputError
from epiport._reading.options import ReadOptions
from epiport._text.ages import band, clashes
from epiport._text.spelling import fold, is_total
from epiport._text.wording import listed, option, quoted

# Among places these are not totals: Alle and Tous are towns.
_ALL = re.compile(r"(alle|tous|toutes|ensemble|whole)\b|(persons|people|everyone)$")
_SUBSET = re.compile(r"(darunter|davon|dont|of which|including)\b")
Totals = dict[str, NDArray[np.float64]]  # each label's running total, on the same days


def covering_groups(
    totals: Totals,
    periods: dict[str, tuple[int, int]],
    daily: bool,
    column: str,
    what: str,
    options: ReadOptions,
) -> tuple[list[str], str]:
    """The labels in ``column`` whose rows are to be added, and a note that says so."""
    totals = {label: own for label, own in totals.items() if not _SUBSET.match(label)} or totals
    bands = {label: ages for label in totals if (ages := band(label))}
    whole = next(
        (k for k in totals if is_total(k) or _ALL.match(fold(k)) or bands.get(k) == (0, math.inf)),
        None,
    )
    if whole is None and options.blank_place != "part":
        whole = _unmarked_total(totals, bands, column, what, options)
    if whole is not None:
        return [whole], f"Used the rows that hold the total over {quoted(column)}."
    note = f"Added up the rows split by {quoted(column)}"
    # An office that changes its groups leaves the old and the new on different dates.
    pairs = [(periods[a], periods[b]) for a, b in clashes(bands)]
    at_once = any(a[0] <= b[1] and b[0] <= a[1] for a, b in pairs)
    if not pairs or (daily and not at_once):
        return list(totals), f"{note}."
    if not at_once or (left_out := _spare_bands(bands)) is None:
        raise InputError(
            f"{what}: the age groups {listed(map(quoted, bands), 12)} overlap, so their sum "
            "would count some people twice; name each group to add with "
            + option("where", f"{column}=GROUP")
        )
    kept = [label for label in totals if label not in left_out]
    return kept, f"{note}, but for {listed(map(quoted, left_out))}, which overlap the others."


def _unmarked_total(
    totals: Totals,
    bands: dict[str, tuple[int, float]],
    column: str,
    what: str,
    options: ReadOptions,
) -> str | None:
    """A label that does not say "total", but whose rows are as large as all the others."""
    everyone = np.sum(list(totals.values()), axis=0)
    for label, own in totals.items():
        others = everyone - own
        blank = fold(label) in ("", "na", "t", "tot")
        if not others[-1] or label in bands or not (blank or len(totals) > 2):
            continue
        equal = np.allclose(own, others, rtol=0.02)
        if blank:
            surely, maybe = abs(own[-1] / others[-1] - 1) <= 0.02, own[-1] > 0.9 * others[-1]
        elif label in ("0", "00"):  # in French files, all ages or both sexes
            surely, maybe = equal, bool(np.allclose(own, others, rtol=0.15))
        else:
            surely, maybe = False, equal and len(np.unique(own[own > 0])) > 2
        if surely or ((blank or maybe) and options.blank_place == "total"):
            return label
        if maybe:
            raise InputError(
                f"{what} is {own[-1]:.15g} in the rows where {quoted(column)} is "
                f"{quoted(label) if label else 'empty'} and {others[-1]:.15g} in the others. Say "
                f"whether those rows are the total or one more part with "
                f"{option('blank_place', 'total|part')}"
            )
    return None


def _spare_bands(bands: dict[str, tuple[int, float]]) -> list[str] | None:
    """The age bands to leave out, so that the rest cover the same ages once; None if none do."""
    ordered = sorted(bands, key=lambda label: (bands[label][0], -bands[label][1]))
    # For each age, the fewest bands that reach it from the youngest without a hole.
    chains: dict[float, list[str]] = {bands[ordered[0]][0]: []}
    for label in ordered:
        first, last = bands[label]
        before = chains.get(first, chains.get(first + 1))
        if before is not None and len(before) < len(chains.get(last + 1, ordered)):
            chains[last + 1] = [*before, label]
    chain = chains.get(max(last for _, last in bands.values()) + 1)
    return None if chain is None else [label for label in ordered if label not in chain]
