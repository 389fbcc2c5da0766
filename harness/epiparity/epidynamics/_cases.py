"""The file of outputs recorded from the EpiDynamics package.

A case holds `model`, `args`, `seed` where the model is random, `columns`, `n_rows`, and `values`
at the 0-based `rows`. In `args`, {from, to, by} is a time grid and a nested list is a matrix, row
by row. In `values`, null is NA.
"""

import json
from typing import Any

import numpy as np

from epiparity._locations import FIXTURES

RECORDING = FIXTURES / "epidynamics-0.3.1.json"
FORMAT = 1

Case = dict[str, Any]


def read_cases() -> list[Case]:
    recording = json.loads(RECORDING.read_text(encoding="utf-8"))
    if recording.get("format") != FORMAT:
        raise ValueError(f"{RECORDING} must have format {FORMAT}, got {recording.get('format')}")
    cases: list[Case] = recording["cases"]
    return cases


def arguments(case: Case) -> dict[str, Any]:
    """The keyword arguments that repeat `case`, for the port and for either R reference."""
    seed = {"seed": case["seed"]} if "seed" in case else {}
    return {**_decode(case["args"]), **seed}


def _decode(value: Any) -> Any:
    if isinstance(value, dict) and value.keys() == {"from", "to", "by"}:
        steps = round((value["to"] - value["from"]) / value["by"])
        return value["from"] + np.arange(steps + 1.0) * value["by"]
    if isinstance(value, dict):
        return {name: _decode(item) for name, item in value.items()}
    if isinstance(value, list) and isinstance(value[0], list):
        return np.array(value, dtype=float)
    return value
