"""A pass means that the answer was compared."""

import dataclasses
import itertools
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rparity import Check, Outputs, RFunction, Tolerance

CLOSE = Tolerance(rtol=1e-7, rounding=True)
X = np.array([1.5, 2.25, 4.5])
TOTALS = "list(n = length(x), total = sum(x), title = 'totals', data = x)"


def searched(reference, port, *examples, tolerance=CLOSE, diagnose=False, **options):
    """As `rparity compare --examples 60` does it."""
    options = {"examples": examples, "explore": True, "lenient": True} | options
    return Check("c", reference, port, None, tolerance, **options).run(3, diagnose=diagnose)


@pytest.mark.parametrize(
    "port",
    [
        lambda x: {"title": "totals", "result": 42.0},
        lambda x: {"data": x},
        lambda x: {"n": len(x)},
        lambda x: {"n": len(x), "title": "totals", "data": x, "seconds": 0.01},
    ],
    ids=["text", "echo", "size", "all three"],
)
def test_outputs_that_stay_still_while_the_answer_moves_are_inconclusive(r, port):
    result = searched(r(TOTALS), port)
    assert (result.status, result.passed) == ("inconclusive", False)
    assert "total, under R's names" in result.message
    assert "total" in result.outputs.not_compared


def test_a_table_that_comes_back_unchanged_is_inconclusive(r):
    scores = r("f <- function(d) { d$z <- d$x - mean(d$x); d }")
    result = searched(scores, lambda d: d, {"d": pd.DataFrame({"x": X})})
    assert (result.status, result.outputs) == ("inconclusive", Outputs(["x"], ["z"]))


def test_a_part_of_the_answer_passes_as_such(r):
    result = searched(r(TOTALS), lambda x: {"total": np.sum(x)})
    assert (result.status, result.outputs.compared) == ("passed", ["total"])
    assert "1 of 4 outputs on 60 of 60 inputs" in str(result).splitlines()[0]
    assert result.notes[0].startswith("Not compared, since the port does not return it: result$n")


@pytest.mark.parametrize(
    ("code", "port"),
    [
        ("length(x)", lambda x: len(x)),
        ("x", lambda x: x),
        ("if (anyNA(x)) 'gaps' else 'whole'", lambda x: "gaps" if np.isnan(x).any() else "whole"),
    ],
)
def test_a_size_an_echo_or_text_passes_where_it_is_the_whole_answer(r, code, port):
    assert searched(r(code), port, {"x": X})


def test_outputs_that_the_user_named_are_the_users_choice(r):
    port = lambda x: {"n": len(x), "seconds": 0.01}  # noqa: E731
    assert searched(r(TOTALS), port, outputs=["n"])
    selected = searched(r(TOTALS, select="n"), port)
    assert (selected.status, selected.outputs) == ("passed", Outputs(["n"], []))
    assert "does not return" not in str(selected)


def test_an_answer_that_never_moves_is_inconclusive(r):
    assert "same answer to every input" in searched(r("is.numeric(x)"), lambda x: True).message


class WithProperty:
    def __init__(self, x):
        self.n, self._sum = len(x), np.sum(x)

    @property
    def total(self):
        return self._sum

    @property
    def unwanted(self):
        raise AssertionError("R has no such element, so it must not be read")


@dataclasses.dataclass(slots=True)
class Slotted:
    n: int
    total: float


@pytest.mark.parametrize(
    "holding",
    [
        WithProperty,
        lambda x: Slotted(len(x), np.sum(x)),
        lambda x: namedtuple("Totals", "total n")(np.sum(x), len(x)),
        lambda x: {"n": len(x), "total": np.sum(x), "_kind": 1},
    ],
)
def test_any_object_is_read_by_its_names(r, holding):
    assert searched(r(TOTALS), lambda x: holding(x)).outputs.compared == ["n", "total"]
    doubled = searched(r(TOTALS), lambda x: holding(2 * x))
    assert doubled.message.startswith("Values differ at result['total']")


def test_a_strict_check_reads_a_dataclass_too(r):
    function = r("list(n = length(x), total = sum(x))")
    assert Check("c", function, lambda x: Slotted(3, 8.25), examples=[{"x": X}]).run()


def test_a_property_that_raises_is_the_ports_error(r):
    function = r("list(total = sum(x), unwanted = 1)")
    result = searched(function, lambda x: WithProperty(x), {"x": X})
    assert result.message.startswith("The port raised AssertionError")


def test_a_tolerance_larger_than_the_answers_is_inconclusive(r):
    tiny, zero = r("prod(dnorm(x, 0, 100)) * 1e-9"), lambda x: 0.0 * np.sum(x)
    result = Check("c", tiny, zero, None, Tolerance(atol=1e-9), examples=[{"x": X}]).run()
    assert (result.status, result.outputs) == ("inconclusive", Outputs([], ["result"]))
    assert searched(tiny, zero).status == "failed"


def test_a_port_that_refuses_most_inputs_is_inconclusive(r):
    def port(x):
        if not np.array_equal(x, X):
            raise NotImplementedError
        return 8.25

    result = searched(r("sum(x)"), port, {"x": X})
    assert (result.status, result.examples, result.inputs_tried) == ("inconclusive", 2, 61)


def test_a_tuple_in_another_order_waits_for_the_user(r):
    code, port = "list(low = min(x), high = max(x))", lambda x: (np.max(x), np.min(x))
    result = searched(r(code), port)
    assert result.status == "inconclusive"
    assert result.message.endswith("--select high --select low")
    assert searched(r(code, select=["high", "low"]), port)
    assert searched(r(code), port, outputs={"high": 0, "low": 1})


def test_unlike_names_are_paired_only_if_they_agree(r):
    function = r("list(mean = mean(x), sd = sd(x))")
    timed = lambda x: {"mean": np.mean(x), "seconds": 0.01}  # noqa: E731
    assert searched(function, timed).outputs == Outputs(["mean"], ["sd"])
    assert searched(function, timed, {"x": X}).status == "inconclusive"
    renamed = searched(function, lambda x: {"mean": np.mean(x), "spread": np.std(x, ddof=1)})
    assert (renamed.status, renamed.outputs.not_compared) == ("passed", [])


def test_names_that_r_sorts_must_be_in_its_order(r):
    ranked = r("sort(setNames(x, paste0('k', seq_along(x))))")
    items = lambda x: [(f"k{i}", v) for i, v in enumerate(x, 1) if v == v]  # noqa: E731
    assert "orders of the names differ" in searched(ranked, lambda x: dict(items(x))).message
    assert searched(ranked, lambda x: dict(sorted(items(x), key=lambda item: item[1])))


def test_a_vast_element_does_not_excuse_its_neighbour(r):
    mixed = r("c(ss = sum((x * 1e7)^2), share = if (length(x) > 5) 0.83 else 0)")
    for tolerance in (CLOSE, Tolerance(rtol=1e-7, atol=1e-9)):
        port = lambda x: {"ss": np.sum((x * 1e7) ** 2), "share": 0.0}  # noqa: E731
        result = searched(mixed, port, {"x": X}, tolerance=tolerance)
        assert result.message.startswith("Values differ at result['share']")


def test_a_lost_tail_fails_and_is_named():
    def subtracting(q, lower_tail=True):
        return stats.norm.cdf(q) if lower_tail else 1 - stats.norm.cdf(q)

    def right(q, lower_tail=True):
        return stats.norm.cdf(q) if lower_tail else stats.norm.sf(q)

    pnorm = RFunction("stats::pnorm")
    (diagnosis,) = searched(pnorm, subtracting, {"q": X}, diagnose=True).diagnosis
    assert "the port loses the tail" in diagnosis.text
    assert searched(pnorm, right, {"q": X})


def test_residuals_that_are_zero_but_for_rounding_pass_live_and_in_a_replay(r, record, tmp_path):
    def port(x):
        design = np.vander(np.arange(1.0, len(x) + 1), 2)
        return x - design @ np.linalg.lstsq(design, x, rcond=None)[0]

    function = r("lm.fit(cbind(1, seq_along(x)), x)$residuals")
    examples = [{"x": np.array(x)} for x in ([0.1, 0.7], [0.1, 0.2, 0.3], [1.0, 5.0, 2.5])]
    check = Check("c", function, port, None, CLOSE, examples=examples)
    assert check.run()
    assert not dataclasses.replace(check, tolerance=Tolerance(rtol=1e-7)).run(diagnose=False)
    record(check, tmp_path)
    assert check.run(replay=tmp_path)
    check.port = lambda x: port(x) + 1e-10
    assert not check.run(replay=tmp_path)


