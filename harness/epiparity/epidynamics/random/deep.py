"""The random models at full length: the help pages' examples."""

from epiparity.epidynamics.random._agreement import agrees
from epiparity.epidynamics.random._inputs import ANY_VALID
from epiport.epidynamics import _random


def _example(model: str) -> dict[str, object]:
    example = dict(getattr(_random, model).example)
    return example | {"init": example["init"]["Y"]} if model == "SISDemogStoch" else example


deep_checks = [
    agrees(model, "help-example", examples=[_example(model)], record=False) for model in ANY_VALID
]
