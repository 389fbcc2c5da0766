"""`rparity compare`: a check made of nothing but the names of two functions."""

import argparse
import functools
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from rparity._checks.base import spec_of
from rparity._checks.check import Check
from rparity._compare.tolerance import Tolerance
from rparity._engine.spec import Spec
from rparity._errors import SuiteError
from rparity._inputs.leaves import Inputs
from rparity._r.function import RFunction
from rparity._reproduce import written_suite
from rparity._running.commands import verify_recipe
from rparity._running.suite import Recipe, Suite, imported
from rparity._sources.explored.search import PER_EXAMPLE

_TOLERANCE = {"rtol": 1e-7, "atol": 1e-9}


def compare(args: argparse.Namespace) -> int:
    for path in filter(None, [args.source, args.script]):
        if not Path(path).is_file():
            raise SuiteError(f"there is no file {path}")
    if args.write:
        written_suite.refuse_to_overwrite(Path(args.write))
    options = {"source": args.source, "from": args.script, "rtol": args.rtol, "atol": args.atol}
    words = ["compare", args.r_function, args.python_function]
    words += [f"--{name}={value}" for name, value in options.items() if value is not None]
    words += [f"--select={name}" for name in args.select]
    name, load = (
        f"{args.python_function} against {args.r_function}",
        functools.partial(_suite, args),
    )
    return verify_recipe(Recipe(name, load, lambda _: words, shows_progress=True), args)


def _suite(args: argparse.Namespace) -> Suite:
    given = {name: x for name in _TOLERANCE if (x := getattr(args, name)) is not None}
    try:
        tolerance = Tolerance(**_TOLERANCE | given)  # type: ignore[arg-type]
        reference = RFunction(args.r_function, source=args.source, select=args.select)
    except (TypeError, ValueError) as error:
        raise SuiteError(str(error)) from None
    place = _place(args.python_function)

    def write(spec: Spec, found: list[Inputs]) -> str:
        if not found:
            return f"{args.write} was not written, since there is no input for it."
        count = written_suite.write(Path(args.write), spec, place, found)
        return f"Wrote a suite with {count} inputs to {Path(args.write)}."

    note = f"The tolerance is {tolerance}; --rtol and --atol set it."
    spec = replace(
        spec_of(Check(args.r_function, reference, _port(*place), None, tolerance, explore=True)),
        effort=1 / PER_EXAMPLE,
        notes=(note,) if len(given) < len(_TOLERANCE) else (),
        script=Path(args.script) if args.script else None,
        on_progress=lambda message: print(message, file=sys.stderr, flush=True),
        on_explored=write if args.write else None,
    )
    return Suite({spec.name: spec})


def _place(function: str) -> tuple[str, str]:
    """The port's file or module, and its name there."""
    home, _, name = function.rpartition(":" if ":" in function else ".")
    if not home or not name or function.endswith(".py"):
        forms = "file.py:function or package.module:function"
        raise SuiteError(f"name the Python function as {forms}, not {function!r}")
    return home, name


def _port(home: str, name: str) -> Callable[..., Any]:
    try:
        port: Callable[..., Any] = functools.reduce(getattr, name.split("."), imported(home))  # type: ignore[assignment]
    except AttributeError:
        raise SuiteError(f"{home} has no function {name!r}") from None
    if not callable(port):
        raise SuiteError(f"{name} in {home} is not a function, but {port!r:.60}")
    return port