def upper_middle(x):
    s, n = np.sort(x), len(x)
    if np.isnan(s).any():
        return np.nan
    return s[n // 2] if n % 2 else (s[n / 2 - 1] + s[n / 2]) / 2


def test_an_accident_on_an_ordinary_input_fails_with_a_short_one():
    result = searched(RFunction("stats::median"), upper_middle, {"x": X})
    assert result.message.startswith("The port raised IndexError")
    assert len(result.counterexample["x"]) == 2


def test_an_error_that_the_port_raises_on_purpose_is_listed_whatever_its_class():
    def port(x):
        if len(x) > 100:
            raise IndexError("too long")
        return np.median(x)

    result = searched(RFunction("stats::median"), port, {"x": X})
    assert result
    assert "the port raised IndexError, which fails only under --strict" in str(result)


def test_the_search_tries_the_other_sign_where_r_takes_it(r):
    shifted = r("f <- function(x, centre) dnorm(x, centre)")
    port = lambda x, centre: stats.norm.pdf(x, abs(centre))  # noqa: E731
    assert searched(shifted, port, {"x": X, "centre": 2.5}).counterexample["centre"] < 0
    scaled = r("f <- function(x, spread) dnorm(x, 0, spread)")
    port = lambda x, spread: stats.norm.pdf(x, 0, abs(spread))  # noqa: E731
    assert searched(scaled, port, {"x": X, "spread": 2.5})


@pytest.mark.filterwarnings("ignore:.*(invalid value|Degrees of freedom)")
@pytest.mark.parametrize(("without_spread", "passes"), [(np.nan, True), (0.0, False)])
def test_a_constant_sample_fails_only_if_its_exact_twin_does(r, without_spread, passes):
    """NumPy's mean of twelve times 0.05 is not 0.05, and R's is."""

    def port(x):
        spread = np.std(x, ddof=1)
        return (x - np.mean(x)) / spread if spread else np.full(len(x), without_spread)

    scores = r("(x - mean(x)) / sd(x)")
    result = searched(scores, port, {"x": np.full(12, 0.5)})
    assert result.passed == passes
    assert not passes or any("only because its sum is rounded" in x for x in result.notes)


def test_the_search_tries_the_kinds_of_data_that_r_asks_about(r):
    embed = RFunction("stats::embed")
    port = lambda x, dimension=1: embed(x, dimension)  # noqa: E731
    assert searched(embed, port, {"x": np.arange(5.0), "dimension": 2}).coverage.fraction == 1
    by_column = r("if (is.matrix(x)) colSums(x) else sum(x)")
    assert searched(by_column, lambda x: np.sum(x), {"x": X}).counterexample["x"].ndim == 2
    assert searched(by_column, lambda x: np.sum(x, axis=0), {"x": X})


@pytest.mark.parametrize("wrong_call", [3, 20, 45])
def test_a_failure_that_does_not_repeat_says_so(r, wrong_call):
    calls = itertools.count(1)
    result = searched(r("length(x)"), lambda x: len(x) + (next(calls) == wrong_call))
    assert result.message.startswith("The failure does not repeat")


def test_a_changed_argument_leads(r):
    def port(x):
        x[:] = x[::-1].copy()
        return x

    assert searched(r("rev(x)"), port).message.startswith("The Python function changed its")


def test_counting_from_zero_ignoring_fixing_and_bounding(r):
    function = r(
        "f <- function(x, k) list(at = order(x)[min(k, length(x))], rank = k / 2, when = runif(1))"
    )
    given = []

    def port(x, k):
        given.append((x, k))
        return {"at": np.argsort(x, kind="stable")[: k + 1][-1], "rank": (k + 1) / 2, "when": 0.0}

    settled = {"zero_based": ["k", "at"], "ignore": ["when"], "fixed": ["k"]}
    result = searched(function, port, {"x": X, "k": 2}, bounds={"x": (1, 9)}, **settled)
    assert (result.status, result.warnings) == ("passed", [])
    assert result.outputs == Outputs(["at", "rank"], ["when"])
    assert {k for _, k in given} == {1}
    assert all(((x >= 1) & (x <= 9)).all() for x, _ in given)
    assert len({x.tobytes() for x, _ in given}) > 20


def test_a_setting_that_names_nothing_is_pointed_out(r):
    result = searched(r(TOTALS), lambda x: {"total": np.sum(x)}, ignore=["titel"])
    assert "'titel' is the name of no argument or output" in result.warnings[0]


@pytest.mark.parametrize(
    "options", [{"ignore": "call"}, {"bounds": {"n": (3, 2)}}, {"outputs": ["a"], "lenient": False}]
)
def test_a_setting_of_the_wrong_form_is_refused(options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        Check("c", min, min, **options)


def test_a_change_that_makes_no_difference_explains_nothing(r):
    # Shifting the data changes nothing here, so it would "explain" any tiny difference.
    spread = r("c(sd(x), 1e-30 * sd(x))")
    port = lambda x: np.std(x, ddof=1) * np.array([1, 3e-30])  # noqa: E731
    result = searched(spread, port, {"x": np.array([1, 4, 2, 8])}, diagnose=True)
    assert result.status == "failed"
    assert not [x for x in result.diagnosis if "R matches" in x.text or "last digits" in x.text]


def test_an_answer_is_not_called_random_because_it_cannot_be_paired(r):
    repeated = r("structure(data.frame(x, x), names = c('a', 'a'))")
    assert "random" not in searched(repeated, lambda x: 0, {"x": X}, lenient=False).message


@pytest.mark.usefixtures("shared_harvests")
def test_the_input_shown_is_one_that_the_diagnosis_explains():
    port = lambda x: (x - np.mean(x, 0)) / np.where(np.std(x, 0), np.std(x, 0), 1)  # noqa: E731
    result = searched(RFunction("base::scale"), port, diagnose=True)
    assert "√(n/(n − 1))" in result.diagnosis[0].text
    assert "nan" not in result.message


@pytest.mark.usefixtures("shared_harvests")
def test_an_option_that_is_only_handed_on_is_found():
    port = lambda x: np.subtract(*np.quantile(x, [0.75, 0.25], method="hazen"))  # noqa: E731
    (diagnosis,) = searched(RFunction("stats::IQR"), port, diagnose=True).diagnosis
    assert diagnosis.text.endswith("R matches your port with type = 5.")


def test_defaults_that_differ_are_named(r):
    function = r("f <- function(x, how = c('sum', 'max')) get(match.arg(how))(x)")
    result = searched(function, lambda x, how="max": getattr(np, how)(x), diagnose=True)
    assert 'the defaults differ: R matches with the port\'s how = "max"' in result.diagnosis[0].text
