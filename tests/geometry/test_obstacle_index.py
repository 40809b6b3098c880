import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._problem.core_problem import native_workspace
from risk_references import random_workspace, workspace_distance


def index_of(workspace):
    return _core.ObstacleIndex(native_workspace(workspace))


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_clearance_agrees_with_brute_force(seed, dim):
    workspace = random_workspace(seed, dim)
    index = index_of(workspace)
    points = np.random.default_rng(seed).uniform(-2, 8, (400, dim))
    distance = workspace_distance(workspace, points)
    for limit in (0.3, np.inf):
        found = [index.clearance(point, limit) for point in points]
        np.testing.assert_allclose(found, np.minimum(distance, limit), atol=1e-12)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_sweeps_agree_with_close_samples(seed, dim):
    workspace = random_workspace(seed, dim)
    index = index_of(workspace)
    rng = np.random.default_rng(seed)
    starts = rng.uniform(0, 6, (150, dim))
    ends = np.clip(starts + rng.uniform(-1.5, 1.5, starts.shape) * (rng.random(starts.shape) < 0.8), 0, 6)
    samples = np.linspace(starts, ends, 201).reshape(-1, dim)
    least = workspace_distance(workspace, samples).reshape(201, -1).min(axis=0)
    unseen = np.linalg.norm(ends - starts, axis=1) / 400 + 1e-9
    assert 10 < (least > unseen).sum() < 150
    for a, b, distance, slack in zip(starts, ends, least, unseen, strict=True):
        assert not index.sweep_clear(a, b, distance * (1 + 1e-9))
        assert distance <= slack or index.sweep_clear(a, b, distance - slack)


def test_without_walls_only_the_centre_must_stay_inside():
    index = index_of(cc.Workspace((0, 0), (4, 4), walls=False))
    assert index.sweep_clear((0, 0), (4, 0), 1)
    assert not index.sweep_clear((0, 0), (4.001, 0), 0)
    assert index.clearance((1, 1), np.inf) == np.inf


def test_a_point_cannot_slip_between_cells_that_share_a_corner():
    index = index_of(cc.Workspace(map=np.eye(2), walls=False))
    assert not index.sweep_clear((0.3, 1.7), (1.7, 0.3), 0)


@pytest.mark.parametrize("size", [(1e9, 1e-3), (1e-3, 1e9), (1e-9, 1e-9)])
def test_workspaces_of_extreme_shape(size):
    size = np.array(size)
    index = index_of(cc.Workspace((0, 0), size, obstacles=[cc.Box(size / 2, size / 4)] * 500))
    assert index.clearance(size / 2, np.inf) == 0
    assert index.clearance(size / 4, np.inf) == pytest.approx(size.min() / 4, rel=0.51)
    assert not index.sweep_clear(size / 4, size * 0.75, 0)
