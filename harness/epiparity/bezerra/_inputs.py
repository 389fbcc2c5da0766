"""Generated epidemics. Births and other deaths go far above any country's, so that they show."""

import math
from itertools import accumulate
from typing import Any

from hypothesis import strategies as st


def between(low: float, high: float) -> st.SearchStrategy[float]:
    """Zero, or a number large enough to matter."""
    return st.floats(low, high) | st.just(0.0)


tau = st.floats(2, 30)
vital = between(1e-5, 0.01)
kappa = between(0.01, 1.5)
lethality = between(1e-3, 1)


@st.composite
def constant_rates(draw: st.DrawFn) -> dict[str, Any]:
    I = 10 ** draw(st.floats(-8, -1))
    R, M = draw(between(1e-3, 0.4)), draw(between(1e-3, 0.1))
    rates = {"nu": vital, "mu": vital, "kappa": kappa, "rho": st.floats(0.02, 0.5)}
    step = draw(st.floats(0.5, 10))
    return {
        "pars": draw(st.fixed_dictionaries({**rates, "lam": between(1e-3, 0.1)})),
        "init": {"S": 1 - I - R - M, "I": I, "R": R, "M": M},
        "time": [step * i for i in range(11)],
    }


@st.composite
def daily_rates(draw: st.DrawFn) -> dict[str, Any]:
    days = draw(st.integers(2, 10))
    population = 10 ** draw(st.floats(3, 9))
    I = max(population * 10 ** draw(st.floats(-8, -1)), 1)
    R, M = population * draw(between(1e-3, 0.4)), population * draw(between(1e-3, 0.1))
    return {
        "kappa": draw(st.lists(kappa, min_size=days, max_size=days)),
        "lethality": draw(st.lists(lethality, min_size=days, max_size=days)),
        "init": {"S": population - I - R - M, "I": I, "R": R, "M": M},
        "population": population,
        **draw(st.fixed_dictionaries({"tau": tau, "nu": vital, "mu": vital})),
    }


@st.composite
def bulletins(
    draw: st.DrawFn, *, longest: int, falls: bool = True, gaps: bool = False
) -> dict[str, Any]:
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


def with_options(
    inputs: st.SearchStrategy[dict[str, Any]], **options: st.SearchStrategy[Any]
) -> st.SearchStrategy[dict[str, Any]]:
    return st.builds(lambda a, b: a | b, inputs, st.fixed_dictionaries(options))


cap = st.floats(0.05, 2)
reading = {
    "cap": cap,
    "lethality": st.none() | st.none() | lethality,
    "variant": st.sampled_from(["corrected", "original"]),
}
