"""The candidate of order 70 that stays undecided, and its like in order 34."""

import numpy as np

import mdet_csp
from mdet_csp.matrices.instances import instance_path


def two_blocks(m):
    """Order 4m + 2. A block has two classes of m with -2 between them, and one more index."""
    sides = np.array([0] + [1] * m + [-1] * m)
    block = np.where(np.outer(sides, sides) < 0, -2, 2) + 4 * m * np.eye(2 * m + 1, dtype=int)
    return np.kron(np.eye(2, dtype=int), block)


def test_it_has_the_determinant_of_the_record_and_is_not_its_gram_matrix():
    (candidate,) = mdet_csp.inspect(instance_path("gram-70.txt")).matrices
    (record,) = mdet_csp.inspect(instance_path("witnesses/order-70.txt")).matrices
    assert np.array_equal(candidate.gram, two_blocks(17))
    assert candidate.det == record.det == 1156 * 17**33
    assert np.count_nonzero(candidate.gram) != np.count_nonzero(record.gram)


def test_its_like_in_order_34_decomposes():
    (result,) = mdet_csp.decide(two_blocks(8).tolist(), jobs=1).results
    assert result.verdict == "decomposable"
    assert mdet_csp.inspect(two_blocks(8).tolist()).matrices[0].det == 256 * 8**15
