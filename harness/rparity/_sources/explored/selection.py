"""Finding which elements of R's list a port returns, where its names do not say."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.containers import unnamed
from rparity._compare.fields import FieldRaised, fields_of
from rparity._compare.lenient import Aligner, Pairing
from rparity._engine.failure import Failure
from rparity._engine.notes import Rank
from rparity._engine.observation import Pair
from rparity._engine.summary import Summary
from rparity._inputs.leaves import is_whole
from rparity._inputs.measures import numbers_in
from rparity._sources.explored.probes import differences

_RTOL = 1e-6


def pairing(summary: Summary, samples: Sequence[Pair]) -> Pairing:
    """What the values of the samples show. The summary is told of each guess."""
    spec = summary.spec
    if spec.outputs:
        return spec.outputs
    if all(map(_lacks_names, samples)) and not (spec.reference.select or spec.from_reference):
        return _by_value(summary, [pair[:2] for pair in samples]) if samples else {}
    guessing, certain = Aligner(ignore=spec.ignore), Aligner(ignore=spec.ignore, guess=False)
    for pair in samples:
        for aligner in (guessing, certain):
            with contextlib.suppress(ShapeMismatch, FieldRaised):
                aligner(*pair[:2])
    for path in guessing.doubted.keys() - guessing.pairing.keys():
        names = f"The port's {guessing.doubted[path]} was not taken for R's {path}"
        summary.note(f"{names}, since they never agree.", rank=Rank.GUESSED)
    return {path: name for path, name in guessing.pairing.items() if path not in certain.pairing}


def _lacks_names(pair: Pair) -> bool:
    is_named = fields_of(pair.actual) is not None or hasattr(unnamed(pair.actual), "keys")
    return isinstance(pair.expected, Mapping) and len(pair.expected) > 1 and not is_named


def _by_value(summary: Summary, pairs: list[tuple[Any, Any]]) -> Pairing:
    if only := _best_match(pairs):
        said = f"R returns a list. The port was compared with its {only}, as the closest match"
        summary.note(f"{said}; --select names another.", rank=Rank.GUESSED)
        return {only: None}
    sizes = {len(port) if isinstance(port, tuple | list) else 0 for _, port in pairs}
    places = range(sizes.pop() if len(sizes) == 1 else 0)
    names = [_best_match([(r, port[i]) for r, port in pairs]) or "" for i in places]
    in_r = list(dict.fromkeys(name for expected, _ in pairs for name in expected))
    if not names or "" in names or len(set(names)) < len(names):
        summary.note(
            f"R returns a list of {', '.join(in_r)}, and the port's values match none of "
            "them, or not all. Name the elements to compare with --select.",
            rank=Rank.NOT_COMPARED,
        )
        return {}
    if names != sorted(names, key=in_r.index):  # which may be the very mistake
        summary.doubts.append(Failure("unconfirmed-order", facts={"outputs": names}))
    said = f"The port's values were taken for R's {', '.join(names)}, as the closest match"
    summary.note(f"{said}; --select names others.", rank=Rank.GUESSED)
    return {name: place for place, name in enumerate(names)}


def _best_match(pairs: list[tuple[Mapping[str, Any], Any]]) -> str | None:
    """An element that is the same for every input proves nothing: a constant would match it.

    Where there is only one input, a fraction is taken not to be a constant.
    """
    scores = {}
    for name in dict.fromkeys(name for expected, _ in pairs for name in expected):
        values = [(r[name], port) for r, port in pairs if r.get(name) is not None]
        matched = [r for r, port in values if not differences(r, port, _RTOL)]
        if not matched:
            continue
        is_lone = len(pairs) == 1 and not all(map(is_whole, numbers_in(matched[0]).values()))
        if is_lone or any(differences(matched[0], r, _RTOL) for r, _ in values):
            scores[name] = len(matched)
    return max(scores, key=scores.__getitem__, default=None)
