"""R's streams. The expected numbers were printed by R 4.2.2."""

import numpy as np
import pytest

from epiport import InputError, RRandom


def test_the_three_kinds_share_one_stream():
    stream = RRandom(-3)
    assert stream.runif(2).tolist() == [0.77052334253676236, 0.78203770285472274]
    assert stream.rnorm(2) == pytest.approx([-0.30493604882122261, -1.1641229828981725], rel=1e-15)
    assert stream.rpois(4, [0.5, 9, 10, 1e4]).tolist() == [2, 14, 12, 9982]
    assert stream.runif(1)[0] == 0.62448349175974727


def test_the_rare_branches_of_large_means_keep_the_stream_in_line():
    stream = RRandom(7)
    assert stream.rpois(20_000, 10).sum() == 200455
    assert stream.runif(1)[0] == 0.6434333142824471


def test_a_count_far_in_the_tail_of_a_small_mean_is_drawn_as_in_r():
    stream = RRandom(99)
    counts = stream.rpois(2000, 9.99)
    assert (counts[677], counts.sum()) == (28, 19914)
    assert stream.runif(1)[0] == 0.60394364572130144


def test_a_draw_with_no_spread_takes_nothing_from_the_stream():
    stream = RRandom(1)
    assert stream.runif(2, 3, 3).tolist() == [3, 3]
    assert stream.rnorm(2, 5, 0).tolist() == [5, 5]
    assert stream.rpois(2, 0).tolist() == [0, 0]
    assert stream.rnorm(0).size == 0
    assert stream.runif(1) == RRandom(1).runif(1)


def test_arguments_are_recycled_and_left_alone():
    means = np.array([0.0, 100.0])
    draws = RRandom(1).rnorm(4, means)
    assert draws == pytest.approx(RRandom(1).rnorm(4) + np.tile(means, 2))
    assert means.tolist() == [0, 100]


@pytest.mark.parametrize("seed", [5.0, np.int64(5)])
def test_any_whole_number_is_a_seed(seed):
    assert RRandom(seed).runif(1) == RRandom(5).runif(1)


@pytest.mark.parametrize("seed", [1.5, "1", None, True, float("nan"), 2**31, -(2**31), [1]])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(InputError, match="seed must be a whole number"):
        RRandom(seed)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("runif", (-1,), "n must be whole and >= 0, got -1"),
        ("runif", (2, [0, 3], 2), "min must be <= max, got 3.0 and 2.0"),
        ("rnorm", (1, 0, -1), "sd must be finite and >= 0"),
        ("rnorm", (1, np.inf), "mean must be finite"),
        ("rpois", (2, [1, np.nan]), r"lam\[1\] must be finite"),
        ("rpois", (1, []), "lam is empty"),
    ],
)
def test_bad_arguments_are_refused_by_name(method, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(RRandom(1), method)(*arguments)
