"""The outputs in a result, by paths such as "qr$rank". The path of the whole result is empty."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from rparity._compare.containers import holds_containers


class Part(NamedTuple):
    """`in_python` is its path as a comparison spells it."""

    path: str
    in_python: str
    read: Callable[[], Any]


def inside(path: str, name: Any) -> str:
    return f"{path}${name}" if path else str(name)


def lies_in(path: str, others: Collection[str]) -> bool:
    return any(path == other or path.startswith(f"{other}$") for other in others)


def parts_of(value: Any, path: str = "", in_python: str = "result") -> Iterator[Part]:
    """The elements of lists and the columns of tables. Names that are not words are data."""
    is_table = isinstance(value, pd.DataFrame)
    names = list(value.keys()) if is_table or isinstance(value, Mapping) else []
    if not (names and all(map(is_a_word, names))):
        yield Part(path, in_python, lambda: value)
        return
    for name in names:
        place = inside(path, name), f"{in_python}[{name!r}]"
        if is_table:  # whose columns are slow to take out, and seldom wanted
            yield Part(*place, lambda name=name: value[name])  # type: ignore[misc]
        elif value[name] is not None:
            yield from parts_of(value[name], *place)


def is_a_word(name: Any) -> bool:
    """Or the stand-in for a name that R's list lacks."""
    return isinstance(name, str) and (name[:1].isalpha() or name.startswith("[["))


def without(value: Any, paths: Collection[str], path: str = "") -> Any:
    if isinstance(value, pd.DataFrame | pd.Series):
        names = [name for name in value.keys() if inside(path, name) in paths]  # noqa: SIM118
        return value.drop(names) if isinstance(value, pd.Series) else value.drop(columns=names)
    if not isinstance(value, Mapping):
        return value
    kept = (name for name in value if inside(path, name) not in paths)
    return {name: without(value[name], paths, inside(path, name)) for name in kept}


def counted_from_zero(value: Any, paths: Collection[str], path: str = "") -> Any:
    """`value`, with 1 taken from each number at those paths."""
    is_meant = lies_in(path or "result", paths)
    if isinstance(value, Mapping):
        return {x: counted_from_zero(value[x], paths, inside(path, x)) for x in value}
    if isinstance(value, pd.DataFrame | pd.Series) and not is_meant:
        changed = value.copy()
        for name in (x for x in value.keys() if inside(path, x) in paths):  # noqa: SIM118
            changed[name] -= 1
        return changed
    if not is_meant or value is None or isinstance(value, str):
        return value
    if isinstance(value, list | tuple) or holds_containers(value):
        return [counted_from_zero(item, paths, path) for item in value]
    return value - 1
