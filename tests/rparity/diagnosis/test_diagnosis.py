import math
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

from rparity import Check, RFunction, Tolerance

_MISTAKES = runpy.run_path(str(Path(__file__).with_name("planted.py")))["MISTAKES"]
CLOSE = Tolerance(rtol=1e-9, atol=1e-9)
vectors = st.fixed_dictionaries({"x": st.lists(st.floats(-99, 99), min_size=3, max_size=9)})
# Where the inputs are only evidence, a list is much quicker than Hypothesis.
_rng = np.random.default_rng(0)
EXAMPLES = [{"x": _rng.uniform(-99, 99, 3 + i % 7).tolist()} for i in range(20)]


def kinds(result):
    return [diagnosis.kind for diagnosis in result.diagnosis]


@pytest.mark.slow
@pytest.mark.parametrize("name", _MISTAKES)
def test_a_planted_mistake_is_named_and_nothing_else_is(name):
    check, true_kinds, words = _MISTAKES[name]
    result = check.run(shrink=False)
    assert result.status == "failed"
    assert kinds(result) == true_kinds
    assert words in " ".join(map(str, result.diagnosis))
    assert [warning for warning in result.warnings if "cause" in warning] == []


def test_a_few_examples_are_not_enough():
    examples = [{"x": [1.0, 2.0, float(n)]} for n in range(4, 8)]
    check = Check("sd", RFunction("stats::sd"), lambda x: np.std(x), examples=examples)
    assert check.run().diagnosis == []


def test_a_rule_that_one_example_breaks_is_not_offered():
    def port(x):
        return 5.0 if x == [1.0, 2.0, 3.0] else 2 * math.fsum(x)

    check = Check("sum", lambda x: math.fsum(x), port, vectors, CLOSE)
    assert kinds(check.run()) == ["factor"]
    check.examples = [{"x": [1.0, 2.0, 3.0]}]
    assert kinds(check.run()) == []


def test_looking_for_a_cause_changes_no_count_and_can_be_turned_off():
    check = _MISTAKES["quantile"].check
    plain, diagnosed = (check.run(shrink=False, remember=False, diagnose=x) for x in (False, True))
    assert (plain.diagnosis, kinds(diagnosed)) == ([], ["option"])
    for field in ("examples", "counterexample", "coverage", "notes", "warnings", "message"):
        assert getattr(plain, field) == getattr(diagnosed, field)


def test_a_replay_is_diagnosed_from_its_recording(record, tmp_path):
    check = _MISTAKES["var"].check
    record(check, tmp_path, examples=20)
    assert kinds(check.run(replay=tmp_path)) == ["factor"]


@pytest.mark.parametrize(
    ("function", "port", "words"),
    [
        ("stats::sd", lambda x: np.std(x), "√((n − 1)/n)"),
        ("stats::quantile", lambda x, probs: np.quantile(x, probs, method="hazen"), "type = 5"),
        ("stats::median", lambda x: np.quantile(x, 0.5, method="higher"), "length of x is even"),
    ],
)
@pytest.mark.usefixtures("shared_harvests")
def test_a_check_with_no_inputs_is_diagnosed_on_made_up_ones(function, port, words):
    check = Check("found", RFunction(function), port, None, CLOSE, explore=True)
    result = check.run(examples=20, shrink=False)
    assert words in " ".join(map(str, result.diagnosis))


def test_an_option_that_has_effects_is_not_tried(tmp_path):
    mark = tmp_path / "written"
    code = f'function(x, save = FALSE) {{ if (save) file.create("{mark}"); sum(x) }}'
    assert not Check("sum", RFunction.inline(code), lambda x: max(x), examples=EXAMPLES).run()
    assert not mark.exists()


@pytest.mark.parametrize(
    ("code", "port", "line", "options"),
    [
        (
            "c(lo = min(x), hi = max(x))",
            lambda x: (min(x), max(x)),
            'names="position"',
            {"names": "position"},
        ),
        (
            "list(lo = min(x), all = x)",
            lambda x: {"a": min(x), "b": x},
            'names="position"',
            {"names": "position"},
        ),
        ("matrix(x)", lambda x: x, 'names="position"', {"names": "position"}),
        (
            "data.frame(a = x, b = -x)",
            lambda x: np.c_[x, np.negative(x)],
            'names="position"',
            {"names": "position"},
        ),
        (
            "c(lo = min(x), hi = max(x))",
            lambda x: pd.Series({"hi": max(x), "lo": min(x)}),
            "from_port=dict",
            {"from_port": dict},
        ),
        (
            "list(lo = min(x), n = 1, hi = max(x))",
            lambda x: {"hi": max(x), "lo": min(x)},
            "lenient=True",
            {"lenient": True},
        ),
        (
            "unname(rbind(x, -x))",
            lambda x: np.c_[x, np.negative(x)],
            "from_port=np.transpose",
            {"from_port": np.transpose},
        ),
        (
            "c(x, -x)",
            lambda x: np.array([x, np.negative(x)]),
            "from_port=np.ravel",
            {"from_port": np.ravel},
        ),
    ],
)
def test_the_line_that_the_message_gives_makes_the_check_pass(code, port, line, options):
    reference = RFunction.inline(f"function(x) {code}")
    assert (
        Check("form", reference, port, examples=EXAMPLES)
        .run()
        .message.endswith(f"check:\n  {line}")
    )
    assert Check("form", reference, port, vectors, **options).run(examples=20)


def test_no_line_is_advised_where_the_values_differ_too():
    reference = RFunction.inline("function(x) c(lo = min(x), hi = max(x))")
    check = Check("form", reference, lambda x: (min(x), x[-1]), examples=EXAMPLES)
    assert "Add to the check" not in check.run().message
    check.names = "position"
    assert "Values differ at result['hi']" in check.run().message


@pytest.mark.parametrize(
    ("code", "port"),
    [
        ("data.frame(S = x, I = -x)", lambda x: pd.DataFrame({"I": x, "S": np.negative(x)})),
        ("c(S = min(x), I = max(x))", lambda x: pd.Series({"I": min(x), "S": max(x)})),
    ],
)
def test_swapped_labels_are_not_advised_away(code, port):
    check = Check("form", RFunction.inline(f"function(x) {code}"), port, examples=EXAMPLES)
    assert check.run().message.endswith("'I' has the values of 'S'. Are the port's labels swapped?")
    check.names = "position"
    assert check.run(examples=3).warnings == ["by position, the port's 'I' was compared with 'S'"]


def test_advice_says_what_it_would_leave_out():
    reference = RFunction.inline("function(x) list(estimate = x[1], ci.lb = 0, ci.ub = 1)")
    port = lambda x: {"estimate": x[0], "lower": -999, "upper": 999}  # noqa: E731
    message = Check("form", reference, port, examples=EXAMPLES).run().message
    assert "Not compared, since the port does not return it: result$ci.lb, result$ci.ub" in message


def test_names_takes_only_its_two_values():
    with pytest.raises(ValueError, match="'name' or 'position'"):
        Check("form", min, min, names=False)
