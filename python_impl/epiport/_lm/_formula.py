"""A model formula as its variables and terms, in R's order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from formulaic.parser import DefaultFormulaParser

from epiport._errors import InputError
from epiport._lm._syntax import CallNode, Name, Node, deparse, names_in, parse

DOT = Name(".")

_TERM_OPERATORS = ("(", "+", "-", "*", "/", ":", "^", "%in%")
_ALGEBRA = DefaultFormulaParser(include_intercept=False)


@dataclass(frozen=True)
class Formula:
    """`variables` are in order of first mention, the response first; `labels` are their names.

    A term is the positions of the variables that it multiplies. `offsets` are positions too.
    `tree` is the formula as it was given, and `expanded` has the columns in place of a dot.
    """

    tree: Node
    expanded: Node
    variables: tuple[Node, ...]
    labels: tuple[str, ...]
    terms: tuple[tuple[int, ...], ...]
    offsets: tuple[int, ...]
    intercept: bool

    @property
    def term_labels(self) -> list[str]:
        return [":".join(self.labels[i] for i in term) for term in self.terms]


@lru_cache(maxsize=256)
def read_formula(text: str, columns: tuple[str, ...]) -> Formula:
    """`columns` are what a dot stands for."""
    try:
        tree = None if text.lstrip().startswith("~") else parse(text)
        if not isinstance(tree, CallNode) or tree.function != "~":
            raise InputError(f"formula must be like 'response ~ terms', got {text!r}")
        return _TermExpander(tree, columns).formula()
    except RecursionError:
        raise InputError(f"formula is too long or too deeply nested: {text!r:.60}") from None


class _TermExpander:
    """Rewrites the right side over plain names, v1, v2…, for formulaic to multiply out.

    formulaic's algebra is R's for `+ - * : /`. It reads a variable as Python, and differs on
    `%in%` and on constants in parentheses, so those are settled here.
    """

    def __init__(self, tree: CallNode, columns: tuple[str, ...]) -> None:
        self.tree = tree
        response, self.right_side = tree.arguments
        self.variables = {response: 0}
        in_response = names_in(response)
        self.dot = [Name(column) for column in columns if column not in in_response]

    def formula(self) -> Formula:
        intercept, offsets, text = True, [], ""
        for added, node in summands(self.right_side):
            if node in (0.0, 1.0):
                intercept = added == (node == 1.0)
            elif isinstance(node, CallNode) and node.function == "offset":
                if not added:
                    raise InputError(
                        f"formula cannot subtract {deparse(node)}, which R would add all the "
                        "same; write out the formula without it, or negate what is inside it"
                    )
                offsets.append(self.variables.setdefault(node, len(self.variables)))
            else:
                text += f" {'+' if added else '-'} {self.rewrite(node)}"
        terms = sorted(_multiply_out(f"v0 - v0{text}"), key=len)
        labels = tuple(map(deparse, self.variables))
        if any(0 in term for term in terms):
            raise InputError(f"formula has its response, {labels[0]}, on the right side too")
        right_side = with_dot(self.right_side, _sum_of(self.dot)) if self.dot else self.right_side
        return Formula(
            tree=self.tree,
            expanded=CallNode("~", (self.tree.arguments[0], right_side)),
            variables=tuple(self.variables),
            labels=labels,
            terms=tuple(terms),
            offsets=tuple(dict.fromkeys(offsets)),
            intercept=intercept,
        )

    def rewrite(self, node: Node) -> str:
        match node:
            case Name("."):
                return f"(v0 - v0{''.join(f' + {self.rewrite(name)}' for name in self.dot)})"
            case CallNode("(", (inner,)):
                return self.rewrite(inner)
            case CallNode("+" | "-" | ":" as symbol, (left, right)):
                return f"({self.rewrite(left)} {symbol} {self.rewrite(right)})"
            case CallNode("*" | "/" as symbol, (left, right)):
                return f"({self.not_empty(left)} {symbol} {self.rewrite(right)})"
            case CallNode("%in%", (left, right)):
                nested = self.rewrite(left)
                within = {v for term in _multiply_out(self.not_empty(right)) for v in term}
                return f"({':'.join([nested, *(f'v{v}' for v in sorted(within))])})"
            case CallNode("^", (left, float(power))) if power.is_integer() and power > 1:
                # Repeated `:` drops repeats as it goes, where formulaic's `^` lists them all first.
                base = self.rewrite(left)
                return f"({':'.join([base] * min(int(power), len(self.variables)))})"
            case float() | str() | CallNode("+" | "-" | "^" | "~" | "offset"):
                raise InputError(
                    f"formula cannot have {deparse(node)} there: put arithmetic inside I(), and "
                    "add 0, 1 or offset() outside any parentheses or product"
                )
        return f"v{self.variables.setdefault(node, len(self.variables))}"

    def not_empty(self, node: Node) -> str:
        text = self.rewrite(node)
        if not _multiply_out(text):
            raise InputError(f"formula multiplies or nests by {deparse(node)}, which has no terms")
        return text


def summands(node: Node) -> Iterator[tuple[bool, Node]]:
    """The parts of a sum from left to right, each with whether it is added or removed."""
    if isinstance(node, CallNode) and node.function in ("+", "-"):
        if len(node.arguments) == 2:
            yield from summands(node.arguments[0])
        yield node.function == "+", node.arguments[-1]
    else:
        yield True, node


def with_dot(node: Node, terms: Node, *, bare: bool = True) -> Node:
    """`node` with `terms` for each dot. A sum gets parentheses where R would give it them."""
    if isinstance(node, CallNode) and node.function in _TERM_OPERATORS:
        opens = node.function == "(" or (node.function == "+" and len(node.arguments) == 2)
        first, *rest = node.arguments
        filled = with_dot(first, terms, bare=opens), *(with_dot(x, terms, bare=False) for x in rest)
        return replace(node, arguments=filled)
    if node != DOT:
        return node
    return terms if bare or isinstance(terms, Name) else CallNode("(", (terms,))


def _sum_of(names: Sequence[Name]) -> Node:
    """Summed by halves, so that thousands of columns do not nest too deeply to be printed."""
    half = len(names) // 2
    return CallNode("+", (_sum_of(names[:half]), _sum_of(names[half:]))) if half else names[0]


def _multiply_out(text: str) -> list[tuple[int, ...]]:
    terms = _ALGEBRA.get_terms(text).root
    return [tuple(sorted(int(factor.expr[1:]) for factor in term.factors)) for term in terms]
