"""Results that hold the same values under other names or in another shape."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rparity._compare.comparison import ShapeMismatch
from rparity._compare.fields import FieldRaised
from rparity._compare.lenient import Aligner
from rparity._compare.outputs import are_alike, outputs
from rparity._compare.position import by_position, crossed
from rparity._diagnosis.rules import Rule
from rparity._diagnosis.samples import ENOUGH, variety
from rparity._engine.observation import Observation, Pair
from rparity._engine.spec import Spec
from rparity._phrases import first_few

_BY_POSITION = 'names="position"'
_MOSTLY = 0.75  # a port with the wrong names may have a wrong value too


class _Remedy(NamedTuple):
    finding: str
    line: str
    applied: Callable[[Any, Any], tuple[Any, Any]]
    diagnosis: Rule | None = None


def of_another_form(compared: Sequence[Observation], spec: Spec) -> tuple[list[Rule], str]:
    """A diagnosis if there is one, and advice that gives the line to add to the check."""
    misfits = [x for x in compared if x.cause == "shape"]
    best, advice = _MOSTLY * len(compared), ""
    for remedy in _remedies() if misfits else ():
        mended = [x for x in compared if _agrees(x.pairs[0], remedy)]
        if len(mended) < best or sum(x in mended for x in misfits) < _MOSTLY * len(misfits):
            continue
        best, is_complete = len(mended) + 1, len(mended) == len(compared)
        count = f"{'all' if is_complete else f'{len(mended)} of'} {len(compared)} examples"
        has_hook = getattr(spec, remedy.line.partition("=")[0], None) not in (None, False, "name")
        where = "Combine this with what the check has" if has_hook else "Add to the check"
        advice = f"{remedy.finding} in {count if len(compared) > 1 else 'this example'}. "
        advice += _caveat(remedy, mended) + f"{where}:\n  {remedy.line}"
        if remedy.line == _BY_POSITION and (names := crossed(*misfits[0].pairs[0][:2])):
            swap = f"the port's {names[1]!r} has the values of {names[0]!r}"
            advice = f"The values agree by position, but {swap}. Are the port's labels swapped?"
        if is_complete and remedy.diagnosis and sum(map(_is_varied, misfits)) >= ENOUGH:
            return [remedy.diagnosis], advice
    return [], advice


def _caveat(remedy: _Remedy, mended: Sequence[Observation]) -> str:
    if isinstance(remedy.applied, Aligner):
        notes = [x for guessed in (True, False) for x in remedy.applied.notes(of_guesses=guessed)]
        if left_out := sorted(remedy.applied.left_out):
            places = first_few((f"result${path}" for path in left_out), 20)
            notes.insert(0, f"Not compared, since the port does not return it: {places}.")
        return "".join(f"{note} " for note in notes)
    pairs = (seen.pairs[0] for seen in mended)
    found = (outputs(*remedy.applied(*pair[:2]), pair.tolerance) or () for pair in pairs)
    is_inexact = any(output.differs for each in found for output in each)
    return "Their last digits differ by more than the tolerance, though. " if is_inexact else ""


def _remedies() -> Iterator[_Remedy]:
    by_order = "The values agree by position"
    yield _Remedy(by_order, _BY_POSITION, lambda r, port: (r, by_position(r, port)))
    yield _Remedy(
        "The values agree by name",
        "from_port=dict",
        lambda r, port: (r, dict(port) if isinstance(port, pd.Series | pd.DataFrame) else port),
        Rule("order", "the port has the same names and values in another order"),
    )
    flipped = Rule("transposed", "the port's result is transposed")
    once_flipped = "The values agree once the port's result is transposed"
    yield _Remedy(
        once_flipped, "from_port=np.transpose", lambda r, port: (r, np.transpose(port)), flipped
    )
    yield _Remedy(
        once_flipped,
        'from_port=np.transpose, names="position"',
        lambda r, port: (r, by_position(r, np.transpose(port))),
        flipped,
    )
    yield _Remedy("The elements that both sides return agree", "lenient=True", Aligner())
    for way, code, flat in (
        ("row", "np.ravel", np.ravel),
        ("column", 'lambda x: np.ravel(x, order="F")', lambda x: np.ravel(x, order="F")),
    ):
        finding = f"{by_order}, {way} by {way},"
        yield _Remedy(finding, f"from_port={code}", lambda r, port, f=flat: (r, f(port)))  # type: ignore[misc]
        yield _Remedy(finding, f"from_reference={code}", lambda r, port, f=flat: (f(r), port))  # type: ignore[misc]


def _agrees(pair: Pair, remedy: _Remedy) -> bool:
    with contextlib.suppress(
        ValueError, TypeError, ShapeMismatch, FieldRaised
    ):  # such as a ragged list, to NumPy
        found = outputs(*remedy.applied(pair.expected, pair.actual), pair.tolerance)
        return bool(found) and are_alike(found)
    return False


def _is_varied(seen: Observation) -> bool:
    expected, _, tolerance, *_ = seen.pairs[0]
    return variety(x.reference for x in outputs(expected, expected, tolerance) or ()) > 1
