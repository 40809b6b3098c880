import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import risk


def problem(count, **workspace):
    robots = [cc.Robot((1 + i, 1), (1 + i, 8), radius=0.2) for i in range(count)]
    return cc.Problem(cc.Workspace((0, 0), (20, 10), **workspace), robots, p_safe=0.8)


OBSTACLES = [cc.Box((5, 5), (2, 1)), cc.Sphere((9, 5), 1), cc.Polygon([(12, 4), (14, 4), (12, 5)])]


def test_equal_shares_count_robots_obstacles_and_walls():
    assert risk.equal_share(problem(5, walls=False)) == pytest.approx(0.2 / 4)
    assert risk.equal_share(problem(5, obstacles=OBSTACLES)) == pytest.approx(0.2 / (4 + 3 + 4))
    assert risk.equal_share(problem(1, walls=False)) == pytest.approx(0.2)


@pytest.mark.parametrize("count", [2, 3, 15])
def test_adaptive_shares_sum_to_the_budget_and_favour_near_robots(count):
    distances = 10 ** np.random.default_rng(count).uniform(-3, 3, (4, 50, count - 1))
    shares = risk.adaptive_shares(problem(count, walls=False), distances)
    np.testing.assert_allclose(shares.sum(axis=-1), 0.2)
    weighted = shares * distances
    np.testing.assert_allclose(weighted / weighted[..., :1], 1)


@pytest.mark.parametrize("walls", [False, True])
def test_adaptive_budget_is_split_by_volume(walls):
    robots, obstacles = 3 * np.pi * 0.2**2, 2 + np.pi + 1 + walls * 60 * 0.2
    shares = risk.adaptive_shares(problem(3, walls=walls, obstacles=OBSTACLES), [1, 2])
    assert shares.sum() == pytest.approx(0.2 * robots / (robots + obstacles))


def test_a_lone_robot_has_no_shares():
    assert risk.adaptive_shares(problem(1), []).shape == (0,)


@pytest.mark.parametrize(
    ("distances", "words"), [([1, 0], r"distances\[1\] is 0"), ([1, 2, 3], r"must end in \(2,\)")]
)
def test_bad_distances(distances, words):
    with pytest.raises(cc.ProblemError, match=words):
        risk.adaptive_shares(problem(3), distances)
