"""Rules for the source that ruff cannot enforce."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SEQUENCES = ast.List | ast.ListComp | ast.Tuple | ast.JoinedStr
PREDICATES = {"all", "any", "bool", "callable", "endswith", "hasattr", "isinstance", "startswith"}


@pytest.fixture(scope="module")
def source():
    """Each class and each binary operation of the source, after its file and line."""
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node)
        for folder in ("harness", "python_impl")
        for path in sorted((ROOT / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ClassDef | ast.BinOp)
    ]


def is_sequence(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str | bytes)
    return isinstance(node, SEQUENCES)


def is_boolean(node):
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.BoolOp(values=values):
            return any(map(is_boolean, values))
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in PREDICATES:
            return True
        case ast.Call(func=function):
            return is_boolean(function)
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name.lstrip("_").startswith(("is_", "has_"))
    return False


def multiplies_in_place_of_an_if(node):
    match node:
        case ast.BinOp(left=a, op=ast.Mult(), right=b):
            return (is_sequence(a) and is_boolean(b)) or (is_boolean(a) and is_sequence(b))
    return False


def test_no_two_classes_share_a_name(source):
    places = defaultdict(list)
    for place, node in source:
        if isinstance(node, ast.ClassDef):
            places[node.name.lstrip("_")].append(place)
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_no_list_or_string_is_multiplied_by_a_boolean(source):
    assert [place for place, node in source if multiplies_in_place_of_an_if(node)] == []


@pytest.mark.parametrize(
    ("code", "refused"),
    [
        ("'s' * (n != 1)", True),
        ("(not ties) * 'no '", True),
        ("[note] * bool(note)", True),
        ("f'{x}' * any(errors)", True),
        ("[x] * self._is_last", True),
        ("[x] * (ready and has_ties(x))", True),
        ("' ' * indent", False),
        ("[None] * (size or 1)", False),
        ("values * (values > 0)", False),
    ],
)
def test_the_rule_on_multiplying(code, refused):
    assert multiplies_in_place_of_an_if(ast.parse(code, mode="eval").body) == refused
