"""Finding the place that a user means, by name or code."""

from collections import defaultdict
from collections.abc import Callable
from difflib import get_close_matches

from epiport._errors import InputError
from epiport._reading.places import PlaceNode, without_twins
from epiport._reading.vocabulary import LEVELS
from epiport._text.spelling import fold, fold_code, is_total
from epiport._text.wording import listed, option, quoted

_WORLD = {"world", "global", "mundo", "mondo"}


class NoPlacesError(InputError):
    """A place was asked for, but the files name none."""


class Directory:
    """The places of some files, indexed by every name and code."""

    def __init__(self, root: PlaceNode) -> None:
        self._root = root
        self._index: dict[str, list[PlaceNode]] = defaultdict(list)
        self._loose_codes: dict[str, list[PlaceNode]] = defaultdict(list)
        for place in root.walk():
            for label in _labels(place):
                self._index[label].append(place)
                if label.isdigit():
                    self._loose_codes[_loose(label, place)].append(place)

    def find(self, query: str) -> PlaceNode:
        if not self._root.parts:
            texts = {name: None for row in self._root.rows for name in row.records.splitting}
            raise NoPlacesError(
                f"cannot pick {quoted(query)}: no column of places was recognised. Leave out "
                f"{option('place')}, or name the column with {option('place_columns')}"
                + (f"; those of text are {listed(map(quoted, texts), 20)}" if texts else "")
            )
        found = without_twins(self._matches(query))
        if not found and is_total(query) and len(query.split()) == 1:
            return self._everything()
        if len(found) > 1:
            raise InputError(
                f"{quoted(query)} names {len(found)} places{_doubt_on_countries(found) or ';'} "
                f"give {option('place')} one of: " + listed(map(self._describe, found), 30, "; ")
            )
        if not found:
            raise InputError(f"no place is called {quoted(query)}; {self._suggest(query)}")
        if (missing := found[0].states_missing) and not _is_written(found[0]):
            raise InputError(
                f"there are no rows for Brazil, and {missing} of its 27 states are missing; "
                f"to add up the others, give {option('place', 'total')}"
            )
        return found[0]

    def default(self, adds_up: Callable[[PlaceNode], bool]) -> PlaceNode:
        """The only place, or the one that holds all the others."""
        place = self._top()
        if _is_whole(place):
            return place
        safe = not self._overlaps(place) and adds_up(place)
        total = ", or give it 'total' to add them up" if safe else ""
        names = listed((quoted(part.name) for part in _widest(place)), 30)
        raise InputError(
            f"there are several places; choose one with {option('place')}{total}: {names}"
        )

    def every(self) -> dict[str, PlaceNode]:
        """By full name, each place with rows, and each country that has only provinces."""
        named: dict[str, PlaceNode] = {}
        for place in filter(_is_whole, self._root.walk()):
            name = place.full_name or "total"
            named[f"{name} ({place.level})" if name in named else name] = place
        return named

    def _top(self) -> PlaceNode:
        place = self._root
        while not place.rows and len(parts := without_twins(place.parts.values())) == 1:
            (place,) = parts
        return place

    def _overlaps(self, place: PlaceNode) -> bool:
        """Whether some parts hold others, as do "World" and "Africa (total)"."""
        sorts = {row.sort for part in place.parts.values() for row in part.rows}
        sums = any(name.endswith(" total") for name in self._index)
        return not place.rows and bool(len(sorts) > 1 or sums or _WORLD & self._index.keys())

    def _everything(self) -> PlaceNode:
        place = self._top()
        if self._overlaps(place):
            raise InputError(
                "cannot add up the places, since some of them hold others; choose one with "
                f"{option('place')}"
            )
        return place

    def _matches(self, query: str) -> list[PlaceNode]:
        words = fold(fold_code(query.strip())).split()
        found: list[PlaceNode] = []
        for cut in range(len(words), 0, -1):  # "Korea, South" is a name before it is qualified
            named = self._index.get(" ".join(words[:cut]), [])
            found += [place for place in named if _qualifies(words[cut:], place)]
            if found and cut == len(words):
                break
        if not found and len(words) == 1 and words[0].isdigit():
            same = self._loose_codes.get(words[0].lstrip("0"), [])
            # IBGE's seventh digit is a check digit, which the Ministry leaves out.
            short = self._loose_codes.get(words[0][:6], []) if len(words[0]) == 7 else []
            found = same or [p for p in short if _has_ibge_code(p) and words[0][:6] in _labels(p)]
        # A province whose only part bears its name is that part.
        return [
            place
            for place in dict.fromkeys(found)
            if not ((up := place.parent) in found and up and not up.rows and len(up.parts) == 1)
        ]

    def _describe(self, place: PlaceNode) -> str:
        """A spelling that finds this place alone, with its level and code."""
        nearest = ", ".join(place.full_name.split(", ")[: place.name.count(", ") + 2])
        spellings = [nearest, place.full_name, f"{place.name}, {place.level}", *place.codes]
        spellings.append(f"{place.full_name}, {place.level}")
        spelling = next((s for s in spellings if self._matches(s) == [place]), place.full_name)
        details = [place.level, *(f"code {code}" for code in place.codes[:1])]
        return f"{spelling!r} ({', '.join(details)})"

    def _suggest(self, query: str) -> str:
        asked = fold(query)
        names = [name for name in self._index if not name.isdigit()]
        near = [name for name in names if len(name) > 2 and f" {name} " in f" {asked} "]
        near += get_close_matches(asked, list(self._index) if asked.isdigit() else names, 4, 0.75)
        near += [name for name in names if asked and f" {asked}" in f" {name}"][:4]
        if places := dict.fromkeys(place for name in near for place in self._index[name]):
            return f"did you mean {listed(map(self._describe, list(places)[:6]), joint=' or ')}?"
        every = dict.fromkeys(quoted(p.name) for p in self._root.walk() if p.rows and p.name)
        return (
            f"the places are {listed(every)}. If it is in another column, name that with "
            f"{option('place_columns')}"
        )


