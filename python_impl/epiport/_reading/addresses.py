"""Where each series of the files belongs: its place's names from the widest level down."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from epiport._reading import gazetteer
from epiport._reading.records import Records
from epiport._reading.vocabulary import LEVELS
from epiport._text.spelling import fold, fold_code, is_total

# Countries disagree on whether, say, a province holds departments or lies in one.
_LOOSE_LEVELS = {"region", "province", "department", "district"}


@dataclass(eq=False)
class Address:
    records: Records
    series: int
    names: dict[str, str]  # level: name, without the levels that are blank or say "total"
    codes: dict[str, str]  # column: code, without the blank ones
    sort: str  # the row's own word for its level, such as "city"
    marked_total: bool
    brazilian: bool = False


def find_addresses(files: Sequence[Records]) -> tuple[list[Address], list[str]]:
    """Every series' address, and the levels in use from the widest to the narrowest."""
    addresses = [address for records in files for address in _addresses(records)]
    used = dict.fromkeys(level for address in addresses for level in address.names)
    levels = [level for level in LEVELS if level in used] + sorted(used.keys() - LEVELS.keys())
    for wide, narrow in combinations(list(levels), 2):
        if _is_inside(wide, narrow, addresses) and levels.index(wide) < levels.index(narrow):
            levels.remove(narrow)
            levels.insert(levels.index(wide), narrow)
    # A wider level that only some files have would make two places of one.
    placed = [records.layout.places for records in files if records.layout.places]
    shared = [level for level in levels if all(level in places for places in placed)]
    if shared:
        keep = {*shared, *levels[levels.index(shared[-1]) :]}
        if all("country" in address.names for address in addresses):
            keep.add("country")
        levels = [level for level in levels if level in keep]
    return addresses, levels


def _is_inside(level: str, other: str, addresses: list[Address]) -> bool:
    if not {level, other} & _LOOSE_LEVELS or other in ("city", "place"):
        return False
    pairs = {(a.names[level], a.names.get(other)) for a in addresses if level in a.names}
    inner, outer = ({pair[side] for pair in pairs} for side in (0, 1))
    return None not in outer and len(outer) < len(inner)


def _addresses(records: Records) -> Iterator[Address]:
    layout = records.layout
    texts = {name: {key[name] for key in records.keys} for name in layout.keys}
    blanks = {name: _blanks(cells, name) for name, cells in texts.items()}
    named = {
        level: {text for text in texts[name] - blanks[name] if not is_total(text)}
        for level, name in layout.places.items()
    }
    states = _level_of_brazilian_states(named, layout.places)
    brazilian = states is not None or any(map(gazetteer.is_brazil, named.get("region", ())))
    brazilian &= all(
        gazetteer.country_names(name)[0] == "brazil" for name in named.get("country", ())
    )
    for series, key in enumerate(records.keys):
        names = {
            level: fold_code(key[name])
            for level, name in layout.places.items()
            if key[name] in named[level]
        }
        codes = {
            name: fold_code(key[name])
            for name in layout.codes
            if key[name] not in blanks[name] and not is_total(key[name])
        }
        total = any(is_total(key[name]) for name in layout.places.values())
        sort = fold(key[layout.level]) if layout.level else ""
        address = Address(records, series, names, codes, sort, total)
        if brazilian:
            _place_in_brazil(address, states)
        yield address


def _blanks(cells: set[str], heading: str) -> set[str]:
    """The cells that name nothing. R writes NA there, but among codes it is Namibia or Navarre."""
    blanks = {cell for cell in cells if fold(cell) in ("", "na", "n a", "nan", "null")}
    others = cells - blanks
    lettered = bool(others) and 2 * sum(len(c) <= 2 and c.isalpha() for c in others) > len(others)
    if (lettered and not gazetteer.are_brazilian_states(others, heading)) or (
        not others and re.search("code|iso|sigla|geoid", fold(heading))
    ):
        blanks -= {"NA", "na", "Na"}
    return blanks - {"Nan"}  # a province of Thailand


def _level_of_brazilian_states(named: dict[str, set[str]], columns: dict[str, str]) -> str | None:
    for level, names in named.items():
        # Alone, "São Paulo" in a column of places can as well be the city.
        lone = level != "state" and len(names) == 1 and len(min(names)) > 2
        possible = level not in ("country", "city") and not lone
        if possible and gazetteer.are_brazilian_states(names, columns[level]):
            return level
    return None


def _place_in_brazil(address: Address, states: str | None) -> None:
    names = address.names
    address.brazilian = True
    for level in {"region", states or ""}:
        if gazetteer.is_brazil(names.get(level, "")):
            del names[level]
            address.marked_total = True
    names.setdefault("country", "Brazil")
    if states and (state := gazetteer.brazilian_state(names.get(states, ""))):
        names[states] = state.name
        if city := re.sub(rf"(?i)\s*[/-]\s*{state.letters}$", "", names.pop("city", "")):
            if city != state.code:  # a column of city codes gives a state's row the state's
                names["city"] = city
        # The Ministry's code for a state's cases of unknown municipality.
        elif unknown := {f"{state.code}0000", f"{state.code}00000"} & {*address.codes.values()}:
            names["city"] = f"unknown municipality {unknown.pop()}"
