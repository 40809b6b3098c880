import numpy as np
import pytest
from scipy import special

import ccmrmp_fast as cc
from ccmrmp_fast import _core, risk
from ccmrmp_fast._problem.core_problem import _shapes
from risk_references import (
    METHODS,
    normal_points,
    random_covariance,
    random_star,
    random_workspace,
    sampling_error,
    scatter,
    shape_distance,
    workspace_distance,
)

RADIUS, DEVIATION = 0.177, 0.16
ROUND = DEVIATION**2 * np.eye(2)
SHAPES = [{"narrowest": 1, "turned": False}, {"turned": False}, {}, {"rank": 1}]


def half_plane(distance, radius=RADIUS):
    return special.ndtr((radius - distance) / DEVIATION)


def pixels(is_blocked, resolution):
    """A map from -2 to 2 without walls."""
    x, y = np.meshgrid(*[np.arange(-2 + resolution / 2, 2, resolution)] * 2)
    return cc.Workspace(map=cc.GridMap(is_blocked(x, y), resolution, (-2, -2)), walls=False)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_every_checker_bounds_the_sampled_risk(seed, dim):
    workspace, points = random_workspace(seed, dim), normal_points(dim, 2**12)
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 6, (400, dim))
    clearance = workspace_distance(workspace, places)
    excess = []
    for number, place in enumerate(
        [*places[(clearance > 0) & (clearance < 0.7)][:24], places[clearance == 0][0]]
    ):
        covariance = random_covariance(rng, dim, rng.uniform(0.1, 0.4), **SHAPES[number % 4])
        radius = rng.choice([0, 0.1, 0.2])
        truth = (workspace_distance(workspace, scatter(points, place, covariance)) <= radius).mean()
        bounds = [risk.obstacle_risk(workspace, place, covariance, radius, checker=name) for name in METHODS]
        assert min(bounds) >= truth - sampling_error(truth, len(points))
        excess.append(bounds[0] / (truth + 0.002))
    assert np.median(excess) < 1.3


def test_a_corridor_costs_its_two_sides():
    corridor = cc.Workspace(map=[[1] * 9, [0] * 9, [1] * 9], walls=False)
    assert risk.obstacle_risk(corridor, (4.5, 1.5), ROUND, RADIUS) == pytest.approx(
        2 * half_plane(0.5), rel=1e-3
    )


def test_a_door_in_a_ragged_pixel_wall_stays_open():
    rng = np.random.default_rng(0)
    wall = pixels(lambda x, y: (abs(x) > 0.5) & (abs(y) < 0.08 + 0.06 * rng.random(x.shape)), 0.05)
    way = np.column_stack([np.zeros(41), np.linspace(-1, 1, 41)])
    assert risk.obstacle_risk(wall, way, ROUND, RADIUS).max() <= 2.05 * half_plane(0.5)


@pytest.mark.parametrize("resolution", [0.05, 0.005])
@pytest.mark.parametrize("degrees", [0, 3, 20, 45, 70, 135])
def test_a_slanted_pixel_wall_costs_about_one_half_plane(degrees, resolution):
    normal = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    corner = resolution / 2 * abs(normal).sum()
    wall = pixels(lambda x, y: abs(x * normal[0] + y * normal[1] - 0.1) < 0.1, resolution)
    places = -0.5 * normal + np.linspace(-0.3, 0.3, 25)[:, None] * normal[::-1] * [1, -1]
    bound = risk.obstacle_risk(wall, places, ROUND, RADIUS)
    assert bound.min() >= half_plane(0.5 + corner)
    assert bound.max() <= 1.3 * half_plane(0.5 - corner)


def test_a_round_pixel_room_costs_no_more_than_leaving_its_free_disc():
    room = pixels(lambda x, y: np.hypot(x, y) > 0.7, 0.02)
    leaving = [np.exp(-(((wall - RADIUS) / DEVIATION) ** 2) / 2) for wall in (0.7, 0.68)]
    assert leaving[0] <= risk.obstacle_risk(room, (0, 0), ROUND, RADIUS) <= leaving[1]