def _doubt_on_countries(namesakes: list[PlaceNode]) -> str:
    """In a list of patients, the country is often where they are from or have been."""
    inland = {tuple(p.name for p in x.lineage() if p.level != "country") for x in namesakes}
    layout = next(row for part in namesakes[0].walk() for row in part.rows).records.layout
    if len(inland) > 1 or not layout.patients or "country" not in layout.places:
        return ""
    others = (quoted(name) for level, name in layout.places.items() if level != "country")
    return (
        f", which differ only in {quoted(layout.places['country'])}. If that is a patient's "
        f"nationality or journey, they are one place: name {listed(others, joint=' and ')} alone "
        f"with {option('place_columns')}. If they are different places,"
    )


def _is_whole(place: PlaceNode) -> bool:
    """Whether it has rows of its own, or is a country or a list that its parts add up to."""
    country = place.level == "country" and not place.states_missing
    return bool(place.rows) or country or place.lists_patients


def _labels(place: PlaceNode) -> set[str]:
    return place.names | {fold(code) for code in place.codes}


def _has_ibge_code(place: PlaceNode) -> bool:
    columns = (name for row in place.rows for name in row.records.layout.keys)
    return place.brazilian or any("ibge" in fold(name) or "mun" in fold(name) for name in columns)


def _loose(code: str, place: PlaceNode) -> str:
    return code[:6] if len(code) == 7 and _has_ibge_code(place) else code.lstrip("0")


def _qualifies(words: list[str], place: PlaceNode) -> bool:
    """Whether the words are all names of places that hold this one, or the name of its level."""
    if not words:
        return True
    allowed = {place.level, *LEVELS.get(place.level, "").split()}
    allowed = allowed.union(*map(_labels, place.lineage()[1:]))
    return any(
        " ".join(words[:cut]) in allowed and _qualifies(words[cut:], place)
        for cut in range(1, len(words) + 1)
    )


def _widest(place: PlaceNode) -> list[PlaceNode]:
    """The widest places inside this one that a user would ask for."""
    return [
        found
        for part in place.parts.values()
        for found in (_widest(part) if part.level == "region" and not part.rows else [part])
    ]


def _is_written(country: PlaceNode) -> bool:
    return any("country" in row.records.layout.places for p in country.walk() for row in p.rows)
