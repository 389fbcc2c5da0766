"""What an R function's code says about its arguments. server/survey.R does the reading."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rparity._r.function import RFunction, ask_about
from rparity._r.objects import THEN

_COUNT_NAME = re.compile(
    r"[nk]|n[._].*|n(um|row|col|bins?|iter|sim).*|digits|lags?|order|size|times|each|seed|"
    r"counts|degree|window|width|steps|count|max.?it(er)?|differences"
)


@dataclass(frozen=True)
class Argument:
    """One of R's arguments. `default` is None if it is NULL, not plain data, or absent.

    `options` are the values of a closed list, as in a `switch`; `texts` and `numbers` are those
    that it is compared with, and `equals` the numbers that it is tested to be equal to.
    `uses` are words such as "logical" and "count" for what is done to it.
    """

    name: str
    has_default: bool = False
    is_constant: bool = False
    default: Any = None
    options: list[Any] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    numbers: list[float] = field(default_factory=list)
    equals: list[float] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)

    @property
    def choices(self) -> list[str]:
        """The texts that it may be, the default first."""
        listed = list(self.default) if self._default_is_a_list else [self.default]
        texts = (x for x in [*listed, *self.options, *self.texts] if isinstance(x, str))
        return list(dict.fromkeys(texts))

    @property
    def is_count(self) -> bool:
        return "count" in self.uses or bool(_COUNT_NAME.fullmatch(self.name.lower()))

    @property
    def usual(self) -> Any:
        """The value that R uses where none is given."""
        return self.default[0] if self._default_is_a_list else self.default

    @property
    def _default_is_a_list(self) -> bool:
        is_text = isinstance(self.default, np.ndarray) and self.default.dtype == object
        return is_text and len(self.default) > 1


@dataclass(frozen=True)
class Survey:
    """The arguments in order, and the constants in the function and the helpers that ran."""

    arguments: dict[str, Argument]
    lengths: list[float]
    numbers: list[float]
    texts: list[str]

    def __getitem__(self, name: str) -> Argument:
        """An argument that only passes through `...` is one of which nothing is known."""
        return self.arguments.get(name) or Argument(name)


def survey(function: RFunction, call: dict[str, Any], helpers: Iterable[str] = ()) -> Survey:
    """`call` has R's names. A default such as `n = length(p)` is evaluated in it."""
    given = {
        name: value for name, value in call.items() if not name.startswith("..") and name != THEN
    }
    found = ask_about(function, "survey", arguments=given or None, helpers=list(helpers))
    arguments = {fields["name"]: Argument(**fields) for fields in found.pop("arguments")}
    return Survey(arguments, **found)
