"""`mission_risk` covers the true bodies between the steps, and a missed measurement counts for good."""

import dataclasses
import itertools

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from scripted import aimed, parked, plan_of, straight, through
from textbook import Stack, sampling_error

QUIET = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.03)
OPEN = cc.Workspace([0, 0], [12, 8], walls=False)


def assert_bounds(problem, plan, factor, runs=20_000):
    bound, rate = (
        cc.verify(problem, plan).mission_risk,
        cc.simulate(problem, plan, runs).mission_collision_rate,
    )
    assert rate > 0.005
    assert rate - sampling_error(rate, runs) <= bound <= factor * (rate + sampling_error(rate, runs))


@pytest.mark.parametrize("correlation", [-0.9, -0.3, 0, 0.6, 0.95, 0.9999])
def test_the_upcrossing_bound_is_above_the_bivariate_normal_and_near_it(correlation):
    joint = multivariate_normal([0, 0], [[1, -correlation], [-correlation, 1]])
    for a, b in itertools.product([-1.5, 0, 0.4, 2, 2.1, 3.5], repeat=2):
        exact, bound = joint.cdf([-a, b]), _core.upcrossing_upper(a, b, correlation)
        assert exact - 1e-12 <= bound <= norm.sf(a) * 1.001
        if correlation > 0.5 and min(a, b) >= 2:  # it takes 2 dt for 2 dt / (1 + t²)
            assert bound <= 2 / (1 + correlation) * exact + 0.003 * norm.sf(a)


@pytest.mark.parametrize("other", ["robot", "traffic"])
def test_bodies_that_pass_between_two_steps(other):
    east, west = np.linspace([1, 4], [10, 4], 10), np.linspace([10, 4.44], [1, 4.44], 10)
    robots = [cc.Robot(path[0], path[-1], max_speed=5, **QUIET) for path in (east, west)]
    if other == "robot":
        problem = cc.Problem(OPEN, robots)
    else:
        problem = cc.Problem(OPEN, robots[:1], traffic=[cc.Traffic(west, 0.002 * np.eye(2), 0.177)])
    plan = straight(problem, 9)
    assert cc.verify(problem, plan).max_risk < 1e-6
    assert_bounds(problem, plan, 8)
    assert not cc.verify(dataclasses.replace(problem, p_mission=0.99), plan)


@pytest.mark.parametrize(
    "post",
    [
        cc.Box([5.5, 4.28], [0.1, 0.1]),
        cc.Sphere([5.5, 4.33], 0.1),
        cc.Polygon([[5.5, 4.23], [5.6, 5], [5.4, 5]]),
    ],
)
def test_a_post_that_is_passed_between_two_steps(post):
    problem = cc.Problem(
        cc.Workspace([0, 0], [12, 8], obstacles=[post]), [cc.Robot([1, 4], [10, 4], max_speed=5, **QUIET)]
    )
    plan = straight(problem, 9)
    assert cc.verify(problem, plan).max_risk < 1e-6
    assert_bounds(problem, plan, 4)


def test_a_contact_at_the_start_counts():
    robot = cc.Robot([0.35, 4], [3.35, 4], max_speed=5, process_std=0.001, sensor_std=0.001)
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), [robot])
    assert cc.verify(problem, straight(problem, 3)).mission_risk == pytest.approx(norm.sf(1.73), rel=0.01)


@pytest.mark.parametrize("beside", ["wall", "robot"])
def test_a_lasting_contact_is_not_counted_at_every_step(beside):
    noise = {"process_std": 0.006, "sensor_std": 0.02, "start_std": 0.02}
    robots = [cc.Robot([1, 0.25], [3, 0.25], **noise)]
    if beside == "robot":
        robots = [cc.Robot([1, 4], [3, 4], **noise), cc.Robot([1, 4.455], [3, 4.455], **noise)]
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), robots, dt=0.02)
    assert_bounds(problem, straight(problem, 100), 2)


def test_linked_robots_side_by_side():
    robots = [cc.Robot([1, 4], [7, 4]), cc.Robot([1, 4.95], [7, 4.95], sensing="none")]
    problem = cc.Problem(OPEN, robots, cooperative=cc.Cooperative(5, 0.05))
    assert_bounds(problem, straight(problem, 40, links=np.array([[step, 0, 1] for step in range(1, 41)])), 3)


