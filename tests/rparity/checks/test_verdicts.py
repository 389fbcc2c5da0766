"""The rules that make a green check mean something."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st

from rparity import (
    Check,
    Distribution,
    KnownDifference,
    Property,
    RFunction,
    RUnavailable,
    Tolerance,
)

X = st.fixed_dictionaries({"x": st.integers(-1000, 1000)})


def refuse(x):
    raise ValueError("no")


def test_a_right_port_passes_on_the_examples_asked_for(r):
    result = Check("c", r("2 * x"), lambda x: 2 * x, X, examples=[{"x": 5}]).run(examples=30)
    assert (result.passed, result.examples, result.counterexample) == (True, 31, None)
    assert result.reference == "r_scripts"


def test_a_failure_is_shrunk_and_explained(r):
    port = lambda x: 2 * x + (x >= 17)  # noqa: E731
    result = Check("c", r("2 * x"), port, X, Tolerance(atol=0.25, reason="why")).run(diagnose=False)
    assert not result
    assert (result.counterexample, result.worst) == ({"x": 17}, 4)
    for part in ("reference  34.0", "port       35.0", "4 times", "0.25 (why)", "x = 17", "seed=0"):
        assert part in str(result)


def test_the_seed_alone_decides_the_inputs(tmp_path, monkeypatch):
    def drawn(seed):
        seen = []
        Check("c", lambda x: x, lambda x: seen.append(x) or x, X).run(200, seed)
        return seen

    before = drawn(1)
    (tmp_path / "full_of_literals.py").write_text(f"N = {list(range(101, 900))}")
    monkeypatch.syspath_prepend(tmp_path)
    __import__("full_of_literals")
    assert drawn(1) == before != drawn(2)


def test_a_counterexample_is_tried_first_until_it_passes(r):
    reference, seen = r("x"), []

    def check(bug):
        return Check("c", reference, lambda x: seen.append(x) or x + (bug and x >= 321), X)

    assert check(True).run(diagnose=False).counterexample == {"x": 321}
    assert check(True).run(examples=1, seed=5, diagnose=False).counterexample == {"x": 321}
    seen.clear()
    assert check(False).run(examples=1).examples == 2
    assert seen[0] == 321
    assert check(False).run(examples=1).examples == 1


@pytest.mark.parametrize(
    ("code", "port", "message"),
    [
        ("stop('bad x')", lambda x: 1, "reference refused, but the port answered.\n  R: bad x"),
        ("x", refuse, "port raised ValueError: no (test_verdicts.py, line"),
        ("x", lambda x: sys.exit(), "port raised SystemExit"),
        ("stop('bad x')", lambda x: np.typo, "port raised AttributeError"),
        ("stop('bad x')", refuse, "Nothing was compared"),
        ("NULL", lambda x: None, "Nothing was compared: every result was empty"),
        ("x", lambda x: assume(False), "Nothing was compared"),
        ("quit()", refuse, "R quit"),
        ("sum", lambda x: x, "result is of class function"),
        ("c(a = x)", lambda x: x, "names differ"),
    ],
)
def test_ways_to_fail(r, code, port, message):
    result = Check("c", r(code), port, X).run(examples=5, diagnose=False)
    assert result.status == "failed"
    assert message in result.message


def test_a_check_without_inputs_fails(r):
    assert "Nothing was compared" in Check("c", r("x"), lambda x: x).run().message


def test_refusals_on_both_sides_are_agreement_but_not_counted(r):
    check = Check("c", r("if (x < 0) stop() else x"), lambda x: refuse(x) if x < 0 else x, X)
    result = check.run(examples=30)
    assert (result.passed, result.examples) == (True, 30)
    assert result.refused > 0


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (st.fixed_dictionaries({"typo": st.integers()}), "unexpected keyword argument 'typo'"),
        (X.filter(lambda _: False), "every generated one was discarded"),
        (X.map(lambda _: 1 / 0), "The inputs raised ZeroDivisionError"),
    ],
)
def test_a_fixed_example_does_not_cover_for_a_broken_strategy(r, inputs, message):
    result = Check("c", r("x"), lambda x: 1, inputs, examples=[{"x": 1}]).run(examples=5)
    assert result.status == "failed"
    assert message in result.message


def test_generated_examples_that_are_all_refused_are_warned_of(r):
    bad = st.fixed_dictionaries({"x": st.integers(-3, -1)})
    port = lambda x: refuse(x) if x < 0 else x  # noqa: E731
    result = Check("c", r("if (x < 0) stop() else x"), port, bad, examples=[{"x": 1}]).run(5)
    assert result.passed
    assert "refused every generated example" in result.warnings[0]


def test_a_fault_on_the_way_to_r_is_not_a_refusal_by_r(r):
    class Unreadable(dict):
        def items(self):
            raise OSError("the disk is gone")

    inputs = [{"x": Unreadable()}, {"x": 1}]
    result = Check("c", r("x"), lambda x: x if type(x) is int else refuse(x), examples=inputs).run()
    assert "Calling R raised" in result.message


def test_a_hang_fails_the_check_with_its_input(r):
    result = Check("c", r("if (x > 3) repeat {} else x", timeout=1), lambda x: x, X).run()
    assert "no answer within 1 s" in result.message
    assert result.counterexample["x"] > 3


def test_a_port_that_changes_its_argument_fails_and_the_example_survives():
    example = {"x": np.array([3.0, 1.0])}
    result = Check("c", RFunction("sort"), lambda x: x.sort() or x, examples=[example]).run()
    assert "changed its argument 'x'" in result.message
    assert result.counterexample["x"].tolist() == example["x"].tolist() == [3, 1]


def test_warnings_are_reported_without_failing(r):
    tolerance = {"typo": Tolerance(atol=1)}
    result = Check("c", r("{ warning('hm'); x }"), lambda x: x, X, tolerance).run(examples=3)
    assert result.passed
    assert result.warnings == ["RWarning: f: hm", "the tolerance for 'typo' matched no output"]


def test_hooks_adapt_arguments_and_results():
    check = Check(
        "c",
        RFunction("stats::quantile"),
        lambda x: {"median": x / 2},
        X,
        to_reference=lambda inputs: {"x": [0, inputs["x"]], "probs": 0.5},
        from_reference=lambda quantiles: quantiles["50%"],
        from_port=lambda result: result["median"],
    )
    assert check.run(examples=10).passed
    check.from_port = lambda result: result["mean"]
    assert "own code raised KeyError" in check.run(examples=10).message


def test_excuses_are_counted_and_capped():
    def run(wrong):
        fixed = [{"x": x} for x in range(40)]
        port = lambda x: x + (x < wrong)  # noqa: E731
        return Check("c", lambda x: x, port, examples=fixed, excuse=lambda x: "chaos").run()

    assert (run(2).passed, run(2).excused, run(2).warnings) == (True, 2, ["excused 2: chaos"])
    assert "3 examples were excused, more than 5%. The first:\nValues differ" in run(3).message


def test_a_fallback_is_never_called_the_original(r):
    check = Check("c", RFunction("absentPackage::f", fallback=r("x")), lambda x: x, X)
    result = check.run(examples=3)
    assert (result.reference, result.missing_packages) == ("r_scripts", ["absentPackage"])
    with pytest.raises(RUnavailable, match="absentPackage"):
        check.run(require_original=True)


@pytest.mark.parametrize(("scale", "passes"), [(1, True), (2, False)])
@pytest.mark.parametrize(("n", "draws"), [(2000, None), (1, 1000)])
def test_random_functions_by_distribution(scale, passes, n, draws):
    check = Check(
        "c",
        RFunction("stats::rexp", seeded=True),
        lambda n, seed: np.random.default_rng(seed).exponential(scale, n),
        examples=[{"n": n, "seed": 1}],
        tolerance=Distribution(draws=draws),
    )
    assert check.run().passed is passes


def test_a_port_cannot_hide_another_law_in_a_small_sample():
    port = lambda n: np.linspace(0, 1, 12)  # noqa: E731
    check = Check("c", RFunction("rnorm"), port, None, Distribution(), examples=[{"n": 2000}])
    assert "sample sizes differ" in check.run().message


def never_negative(run, x):
    return np.minimum(run(x=x), 0), 0


@pytest.mark.parametrize(
    ("port", "code", "culprit"),
    [
        (lambda x: abs(x), "abs(x)", None),
        (lambda x: x, "abs(x)", "Python"),
        (lambda x: abs(x), "x", "R (r_scripts)"),
    ],
)
def test_a_property_is_held_on_each_side(r, port, code, culprit):
    result = Property("p", never_negative, X, port=port, reference=r(code)).run(examples=20)
    assert result.passed is (culprit is None)
    assert culprit is None or f"{culprit}  " in result.message


def test_a_claim_that_never_runs_a_side_cannot_pass():
    result = Property("p", lambda run, x: (min(abs(x), 0), 0), X, port=refuse).run(examples=2)
    assert (result.status, "never called `run`" in result.message) == ("failed", True)


def test_a_side_that_gives_only_missing_values_is_warned_of(r):
    even = lambda run, x: (run(x=x), run(x=-x))  # noqa: E731
    result = Property("p", even, X, port=lambda x: np.nan, reference=r("abs(x)")).run(examples=3)
    assert [text[:40] for text in result.warnings] == ["Python: every value compared was missing"]


def test_a_propertys_counterexample_is_tried_first_though_the_port_takes_other_arguments():
    inputs = st.fixed_dictionaries({"n": st.integers(0, 1000)})
    small = Property("p", lambda run, n: (run(x=n) < 321, True), inputs, port=lambda x: x)
    assert small.run().counterexample == small.run(examples=1).counterexample == {"n": 321}


def test_a_claim_that_returns_nothing_cannot_pass():
    result = Property("p", lambda run, x: None, X, port=abs).run(examples=2)
    assert "must return (observed, expected)" in result.message


@pytest.mark.parametrize(
    ("x", "pins", "message"),
    [
        (3, {"size": (2.9, 3.1), "at": "result"}, None),
        (0, {}, "no longer shows"),
        (3, {"size": (1, 2)}, "should be from 1 to 2, but is 3"),
        (3, {"at": "['I']"}, "differs elsewhere"),
        (3, {"shows": "shape"}, "fails in another way"),
        (-3, {}, "fails in another way"),
    ],
)
def test_a_known_difference_is_pinned(r, x, pins, message):
    check = Check("c", r("2 * x"), lambda x: refuse(x) if x < 0 else x)
    result = KnownDifference("k", check, {"x": x}, reason="R doubles", **pins).run()
    assert result.status == ("failed" if message else "known-difference")
    assert (message or "Values differ") in result.message


def test_a_known_difference_of_a_property_must_show_on_every_side(r):
    broken = Property("p", never_negative, port=lambda x: x, reference=r("abs(x)"))
    assert "no longer shows" in KnownDifference("k", broken, {"x": -1}, reason="sign").run().message


def test_a_pinned_example_that_is_discarded_or_misspelt_shows_nothing(r):
    check = Check("c", r("x"), lambda x: assume(False))
    for example in ({"x": 1}, {"typo": 1}):
        result = KnownDifference("k", check, example, reason="why", shows="port-error").run()
        assert "fails in another way" in result.message


def test_a_seed_must_be_an_integer():
    with pytest.raises(TypeError, match="seed must be an integer"):
        Check("c", abs, abs).run(seed="random")


def test_checks_run_from_threads(r):
    reference = r("x")
    checks = [Check(f"c{i}", reference, lambda x, i=i: x + i % 2, X) for i in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert [x.passed for x in pool.map(lambda c: c.run(10, diagnose=False), checks)] == [
            True,
            False,
        ] * 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reference": "stats::sd"}, "reference must be callable"),
        ({"inputs": {"x": st.integers()}}, "inputs must be a Hypothesis strategy"),
        ({"tolerance": 1e-6}, "tolerance must be a Tolerance"),
        ({"examples": {"x": 1}}, "examples must be a list of dicts"),
        ({"examples": [{1: 2}]}, "examples must be a list of dicts"),
    ],
)
def test_a_malformed_check_is_refused_at_once(arguments, message):
    with pytest.raises(TypeError, match=message):
        Check(**{"name": "c", "reference": abs, "port": abs} | arguments)


def test_a_pin_on_a_check_with_no_inputs_of_its_own_overlooks_nothing():
    check = Check("extra", lambda x: {"a": x, "b": x}, lambda x: {"a": x})
    assert KnownDifference("lacks-b", check, {"x": 1}, reason="no b", shows="shape").run()
