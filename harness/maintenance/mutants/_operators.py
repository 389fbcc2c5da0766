"""The ways in which an equation is broken."""

import ast
import contextlib
import copy
import inspect
import itertools
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import CodeType
from typing import Any

_NUDGE = 1.0001
_OPPOSITE: dict[type[ast.operator], type[ast.operator]] = {ast.Add: ast.Sub, ast.Sub: ast.Add}
_PRODUCTS = (ast.Mult, ast.Div, ast.MatMult, ast.Pow)
# Positions, shapes and types are not mathematics: breaking them only makes Python raise.
_NOT_EQUATIONS = ("slice", "annotation", "returns", "decorator_list", "iter")

Equation = Callable[..., Any]


@dataclass(frozen=True)
class Mutant:
    equation: Equation
    kind: str
    change: str
    code: CodeType

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        """Swapping the code reaches every declaration that already holds the function."""
        original, self.equation.__code__ = self.equation.__code__, self.code
        try:
            yield
        finally:
            self.equation.__code__ = original


def name_of(equation: Equation) -> str:
    return f"{equation.__module__.removeprefix('epiport.')}.{equation.__qualname__}"


def mutants_of(equation: Equation) -> list[Mutant]:
    source = textwrap.dedent(inspect.getsource(equation))
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    mutants, seen = [], {ast.unparse(definition)}
    for kind, change, edits in [*_term_edits(definition), *_swaps(definition)]:
        mutated = edited(definition, edits)
        if (text := ast.unparse(mutated)) not in seen:
            seen.add(text)
            module = compile(text, f"<mutant of {name_of(equation)}>", "exec")
            code = next(x for x in module.co_consts if getattr(x, "co_name", "") == definition.name)
            mutants.append(Mutant(equation, kind, change, code))
    return mutants


Edit = tuple[str, str, dict[ast.AST, ast.AST]]


def edited(definition: ast.FunctionDef, edits: dict[ast.AST, ast.AST]) -> ast.FunctionDef:
    """A copy, in which deepcopy's memo puts each replacement in its node's place."""
    memo: dict[int, Any] = {id(node): new for node, new in edits.items()}
    return ast.fix_missing_locations(copy.deepcopy(definition, memo))


def _nodes(parent: ast.AST) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each node of the mathematics, with its parent."""
    for field, value in ast.iter_fields(parent):
        if field not in _NOT_EQUATIONS and not isinstance(value, ast.arguments):
            for node in value if isinstance(value, list) else [value]:
                if isinstance(node, ast.AST):
                    yield node, parent
                    yield from _nodes(node)


def _is(node: ast.AST, *operators: type[ast.operator]) -> bool:
    return isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, operators)


def _term_edits(definition: ast.FunctionDef) -> Iterator[Edit]:
    for node, parent in _nodes(definition):
        for kind, new in _replacements(node, parent):
            yield kind, f"{ast.unparse(node)}  ->  {ast.unparse(new)}", {node: new}


def _replacements(node: ast.AST, parent: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    if isinstance(node, ast.BinOp | ast.AugAssign) and _is(node, *_OPPOSITE):
        flipped = copy.copy(node)
        flipped.op = _OPPOSITE[type(node.op)]()
        yield "sign", flipped
        if isinstance(node, ast.AugAssign):
            yield "dropped term", ast.Pass()
        else:
            yield "dropped term", node.left
            if not _is(node.left, *_OPPOSITE):
                keeps_sign = isinstance(node.op, ast.Add)
                yield (
                    "dropped term",
                    node.right if keeps_sign else ast.UnaryOp(ast.USub(), node.right),
                )
        return
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        yield "sign", node.operand
    is_product = _is(node, *_PRODUCTS) and not _is(parent, *_PRODUCTS)
    is_term = _is(parent, *_OPPOSITE) and not isinstance(getattr(node, "ctx", None), ast.Store)
    if isinstance(node, ast.expr) and (is_product or is_term):
        yield "0.01% off", ast.BinOp(node, ast.Mult(), ast.Constant(_NUDGE))


def _swaps(definition: ast.FunctionDef) -> Iterator[Edit]:
    """Each argument, or attribute of one, exchanged with the next throughout the function."""
    arguments = [x.arg for x in (*definition.args.args, *definition.args.kwonlyargs)]
    uses: dict[str, list[ast.AST]] = {name: [] for name in arguments}
    for node, parent in _nodes(definition):
        if isinstance(node, ast.Name) and node.id in arguments and isinstance(node.ctx, ast.Load):
            use = parent if isinstance(parent, ast.Attribute) else node
            uses.setdefault(ast.unparse(use), []).append(use)
    for first, second in itertools.pairwise(name for name, found in uses.items() if found):
        edits = dict.fromkeys(uses[first], uses[second][0])
        edits |= dict.fromkeys(uses[second], uses[first][0])
        yield "swap", f"{first}  <->  {second}", edits
