"""The suite: each port paired with its R reference, its inputs and its properties.

``rparity verify epiparity`` runs `checks`; a source's package, or a part of it, runs the same way.
Each has these parts, where it has anything to put in them, and a part imports only earlier ones:

inputs      generated calls, fixed ones and the source's printed figures
agreement   the port beside its R reference, and the checks that they agree
theory      what must hold of both: invariants, closed forms, printed figures
faults      where the source is wrong, each pinned to an example
deep        slow checks, which only `epiparity.deep` runs
"""

from importlib import import_module
from typing import Any

from epiparity._kit.locations import RECORDINGS

RPARITY_RECORDINGS = RECORDINGS

_SUITES = (
    "epidynamics",
    "streams",
    "solver",
    "fitting",
    "lm",
    "abreu",
    "costa",
    "vasconcelos",
    "bezerra",
    "ridenti",
)


# Built on demand, because `rparity setup` and `epiport fit --verify` import this package too.
def __getattr__(name: str) -> Any:
    if name != "checks":
        raise AttributeError(f"module 'epiparity' has no attribute {name!r}")
    return [check for suite in _SUITES for check in import_module(f"epiparity.{suite}").checks]


def __dir__() -> list[str]:
    return ["RPARITY_RECORDINGS", "checks"]
