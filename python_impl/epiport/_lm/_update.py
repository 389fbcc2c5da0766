"""A formula changed as R's `update` changes it: a dot stands for what was on that side."""

from collections.abc import Iterable
from dataclasses import replace

from epiport._errors import InputError
from epiport._lm._formula import DOT, Formula, read_formula, summands, with_dot
from epiport._lm._syntax import CallNode, Node, deparse, parse


def updated(old: Formula, text: object) -> str:
    """The new formula with its terms multiplied out, as R writes it."""
    try:
        tree = (
            parse(f".{text}" if text.lstrip()[:1] == "~" else text) if isinstance(text, str) else ""
        )
        if not isinstance(tree, CallNode) or tree.function != "~":
            raise InputError(f"formula must be like '. ~ . + x', got {text!r:.60}")
        left, right = tree.arguments
        response = old.variables[0]
        left = response if left == DOT else _in_response(left, response)
        return _written(read_formula(f"{deparse(left)} ~ {_right_side(right, old)}", ()))
    except RecursionError:
        raise InputError("the updated formula is too long or too deeply nested") from None


def _in_response(node: Node, response: Node) -> Node:
    """The old response goes in parentheses if it is arithmetic and now part of more."""
    if not isinstance(node, CallNode):
        return node
    nested = _is_operator(response) and _is_operator(node)
    old = CallNode("(", (response,)) if nested else response
    arguments = (old if x == DOT else _in_response(x, response) for x in node.arguments)
    return replace(node, arguments=tuple(arguments))


def _right_side(right: Node, old: Formula) -> str:
    """The old intercept and offsets follow the dot, outside any product that it is part of."""
    # Naming the variables and removing them again keeps their order within interactions.
    used = sorted({i for term in old.terms for i in term})
    variables = " + ".join(_term(old, [i]) for i in used) or "."  # which now stands for no column
    terms = "".join(f" + {_term(old, term)}" for term in old.terms)
    dot = parse(f"({variables} - ({variables}){terms})")
    text = ""
    for added, node in summands(right):
        filled = with_dot(node, dot)
        text += f" {'+' if added else '-'} {deparse(filled)}"
        if filled != node:
            text += "".join(f" + {old.labels[i]}" for i in old.offsets)
            text += "" if old.intercept else " - 1" if added else " + 1"
    return f"1{text}"


def _written(formula: Formula) -> str:
    parts = [_term(formula, term) for term in formula.terms]
    parts += [formula.labels[i] for i in formula.offsets]
    return f"{formula.labels[0]} ~ {' + '.join(parts) or 1}{'' if formula.intercept else ' - 1'}"


def _term(formula: Formula, term: Iterable[int]) -> str:
    labelled = ((formula.variables[i], formula.labels[i]) for i in term)
    return ":".join(f"({label})" if _is_operator(node) else label for node, label in labelled)


def _is_operator(node: Node) -> bool:
    return isinstance(node, CallNode) and not node.keywords and node.function != "("
