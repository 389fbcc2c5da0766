"""A place's counts: its own rows, the sum of its parts, or both when its rows are a remainder."""

import re

import numpy as np

from epiport._errors import InputError
from epiport._reading.gazetteer import is_nation
from epiport._reading.options import ReadOptions
from epiport._reading.places import PlaceNode, without_twins
from epiport._reading.reports import DatedCounts, Log, add_up, iso, running_total
from epiport._text.ages import band
from epiport._text.spelling import fold
from epiport._text.tables import HEADING
from epiport._text.wording import counted, listed, option, quoted

MEASURES = ("confirmed", "deaths")
_WHOLE = re.compile(r"wide$|\b(whole|all|gesamt|insgesamt|entiere?|inteiro|total)\b")
_AGE = re.compile(r"(ages?|idade|edad|alter|altersgruppe|faixa etaria)\b")
_SEX = re.compile(
    r"sex[eo]?|gender|geschlecht|females?|women|femmes?|weiblich|fem[ei]nino|mujer(es)?"
)


def contributors(place: PlaceNode, options: ReadOptions, log: Log) -> list[PlaceNode]:
    """The places whose own rows add up to this one, each person counted once."""
    if place.rows and not (place.parts and _is_remainder(place, options, log)):
        return [place]
    return ([place] if place.rows else []) + _inside(place, options)


def _inside(place: PlaceNode, options: ReadOptions) -> list[PlaceNode]:
    parts = without_twins(place.parts.values())
    sorts = {row.sort: row for part in parts for row in part.rows if row.sort}
    column = next((row.records.layout.level for row in sorts.values()), None) or ""
    if len(sorts) > 1 and fold(column) not in map(fold, options.where):
        raise InputError(
            f"cannot add up the places in {place.name or 'the file'}, since some may hold others: "
            f"they are of the levels {listed(map(quoted, sorts))}. Choose a level with "
            + option("where", f"{column}=LEVEL")
        )
    return [found for part in parts for found in contributors(part, options, Log())]


def total(
    places: list[PlaceNode], measure: str, options: ReadOptions, log: Log
) -> DatedCounts | None:
    found = {}
    for place in places:
        name = f" for {place.full_name}" if place.name else ""
        if (reports := running_total(place.rows, measure, name, options, log)) is not None:
            found[place] = reports
    if not found:
        return None
    whole = add_up(list(found.values()))
    if lacking := [quoted(place.name) for place in places if place not in found]:
        log.notes.append(f"The sum of {measure} lacks {listed(lacking)}, with no count.")
    uneven = [quoted(p.name) for p, reports in found.items() if len(reports.days) < len(whole.days)]
    if uneven:
        log.notes.append(
            f"{listed(uneven, 4)} did not report on every date; in the sum each counts as 0 "
            "before its first report and keeps its last total afterwards."
        )
    if not all(place.lists_patients for place in found):
        _check_for_two_splits(list(found))
        _check_for_nation(found, whole)
        _check_for_hidden_total(found, whole, log)
    return whole


def _check_for_two_splits(places: list[PlaceNode]) -> None:
    """Some files split everyone by age and then again by sex, in one column."""
    by_age = [p.name for p in places if band(p.name.casefold()) or _AGE.match(fold(p.name))]
    by_sex = [p.name for p in places if _SEX.fullmatch(fold(p.name))]
    if by_age and by_sex:
        raise InputError(
            f"cannot add {quoted(by_age[0])} to {quoted(by_sex[0])}: the rows by age and those by "
            f"sex count the same people. Keep one of the two with {option('where')}"
        )


def _check_for_nation(found: dict[PlaceNode, DatedCounts], whole: DatedCounts) -> None:
    """A country that is listed beside its parts equals their sum."""
    nations = [place for place in found if is_nation(place.name)]
    parts = [found[place].on(whole.days) for place in found if place not in nations]
    for nation in nations if len(parts) > 1 and len(np.unique(whole.values)) > 2 else ():
        if np.allclose(found[nation].on(whole.days), np.sum(parts, axis=0), rtol=0.02):
            raise InputError(
                f"{_is_their_total(nation)}; ask for it by name with {option('place')}"
            )


def _is_their_total(place: PlaceNode) -> str:
    return f"{quoted(place.name)} equals the sum of the other places, so it seems to be their total"


def _check_for_hidden_total(
    found: dict[PlaceNode, DatedCounts], whole: DatedCounts, log: Log
) -> None:
    """A part that is half of the sum on every day is likely the total under another name."""
    *others, largest = sorted(found, key=lambda place: found[place].values[-1])
    if len(others) < 2 or whole.values[-1] == 0:
        return
    own = found[largest].on(whole.days)
    # Swiss files have two totals, with and without Liechtenstein.
    twice = len(others) > 3 and np.allclose(found[others[-1]].on(whole.days), own, rtol=0.01)
    if not np.allclose((2 + twice) * own, whole.values, rtol=0.01 if twice else 0.005):
        return
    problem = _is_their_total(largest)
    # Of three or four places it can be chance, unless their shares change from day to day.
    shares = found[others[-1]].on(whole.days)[own > 0] / own[own > 0]
    named = _WHOLE.search(fold(largest.name)) or HEADING in largest.rows[0].records.layout.keys
    if len(found) > 4 or len(np.unique(shares.round(3))) > 4 or (named and len(shares) > 2):
        raise InputError(f"{problem}; ask for it by name with {option('place')}")
    log.may_count_twice = True
    log.notes.append(f"{problem}; if so, this sum counts everyone twice.")


def _is_remainder(place: PlaceNode, options: ReadOptions, log: Log) -> bool:
    """Whether rows that name nothing narrower are what the parts leave out, or their total."""
    if place.lists_patients:
        return True
    name = place.name or "the whole"
    alone = f"Used the rows for {name} itself; the places inside it were not added"
    if any(row.marked_total for row in place.rows):
        log.notes.append(f"{alone}.")
        return False
    labelled = _is_labelled(place) and not _lists_territories(place)
    remainder = options.blank_place == "part" and not labelled
    if options.blank_place is None and not labelled:
        remainder = _by_size(place, name, options)
    if remainder:
        log.notes.append(
            f"The rows of {name} that name no narrower place were added as one more part; if they "
            f"are its total, give {option('blank_place', 'total')}."
        )
    else:
        doubt = "" if labelled or options.blank_place else f" (see {option('blank_place')})"
        log.notes.append(f"{alone}{doubt}.")
    return remainder


def _is_labelled(place: PlaceNode) -> bool:
    """Whether the rows state their level, or have a code that the place's parts do not share."""
    inner = (row for part in place.parts.values() for p in part.walk() for row in p.rows)
    own = {code for row in place.rows for code in row.codes.items()}
    shared = (code for row in inner for code in row.codes.items())
    return any(row.sort for row in place.rows) or bool(own and own.difference(shared))


def _lists_territories(place: PlaceNode) -> bool:
    """Under "Province/State" a blank is by convention the mainland, beside overseas parts."""
    columns = {fold(row.records.layout.places.get("state", "")) for row in place.rows}
    return place.level == "country" and "provincestate" in {c.replace(" ", "") for c in columns}


def _by_size(place: PlaceNode, name: str, options: ReadOptions) -> bool:
    for measure in MEASURES:
        own = total([place], measure, options, Log())
        try:
            parts = total(_inside(place, options), measure, options, Log())
        except InputError:  # a fault in a part matters only if the parts are added
            continue
        if own is None or parts is None or not parts.on(own.days).any():
            continue
        expected = parts.on(own.days)
        if _lists_territories(place):
            return not np.allclose(own.values, expected, rtol=0.005)
        if own.values[-1] >= 0.9 * expected[-1]:
            return False
        raise InputError(
            f"the rows of {name} that name no narrower place have {own.values[-1]:.15g} {measure} "
            f"on {iso(own.days[-1])}, and the {counted(len(place.parts), 'place')} inside it "
            f"{expected[-1]:.15g}. Say whether those rows are the total or one more part with "
            f"{option('blank_place', 'total|part')}"
        )
    return _lists_territories(place)
