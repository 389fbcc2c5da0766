"""Finding which elements of R's list a port returns, where it returns them without names."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from rparity._compare.containers import unnamed
from rparity._compare.lenient import fields_of
from rparity._inputs.leaves import Inputs
from rparity._sources.explored.probes import Probes, differences

_RTOL = 1e-6


def selection(
    probes: Probes, samples: Iterable[Inputs], note: Callable[[str], None]
) -> tuple[str | None, ...]:
    """The elements that the port's values match, if it is clear which."""
    spec, pairs = probes.spec, []
    if spec.reference.select or spec.from_reference or not spec.lenient:
        return ()
    for expected, actual, *_ in (pair for x in samples for pair in probes.both(x).pairs):
        is_named = fields_of(actual) is not None or hasattr(unnamed(actual), "keys")
        if not isinstance(expected, Mapping) or len(expected) < 2 or is_named:
            return ()
        pairs.append((expected, actual))
    if not pairs:
        return ()
    names = [_best_match(pairs)]
    sizes = {len(port) if isinstance(port, tuple | list) else 0 for _, port in pairs}
    if names == [None] and len(sizes) == 1:
        names = [_best_match([(r, port[i]) for r, port in pairs]) for i in range(sizes.pop())]
    if not names or None in names or len(set(names)) < len(names):
        note(
            f"R returns a list of {', '.join(pairs[0][0])}, and the port's values match none of "
            "them, or not all. Name the elements to compare with --select."
        )
        return ()
    note(
        f"R returns a list. The port was compared with its {' and '.join(map(str, names))} alone, "
        "as the closest match; --select names others."
    )
    return tuple(names)


def _best_match(pairs: list[tuple[Mapping[str, Any], Any]]) -> str | None:
    """An element that is the same for every input proves nothing: a constant would match it."""
    scores = {}
    for name in dict.fromkeys(name for expected, _ in pairs for name in expected):
        values = [(r[name], port) for r, port in pairs if r.get(name) is not None]
        matched = [r for r, port in values if not differences(r, port, _RTOL)]
        if matched and any(differences(matched[0], r, _RTOL) for r, _ in values):
            scores[name] = len(matched)
    return max(scores, key=scores.__getitem__, default=None)
