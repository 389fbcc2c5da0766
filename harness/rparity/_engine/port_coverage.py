"""How much of the port's Python a check's inputs reached, as measured by coverage.py."""

import functools
import inspect
import itertools
import linecache
import re
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import coverage
from coverage.python import PythonFileReporter
from coverage.tracer import CFileDisposition, CTracer

from rparity._phrases import and_more

Jump = tuple[str, int]
"""A file, and a step from one of its lines to another, packed as coverage.py's tracer has it."""

_INSTALLED = re.compile(r"\b(site|dist)-packages\b")
_STANDARD = sysconfig.get_path("stdlib")
_modules: dict[str, str] = {}  # by file


@dataclass(frozen=True, kw_only=True)
class PortCoverage:
    """What a check's examples reached of the Python code, as in `CheckResult.port_coverage`.

    It counts the functions that ran, in the port's own package and in any other code that is not
    installed. Libraries such as NumPy are left out. A branch is one way out of an `if` or a loop.

    Attributes
    ----------
    reached, branches
        How many branches were taken, and how many there are.
    unreached
        Each place that no example came to, with its file, its line and its code. Places that lie
        inside one of these are not listed again.

    Examples
    --------
    >>> from statistics import fmean
    >>> from rparity import Check, RFunction
    >>> mean = Check("mean", RFunction("mean"), lambda x: fmean(x), examples=[{"x": [1, 2]}])
    >>> mean.run().port_coverage.unreached
    []
    """

    reached: int
    branches: int
    unreached: list[str]

    def __str__(self) -> str:
        counts = f"{self.reached} of {self.branches} branches" if self.branches else "no branches"
        return (
            f"{counts}; never reached: {and_more(self.unreached, 1)}" if self.unreached else counts
        )


class Branches(NamedTuple):
    """Of one module: the branches of functions that ran, as pairs of lines, and those taken."""

    possible: set[tuple[int, int]]
    taken: set[tuple[int, int]]


class PortTracer:
    """coverage.py's public class takes a millisecond to give its data, so we use its tracer."""

    def __init__(self, port: object) -> None:
        module = getattr(getattr(port, "function", port), "__module__", None)
        self._package = str(module).partition(".")[0]
        self._jumps: dict[str, set[int]] = {}
        self._tracer = _tracer(self._jumps, self._is_own)

    def _is_own(self, file: str, module: str) -> bool:
        package = module.partition(".")[0]
        is_own = (
            package == self._package if _INSTALLED.search(file) else not file.startswith(_STANDARD)
        )
        return is_own and package != "rparity" and Path(file).is_file()

    def call(self, function: Callable[..., Any], inputs: dict[str, Any], found: set[Jump]) -> Any:
        """Adds to `found`. A debugger is left alone, and pytest-cov is told what it has missed."""
        outer = sys.gettrace()
        measuring = outer and coverage.Coverage.current()
        if outer and not measuring:
            return function(**inputs)
        self._tracer.start()
        try:
            return function(**inputs)
        finally:
            self._tracer.stop()  # or it would remove whatever traces when it is collected
            sys.settrace(None)
            new = {(file, jump) for file, jumps in self._jumps.items() for jump in jumps}
            found |= new
            self._jumps.clear()
            if measuring:
                _pass_on(measuring, new)
                sys.settrace(outer)


def _tracer(jumps: dict[str, set[int]], is_traced: Callable[[str, str], bool]) -> Any:
    def disposition(file: str, frame: FrameType) -> Any:
        said = CFileDisposition()
        said.trace = is_traced(
            file, _modules.setdefault(file, str(frame.f_globals.get("__name__")))
        )
        said.source_filename, said.file_tracer, said.has_dynamic_filename = file, None, False
        return said

    tracer: Any = CTracer()
    for name, member in vars(CTracer).items():
        if inspect.ismemberdescriptor(member):  # one that is never set would crash it
            setattr(tracer, name, None)
    tracer.data, tracer.trace_arcs = jumps, True
    tracer.should_trace, tracer.should_trace_cache = disposition, {}
    tracer.lock_data = tracer.unlock_data = lambda: None
    return tracer


