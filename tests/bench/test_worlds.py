"""The generated problems, against SciPy's labelling and brute force."""

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial.distance import pdist

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._bench.job import fingerprint
from ccmrmp_fast._bench.placement import largest_region, roomy_cells

MAKERS = {
    "env8": lambda robots, **more: worlds.paper("env8", robots, **more),
    "env32obs": lambda robots, **more: worlds.paper("env32obs", robots, model="unicycle", **more),
    "rooms": worlds.rooms,
    "warehouse": lambda robots, **more: worlds.warehouse(robots, width=60, height=22, **more),
    "hall": lambda robots, **more: worlds.hall(robots, width=10, height=8, **more),
}


def ends(problem):
    return np.array([[robot.start, robot.goal] for robot in problem.robots])


@pytest.mark.parametrize("seed", range(12))
def test_largest_region_agrees_with_scipy(seed):
    free = np.random.default_rng(seed).random((23, 31)) < 0.45 + 0.02 * seed
    labels, _ = ndimage.label(free)
    found = largest_region(free)
    assert len(np.unique(labels[found])) == 1
    assert found.sum() == np.bincount(labels[free]).max()


@pytest.mark.parametrize("walls", [False, True])
@pytest.mark.parametrize("clearance", [0.3, 0.5, 0.6, 0.8, 1.5, 2.9])
def test_roomy_cells_agree_with_brute_force(clearance, walls):
    blocked = np.random.default_rng(1).random((19, 24)) < 0.03
    obstacles = np.argwhere(np.pad(blocked, 1, constant_values=walls)) - 1
    cells = np.argwhere(np.ones_like(blocked))
    gaps = np.linalg.norm(np.maximum(abs(cells[:, None] - obstacles) - 0.5, 0), axis=2).min(axis=1)
    assert np.array_equal(roomy_cells(blocked, clearance, walls=walls).ravel(), gaps >= clearance)


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_trips_are_reachable_apart_and_seeded(make):
    problem = make(12, seed=3)
    grid, points = problem.workspace.map, ends(problem)
    columns, rows = (points / grid.resolution).astype(int).reshape(-1, 2).T
    labels = ndimage.label(~grid.blocked)[0][rows, columns]
    assert labels.min() == labels.max() > 0
    assert min(pdist(points[:, 0]).min(), pdist(points[:, 1]).min()) > 2 * problem.robots[0].radius
    assert fingerprint(make(12, seed=3)) == fingerprint(problem) != fingerprint(make(12, seed=4))
    assert np.array_equal(ends(make(5, seed=3)), points[:5])


def test_the_maps_have_what_they_promise():
    assert worlds.paper("env32obs", 1).workspace.map.blocked.sum() == 50
    assert worlds.warehouse(1, width=91, height=40).workspace.map.blocked.shape == (40, 91)
    assert ndimage.label(~worlds.rooms(1, side=30, room=5, door=2).workspace.map.blocked)[1] == 1


def test_open_ground_keeps_density_and_trip_length():
    problem = worlds.open_ground(200, density=0.08, trip=15, blocked=0.05)
    lengths = np.linalg.norm(np.diff(ends(problem), axis=1), axis=2)
    assert problem.workspace.map.blocked.size == 2500
    assert 11 < lengths.min() < lengths.max() < 19


def test_a_team_that_does_not_fit_is_refused():
    with pytest.raises(cc.ProblemError, match=r"65 were asked for.*room for only 6"):
        worlds.paper("env8", 65)
