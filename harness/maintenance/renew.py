"""Record the stored cases again from an installed EpiDynamics: `python -m` this module."""

import json
import sys
import warnings

import numpy as np
import pandas as pd

from epiparity._kit.locations import FIXTURE_FORMAT, R_SCRIPTS
from epiparity.epidynamics.agreement.sides import original
from epiparity.epidynamics.inputs.recorded import RECORDING, Case, arguments, read_cases
from rparity import RCrash, RError, RFunction, RUnavailable, RWarning

_FIRST_ROWS = 8
_SPREAD_ROWS = 25
_versions = RFunction("versions", source=R_SCRIPTS / "epidynamics_original.R")


def _record(case: Case) -> Case:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RWarning)  # the pairwise model's breakdown is recorded
        table: pd.DataFrame = original(case["model"], fallback=False)(**arguments(case))
    rows = case.get("rows")
    if rows is None or case.get("n_rows") != len(table):
        spread = np.linspace(0, len(table) - 1, _SPREAD_ROWS).astype(int).tolist()
        rows = sorted({*range(min(_FIRST_ROWS, len(table))), *spread})
    values = [
        [None if np.isnan(value) else value for value in row]
        for row in table.to_numpy(dtype=float)[rows].tolist()
    ]
    return {**case, "columns": list(table), "n_rows": len(table), "rows": rows, "values": values}


def main() -> int:
    try:
        versions = _versions()
        cases = [json.dumps(_record(case), allow_nan=False) for case in read_cases()]
    except (RError, RCrash, RUnavailable) as reason:
        print(f"{RECORDING.name} is unchanged: {reason}", file=sys.stderr)
        return 2
    head = f'{{"format": {FIXTURE_FORMAT}, "recorded_with": {json.dumps(versions)}, "cases": [\n'
    draft = RECORDING.with_suffix(".partial")
    try:
        draft.write_text(head + ",\n".join(cases) + "\n]}\n", encoding="utf-8")
        draft.replace(RECORDING)
    finally:
        draft.unlink(missing_ok=True)
    print(f"Recorded {len(cases)} cases from {versions['package']} in {RECORDING}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
