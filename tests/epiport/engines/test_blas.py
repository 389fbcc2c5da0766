"""Holding BLAS to one thread, and sharing large products among threads of our own."""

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
    monkeypatch.setattr(blas, "_LEAST_WORK", 4_000_000)
    monkeypatch.setattr(np, "matmul", lambda a, b: found.append(b.shape[1]) or matmul(a, b))
    return found


@pytest.mark.parametrize("right", [RIGHT, np.asfortranarray(RIGHT)], ids=["rows", "columns"])
def test_a_large_product_is_shared(parts, right):
    with blas.ONE_THREAD:
        np.testing.assert_allclose(blas.product(LEFT, right), LEFT @ right, rtol=1e-13)
    assert sorted(parts) == [147, 152, 152]


def test_a_small_product_is_not_and_nor_is_any_where_the_user_allows_one_thread(parts):
    with blas.ONE_THREAD:
        blas.product(LEFT[:4], RIGHT)
    with threadpool_limits(1, "blas"), blas.ONE_THREAD:
        blas.product(LEFT, RIGHT)
    assert not parts


def test_blas_gets_its_threads_back_when_the_last_of_overlapping_runs_ends():
    with blas.ONE_THREAD:
        with blas.ONE_THREAD:
            assert blas.ONE_THREAD.replaced == 3
        assert threads() == {1}
    assert threads() == {3}
