"""SIRM's weekly R(t) beside that of R's EpiEstim, under two serial intervals."""

import numpy as np
import pandas as pd

from epiparity._kit.sides import quietly
from epiport import sirm
from maintenance.backtest.places import cases_of
from rparity import RFunction

_TAU, _WEEK = 14, 7
_FEWEST_CASES = 100
# The mean and standard deviation, in days. SIRM's own is exponential, with the mean τ.
SERIAL_INTERVALS = {"as in SIRM": (_TAU, _TAU), "short": (4.7, 2.9)}

_estimate = RFunction.inline(
    """function(new, opening, mean, sd) {
      config <- EpiEstim::make_config(
        list(t_start = opening, t_end = opening + 6, mean_si = mean, std_si = sd))
      R <- suppressWarnings(EpiEstim::estimate_R(new, "parametric_si", config = config))$R
      setNames(R[c("Mean(R)", "Quantile.0.025(R)", "Quantile.0.975(R)")], c("r", "low", "high"))
    }""",
    requires=["EpiEstim"],
    timeout=600,
)


def weeks(place: str) -> pd.DataFrame:
    """Both estimates for each serial interval and each week of 100 cases, after the first four."""
    cases, population = cases_of(place)
    total = cases["confirmed"].to_numpy()
    first = np.arange(4 * _WEEK, len(total) - 2 * _WEEK, _WEEK)
    first = first[total[first + _WEEK] - total[first] >= _FEWEST_CASES]
    new = np.maximum(np.diff(total, prepend=0), 0)  # EpiEstim refuses a fall
    theirs: dict[str, pd.DataFrame] = {
        # The cases of the day after `first`, counted from 1, open the week.
        name: _estimate(new=new, opening=first + 2, mean=mean, sd=sd).reset_index(drop=True)
        for name, (mean, sd) in SERIAL_INTERVALS.items()
    }
    fit = quietly(sirm.fit)(cases, population=population, tau=_TAU)
    ours: pd.DataFrame = (
        fit.intervals.join(fit.series["r_t"]).iloc[first + _WEEK // 2].reset_index()
    )
    return pd.concat([ours.join(x).assign(serial=name) for name, x in theirs.items()])


def comparison(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each serial interval. The differences and the ratios of widths are medians."""
    rows = {
        name: {
            "weeks": len(x),
            "difference": (x["r_t"] / x["r"] - 1).abs().median(),
            "same side of 1": ((x["r_t"] > 1) == (x["r"] > 1)).mean(),
            "inside ours": x["r"].between(x["r_t_low"], x["r_t_high"]).mean(),
            "our width / theirs": (
                (x["r_t_high"] - x["r_t_low"]) / (x["high"] - x["low"])
            ).median(),
        }
        for name, x in table.groupby("serial")
    }
    return pd.DataFrame.from_dict(rows, orient="index")
