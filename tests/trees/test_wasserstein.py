"""The covariance part of the 2-Wasserstein distance against its definition."""

import numpy as np
import pytest

from ccmrmp_fast import _core


def root(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.sqrt(values.clip(0)) @ vectors.T


@pytest.mark.parametrize("scale", [1e-12, 1, 1e6])
@pytest.mark.parametrize(("dim", "rank"), [(2, 1), (2, 2), (3, 1), (3, 2), (3, 3)])
def test_agrees_with_matrix_roots_and_is_bounded_by_the_traces(dim, rank, scale):
    rng = np.random.default_rng(rank)
    for _ in range(50):
        a, b = rng.normal(size=(dim, rank)), rng.normal(size=(dim, dim))
        p, q = scale * a @ a.T, scale * b @ b.T
        slack = np.trace(p + q) * (1e-6 if rank == dim else 1e-3)
        found = _core.wasserstein_squared(p, q)
        assert found == pytest.approx(np.trace(p + q - 2 * root(root(q) @ p @ root(q))), abs=slack)
        assert found >= (np.trace(p) ** 0.5 - np.trace(q) ** 0.5) ** 2 - slack


@pytest.mark.parametrize("dim", [2, 3])
def test_round_covariances_differ_by_their_deviations(dim):
    for first, second in [(0, 0), (0, 2), (3, 3), (1, 5)]:
        found = _core.wasserstein_squared(first**2 * np.eye(dim), second**2 * np.eye(dim))
        assert found == pytest.approx(dim * (first - second) ** 2, abs=1e-6)
