"""Coverage as plain data: a check's own, and for each R function that of the whole run."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from rparity._engine.coverage import Coverage
from rparity._engine.port_coverage import Branches, PortCoverage
from rparity._phrases import and_more
from rparity._r.branches import Arm, Listing

Data = dict[str, Any]


def of_check(coverage: Coverage, marks: Mapping[Listing, set[int]]) -> Data:
    """`functions` is for `of_run`, which takes it out again."""
    functions = [asdict(listing) | {"marks": sorted(taken)} for listing, taken in marks.items()]
    return asdict(coverage) | {"summary": str(coverage), "functions": functions}


def of_run(checks: Iterable[Data]) -> list[Data]:
    """Each function that has branches, with those that any check reached."""
    merged: dict[tuple[Any, ...], tuple[Listing, set[int]]] = {}
    for coverage in filter(None, (check["coverage"] for check in checks)):
        for fields in coverage["functions"]:
            listing = Listing.from_fields(fields["name"], fields)
            key = listing.name, listing.file or "", listing.lines
            merged.setdefault(key, (listing, set()))[1].update(fields["marks"])
        coverage["functions"] = [fields["name"] for fields in coverage["functions"]]
    return [_function(*merged[key]) for key in sorted(merged) if merged[key][0].arms]


def of_port(coverage: PortCoverage, branches: Mapping[str, Branches]) -> Data:
    """`modules` is for `of_ports`, which takes it out again."""
    return asdict(coverage) | {"summary": str(coverage), "modules": dict(branches)}


def of_ports(checks: Iterable[Data]) -> list[Data]:
    """Each Python module with branches in functions that ran, and those that any check took."""
    merged: dict[str, Branches] = {}
    for coverage in filter(None, (check["port_coverage"] for check in checks)):
        for name, (possible, taken) in coverage.pop("modules", {}).items():
            so_far = merged.setdefault(name, Branches(set(), set()))
            so_far.possible.update(possible)
            so_far.taken.update(taken)
    found = ((name, *map(len, merged[name])) for name in sorted(merged))
    return [{"name": name, "reached": n, "branches": of} for name, of, n in found if of]


def of_ports_in_a_sentence(modules: list[Data], suite: str) -> str:
    """By the parts of a package. A suite's own code is glue, unless there is no other."""
    counts: dict[str, Counter[str]] = {}
    own = [x for x in modules if x["name"].partition(".")[0] != suite.partition(".")[0]]
    for module in own or modules:
        part = ".".join(module["name"].split(".")[:2])
        counts.setdefault(part, Counter()).update({x: module[x] for x in ("reached", "branches")})
    largest = sorted(counts.items(), key=lambda item: -item[1]["branches"])
    shares = (f"{name} {x['reached']} of {x['branches']}" for name, x in largest)
    return f"Branches reached in the Python functions that ran: {and_more(shares, 14)}."


def _function(listing: Listing, marks: set[int]) -> Data:
    frontier = listing.frontier(marks)
    return {
        "name": listing.name,
        "file": listing.file,
        "reached": sum(arm.number in marks for arm in listing.arms),
        "branches": len(listing.arms),
        "unreached": [
            {"condition": arm.condition, "line": arm.at and arm.at + listing.first - 1}
            for arm in frontier
        ],
        "first_line": listing.first,
        "source": list(listing.lines),
        "unreached_lines": sorted(
            {n + listing.first - 1 for x in frontier for n in _lines(x, listing)}
        ),
    }


def _lines(arm: Arm, listing: Listing) -> range:
    """Less those of its braces, which it shares with code that may have run."""
    if not arm.span:
        return range(0)
    first, last = arm.span
    if last > first and listing.lines[first - 1].partition("#")[0].rstrip().endswith("{"):
        return range(first + 1, last + (not listing.lines[last - 1].lstrip().startswith("}")))
    return range(first, last + 1)
