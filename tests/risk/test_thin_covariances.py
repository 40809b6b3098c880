"""The `exact` obstacle risk where the covariance is far from round."""

import numpy as np
import pytest
from scipy import special

import ccmrmp_fast as cc
from ccmrmp_fast import risk
from risk_references import normal_points, random_covariance, sampling_error, scatter, workspace_distance

RADIUS = 0.2
HEXAGON = np.array([(np.cos(angle), 0.6 * np.sin(angle)) for angle in np.arange(6) * np.pi / 3 + 0.3])
OBSTACLES = [
    cc.Box([0, 0], [1, 0.4]),
    cc.Polygon(HEXAGON),
    cc.Sphere([0, 0], 0.5),
    cc.Box([0, 0, 0], [1, 0.4, 0.7]),
    cc.Sphere([0, 0, 0], 0.5),
]


def best_half_space(obstacle, place, covariance, rng):
    """The least mass behind a plane that has the obstacle behind it, by a random search over normals."""
    best, width = -place, 2.0
    for _ in range(25):
        normals = np.vstack([best, best + width * rng.normal(size=(300, len(place)))])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        if isinstance(obstacle, cc.Polygon):
            front = (normals @ obstacle.vertices.T).min(axis=1)
        else:
            front = -abs(normals) @ obstacle.size / 2 if isinstance(obstacle, cc.Box) else -obstacle.radius
        variances = np.einsum("na,ab,nb->n", normals, covariance, normals).clip(1e-30)
        deviations = (front - normals @ place - RADIUS) / np.sqrt(variances)
        best, width = normals[deviations.argmax()], 0.7 * width
    return special.ndtr(-deviations.max())


@pytest.mark.parametrize("shape", [{}, {"narrowest": 1e-3}, {"rank": 1}])
@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_it_lies_between_the_sampled_risk_and_the_best_half_space(obstacle, shape):
    dim = 2 if isinstance(obstacle, cc.Polygon) else len(obstacle.center)
    space = cc.Workspace([-9] * dim, [9] * dim, obstacles=[obstacle], walls=False)
    rng, points = np.random.default_rng(dim), normal_points(dim, 2**12)
    places = rng.uniform(-1.3, 1.3, (400, dim))
    clearance = workspace_distance(space, places)
    for place in places[(clearance > RADIUS) & (clearance < 0.6)][:30]:
        covariance = random_covariance(rng, dim, 0.4, **shape)
        bound = risk.obstacle_risk(space, place, covariance, RADIUS)
        truth = (workspace_distance(space, scatter(points, place, covariance)) <= RADIUS).mean()
        assert bound >= truth - sampling_error(truth, len(points))
        assert bound <= 1.005 * best_half_space(obstacle, place, covariance, rng) + 2e-9
        assert (
            bound <= 1.005 * risk.obstacle_risk(space, place, covariance, RADIUS, checker="polytope") + 2e-9
        )


def test_a_thin_cloud_passes_a_corner():
    along = np.array([1, -1, 0.5]) / 1.5
    covariance = np.outer(along, along) + 1e-6 * np.eye(3)
    space = cc.Workspace([-9] * 3, [9] * 3, obstacles=[cc.Box([0.5, 0.5, 0], [1, 1, 8])], walls=False)
    assert risk.obstacle_risk(space, (-0.7, 0.3, 0), covariance, RADIUS) < 1e-8
    assert risk.obstacle_risk(space, (-0.6, 0.4, 0), covariance, RADIUS) > 0.1