def test_scattered_specks_cost_no_more_than_their_sum_and_all_count():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 600)
    centers = rng.uniform(0.3, 0.6, (600, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    specks = cc.Workspace((-2, -2), (2, 2), walls=False, obstacles=[cc.Sphere(c, 1e-4) for c in centers])
    each = special.chndtr((1e-4 / DEVIATION) ** 2, 2, (centers**2).sum(axis=1) / DEVIATION**2)
    assert each.sum() <= risk.obstacle_risk(specks, (0, 0), ROUND, 0) <= 1.01 * each.sum()


@pytest.mark.parametrize("checker", METHODS)
def test_the_bay_of_a_concave_polygon_is_free_and_its_inside_is_not(checker):
    bay = cc.Polygon([(0, 0), (9, 0), (9, 9), (6, 9), (6, 3), (3, 3), (3, 9), (0, 9)])
    workspace = cc.Workspace((0, 0), (9, 9), obstacles=[bay])
    free, inside = risk.obstacle_risk(workspace, [(4.5, 6), (1.5, 1.5)], ROUND / 4, RADIUS, checker=checker)
    assert free < 1e-6
    assert inside == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    "shape", [cc.Box((0, 0), (0.6, 1)), cc.Sphere((0, 0), 0.5), cc.Polygon([(0, 0), (0.4, 0.4), (-0.5, 0.6)])]
)
def test_grid_converges_on_obstacles(shape):
    workspace = cc.Workspace((-3, -3), (3, 3), walls=False, obstacles=[shape])
    place, covariance = (0.6, 0.7), np.array([[0.04, 0.01], [0.01, 0.02]])
    truth = (shape_distance(shape, scatter(normal_points(2, 2**16), place, covariance)) <= RADIUS).mean()
    coarse, middle, fine = (
        risk.obstacle_risk(workspace, place, covariance, RADIUS, checker="grid", grid_cells=cells)
        for cells in (5, 50, 800)
    )
    assert coarse >= middle >= fine
    assert fine == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize("checker", METHODS)
def test_without_noise_a_body_touches_or_does_not(checker):
    workspace = random_workspace(1, 2)
    places = np.random.default_rng(0).uniform(0, 6, (300, 2))
    bound = risk.obstacle_risk(workspace, places, np.zeros((2, 2)), RADIUS, checker=checker)
    touches = workspace_distance(workspace, places) <= RADIUS
    assert (bound[touches] == 1).all()
    assert (bound[~touches] < 1e-6).mean() >= (0.95 if checker == "polytope" else 1)


def test_millimetres_far_from_the_origin_give_the_same_risk():
    rng = np.random.default_rng(0)
    blocked, places = rng.random((12, 12)) < 0.2, rng.uniform(0, 12, (200, 2))
    near = risk.obstacle_risk(cc.Workspace(map=blocked), places, ROUND, RADIUS)
    moved = cc.Workspace(map=cc.GridMap(blocked, 1000, (4e9, -7e9)))
    far = risk.obstacle_risk(moved, places * 1000 + (4e9, -7e9), ROUND * 1e6, RADIUS * 1000)
    np.testing.assert_allclose(far, near, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize("dim", [2, 3])
def test_the_chance_of_missing_a_region_is_bounded(dim):
    rng, points = np.random.default_rng(dim), normal_points(dim)
    excess = []
    for number in range(36):
        regions = [
            cc.Box([0] * dim, rng.uniform(1, 3, dim)),
            cc.Sphere([0] * dim, 1.0),
            random_star(rng, 0, 2),
        ]
        region = regions[number % (3 if dim == 2 else 2)]
        place = rng.uniform(-0.6, 0.6, dim)
        covariance = random_covariance(rng, dim, 0.3, **SHAPES[number // 9])
        truth = (shape_distance(region, scatter(points, place, covariance)) > 0).mean()
        bound = _core.outside_risk(_shapes([cc.Sphere([9] * dim, 1), region]), place, covariance)
        assert bound >= truth - sampling_error(truth)
        excess.append(bound / (truth + 0.001))
    assert np.median(excess) < 1.05
