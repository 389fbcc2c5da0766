"""Logistic cases, du/dt = u·(a − b·u), and their deaths, dv/dt = k₀·exp(−decay·t)·u.

Source: Costa, Modelo matemático para previsão da curva epidemiológica de COVID-19 no Brasil.
Time is in days and counts are cumulative persons. Equation numbers are the paper's.

The curves take any finite arguments from 0 up, including b = 0 and u₀ ≥ a/b. With b = 0 they have
no bound, and a value past the largest float is `inf`.
"""

from epiport.logistic._curves import (
    Peak,
    cases,
    daily_cases,
    daily_deaths,
    deaths,
    final_cases,
    final_deaths,
    peak_cases,
    peak_deaths,
)
from epiport.logistic._declaration import logistic
from epiport.logistic._fit import fit
from epiport.logistic._result import LogisticFit

__all__ = [
    "LogisticFit",
    "Peak",
    "cases",
    "daily_cases",
    "daily_deaths",
    "deaths",
    "final_cases",
    "final_deaths",
    "fit",
    "logistic",
    "peak_cases",
    "peak_deaths",
]
