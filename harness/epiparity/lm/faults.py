"""Where `epiport.lm` departs from R on purpose. docs/known-differences.md lists these pins."""

from epiparity.lm.agreement import BY_COLUMN, PREDICTIONS, PRINTOUT, RESULTS, SAME_TEXT
from epiparity.lm.inputs import EIGHT, NEW, at_new_rows, weighted_and_not
from epiparity.lm.uses import TABLES

checks = [
    PREDICTIONS.differ(
        "lm/fault/no-coefficients",
        SAME_TEXT,
        at_new_rows("y ~ 0 + offset(z.1)", EIGHT),
        reason="with no coefficient, R gives an interval for each old row, not each new one",
        shows="shape",
        at="8 rows",
    ),
    PREDICTIONS.differ(
        "lm/fault/scaled-offset",
        SAME_TEXT,
        at_new_rows("y ~ x + offset(scale(z.1))", EIGHT),
        reason="R fails to give an interval on new data when the offset is a one-column matrix",
        shows="reference-error",
        at="non-conformable",
    ),
    PREDICTIONS.differ(
        "lm/fault/removed-variable",
        SAME_TEXT,
        at_new_rows("y ~ x + z.1 - z.1", EIGHT, NEW[["x"]]),
        reason="R evaluates even a removed variable on new data; the port does not",
        shows="reference-error",
        at="z.1",
    ),
    PRINTOUT.differ(
        "lm/fault/scaled-response",
        SAME_TEXT,
        {"formula": "scale(y) ~ x", "data": EIGHT[:7]},
        reason="where R lists every residual, it also prints the attributes that scale() set",
        shows="shape",
        at="(23,)",  # lines, which are four more than the port's
    ),
    TABLES.differ(
        "lm/fault/drop-only-term",
        BY_COLUMN,
        {"formula": "y ~ 0 + x + offset(z.1)", "data": EIGHT, "options": {}},
        reason="where drop1 leaves no column, R drops the offset too",
        shows="values",
        at="drop1",
    ),
    RESULTS.differ(
        "lm/fault/all-weights-0",
        SAME_TEXT,
        {"formula": "y ~ x", "data": EIGHT.assign(w=0.0), "weights": "w"},
        reason="R returns a fit whose coefficients are all NA; the port raises",
        shows="port-error",
        at="all 0",
    ),
    *(
        RESULTS.differ(
            f"lm/fault/response-as-term{'-weighted' if call['weights'] else ''}",
            SAME_TEXT,
            call,
            reason="R warns and drops a response that is also a term; the port raises",
            shows="port-error",
            at="on the right side",
        )
        for call in weighted_and_not("y ~ 0 + y")
    ),
]
