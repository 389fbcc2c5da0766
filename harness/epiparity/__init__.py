"""The suite: each port paired with its R reference, its inputs and its properties.

``rparity verify epiparity`` runs `checks`; each module below can be run on its own in the same way.
"""

from importlib import import_module
from typing import Any

from epiparity._locations import FIXTURES

RPARITY_RECORDINGS = FIXTURES / "recordings"

_SUITES = ("epidynamics", "streams", "lm", "abreu", "costa", "vasconcelos", "bezerra", "ridenti")


# Built on demand, because `rparity setup` and `epiport fit --verify` import this package too.
def __getattr__(name: str) -> Any:
    if name != "checks":
        raise AttributeError(f"module 'epiparity' has no attribute {name!r}")
    return [check for suite in _SUITES for check in import_module(f"epiparity.{suite}").checks]


def __dir__() -> list[str]:
    return ["RPARITY_RECORDINGS", "checks"]
