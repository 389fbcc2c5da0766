"""A table of cases on its way to a fit, in Python and in R."""

from typing import Any

import pandas as pd

from epiparity._kit.sides import Call, Run, quietly


def dated(**counts: Any) -> pd.DataFrame:
    """Daily counts from an arbitrary first day, on which no fit depends."""
    table = pd.DataFrame(counts)
    return table.assign(date=pd.date_range("2020-03-01", periods=len(table)))


def fit_results(fit: Run, data: pd.DataFrame, **options: Any) -> dict[str, Any]:
    """Each estimate with its limits, and each fitted curve."""
    found = quietly(fit)(data, **options)
    estimates = dict(zip(found.estimates.index, found.estimates.to_numpy(), strict=True))
    return estimates | {str(name): curve.to_numpy() for name, curve in found.series.items()}


def counts_for_r(call: Call, columns: tuple[str, ...]) -> Call:
    """`call` with its `data` as a vector for each of `columns`: daily, from where a fit starts."""
    options = dict(call)
    data = options.pop("data")
    days = pd.Index(data.get("date", data.index)).astype(str).str[:10]
    table = data.filter(columns).astype(float).groupby(pd.to_datetime(days)).first().asfreq("D")
    cases = table["confirmed"][options.get("start") :]
    first = cases.first_valid_index() if options.pop("start", None) else cases.gt(0).idxmax()
    table = table[first : cases.last_valid_index()]
    return {name: table[name].to_numpy() for name in table if table[name].count() >= 3} | options
