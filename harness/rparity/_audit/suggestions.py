"""Lines of configuration under which an export's calls agree. Each has been tried."""

import itertools
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rparity._audit.judging import Judgement
from rparity._checks.configuration import Settled
from rparity._compare.parts import parts_of
from rparity._inputs.leaves import is_whole
from rparity._inputs.measures import numbers_in

_TOLERANCES = (1e-6, 0), (1e-5, 0), (1e-4, 0), (1e-6, 1e-9), (1e-6, 1e-6), (1e-4, 1e-6), (1e-3, 0)
_MOST_ARGUMENTS = 5
_A_SIZE = re.compile(r"n|n[._].*|size|digits|width|length.*|df")  # one less may agree by chance

Keys = dict[str, Any]


def suggested(
    found: Judgement, settled: Settled, judged_under: Callable[[Settled], Judgement]
) -> Keys:
    """The keys to add, or none. `judged_under` judges the export again."""
    for keys in _candidates(found, settled):
        again = judged_under(replace(settled, known="", **keys))
        if again.status == "agrees" and len(again.having("agrees")) > len(found.having("agrees")):
            return keys
    return {}


def _candidates(found: Judgement, settled: Settled) -> Iterator[Keys]:
    failed = [x for x in found.calls if x.status != "agrees" and x.seen and x.seen.failure]
    outputs, arguments, largest = dict[str, None](), dict[str, None](), 0.0
    for call in failed:
        assert call.seen is not None
        parts = list(parts_of(call.answered.answer))
        for output in (x for x in call.seen.outputs if x.differs):
            if not (output.is_paired and output.is_number):
                largest = np.inf
                continue
            largest = max(largest, float(output.error.max()) / (output.scale or 1))
            if is_whole(output.reference.real):
                paths = (x.path or "result" for x in parts if output.path.startswith(x.in_python))
                outputs |= dict.fromkeys(paths)
        for name, value in call.answered.call.values.items():
            arrays = numbers_in(value).values()
            are_places = all(is_whole(x, strictly=True) and (x >= 1).all() for x in arrays)
            if arrays and are_places and not _A_SIZE.fullmatch(name):
                arguments[name] = None
    names = list(arguments)[-_MOST_ARGUMENTS:]
    for chosen, results in itertools.product([[], *([x] for x in names), names], ([], [*outputs])):
        if chosen or results:
            yield {"zero_based": list(dict.fromkeys([*settled.zero_based, *chosen, *results]))}
    for rtol, atol in _TOLERANCES if 0 < largest <= 1e-3 else ():
        yield {"rtol": rtol, "atol": atol} if atol else {"rtol": rtol}


def as_toml(name: str, keys: Keys) -> str:
    """JSON spells these values as TOML does."""
    heading = name if name.isascii() and name.replace("_", "").isalnum() else json.dumps(name)
    return "\n".join([f"[functions.{heading}]", *(f"{x} = {json.dumps(keys[x])}" for x in keys)])
