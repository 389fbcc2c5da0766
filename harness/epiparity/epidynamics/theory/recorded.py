"""The port and our R version of each model, both held to the original's recorded outputs."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from epiparity._kit.sides import BothSides, Call, Claim, Run
from epiparity.epidynamics.agreement.builds import skips_na
from epiparity.epidynamics.agreement.sides import our_version, port
from epiparity.epidynamics.inputs.recorded import Case, arguments, read_cases
from rparity import Property, Tolerance

_AS_RECORDED = Tolerance(
    rtol=1e-7,
    relative_to="column",
    reason="the same solver steps or the same draws, so only rounding differs",
)


def _as_if_by_debian(call: Call) -> Call:
    """The recording's build of deSolve left X uncontrolled, which another has to be told to do."""
    return call | {"atol": [1e300, 1e-6, 1e-6]} if skips_na() else call


def _check(name: str, case: Case) -> Property:
    model = case["model"]
    table = pd.DataFrame(case["values"], columns=case["columns"], dtype=float)
    # Where the original broke down, its finite rows are held to; faults.py pins the rest.
    finite = table.notna().all(axis=1)
    rows = [row for row, kept in zip(case["rows"], finite, strict=True) if kept]
    recorded = {"table": table[finite]} | ({"n_rows": case["n_rows"]} if finite.all() else {})

    def matches(run: Run, **inputs: Any) -> Claim:
        results = run(**inputs)
        kept = results.reset_index(drop=True).reindex(rows).reset_index(drop=True)
        observed = {"table": kept, "n_rows": len(results)}
        return {name: observed[name] for name in recorded}, recorded

    hook = _as_if_by_debian if model == "SISPairwiseApprox" else None
    sides = BothSides(port(model), our_version(model), to_reference=hook)
    return sides.give(name, matches, _AS_RECORDED, arguments(case), basis="recorded")


def _checks() -> Iterator[Property]:
    seen: Counter[str] = Counter()
    for case in read_cases():
        model = case["model"]
        seen[model] += 1
        suffix = "" if seen[model] == 1 else f"-{seen[model]}"
        yield _check(f"epidynamics/{model}/recorded{suffix}", case)


checks = list(_checks())