@pytest.mark.parametrize("p_mission", [None, 0.995])
@pytest.mark.parametrize("model", ["single_integrator", "double_integrator"])
def test_the_search_keeps_fast_robots_from_grazing(model, p_mission):
    keys = {"model": model, "max_speed": 5, "goal_radius": 0.4, **QUIET}
    robots = [cc.Robot([1, 4], [15.3, 4.1], **keys), cc.Robot([15.3, 3.9], [1, 4], **keys)]
    problem = cc.Problem(cc.Workspace([0, 0], [17, 8]), robots, p_safe=0.995, p_mission=p_mission)
    for seed in range(4):
        plan = cc.solve(problem, seed=seed)
        assert "refused" not in plan.statistics
        assert cc.simulate(problem, plan, 4000).mission_collision_rate < 0.01


def test_a_robot_that_strays_out_of_its_strip_stays_lost():
    robot = cc.Robot([1, 10], [41, 10], sensing=[cc.Box([20, 10], [60, 0.9])], goal_radius=0.6)
    far_away = cc.Robot([1, 18], [1, 18], goal_radius=2)
    problem = cc.Problem(cc.Workspace([0, 0], [45, 20], walls=False), [robot, far_away])
    along = through(robot, np.linspace(robot.start, robot.goal, 201), fixes=np.arange(1, 201))
    problem, plan = aimed(problem, [dataclasses.replace(along, name="r0"), parked(problem.robots[1], 0)])
    certificate, seen = cc.verify(problem, plan), cc.simulate(problem, plan, 10_000)
    never_missed = np.exp(-(0.6**2) / (2 * Stack(problem, plan).position_covariances()[-1, 0, 0, 0, 0]))
    assert 1 - seen.goal_rate > 5 * never_missed
    assert certificate.min_goal_probability <= seen.goal_rate
    assert (np.diff(certificate.risk_by_step) >= 0).all()
    # A lost robot may run into any other, but leaves that one's own estimate alone.
    assert certificate.max_risk_by_robot[1] == pytest.approx(certificate.max_risk)
    assert certificate.goal_probability_by_robot[1] > 0.999


def test_traffic_with_more_covariances_than_positions_sets_the_horizon():
    robot = cc.Robot([2, 3], [4, 3], sensing=[cc.Box([5, 5], [10, 10])])
    traffic = cc.Traffic([[8, 8]], np.tile(0.01 * np.eye(2), (300, 1, 1)), 0.2)
    plan = cc.solve(cc.Problem(cc.Workspace([0, 0], [10, 10]), [robot], traffic=[traffic]))
    assert (plan.status, plan.statistics.get("refused"), plan.robots[0].fixes[-1]) == ("solved", None, 299)


def test_repeated_refusals_end_the_solve_with_the_fault(monkeypatch):
    problem = cc.Problem(OPEN, [cc.Robot([1, 4], [3, 4])])
    refused = dataclasses.replace(
        plan_of(problem, []), certificate=cc.Certificate(False, 1, 0, faults=("r0 is astray",))
    )
    monkeypatch.setattr("ccmrmp_fast._backends.gaussian.GaussianBackend.certify", lambda *_: refused)
    plan = cc.solve(problem, time_limit=1000)
    assert (plan.status, plan.statistics["refused"]) == ("timeout", 10)
    assert plan.reason.endswith("because r0 is astray")


def test_a_plan_without_steps_is_charged_for_its_start():
    robots = [cc.Robot([x, 0.4], [x, 0.4], goal_radius=1) for x in (3, 3.6)]
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), robots)
    plan = plan_of(problem, [parked(robot, 0) for robot in problem.robots])
    wall, other = norm.sf((0.4 - 0.177) / 0.1), norm.sf((0.6 - 0.354) / np.sqrt(0.02))
    assert cc.verify(problem, plan).mission_risk == pytest.approx(wall + other, rel=0.01)


def test_a_start_that_spends_p_mission_is_named_at_once():
    robots = [cc.Robot([1, 4], [7, 4]), cc.Robot([3, 0.4], [3, 6], name="edgy")]
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), robots, p_mission=0.99)
    assert norm.sf((0.4 - 0.177) / 0.1) > 0.01
    plan = cc.solve(problem, time_limit=1000)
    assert plan.reason.startswith("robot edgy starts too near")
    assert (plan.statistics["place"], plan.statistics.get("refused")) == ([3, 0.4], None)
