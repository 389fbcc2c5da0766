"""Sparse matrices are compared by value, and a vast one only where it stores something."""

import numpy as np
import pytest
from scipy import sparse

from rparity import Tolerance
from rparity._compare.comparison import ShapeMismatch
from rparity._compare.elementwise import compare

VAST = sparse.eye_array(2000, format="csr")


@pytest.mark.parametrize("size", [3, 200_000])
@pytest.mark.parametrize("scale", ["value", "column", "table"])
def test_sparse_matrices_are_compared_by_value(size, scale):
    def matrix(values, rows, columns):
        return sparse.coo_array((values, (rows, columns)), shape=(size, size))

    reference, tolerance = (
        matrix([100.0, 1], [0, 1], [0, 2]),
        Tolerance(rtol=0.1, relative_to=scale),
    )
    stored_otherwise = matrix([0.5, 100, 0, 0.5], [1, 0, 2, 1], [2, 0, 2, 2])
    assert not compare([reference], [sparse.csr_matrix(stored_otherwise)], tolerance).beyond
    found = compare(reference, reference + matrix([0.5], [2], [1]), tolerance)
    assert found.beyond == (scale != "table")
    assert found.worst.path.replace("(", "").replace(")", "") == "result[2, 1]"


def test_sparse_against_dense():
    for size in (2, 1001):
        assert not compare(np.eye(size), sparse.eye_array(size), Tolerance()).beyond
        assert compare(sparse.eye_array(size), 2 * np.eye(size), Tolerance()).beyond == size


@pytest.mark.parametrize(
    ("shape", "values"), [((1000, 1000), 10**6), ((101, 9901), 101), ((9901, 101), 101)]
)
def test_up_to_a_million_cells_are_all_counted(shape, values):
    matrix = sparse.eye_array(*shape)
    assert compare(matrix, matrix, Tolerance()).values == values


def test_vast_matrices_that_store_nothing_are_equal():
    empty = sparse.csr_array(VAST.shape)
    found = compare(empty, empty, Tolerance())
    assert (found.values, found.beyond, found.worst.path) == (1, 0, "result[(0, 0)]")


def test_each_column_of_a_vast_matrix_has_its_own_scale():
    def matrix(values):
        return sparse.coo_array((values, ([0, 1, 2, 3], [0, 0, 1, 1])), shape=VAST.shape)

    tolerance = Tolerance(rtol=0.1, relative_to="column")
    found = compare(matrix([1.0, 100, 1, 2]), matrix([5.0, 100, 5, 2]), tolerance)
    assert (found.beyond, found.first_beyond) == (1, "result[(2, 1)]")


@pytest.mark.parametrize("other", [1.0, np.eye(2), sparse.eye_array(2000, 2001)])
def test_a_vast_matrix_pairs_only_with_its_own_shape(other):
    for sides in ((VAST, other), (other, VAST)):
        with pytest.raises(ShapeMismatch) as raised:
            compare(*sides, Tolerance())
        assert "a sparse matrix of shape (2000, 2000)" in raised.value.args