@functools.cache
def _bits_for_a_line() -> int:
    """They differ between releases. After both lines come two signs; leaving sets the last."""
    jumps, outer = dict[str, set[int]](), sys.gettrace()
    tracer = _tracer(jumps, lambda *_: True)
    tracer.start()
    (lambda: None)()
    tracer.stop()
    sys.settrace(outer)
    return max(jumps[__file__]).bit_length() // 2 - 1


def _pass_on(measuring: coverage.Coverage, jumps: set[Jump]) -> None:
    collector: Any = measuring._collector  # noqa: SLF001
    for file, jump in jumps:
        if (said := collector.should_trace_cache.get(file)) and said.trace:
            step = _unpacked(jump)
            is_packed = collector.core.packed_arcs
            record = (jump if is_packed else step) if collector.branch else abs(step[1])
            collector.data.setdefault(said.source_filename, set()).add(record)


def _unpacked(jump: int) -> tuple[int, int]:
    """A negative line stands for entering or leaving the function that starts there."""
    size = 2 ** _bits_for_a_line()
    signs, end, start = jump // size**2, jump // size % size, jump % size
    return -start if signs & 1 else start, -end if signs & 2 else end


def port_coverage(jumps: Iterable[Jump]) -> tuple[PortCoverage, dict[str, Branches]]:
    """Beside it, the branches by module."""
    by_file, by_module, unreached = defaultdict(set), {}, list[str]()
    for file, jump in jumps:
        by_file[file].add(_unpacked(jump))
    for file in sorted(by_file):
        try:
            source = _source(file, Path(file).stat().st_mtime_ns)
        except (OSError, coverage.CoverageException):  # it has changed since it was imported
            continue
        taken = source.reporter.translate_arcs(by_file[file])
        ran = {line for arc in taken for line in arc}
        lines = set[int]().union(*(x for x in source.functions if not x.isdisjoint(ran)))
        possible = {arc for arc in source.branches if arc[0] in lines}
        by_module[_modules[file]] = Branches(possible, possible & taken)
        unreached += _places(file, possible - taken, sorted(lines), ran)
    unreached.sort(key=lambda place: place.partition(" ")[2].startswith("`raise "))  # refusals last
    reached, branches = (sum(len(x[i]) for x in by_module.values()) for i in (1, 0))
    return PortCoverage(reached=reached, branches=branches, unreached=unreached), by_module


def _places(
    file: str, missed: set[tuple[int, int]], lines: list[int], ran: set[int]
) -> Iterator[str]:
    def place(line: int) -> str:
        return f"{Path(file).name}:{line} `{linecache.getline(file, line).strip():.60}`"

    firsts = (
        line for before, line in itertools.pairwise(lines) if before in ran and line not in ran
    )
    found = {line: place(line) for line in firsts}
    for start, end in sorted(missed):
        if start in ran and end in found:
            found[end] += f" after `{linecache.getline(file, start).strip():.60}`"
        elif start in ran:
            found[start] = f"{place(start)} the other way"
    return (found[line] for line in sorted(found))


class _ParsedFile(NamedTuple):
    reporter: PythonFileReporter
    functions: list[set[int]]  # the lines of each one's statements
    branches: set[tuple[int, int]]


@functools.cache
def _source(file: str, changed: int) -> _ParsedFile:
    linecache.checkcache(file)
    reporter = PythonFileReporter(file, coverage.Coverage(data_file=None, config_file=False))
    statements, exits = reporter.lines(), reporter.exit_counts()
    regions = [x for x in reporter.code_regions() if x.kind == "function"]
    functions = [x.lines & statements for x in regions]
    forks = {line for line, count in exits.items() if count > 1} - reporter.no_branch_lines()
    forks -= {x.start for x in regions}  # a function on one line is both defined and left there
    excluded = reporter.excluded_lines()
    branches = {arc for arc in reporter.arcs() if arc[0] in forks and arc[1] not in excluded}
    return _ParsedFile(reporter, functions, branches)
