"""`epiport run`."""

import argparse
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epiport._cli import read
from epiport._cli.messages import say
from epiport._errors import InputError, warn

if TYPE_CHECKING:
    from epiport._cli.output import Folder
    from epiport._cli.overrides import Scenario
    from epiport.modelling import Model

DEFAULT_FOLDER = Path("epiport-results")
FILE_OPTIONS = ("decimal", "separator", "encoding", "sheet")
_TABLES = {
    "regions": "each region's name, population, latitude and longitude",
    "ages": "persons in each age group",
    "contacts": "daily contacts between age groups",
    "flows": "persons a day who move between regions",
}
_FILES = (*_TABLES, "events")


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "run",
        help="run a model, and write its table and plot",
        description="Run a model's worked example, changed first by --config and then by options. "
        "To compare scenarios, give a name several values: --set A=0 --set A=0.22. If several "
        "names are repeated, every combination is run.",
    )
    add = parser.add_argument
    add("model", metavar="MODEL", help="a name from `epiport models`")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="such as gamma=1/7")
    add(
        "--config", type=Path, metavar="FILE", help="TOML with the same names, or [pars] and [init]"
    )
    add("--time", metavar="T", help="END, START:END or START:END:STEP")
    add("--seed", action="append", metavar="N", help="for a random model; as R's set.seed")
    add(
        "--variant",
        action="append",
        choices=["original", "corrected"],
        help="keep the source's faults, or mend them",
    )
    add(
        "--method",
        action="append",
        metavar="NAME",
        help="the solver, as deSolve names it: lsoda, ode45, rk4, ...",
    )
    add("--events", metavar="FILE", help="a table of var, time, value and method, as in deSolve")
    add("--out", type=Path, default=DEFAULT_FOLDER, metavar="DIR", help="default: %(default)s")
    tables = parser.add_argument_group("tables for the regional models")
    for name, meaning in _TABLES.items():
        tables.add_argument(f"--{name}", metavar="FILE", help=meaning)
    tables.add_argument("--population", metavar="NAME", help="that column of --regions")
    files = parser.add_argument_group("where a table's file is ambiguous")
    for name in FILE_OPTIONS:
        files.add_argument(f"--{name}", **read.OPTIONS[name])
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from epiport._cli.output import Folder
    from epiport.modelling._catalogue import find_model

    model = find_model(args.model)
    scenarios = _scenarios(model, args)
    files = [path for scenario in scenarios for path in _files(scenario).values()]
    folder = Folder(args.out, [*files, *filter(None, [args.config])])
    if len(scenarios) > 1:
        from epiport._cli.scenarios import compare

        text = compare(model, scenarios, partial(_arguments, model, args, cache(say)), folder)
    else:
        text = _run_once(model, _arguments(model, args, say, scenarios[0]), folder)
    print(f"{model.name}: {model.summary}\n\n{text}\n\n{folder.account(most=10)}")
    return 0


def _scenarios(model: "Model", args: argparse.Namespace) -> list["Scenario"]:
    from epiport._cli import overrides

    base = overrides.from_file(args.config, model) if args.config else {}
    for name in _FILES:  # a path in the file is relative to the file
        if isinstance(base.get(name), str):
            base[name] = str(args.config.parent / base[name])
    options = [*map(overrides.from_option, args.set)]
    for name in ("time", "seed", "variant", "method", *_FILES):  # each is short for a --set
        given = getattr(args, name)
        for text in [given] if isinstance(given, str) else given or []:
            value = text if name in _FILES else overrides.parsed(text)
            options.append(overrides.Setting(name, value, text))
    return overrides.scenarios(model, base, options)


def _files(scenario: "Scenario") -> dict[str, str]:
    return {name: path for name in _FILES if isinstance(path := scenario.changes.get(name), str)}


def _arguments(
    model: "Model", args: argparse.Namespace, tell: Callable[[str], None], scenario: "Scenario"
) -> dict[str, Any]:
    """What `model` is called with, its files read. `tell` is told of a change to the start."""
    from epiport import regional
    from epiport._cli.events import read_events
    from epiport._cli.overrides import overridden
    from epiport._cli.populations import fill_population
    from epiport.regional._movement import unused_parameters

    arguments, files = overridden(model, scenario.changes), _files(scenario)
    if args.population and "regions" not in files:
        raise InputError("--population names a column of --regions; to set a value, use --set")
    made_up = [name for name in _TABLES if name in model.example and name not in scenario.changes]
    if files.keys() & _TABLES and made_up:
        options = [f"--{name}" for name in made_up]
        warn(f"with no {' or '.join(options)}, the worked example's made-up figures are used")
    for name, path in files.items():
        options = [*FILE_OPTIONS, *(["population"] if name == "regions" else [])]
        reader = read_events if name == "events" else getattr(regional, f"read_{name}")
        arguments[name] = reader(path, **{option: getattr(args, option) for option in options})
    if "flows" in files:  # so that only the user's own values are warned of as unused
        for name in unused_parameters(None):
            if f"pars.{name}" not in scenario.changes:
                arguments["pars"].pop(name, None)
    if note := fill_population(model, arguments, scenario.changes):
        tell(note)
    return arguments


def _run_once(model: "Model", arguments: dict[str, Any], folder: "Folder") -> str:
    """Write the run's files, and return the text for the screen."""
    from epiport._cli.regional_report import report
    from epiport.regional import RegionalSolution

    solution = model(**arguments)
    table = solution.results
    figure = solution.plot()
    folder.table(f"{model.name}.csv", table)
    folder.figure(f"{model.name}.png", figure)
    text = table.to_string(max_rows=10, max_cols=9, index=False, float_format="{:.6g}".format)
    if isinstance(solution, RegionalSolution):
        return f"{text}\n\n{report(solution, folder)}"
    return text
