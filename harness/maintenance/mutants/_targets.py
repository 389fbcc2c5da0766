"""The functions of a module, and their mutants, put in force without touching a file."""

import ast
import contextlib
import inspect
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

from maintenance.mutants._observation import EQUATIONS
from maintenance.mutants._operators import edited
from maintenance.mutants._slips import Slip, other_value, slips_in


@dataclass(frozen=True)
class CodeMutant:
    """It sets `attribute` of `function` to `value()`. Only work that reaches its `places` can
    notice: these are (file, line), or the function itself where a default is changed."""

    function: FunctionType
    kind: str
    change: str
    places: frozenset[Hashable]
    attribute: str
    value: Callable[[], Any]

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        original = getattr(self.function, self.attribute)
        setattr(self.function, self.attribute, self.value())
        try:
            yield
        finally:
            setattr(self.function, self.attribute, original)


def mutants_in(
    module: ModuleType, wanted: Callable[[FunctionType], bool] = lambda _: True
) -> Iterator[CodeMutant]:
    """Those of each `wanted` function or method but the equations, and of dataclasses' defaults."""
    for function, definition in _functions_in(module):
        if function not in EQUATIONS and wanted(function):
            yield from _wrong_defaults(function)
            if definition:
                yield from _slips_of(function, definition)


def caches_near(module: ModuleType) -> list[Any]:
    """The cached functions of its package, which would carry a mutant's answers to the next."""
    near = [x for name, x in sys.modules.items() if name.startswith(f"{module.__package__}.")]
    return [x for other in near for x in vars(other).values() if hasattr(x, "cache_clear")]


def _functions_in(module: ModuleType) -> Iterator[tuple[FunctionType, ast.FunctionDef | None]]:
    """Each with its definition, which a dataclass's `__init__` lacks."""
    for item in ast.parse(inspect.getsource(module)).body:
        if isinstance(item, ast.FunctionDef):
            yield _unwrapped(vars(module)[item.name]), item
        elif isinstance(item, ast.ClassDef):
            owner = vars(module)[item.name]
            # Of several definitions with one name, as with @overload, the last one runs.
            methods = {x.name: x for x in item.body if isinstance(x, ast.FunctionDef)}
            for name, method in methods.items():
                yield _unwrapped(getattr(owner, name)), method
            if "__dataclass_fields__" in vars(owner):
                yield owner.__init__, None


def _unwrapped(member: Any) -> FunctionType:
    for wrapper in ("fget", "func", "__func__"):
        member = getattr(member, wrapper, member)
    function: FunctionType = inspect.unwrap(member)
    return function


def _slips_of(function: FunctionType, definition: ast.FunctionDef) -> Iterator[CodeMutant]:
    seen: Counter[str] = Counter()
    for slip in slips_in(definition, function.__globals__):
        seen[text := str(slip)] += 1
        lines = {slip.statement.lineno, *range(slip.node.lineno, slip.node.end_lineno + 1)}
        yield CodeMutant(
            function,
            slip.kind,
            text if seen[text] == 1 else f"{text}  #{seen[text]}",
            frozenset((function.__code__.co_filename, line) for line in lines),
            "__code__",
            partial(_compiled, function, definition, slip),
        )


def _compiled(function: FunctionType, definition: ast.FunctionDef, slip: Slip) -> CodeType:
    # Within a class, so that a method which calls super() has the closure that it had.
    (owner,) = (tree := ast.parse("class Owner: pass")).body
    assert isinstance(owner, ast.ClassDef)
    owner.body = [edited(definition, {slip.node: slip.replacement})]
    code = compile(tree, function.__code__.co_filename, "exec")
    for name in ("Owner", definition.name):
        code = next(x for x in code.co_consts if getattr(x, "co_name", "") == name)
    return code


def _wrong_defaults(function: FunctionType) -> Iterator[CodeMutant]:
    parameters = inspect.signature(function).parameters.values()
    optional = [p for p in parameters if p.default is not p.empty]
    for p in optional:
        choices = (x for x in get_args(p.annotation) if isinstance(x, str) and x != p.default)
        if (other := next(choices, other_value(p.default))) is None:
            continue
        by_keyword = p.kind is p.KEYWORD_ONLY
        alike = (x for x in optional if (x.kind is x.KEYWORD_ONLY) == by_keyword)
        defaults = {x.name: other if x is p else x.default for x in alike}
        yield CodeMutant(
            function,
            "default",
            f"{p.name}={p.default!r}  ->  {other!r}",
            frozenset([function]),
            "__kwdefaults__" if by_keyword else "__defaults__",
            partial(dict, defaults) if by_keyword else partial(tuple, defaults.values()),
        )
