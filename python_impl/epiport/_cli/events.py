"""A file of events, for `epiport run --events`."""

import math
from typing import Unpack

import pandas as pd

from epiport._engines.interruptions import COLUMNS
from epiport._parameters import Parameter
from epiport._text.spelling import fold
from epiport.regional import _columns

_NUMBERS = Parameter("events", "an event's time and value", low=-math.inf)


def read_events(
    path: str, *, decimal: str | None = None, **options: Unpack[_columns.FileOptions]
) -> pd.DataFrame:
    """The table that a model takes as `events`. Other columns, such as notes, are left out."""
    table = _columns.read(path, options)
    names = [fold(name) for name in table.columns]
    for name in COLUMNS:
        if names.count(name) != 1 or f"{name} 2" in names:  # a repeated name is numbered
            raise _columns.lacks(table, "events", f"one column called {name}")
    table = table.set_axis(names, axis=1)
    time, value = _columns.numbers(table, ["time", "value"], _NUMBERS, "events", decimal).T
    return table[list(COLUMNS)].assign(time=time, value=value)
