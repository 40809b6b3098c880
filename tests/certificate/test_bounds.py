"""The certificate's figures, against closed forms, brute force and Monte Carlo."""

import dataclasses
import itertools

import numpy as np
import pytest
from scipy.stats import ncx2, norm

import ccmrmp_fast as cc
from ccmrmp_fast import risk
from scripted import aimed, changed, covariances, parked, plan_of, straight, through
from textbook import Stack, random_covariance, sampling_error


def crowd(seed, count, side, dim=2, longest=60, obstacles=None, robot_keys=dict):
    """Robots that drift, heedless of each other, for different numbers of steps."""
    rng = np.random.default_rng(seed)
    space = cc.Workspace([0] * dim, [side] * dim, walls=obstacles is not None, obstacles=obstacles or ())
    problem, robots = None, []
    while len(robots) < count:
        start = rng.uniform(0.5, side - 0.5, dim)
        robot = cc.Robot(start, start, radius=rng.uniform(0.05, 0.25), **robot_keys())
        try:
            cc.Problem(space, [robot])
        except cc.ProblemError:
            continue
        if all(np.linalg.norm(start - other.start) > 0.7 for other in robots):
            robots.append(robot)
    problem = cc.Problem(space, robots)
    paths = []
    for robot in problem.robots:
        steps = np.arange(rng.integers(longest) + 1)[:, None]
        path = robot.start + steps * rng.uniform(-1, 1, dim) * min(0.2, side / longest / 2)
        paths.append(through(robot, path.clip(0.5, side - 0.5)))
    return aimed(problem, paths)


def exact_risks(problem, plan):
    """By step and robot, for round covariances in the open."""
    positions, variances = Stack(problem, plan).nominal(), covariances(problem, plan)[:, :, 0, 0].T
    radii = np.array([robot.radius for robot in problem.robots])
    risks = np.zeros(variances.shape)
    for step in range(1, len(risks)):
        apart = np.square(positions[step, :, None] - positions[step]).sum(axis=2)
        i, j = np.nonzero(np.triu(apart < 9, 1))
        both = variances[step, i] + variances[step, j]
        pairs = ncx2.cdf((radii[i] + radii[j]) ** 2 / both, problem.workspace.dim, apart[i, j] / both)
        risks[step] = np.bincount(i, pairs, len(radii)) + np.bincount(j, pairs, len(radii))
    return risks


@pytest.mark.parametrize(
    ("count", "side", "dim", "longest"), [(2, 2, 2, 20), (12, 8, 2, 90), (40, 7, 3, 70), (150, 60, 2, 400)]
)
def test_every_figure_brackets_the_sum_over_all_pairs(count, side, dim, longest):
    problem, plan = crowd(count, count, side, dim, longest)
    certificate, exact = cc.verify(problem, plan), exact_risks(problem, plan)
    for bound, truth in [
        (certificate.risk_by_step, exact.max(axis=1)),
        (certificate.max_risk_by_robot, exact.max(axis=0)),
    ]:
        assert (bound >= truth.clip(max=1)).all()
        assert (bound <= 1.011 * truth + 1e-7).all()
    assert certificate.risk_by_step[certificate.worst_step] == certificate.max_risk
    assert certificate.max_risk_by_robot[certificate.worst_robot] == certificate.max_risk


@pytest.mark.parametrize("seed", range(12))
def test_obstacle_risk_along_a_path_is_that_of_its_points_one_by_one(seed):
    rng, dim = np.random.default_rng(seed), 2 + seed % 2
    places = rng.uniform(1, 11, (5 + 10 * seed, dim))
    obstacles = [cc.Box(at, rng.uniform(0.1, 0.6, dim)) for at in places[::2]]
    obstacles += [cc.Sphere(at, rng.uniform(0.1, 0.3)) for at in places[1::2]]
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), rng.uniform(0.02, 0.1))
    robot = cc.Robot([0.5] * dim, [0.5] * dim, radius=0.1, **noise)
    space = cc.Workspace([0] * dim, [12] * dim, obstacles=obstacles)
    corners = np.vstack([robot.start, places[:2], rng.uniform(0.5, 11.5, (4, dim))])
    path = np.vstack([np.linspace(a, b, 70) for a, b in itertools.pairwise(corners)])
    problem, plan = aimed(cc.Problem(space, [robot]), [through(robot, path)])
    alone = risk.obstacle_risk(space, path, covariances(problem, plan)[0], robot.radius)
    assert ((alone > 1e-4) & (alone < 0.5)).any()
    np.testing.assert_allclose(cc.verify(problem, plan).risk_by_step[1:], alone[1:], rtol=0.02, atol=2e-7)


def test_threads_change_nothing():
    problem, plan = crowd(0, 200, 50, longest=900)
    one, several = cc.verify(problem, plan, threads=1), cc.verify(problem, plan, threads=3)
    assert one.faults
    for field in dataclasses.fields(one):
        np.testing.assert_array_equal(getattr(one, field.name), getattr(several, field.name))


