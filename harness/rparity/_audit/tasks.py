"""What a child process is asked to do with the port's module. Its answers are plain data."""

import contextlib
import difflib
import functools
import os
import resource
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rparity._audit.answers import Answers, answers_to
from rparity._audit.gathering import Found
from rparity._audit.judging import Judged, Judgement, Ports, judge
from rparity._audit.rows import Row, row_of
from rparity._audit.suggestions import suggested
from rparity._checks.configuration import Configuration, Settled
from rparity._checks.verdict import verify
from rparity._engine.settings import Settings
from rparity._errors import SuiteError
from rparity._inputs.counterparts import Counterpart, Export, counterparts, public_names
from rparity._inputs.harvest import Harvest
from rparity._inputs.ported import Ported, spelling
from rparity._r.memory import MemoryLimit
from rparity._r.session import without_r
from rparity._running.suite import imported
from rparity._sources.explored.search import PER_EXAMPLE
from rparity._stored.provenance import port_versions
from rparity._supervision.journal import Journal

_MOST_OTHER_NAMES = 3


class Plan(NamedTuple):
    """What each child needs. Ports run in `scratch`, since an example may name a file."""

    module: str
    exports: Sequence[Export]
    configuration: Configuration
    scratch: str
    timeout: float


@dataclass(frozen=True)
class Port:
    plan: Plan
    names: dict[str, Any]
    found: dict[str, Counterpart]
    versions: dict[str, str]

    def ports(self, export: Export, settled: Settled | None = None) -> Ports:
        """With `settled` in place of that export's own settings."""
        functions, by_export = {}, {}
        for other in self.plan.exports:
            own = settled if settled and other == export else self.plan.configuration.of(other.name)
            found = (
                Counterpart(own.port, self.names[own.port])
                if own.port
                else self.found.get(other.name)
            )
            by_export[other.r_name] = own
            if found:
                functions[other.r_name] = Ported(found.function, own.zero_based, name=found.name)
        return Ports(functions, by_export)


class Pairs(NamedTuple):
    """By the export's name: its port, or else the names that might be its port."""

    ports: dict[str, str]
    candidates: dict[str, list[str]]
    versions: dict[str, str]


def load(plan: Plan) -> Port:
    os.environ.setdefault("MPLBACKEND", "Agg")
    module = imported(plan.module)
    names = public_names(module)
    found = counterparts(plan.exports, names)
    for export in plan.exports:
        if path := plan.configuration.of(export.name).port:
            try:
                names[path] = names.get(path) or functools.reduce(getattr, path.split("."), module)
            except AttributeError:
                raise SuiteError(
                    f"{plan.module} has no {path}, which is {export.name}'s port"
                ) from None
            found[export.name] = Counterpart(path, names[path])
    versions = port_versions(module) or {plan.module: str(getattr(module, "__version__", ""))}
    os.chdir(plan.scratch)
    with contextlib.suppress(ValueError, OSError):  # a lower limit is in force
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (MemoryLimit().for_a_process, hard))
    return Port(plan, names, found, versions)


def outline(port: Port, _: Journal) -> Pairs:
    used = [x.function for x in port.found.values()]
    free = {
        spelling(path.rpartition(".")[2]): path
        for path in reversed(port.names)
        if not any(port.names[path] is x for x in used)
    }
    candidates = {
        x.name: [free[y] for y in near]
        for x in port.plan.exports
        if x.name not in port.found
        and (near := difflib.get_close_matches(spelling(x.name), free, _MOST_OTHER_NAMES, 0.55))
    }
    return Pairs({name: x.name for name, x in port.found.items()}, candidates, port.versions)


def ask_r(port: Port, journal: Journal, export: Export, calls: list[Found]) -> Answers:
    journal.begin(port.plan.timeout)
    return answers_to(export, calls, journal)


def _judged(
    port: Port, journal: Journal, export: Export, answers: Answers, settled: Settled | None = None
) -> Judgement:
    journal.begin(port.plan.timeout)
    with without_r():
        return judge(export, answers.calls, port.ports(export, settled), journal)


def judge_calls(port: Port, journal: Journal, export: Export, answers: Answers) -> Row:
    with without_r():
        return row_of(
            export, port.found[export.name].name, answers, _judged(port, journal, export, answers)
        )


def suggest(
    port: Port, journal: Journal, export: Export, answers: Answers, names: Sequence[str]
) -> dict[str, Any]:
    """`names` are the Python functions to try, for an export that has no port."""
    settled = port.plan.configuration.of(export.name)
    under = functools.partial(_judged, port, journal, export, answers)
    if not names:
        return suggested(under(), settled, under)
    fitting = (x for x in names if under(replace(settled, port=x)).status == "agrees")
    return next(({"port": name} for name in fitting), {})


def search(
    port: Port, journal: Journal, export: Export, answers: Answers, settings: Settings, status: Any
) -> dict[str, Any] | None:
    """What made-up inputs show, starting from the real calls that have that status."""
    calls: list[Judged] = _judged(port, journal, export, answers).having(status)
    if not (calls and (spec := calls[0].spec)):
        return None
    starts = [x.seen.inputs for x in calls if x.seen and x.spec and x.spec.port == spec.port]
    journal.begin(min(port.plan.timeout, 10))
    spec = replace(spec, calls=Harvest(starts, []), explore=True, effort=1 / PER_EXAMPLE)
    verdict = verify(spec, settings, journal)
    return {"result": verdict.result, "scripts": dict(verdict.scripts)}
