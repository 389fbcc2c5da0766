"""Watching which equations a piece of work calls, and with what."""

import copy
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from types import FrameType
from typing import Any

from epiport.modelling import equations

EQUATIONS = equations()

Calls = dict[int, list[dict[str, Any]]]


def calls_during(work: Callable[[], object]) -> Calls:
    """Some calls of each equation that `work` reaches, by the equation's place in EQUATIONS."""
    places = {equation.__code__: i for i, equation in enumerate(EQUATIONS)}
    counts: Counter[int] = Counter()
    calls: Calls = defaultdict(list)

    def on_call(frame: FrameType, event: str, _: object) -> None:
        if (i := places.get(frame.f_code)) is not None:
            counts[i] += 1
            if counts[i].bit_count() == 1:  # the 1st, 2nd, 4th, 8th...
                calls[i].append(copy.deepcopy(dict(frame.f_locals)))

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        work()
    finally:
        sys.settrace(previous)
    return dict(calls)
