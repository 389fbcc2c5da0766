"""A synthetic country for the worked examples. None of these figures is a measurement."""

import math

REGIONS = {
    "name": ["Capital", "Port", "Valley", "Plateau", "Border", "Island"],
    "population": [3_000_000, 1_200_000, 600_000, 400_000, 150_000, 20_000],
    "latitude": [-10.0, -10.6, -8.4, -12.5, -6.5, -9.0],
    "longitude": [-45.0, -43.4, -47.1, -49.0, -52.0, -38.0],
}

_GROUPS = [*(f"{age}-{age + 4}" for age in range(0, 80, 5)), "80+"]

AGES = {group: [round(480_000 * math.exp(-((k / 13) ** 3)))] for k, group in enumerate(_GROUPS)}


def _contacts(k: int, j: int) -> float:
    """A background, peers (most of all at school) and parents or children, 30 years apart."""
    peers = (4 if 1 <= k <= 3 else 1.5) * math.exp(-((k - j) ** 2))
    family = 0.6 * math.exp(-((abs(k - j) - 6) ** 2) / 2)
    return round((0.5 + peers + family) * AGES[_GROUPS[j]][0] / 480_000, 2)


CONTACTS = {
    "age": _GROUPS,
    **{group: [_contacts(k, j) for k in range(len(_GROUPS))] for j, group in enumerate(_GROUPS)},
}


def _density(row: int, column: int) -> int:
    """Persons per km²: countryside, a city and a town."""
    city = 900 * math.exp(-((row - 2) ** 2 + (column - 2) ** 2) / 2)
    town = 300 * math.exp(-((row - 6) ** 2 + (column - 9) ** 2) / 2)
    return round(20 + city + town)


DENSITY = [[_density(row, column) for column in range(12)] for row in range(9)]
