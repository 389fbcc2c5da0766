"""`rparity compare`: a check made of nothing but the names of two functions."""

import argparse
import functools
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from rparity._checks.base import spec_of
from rparity._checks.configuration import Configuration
from rparity._engine.spec import Spec
from rparity._engine.summary import Summary
from rparity._errors import SuiteError
from rparity._inputs.counterparts import Export, counterparts, public_names
from rparity._inputs.ported import Ported
from rparity._r.function import RFunction, ask_about, package_and_name
from rparity._reproduce import written_suite
from rparity._running.commands import verify_recipe
from rparity._running.suite import Recipe, Suite, imported
from rparity._sources.explored.search import PER_EXAMPLE


def compare(args: argparse.Namespace) -> int:
    for path in filter(None, [args.source, args.script]):
        if not Path(path).is_file():
            raise SuiteError(f"there is no file {path}")
    if args.write:
        written_suite.refuse_to_overwrite(Path(args.write))
    options = {"source": args.source, "from": args.script, "rtol": args.rtol, "atol": args.atol}
    options["config"] = args.config
    words = ["compare", args.r_function, args.python_function]
    words += [f"--{name}={value}" for name, value in options.items() if value is not None]
    words += [f"--select={name}" for name in args.select]
    name, load = (
        f"{args.python_function} against {args.r_function}",
        functools.partial(_suite, args),
    )
    return verify_recipe(Recipe(name, load, lambda _: words, shows_progress=True), args)


def _suite(args: argparse.Namespace) -> Suite:
    configuration = Configuration.read(Path(args.config)) if args.config else Configuration()
    given = {name: x for name in ("rtol", "atol") if (x := getattr(args, name)) is not None}
    settled, place = configuration.of(args.r_function), _place(args.python_function)
    module = imported(place[0])
    try:
        settled = replace(settled, **given)
        reference = RFunction(args.r_function, source=args.source, select=args.select)
        check = settled.check(args.r_function, reference, _port(module, *place))
    except (TypeError, ValueError) as error:
        raise SuiteError(str(error)) from None

    def write(summary: Summary) -> str:
        if summary.status == "inconclusive":
            return f"{args.write} was not written, since it would prove as little."
        if not summary.worth_keeping:
            return f"{args.write} was not written, since there is no input for it."
        count = written_suite.write(Path(args.write), summary, place)
        return f"Wrote a suite with {count} inputs to {Path(args.write)}."

    spec = replace(
        spec_of(check),
        explore=True,
        accepted=settled.known,
        instead=lambda spec, settings: (
            replace(spec, steps=_steps(spec, module, configuration)),
            settings,
        ),
        effort=1 / PER_EXAMPLE,
        notes=(f"The tolerance is {check.tolerance}; --rtol and --atol set it.",),
        script=Path(args.script) if args.script else None,
        on_progress=lambda message: print(message, file=sys.stderr, flush=True),
        on_explored=write if args.write else None,
    )
    return Suite({spec.name: spec})


def _steps(spec: Spec, module: ModuleType, configuration: Configuration) -> dict[str, Ported]:
    """The other functions of R's package or file that the port's module has too."""
    function, package = spec.reference, package_and_name(spec.reference)[0]
    if package == "base" or not (package or function.source):
        return {}
    listed = ask_about(function, "exports", package=package)
    exports = [Export(**x) for x in listed if x["name"] != package_and_name(function)[1]]
    found = counterparts(exports, public_names(module, deep=False))
    return {
        x.r_name: Ported(own.function, configuration.of(x.name).zero_based, name=own.name)
        for x in exports
        if (own := found.get(x.name)) and callable(own.function)
    }


def _place(function: str) -> tuple[str, str]:
    """The port's file or module, and its name there."""
    home, _, name = function.rpartition(":" if ":" in function else ".")
    if not home or not name or function.endswith(".py"):
        forms = "file.py:function or package.module:function"
        raise SuiteError(f"name the Python function as {forms}, not {function!r}")
    return home, name


def _port(module: ModuleType, home: str, name: str) -> Callable[..., Any]:
    try:
        port: Callable[..., Any] = functools.reduce(getattr, name.split("."), module)  # type: ignore[assignment]
    except AttributeError:
        raise SuiteError(f"{home} has no function {name!r}") from None
    if not callable(port):
        raise SuiteError(f"{name} in {home} is not a function, but {port!r:.60}")
    return port
