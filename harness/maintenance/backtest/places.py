"""The places of the backtest, in two halves.

The countries in alphabetical order, and Brazil's states and cities in the order of their IBGE
codes, were dealt to the halves in turn before any prediction was scored. Settings may be chosen
on `tuning` only. The targets and the documented figures are for `test`.
"""

from functools import cache

import pandas as pd

from epiparity._kit.locations import data_file
from epiport import read_cases

# Rough populations, in millions. A prediction uses one only as a limit on the cases.
COUNTRIES = {
    "Argentina": 45,
    "Australia": 26,
    "Brazil": 213,
    "France": 68,
    "Germany": 83,
    "India": 1380,
    "Italy": 60,
    "Japan": 126,
    "Korea, South": 52,
    "New Zealand": 5,
    "Niger": 24,
    "Nigeria": 206,
    "Portugal": 10,
    "Spain": 47,
    "US": 331,
}
_IN_BRAZIL = {
    "Paraíba": "25",
    "Campina Grande": "2504009",
    "Itabaiana, PB": "2506905",
    "Remígio": "2512705",
    "Pernambuco": "26",
    "Sergipe": "28",
    "Aracaju": "2800308",
    "Itabaiana, SE": "2802908",
}
HALVES = {
    half: [*COUNTRIES][first::2] + [*_IN_BRAZIL][first::2]
    for first, half in enumerate(["tuning", "test"])
}


@cache
def cases_of(place: str) -> tuple[pd.DataFrame, float]:
    """A place's cumulative cases from its first one, and its population."""
    if place in COUNTRIES:
        cases = read_cases(data_file("cases/time_series_covid19_confirmed_global.csv"), place=place)
        population = 1e6 * COUNTRIES[place]
    else:
        cases = read_cases(data_file("cases/datahub_brazil_places.csv"), place=_IN_BRAZIL[place])
        population = cases.attrs["population"]
    return cases.loc[cases["confirmed"].gt(0).idxmax() :, ["confirmed"]], population
