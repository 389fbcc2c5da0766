"""A run's peak, final size and deaths, for any model that `epiport run` knows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid

from epiport._engines.interruptions import StateLayout
from epiport._engines.interruptions._plan import check_plan
from epiport._engines.peaks import has_passed
from epiport._errors import InputError
from epiport._plots.labels import Labels
from epiport.modelling import Model, Solution
from epiport.modelling._catalogue import models_by_module
from epiport.modelling._model import labels_of
from epiport.regional import RegionalSolution

_OVER = 0.01  # of the peak: with more than this still infectious, the epidemic goes on
_COARSE = 0.8  # of the peak: if a neighbouring row is lower, the true peak may be well above it

_VITAL_RATES = ("mu", "nu", "muC", "muA", "muH", "vH", "Lambda")
_BIRTHS = "births or deaths change the number of susceptibles"
_REINFECTION = "a person can be infected more than once"
_NOISE = "the noise can take infections back"


class Outcome(NamedTuple):
    """`totals` has the time and each class, summed over its groups. NaN stands for no value."""

    totals: pd.DataFrame
    infectious: "pd.Series[float]"
    peak: float
    peak_day: float
    final_size: float
    deaths: float
    notes: list[str]


@dataclass(frozen=True)
class _SolvedRun:
    """A solution's rows, and its `events` as the command takes them: a table, or None."""

    solution: Solution
    labels: Labels
    totals: pd.DataFrame
    events: object

    def rise(self, *names: str) -> float:
        """How much the classes grew by the model's equations, leaving out what events did."""
        values = self.totals[list(names)].sum(axis=1)
        return float(values.iloc[-1] - values.iloc[0] - self._jumps(names))

    def person_days(self, *names: str) -> float:
        return float(trapezoid(self.totals[list(names)].sum(axis=1), self.totals["time"]))

    def _jumps(self, names: tuple[str, ...]) -> float:
        if self.events is None:
            return 0.0
        table = self.solution.results.set_index("time")
        columns = list(table.columns)
        counted = [self.labels.state_of(column) in names for column in columns]
        layout = StateLayout(
            columns=columns, places={}, numbered=columns, never_negative=(), members=False
        )
        total = 0.0
        for time, acts in check_plan(self.events, None, layout, {}).timed.items():
            if table.index[0] <= time < table.index[-1]:
                # Each event has a row, which shows the state before it.
                before = after = table.to_numpy()[np.abs(table.index.to_numpy() - time).argmin()]
                for act in acts:
                    after = act(after)
                total += (after - before)[counted].sum()
        return total


def _of_isolation(run: _SolvedRun) -> tuple[float, float]:
    return 0.0 - run.rise("S"), run.rise("O")


def _of_logistic(run: _SolvedRun) -> tuple[float, float]:
    return run.totals["cases"].iloc[-1], run.totals["deaths"].iloc[-1]


def _of_sirm(run: _SolvedRun) -> tuple[float, float]:
    other_deaths = run.solution.pars["mu"] * run.person_days("I", "R")
    return run.rise("I", "R", "M") + other_deaths, run.rise("M")


def _of_ridenti(run: _SolvedRun) -> tuple[float, float]:
    if isinstance(run.solution, RegionalSolution):
        total = run.solution.summary().iloc[0]
        return total["infections"], total["deaths"]
    pars, infected = run.solution.pars, [name for name in "EIR" if name in run.totals]
    days_ill = run.person_days("I")
    if pars["gamma"]:  # R has added them up more exactly than a few rows can
        days_ill = (run.rise("R") + pars["mu_eq"] * run.person_days("R")) / pars["gamma"]
    deaths = pars["mu_cov"] * days_ill
    return run.rise(*infected) + deaths + pars["mu_eq"] * run.person_days(*infected), deaths


class _ClassRoles(NamedTuple):
    """Which classes are infectious, and how the final size is found.

    It is the fall in the `susceptible`, unless a `toll` gives it and the deaths, or there is a
    reason `why_none`. Of the names listed, those that the model has are used.
    """

    infectious: tuple[str, ...] = ("I", "Y")
    susceptible: tuple[str, ...] = ("S", "X")
    toll: Callable[[_SolvedRun], tuple[float, float]] | None = None
    why_none: str = ""


