"""NIST's Statistical Reference Datasets for linear least squares, certified to 15 digits."""

import re
from typing import Any

import numpy as np
import pandas as pd

from epiparity._locations import data_file, without_data
from epiparity.lm._agreement import in_r, results
from rparity import Check, Tolerance

_FORMULAS = {
    "Norris": "y ~ x",
    "Pontius": "y ~ x + I(x^2)",
    "NoInt1": "y ~ 0 + x",
    "NoInt2": "y ~ 0 + x",
    "Longley": "y ~ .",
    **{f"Wampler{i}": "y ~ poly(x, 5, raw = TRUE)" for i in range(1, 6)},
    "Filip": "y ~ poly(x, 10, raw = TRUE)",
}
_FIRST_DATA_LINE = 60


def read_dataset(name: str) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The observations of a NIST file, linear or not, and its certified values."""
    path = data_file(f"nist/{name}.dat")
    assert path is not None
    lines = path.read_text().splitlines()
    header = "\n".join(lines[:_FIRST_DATA_LINE])
    rows = [list(map(float, line.split())) for line in lines[_FIRST_DATA_LINE:] if line.strip()]
    pairs = re.findall(r"^ *[Bb]\d+ .*?(\S+) +(\S+) *$", header, re.MULTILINE)
    (sigma,) = re.findall(r"Standard Deviation:? +(\d\S*)", header)
    coefficients, std_errors = np.array(pairs, dtype=float).T
    certified = {"coefficients": coefficients, "std_errors": std_errors, "sigma": float(sigma)}
    for r_squared in re.findall(r"R-Squared +(\S+)", header):
        certified["r_squared"] = float(r_squared)
    return pd.DataFrame(rows, columns=lines[_FIRST_DATA_LINE - 1].split()[1:]), certified


def correct_digits(found: dict[str, Any], certified: dict[str, Any]) -> dict[str, float]:
    """For each quantity, the log relative error of its worst element; absolute where it is 0."""
    digits = {}
    for name, truth in certified.items():
        error = np.abs(found[name] - truth) / np.where(truth, np.abs(truth), 1)
        digits[name] = float(-np.log10(max(np.max(error), 1e-15)))
    return digits


def _model(dataset: str) -> dict[str, Any]:
    return {"formula": _FORMULAS[dataset], "data": read_dataset(dataset)[0]}


def _digits_check(dataset: str) -> Check:
    def errors(found: dict[str, Any]) -> dict[str, float]:
        digits = correct_digits(found, read_dataset(dataset)[1])
        return {name: 10**-count for name, count in digits.items()}

    return Check(
        f"lm/nist/{dataset}",
        in_r("lm_results"),
        lambda dataset: results(**_model(dataset)),
        tolerance=Tolerance(
            rtol=9, reason="an error up to ten times R's is R's correct digits, less one"
        ),
        examples=[{"dataset": dataset}],
        to_reference=lambda inputs: _model(**inputs),
        from_reference=errors,
        from_port=errors,
        skip=without_data(),
        record=False,
    )


_filip = Check(
    "lm/nist/Filip",
    in_r("lm_results"),
    lambda dataset: results(**_model(dataset)),
    tolerance=Tolerance(
        rtol=1e-4,
        relative_to="column",
        reason="both drop x^10, so NIST's values do not apply; what is left is conditioned at 1e9",
    ),
    examples=[{"dataset": "Filip"}],
    to_reference=lambda inputs: _model(**inputs),
    skip=without_data(),
    record=False,
)

checks = [*(_digits_check(name) for name in _FORMULAS if name != "Filip"), _filip]
