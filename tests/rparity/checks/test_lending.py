import copy
import pickle

import numpy as np
import pytest
from hypothesis import strategies as st

from rparity import Check, Distribution, RecordingError, RFunction, RGenerator, Tolerance

REED_FROST = """function(s, i, p) {
  cases <- i
  while (i > 0) {
    i <- rbinom(1, s, 1 - (1 - p)^i)
    s <- s - i
    cases <- c(cases, i)
  }
  cases
}"""
outbreaks = st.fixed_dictionaries(
    {
        "s": st.integers(5, 200),
        "i": st.integers(1, 3),
        "p": st.floats(0.001, 0.1),
        "seed": st.integers(0, 10**6),
    }
)


def reed_frost(s, i, p, rng):
    cases = [i]
    while i > 0:
        i = rng.binomial(s, 1 - (1 - p) ** i)
        s -= i
        cases.append(i)
    return cases


def no_depletion(s, i, p, rng):
    return [i, rng.binomial(s, i * p), 0]


def chain(port):
    return Check("chain", RFunction.inline(REED_FROST, seeded=True), port, outbreaks)


@pytest.mark.parametrize(
    ("code", "draw"),
    [
        ("runif(1)", lambda rng: rng.random()),
        ("matrix(runif(6), 2, byrow = TRUE)", lambda rng: rng.random((2, 3))),
        ("runif(3, 2, 5)", lambda rng: rng.uniform(2, 5, 3)),
        ("rnorm(3, 1:3, 2)", lambda rng: rng.normal([1, 2, 3], 2)),
        ("rnorm(4)", lambda rng: rng.standard_normal(4)),
        ("rlnorm(2, 1, 0.5)", lambda rng: rng.lognormal(1, 0.5, 2)),
        ("rexp(50, 49)", lambda rng: rng.exponential(1 / 49, 50)),
        ("rexp(2, c(3, 7))", lambda rng: rng.exponential([1 / 3, 1 / 7])),
        ("rgamma(5, 0.4, rate = 3)", lambda rng: rng.gamma(0.4, 1 / 3, 5)),
        ("rbeta(2, 2, 3)", lambda rng: rng.beta(2, 3, 2)),
        ("rbinom(2, c(10, 3e9), 0.9)", lambda rng: rng.binomial([10, 3 * 10**9], 0.9)),
        ("rpois(4, 30)", lambda rng: rng.poisson(30, 4)),
        ("rnbinom(4, 2.5, 0.2)", lambda rng: rng.negative_binomial(2.5, 0.2, 4)),
        (
            "t(rmultinom(2, 9, c(0.2, 0.3, 0.5)))",
            lambda rng: rng.multinomial(9, [0.2, 0.3, 0.5], 2),
        ),
        ("sample(3:8, 7, TRUE)", lambda rng: rng.integers(3, 9, 7)),
        ("sample(10, 1) - 1", lambda rng: rng.choice(10)),
        (
            "sample(letters, 5)",
            lambda rng: rng.choice(list("abcdefghijklmnopqrstuvwxyz"), 5, False),
        ),
        (
            "sample(c(2, 4, 8), 9, TRUE, 1:3 / 6)",
            lambda rng: rng.choice([2, 4, 8], 9, p=np.r_[1:4] / 6),
        ),
        ("sample(c(5, 6, 7, 8))", lambda rng: rng.permutation([5, 6, 7, 8])),
        ("sample(6) - 1", lambda rng: rng.permutation(6)),
        ("sample(c(5, 6, 7))", lambda rng: (rng.shuffle(x := [5, 6, 7]), x)[1]),
        ("rpois(0, 3)", lambda rng: rng.poisson(3, 0)),
    ],
)
def test_each_method_gives_rs_draws_and_leaves_the_stream_where_r_does(code, draw):
    in_r = RFunction.inline(f"function() list({code}, runif(1))", seeded=True)
    expected, following = in_r(seed=11)
    rng = RGenerator(11)
    np.testing.assert_array_equal(draw(rng), expected)
    assert rng.random() == following


def test_one_draw_is_a_python_number_and_counts_are_whole():
    rng = RGenerator(1)
    assert [type(x) for x in (rng.normal(), rng.poisson(3), rng.choice(4))] == [float, int, int]
    assert rng.binomial(5, 0.5, size=(2, 1)).dtype == np.int64


def test_other_calls_of_r_between_draws_do_not_move_the_stream():
    rng, other = RGenerator(5), RGenerator(6)
    first, _, _, second = rng.random(), other.random(), RFunction("stats::runif")(3), rng.random()
    assert [first, second] == RGenerator(5).random(2).tolist()


def test_it_survives_default_rng_and_copying():
    rng = RGenerator(2)
    rng.random()
    copies = [copy.deepcopy(rng), pickle.loads(pickle.dumps(rng)), np.random.default_rng(rng)]
    assert {x.random() for x in copies} == {RGenerator(2).random(2)[1]}


def test_what_r_cannot_draw_is_refused():
    rng = RGenerator(1)
    with pytest.raises(AttributeError, match="has no zipf"):
        rng.zipf(2)
    with pytest.raises(ValueError, match="rbinom has no value"):
        rng.binomial(5, 1.5)
    with pytest.raises(ValueError, match="larger than the population"):
        rng.choice(3, 5, replace=False)


def test_a_chain_binomial_is_compared_draw_for_draw():
    result = chain(reed_frost).run(examples=20)
    assert result.worst == 0
    assert any("R's stream" in note for note in result.notes)
    assert not chain(no_depletion).run(examples=20, shrink=False, diagnose=False)


def test_a_bootstrap_needs_no_seed_among_its_inputs():
    in_r = RFunction.inline("function(x) replicate(5, mean(x[sample(length(x), replace = TRUE)]))")
    port = lambda x, rng: [np.mean(rng.choice(x, len(x))) for _ in range(5)]  # noqa: E731
    check = Check("boot", in_r, port, None, Tolerance(rtol=1e-12), examples=[{"x": [1.0, 5, 9]}])
    assert check.run(seed=3)
    assert check.run(examples=3, explore=True, diagnose=False).examples > 20


def test_the_kind_of_generator_is_the_one_that_the_file_chose(r):
    in_r = r('RNGkind("L\'Ecuyer-CMRG")\nf <- function(n, seed) { set.seed(seed); rnorm(n) }')
    port = lambda n, rng=None: np.random.default_rng(rng).normal(size=n)  # noqa: E731
    assert Check("kind", in_r, port, examples=[{"n": 3, "seed": 4}]).run()


def test_an_optional_rng_is_left_alone_where_the_port_takes_the_seed():
    def port(n, seed, rng=None):
        assert rng is None
        return np.random.default_rng(seed).random(n)

    runif = RFunction("stats::runif", seeded=True)
    assert Check("law", runif, port, None, Distribution(), examples=[{"n": 2000, "seed": 1}]).run()


def test_the_draws_are_recorded_and_replayed(record, tmp_path):
    record(chain(reed_frost), tmp_path, examples=5)
    replayed = chain(reed_frost).run(replay=tmp_path)
    assert (replayed.status, replayed.examples) == ("passed", 5)
    assert not chain(lambda rng, s, i, p: reed_frost(s, i, p, rng)[1:]).run(replay=tmp_path)
    with pytest.raises(RecordingError, match="other random numbers"):
        chain(lambda s, i, p, rng: reed_frost(s + 1, i, p, rng)).run(replay=tmp_path)
