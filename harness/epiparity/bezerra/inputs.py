"""Generated epidemics, fixed ones, and the real counts of the paper's six places.

Births and other deaths go far above any country's, so that they show.
"""

import math
from functools import cache
from itertools import accumulate

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from epiparity._kit.locations import data_file
from epiparity._kit.sides import Call
from epiparity._kit.strategies import zero_or
from epiport import read_cases, sirm

tau = st.floats(2, 30)
vital = zero_or(1e-5, 0.01)
kappa = zero_or(0.01, 1.5)
lethality = zero_or(1e-3, 1)


@st.composite
def constant_rates(draw: st.DrawFn) -> Call:
    I = 10 ** draw(st.floats(-8, -1))
    R, M = draw(zero_or(1e-3, 0.4)), draw(zero_or(1e-3, 0.1))
    rates = {"nu": vital, "mu": vital, "kappa": kappa, "rho": st.floats(0.02, 0.5)}
    step = draw(st.floats(0.5, 10))
    return {
        "pars": draw(st.fixed_dictionaries({**rates, "lam": zero_or(1e-3, 0.1)})),
        "init": {"S": 1 - I - R - M, "I": I, "R": R, "M": M},
        "time": [step * i for i in range(11)],
    }


@st.composite
def daily_rates(draw: st.DrawFn) -> Call:
    days = draw(st.integers(2, 10))
    population = 10 ** draw(st.floats(3, 9))
    I = max(population * 10 ** draw(st.floats(-8, -1)), 1)
    R, M = population * draw(zero_or(1e-3, 0.4)), population * draw(zero_or(1e-3, 0.1))
    return {
        "kappa": draw(st.lists(kappa, min_size=days, max_size=days)),
        "lethality": draw(st.lists(lethality, min_size=days, max_size=days)),
        "init": {"S": population - I - R - M, "I": I, "R": R, "M": M},
        "population": population,
        **draw(st.fixed_dictionaries({"tau": tau, "nu": vital, "mu": vital})),
    }


@st.composite
def bulletins(draw: st.DrawFn, *, longest: int, falls: bool = True, gaps: bool = False) -> Call:
    """Running totals from a village's to a country's, with flat days and perhaps falls and gaps."""
    days = draw(st.integers(8, longest))
    size = draw(st.sampled_from([1, 30, 1000]))

    def totals(first: int, low: int, high: int) -> list[float]:
        new = st.lists(st.integers(low if falls else 0, high), min_size=days - 1, max_size=days - 1)
        return list(accumulate(draw(new), lambda a, b: max(a + size * b, 0.0), initial=1.0 * first))

    confirmed = totals(size * draw(st.integers(1, 100)), -5, 40)
    deaths = list(map(min, totals(draw(st.integers(0, 5)), -1, 2), confirmed))
    population = max(confirmed) * 10 ** draw(st.floats(0.2, 4))
    if gaps:
        for day in draw(st.sets(st.integers(1, days - 2), max_size=4)):
            confirmed[day] = math.nan
        for day in draw(st.sets(st.integers(0, days - 1), max_size=4)):
            deaths[day] = math.nan
        most = max(count for count in confirmed if not math.isnan(count))
        deaths = [min(count, most) for count in deaths]
    return {
        "confirmed": confirmed,
        "deaths": deaths,
        "population": population,
        "tau": draw(tau),
        "mu": draw(vital),
    }


cap = st.floats(0.05, 2)
reading = {
    "cap": cap,
    "lethality": st.none() | st.none() | lethality,
    "variant": st.sampled_from(["corrected", "original"]),
}

# One day of contagion in a quiet month, which a solver that takes long steps would not see.
ONE_BAD_DAY = {
    "kappa": [0.0] * 20 + [3.0] + [0.0] * 9,
    "lethality": 0.02,
    "init": {"S": 999_990, "I": 10, "R": 0, "M": 0},
    "population": 1e6,
}
# Invented counts, with a missed bulletin, a flat day and a correction.
THREE_WEEKS = {
    "confirmed": [
        *(12, 15, 21, 26, 26, 41, 50, 62, np.nan, 88, 101),
        *(117, 115, 142, 158, 169, 183, 190, 204, 211, 222, 229),
    ],
    "deaths": [0, 0, 0, 0, 0, 1, 1, 1, np.nan, 2, 2, 3, 3, 3, 5, 5, 6, 8, 8, 9, 9, 11],
    "population": 2000,
    "nu": 4e-3,
    "mu": 2e-3,
}
# Cases fall and then rise. Letting the one ill person recover is a local minimum of the misfit.
LATE_RISE = {
    "confirmed": [49e3] * 7 + [48e3] * 11 + [49e3] * 10 + [51e3],
    "deaths": [0.0] * 18 + [1e3] * 10 + [3e3],
    "population": 80_000,
    "tau": 2,
}
# A contagion rate of 0 fits these best, but a slowly growing epidemic is a second minimum.
TWO_MINIMA = {
    "confirmed": [1590.0, 1590, 1560, 1560, 1530, 1530, 1530, 1560],
    "deaths": [0.0] * 8,
    "population": 15_900,
    "tau": 2,
    "mu": 3 / 512,
    "nu": 1 / 128,
}
# From the port's first guess the ill die out, at a misfit of 543 where 442 can be had.
LEVELLING_OFF = {
    "confirmed": [5000.0] + [4800.0] * 3 + [4600.0] * 3 + [4500.0] + [4600.0] * 7,
    "deaths": [0.0] * 15,
    "population": 1e5,
    "tau": 2,
    "mu": 0.008,
}
EVERY_PLACE = [{"place": place} for place in sirm.PRESETS]


@cache
def counts(place: str) -> pd.DataFrame:
    """All the cases and deaths of one of the presets."""
    path = data_file("cases/datahub_brazil_places.csv")
    return read_cases(path, place=sirm.PRESETS[place].code or place)
