"""Checks and tests as judges of a mutant: what each reaches, and whether it then fails."""

import contextlib
import copy
import io
import pickle
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any, Generic, TypeVar
from unittest import mock

import pytest

from epiparity._kit.sides import AnyCheck, Call
from maintenance.mutants._hunt import RedSuite, run_as_verify_does
from maintenance.mutants._targets import CodeMutant, caches_near
from rparity import Check

Places = set[Hashable]
_Result = TypeVar("_Result")


class LineTracer:
    """Sees which places of some mutants a piece of work reaches."""

    def __init__(self, mutants: Sequence[CodeMutant]) -> None:
        functions = {mutant.function for mutant in mutants}
        self._functions = {id(function.__code__): function for function in functions}
        self._files = {function.__code__.co_filename for function in functions}
        modules = {sys.modules[function.__module__] for function in functions}
        self._caches = {cache for module in modules for cache in caches_near(module)}

    def clear_caches(self) -> None:
        for cache in self._caches:
            cache.cache_clear()

    @contextlib.contextmanager
    def reached(self) -> Iterator[Places]:
        places: Places = set()

        def on_line(frame: FrameType, *_: object) -> Any:
            places.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        def on_call(frame: FrameType, *_: object) -> Any:
            if frame.f_code.co_filename not in self._files:
                return None
            places.add(self._functions.get(id(frame.f_code)))
            return on_line

        self.clear_caches()
        previous = sys.gettrace()
        sys.settrace(on_call)
        try:
            yield places
        finally:
            sys.settrace(previous)


@dataclass(eq=False)
class MutantJudge:
    name: str
    places: Places
    seconds: float
    fails: Callable[[CodeMutant], bool]


def judge_of(name: str, failure: Callable[[], str | None], tracer: LineTracer) -> MutantJudge:
    """`failure` runs a test or a check, and gives its complaint if it has one."""
    start = time.process_time()
    with tracer.reached() as places:
        if complaint := failure():
            raise RedSuite(f"{name}\n{complaint}")
    return MutantJudge(name, places, time.process_time() - start, lambda _: bool(failure()))


def judge_of_check(check: AnyCheck, tracer: LineTracer) -> MutantJudge:
    def failure() -> str | None:
        result = run_as_verify_does(check)
        return str(result) if result.status == "failed" else None

    if not isinstance(check, Check):
        return judge_of(check.name, failure, tracer)

    # Drawing and comparing cost more than the port does. So its answers are kept, and the check
    # runs only for a mutant that changes one.
    port, calls = check.port, []

    def noted(**call: Any) -> Any:
        calls.append(copy.deepcopy(call))
        return port(**call)

    with mock.patch.object(check, "port", noted):
        if complaint := failure():
            raise RedSuite(complaint)
    start, examples = time.process_time(), []
    for call in calls:
        with tracer.reached() as places:
            examples.append((call, places, _answer(port, call)))

    def fails(mutant: CodeMutant) -> bool:
        reaching = (x for x in examples if not mutant.places.isdisjoint(x[1]))
        return any(_answer(port, call) != known for call, _, known in reaching) and bool(failure())

    reached = set().union(*(places for _, places, _ in examples))
    return MutantJudge(check.name, reached, time.process_time() - start, fails)


def _answer(port: Callable[..., Any], call: Call) -> bytes | type[Exception]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return pickle.dumps(port(**copy.deepcopy(call)))
    except Exception as error:
        return type(error)


Tests = dict[str, Callable[[], str | None]]


def with_tests(paths: Sequence[Path], work: Callable[[Tests], _Result]) -> _Result:
    """What `work` gives. It gets the tests under `paths`, and may run each as often as it likes."""
    plugin = _Repeater(work)
    options = ["--assert=plain", "--capture=sys", "--tb=native", "-p", "no:cacheprovider"]
    options += ["-o", "tmp_path_retention_policy=failed"]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as said:
        pytest.main([*map(str, paths), *options, f"--basetemp={folder}"], plugins=[plugin])
    if plugin.error:
        raise plugin.error
    if not plugin.results:
        raise RedSuite(f"pytest could not collect the tests\n{said.getvalue()}")
    return plugin.results[0]


class _Repeater(Generic[_Result]):
    """A pytest plugin that hands the collected tests over instead of running them once each."""

    def __init__(self, work: Callable[[Tests], _Result]) -> None:
        self._work = work
        self._complaint: str | None = None
        self.results: list[_Result] = []
        self.error: BaseException | None = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        # The terminal would keep, and at the end print, a report of every run of every test.
        session.config.pluginmanager.unregister(name="terminalreporter")
        if session.items and not session.testsfailed:
            try:
                self.results.append(self._work({x.nodeid: self._runner(x) for x in session.items}))
            except BaseException as error:  # pytest would print it and go on
                self.error = error
        return True

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            self._complaint = report.longreprtext

    def _runner(self, item: pytest.Item) -> Callable[[], str | None]:
        def failure() -> str | None:
            self._complaint = None
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            return self._complaint

        return failure