@pytest.mark.parametrize("seed", range(12))
def test_monte_carlo_never_finds_more_risk(seed):
    rng, dim, runs = np.random.default_rng(seed), 2 + seed % 2, 20_000
    obstacles = [
        cc.Box(rng.uniform(1, 4, dim), rng.uniform(0.2, 1, dim)),
        cc.Sphere(rng.uniform(1, 4, dim), 0.4),
    ]
    if dim == 2:
        obstacles.append(cc.Polygon(rng.uniform(1, 3) + np.array([[0, 0], [1, 0], [0.3, 0.3], [0, 1]])))

    def keys():
        noise = {"Q": random_covariance(rng, dim, 0.15, rng.integers(1, dim + 1))} if seed % 3 else {}
        return {"goal_radius": rng.uniform(0.2, 0.5), **noise}

    problem, plan = crowd(seed, 6, 5, dim, 25, obstacles, keys)
    bound, seen = cc.verify(problem, plan), cc.simulate(problem, plan, runs, seed=seed)
    for upper, rate in [
        (bound.risk_by_step, seen.collision_rate_by_step),
        (bound.max_risk_by_robot, seen.step_collision_rate_by_robot),
        (bound.mission_risk_by_robot, seen.mission_collision_rate_by_robot),
        (1 - bound.goal_probability_by_robot, 1 - seen.goal_rate_by_robot),
    ]:
        assert rate.max() > 0.01
        assert (rate <= upper + sampling_error(upper, runs)).all()


@pytest.mark.parametrize("gap", [0.6, 0.75, 0.9])
def test_in_the_open_it_is_within_a_tenth_of_monte_carlo(gap):
    space = cc.Workspace([0, 0], [8, 8], walls=False)
    problem = cc.Problem(space, [cc.Robot([2, 4], [6, 4]), cc.Robot([6, 4 + gap], [2, 4 + gap])])
    plan = straight(problem, 20)
    rate = cc.simulate(problem, plan, 200_000).step_collision_rate
    assert rate - sampling_error(rate, 200_000) <= cc.verify(problem, plan).max_risk <= 1.1 * rate + 0.001


def test_a_parked_robot_by_a_wall_runs_its_risk_until_the_last_one_arrives():
    robots = [cc.Robot([0.6, 10], [0.6, 10], goal_radius=0.4), cc.Robot([5, 10], [15, 10])]
    problem = cc.Problem(cc.Workspace([0, 0], [20, 20]), robots)
    plan = straight(problem, [0, 300])
    variance = Stack(problem, plan).position_covariances()[1:, 0, 0, 0, 0]
    certificate, rate = cc.verify(problem, plan), cc.simulate(problem, plan).mission_collision_rate
    total = certificate.mission_risk
    assert rate < total < norm.sf(0.423 / np.sqrt(variance)).sum()
    assert certificate.min_goal_probability == pytest.approx(1 - np.exp(-0.08 / variance[-1]), abs=1e-4)
    assert cc.verify(dataclasses.replace(problem, p_mission=1 - 1.02 * total), plan)
    (fault,) = cc.verify(dataclasses.replace(problem, p_mission=1 - 0.99 * total), plan).faults
    assert "'r0'" in fault
    assert "p_mission" in fault


def test_traffic_counts_after_our_robots_have_parked_and_is_not_itself_judged():
    passing = np.linspace([0, 4.7], [8, 4.7], 201)
    traffic = [cc.Traffic(path, 0.02 * np.eye(2), 0.2) for path in (passing, [[1, 4.7]])]  # these two collide
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), [cc.Robot([4, 4], [4, 4])], traffic=traffic)
    plan = straight(problem, 0)
    certificate, variance = cc.verify(problem, plan), covariances(problem, plan)[0, 100, 0, 0] + 0.02
    exact = ncx2.cdf(0.377**2 / variance, 2, 0.49 / variance)
    assert (certificate.holds, certificate.worst_step) == (True, 100)
    assert exact <= certificate.max_risk <= 1.011 * exact
    rate = cc.simulate(problem, plan, 20_000).collision_rate_by_step[100]
    assert abs(rate - exact) < sampling_error(exact, 20_000)


def test_a_fix_is_charged_the_chance_of_missing_it_from_then_on():
    robot = cc.Robot([4, 4], [4, 4], sensing=[cc.Box([-5.6, 4], [20, 40])], goal_radius=3)
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8], walls=False), [robot])
    plan = plan_of(problem, [parked(robot, 40, fixes=[3])])
    risks, missed = cc.verify(problem, plan).risk_by_step, norm.sf(0.4 / 0.2)
    assert missed <= risks[3:].min() <= risks.max() <= 1.01 * missed
    assert risks[:3].max() < 1e-7
    assert "at step 30" in cc.verify(problem, changed(plan, 0, fixes=[30])).faults[0]


def test_what_is_far_away_costs_a_tiny_share_of_a_tiny_budget():
    robots = [cc.Robot([x, 50], [x, 52], goal_radius=2) for x in (10, 90)]
    problem = cc.Problem(cc.Workspace([0, 0], [100, 100]), robots, p_safe=1 - 1e-8)
    certificate = cc.verify(problem, straight(problem, 10))
    assert certificate.holds
    assert 0 < certificate.max_risk < 1e-13
