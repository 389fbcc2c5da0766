"""A function as Python code that stands alone: its source, with all that it uses."""

import ast
import base64
import copy
import dis
import functools
import inspect
import linecache
import pickle
import re
import sys
import textwrap
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from rparity._errors import ConversionError
from rparity._stored.provenance import nested_code
from rparity._stored.python_code import IMPORTS, NA, as_code

_MOST_NAMES = 200
_INSTALLED = re.compile(r"\b(site|dist)-packages\b")


class Program:
    """What comes from a package is imported. What comes from a loose file is written out."""

    def __init__(self) -> None:
        self._imports: set[str] = set()
        self._blocks: list[str] = []
        self._bound: dict[str, Any] = {}

    def __str__(self) -> str:
        return "\n\n".join(filter(None, ["\n".join(sorted(self._imports)), *self._blocks]))

    def literal(self, value: Any, indent: int = 0) -> str:
        """A value that has no plainer form is pickled. Raises `ConversionError` if it cannot be."""
        try:
            code = as_code(value, indent)
        except ConversionError:
            try:
                packed = base64.b64encode(pickle.dumps(value)).decode()
            except Exception:
                kind = type(value).__name__
                raise ConversionError(f"a {kind} cannot be written as code") from None
            self._imports |= {"import base64", "import pickle"}
            return f"pickle.loads(base64.b64decode({packed!r}))"
        self._imports |= {x.strip() for use, x in IMPORTS.items() if re.search(rf"\b{use}", code)}
        if re.search(r"\bNA\b", code) and NA.strip() not in self._blocks:
            self._blocks.insert(0, NA.strip())
        return code

    def bind(self, name: str, value: Any) -> None:
        """Make `name` stand for `value`. Raises `ConversionError` if that cannot be written."""
        if name in self._bound or len(self._bound) > _MOST_NAMES:
            if self._bound.get(name) is not value:
                raise ConversionError(f"it uses too many names, or {name!r} for two things")
            return
        self._bound[name] = value
        if isinstance(value, ModuleType) and _is_loose(value):  # its parts follow as they are used
            self._imports.add("import types")
            self._blocks.append(f"{name} = types.SimpleNamespace()")
        elif isinstance(value, ModuleType):
            self._import(value, f"import {value.__name__}", value.__name__, name)
        elif found := _exported(value, name):
            self._import(found[0], f"from {found[0].__name__} import {found[1]}", found[1], name)
        elif isinstance(value, FunctionType):
            self._define(name, value)
        elif isinstance(value, type):
            self._define_class(name, value)
        elif isinstance(value, functools.partial):
            self._imports.add("import functools")
            self.bind(f"{name}_function", value.func)
            given = f"*{self.literal(list(value.args))}, **{self.literal(value.keywords)}"
            self._blocks.append(f"{name} = functools.partial({name}_function, {given})")
        elif hasattr(value, "__wrapped__"):  # a cache or a compiler, which changes no answer
            del self._bound[name]
            self.bind(name, value.__wrapped__)
            self._bound[name] = value
        elif isinstance(value, MethodType):
            self.bind(f"{name}_owner", value.__self__)
            self._blocks.append(f"{name} = {name}_owner.{value.__name__}")
        elif _is_loose(sys.modules.get(type(value).__module__)) and hasattr(value, "__dict__"):
            self.bind(kind := type(value).__name__, type(value))
            state = self.literal(vars(value))
            self._blocks.append(f"{name} = object.__new__({kind})\nvars({name}).update({state})")
        else:
            self._blocks.append(f"{name} = {self.literal(value)}")

    def _import(self, module: ModuleType, statement: str, own_name: str, name: str) -> None:
        statement += "" if own_name == name else f" as {name}"
        top = sys.modules[module.__name__.partition(".")[0]]
        if _is_installed(top):
            self._imports.add(statement)
            return
        root = Path(next(iter(getattr(top, "__path__", ())), top.__file__ or "")).parent
        self._imports.add("import sys")
        need = f"# The package {top.__name__} is not copied here, and must be at this path."
        self._blocks.append(f"{need}\nsys.path.append({str(root)!r})\n{statement}")

    def _define(self, name: str, function: FunctionType) -> None:
        node = copy.deepcopy(_node_of(function.__code__))
        self._bind_used(function)
        arguments, by_keyword = node.args, function.__kwdefaults__ or {}

        def default(given: ast.expr | None, value: Any, label: object) -> Any:
            if given is None or isinstance(given, ast.Constant):
                return given
            self.bind(f"{name}_default_{label}", value)
            return ast.Name(f"{name}_default_{label}")

        pairs = enumerate(zip(arguments.defaults, function.__defaults__ or (), strict=True))
        arguments.defaults = [default(given, value, i) for i, (given, value) in pairs]
        arguments.kw_defaults = [
            default(given, by_keyword.get(x.arg), x.arg)
            for x, given in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        ]
        for argument in (x for x in ast.walk(arguments) if isinstance(x, ast.arg)):
            argument.annotation = None
        if isinstance(node, ast.Lambda):
            self._blocks.append(f"{name} = {ast.unparse(node)}")
        else:
            node.name, node.decorator_list, node.returns = name, [], None
            self._blocks.append(ast.unparse(node))

    def _define_class(self, name: str, kind: type) -> None:
        try:
            text = textwrap.dedent(inspect.getsource(kind))
        except (OSError, TypeError):
            raise ConversionError(f"the source of {kind.__name__} was not found") from None
        scope = vars(sys.modules[kind.__module__])
        names = (x.id for x in ast.walk(ast.parse(text)) if isinstance(x, ast.Name))
        for used in dict.fromkeys(x for x in names if x in scope and scope[x] is not kind):
            self.bind(used, scope[used])
        alias = "" if name == kind.__name__ else f"\n{name} = {kind.__name__}"
        self._blocks.append(text.rstrip() + alias)

    def _bind_used(self, function: FunctionType) -> None:
        code, cells = function.__code__, function.__closure__ or ()
        steps = [step for inner in nested_code(code) for step in dis.get_instructions(inner)]
        names = (step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
        used = {name: function.__globals__[name] for name in names if name in function.__globals__}
        used |= {x: cell.cell_contents for x, cell in zip(code.co_freevars, cells, strict=True)}
        for name, value in used.items():
            self.bind(name, value)
            for part in dict.fromkeys(x for inner in nested_code(code) for x in inner.co_names):
                if isinstance(value, ModuleType) and _is_loose(value) and part in vars(value):
                    self.bind(f"{name}_{part}", vars(value)[part])
                    self._blocks.append(f"{name}.{part} = {name}_{part}")
                elif getattr(value, "__name__", "") == name and f"{name}.{part}" in sys.modules:
                    self._imports.add(f"import {name}.{part}")  # as in scipy.stats.norm


def _node_of(code: CodeType) -> ast.FunctionDef | ast.Lambda:
    """Of several lambdas on a line, the innermost whose body holds all the instructions."""
    tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    spans: list[Any] = [x for x in code.co_positions() if None not in x and x[2:] != (0, 0)]
    found: list[ast.FunctionDef | ast.Lambda] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
            if first == code.co_firstlineno:
                found.append(node)
        elif isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno:
            start, end = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
            holds_all = all(start <= (x[0], x[2]) and (x[1], x[3]) <= end for x in spans)
            is_body = any((x[0], x[2]) > start for x in spans) or not spans
            if code.co_name == "<lambda>" and holds_all and is_body:
                found.append(node)
    if not found:
        raise ConversionError(f"the source of {code.co_name} was not found")
    return found[-1]


def _exported(value: Any, name: str) -> tuple[ModuleType, str] | None:
    """The module of a package that offers this very object, by the shortest public way."""
    if not callable(value):
        return None
    home = getattr(value, "__module__", None) or type(value).__module__
    names = [getattr(value, "__name__", name), name]
    offers = [
        (module, own_name)
        for module in list(sys.modules.values())
        if isinstance(module, ModuleType) and not _is_loose(module)
        for own_name in names
        if isinstance(own_name, str) and vars(module).get(own_name) is value
    ]

    def remoteness(offer: tuple[ModuleType, str]) -> tuple[bool, bool, int]:
        path = offer[0].__name__
        return "._" in f".{path}", path.partition(".")[0] != home.partition(".")[0], len(path)

    return min(offers, key=remoteness, default=None)


def _is_loose(module: ModuleType | None) -> bool:
    """Whether it is a file of the user's that belongs to no package."""
    top = module and sys.modules.get(module.__name__.partition(".")[0])
    is_package = hasattr(top, "__path__") and getattr(top, "__file__", None)
    return top is None or not (is_package or _is_installed(top))


def _is_installed(top: ModuleType) -> bool:
    place = vars(top).get("__file__") or next(iter(vars(top).get("__path__", ())), "")
    is_standard = top.__name__ in sys.stdlib_module_names
    return top.__name__ != "__main__" and (is_standard or bool(_INSTALLED.search(place)))
