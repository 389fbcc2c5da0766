"""The file that `epiport fit MODEL` reads."""

import argparse
from typing import Any

import numpy as np
import pandas as pd

from epiport._errors import InputError, warn
from epiport._parameters import Array
from epiport._reading.dates import is_date, to_dates
from epiport._text.numbers import parse_numbers
from epiport._text.spelling import fold, is_total
from epiport._text.wording import quoted
from epiport.regional import _columns

_TIMES = ("time", "date", "day", "week")


def read_observations(args: argparse.Namespace, names: list[str]) -> pd.DataFrame:
    """The columns `names` as numbers, with NaN in a gap, and `time` as numbers or dates."""
    options: _columns.FileOptions = {
        "encoding": args.encoding,
        "separator": args.separator,
        "sheet": args.sheet,
    }
    table = _columns.read(args.file, options)

    def column(*wanted: str, cure: str = "") -> "pd.Series[str]":
        alike = (x for name in wanted for x in table.columns if fold(x) == fold(name))
        if (found := wanted[0] if wanted[0] in table else next(alike, None)) is None:
            raise _columns.lacks(table, "data", f"a column {quoted(wanted[0])}{cure}")
        return table[found]

    def at(cells: "pd.Series[str]", row: Any) -> str:
        return f"{args.file}, row {cells.index[row]}, column {quoted(cells.name)}"

    def numbers(cells: "pd.Series[str]", *, whole: bool) -> Array:
        parsed = parse_numbers(pd.Index(cells), args.decimal, whole, lambda k: at(cells, k))
        for row in np.flatnonzero(parsed.unreadable):
            raise InputError(f"{at(cells, row)}: {quoted(cells.iloc[row])} is not a number")
        return parsed.values

    cells = column(*[args.time_column] if args.time_column else _TIMES, cure=", or --time-column")
    if is_total(cells.iloc[-1]):
        warn(f"{args.file}: the last row is a total, and is left out")
        table, cells = table.iloc[:-1], cells.iloc[:-1]
    times: pd.Index[Any]
    if any(map(is_date, cells.head(20))) or fold(str(cells.name)) == "date":
        times = pd.to_datetime(pd.Index(to_dates(cells.tolist(), args.date_order, args.file)[0]))
    else:
        times = pd.Index(numbers(cells, whole=False))
    for row in np.flatnonzero(times.isna()):
        raise InputError(f"{at(cells, row)}: {quoted(cells.iloc[row])} is not a time or a date")
    counts = {name: numbers(column(name), whole=args.family != "normal") for name in names}
    return pd.DataFrame({"time": times, **counts})
