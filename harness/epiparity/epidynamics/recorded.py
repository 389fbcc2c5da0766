"""The port and our R version of each model, both held to the original's recorded outputs."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from epiparity.epidynamics._cases import Case, arguments, read_cases
from epiparity.epidynamics._references import our_version
from epiport import epidynamics
from rparity import Property, Tolerance

AS_RECORDED = Tolerance(
    rtol=1e-7,
    relative_to="column",
    reason="the same solver steps or the same draws, so only rounding differs",
)
EXACT = Tolerance(reason="a count of rows")


def _check(name: str, case: Case) -> Property:
    model = case["model"]
    table = pd.DataFrame(case["values"], columns=case["columns"], dtype=float)
    recorded = {"n_rows": case["n_rows"], "table": table}

    def matches(run: Callable[..., pd.DataFrame], **inputs: Any) -> tuple[Any, Any]:
        results = run(**inputs)
        kept = results.reset_index(drop=True).reindex(case["rows"]).reset_index(drop=True)
        return {"n_rows": len(results), "table": kept}, recorded

    return Property(
        name,
        matches,
        tolerance={"n_rows": EXACT, "*": AS_RECORDED},
        port=lambda **inputs: getattr(epidynamics, model)(**inputs).results,
        reference=our_version(model),
        basis="recorded",
        examples=[arguments(case)],
    )


def _checks() -> Iterator[Property]:
    seen: Counter[str] = Counter()
    for case in read_cases():
        model = case["model"]
        seen[model] += 1
        suffix = "" if seen[model] == 1 else f"-{seen[model]}"
        yield _check(f"epidynamics/{model}/recorded{suffix}", case)


checks = list(_checks())
