"""Claims that hold of any model whose table has `time` and a column for each class."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Run = Callable[..., pd.DataFrame]


def conserved(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """The classes sum to the same population at every time."""
    population = run(**inputs).groupby("time").sum().sum(axis=1).to_numpy()
    return population, float(population[0])


def never_negative(run: Run, **inputs: Any) -> tuple[Any, Any]:
    """No class falls below zero."""
    return np.minimum(run(**inputs).drop(columns="time"), 0), 0
