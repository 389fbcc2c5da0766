"""Data keep the meaning that they have in R, however pandas holds them, and thresholds agree."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from hypothesis import strategies as st

from epiparity._kit.sides import BothSides, Call, quietly
from epiparity.lm.agreement import BY_COLUMN
from epiparity.lm.uses import design_of, in_r
from epiport import lm
from rparity import Tolerance

_ROWS = 12
_ZONES = ("UTC", "America/Sao_Paulo", "Asia/Kolkata")


def _table(seed: int, zone: str) -> pd.DataFrame:
    """The first two rows are at midnight and whole days apart, as if they were dates."""
    rng = np.random.default_rng(seed)
    days = pd.to_timedelta(rng.permutation(np.resize([0, 3, 7, 40], _ROWS)), unit="D")
    hours = pd.to_timedelta([0, 0, *rng.integers(1, 24, _ROWS - 2)], unit="h")
    day = pd.Timestamp("2021-03-01") + days
    return pd.DataFrame(
        {
            "y": rng.normal(size=_ROWS),
            "0": rng.normal(size=_ROWS),
            "1": rng.permutation(_ROWS) * 50_000,
            "g": rng.permutation(np.resize(["b", "a", "C"], _ROWS)),
            "day": day.where(np.arange(_ROWS) != 5),
            "midnight": day.tz_localize(zone),
            "clock": day + hours,
            "moment": (day + hours).tz_localize(zone),
            "days": days,
            "wait": days + hours,
        }
    )


_VARIABLES = (
    *("day", "midnight", "clock", "moment", "days", "wait", "g"),
    *(
        "factor(day)",
        "factor(midnight)",
        "factor(days)",
        "ordered(day)",
        "factor(as.Date(midnight))",
    ),
    *('I(day > "2021-03-04")', 'I(day == "2021/3/8")', 'I(day >= as.Date("2021-03-04"))'),
    *("I(day - min(day, na.rm = TRUE))", "I(day + days)", "I(day + wait)", "I(moment + days)"),
    *("I(moment - min(moment))", "I(moment - (midnight - 3600))", "I(moment - midnight + 1)"),
    *("I(moment - (midnight - 2*86400))", "I(moment - (midnight - 90))", "I(wait - days)"),
    *("I(wait > 2*days)", "I(wait/7 - days)", 'as.numeric(wait/2, units = "hours")'),
    *("I(days > 3)", "I(moment > median(midnight))", "is.na(day)", "factor(`1` - `1` %% 2e5)"),
)
_FORMULAS = st.one_of(
    st.just("y ~ . - day - midnight - clock - moment - days - wait"),
    *[st.sampled_from(_VARIABLES).map("y ~ `0` + {}".format)] * 3,
)


def _shifted(data: pd.DataFrame) -> dict[Any, pd.Series]:
    return {name: data[name].set_axis(data.index + k) for k, name in enumerate(data)}


def _in_arrow(data: pd.DataFrame) -> pd.DataFrame:
    table: pd.DataFrame = pa.Table.from_pandas(data).to_pandas(types_mapper=pd.ArrowDtype)
    return table.astype({"day": pd.ArrowDtype(pa.date32())})


def _as_objects(data: pd.DataFrame) -> pd.DataFrame:
    dates = [None if pd.isna(x) else datetime.date(x.year, x.month, x.day) for x in data["day"]]
    return data.astype(object).assign(day=np.array(dates))


# Ways to hold the same data. R is given the plain table.
_FORMS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "plain": lambda data: data,
    "series with shifted labels": _shifted,
    "columns labelled by numbers": lambda data: data.rename(columns={"0": 0, "1": 1}),
    "repeated row labels": lambda data: data.set_axis(np.arange(len(data)) // 2),
    "rows labelled by time": lambda data: data.set_index("moment", drop=False),
    "nullable": lambda data: data.convert_dtypes(),
    "arrow": _in_arrow,
    "objects": _as_objects,
    "in seconds": lambda data: data.astype({"clock": "M8[s]", "day": "M8[s]", "wait": "m8[s]"}),
}


def _columns(formula: str, data: pd.DataFrame, new_rows: Any, form: str, **options: Any) -> Call:
    if "weights" in options:  # as a Series that shares only some labels with the data
        options["weights"] = pd.Series(options["weights"], np.arange(len(data)) + 3)
    fit = lm(formula, _FORMS[form](data), **options)
    return design_of(fit) | {
        "fitted_values": fit.fitted_values.to_numpy(),
        "predictions": fit.predict(_FORMS[form](data.iloc[new_rows])).to_numpy(),
    }


_TABLES = st.fixed_dictionaries(
    {
        "formula": _FORMULAS,
        "data": st.builds(_table, st.integers(0, 2**32), st.sampled_from(_ZONES)),
        "new_rows": st.sampled_from([[0, 1], [7, 5, 2]]),
        "form": st.sampled_from(list(_FORMS)),
    },
    optional={"weights": st.just(np.arange(1.0, _ROWS + 1)), "offset": st.just("`0`^2")},
)
_TWO_OFFSETS = {
    "formula": "y ~ day + offset(`0`)",
    "data": _table(0, "UTC"),
    "new_rows": [0, 1],
    "form": "plain",
    "offset": "`0`^2",
}

# Each expression is 0 or 1 on every row, or whole, and some rows lie exactly on its threshold.
_THRESHOLDS = (
    *("s > mean(s)", "s < mean(s)", "scale(s) > 0", "scale(s) >= 1", "abs(s - mean(s)) >= sd(s)"),
    *(
        "s >= median(s)",
        "floor(s/sd(s))",
        "s %/% 0.1",
        "floor(10 * (s %% 0.1))",
        "s %% -0.3 > -0.1",
    ),
    *("floor(log(10^k, 10))", "ceiling(log(2^(9*k), base = 2))", "floor(log(3^k, 3))"),
    *("floor(log(10^k)/log(10))", "floor(exp(log(k)))", "ceiling(10^log10(k))", "2^log2(k) == k"),
    *(
        "floor((k^3)^(1/3))",
        "expm1(log1p(s)) > s",
        "sin(s)^2 + cos(s)^2 < 1",
        "(s^0.7)^(1/0.7) > s",
    ),
    *("tan(s) > sin(s)/cos(s)", "ifelse(exp(log(s)) - s, 1, 0)", "k %in% c(2:5, 9)"),
)


def _decimals(first: int, step: int, count: int, repeats: int) -> pd.DataFrame:
    """Tenths at even steps, whose mean is the middle one but for rounding."""
    tenths = np.tile(first + step * np.arange(count), repeats)
    return pd.DataFrame({"s": tenths / 10, "k": 1.0 + (first + np.arange(len(tenths))) % 15})


def _thresholds(data: pd.DataFrame, expressions: list[str]) -> Call:
    return {x: lm(f"I({x}) ~ 0", data).residuals.to_numpy() for x in expressions}


_DECIMALS = st.fixed_dictionaries(
    {
        "data": st.builds(
            _decimals,
            st.integers(1, 30_000),
            st.integers(1, 120),
            st.sampled_from([3, 5]),
            st.sampled_from([8, 1, 3, 13]),
        ),
        "expressions": st.lists(st.sampled_from(_THRESHOLDS), min_size=4, max_size=4, unique=True),
    }
)

_COLUMNS = BothSides(
    quietly(_columns),
    in_r("lm_columns"),
    to_reference=lambda call: {name: x for name, x in call.items() if name != "form"},
)
_EXACT = Tolerance(reason="a value on the other side of a threshold is another model")

checks = [
    _COLUMNS.agree("lm/columns", _TABLES, BY_COLUMN, _TWO_OFFSETS, effort=2),
    BothSides(_thresholds, in_r("lm_variables")).agree(
        "lm/thresholds",
        _DECIMALS,
        _EXACT,
        {"data": _decimals(11, 11, 3, 8), "expressions": list(_THRESHOLDS)},
    ),
]
