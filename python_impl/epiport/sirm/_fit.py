"""From a table of cases and deaths to the solved model, by either method."""

from dataclasses import asdict
from typing import Any, Literal

import numpy as np
import pandas as pd

from epiport._engines.blas import ONE_THREAD
from epiport._errors import InputError
from epiport._fitting.reports import set_aside
from epiport._fitting.series import Date, name_days
from epiport._parameters import Array, Parameter, Variant, check_choice, check_variant
from epiport._text.wording import listed
from epiport.sirm._calibration import MOST_KAPPA, calibrate
from epiport.sirm._counts import (
    active_at_start,
    active_range,
    daily_deaths,
    select,
    uncounted,
    without_gaps,
)
from epiport.sirm._equations import Constants, tabulate
from epiport.sirm._presets import PRESETS
from epiport.sirm._rates import LETHALITY
from epiport.sirm._reconstruction import read_rates
from epiport.sirm._result import SirmFit

_CAP = Parameter("cap", "largest contagion rate, per day", above=True)
_ACTIVE = Parameter("active", "persons ill on the first day", above=True)
_NO_DEATHS = "data has no deaths: the cases are fitted alone, and the dead count as recovered"
# A model this far from the counts, as a share of the largest, does not describe them.
_POOR = 0.2


def fit(
    data: pd.DataFrame,
    *,
    population: float | None = None,
    method: Literal["calibrated", "published"] = "calibrated",
    preset: str | None = None,
    start: Date | None = None,
    end: Date | None = None,
    tau: float = 14,
    nu: float | None = None,
    mu: float | None = None,
    active: float | None = None,
    lethality: float | None = None,
    cap: float | None = None,
    variant: Variant = "corrected",
) -> SirmFit:
    """Estimate how the contagion rate, the reproduction number and the lethality changed over time.

    Parameters
    ----------
    data
        A DataFrame with dates, as its index or in a column `date`, the cumulative cases in
        `confirmed` and, optionally, the cumulative `deaths`. It must span at least 8 days. Without
        deaths, the cases are fitted alone and the dead count as recovered.
    population
        The number of inhabitants, P₀. It is needed unless a `preset` gives it.
    method
        `"calibrated"` (the default) fits a contagion rate and a lethality for each week.
        `"published"` reads daily rates off the counts, as the paper's authors did.
    preset
        One of the paper's places: "Brazil", "Paraíba", "Campina Grande", "Sergipe", "Aracaju" or
        "Itabaiana" (the one in Sergipe). It supplies whichever of `population`, `start`, `end`,
        `nu`, `mu` and `cap` are not given. `PRESETS` maps each name to its `Preset`.
    start, end
        The first and last dates to fit, such as "2020-03-18"; by default all the data. Keep the
        earlier rows in `data`, as they tell how many were ill at the start.
    tau
        The mean length of an infection, in days (default 14).
    nu, mu
        The rates of birth and of death from other causes, per day (default 0). See `vital_rates`.
    active
        The persons who are ill on the first day. By default it is estimated. If the counting began
        late, it may exceed the first total, but not under the published method.
    lethality
        A constant chance that an infection ends in death. By default it is estimated over time.
    cap
        The largest contagion rate, per day. Only the published method takes it, and needs it.
    variant
        For the published method, `"corrected"` (the default) follows the way the paper's results
        were made, and `"original"` follows its text.

    Returns
    -------
    SirmFit
        The rates, their intervals and the solved model.

    Raises
    ------
    InputError
        If the data or an argument cannot be used, as when there are more cases than inhabitants.
    SolverError
        If the calibrated method's search does not settle.

    Notes
    -----
    Each of these gives a `DataWarning`:

    - A day without a count. The calibrated method leaves it out, and the published method draws a
      straight line through it.
    - A total that stands still. It is fitted as reported.
    - A correction or a backlog of cases. It stays in the total, and is kept out of the intervals,
      the prediction and the calibrated rates. The deaths are fitted as reported.
    - Data that begin in mid-epidemic. The calibrated method guesses that `tau` days' worth of the
      first fortnight's cases are ill, which sways about a month of rates. If the first total is too
      small to explain the first new cases, it goes by their pace and trend. The published method
      takes every living case as ill, and does not suit such data.
    - A model that misses the cases by over 20% of their total.

    Examples
    --------
    The fit finds the rates of a synthetic epidemic whose contagion drops after three weeks:

    >>> import pandas as pd
    >>> from epiport import sirm
    >>> kappa = pd.Series([0.16] * 21 + [0.05] * 22, pd.date_range("2020-03-01", periods=43))
    >>> data = sirm.solve(kappa, 0.02, {"S": 999_500, "I": 500, "R": 0, "M": 0}, population=1e6)
    >>> fit = sirm.fit(data[["confirmed", "deaths"]], population=1e6)
    >>> fit.series["kappa"].iloc[::7].round(2).tolist()
    [0.16, 0.16, 0.16, 0.05, 0.05, 0.05, 0.05]
    """
    check_choice(method, ("calibrated", "published"), "method")
    check_variant(variant)
    if method == "calibrated" and (cap is not None or variant == "original"):
        given = f"cap={cap!r}" if cap is not None else "variant='original'"
        raise InputError(f"{given} applies only to method='published', got method={method!r}")
    chosen = _settings(preset, population=population, start=start, end=end, nu=nu, mu=mu, cap=cap)
    constants = Constants.checked(chosen["population"], tau, chosen["nu"], chosen["mu"])
    if method == "published":
        cap = _checked_cap(chosen["cap"])
    lethality = None if lethality is None else LETHALITY.check(lethality)

    counts, totals = select(data, chosen["start"], chosen["end"], constants.population, method)
    aside = set_aside(totals)
    history = np.array(totals - aside)
    aside = aside.loc[counts.index] - aside.loc[counts.index[0]]
    confirmed = without_gaps(counts["confirmed"].to_numpy())
    deaths = daily_deaths(counts, confirmed)
    cases_alone = lethality is None and counts["deaths"].isna().all()
    cautions = [_NO_DEATHS] if cases_alone else []
    cautions += _odd_reports(aside, method)

    alive = confirmed[0] - deaths[0]
    ill = active_range(history, len(counts), constants.tau, alive)
    if active is not None:
        active = _checked_active(active, method, confirmed, constants.population)
        first, ill = _first_day(confirmed[0], deaths[0], active, constants), (active, active)
    elif variant == "original":
        first = np.array([constants.population, 1, 0, 0])  # section 4.1
    else:
        active = _active(method, history, len(counts), alive, constants.tau, cautions)
        first = _first_day(confirmed[0], deaths[0], active, constants)
    if method == "published":
        aside *= 0
    elif first[1] > confirmed[0]:  # the model holds cases that were never counted
        aside -= first[1:].sum() - confirmed[0]

    stages = misfit = None
    if cap is None:
        cases, dead = np.array(counts["confirmed"] - aside), counts["deaths"].to_numpy()
        fixed = 0.0 if cases_alone else lethality
        with ONE_THREAD:
            kappa, chances, misfit = calibrate(cases, dead, first, constants, fixed)
        if len(outrun := counts.index[kappa >= MOST_KAPPA]):
            cautions.append(f"the cases outrun the model on {name_days(outrun)}: it lags them")
    else:
        stages = read_rates(confirmed, deaths, constants, cap, lethality, variant)
        stages.index = counts.index
        kappa, chances = stages["kappa"].to_numpy(), stages["lethality"].to_numpy()

    series = tabulate(first, kappa, chances, constants).set_axis(counts.index)
    series["confirmed"] += aside
    if cases_alone:
        series[["deaths", "lethality"]] = np.nan
    if (error := np.sqrt(((series - counts)["confirmed"] ** 2).mean()) / confirmed.max()) > _POOR:
        cautions.append(
            f"the model misses the cases by {error:.0%} of their total: do not rely on its rates"
        )
    return SirmFit(
        method=method,
        pars=asdict(constants),
        init=dict(zip("SIRM", first.tolist(), strict=True)),
        data=counts,
        cautions=tuple(cautions),
        series=series,
        stages=stages,
        misfit=misfit,
        set_aside=aside.rename("set_aside"),
        _totals=totals,
        _ill=ill,
    )


