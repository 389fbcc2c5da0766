"""Products that are shared among sleeping threads."""

import threading
from unittest.mock import Mock

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from epiport._engines import blas

RANDOM = np.random.default_rng(1)
LEFT, RIGHT = RANDOM.random((68, 450)), RANDOM.random((450, 451))


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def _three_threads():
    with threadpool_limits(3, "blas"):
        if threads() != {3}:
            pytest.skip("this BLAS has no threads that can be set")
        yield


@pytest.fixture
def parts(monkeypatch):
    """The number of columns in each part of a product that is shared."""
    found, matmul = [], np.matmul
    monkeypatch.setattr(np, "matmul", lambda a, b, out: found.append(matmul(a, b, out).shape[1]))
    return found


@pytest.mark.parametrize("right", [RIGHT, np.asfortranarray(RIGHT)], ids=["rows", "columns"])
def test_a_large_product_is_shared(parts, right):
    with blas.sleeping_threads():
        np.testing.assert_allclose(blas.product(LEFT, right), LEFT @ right, rtol=1e-13)
    assert sorted(parts) == [147, 152, 152]


def test_a_small_product_is_not_and_nor_is_any_where_the_user_allows_one_thread(parts):
    with blas.sleeping_threads():
        blas.product(LEFT[:4], RIGHT)
    with threadpool_limits(1, "blas"), blas.sleeping_threads():
        blas.product(LEFT, RIGHT)
    assert not parts


def test_parts_that_no_helper_starts_are_done_by_the_caller():
    release = threading.Event()
    with blas.sleeping_threads():
        usual = blas.product(LEFT, RIGHT)
    with blas.sleeping_threads():
        helpers = blas._TEAM.get().helpers
        busy = [helpers.submit(release.wait, 60) for _ in range(2)]
        alone = blas.product(LEFT, RIGHT)
        release.set()
    assert all(job.result() for job in busy)
    np.testing.assert_array_equal(alone, usual)


@pytest.mark.parametrize(("first_ends", "offers"), [(1.5, 2), (9, 1)])
def test_the_caller_works_alone_for_a_while_after_sharing_was_slower(
    monkeypatch, first_ends, offers
):
    clock = iter([0, 1, first_ends, 10, 11, 12])  # each call's start, own part's end, and end
    monkeypatch.setattr(blas, "perf_counter", clock.__next__)
    team, done = blas._Team(Mock(), 2), []
    for _ in range(2):
        team.share(done.append, "ab")
    assert (team.helpers.submit.call_count, done) == (offers, [*"abab"])


def test_blas_gets_its_threads_back_when_the_last_of_overlapping_runs_ends():
    limit = blas._Limit()
    assert [limit.__enter__(), limit.__enter__()] == [3, 3]
    limit.__exit__()
    assert threads() == {1}
    limit.__exit__()
    assert threads() == {3}
