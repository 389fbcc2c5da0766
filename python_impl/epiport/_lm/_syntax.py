"""R expressions: text to a tree, and a tree back to the text that R would show.

Nothing is ever handed to Python's `eval`, so a formula cannot run code.
"""

import math
import re
from dataclasses import dataclass
from typing import NoReturn, TypeAlias

from epiport._errors import InputError
from epiport._lm._printing import as_text


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class CallNode:
    """A function, an operator or parentheses. `keywords` has "" for a positional argument."""

    function: str
    arguments: tuple["Node", ...]
    keywords: tuple[str, ...] = ()


Node: TypeAlias = Name | CallNode | float | str

# Loosest first, as in R's help page `Syntax`.
_LEVELS = ("~", "|", "&", "!", "== != < > <= >=", "+ -", "* /", "%% %/% %in%", ":", "sign", "^")
_BINDING = {symbol: rank for rank, level in enumerate(_LEVELS) for symbol in level.split()}
_INFIX = _BINDING.keys() - {"!", "sign"}
_UNSPACED = ("/", "^", ":", "%%", "%/%")
_NAME = r"(?:[^\W\d_]|\.(?!\d))[\w.\u0300-\u036f]*"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
        |(?P<name>(?:stats::|base::)?{_NAME}|`[^`\\]+`)
        |(?P<text>"[^"\\]*"|'[^'"\\]*')
        |(?P<symbol>%[^%\s]*%|\*\*|[<>=!]=|<-|\S))""",
    re.VERBOSE,
)
_RESERVED = {"if", "else", "repeat", "while", "function", "for", "in", "next", "break", "NULL"}


def parse(text: str) -> Node:
    parser = _ExpressionParser(text)
    tree = parser.expression()
    parser.expect("")
    return tree


def deparse(node: Node, *, break_after: float = math.inf) -> str:
    """R's spelling of `node`. A line of over `break_after` bytes ends at the next chance."""
    writer = _Writer(break_after)
    writer.write(node, 0)
    return "\n".join(writer.lines)


def names_in(node: Node) -> set[str]:
    if isinstance(node, CallNode):
        return {name for argument in node.arguments for name in names_in(argument)}
    return {node.text} if isinstance(node, Name) else set()


class _ExpressionParser:
    """Pratt's method: an operand, then operators for as long as they bind tightly enough."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))[::-1]

    def peek(self, ahead: int = 0) -> str:
        token = self.tokens[-1 - ahead][0].strip() if ahead < len(self.tokens) else ""
        return "^" if token == "**" else token

    def accept(self, symbol: str) -> bool:
        found = self.peek() == symbol
        if found and self.tokens:
            self.tokens.pop()
        return found

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            self.refuse()

    def refuse(self) -> NoReturn:
        if not self.tokens:
            raise InputError(f"formula {self.text!r} ends too soon")
        rest = self.text[self.tokens[-1].start() :].strip()
        raise InputError(f"formula {self.text!r} is wrong or not supported from {rest!r:.40}")

    def expression(self, looser: int = -1) -> Node:
        left = self.operand()
        while (symbol := self.peek()) in _INFIX and _BINDING[symbol] > looser:
            self.tokens.pop()
            groups_rightwards = symbol == "^"
            left = CallNode(symbol, (left, self.expression(_BINDING[symbol] - groups_rightwards)))
        return left

    def operand(self) -> Node:
        token = self.peek()
        if self.accept("+") or self.accept("-") or self.accept("!"):
            return CallNode(token, (self.expression(_BINDING["!" if token == "!" else "sign"]),))
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return CallNode("(", (inner,))
        if not self.tokens or self.tokens[-1].lastgroup == "symbol":
            self.refuse()
        kind = self.tokens.pop().lastgroup
        if kind == "number":
            return float(token)
        if kind == "text":
            return token[1:-1]
        name = token.strip("`")
        return self.call(name) if self.accept("(") else Name(name)

    def call(self, function: str) -> CallNode:
        arguments: list[Node] = []
        keywords = []
        while not arguments or self.accept(","):
            keyword = self.peek() if self.peek(1) == "=" else ""
            if keyword:
                del self.tokens[-2:]
            keywords.append(keyword)
            arguments.append(self.expression())
        self.expect(")")
        return CallNode(function, tuple(arguments), tuple(keywords))


class _Writer:
    def __init__(self, break_after: float) -> None:
        self.break_after = break_after
        self.lines = [""]

    def write(self, node: Node, depth: int) -> None:
        match node:
            case float():
                self.lines[-1] += as_text(node)
            case str():
                self.lines[-1] += f'"{node}"'
            case Name(text):
                is_plain = re.fullmatch(_NAME, text) and text not in _RESERVED
                self.lines[-1] += text if is_plain else f"`{text}`"
            case CallNode(symbol, (left, right), ()):
                self.write(left, depth)
                self.lines[-1] += symbol if symbol in _UNSPACED else f" {symbol} "
                may_break = symbol not in _UNSPACED
                self.write(right, depth + (may_break and self.break_line(depth)))
            case CallNode(symbol, (operand,), ()):
                self.lines[-1] += symbol
                self.write(operand, depth)
                self.lines[-1] += ")" if symbol == "(" else ""
            case CallNode(function, arguments, keywords):
                self.lines[-1] += f"{function}("
                broken = False
                for position, argument in enumerate(arguments):
                    if position:
                        self.lines[-1] += ", "
                        broken |= self.break_line(depth)
                    self.lines[-1] += f"{keywords[position]} = " if keywords[position] else ""
                    self.write(argument, depth + broken)
                self.lines[-1] += ")"

    def break_line(self, depth: int) -> bool:
        if len(self.lines[-1].encode()) <= self.break_after:
            return False
        self.lines.append("    " * (depth + 1))
        return True
