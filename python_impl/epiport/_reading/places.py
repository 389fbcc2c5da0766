"""The places of the files as a tree: countries hold states, which hold cities."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from epiport._reading import gazetteer
from epiport._reading.addresses import Address, find_addresses
from epiport._reading.records import Records
from epiport._text.spelling import fold


@dataclass(eq=False)
class PlaceNode:
    name: str
    level: str
    parent: "PlaceNode | None" = None
    names: set[str] = field(default_factory=set)  # folded
    codes: list[str] = field(default_factory=list)
    rows: list[Address] = field(default_factory=list)  # its own, not those of its parts
    parts: dict[tuple[str, str], "PlaceNode"] = field(default_factory=dict)
    brazilian: bool = False
    namesake: str = ""  # the name that it shares with another place

    def lineage(self) -> list["PlaceNode"]:
        """This place and those that hold it, without the unnamed root."""
        return [self, *self.parent.lineage()] if self.parent else []

    def walk(self) -> Iterator["PlaceNode"]:
        yield self
        for part in self.parts.values():
            yield from part.walk()

    @property
    def full_name(self) -> str:
        """Such as "Itabaiana, Sergipe, Brazil"; nobody names a Brazilian state's region."""
        wider = [p for p in self.lineage()[1:] if not (p.brazilian and p.level == "region")]
        return ", ".join(place.name for place in [self, *wider])

    @property
    def lists_patients(self) -> bool:
        """Whether its rows and those of its parts are patients, and so never totals."""
        return all(row.records.layout.patients for place in self.walk() for row in place.rows)

    @property
    def states_missing(self) -> int:
        """How many states a sum for Brazil would lack."""
        if not self.brazilian or self.level != "country" or self.rows:
            return 0
        present = {part.name for part in self.walk() if part.level == "state"}
        return len({s.name for s in gazetteer.BRAZILIAN_STATES} - present) if present else 0

    def part(self, level: str, name: str, brazilian: bool) -> "PlaceNode":
        names = gazetteer.country_names(name) if level in ("country", "place") else (fold(name),)
        if (level, names[0]) not in self.parts:
            place = PlaceNode(name, level, self, set(names), brazilian=brazilian)
            state = gazetteer.brazilian_state(name)
            if state and brazilian and level != "city" and self.level in ("country", "region"):
                place.names.add(fold(state.letters))
                place.codes.append(state.code)
                place.level = "state"
            self.parts[level, names[0]] = place
        return self.parts[level, names[0]]


def build_places(files: Sequence[Records]) -> PlaceNode:
    """The unnamed root. Rows that name no place are its own."""
    addresses, levels = find_addresses(files)
    root = PlaceNode("", "")
    for address in addresses:
        place = root
        for level in levels:
            if level in address.names:
                place = place.part(level, address.names[level], address.brazilian)
        place.rows.append(address)
    for place in list(root.walk()):
        _separate_unspecified(place)
        _separate_namesakes(place)
    _assign_codes(root)
    return root


def without_twins(places: Iterable[PlaceNode]) -> list[PlaceNode]:
    """One of each place that a file lists at several levels, with the same code and counts."""
    distinct: dict[object, PlaceNode] = {}
    for place in places:
        twin = place.namesake and not place.parts
        key = (place.parent, place.namesake, _content(place)) if twin else place
        distinct.setdefault(key, place)
    return list(distinct.values())


def _content(place: PlaceNode) -> frozenset[tuple[object, ...]]:
    return frozenset(
        (*row.codes.values(), measure, day, count)
        for row in place.rows
        for span in [row.records.rows(row.series)]
        for measure, counts in row.records.counts.items()
        for day, count in zip(row.records.days[span], counts.values[span], strict=True)
        if count >= 0
    )


def _separate_unspecified(place: PlaceNode) -> None:
    """Beside rows that say "total", rows that say nothing are of unknown whereabouts."""
    totalled = {row.records for row in place.rows if row.marked_total}
    blank = [row for row in place.rows if row.records in totalled and not row.marked_total]
    if blank and place.parts:
        place.rows = [row for row in place.rows if row not in blank]
        place.part("place", "unspecified", place.brazilian).rows = blank


def _separate_namesakes(place: PlaceNode) -> None:
    """Rows with one name, different codes and the same dates are of different places."""
    by_label: dict[tuple[str, ...], list[Address]] = defaultdict(list)
    for address in place.rows:
        by_label[tuple(filter(None, [*address.codes.values(), address.sort]))].append(address)
    if len(by_label) < 2 or not _overlap(list(by_label.values())):
        return
    common = set.intersection(*map(set, by_label))
    own = [label for label in by_label if set(label) == common]
    place.rows = by_label.pop(own[0]) if own else []
    # Beside a row with no code of its own they are its parts, otherwise its namesakes.
    holder = place if own or place.parts or place.parent is None else place.parent
    if holder is not place:
        holder.parts = {key: part for key, part in holder.parts.items() if part is not place}
    for label, rows in by_label.items():
        mark = " ".join(code for code in label if code not in common)
        new = holder.part(place.level, f"{place.name} ({mark})".strip(), place.brazilian)
        new.names |= place.names
        new.rows, new.namesake = rows, place.name


def _overlap(groups: list[list[Address]]) -> bool:
    """Whether two groups cover the same days in one file; if not, a code merely changed."""
    spans: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, group in enumerate(groups):
        for address in group:
            days = address.records.days[address.records.rows(address.series)]
            spans[id(address.records), number] += [days[0], days[-1]]
    ordered = sorted((file, min(days), max(days)) for (file, _), days in spans.items())
    return any(a[0] == b[0] and b[1] <= a[2] for a, b in pairwise(ordered))


def _assign_codes(root: PlaceNode) -> None:
    """Give each code to the narrowest place that holds all the rows which carry it."""
    carriers: dict[tuple[str, str, str], list[PlaceNode]] = defaultdict(list)
    for place in root.walk():
        for address in place.rows:
            for column, code in address.codes.items():
                carriers[column, address.records.layout.codes[column], code].append(place)
    for (column, level, code), places in carriers.items():
        lineages = [place.lineage() for place in places]
        shared = [p for p in lineages[0] if all(p in lineage for lineage in lineages)]
        # A state's code is the state's, even if the file has only one of its cities.
        declared = [p for p in shared if p.level == level and _carries(p, column, code)]
        whole = [p for p in shared[:1] if p in places or _carries(p, column, code)]
        for owner in declared[:1] or whole or dict.fromkeys(places):
            of_a_state = (
                owner.brazilian and owner.level != "state" and gazetteer.brazilian_state(code)
            )
            if code not in owner.codes and not of_a_state:
                owner.codes.append(code)


def _carries(place: PlaceNode, column: str, code: str) -> bool:
    return all(row.codes.get(column, code) == code for part in place.walk() for row in part.rows)
