"""Why a mutant that no check caught is harmless, if it is."""

import copy
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from maintenance.mutants._operators import Mutant, name_of
from rparity import Check, Tolerance

_ROUNDING = Tolerance(rtol=1e-12, relative_to="column", reason="another order of arithmetic")

_REGROUPED = "overlap @ C @ (members / np.where(sizes > 0, sizes, np.inf))"
# Mutants that change an equation's value but no result of a model: (equation, change) -> why.
_EXPLAINED = {
    ("epidynamics._groups._two_ages", "muA  <->  nu"): "the model sets the births, nu, to muA",
    (
        "regional._contacts._regroup",
        f"{_REGROUPED}  ->  {_REGROUPED} * 1.0001",
    ): "the matrix is then divided by its largest eigenvalue, so its scale has no effect",
}


def explanation(mutant: Mutant, calls: Sequence[dict[str, Any]]) -> str | None:
    if reason := _EXPLAINED.get((name_of(mutant.equation), mutant.change)):
        return reason
    # Scrambled too, or a term that the checks always leave at zero would pass for harmless.
    random = np.random.default_rng(0)
    examples = [*calls, *(_scrambled(call, random) for call in calls)]

    def original(**arguments: Any) -> Any:
        return mutant.equation(**copy.deepcopy(arguments))

    def mutated(**arguments: Any) -> Any:
        with mutant.in_force():
            return original(**arguments)

    with warnings.catch_warnings(action="ignore"):
        check = Check("same", original, mutated, tolerance=_ROUNDING, examples=examples)
        same = check.run(diagnose=False)
    return f"equivalent: the same value on {same.examples} sets of arguments" if same else None


def _scrambled(value: Any, random: np.random.Generator) -> Any:
    if isinstance(value, dict):
        return {name: _scrambled(item, random) for name, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_scrambled(item, random) for item in value)
    if isinstance(value, float | np.ndarray) and np.asarray(value).dtype.kind == "f":
        return random.uniform(0.1, 0.9, np.shape(value) or None)
    return value
