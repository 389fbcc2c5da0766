"""The named parts of a port's result, whatever kind of object holds them."""

import contextlib
import dataclasses
import inspect
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rparity._compare.containers import has_items


class FieldRaised(Exception):
    """Reading a property of the port's result raised the error that is this one's cause."""


def fields_of(value: Any) -> Mapping[Any, Any] | None:
    """Those of a mapping, a named tuple, a dataclass or any other object. None for plain data."""
    if isinstance(value, Mapping):
        return value
    if hasattr(value, "_asdict"):
        declared = list(value._asdict())
    elif dataclasses.is_dataclass(value):
        declared = [x.name for x in dataclasses.fields(value)]
    elif _is_data(value):
        return None
    else:
        declared = []
    names = dict.fromkeys([*declared, *getattr(value, "__dict__", ()), *dir(value)])
    return _Attributes(value, [x for x in names if x in declared or _is_field(value, x)]) or None


def _is_data(value: Any) -> bool:
    library = type(value).__module__.partition(".")[0]
    is_scalar = np.isscalar(value) or pd.isna(value) is True
    is_of_a_library = library in ("builtins", "numpy", "pandas", "datetime", "decimal")
    return is_scalar or is_of_a_library or has_items(value) or hasattr(value, "toarray")


def _is_field(value: Any, name: str) -> bool:
    if name.startswith("_"):
        return False
    found = inspect.getattr_static(value, name, None)  # which runs no property
    return not (callable(found) or isinstance(found, classmethod))


class _Attributes(Mapping[str, Any]):
    """Each is read when it is first wanted, since a fitted model may have dozens that are slow."""

    def __init__(self, owner: Any, names: list[str]) -> None:
        self._owner, self._names = owner, [x for x in names if not x.startswith("_")]
        self._read: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        with contextlib.suppress(KeyError):
            return self._read[name]
        if name not in self._names:
            raise KeyError(name)
        try:
            return self._read.setdefault(name, getattr(self._owner, name))
        except Exception as error:
            raise FieldRaised from error

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(self._owner)
