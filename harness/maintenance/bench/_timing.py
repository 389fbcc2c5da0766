"""Timing one piece of work on each side, and a row of the results."""

import statistics
import time
import tracemalloc
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from rparity import RFunction

SECONDS = 1.0  # spent on each side of a row, in three calls or more
SCRIPT = Path(__file__).with_name("timing.R")

_TIME_FUNCTION = RFunction("time_function", source=SCRIPT, timeout=3600)
r_versions = RFunction("versions", source=SCRIPT)


class Timing(NamedTuple):
    """The median time of a call, and the most memory that one held."""

    seconds: float
    megabytes: float | None = None


@dataclass(frozen=True)
class Row:
    work: str
    python: Timing
    r: Timing | None = None
    note: str = ""

    @property
    def ratio(self) -> float | None:
        return self.r.seconds / self.python.seconds if self.r else None

    def __str__(self) -> str:
        sides = (self.python, self.r)
        times = [duration(side.seconds) if side else "" for side in sides]
        memory = [f"{x.megabytes:,.2f}" if x and x.megabytes is not None else "" for x in sides]
        ratio = f"{self.ratio:,.1f}×" if self.ratio else ""
        return line(self.work, *times, ratio, *memory, self.note)


def line(*cells: str) -> str:
    return "{:<34}{:>10}{:>10}{:>9}{:>11}{:>8}  {}".format(*cells).rstrip()


def in_python(run: Callable[[], object], *, memory: bool = True) -> Timing:
    """Work that takes over ten seconds is run once, with its memory traced."""
    with warnings.catch_warnings(action="ignore"):
        if (first := _traced(run)).seconds > 10:
            return first
        times: list[float] = []
        while len(times) < 3 or sum(times) < SECONDS:
            times.append(_seconds(run))
        return Timing(statistics.median(times), _traced(run).megabytes if memory else None)


def in_r(function: RFunction, arguments: Mapping[str, Any]) -> Timing:
    used = function
    if function.fallback and not all(r_versions(packages=function.requires).values()):
        used = function.fallback
    return Timing(
        **_TIME_FUNCTION(
            file=str(used.source), name=used.name, arguments=arguments, seconds=SECONDS
        )
    )


def _seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def _traced(run: Callable[[], object]) -> Timing:
    tracemalloc.start()  # it slows small work down, so such calls are timed apart
    try:
        return Timing(_seconds(run), tracemalloc.get_traced_memory()[1] / 1e6)
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"
