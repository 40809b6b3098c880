import numpy as np
import pytest
from scipy import special, stats

from ccmrmp_fast import cython_risk, risk
from risk_references import METHODS, ball_probability, random_covariance


def random_pairs(seed, dim, count, deviation, **shape):
    """Offsets from deep overlap to five deviations apart, for a contact distance of 1."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        covariance = random_covariance(rng, dim, deviation, **shape)
        normal = rng.normal(size=dim)
        normal /= np.linalg.norm(normal)
        offset = normal + rng.uniform(-4, 5) * covariance @ normal / np.sqrt(normal @ covariance @ normal)
        yield offset, covariance, ball_probability(offset, covariance, 1)


@pytest.mark.parametrize("dim", [2, 3])
def test_round_bound_is_within_a_percent_of_the_noncentral_chi_squared(dim):
    radius = np.concatenate([np.geomspace(1e-4, 300, 120), [6.999, 7]])[:, None]
    distance = np.maximum(radius + np.linspace(-9, 9, 181), 0)
    truth = special.chndtr(radius**2, dim, distance**2).clip(max=1)  # SciPy 1.15 exceeds 1 by 7e-11
    bound = risk.round_pair_risk(distance, 1, radius, dim=dim)
    assert (bound >= truth * (1 - 1e-12)).all()
    assert (bound <= truth * 1.01 + 1e-12).all()


def test_the_inequality_behind_the_wide_round_bound():
    t = np.geomspace(1e-6, 1e7, 100_000)
    assert (2 * np.pi * (t * special.i0e(t)) ** 2 < t + 0.42).all()


@pytest.mark.parametrize(
    ("dim", "deviation", "shape", "error"),
    [
        (2, 0.5, {}, 1e-3),
        (3, 0.5, {}, 1e-3),
        (2, 5.0, {"narrowest": 0.01, "turned": False}, 1e-3),
        (2, 0.3, {"rank": 1}, 1e-3),
        (3, 0.3, {"rank": 1}, 1e-3),
        (3, 0.3, {"rank": 2}, 1e-3),
        (2, 0.3, {"narrowest": 1e-4}, 4e-3),
        (2, 0.01, {}, 4e-3),
        (2, 1e-6, {"narrowest": 1e-3}, 4e-3),
        (2, 30, {"narrowest": 1e-5}, 4e-3),
        (2, 0.01, {"narrowest": 1}, 0.01),
        (3, 0.01, {"narrowest": 1}, 0.01),
        (3, 0.3, {"narrowest": 1e-3}, 4e-3),
        (3, 0.01, {}, 4e-3),
        (3, 0.01, {"rank": 2}, 4e-3),
        (3, 1e-6, {"narrowest": 1e-3}, 4e-3),
    ],
)
def test_exact_bounds_enclose_the_integral(dim, deviation, shape, error):
    for offset, covariance, truth in random_pairs(dim, dim, 25 if dim == 2 else 12, deviation, **shape):
        upper = risk.pair_risk(offset, covariance / 4, covariance * 0.75, 1)
        lower = cython_risk.ball_lower(offset, covariance, 1)
        assert truth * (1 - 1e-6) <= upper <= truth * (1 + error) + 1e-12
        assert (1 - truth) * (1 - 1e-6) - 1e-9 <= 1 - lower <= (1 - truth) * (1 + error) + 1e-9


@pytest.mark.parametrize("checker", METHODS)
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("shape", [{}, {"narrowest": 1}, {"turned": False}, {"rank": 1}])
def test_no_checker_accepts_a_pair_over_its_budget(checker, dim, shape):
    accepted = 0
    for offset, covariance, truth in random_pairs(7, dim, 40 if dim == 2 else 8, 0.4, **shape):
        bounds = risk.pair_risk([offset, 2 * offset], covariance / 2, covariance / 2, 1, checker=checker)
        assert bounds[0] >= truth * (1 - 1e-6)
        accepted += (bounds <= 0.1).sum()
    assert accepted


@pytest.mark.parametrize("dim", [2, 3])
def test_grid_converges_from_above(dim):
    for offset, covariance, truth in random_pairs(3, dim, 6, 0.6):
        bounds = [
            risk.pair_risk(offset, covariance, 0 * covariance, 1, checker="grid", grid_cells=2**power)
            for power in range(10)
        ]
        assert (np.diff(bounds) <= 0.01 * np.array(bounds[1:])).all()
        assert truth <= bounds[-1] <= truth * 1.08
        assert bounds[-1] - truth <= (bounds[4] - truth) / 5 + 1e-12


def test_coarse_grid_is_the_bounding_square():
    sides = special.ndtr((0.4 - np.array([0.7, 0.2])) / 0.25) - special.ndtr(
        (-0.4 - np.array([0.7, 0.2])) / 0.25
    )
    half = np.eye(2) * 0.25**2 / 2
    assert risk.pair_risk((0.7, 0.2), half, half, 0.4, checker="grid", grid_cells=2) == pytest.approx(
        sides.prod(), rel=1e-3
    )


def test_polytope_is_the_half_plane_of_its_best_face():
    distance = np.linspace(0, 3, 300)
    offsets = distance[:, None] * [np.cos(0.1), np.sin(0.1)]
    bound = risk.pair_risk(offsets, np.diag([0.1, 0.2]), np.diag([0.06, 0.2]), 0.5, checker="polytope")
    face = special.ndtr((0.5 - offsets[:, 0]) / 0.4)
    np.testing.assert_allclose(bound[60:], face[60:], rtol=1e-3)
    assert (bound[60:] >= face[60:]).all()


@pytest.mark.parametrize("dim", [2, 3])
def test_contours_have_the_root_of_the_scaled_variance_as_radius(dim):
    widest = np.array([0.03, 0.01])
    touching = 0.4 + np.sqrt(stats.chi2.ppf(0.95, dim) * widest).sum()
    a, b = (np.diag([0.004, variance, 0.002][:dim]) for variance in widest)
    offsets = np.outer([touching - 1e-6, touching + 1e-6], np.eye(dim)[0])
    inside, outside = risk.pair_risk(offsets, a, b, 0.4, checker="contour", p_safe=0.95)
    assert inside == 1
    assert outside < 0.05


@pytest.mark.parametrize("checker", METHODS)
def test_without_noise_bodies_touch_or_do_not(checker):
    none = np.zeros((2, 2))
    bound = risk.pair_risk([(0, 0), (0.5, 0), (1, 0), (1.001, 0)], none, none, 1, checker=checker)
    np.testing.assert_allclose(bound, [1, 1, 1, 0], atol=1e-15)


@pytest.mark.parametrize("checker", METHODS)
@pytest.mark.parametrize("unit", [1e-6, 1e3, 1e9])
def test_units_do_not_matter(checker, unit):
    offset, covariance = np.array([1.1, 0.3]), np.array([[0.02, 0.01], [0.01, 0.03]])
    scaled = risk.pair_risk(
        offset * unit, covariance * unit**2, covariance * unit**2, 0.3 * unit, checker=checker
    )
    assert scaled == pytest.approx(risk.pair_risk(offset, covariance, covariance, 0.3, checker=checker))
