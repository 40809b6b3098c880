import numpy as np
import pytest
from scipy import special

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


@pytest.mark.parametrize("checker", ["exact", "polytope", "grid"])
def test_a_door_within_the_pooled_budget_can_be_over_an_equal_share(checker):
    """Each jamb costs about 2%: the sum fits in 10%, but neither fits in a share of 10% / 16."""
    jambs = [cc.Box((3, 0.5), (1, 1)), cc.Box((3, 2.5), (1, 1))]
    elsewhere = [cc.Sphere((20 + i, 20), 0.1) for i in range(10)]
    workspace = cc.Workspace((0, 0), (6, 3), obstacles=jambs + elsewhere)
    door = cc.Problem(workspace, [cc.Robot((1, 1.5), (5, 1.5))])
    assert cc.solve(door, checker=checker).certificate.max_risk > 2 * risk.equal_share(door)
    assert cc.solve(door, checker=checker, allocation="equal", time_limit=0.1).status != "solved"


@pytest.mark.parametrize("allocation", ["equal", "adaptive"])
@pytest.mark.parametrize("checker", ["exact", "polytope", "grid"])
def test_planned_pairs_keep_to_their_shares(checker, allocation):
    places = [(4 + 3 * np.cos(angle), 4 + 3 * np.sin(angle)) for angle in np.arange(6) * np.pi / 3]
    robots = [cc.Robot(place, places[i - 3]) for i, place in enumerate(places)]
    swap = cc.Problem(cc.Workspace((0, 0), (8, 8), walls=False), robots)
    plan = cc.solve(swap, planner="cbs", checker=checker, allocation=allocation)
    steps = np.arange(1, max(len(robot.states) for robot in plan.robots))
    positions = np.stack([robot.states.take(steps, axis=0, mode="clip") for robot in plan.robots], axis=1)
    variances = plan.robots[0].covariances[steps, :1, 0]
    for i in range(6):
        distances = np.linalg.norm(np.delete(positions, i, axis=1) - positions[:, [i]], axis=2)
        true_risk = special.chndtr(0.354**2 / (2 * variances), 2, distances**2 / (2 * variances))
        share = risk.equal_share(swap) if allocation == "equal" else risk.adaptive_shares(swap, distances)
        assert (true_risk <= share * 1.001).all()
