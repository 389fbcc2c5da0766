"""The ways in which code outside the equations is broken: slips that a programmer could make."""

import ast
import copy
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

_OPERATORS: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.BitAnd: ast.BitOr,
}
_PAIRS = (("min", "max"), ("argmin", "argmax"), ("any", "all"), ("ljust", "rjust"))
_OTHER_FUNCTION = {**dict(_PAIRS), **{b: a for a, b in _PAIRS}, "list": "sorted", "sorted": "list"}
_FORGOTTEN_FUNCTIONS = ("abs", "sqrt", "round")
# These bear on types, speed or the wording of a message, not on a result.
_IDLE_KEYWORDS = ("strict", "copy", "dtype", "validate", "order", "lwork", "overwrite_a")
_IDLE_CALLS = ("warn", "errstate")
_IDLE_FIELDS = ("annotation", "returns", "decorator_list", "format_spec", "exc", "cause")


class Slip(NamedTuple):
    kind: str
    node: Any
    replacement: ast.AST
    statement: ast.stmt

    def __str__(self) -> str:
        """The line as it is, and what the slip does to it."""
        line, old, new = (
            ast.unparse(x).partition("\n")[0] for x in (self.statement, self.node, self.replacement)
        )
        return f"{old}  ->  {new}" + ("" if old == line else f"  in  {line}")


def slips_in(definition: ast.FunctionDef, scope: Mapping[str, Any]) -> Iterator[Slip]:
    """`scope` holds the module's names, so that a named number is changed where it is used."""
    for first in definition.body[ast.get_docstring(definition) is not None :]:
        for node, statement in _nodes(first, first):
            if isinstance(node, ast.If | ast.IfExp):
                for value in (True, False):
                    yield Slip("condition", node.test, ast.Constant(value), statement)
            for kind, new in (*_expressions(node), *_calls(node), *_constants(node, scope)):
                yield Slip(kind, node, new, statement)


def other_value(value: object) -> Any:
    """A wrong value for a flag or a number; None for anything else."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, float) and value * 2 != value:
        return value * 2
    return 1.0 if isinstance(value, float) and value == 0 else None


def _nodes(node: ast.AST, statement: ast.stmt) -> Iterator[tuple[ast.AST, ast.stmt]]:
    if isinstance(node, ast.Assert):
        return
    statement = node if isinstance(node, ast.stmt) else statement
    yield node, statement
    if _called(node) in _IDLE_CALLS or getattr(node, "arg", None) in _IDLE_KEYWORDS:
        return
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in _IDLE_FIELDS:
                yield from _nodes(child, statement)


def _expressions(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            yield "operator", _with(node, op=_OPERATORS[type(op)]())
        case ast.Compare(ops=ops):
            for i, test in enumerate(ops):
                yield (
                    "operator",
                    _with(node, ops=[*ops[:i], _OPERATORS[type(test)](), *ops[i + 1 :]]),
                )
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub(), left=left):
            yield "left out", left
        case ast.UnaryOp(op=ast.Invert() | ast.Not(), operand=operand):
            yield "left out", operand
        case ast.Attribute(attr="T", value=value):
            yield "left out", value
        case ast.AugAssign() | ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()):
            yield "left out", ast.Pass()
        case ast.BoolOp(op=joint, values=values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield "left out", ast.BoolOp(joint, rest) if len(rest) > 1 else rest[0]
            # Between conditions the order has no effect, but between values it is a preference.
            if isinstance(joint, ast.Or) and all(
                isinstance(x, ast.Name | ast.Attribute) for x in values[:2]
            ):
                yield "order", ast.BoolOp(joint, [values[1], values[0], *values[2:]])
        case ast.Dict(keys=[None, None], values=values):
            yield "order", _with(node, values=values[::-1])
            for value in values:
                yield "left out", ast.Dict([None], [value])


def _calls(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    if not isinstance(node, ast.Call) or (name := _called(node)) in _IDLE_CALLS:
        return
    if other := _OTHER_FUNCTION.get(name):
        field = "id" if isinstance(node.func, ast.Name) else "attr"
        yield "function", _with(node, func=_with(node.func, **{field: other}))
    if name in _FORGOTTEN_FUNCTIONS and node.args:
        yield "left out", node.args[0]
    for keyword in node.keywords:
        if keyword.arg not in _IDLE_KEYWORDS:
            yield "left out", _with(node, keywords=[x for x in node.keywords if x is not keyword])


def _constants(node: ast.AST, scope: Mapping[str, Any]) -> Iterator[tuple[str, ast.AST]]:
    match node:
        case ast.Constant(value=value):
            pass
        case ast.Name(id=name, ctx=ast.Load()):
            value = scope.get(name)
        case _:
            return
    if (other := other_value(value)) is not None:
        yield "constant", ast.Constant(other)


def _called(node: ast.AST) -> str:
    function = getattr(node, "func", None)
    return str(getattr(function, "id", getattr(function, "attr", "")))


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed
