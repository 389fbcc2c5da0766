"""The public strategies reach what they promise, keep to their options, and shrink well."""

import subprocess
import sys

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import stats

from rparity import Check, RFunction, Tolerance
from rparity._sources.generated import without_local_constants
from rparity._stored.notation import decode, encode
from rparity.strategies import matrices, model_frames, paired_samples, probabilities, samples

CLOSE = Tolerance(rtol=1e-7, atol=1e-9)


def drawn(strategy, count=50, seed=0):
    """The examples of a default run. Unlike a Check, this leaves the health checks on."""
    examples = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        suppress_health_check=[hypothesis.HealthCheck.too_slow],  # it depends on the machine
    )
    @hypothesis.given(strategy)
    def keep(example):
        examples.append(example)

    with without_local_constants(pytest.fail):
        keep()
    return examples


def has_na(x):
    return np.isnan(x).any()


def has_ties(x):
    return len(set(known := x[~np.isnan(x)])) < len(known)


def has_outlier(x):
    known = x[~np.isnan(x)]
    return len(known) > 9 and np.ptp(known) > 10 * stats.iqr(known) > 0


FEATURES = {
    "NA": has_na,
    "ties": has_ties,
    "outliers": has_outlier,
    "long": lambda x: len(x) >= 100,
    "short": lambda x: len(x) <= 25,
    "long and clean": lambda x: len(x) >= 50 and not has_na(x) and not has_ties(x),
}
COLUMNS = {
    "samples": samples().map(lambda x: x[None]),
    "paired": paired_samples().map(lambda pair: np.array([pair["x"], pair["y"]])),
    "matrices": matrices().map(np.transpose),
    "frames": model_frames().map(lambda frame: frame[["x", "z"]].to_numpy().T),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", COLUMNS)
def test_a_default_run_has_every_feature(name, seed):
    examples = drawn(COLUMNS[name], seed=seed)
    for feature, shows in FEATURES.items():
        assert 2 <= sum(any(map(shows, columns)) for columns in examples) <= 35, feature
    assert examples[0].any()
    assert len({x.tobytes() for x in examples}) >= 45


@pytest.mark.parametrize("name", COLUMNS)
def test_the_seed_alone_decides(name):
    first, again, other = (encode(drawn(COLUMNS[name], 10, seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_features_can_be_turned_off():
    for x in drawn(samples(ties=False, na=False, outliers=False), 200):
        assert not has_na(x)
        assert not has_ties(x)
        assert len(x) < 50 or not has_outlier(x)


@pytest.mark.parametrize(
    "options",
    [
        {"low": 0},
        {"low": 1e-30},
        {"high": -5.5},
        {"low": 1e12},
        {"low": 0.07, "high": 0.29},
        {"low": 1e-20, "high": 3e-20},
        {"low": -1e12, "high": 1e12},
        {"low": 1e9, "high": 1e9 + 1},
        {"low": 0, "integers": True},
        {"low": 0.5, "high": 40.5, "integers": True},
    ],
    ids=str,
)
def test_bounds_hold_and_leave_values_apart(options):
    examples = drawn(samples(3, 40, ties=False, na=False, **options))
    for x in examples:
        assert 3 <= len(x) == len(set(x)) <= 40
        assert options.get("low", -np.inf) <= x.min() < x.max() <= options.get("high", np.inf)
    assert any((x % 1).any() for x in examples) != options.get("integers", False)


def test_a_few_whole_numbers_and_any_length():
    scores = np.concatenate(drawn(samples(low=1, high=5, integers=True, na=False)))
    assert set(scores) == {1, 2, 3, 4, 5}
    assert {len(x) for x in drawn(samples(0, 2))} == {0, 1, 2}
    assert {len(set(x)) for x in drawn(samples(20_000, 20_000, ties=False, na=False), 5)} == {
        20_000
    }


def test_paired_samples():
    others = {"method": st.sampled_from(["pearson", "kendall"])}
    examples = drawn(paired_samples(30, names=["a", "b"], others=others, na=False, outliers=False))
    assert {tuple(example) for example in examples} == {("a", "b", "method")}
    correlations = [np.corrcoef(example["a"], example["b"])[0, 1] for example in examples]
    assert min(correlations) < -0.5 < 0.5 < max(correlations)
    assert min(np.abs(correlations)) < 0.1


def test_probabilities():
    single = drawn(probabilities(), 100)
    assert all(type(p) is float and 0 <= p <= 1 for p in single)
    assert {0, 0.5, 1} < set(single)
    assert any(0 < p < 1e-20 for p in single)
    assert any(1 - 1e-6 < p < 1 for p in single)
    assert all(0 < p < 1 for p in np.concatenate(drawn(probabilities(1, ends=False))))
    plain = np.concatenate(drawn(probabilities(max_size=9, ends=False, tails=False, na=True)))
    assert has_na(plain)
    assert 0.001 <= np.nanmin(plain) < np.nanmax(plain) <= 0.999


@pytest.mark.parametrize("ends", [True, False])
def test_probabilities_that_sum_to_one(ends):
    examples = drawn(probabilities(max_size=3, sum_to_one=True, ends=ends), 200)
    assert [p.sum() for p in examples] == pytest.approx([1] * 200, abs=1e-15)
    assert any({0, 1} & set(p) for p in examples) == ends


def test_matrices():
    shapes = {x.shape for x in drawn(matrices(2, 3, min_columns=4, max_columns=5))}
    assert shapes == {(2, 4), (2, 5), (3, 4), (3, 5)}
    assert {x.shape for x in drawn(matrices(2, 3, kind="square"))} == {(2, 2), (3, 3)}
    assert all(np.array_equal(x, x.T, equal_nan=True) for x in drawn(matrices(kind="symmetric")))
    for x in drawn(matrices(max_rows=20, kind="positive_definite"), 100):
        assert np.array_equal(x, x.T)
        assert np.linalg.eigvalsh(x)[0] > 0
        assert np.linalg.cond(x) < 100 * len(x) + 2


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson"])
def test_model_frames(family):
    strategy = model_frames(
        4, numeric=["dose"], factors=["f", "g"], weights="w", family=family, low=0.1, na=False
    )
    frames = drawn(strategy)
    for frame in frames:
        assert list(frame) == ["y", "dose", "f", "g", "w"]
        assert min(frame["f"].value_counts().min(), frame["g"].value_counts().min()) >= 2
        assert min(frame["dose"].min(), frame["w"].min()) >= 0.1
        assert family != "binomial" or set(frame["y"]) == {0, 1}
        assert family != "poisson" or set(frame["y"]) <= set(range(41))
    assert max(frame["y"].corr(frame["dose"]) for frame in frames if len(frame) > 100) > 0.2


def test_frames_without_predictors_of_a_kind():
    assert {tuple(x) for x in drawn(model_frames(numeric=[]))} == {("y", "g")}
    assert {tuple(x) for x in drawn(model_frames(numeric=[], factors=[]))} == {("y",)}


def test_na_is_rs_na_also_after_storing(r):
    count = r("c(sum(is.na(x)), sum(is.nan(x)))")
    x = next(filter(has_na, drawn(samples())))
    assert list(count(x)) == list(count(decode(encode(x)))) == [np.isnan(x).sum(), 0]


@pytest.mark.parametrize(
    ("in_r", "port", "length"),
    [
        ("max(x)", lambda x: max(x[~np.isnan(x)], default=np.nan), 2),
        ("rank(x)", lambda x: x.argsort().argsort() + 1, 2),
        ("if (length(x) < 50) max(x) else min(x)", lambda x: x.max(), 50),
    ],
    ids=["NA", "ties", "length"],
)
def test_a_wrong_port_is_found_and_shrunk(r, in_r, port, length):
    inputs = st.fixed_dictionaries({"x": samples(2, na=in_r == "max(x)")})
    x = Check("wrong", r(in_r), port, inputs).run(examples=50, diagnose=False).counterexample["x"]
    assert len(x) == length
    assert np.nansum(x % 1) == 0


def test_a_right_port_of_lm_passes():
    def slopes(formula, data):
        data = data.dropna(subset=["x", "y"])
        return np.polyfit(data["x"], data["y"], 1)[::-1]

    inputs = st.fixed_dictionaries({"formula": st.just("y ~ x"), "data": model_frames()})
    lm = RFunction("lm", select="coefficients")
    result = Check("lm", lm, slopes, inputs, CLOSE, from_reference=np.asarray).run(examples=30)
    assert (result.passed, result.examples, result.refused) == (True, 30, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: samples(-1), "min_size must be at least 0, got -1"),
        (lambda: samples(5, 4), "max_size must be at least min_size, which is 5; got 4"),
        (lambda: samples(max_size=1e3), "max_size must be a whole number, got 1000.0"),
        (lambda: samples(na=0.1), "na must be True or False, got 0.1"),
        (lambda: samples(low="0"), "low must be a number"),
        (lambda: samples(high=np.nan), "high must be 0, infinite, or between"),
        (lambda: samples(low=2, high=1), "low must be below high, got 2 and 1"),
        (lambda: samples(low=0.1, high=0.9, integers=True), "there are no whole numbers"),
        (lambda: samples(low=1, high=5, integers=True, ties=False), "300 whole .* there are 5"),
        (lambda: paired_samples(names="xy"), "names must be a list of names, got 'xy'"),
        (lambda: paired_samples(names=["x"]), "two or more"),
        (lambda: paired_samples(others={"paired": True}), "st.just"),
        (lambda: paired_samples(others={"x": samples()}), "'x' is used twice"),
        (lambda: probabilities(1, sum_to_one=True), "min_size must be at least 2"),
        (lambda: probabilities(na=True, sum_to_one=True), "cannot sum to one"),
        (lambda: matrices(kind="upper"), "kind must be one of"),
        (lambda: matrices(5, max_columns=3, kind="square"), "size from 5 to 3"),
        (lambda: matrices(kind="positive_definite", low=0), "takes none of"),
        (lambda: matrices(kind="symmetric", ties=False), "free of ties"),
        (lambda: model_frames(3), "min_rows must be at least 4"),
        (lambda: model_frames(family="gamma"), "family must be one of"),
        (lambda: model_frames(weights=True), "a name must be non-empty text, got True"),
    ],
)
def test_bad_arguments_are_refused_at_once(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_the_strategies_load_on_first_use():
    code = "import rparity, sys; assert 'numpy' not in sys.modules; rparity.strategies.samples()"
    subprocess.run([sys.executable, "-c", code], check=True)
