"""`rparity compare`: a check made of nothing but the names of two functions."""

import argparse
import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from rparity._checks.base import spec_of
from rparity._checks.check import Check
from rparity._compare.tolerance import Tolerance
from rparity._engine.spec import Spec
from rparity._errors import SuiteError
from rparity._inputs.leaves import Inputs
from rparity._r.function import RFunction
from rparity._reproduce import written_suite
from rparity._running.commands import verify_recipe
from rparity._running.suite import Suite, imported
from rparity._sources.explored.search import PER_EXAMPLE

_RTOL, _ATOL = 1e-7, 1e-9


def compare(args: argparse.Namespace) -> int:
    recipe = _Comparing(
        args.r_function, args.python_function, args.source, args.script,
        tuple(args.select), args.rtol, args.atol, args.write,
    )  # fmt: skip
    for path in filter(None, [recipe.source, recipe.script]):
        if not Path(path).is_file():
            raise SuiteError(f"there is no file {path}")
    if recipe.write:
        written_suite.refuse_to_overwrite(Path(recipe.write))
    return verify_recipe(recipe, args)


@dataclass(frozen=True)
class _Comparing:
    r_function: str
    python_function: str
    source: str | None
    script: str | None
    select: tuple[str, ...]
    rtol: float | None
    atol: float | None
    write: str | None
    shows_progress: ClassVar[bool] = True

    @property
    def name(self) -> str:
        return f"{self.python_function} against {self.r_function}"

    def load(self) -> Suite:
        rtol, atol = (_RTOL if self.rtol is None else self.rtol), self.atol
        try:
            tolerance = Tolerance(rtol=rtol, atol=_ATOL if atol is None else atol)
            reference = RFunction(self.r_function, source=self.source, select=self.select)
        except (TypeError, ValueError) as error:
            raise SuiteError(str(error)) from None
        check = Check(self.r_function, reference, self.port, None, tolerance, explore=True)
        note = f"The tolerance is {tolerance}; --rtol and --atol set it."
        spec = replace(
            spec_of(check),
            effort=1 / PER_EXAMPLE,
            notes=(note,) if self.rtol is None or self.atol is None else (),
            script=Path(self.script) if self.script else None,
            on_progress=lambda message: print(message, file=sys.stderr, flush=True),
            on_explored=self._write if self.write else None,
        )
        return Suite({spec.name: spec})

    def _write(self, spec: Spec, found: list[Inputs]) -> str:
        if not (self.write and found):
            return f"{self.write} was not written, since there is no input for it."
        count = written_suite.write(Path(self.write), spec, self.place, found)
        return f"Wrote a suite with {count} inputs to {Path(self.write)}."

    def arguments(self, check: str) -> list[str]:
        options = {"source": self.source, "from": self.script, "rtol": self.rtol, "atol": self.atol}
        given = [f"--{name}={value}" for name, value in options.items() if value is not None]
        selected = [f"--select={name}" for name in self.select]
        return ["compare", self.r_function, self.python_function, *given, *selected]

    @property
    def place(self) -> tuple[str, str]:
        """The port's file or module, and its name there."""
        home, _, name = self.python_function.rpartition(":" if ":" in self.python_function else ".")
        if not home or not name or self.python_function.endswith(".py"):
            raise SuiteError(
                "name the Python function as file.py:function or package.module:function, "
                f"not {self.python_function!r}"
            )
        return home, name

    @property
    def port(self) -> Callable[..., Any]:
        home, name = self.place
        try:
            port: Any = functools.reduce(getattr, name.split("."), imported(home))
        except AttributeError:
            raise SuiteError(f"{home} has no function {name!r}") from None
        if not callable(port):
            raise SuiteError(f"{name} in {home} is not a function, but {port!r:.60}")
        return port  # type: ignore[no-any-return]
