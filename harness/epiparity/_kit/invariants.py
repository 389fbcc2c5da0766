"""Claims that hold of any model whose table has `time` and a column for each class."""

from typing import Any

import numpy as np

from epiparity._kit.sides import Claim, Run


def conserved(run: Run, **call: Any) -> Claim:
    """The classes sum at every time to the population that the run starts with.

    That is the one in `init`, so that the first row is tested too. Where `init` gives only the
    cases, as for a model with places or ages, it is the sum over all rows of the first time.
    """
    table, init = run(**call), call["init"]
    classes = table.drop(columns="time")
    by_row = classes.sum(axis=1, skipna=False).to_numpy()
    if "N" in init or set(classes) <= set(init):
        return by_row, float(init.get("N") or sum(init.values()))
    population = np.bincount(table["time"].factorize()[0], by_row)
    if np.isnan(population[0]):  # a missing value would match itself
        raise ValueError("a class is missing at the first time")
    return population, float(population[0])


def never_negative(run: Run, **call: Any) -> Claim:
    """No class falls below zero."""
    return np.minimum(run(**call).drop(columns="time"), 0), 0
