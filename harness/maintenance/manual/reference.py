"""The API reference: a page for each public module, which Sphinx fills from the docstrings."""

import inspect
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from epiport.modelling import Model
from maintenance.manual import names


def pages() -> dict[str, str]:
    """Each module's page as reStructuredText, by the module's name."""
    return {module.__name__: "\n\n".join(_page(module)) + "\n" for module in names.modules()}


def _page(module: ModuleType) -> Iterator[str]:
    title, exported = module.__name__, names.exported(module)
    yield f"{title}\n{'=' * len(title)}"
    yield f".. automodule:: {title}"
    documented = {name: thing for name, thing in exported.items() if names.is_ours(thing)}
    yield "\n   ".join([".. autosummary::", ":nosignatures:\n", *documented])
    if others := [f"``{name}``" for name in exported if name not in documented]:
        yield f"Constants and type aliases: {', '.join(others)}."
    for name, thing in documented.items():
        yield _entry(name, thing)
        if isinstance(thing, Model) and hasattr(thing, "ensemble"):
            yield f".. autofunction:: {title}::{name}.ensemble"  # a dot would make it a module
    for kind, returning in names.returned_classes().items():
        if returning is module:
            yield _entry(f"{kind.__module__}.{kind.__name__}", kind)


def _entry(name: str, thing: Any) -> str:
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}"
    if issubclass(thing, BaseException):
        return f".. autoexception:: {name}"
    members = names.members(thing)
    return f".. autoclass:: {name}" + (f"\n   :members: {', '.join(members)}" if members else "")