def _settings(preset: str | None, **given: Any) -> dict[str, Any]:
    defaults: dict[str, Any] = {"nu": 0, "mu": 0}
    if preset is not None:
        check_choice(preset, PRESETS, "preset")
        defaults = asdict(PRESETS[preset])
    elif given["population"] is None:
        raise InputError("population is needed: the number of inhabitants, or else a preset")
    return {name: defaults.get(name) if value is None else value for name, value in given.items()}


def _checked_cap(cap: object) -> float:
    if cap is None:
        caps = [preset.cap for preset in PRESETS.values()]
        raise InputError(
            "method='published' needs a preset or a cap on the contagion rate, which the authors "
            f"picked by hand from {min(caps)} to {max(caps)} a day; method='calibrated' needs none"
        )
    return float(_CAP.check(cap))


def _odd_reports(aside: pd.Series, method: str) -> list[str]:
    steps = aside.diff().round()
    if (largest := steps[steps.abs() >= 1].abs().sort_values(ascending=False).index).empty:
        return []
    named = listed((f"{steps[day]:+,.0f} on {day:%Y-%m-%d}" for day in largest), 6)
    kept_out = "the rates and the prediction" if method == "calibrated" else "the prediction"
    return [
        f"some cases are taken as a backlog or a correction, and kept out of {kept_out}, though "
        f"not out of the total: {named}"
    ]


def _checked_active(active: object, method: str, confirmed: Array, population: float) -> float:
    persons: float = _ACTIVE.check(active)
    if method == "published" and persons > confirmed[0]:
        raise InputError(
            f"active must be at most the first day's {confirmed[0]:,.0f} cases under "
            f"method='published', got {active}"
        )
    if persons >= (room := population - np.ptp(confirmed)):
        raise InputError(
            f"active must be under the {room:,.0f} who are not cases later, got {active}"
        )
    return persons


def _active(
    method: str, history: Array, days: int, alive: float, tau: float, cautions: list[str]
) -> float:
    """The persons ill on the first day. At least one is: nobody else could start the epidemic."""
    likely, guessed = active_at_start(history, days, tau)
    if method == "published":
        if likely < alive / 3:
            cautions.append(
                f"the published method takes all {alive:,.0f} living cases of the first day as "
                f"ill, but about {likely:,.0f} were: it suits only the start of an epidemic"
            )
        return max(alive, 1)
    if guessed > likely / 10:
        cautions.append(
            f"the data begin in mid-epidemic: {likely:,.0f} cases are guessed to be active, which "
            "sways the first month's rates; give earlier rows with `start`, or give `active`"
        )
    return max(min(likely, alive + uncounted(history, tau)), 1)


def _first_day(cases: float, dead: float, active: float, constants: Constants) -> Array:
    recovered = max(cases - dead - active, 0)
    return np.array(
        [max(constants.population - active - recovered - dead, 0), active, recovered, dead]
    )