_ROLES = {
    **dict.fromkeys(
        ["SIS", "SISnRiskGroups", "SISDemogStoch", "SISPairwiseApprox"],
        _ClassRoles(why_none=_REINFECTION),
    ),
    "SIS2RiskGroups": _ClassRoles(("IH", "IL"), why_none=_REINFECTION),
    "SIRPartialImmunity": _ClassRoles(("NIS", "NRI", "NSI", "NIR"), why_none=_REINFECTION),
    "MultiStrainPartialImmunity": _ClassRoles(("L",), why_none=_REINFECTION),
    "SISinusoidalTransmBrith": _ClassRoles(why_none=_BIRTHS),
    "SIRSinusoidalBirth": _ClassRoles(why_none=_BIRTHS),
    **dict.fromkeys(["SIRAdditiveNoise", "SIRScaledAdditiveNoise"], _ClassRoles(why_none=_NOISE)),
    **dict.fromkeys(["sir2AgeClasses", "SIR2Stages"], _ClassRoles(("IC", "IA"), ("SC", "SA"))),
    "SIRVector": _ClassRoles(("YH",), ("XH",)),
    "SIRIsolation": _ClassRoles(toll=_of_isolation),
    "logistic": _ClassRoles(("daily_cases",), toll=_of_logistic),
    "SIRM": _ClassRoles(toll=_of_sirm),
    **dict.fromkeys(
        [model.name for model in models_by_module()["regional"]], _ClassRoles(toll=_of_ridenti)
    ),
}


def measure(model: Model, solution: Solution, events: object = None) -> Outcome:
    roles = _ROLES.get(model.name, _ClassRoles())
    labels = labels_of(model)
    run = _SolvedRun(solution, labels, _totals(solution, labels), events)
    infectious = _infectious(model, run, roles)
    peak, peak_day, notes = _peak(run.totals["time"], infectious, labels.steps)
    renewed = any(np.any(solution.pars.get(name, 0)) for name in _VITAL_RATES)
    susceptible = [name for name in roles.susceptible if name in run.totals]
    final_size = deaths = math.nan
    if roles.toll:
        final_size, deaths = roles.toll(run)
        if renewed:
            notes.append("Births could bring the epidemic back: final_size is for this run only.")
    elif roles.why_none or renewed or not susceptible:
        reason = roles.why_none or (_BIRTHS if renewed else "the model has no class S or X")
        notes.append(f"There is no final size, because {reason}.")
    else:
        final_size = 0.0 - run.rise(*susceptible)
    if not math.isnan(final_size) and infectious.iloc[-1] > _OVER * peak:
        notes.append("The epidemic is not over when the run ends: final_size is the count so far.")
    return Outcome(run.totals, infectious, peak, peak_day, final_size, deaths, notes)


def _totals(solution: Solution, labels: Labels) -> pd.DataFrame:
    table = solution.results
    if "time" not in table:
        raise InputError(
            f"a list for {table.columns[0]} gives a bifurcation table, which has no peak to "
            f"compare; repeat --set {table.columns[0]}=VALUE with one number each"
        )
    if isinstance(solution, RegionalSolution):
        return table.groupby("time")[list(solution.init)].sum().reset_index()
    table = table[np.isfinite(table["time"])]  # an original variant may add a row at infinity
    states = [labels.state_of(column) for column in table.columns]
    totals: pd.DataFrame = table.T.groupby(np.array(states), sort=False).sum().T
    return totals


def _infectious(model: Model, run: _SolvedRun, roles: _ClassRoles) -> "pd.Series[float]":
    if model.name == "SEIRnStages":  # the first m stages are latent
        first, last = run.solution.pars["m"] + 1, run.solution.pars["n"]
        stages = run.solution.results.loc[:, f"I{first}" : f"I{last}"]
        return stages.sum(axis=1).rename("infectious stages")
    if not (names := [name for name in roles.infectious if name in run.totals]):
        raise InputError(f"{model.name} has no class I or Y, so its runs have no peak to compare")
    return run.totals[names].sum(axis=1).rename(" + ".join(names))


def _peak(time: Any, infectious: Any, whole: bool) -> tuple[float, float, list[str]]:
    """The highest value, its time if it is a peak, and what the reader should know of it."""
    values = infectious.to_numpy()
    row = int(values.argmax())
    highest, notes = values[row], []
    if highest <= 0:
        return 0.0, math.nan, ["Nobody is ever infectious."]
    if not has_passed(highest, values[-1]):
        return highest, math.nan, ["There is no peak day: the curve is highest when the run ends."]
    if row == 0:
        notes = ["The curve is highest at the start."]
    elif not whole and min(values[row - 1], values[row + 1]) < _COARSE * highest:
        notes = ["The curve changes fast near its peak: a smaller step in --time would place it."]
    return highest, time.iloc[row], notes
